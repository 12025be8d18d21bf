//! `check --watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::lab;
use crate::support::{BINARY, Scratch};

/// Only so that a broken watcher fails the test, and does not hang it.
const PATIENCE: Duration = Duration::from_secs(120);

struct Watcher(Child, Receiver<String>);

impl Watcher {
    fn start(scratch: &Scratch) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let child = Command::new(BINARY)
            .args(["check", "work", "--watch"])
            .current_dir(scratch.path(""))
            .env("NO_COLOR", "1")
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        let (sender, lines) = mpsc::channel();
        let mut printed = BufReader::new(reader).lines().map_while(Result::ok);
        std::thread::spawn(move || printed.try_for_each(|line| sender.send(line)));
        Self(child, lines)
    }

    /// All that is printed until it waits again.
    fn round(&self) -> String {
        let lines = std::iter::repeat_with(|| self.1.recv_timeout(PATIENCE).unwrap() + "\n");
        lines.take_while(|it| !it.contains("waiting for")).collect()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn each_save_is_checked_and_compared_with_the_last_check_that_ran() {
    let scratch = lab(3, "");
    let rejecting = |source: &str| format!("#!/bin/sh\n[ \"$(cat \"$1\")\" != '{source}' ]\n");
    scratch.write("work/run.sh", rejecting("a "));
    let watcher = Watcher::start(&scratch);
    let first = watcher.round();
    assert!(
        first.contains("2 of 3") && !first.contains("Mended"),
        "{first}"
    );

    let settings = scratch.read("lab.toml");
    scratch.write("lab.toml", "grammar = ");
    assert!(watcher.round().contains("error:"));
    scratch.write("lab.toml", settings);
    assert!(watcher.round().contains("No case was mended"));

    scratch.write("work/run.sh", rejecting("a a a "));
    let last = watcher.round();
    let places = [
        "now passing: 1 of the 1 case",
        "Score",
        "Mended: valid/001",
        "Broke: valid/003",
    ]
    .map(|it| last.find(it).unwrap_or_else(|| panic!("{it}: {last}")));
    assert!(places.is_sorted(), "{last}");
}

#[test]
fn watching_writes_no_files() {
    (lab(1, "")
        .run("check --watch --format json=out.json")
        .assert())
    .code(2)
    .stderr(predicates::str::contains("cannot be used with"));
}
