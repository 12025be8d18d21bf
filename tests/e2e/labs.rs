//! Lab files and suites: what loads, and what is said about what does not.

use predicates::prelude::*;
use predicates::str::contains;

use crate::small::{self, SUITE, outcome};
use crate::support::{BINARY, Scratch, json_of};

#[test]
fn a_bad_lab_names_the_line_and_the_mend() {
    for (settings, place, mend) in [
        ("pionts = 10", "lab.toml:3:1", "did you mean `points`?"),
        (
            "[checks]\nlocation = 'colum'",
            "lab.toml:4:12",
            "did you mean `column`?",
        ),
        (
            "[weights]\nprecedense = 2",
            "lab.toml:4:1",
            "did you mean `precedence`?",
        ),
        ("[weights]\nvalid = -1", "lab.toml:4:9", "0 or more"),
        ("[weights]\nvalid = nan", "lab.toml:4:9", "0 or more"),
        ("[weights]\nvalid = '2'", "lab.toml:4:9", "write a number"),
        (
            "[weights]\nvalid = 0\nprecedence = 0\nmissing-terminal = 0",
            "lab.toml:3:1",
            "above 0",
        ),
        ("[run]\ntimeout = 'soon'", "lab.toml:4:11", "\"2s\""),
        ("[run]\ninput_name = '../x'", "lab.toml:4:14", "no `..`"),
        (
            "[run]\nencoding = 'windows-1521'",
            "lab.toml:4:12",
            "did you mean `windows-1251`?",
        ),
        ("[answer]\nreject = 'a('", "lab.toml:4:10", "unclosed group"),
        ("[answer]\nreject = \"\\d\"", "lab.toml:4:", "single quotes"),
        (
            "[answer]\nposition = 'line (\\d+)'",
            "lab.toml:4:12",
            "(?<line>",
        ),
        ("title = “Lab”", "lab.toml:3:", "typographic quotes"),
        (
            "hidden = ['smal.toml']",
            "lab.toml:3:11",
            "did you mean `small.toml`?",
        ),
        ("skip = ['*']", "lab.toml:2:10", "no case to grade"),
        (
            "format = 2\nfuture = true",
            "lab.toml:3:10",
            "newer parsegrade",
        ),
    ] {
        small::lab(settings)
            .run("check -- true")
            .assert()
            .code(2)
            .stderr(contains(place).and(contains(mend)));
    }
    let scratch = Scratch::new();
    scratch
        .run("check")
        .assert()
        .code(2)
        .stderr(contains("parsegrade init"));
    scratch
        .run("check --lab paskal")
        .assert()
        .code(2)
        .stderr(contains("did you mean `pascal`?"));
    scratch.write("lab.toml", "\nlanguage = 'oberon'");
    scratch
        .run("check")
        .assert()
        .code(2)
        .stderr(contains("lab.toml:2:12").and(contains("`oberon0`")));
}

#[test]
fn a_bad_suite_names_the_line_and_the_mend() {
    for (from, to, place, mend) in [
        (
            "\"precedence/sum\"",
            "\"valid/if\"",
            "small.toml:35:6",
            "also at small.toml:13:6",
        ),
        (
            "twin = \"valid/if\"",
            "twin = \"valid/iff\"",
            "small.toml:26:8",
            "did you mean `valid/if`?",
        ),
        (
            "twin = \"valid/if\"",
            "twin = \"missing-terminal/then\"",
            "small.toml:26:8",
            "not a valid program",
        ),
        (
            "oops",
            "then y",
            "small.toml:25:10",
            "the reference parser accepts it",
        ),
        (
            "a + b",
            "a + + b",
            "small.toml:36:10",
            "rejects `+`, at 1:18",
        ),
        ("about", "abuot", "small.toml:24:1", "did you mean `about`?"),
    ] {
        let scratch = small::lab("");
        scratch.write("small.toml", SUITE.replace(from, to));
        scratch
            .run("check -- true")
            .assert()
            .code(2)
            .stderr(contains(place).and(contains(mend)));
    }
}

