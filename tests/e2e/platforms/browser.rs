//! The HTML reports, used in a real browser as an instructor would use them.

use std::fs;
use std::time::Duration;

use serde_json::{Value, json};

use super::{course, files_in, holds_secret};
use crate::support::Scratch;

const MARKUP: &str = "<img src=x onerror=alert(1)> & 'Ко' #1";

fn graded() -> Scratch {
    let scratch = course();
    fs::create_dir(scratch.path("download")).unwrap();
    // In a Moodle download, a name is whatever the student has typed into their profile.
    for (id, folder, name) in [
        (1, "right", "right"),
        (2, "faulty", MARKUP),
        (3, "unbuildable", "unbuildable"),
    ] {
        let named = scratch.path(&format!("download/{name}_{id}_assignsubmission_file"));
        fs::rename(scratch.path(&format!("class/{folder}")), named).unwrap();
    }
    scratch.run("grade download --out out").assert().success();
    scratch
}

/// Loads `browser.html`, which works the class page in a frame, and gives what it saw.
fn seen_in(chromium: &str, scratch: &Scratch) -> Value {
    scratch.write("driver.html", include_str!("browser.html"));
    let mut browser = assert_cmd::Command::new(chromium);
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    browser.args([
        "--allow-file-access-from-files",
        "--virtual-time-budget=20000",
        "--dump-dom",
    ]);
    // Chromium will not start as root with its sandbox on.
    if std::process::Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout == b"0\n")
    {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!(
        "--user-data-dir={}",
        scratch.path("profile").display()
    ));
    let done = browser
        .arg(scratch.path("driver.html"))
        .timeout(Duration::from_secs(120))
        .assert()
        .success();
    let page = String::from_utf8_lossy(&done.get_output().stdout);
    let seen = page
        .split_once("<output>")
        .and_then(|(_, rest)| rest.split_once("</output>"));
    serde_json::from_str(seen.unwrap().0).unwrap_or_else(|error| panic!("{error}: {page}"))
}

#[test]
fn the_class_page_sorts_filters_and_opens_a_student_and_markup_stays_text() {
    let chromium = std::env::var("CHROMIUM").unwrap_or("chromium".to_owned());
    if !crate::support::installed(&[&chromium]) {
        return;
    }
    let expected = json!({
        "rising": ["unbuildable", MARKUP, "right"],
        "falling": ["right", MARKUP, "unbuildable"],
        "needAPerson": ["unbuildable"],
        "searched": [MARKUP],
        "opened": {"heading": MARKUP, "showsOutput": true, "showsHidden": true},
        "studentsCopy": {"heading": MARKUP, "showsOutput": true, "showsHidden": false},
        "images": 0,
        "widerThanAPhone": false,
    });
    assert_eq!(seen_in(&chromium, &graded()), expected);
}

#[test]
fn a_students_folder_holds_nothing_hidden_and_nothing_of_the_class() {
    let scratch = graded();
    let files = files_in(&scratch.path("out/submissions"));
    assert_eq!(files.len(), 3 * 3);
    for (path, bytes) in files {
        let text = String::from_utf8_lossy(&bytes);
        assert!(!holds_secret(&bytes) && !text.contains("href="), "{path}");
        assert_eq!(
            text.contains("unbuildable"),
            path.contains("unbuildable"),
            "{path}"
        );
    }
}
