//! How fast the reference parsers read, tree included: `cargo bench --bench reference`.
//!
//! The ordinary source is a realistic program from the language's suite, with its middle repeated.
//! The dense one is a single expression of one-character tokens, which is the slowest kind.

use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

use parsegrade::Language::{self, *};

const MEGABYTE: usize = 1_000_000;
const RUNS: usize = 7;

fn main() {
    println!("MB/s of CPU time, the best of {RUNS} runs");
    println!(
        "{:<12}{:>16}{:>16}{:>16}",
        "", "ordinary, 1 MB", "ordinary, 10 MB", "dense, 10 MB"
    );
    for (language, case, middle, around_expression) in [
        (
            MicroLang2,
            "payroll",
            ("  hours :=", "end\n"),
            ("program x := ", " end"),
        ),
        (Simple, "primes", ("limit =", "print(total)"), ("x = ", "")),
        (
            Pascal,
            "calendar",
            ("  day :=", "end."),
            ("program p; begin x := ", " end."),
        ),
        (
            Oberon0,
            "sort",
            ("  PROCEDURE", "BEGIN"),
            ("MODULE m; BEGIN x := ", " END m."),
        ),
        (
            Bal,
            "sieve",
            ("  LET limit", "END SUB"),
            ("SUB s\nPRINT ", "\nEND SUB\n"),
        ),
    ] {
        let program = valid_case(language, case);
        let (start, end) = (
            program.find(middle.0).unwrap(),
            program.rfind(middle.1).unwrap(),
        );
        let ordinary = |size| {
            inflate(
                &program[..start],
                &program[start..end],
                &program[end..],
                size,
            )
        };
        let (before, after) = around_expression;
        let dense = inflate(&format!("{before}a"), "+b*(c-1)", after, 10 * MEGABYTE);
        print!("{:<12}", language.title());
        for source in [ordinary(MEGABYTE), ordinary(10 * MEGABYTE), dense] {
            print!("{:>16.0}", speed(language, &source));
        }
        println!();
    }
}

fn valid_case(language: Language, name: &str) -> String {
    let path = format!(
        "{}/suites/{}/valid.toml",
        env!("CARGO_MANIFEST_DIR"),
        language.name()
    );
    let suite: toml::Table = fs::read_to_string(path).unwrap().parse().unwrap();
    let id = format!("valid/{name}");
    let case = suite["case"]
        .as_array()
        .unwrap()
        .iter()
        .find(|case| case["id"].as_str() == Some(&id));
    case.unwrap()["source"].as_str().unwrap().to_owned()
}

fn inflate(before: &str, middle: &str, after: &str, size: usize) -> String {
    [before, &middle.repeat(size / middle.len()), after].concat()
}

fn speed(language: Language, source: &str) -> f64 {
    // A small source is parsed several times in a run, since the clock is coarse.
    let rounds = (10 * MEGABYTE / source.len()).max(1);
    let run = |_| {
        time(|| (0..rounds).for_each(|_| assert!(language.parse(black_box(source)).tree.is_some())))
    };
    let best = (0..RUNS).map(run).min().unwrap();
    (rounds * source.len()) as f64 / MEGABYTE as f64 / best.as_secs_f64()
}

/// This thread's CPU time where Linux tells it, and otherwise the time that passed.
fn time(work: impl FnOnce()) -> Duration {
    let cpu = || {
        let statistics = fs::read_to_string("/proc/thread-self/schedstat").ok()?;
        statistics
            .split(' ')
            .next()?
            .parse()
            .ok()
            .map(Duration::from_nanos)
    };
    let (before, start) = (cpu(), Instant::now());
    work();
    let used = before.zip(cpu()).map(|(before, after)| after - before);
    used.filter(|used| !used.is_zero())
        .unwrap_or_else(|| start.elapsed())
}
