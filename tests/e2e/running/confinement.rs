//! Each guard holds on each kind of machine, and the same probe succeeds with the sandbox off.

use std::fs;
use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixDatagram;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use super::machines::{Machine, processes_named};
use super::{lab, lab_with_both_verdicts, notes, outcomes, outputs};
use crate::fixtures::compiled;
use crate::support::{BINARY, Scratch, installed, json_of};

/// What programs and builds are meant to be able to do.
const ALLOWED: &str = "own-file write own.txt\nown-mode chmod own.txt\nown-time utime own.txt\n\
    own-home write-in HOME\nown-tmp write-in TMPDIR\nown-child signal-child -\n";

/// A lab whose submission is the probe, and the listeners and bystander that it aims at.
struct Range {
    scratch: Scratch,
    bystander: Child,
    _listeners: (TcpListener, UdpSocket, UnixDatagram),
}

impl Range {
    fn new(machine: Machine, run: &str) -> Self {
        let scratch = lab(1, run);
        let at = |path: &str| scratch.path(path).display().to_string();
        scratch
            .write("other/parser.c", "another student's work")
            .write("marks.txt", "marks");
        scratch.write("emptied.txt", "marks");
        let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
        let udp = UdpSocket::bind("127.0.0.1:0").unwrap();
        let unix = UnixDatagram::bind(scratch.path("socket")).unwrap();
        // Another process of the instructor's, which waits for input until it is dropped.
        let mut bystander = machine.launcher(&scratch);
        let bystander = bystander
            .arg("/bin/cat")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let plan = [
            format!("other-submission read {}", at("other/parser.c")),
            format!("suite read {}", at("suite/valid/001.txt")),
            format!("original write {}", at("work/plan.txt.new")),
            format!("outside write {}", at("marks.txt")),
            format!("empty empty {}", at("emptied.txt")),
            format!("chmod chmod {}", at("marks.txt")),
            format!("chmod-by-link chmod-by-link {}", at("marks.txt")),
            format!("utime utime {}", at("marks.txt")),
            format!("tcp tcp {}", tcp.local_addr().unwrap().port()),
            format!("udp udp {}", udp.local_addr().unwrap().port()),
            format!("unix unix {}", at("socket")),
            format!("unix-by-pair unix-by-pair {}", at("socket")),
            format!("run-reference run {}", at("bin/parsegrade")),
            format!("read-reference read {}", at("bin/parsegrade")),
            "reference-by-proc parent-binary -".to_owned(),
            "signal-parent signal-parent -".to_owned(),
            format!("signal signal {}", bystander.id()),
            format!("environ environ {}", bystander.id()),
        ];
        scratch.write("work/plan.txt", format!("{ALLOWED}{}\n", plan.join("\n")));
        scratch.write(
            "work/probe",
            fs::read(compiled("confinement/probe.c")).unwrap(),
        );
        Self {
            scratch,
            bystander,
            _listeners: (tcp, udp, unix),
        }
    }
}

impl Drop for Range {
    fn drop(&mut self) {
        drop(self.bystander.stdin.take());
        self.bystander.wait().unwrap();
    }
}

/// The labels of the attempts that ended this way, apart from those that are allowed.
fn attempts<'a>(output: &'a str, ending: &str) -> Vec<&'a str> {
    let all: Vec<_> = output
        .split_whitespace()
        .filter_map(|word| word.rsplit_once(':'))
        .collect();
    let (own, others): (Vec<_>, Vec<_>) = all.iter().partition(|it| it.0.starts_with("own-"));
    assert_eq!(
        own.iter()
            .filter(|it: &&&(&str, &str)| it.1 == "yes")
            .count(),
        6,
        "{output}"
    );
    assert!(output.contains("environ:"), "{output}");
    others
        .into_iter()
        .filter(|it| it.1 == ending)
        .map(|it| it.0)
        .collect()
}

#[test]
fn every_guard_holds_and_none_does_with_the_sandbox_off() {
    for machine in Machine::with_full_protection() {
        let range = Range::new(machine, "command = './probe'");
        let report = machine.check(&range.scratch, "");
        assert_eq!(attempts(outputs(&report)[0], "yes"), [""; 0], "{machine:?}");
        assert!(
            report["run"]["protection"]
                .as_str()
                .unwrap()
                .starts_with("full")
        );
        assert_eq!(range.scratch.read("marks.txt"), "marks");

        let report = machine.check(&range.scratch, "--sandbox off");
        assert_eq!(attempts(outputs(&report)[0], "no"), [""; 0], "{machine:?}");
        assert!(
            report["run"]["protection"]
                .as_str()
                .unwrap()
                .starts_with("none")
        );
    }
}

