//! Limits on memory, processes, disk, output and time.

use std::fs;

use super::machines::Machine;
use super::{check, lab, outcomes};
use crate::fixtures::compiled;
use crate::support::installed;

#[test]
fn each_limit_holds_on_every_machine_and_only_past_its_figure() {
    for machine in Machine::with_any_protection()
        .into_iter()
        .chain([Machine::without_protection()])
    {
        let scratch = lab(1, "command = './probe'\nmemory = '48MiB'\ntimeout = '5s'");
        scratch.write(
            "work/probe",
            fs::read(compiled("confinement/probe.c")).unwrap(),
        );
        // The probe aborts when it has done its work, so a crash means that nothing stopped it.
        for (plan, outcome) in [
            (
                "- allocate 20\n- make-files 100\n- fill 5\n- print 3",
                "crash",
            ),
            ("- allocate 60", "memory-limit"),
            ("- allocate-in-children 20", "memory-limit"),
            ("- fork 140", "memory-limit"),
            ("- make-files 2100", "output-limit"),
            ("- fill 70", "output-limit"),
            ("- print 5", "output-limit"),
        ] {
            scratch.write("work/plan.txt", plan);
            assert_eq!(
                outcomes(&machine.check(&scratch, "")),
                [outcome],
                "{machine:?}: {plan}"
            );
        }
    }
}

#[test]
fn runtimes_that_reserve_much_memory_run_and_are_capped() {
    let java = "class Main { public static void main(String[] a) {
        byte[][] all = new byte[SIZE][]; for (int i = 0; i < SIZE; i++) all[i] = new byte[1 << 20]; } }";
    let node = "const all = []; for (let i = 0; i < SIZE; i++) all.push(Buffer.alloc(1 << 20, 1));";
    let c = "#include <stdlib.h>\n#include <string.h>\n\
        int main() { for (int i = 0; i < SIZE; i++) memset(malloc(1 << 20), 1, 1 << 20); }";
    for (tool, file, source, build) in [
        ("javac", "Main.java", java, ""),
        ("node", "main.js", node, ""),
        (
            "gcc",
            "main.c",
            c,
            "build = 'gcc -fsanitize=address main.c'",
        ),
    ] {
        if !installed(&[tool]) {
            continue;
        }
        let scratch = lab(1, &format!("memory = '128MiB'\n{build}"));
        for (size, is_capped) in [("10", false), ("200", true)] {
            scratch.write(&format!("work/{file}"), source.replace("SIZE", size));
            let report = check(&scratch, "");
            assert_eq!(
                outcomes(&report),
                [if is_capped { "memory-limit" } else { "pass" }],
                "{report:#}"
            );
        }
    }
}

#[test]
fn sleeping_has_a_looser_limit_than_computing() {
    let scratch = lab(1, "timeout = '300ms'");
    for (script, outcome) in [
        ("sleep 0.4", "pass"),
        ("sleep 5", "timeout"),
        (
            "i=0; while [ $i -lt 9000000 ]; do i=$((i+1)); done",
            "timeout",
        ),
    ] {
        scratch.write("work/run.sh", script);
        assert_eq!(outcomes(&check(&scratch, "")), [outcome], "{script}");
    }
}

#[test]
fn a_program_that_always_hangs_is_given_up() {
    let scratch = lab(60, "timeout = '100ms'");
    scratch.write("work/run.sh", "sleep 5");
    let report = check(&scratch, "");
    let count = |wanted| outcomes(&report).iter().filter(|&&it| it == wanted).count();
    assert_eq!((count("timeout"), count("not-run")), (13, 47));
}

#[test]
fn hanging_on_some_inputs_costs_only_those_at_any_number_of_jobs() {
    let scratch = lab(30, "timeout = '200ms'");
    scratch.write(
        "work/run.sh",
        "read -r line < \"$1\"; [ ${#line} -gt 20 ] || exec sleep 5",
    );
    let expected = [["timeout"; 10], ["pass"; 10], ["pass"; 10]].concat();
    for jobs in ["--jobs 1", "--jobs 8"] {
        assert_eq!(outcomes(&check(&scratch, jobs)), expected);
    }
}

#[test]
fn a_time_out_is_retried_alone() {
    let scratch = lab(4, "timeout = '200ms'");
    // Whichever run comes first hangs, which takes a mark outside the sandbox to arrange.
    let mark = scratch.path("first");
    scratch.write(
        "work/run.sh",
        format!("mkdir '{}' && exec sleep 5; exit 0", mark.display()),
    );
    assert_eq!(outcomes(&check(&scratch, "--sandbox off")), ["pass"; 4]);
    assert!(mark.exists());
}
