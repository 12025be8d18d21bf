//! How a program gets its source, what it may leave behind, and commands typed after `--`.

use std::fs;

use predicates::str::contains;

use super::{check, lab, lab_with_both_verdicts, outcomes, outputs};
use crate::support::{BINARY, installed, json_of};

/// Ends a script in a way that puts its output in the report.
const CRASH: &str = "; kill -SEGV $$";

#[test]
fn the_source_arrives_in_each_way() {
    for (run, script) in [
        ("", r#"cat "$1""#),
        ("", r#"cd /; cat "$1""#),
        (
            "command = 'sh p.sh --file={input} last'",
            r#"cat "${1#--file=}""#,
        ),
        (
            "command = 'cat {input} | sh p.sh'\ninput_name = \"it's here.txt\"",
            "cat",
        ),
        ("input = 'stdin'", r#"[ $# = 0 ] && cat"#),
        (
            "input = 'file'\ninput_name = 'shipped.txt'",
            "cat shipped.txt",
        ),
        (
            "input = 'file'\ninput_name = 'C:/Users/Я/in.txt'",
            "cat C:/Users/Я/in.txt",
        ),
        (
            "input = 'file'\ninput_name = 'C:\\data\\in.txt'",
            r"cat 'C:\data\in.txt'",
        ),
        (
            "input = 'file'\ninput_name = 'data\\in.txt'",
            "cat data/in.txt",
        ),
    ] {
        let scratch = lab(2, run);
        scratch
            .write("work/p.sh", format!("{script}; exit 1"))
            .write("work/shipped.txt", "stale");
        assert_eq!(outputs(&check(&scratch, "")), ["a", "a a"], "{run}");
        assert_eq!(scratch.read("work/shipped.txt"), "stale");
    }
}

#[test]
fn only_an_output_file_that_this_case_wrote_is_read() {
    let scratch = lab(2, "output_file = 'out/deep/list.txt'");
    scratch
        .write("work/out/deep/list.txt", "stale")
        .write("work/other.txt", "linked");
    for (script, expected) in [
        (
            "grep -q 'a a' \"$1\" || echo fresh > out/deep/list.txt",
            ["fresh", ""],
        ),
        ("echo fresh > 'out\\deep\\list.txt'", ["fresh"; 2]),
        ("ln -s ../../other.txt out/deep/list.txt", [""; 2]),
        (
            "mkdir x; echo linked > x/list.txt; rmdir out/deep; ln -s ../x out/deep",
            [""; 2],
        ),
        ("mkfifo out/deep/list.txt", [""; 2]),
    ] {
        scratch.write("work/p.sh", format!("{script}{CRASH}"));
        assert_eq!(outputs(&check(&scratch, "--jobs 1")), expected, "{script}");
    }
}

#[test]
fn nothing_that_one_case_does_is_seen_by_the_next() {
    let scratch = lab(3, "");
    scratch
        .write("work/data/table.txt", "table")
        .write("work/gone.txt", "here");
    let look =
        r#"cat data/table.txt gone.txt; ls -A . "$HOME" "$TMPDIR" | wc -l; test -x gone.txt"#;
    let spoil = r#"echo $?; printf TABLE > data/table.txt; chmod +x gone.txt; rm gone.txt "$1"
        mkdir -p new/deep; touch "$HOME/x" "$TMPDIR/x"; ln -s gone.txt "$1"; chmod 0 new/deep"#;
    scratch.write("work/p.sh", format!("{look}; {spoil}{CRASH}"));
    // A workspace with many files is watched in another way.
    for (flag, files) in [("", 0), ("--sandbox off", 0), ("", 100)] {
        for number in 0..files {
            scratch.write(&format!("work/data/{number}.txt"), "");
        }
        let report = check(&scratch, &format!("--jobs 1 {flag}"));
        let seen = outputs(&report);
        assert!(
            seen[0].starts_with("tablehere") && seen[0].ends_with('1'),
            "{seen:?}"
        );
        assert_eq!(seen, [seen[0]; 3]);
    }
    assert_eq!(scratch.read("work/data/table.txt"), "table");
    assert_eq!(fs::read_dir(scratch.path("work")).unwrap().count(), 3);
}

#[test]
fn shared_memory_is_not_shared_between_cases() {
    let scratch = lab(2, "");
    let mark = format!("/dev/shm/parsegrade-test-{}", std::process::id());
    scratch.write(
        "work/p.sh",
        format!("ls {mark} 2>&-; touch {mark} 2>&-{CRASH}"),
    );
    let report = check(&scratch, "--jobs 1");
    let is_left = fs::remove_file(mark).is_ok();
    if report["run"]["protection"]
        .as_str()
        .unwrap()
        .starts_with("full")
    {
        assert_eq!((outputs(&report), is_left), (vec![""; 2], false));
    }
}

#[test]
fn results_hold_no_temporary_path() {
    let scratch = lab(1, "");
    scratch.write("work/p.sh", format!(r#"echo "$1" "$HOME" "$LANG"{CRASH}"#));
    for flag in ["", "--sandbox off"] {
        assert_eq!(
            outputs(&check(&scratch, flag)),
            ["/sandbox/work/input.txt /sandbox/home C.UTF-8"]
        );
    }
}

#[test]
fn a_typed_command_runs_from_wherever_it_is() {
    if !installed(&["python3"]) {
        return;
    }
    let scratch = lab_with_both_verdicts("");
    scratch.write(
        "tools/p.py",
        "import sys, sibling\nexit(sibling.BAD in open(sys.argv[1]).read())",
    );
    scratch
        .write("tools/sibling.py", "BAD = 'b'")
        .write("work/Makefile", "all:\n\tfalse");
    scratch
        .write("work/main.c", "never built")
        .write("work/target/CACHEDIR.TAG", "");
    scratch.write("work/target/release/x", "#!/bin/sh\n! grep -q b \"$1\"");
    fs::File::create(scratch.path("work/huge.bin"))
        .unwrap()
        .set_len(300 << 20)
        .unwrap();
    let grammar = scratch.path("language.ebnf");
    for command in [
        "python3 ../tools/p.py".to_owned(),
        "sh target/release/x".to_owned(),
        "sh -c 'python3 ../tools/p.py \"$0\"'".to_owned(),
        format!("'{BINARY}' parse --lab ../lab.toml"),
        format!("'{BINARY}' parse '--lab={}'", grammar.display()),
    ] {
        let mut run = scratch.run(&format!(
            "check --lab ../lab.toml --format json -- {command}"
        ));
        let report = json_of(run.current_dir(scratch.path("work")));
        assert_eq!(outcomes(&report), ["pass"; 2], "{command}: {report:#}");
    }
    for absent in ["no-such-parser", "./no-such-parser"] {
        scratch
            .run(&format!("check work -- {absent}"))
            .assert()
            .code(2)
            .stderr(contains(absent));
    }
    assert!(check(&scratch, "")["notes"].to_string().contains("200 MiB"));
}

#[test]
fn a_typed_command_runs_from_a_crowded_folder() {
    let scratch = lab_with_both_verdicts("");
    for number in 0..1100 {
        scratch.write(&format!("work/{number}"), "");
    }
    scratch
        .write("work/p.sh", "! grep -qf \"${0%/*}/pattern\" \"$1\"")
        .write("work/pattern", "b");
    assert_eq!(outcomes(&check(&scratch, "-- ./p.sh")), ["pass"; 2]);
}

#[test]
fn a_build_cannot_turn_the_graders_hand_on_other_files() {
    if !installed(&["make"]) {
        return;
    }
    let scratch = lab_with_both_verdicts("input_name = 'data/precious.txt'");
    scratch
        .write("outside/precious.txt", "precious")
        .write("outside/lab.o", "precious");
    let outside = scratch.path("outside");
    let swap = format!(
        "all:\n\trm -r data; ln -s '{}' data; mkfifo fifo; mv fifo Makefile\n",
        outside.display()
    );
    scratch
        .write("work/Makefile", swap)
        .write("work/data/lab.o", "")
        .write("work/lab.c", "int main() {}");
    assert_eq!(check(&scratch, "")["status"], "graded");
    assert_eq!(
        [
            scratch.read("outside/precious.txt"),
            scratch.read("outside/lab.o")
        ],
        ["precious"; 2]
    );
}

#[test]
fn cargo_run_is_built_once() {
    let scratch = lab_with_both_verdicts("");
    scratch.write(
        "work/Cargo.toml",
        "[package]\nname = \"p\"\nversion = \"0.1.0\"\nedition = \"2021\"",
    );
    scratch.write("work/src/main.rs", super::detection::RUST);
    let report = check(&scratch, "-- cargo run -q --");
    assert_eq!(outcomes(&report), ["pass"; 2], "{report:#}");
    assert!(!scratch.path("work/target").exists());
}