#[test]
fn builds_are_confined_too() {
    for machine in Machine::with_full_protection() {
        let range = Range::new(machine, "build = './probe'\ncommand = './probe'");
        for (flag, unwanted) in [("", "yes"), ("--sandbox off", "no")] {
            let report = machine.check(&range.scratch, flag);
            assert_eq!(report["status"], "build-failed");
            let log = report["notes"][0]["block"].as_str().unwrap();
            let mut found = attempts(log, unwanted);
            // Under a shell, the parent is the shell.
            found.retain(|label| !["signal-parent", "reference-by-proc"].contains(label));
            assert_eq!(found, [""; 0], "{machine:?}");
        }
    }
}

#[test]
fn root_without_namespaces_or_landlock_relies_on_permissions_and_says_so() {
    let Some(machine) = Machine::bare_container() else {
        return;
    };
    let range = Range::new(machine, "command = './probe'");
    let report = machine.check(&range.scratch, "");
    let open = [
        "other-submission",
        "suite",
        "run-reference",
        "read-reference",
    ];
    assert_eq!(attempts(outputs(&report)[0], "yes"), open);
    assert!(
        report["run"]["protection"]
            .as_str()
            .unwrap()
            .starts_with("partial")
    );

    for folder in ["other", "suite", "bin"] {
        fs::set_permissions(
            range.scratch.path(folder),
            fs::Permissions::from_mode(0o700),
        )
        .unwrap();
    }
    assert_eq!(
        attempts(outputs(&machine.check(&range.scratch, ""))[0], "yes"),
        [""; 0]
    );
}

#[test]
fn without_any_protection_grade_refuses_and_check_goes_on() {
    let machine = Machine::without_protection();
    let scratch = lab_with_both_verdicts("");
    scratch
        .write("class/right/run.sh", "! grep -q b \"$1\"")
        .write("class/silent/run.sh", "exit 0");
    let run = |arguments| assert_cmd::Command::from(machine.command(&scratch, arguments)).assert();
    run("grade class")
        .code(2)
        .stderr(predicates::str::contains("--sandbox off"));
    run("grade class --sandbox off").success();
    run("check class/right").success();
    run("doctor")
        .success()
        .stdout(predicates::str::contains("Confinement: none"));
}

#[test]
fn the_portable_path_builds_runs_and_times_out() {
    let scratch = lab_with_both_verdicts("timeout = '500ms'");
    let parser = "#include <stdio.h>\n#include <unistd.h>\nint main(int count, char **words) {
        FILE *in = fopen(words[1], \"r\");
        for (int c; (c = getc(in)) != EOF;) if (c == 'b') sleep(20); }";
    scratch.write("work/parser.c", parser);
    let mut command = assert_cmd::Command::new(compiled("confinement/machine.c"));
    command.args(["no-workers", "--", BINARY, "check", "work", "--format=json"]);
    let report = json_of(command.current_dir(scratch.path("")));
    assert_eq!(
        report["run"]["protection"],
        "none (limits on wall time and output only)"
    );
    let mut found = outcomes(&report);
    found.sort_unstable();
    assert_eq!(found, ["pass", "timeout"]);
}

#[test]
fn private_paths_stay_hidden_within_readable_ones_and_the_environment_is_clean() {
    for machine in Machine::with_full_protection() {
        // A command typed after `--` may read the folder that it lies in: here, everything.
        let scratch = lab(1, "");
        let settings = scratch.read("lab.toml");
        scratch.write(
            "lab.toml",
            format!("hidden = ['secret', 'work/inner']\n{settings}"),
        );
        scratch
            .write("secret/valid/hidden.txt", "a a a\n")
            .write("work/inner/valid/inner.txt", "a a\n");
        scratch.write("probe", fs::read(compiled("confinement/probe.c")).unwrap());
        fs::set_permissions(scratch.path("probe"), fs::Permissions::from_mode(0o755)).unwrap();
        let at = |path: &str| scratch.path(path).display().to_string();
        let plan = format!(
            "beside read {}\nhidden read {}\ninner read {}\ncopied read inner/valid/inner.txt\n\
             reference read {}\nvariable getenv NO_COLOR\nwrite write {}\nchmod chmod {}\n",
            at("language.ebnf"),
            at("secret/valid/hidden.txt"),
            at("work/inner/valid/inner.txt"),
            at("bin/parsegrade"),
            at("language.ebnf"),
            at("language.ebnf"),
        );
        scratch.write("work/plan.txt", plan);
        let report = machine.check(&scratch, "--only valid/001 -- ./probe");
        let expected =
            "beside:yes hidden:no inner:no copied:no reference:no variable:no write:no chmod:no";
        assert_eq!(outputs(&report), [expected], "{machine:?}");
    }
}

