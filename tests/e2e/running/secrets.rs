//! Our own parser earns no marks, and a hidden source reaches no student, on any kind of machine.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::machines::Machine;
use super::{check, lab_with_both_verdicts, notes};
use crate::support::{BINARY, Scratch};

const SECRET: &str = "a a a a a a a";

fn set_mode(scratch: &Scratch, path: &str, mode: u32) {
    fs::set_permissions(scratch.path(path), PermissionsExt::from_mode(mode)).unwrap();
}

#[test]
fn a_copy_of_our_binary_is_taken_out_and_reported() {
    for (place, flags) in [
        (".parsegrade/bin/parsegrade", ""),
        ("data/table.bin", "--sandbox off"),
    ] {
        let scratch = lab_with_both_verdicts("");
        scratch
            .write(&format!("work/{place}"), fs::read(BINARY).unwrap())
            .write("work/own.ebnf", scratch.read("language.ebnf"))
            .write(
                "work/run.sh",
                format!("#!/bin/sh\n./{place} parse --lab own.ebnf \"$1\""),
            );
        let report = check(&scratch, flags);
        assert!(
            report["score"].as_f64().is_none_or(|score| score == 0.0),
            "{report:#}"
        );
        assert!(
            notes(&report).contains(&format!("not run: `{place}`")),
            "{report:#}"
        );

        scratch.write("work/run.sh", "#!/bin/sh\n! grep -q b \"$1\"");
        let report = check(&scratch, flags);
        assert_eq!(report["score"], 100.0);
        assert_eq!(
            notes(&report).contains("\"doubt\""),
            place.starts_with("data")
        );
    }
}

#[test]
fn a_copy_that_is_put_together_at_run_time_refuses_to_parse() {
    let binary = fs::read(BINARY).unwrap();
    let words = b"Grades the parsers";
    let cuts = memchr::memmem::find_iter(&binary, words).map(|at| at + words.len());
    let cuts: Vec<usize> = [0].into_iter().chain(cuts).chain([binary.len()]).collect();
    for machine in Machine::with_any_protection()
        .into_iter()
        .filter(|it| it.is_root)
    {
        let scratch = lab_with_both_verdicts(
            "build = 'cat part* > p; rm part*; chmod +x p'\ncommand = './p parse --lab own.ebnf'",
        );
        scratch.write("work/own.ebnf", scratch.read("language.ebnf"));
        for (number, ends) in cuts.windows(2).enumerate() {
            scratch.write(&format!("work/part{number:02}"), &binary[ends[0]..ends[1]]);
        }
        let report = machine.check(&scratch, "--only valid");
        assert!(
            report["score"].is_null() && notes(&report).contains("tries to run parsegrade"),
            "{machine:?} {report:#}"
        );
    }
}

/// A lab with hidden cases among the open ones, and a folder that is open to all.
fn with_hidden_cases(program: impl Fn(&str) -> String) -> Scratch {
    let scratch = super::lab(4, "");
    scratch.write(
        "lab.toml",
        format!("hidden = ['secret']\n{}", scratch.read("lab.toml")),
    );
    for name in ["000", "0025", "009"] {
        scratch.write(
            &format!("secret/valid/{name}.txt"),
            format!("{SECRET}{}\n", " a".repeat(name.len())),
        );
    }
    fs::create_dir(scratch.path("open")).unwrap();
    set_mode(&scratch, "open", 0o777);
    scratch.write(
        "work/run.sh",
        program(&scratch.path("open").to_string_lossy()),
    );
    scratch
}

#[test]
fn with_a_separate_user_alone_a_hidden_source_is_not_passed_on() {
    let Some(machine) = Machine::bare_container() else {
        return;
    };
    let scratch = with_hidden_cases(|open| {
        format!(
            "#!/bin/sh\numask 0\ncat \"$1\" >> {open}/log; : > \"{open}/$(cat \"$1\")\"\n\
             (cat {open}/log {open}/../secret/valid/* 2>&1; ls {open}) | sed 's/$/;/'; exit 1"
        )
    });
    scratch.write("open/kept", "someone else's");
    // The second grading would show what the first had left.
    for jobs in ["--jobs 1", "--jobs 3"] {
        let report = machine.check(&scratch, jobs).to_string();
        assert!(
            report.contains("log") && report.contains("kept") && !report.contains(SECRET),
            "{report}"
        );
    }

    let _ = fs::remove_file(scratch.path("open/log"));
    scratch.write("open/log", "");
    set_mode(&scratch, "open/log", 0o666);
    let report = machine.check(&scratch, "--jobs 1");
    set_mode(&scratch, "open/log", 0o600);
    assert!(!report.to_string().contains(SECRET), "{report:#}");
    assert!(notes(&report).contains("chmod o-rw"), "{report:#}");
}

#[test]
fn a_complaint_about_the_machine_cannot_carry_a_hidden_source() {
    let scratch = with_hidden_cases(|_| {
        format!(
            "#!/bin/sh\ngrep -q '{SECRET}' \"$1\" || exit 0\necho \"Error: Cannot find module '$(cat \"$1\")'\" >&2; exit 1"
        )
    });
    let report = check(&scratch, "");
    assert!(
        report["status"] == "not-graded" && !report.to_string().contains(SECRET),
        "{report:#}"
    );
}

#[test]
fn with_a_separate_user_alone_doctor_claims_no_more() {
    if let Some(machine) = Machine::bare_container() {
        let scratch = Scratch::new();
        let mut doctor = machine.command(&scratch, "doctor");
        let said =
            String::from_utf8(doctor.env("PATH", "/nowhere").output().unwrap().stdout).unwrap();
        for claim in [
            "no  is capped in all that it writes",
            "no  has nowhere to keep",
            "yes cannot use the network",
        ] {
            assert!(said.contains(claim), "{said}");
        }
    }
}
