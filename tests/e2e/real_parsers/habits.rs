//! Parsers that ignore the default protocol get their marks through a short lab file.

use std::fs;

use serde_json::Value;

use super::{SWITCHES, assert_caught, check, failures, ids, is_thorough, quoted, sample};
use crate::fixtures::{compiled, fixture};
use crate::support::{Scratch, installed, project};

/// Errors in the middle of a program, in a token and at the end; and a tree.
const SAMPLE: &[&str] = &[
    "missing-terminal/if-then",
    "lexical/illegal-character",
    "structure/cut-after-paren",
    "*/product*",
];

struct Habit {
    folder: &'static str,
    language: &'static str,
    /// The file that holds the program.
    main: &'static str,
    prints_a_tree: bool,
    /// The messages with which it gives no position.
    unplaced: &'static [&'static str],
}

const fn habit(folder: &'static str, language: &'static str, main: &'static str) -> Habit {
    Habit {
        folder,
        language,
        main,
        prints_a_tree: false,
        unplaced: &[],
    }
}

const HABITS: [Habit; 7] = [
    Habit {
        prints_a_tree: true,
        unplaced: &["Неочікуваний кінець програми"],
        ..habit("fixed-name-trace", "microlang2", "parser.py")
    },
    habit("listing-file", "pascal", "compiler.c"),
    Habit {
        prints_a_tree: true,
        unplaced: &["Ենթածրագրից դուրս"],
        ..habit("runs-the-program", "bal", "bal.py")
    },
    Habit {
        prints_a_tree: true,
        unplaced: &["անսպասելի ավարտ"],
        ..habit("yaml-tree", "simple", "simple.py")
    },
    habit("jvm-offsets", "oberon0", "Compiler.java"),
    Habit {
        prints_a_tree: true,
        ..habit("colours-and-segfault", "oberon0", "oberon.c")
    },
    habit("caret-echo", "simple", "simple.c"),
];

impl Habit {
    fn path(&self, file: &str) -> std::path::PathBuf {
        fixture("habits").join(self.folder).join(file)
    }

    fn can_run(&self) -> bool {
        installed(match self.main.rsplit('.').next() {
            Some("py") => &["python3"],
            Some("java") => &["javac", "java"],
            _ => &["cc"],
        })
    }

    /// Puts the program into the scratch folder, built, and returns the command that runs it.
    fn command(&self, scratch: &Scratch) -> String {
        for file in fs::read_dir(self.path("")).unwrap().map(Result::unwrap) {
            if file.file_name() != "lab.toml" && file.path().is_file() {
                fs::copy(file.path(), scratch.path("").join(file.file_name())).unwrap();
            }
        }
        match self.main.rsplit_once('.') {
            Some((_, "py")) => format!("python3 {}", self.main),
            Some((class, "java")) => {
                let mut javac = std::process::Command::new("javac");
                assert!(
                    javac
                        .arg(scratch.path(self.main))
                        .status()
                        .unwrap()
                        .success()
                );
                format!("java {class}")
            }
            _ => quoted(&compiled(&format!("habits/{}/{}", self.folder, self.main))),
        }
    }

    /// The failures, but for errors that the program does not place.
    fn unfair_failures<'a>(&self, report: &'a Value) -> Vec<&'a str> {
        let is_unplaced = |case: &Value| {
            let output = case["detail"]["output"].to_string();
            case["outcome"] == "wrong-location"
                && self.unplaced.iter().any(|it| output.contains(it))
        };
        ids(&failures(report)
            .into_iter()
            .filter(|case| !is_unplaced(case))
            .collect::<Vec<_>>())
    }

    fn assert_graded_fairly_by(&self, lab: &std::path::Path) {
        let arguments = format!(
            "--lab {} {}{}",
            quoted(lab),
            quoted(&self.path("")),
            sample(SAMPLE)
        );
        let report = check(&Scratch::new(), &arguments);
        assert_eq!(self.unfair_failures(&report), [""; 0], "{}", self.folder);
    }
}

#[test]
fn each_gets_full_marks_for_all_that_it_shows() {
    for habit in HABITS.iter().filter(|habit| habit.can_run()) {
        let lab = habit.path("lab.toml");
        assert!(fs::read_to_string(&lab).unwrap().lines().count() <= 12);
        habit.assert_graded_fairly_by(&lab);
    }
}

#[test]
fn the_example_labs_grade_their_courses_parsers() {
    for (lab, habit) in [
        ("microlang2-course", &HABITS[0]),
        ("pascal-listing", &HABITS[1]),
    ] {
        if habit.can_run() {
            habit.assert_graded_fairly_by(&project("examples/labs").join(lab).join("lab.toml"));
        }
    }
}

#[test]
fn wrong_grouping_shows_in_each_tree() {
    for habit in HABITS
        .iter()
        .filter(|habit| habit.prints_a_tree && habit.can_run())
    {
        let scratch = Scratch::new();
        let (lab, command) = (quoted(&habit.path("lab.toml")), habit.command(&scratch));
        for (switch, category) in SWITCHES {
            let only = "--only precedence/plus-times --only associativity/minus";
            let report = check(
                &scratch,
                &format!("--lab {lab} {only} -- {command} {switch}"),
            );
            assert_caught(&report, category, habit.folder);
        }
    }
}

#[test]
fn init_works_out_at_least_five_of_the_seven() {
    if !HABITS.iter().all(Habit::can_run) {
        return;
    }
    let is_learned = |habit: &&Habit| {
        let scratch = Scratch::new();
        let command = habit.command(&scratch);
        scratch
            .run(&format!("init {} -- {command}", habit.language))
            .assert()
            .success();
        let report = check(&scratch, &format!("{} -- {command}", sample(SAMPLE)));
        let checks_trees = !scratch.read("lab.toml").contains("tree = \"none\"");
        habit.unfair_failures(&report).is_empty() && checks_trees == habit.prints_a_tree
    };
    // The slowest to start come last, where a quick run need not reach them.
    let mut habits: Vec<_> = HABITS.iter().collect();
    habits.sort_by_key(|it| (it.main.ends_with(".java"), it.main.ends_with(".py")));
    let learned = habits
        .into_iter()
        .filter(is_learned)
        .take(if is_thorough() { 7 } else { 5 });
    let learned: Vec<_> = learned.map(|habit| habit.folder).collect();
    println!("worked out: {learned:?}");
    assert!(learned.len() >= 5, "only {learned:?}");
}
