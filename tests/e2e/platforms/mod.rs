//! What leaves parsegrade for other systems: report formats, exports, gradebooks and pages.

mod browser;
mod export;
mod formats;
mod gradebook;
mod manuals;
mod uploads;

use std::process::Command;

use crate::support::{Scratch, requires};

/// A name that only the hidden suite's sources hold.
const SECRET: &str = "zanzibar";

/// What a program may print in order to pass for the CI runner, or to break a format.
const HOSTILE: &str = r"printf '::error::forged\n  ::stop-commands::x\n\r::warning::forged ##[error]forged\n\033[31m\033]0;t\007\000 ]]></failure><img src=x> \357\277\277 \377 ```\n'";

/// A folder with a small lab of sums, a hidden suite inside its open one, and four submissions in
/// `class`.
fn course() -> Scratch {
    let scratch = Scratch::new();
    let lab = "title = 'Sums'\ngrammar = 'sum.ebnf'\nsuites = ['cases']\nhidden = ['cases/secret']\n\
               [run]\ntimeout = '200ms'\n[checks]\nlocation = 'none'\ntree = 'none'\n";
    scratch.write("lab.toml", lab).write(
        "sum.ebnf",
        "Sum = name { \"+\" name } .\nname = /[a-z]+/ .\n",
    );
    for (path, source) in [
        ("valid/one", "a"),
        ("valid/two", "a + b"),
        ("missing-terminal/plus", "a b"),
        ("structure/cut-short", "a +"),
        ("structure/starts-with-plus", "+ a"),
        ("secret/valid/long", &format!("{SECRET} + b + c")),
        (
            "secret/structure/long-cut-short",
            &format!("{SECRET} + b +"),
        ),
    ] {
        scratch.write(&format!("cases/{path}.txt"), format!("{source}\n"));
    }
    let parser = |before: &str, tail: &str| {
        format!("#!/bin/sh\n{before}\ngrep -Eqx '[a-z]+( [+] [a-z]+)*{tail}' \"$1\"\n")
    };
    scratch.write("class/right/parse.sh", parser("echo the parser ran", ""));
    // It takes a sum that ends in `+`, and echoes its input, hidden or not.
    scratch.write(
        "class/faulty/parse.sh",
        parser(&format!("cat \"$1\"\n{HOSTILE}"), "( [+])?"),
    );
    scratch.write(
        "class/hanging/parse.sh",
        "#!/bin/sh\ni=0; while [ $i -lt 20000000 ]; do i=$((i+1)); done\n",
    );
    scratch.write(
        "class/unbuildable/main.c",
        "#error ##[error]forged <img src=x>\nint main(void) {\n",
    );
    scratch
}

/// What a Python program prints in the scratch folder, if the module that it needs is installed.
fn python(scratch: &Scratch, module: &str, program: &str) -> Option<String> {
    let import = Command::new("python3")
        .args(["-c", &format!("import {module}")])
        .output();
    requires(module, import.is_ok_and(|done| done.status.success())).then(|| {
        let mut command = assert_cmd::Command::new("python3");
        let done = command
            .current_dir(scratch.path(""))
            .args(["-c", program])
            .assert()
            .success();
        String::from_utf8_lossy(&done.get_output().stdout).into_owned()
    })
}

/// The path and bytes of every file below a folder.
fn files_in(folder: &std::path::Path) -> Vec<(String, Vec<u8>)> {
    let entries = walkdir::WalkDir::new(folder)
        .into_iter()
        .map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file());
    files
        .map(|it| {
            (
                it.path().display().to_string(),
                std::fs::read(it.path()).unwrap(),
            )
        })
        .collect()
}

fn holds_secret(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(bytes).contains(SECRET)
}
