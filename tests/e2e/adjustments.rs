//! `adjustments.csv`: the instructor has the last word.

use predicates::prelude::*;
use predicates::str::contains;

use crate::small;
use crate::support::Scratch;

const FILE: &str = "reports/adjustments.csv";

/// A class that has been graded once: `007` accepts everything, and `right` is right.
fn graded() -> Scratch {
    let scratch = small::lab("");
    scratch.write("class/007/p.sh", small::parser("", ""));
    scratch.write("class/right/p.sh", small::right_parser());
    scratch.run("grade class").assert().success();
    scratch
}

fn score(scratch: &Scratch) -> f64 {
    scratch.json("reports/submissions/007/result.json")["score"]
        .as_f64()
        .unwrap()
}

#[test]
fn a_mark_is_set_shown_kept_and_taken_back() {
    let scratch = graded();
    let computed = score(&scratch);
    scratch.write(
        FILE,
        "id,score,reason\n007,62.5,<b>a slip</b> in one line\n",
    );
    scratch.write(
        "book.csv",
        "Student,ID,SIS Login ID,Section,Lab (7)\nPoints Possible,,,,20\n\"Slip, One\",1,007,A,\n",
    );
    scratch
        .run("report reports --gradebook book.csv")
        .assert()
        .success();
    assert!(
        scratch
            .read("reports/book-filled.csv")
            .ends_with("A,12.5\n")
    );
    assert!(scratch.read("reports/grades.csv").contains("62.5"));
    assert!(
        scratch
            .read("reports/submissions/007/feedback.md")
            .contains("The instructor set this mark")
    );
    let page = scratch.read("reports/submissions/007/feedback.html");
    assert!(page.contains("a slip") && !page.contains("<b>a slip"));

    let has_changed = contains("has changed since its mark was set");
    scratch
        .run("grade class --fresh")
        .assert()
        .success()
        .stdout(has_changed.clone().not());
    assert_eq!(score(&scratch), 62.5);
    scratch.write("class/007/p.sh", small::right_parser());
    for command in ["grade class", "grade class", "report reports"] {
        scratch.run(command).assert().success();
        assert!(
            has_changed.eval(&scratch.read("reports/index.html")),
            "{command}"
        );
        assert_eq!(score(&scratch), 62.5);
    }
    scratch.write(FILE, "id,score,reason\n007,62.5,mended too late\n");
    scratch.run("grade class").assert().success();
    assert!(!has_changed.eval(&scratch.read("reports/index.html")));

    scratch
        .write(FILE, "id,score,reason\n")
        .write("class/007/p.sh", small::parser("", ""));
    scratch.run("grade class").assert().success();
    assert_eq!(score(&scratch), computed);
}

#[test]
fn it_is_read_as_spreadsheets_save_it() {
    let scratch = graded();
    let reason = "Одна описка в правиле для условия";
    let utf16 = |text: String| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}ID,Score,Reason\r\n7,62.50,{reason}\r\n,,\r\n").into_bytes(),
        format!("sep=;\nreason;id;score\n{reason};007;62,5\n").into_bytes(),
        utf16(format!(
            "\u{feff}id\tscore\treason\r\n007\t62,5\t\"{reason}\"\r\n"
        )),
        encoding_rs::WINDOWS_1251
            .encode(&format!("id;score;reason\r\n007;62,5;{reason}\r\n"))
            .0
            .into_owned(),
    ] {
        scratch
            .write(FILE, bytes)
            .run("report reports")
            .assert()
            .success();
        let result = scratch.json("reports/submissions/007/result.json");
        assert_eq!(
            (&result["score"], &result["adjustment"]["reason"]),
            (&62.5.into(), &reason.into())
        );
    }
}

#[test]
fn a_bad_line_is_named_and_changes_nothing() {
    let scratch = graded();
    let before = scratch.read("reports/grades.csv");
    for (line, said) in [
        ("rihgt,50,why", "did you mean `right`?"),
        ("right,101,why", "from 0 to 100"),
        ("right,-1,why", "`-1` is not a mark"),
        ("right,NaN,why", "`NaN` is not a mark"),
        ("right,50,", "has no reason"),
        ("right,62,5,why", "more cells"),
        ("007,50,again", "a second mark"),
    ] {
        scratch.write(FILE, format!("id,score,reason\n007,40,fine\n{line}\n"));
        for command in ["grade class", "report reports"] {
            scratch
                .run(command)
                .assert()
                .code(2)
                .stderr(contains("adjustments.csv:3").and(contains(said)));
            assert_eq!(scratch.read("reports/grades.csv"), before);
        }
    }
}