#[test]
fn files_saved_on_windows_give_the_same_result() {
    let scratch = small::lab("title = 'Лаба 3'");
    scratch.write("p.sh", small::right_parser());
    let clean = json_of(&mut scratch.run("check --format json -- sh p.sh"));
    for file in ["lab.toml", "small.toml"] {
        let text = format!("\u{feff}{}", scratch.read(file).replace('\n', "\r\n"));
        scratch.write(
            file,
            text.encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
        );
    }
    assert_eq!(
        json_of(&mut scratch.run("check --format json -- sh p.sh")),
        clean
    );
    assert_eq!(clean["score"], 100.0);

    scratch.write("lab.toml", b"language = 'bal'\ntitle = '\xd1\xe8\xed\xf2\xe0\xea\xf1\xe8\xf7\xe5\xf1\xea\xe8\xe9 \xe0\xed\xe0\xeb\xe8\xe7'");
    scratch
        .run("check")
        .assert()
        .code(2)
        .stderr(contains("lab.toml:2:10").and(contains("windows-1251")));
}

#[test]
fn a_folder_of_plain_sources_is_a_suite() {
    let scratch = Scratch::new();
    scratch.write(
        "lab.toml",
        "language = 'microlang2'\nsuites = ['мои тесты']",
    );
    scratch
        .write("мои тесты/valid/one.txt", "program\r\nx := 1\r\nend\r\n")
        .write("мои тесты/README.md", "notes");
    scratch
        .write("мои тесты/structure/short.txt", "program x :=")
        .write(
            "мои тесты/precedence/digits.txt",
            "program x := 1 - 1 * x end",
        );
    let result = json_of(&mut scratch.run(&format!("check --format json -- '{BINARY}' parse")));
    assert_eq!(
        ["valid/one", "structure/short", "precedence/digits"].map(|id| outcome(&result, id)),
        ["pass"; 3]
    );

    scratch.write("мои тесты/nestng/deep.txt", "program x := (1) end");
    scratch
        .run("check -- true")
        .assert()
        .code(2)
        .stderr(contains("did you mean `nesting`?"));
}

#[test]
fn a_lab_of_rejections_alone_cannot_be_passed_by_rejecting_everything() {
    let scratch = Scratch::new();
    scratch
        .write("lab.toml", "language = 'microlang2'\nsuites = ['cases']")
        .write("cases/structure/short.txt", "program");
    assert_eq!(
        json_of(&mut scratch.run("check --format json -- sh -c 'echo 1:8; exit 1'"))["score"],
        0.0
    );
}

#[test]
fn only_scores_what_it_selects_and_never_nothing() {
    let scratch = small::lab("skip = ['valid/assign']");
    scratch.write("p.sh", small::right_parser());
    for (pattern, cases) in [
        ("missing-terminal/then", 1),
        ("valid", 1),
        ("*/*", 3),
        ("then", 1),
    ] {
        let result = json_of(&mut scratch.run(&format!(
            "check --only '{pattern}' --format json -- sh p.sh"
        )));
        assert_eq!(
            (result["cases"].as_array().unwrap().len(), &result["score"]),
            (cases, &100.0.into()),
            "{pattern}"
        );
    }
    scratch
        .run("check --only valud -- sh p.sh")
        .assert()
        .code(2)
        .stderr(contains("did you mean `valid`?"));
}

#[test]
fn the_command_in_a_failure_reruns_that_case() {
    let scratch = small::lab("");
    scratch.write("my work/p.sh", small::parser("", "exit 1"));
    let result = json_of(&mut scratch.run("check 'my work' --format json"));
    let rerun = result["cases"][2]["detail"]["rerun"].as_str().unwrap();
    let shown = contains("0 of 1 case passed")
        .and(contains("no `then` after the condition"))
        .and(contains("- error at: line 3\n"));
    scratch
        .run(rerun.strip_prefix("parsegrade ").unwrap())
        .assert()
        .code(1)
        .stdout(shown);
    scratch
        .run("check 'my work' --min-score 96")
        .assert()
        .code(0);
    scratch
        .run("check 'my work' --min-score 97%")
        .assert()
        .code(1);
}

#[test]
fn init_writes_a_lab_that_loads_and_never_overwrites() {
    let scratch = Scratch::new();
    scratch.run("init simple").assert().success();
    let written = scratch.read("lab.toml");
    scratch
        .run(&format!("check --only valid -- '{BINARY}' parse"))
        .assert()
        .success();
    scratch
        .run("init bal")
        .assert()
        .code(2)
        .stderr(contains("never overwrites"));
    assert_eq!(scratch.read("lab.toml"), written);

    let scratch = Scratch::new();
    scratch
        .run("init simple -- true")
        .assert()
        .code(1)
        .stdout(contains("was the same for every source"));
}
