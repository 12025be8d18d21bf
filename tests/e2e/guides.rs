//! The commands in the three guides, run as a reader would run them.

use std::fs;
use std::path::Path;

use assert_cmd::Command;

use crate::support::{BINARY, Scratch, project};

/// Runs the guide's `sh` blocks, in order, in a folder with a right parser and a class of one.
fn follow(guide: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in fs::read_dir(project("examples/demo/class/all-correct"))
        .unwrap()
        .map(Result::unwrap)
    {
        for folder in [
            "",
            "solution/",
            "submissions/All Correct_7_assignsubmission_file/",
        ] {
            let is_wanted = folder.is_empty() != (guide == "instructors");
            if is_wanted {
                scratch.write(
                    &format!("{folder}{}", file.file_name().display()),
                    fs::read(file.path()).unwrap(),
                );
            }
        }
    }
    scratch.write("mylang.ebnf", parsegrade::Language::MicroLang2.grammar());
    scratch.write("worksheet.csv", "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)\nParticipant 7,All Correct,,20.00,-\n");
    let text = fs::read_to_string(project(&format!("docs/{guide}.md"))).unwrap();
    let script: String = text
        .split("```sh\n")
        .skip(1)
        .map(|block| block.split("```").next().unwrap())
        .collect();
    assert!(script.contains("parsegrade "), "{guide} has no commands");
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    Command::new("sh")
        .args(["-exc", &script])
        .current_dir(scratch.path(""))
        .env("PATH", path)
        .env("XDG_CACHE_HOME", scratch.path(".cache"))
        .env_remove("GITHUB_STEP_SUMMARY")
        .assert()
        .success();
    scratch
}

#[test]
fn the_instructors_guide_ends_with_marks() {
    assert!(
        follow("instructors")
            .read("reports/grades.csv")
            .contains(",All Correct,7,,graded,100,")
    );
}

#[test]
fn the_students_guide_ends_with_a_protocol() {
    assert!(follow("students").read("protocol.md").contains("Test plan"));
}

#[test]
fn the_ci_guide_runs() {
    follow("ci");
}