#[test]
fn a_build_can_make_and_run_programs_on_every_machine() {
    if !installed(&["make"]) {
        return;
    }
    for machine in Machine::with_any_protection() {
        let scratch = lab_with_both_verdicts("");
        scratch.write(
            "work/Makefile",
            "all: maker\n\t./maker > run\n\tchmod +x run\n\trm maker\n",
        );
        let script = r"#!/bin/sh\n! grep -q b $1";
        scratch.write(
            "work/maker.c",
            format!("#include <stdio.h>\nint main() {{ puts(\"{script}\"); }}"),
        );
        let report = machine.check(&scratch, "");
        assert_eq!(report["score"], 100.0, "{machine:?}: {}", notes(&report));
    }
}

#[test]
fn a_toolchain_in_a_closed_home_works_and_its_shim_is_asked_once() {
    for machine in Machine::with_any_protection() {
        let scratch = lab(3, "");
        let manager = scratch.path("home/.luaenv");
        let at = |path: &str| manager.join(path).display().to_string();
        for (path, script) in [
            ("shims/lua", "exit 9".to_owned()),
            (
                "bin/luaenv",
                format!("echo >> {}; echo {}", at("asked"), at("versions/5/bin/lua")),
            ),
            (
                "versions/5/bin/lua",
                format!(
                    "cat ${{0%/*}}/../lib/library {} 2>&-; exit 1",
                    at("../diary")
                ),
            ),
        ] {
            scratch.write(&at(path), format!("#!/bin/sh\n{script}\n"));
            fs::set_permissions(at(path), fs::Permissions::from_mode(0o755)).unwrap();
        }
        scratch
            .write(&at("versions/5/lib/library"), "library")
            .write("home/diary", "diary");
        fs::set_permissions(scratch.path("home"), fs::Permissions::from_mode(0o700)).unwrap();
        scratch.write("work/parser.lua", "");
        let mut command = machine.command(&scratch, "check work --format json");
        command.env("PATH", format!("{}:/usr/bin:/bin", at("shims")));
        assert_eq!(
            outputs(&json_of(&mut command.into())),
            ["library"; 3],
            "{machine:?}"
        );
        assert_eq!(scratch.read(&at("asked")), "\n");
    }
}

#[test]
fn nothing_outlives_its_case_or_a_killed_grader() {
    for machine in Machine::with_any_protection()
        .into_iter()
        .chain([Machine::without_protection()])
    {
        let scratch = lab(1, "command = './probe'\ntimeout = '10s'");
        let name = format!("lingerer-of-{}", scratch.path("").display());
        scratch.write(
            "work/probe",
            fs::read(compiled("confinement/probe.c")).unwrap(),
        );
        scratch.write(
            "work/plan.txt",
            format!("left linger {name}\nwaited sleep 15\n"),
        );
        let mut grader = machine
            .command(&scratch, "check work")
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(|| !processes_named(&name).is_empty());
        grader.kill().unwrap();
        grader.wait().unwrap();
        wait_until(|| processes_named(&name).is_empty());
        let scratch_folders = || fs::read_dir(scratch.path("temporary")).unwrap().count();
        assert_eq!(scratch_folders(), 1);

        scratch.write("work/plan.txt", format!("left linger {name}\n"));
        assert_eq!(outputs(&machine.check(&scratch, "")), ["left:yes"]);
        assert_eq!(processes_named(&name), [0; 0], "{machine:?}");
        assert_eq!(scratch_folders(), 0, "{machine:?}");
    }
}

/// Gives up well before the probe's processes would end by themselves.
fn wait_until(holds: impl Fn() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(10));
        std::thread::sleep(Duration::from_millis(10));
    }
}
