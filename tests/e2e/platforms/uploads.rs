//! `check`, `grade` and each exported bundle give an awkward upload the same mark.

use std::fs;
use std::io::{Cursor, Write};

use assert_cmd::Command;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::Value;

use super::course;
use crate::support::{BINARY, Scratch, installed, json_of};

const GRAMMAR: &str = "Sum = name { \"+\" name } .\nname = /[a-z]+/ .\n";
const SETTINGS: &str = "[run]\ncommand = 'sh own.sh'";

/// A parser that works only from its own folder, where its pattern is.
const RIGHT: [(&str, &str); 3] = [
    ("parse.sh", "#!/bin/sh\ngrep -Eqxf pattern.txt \"$1\"\n"),
    ("pattern.txt", "[a-z]+( [+] [a-z]+)*\n"),
    ("grammar.ebnf", GRAMMAR),
];

fn tar_gz(folder: &str, files: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(
        Vec::new(),
        flate2::Compression::fast(),
    ));
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        header.set_mode(0o644);
        tar.append_data(&mut header, format!("{folder}/{name}"), text.as_bytes())
            .unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap()
}

fn zip(name: &str, contents: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(name, zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(contents).unwrap();
    zip.finish().unwrap().into_inner()
}

/// Each upload's name in `uploads/`, and its mark; 1 stands for any that is neither 0 nor full.
fn write_uploads(scratch: &Scratch) -> [(&'static str, Option<f64>); 7] {
    let faulty = [
        RIGHT[0],
        ("pattern.txt", "[a-z]+( [+] [a-z]+)*( [+])?\n"),
        RIGHT[2],
    ];
    let own = [
        ("own.sh", RIGHT[0].1),
        RIGHT[1],
        RIGHT[2],
        ("parsegrade.toml", SETTINGS),
        ("main.sh", "exit 0 # $1"),
    ];
    for (name, text) in RIGHT {
        scratch.write(&format!("uploads/wrapped/Лаб 3/code/{name}"), text);
    }
    scratch
        .write("uploads/wrapped/report.pdf", "")
        .write("uploads/wrapped/__MACOSX/._parse.sh", "")
        .write("uploads/packed/lab.tar.gz", tar_gz("lab3", &RIGHT))
        .write(
            "uploads/twice/lab.zip",
            zip("in/lab.tgz", &tar_gz("lab3", &faulty)),
        )
        .write("uploads/settings/lab.tar.gz", tar_gz("lab3", &own))
        .write("uploads/unopenable/lab.rar", b"Rar!\x1a\x07")
        .write("uploads/needy/parse.py", "import absent_kit")
        .write("uploads/needy/grammar.ebnf", GRAMMAR)
        .write("uploads/nothing/report.pdf", "");
    [
        ("wrapped", Some(100.0)),
        ("packed", Some(100.0)),
        ("twice", Some(1.0)),
        ("settings", Some(100.0)),
        ("unopenable", None),
        ("needy", None),
        ("nothing", Some(0.0)),
    ]
}

fn shell(scratch: &Scratch, folder: &str, line: &str) {
    let mut command = Command::new("sh");
    command
        .args(["-c", line])
        .current_dir(scratch.path(folder))
        .env_remove("GITHUB_STEP_SUMMARY")
        .output()
        .unwrap();
}

/// The mark from the Gradescope bundle, which can only say in words that there is none.
fn by_gradescope(scratch: &Scratch, upload: &str) -> Option<f64> {
    shell(
        scratch,
        "",
        &format!(
            "rm -rf g/submission; cp -r uploads/{upload} g/submission; g/source/run_autograder"
        ),
    );
    let results = scratch.json("g/results/results.json");
    let said = results.to_string();
    assert!(
        !said.contains("stopped before") && !said.contains("g/source"),
        "{results:#}"
    );
    results["score"]
        .as_f64()
        .filter(|_| !said.contains("not your mark"))
}

fn by_classroom50(scratch: &Scratch, upload: &str) -> Option<f64> {
    shell(
        scratch,
        "",
        &format!(
            "rm -rf clone; cp -r uploads/{upload} clone; cd clone; mkdir .git; python3 ../classroom50/autograder.py"
        ),
    );
    let result = scratch.json("clone/result.json");
    result["score"]
        .as_f64()
        .filter(|_| result["max-score"] != 0)
}

/// Runs a workflow's own command, in a clone of the starter repository with the upload in it.
fn by_workflow(scratch: &Scratch, upload: &str, platform: &str, workflow: &str) -> Option<f64> {
    let text = scratch.read(&format!("{platform}/{workflow}"));
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with("sh ") || line.starts_with("--"));
    let command = lines.collect::<Vec<_>>().join(" ");
    let clone = format!(
        "rm -rf clone; cp -r {platform} clone; cp -r uploads/{upload}/. clone; cd clone; mkdir .git"
    );
    // The binary is left outside, as it is too large to copy so often.
    let command = command.replace("sh .parsegrade/", "sh ../classroom50/grader/");
    shell(
        scratch,
        "",
        &format!("{clone}; {command} --format json=../result.json"),
    );
    let score = scratch.json("result.json")["score"].as_f64();
    fs::remove_file(scratch.path("result.json")).unwrap();
    score
}

#[test]
fn awkward_uploads_get_the_same_marks_every_way_in() {
    if !installed(&["python3", "bash"]) {
        return;
    }
    let scratch = course();
    fs::remove_dir_all(scratch.path("cases/secret")).unwrap();
    let lab = "grammar = '{submission}/grammar.ebnf'\nsuites = ['cases']\n[checks]\nlocation = 'none'\ntree = 'none'\n";
    scratch.write("lab.toml", lab);
    let uploads = write_uploads(&scratch);
    for arguments in [
        format!("export gradescope --binary '{BINARY}' --out g.zip"),
        format!("export classroom50 --binary '{BINARY}' --out classroom50"),
        "export github --git file:///x --out github".to_owned(),
        "export gitlab --git file:///x --out gitlab".to_owned(),
        "grade uploads".to_owned(),
    ] {
        scratch.run(&arguments).assert().success();
    }
    let mut bundle = zip::ZipArchive::new(fs::File::open(scratch.path("g.zip")).unwrap()).unwrap();
    bundle.extract(scratch.path("g/source")).unwrap();

    for (upload, expected) in uploads {
        let mark =
            scratch.json(&format!("reports/submissions/{upload}/result.json"))["score"].as_f64();
        assert_eq!(
            mark.map(|it| if it % 100.0 > 0.0 { 1.0 } else { it }),
            expected,
            "{upload}"
        );
        let checked: Value =
            json_of(&mut scratch.run(&format!("check uploads/{upload} --format json")));
        let others = [
            checked["score"].as_f64(),
            by_gradescope(&scratch, upload),
            by_workflow(
                &scratch,
                upload,
                "github",
                ".github/workflows/parsegrade.yml",
            ),
            by_workflow(&scratch, upload, "gitlab", ".gitlab-ci.yml"),
        ];
        assert_eq!(others, [mark; 4], "{upload}");
        assert_eq!(
            by_classroom50(&scratch, upload),
            mark.map(f64::round),
            "{upload}"
        );
    }
    assert_eq!(
        json_of(&mut scratch.run("check uploads/packed/lab.tar.gz --format json"))["score"],
        100.0
    );
}

#[test]
fn a_folder_that_the_labs_command_names_is_not_unwrapped() {
    let scratch = course();
    scratch
        .write(
            "lab.toml",
            scratch
                .read("lab.toml")
                .replace("[run]", "[run]\ncommand = 'sh code/parse.sh'"),
        )
        .write(
            "work/outer/code/parse.sh",
            scratch.read("class/right/parse.sh"),
        );
    scratch.run("check work").assert().success();
}

#[test]
fn grade_names_the_layout_and_takes_another() {
    let scratch = course();
    for name in ["a_21_3_lab.sh", "b_21_7_lab.sh"] {
        scratch.write(
            &format!("download/{name}"),
            scratch.read("class/right/parse.sh"),
        );
    }
    let grade = |more| scratch.run(&format!("grade download {more}")).assert();
    grade("")
        .success()
        .stderr(contains("2 submissions in a folder").and(contains("--layout canvas")));
    grade("--layout canvas --out other")
        .success()
        .stderr(contains("2 submissions in a Canvas"));
    grade("--layout moodle")
        .code(2)
        .stderr(contains("nothing here is named"));
}

#[test]
fn the_command_in_a_students_feedback_works_in_their_folder() {
    let scratch = course();
    scratch
        .run("export github --git file:///x --out class/faulty")
        .assert()
        .success();
    fs::remove_dir_all(scratch.path("class/hanging")).unwrap();
    let (lab, class) = (scratch.path("lab.toml"), scratch.path("class"));
    scratch
        .run(&format!("grade --lab {lab:?} {class:?}"))
        .assert()
        .success();
    let result = scratch.json("reports/submissions/faulty/result.json");
    let mut cases = result["cases"].as_array().unwrap().iter();
    let rerun = cases
        .find_map(|case| case["detail"]["rerun"].as_str())
        .unwrap();
    assert_eq!(
        rerun,
        "parsegrade check --lab .parsegrade/lab/lab.toml --only structure/cut-short"
    );
    let mut command = scratch.run(rerun.trim_start_matches("parsegrade "));
    command
        .current_dir(scratch.path("class/faulty"))
        .assert()
        .code(1)
        .stdout(contains("cut-short"));
}

#[test]
fn a_classroom50_bundle_that_is_too_large_is_warned_of() {
    let scratch = course();
    let export = || {
        scratch
            .run("export classroom50 --git file:///x")
            .assert()
            .success()
    };
    export().stderr(contains("10 MiB").not().and(contains("advisory")));
    let mut noise = vec![0; 11 << 20];
    blake3::Hasher::new().finalize_xof().fill(&mut noise);
    scratch.write("table.bin", noise).write(
        "lab.toml",
        scratch
            .read("lab.toml")
            .replace("[run]", "[run]\nprovide = 'table.bin'"),
    );
    export().stderr(contains("at most 10 MiB"));
}

#[test]
fn an_odd_space_is_named_and_lines_that_end_in_cr_are_counted() {
    let scratch = course();
    scratch.write("old.txt", "a +\rb +\r+ c\r");
    scratch
        .run("parse old.txt")
        .assert()
        .code(1)
        .stdout(contains("3:1"));
    for (line, place) in [
        ("title\u{a0}= 'x'", "2:6"),
        ("title =\u{a0}'x'", "2:8"),
        ("\u{3000}title = 'x'", "2:1"),
    ] {
        scratch.write("odd.toml", format!("grammar = 'sum.ebnf'\n{line}\n"));
        let said = format!("odd.toml:{place}: this is a non-breaking");
        scratch
            .run("check --lab odd.toml")
            .assert()
            .code(2)
            .stderr(contains(said));
    }
}
