//! `export`: each bundle is run through its own scripts, away from the lab that it was made from.

use std::fs;

use assert_cmd::Command;
use predicates::str::contains;
use serde_json::Value;

use super::{course, files_in, holds_secret, python};
use crate::support::{BINARY, Scratch, project};

/// Exports the course, and then takes its lab away.
fn exported(arguments: &str) -> Scratch {
    let scratch = course();
    scratch
        .run(&format!("export {arguments}"))
        .assert()
        .success();
    fs::remove_dir_all(scratch.path("cases")).unwrap();
    ["lab.toml", "sum.ebnf"]
        .iter()
        .for_each(|file| fs::remove_file(scratch.path(file)).unwrap());
    scratch
}

fn sum(tests: &Value, key: &str) -> f64 {
    tests
        .as_array()
        .unwrap()
        .iter()
        .map(|test| test[key].as_f64().unwrap())
        .sum()
}

/// The layout as Gradescope makes it: the zip in `source`, and a copy of the script above.
fn gradescope_layout() -> Scratch {
    let scratch = exported(&format!(
        "gradescope --binary '{BINARY}' --out autograder.zip"
    ));
    let mut zip =
        zip::ZipArchive::new(fs::File::open(scratch.path("autograder.zip")).unwrap()).unwrap();
    zip.extract(scratch.path("autograder/source")).unwrap();
    fs::copy(
        scratch.path("autograder/source/run_autograder"),
        scratch.path("autograder/run_autograder"),
    )
    .unwrap();
    Command::new("bash")
        .arg(scratch.path("autograder/source/setup.sh"))
        .assert()
        .success();
    scratch
}

fn run_autograder(scratch: &Scratch) -> Value {
    Command::new("bash")
        .arg("-c")
        .arg("autograder/run_autograder")
        .current_dir(scratch.path(""))
        .assert()
        .success();
    scratch.json("autograder/results/results.json")
}

#[test]
fn the_gradescope_zip_gives_a_result_for_every_kind_of_submission() {
    let scratch = gradescope_layout();
    assert!(
        scratch
            .read("autograder/source/setup.sh")
            .contains("flex:flex bison:bison")
    );
    for (submission, score, said) in [
        ("right", 100.0, "7 of 7"),
        ("faulty", 77.78, "1 hidden case did not pass"),
        ("hanging", 0.0, "timeout"),
        ("unbuildable", 0.0, "#error"),
    ] {
        fs::rename(
            scratch.path(&format!("class/{submission}")),
            scratch.path("autograder/submission"),
        )
        .unwrap();
        let results = run_autograder(&scratch);
        assert_eq!(results["score"], score, "{results:#}");
        assert!(results.to_string().contains(said), "{results:#}");
        assert!(
            (sum(&results["tests"], "score") - score).abs() < 0.02,
            "{results:#}"
        );
        for part in results["tests"]
            .as_array()
            .unwrap()
            .iter()
            .chain([&results])
        {
            assert!(part["output_format"] == "text" && part["visibility"] == "visible");
        }
        assert!(!holds_secret(results.to_string().as_bytes()));
        fs::remove_dir_all(scratch.path("autograder/submission")).unwrap();
    }

    fs::remove_file(scratch.path("autograder/source/grader/bin/parsegrade")).unwrap();
    assert!(
        run_autograder(&scratch)["output"]
            .as_str()
            .unwrap()
            .contains("not your mark")
    );
    Command::new("bash")
        .arg(scratch.path("autograder/source/setup.sh"))
        .assert()
        .failure();
}

#[test]
fn the_classroom50_bundle_gives_a_result_for_every_kind_of_submission() {
    if !crate::support::installed(&["python3"]) {
        return;
    }
    let scratch = exported(&format!("classroom50 --binary '{BINARY}' --out bundle"));
    let identity = [
        ("CLASSROOM", "classroom", "compilers"),
        ("ASSIGNMENT", "assignment", "sums"),
        ("ASSIGNMENT_TYPE", "assignment_type", "group"),
        ("OWNER", "owner", "a-login"),
        ("SUBMISSION_TAG", "submission", "submit/1"),
        ("COMMIT_URL", "commit", "https://example.org/commit"),
        ("RELEASE_URL", "release", "https://example.org/release"),
        ("REVIEW_URL", "review", "https://example.org/review"),
    ];
    let datetime = regex::Regex::new(r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$").unwrap();
    for (submission, score) in [
        ("right", 100.0),
        ("faulty", 83.0),
        ("hanging", 0.0),
        ("unbuildable", 0.0),
    ] {
        let mut autograder = Command::new("python3");
        autograder
            .arg(scratch.path("bundle/autograder.py"))
            .current_dir(scratch.path(&format!("class/{submission}")));
        autograder
            .envs(identity.map(|(name, _, value)| (name, value)))
            .env_remove("GITHUB_STEP_SUMMARY");
        autograder.assert().success();

        let result = scratch.json(&format!("class/{submission}/result.json"));
        identity
            .iter()
            .for_each(|(_, key, value)| assert_eq!(result[key], *value));
        assert_eq!(result["schema"], "classroom50/result/v1");
        assert!(datetime.is_match(result["datetime"].as_str().unwrap()));
        assert_eq!(result.as_object().unwrap().len(), identity.len() + 5);
        assert_eq!(
            (result["score"].as_u64(), result["max-score"].as_u64()),
            (Some(score as u64), Some(100))
        );
        assert_eq!(
            (
                sum(&result["tests"], "score"),
                sum(&result["tests"], "max-score")
            ),
            (score, 100.0)
        );
        let all_pass = result["tests"]
            .as_array()
            .unwrap()
            .iter()
            .all(|test| test["passed"] == true);
        assert_eq!(all_pass, submission == "right");
    }
}

#[test]
fn the_workflows_are_yaml_whose_commands_grade_the_repository() {
    for (platform, command) in [
        (
            "github",
            "load(open('class/faulty/.github/workflows/parsegrade.yml'))['jobs']['check']['steps'][1]['run']",
        ),
        (
            "gitlab",
            "load(open('class/faulty/.gitlab-ci.yml'))['parsegrade']['script'][0]",
        ),
    ] {
        let scratch = exported(&format!(
            "{platform} --binary '{BINARY}' --out class/faulty"
        ));
        let program = format!("from yaml import safe_load as load; print({command})");
        let Some(command) = python(&scratch, "yaml", &program) else {
            return;
        };
        let mut job = Command::new("sh");
        job.args(["-c", &command])
            .current_dir(scratch.path("class/faulty"))
            .env_remove("GITHUB_STEP_SUMMARY");
        job.assert().code(1).stdout(contains("83.33"));
        assert!(
            scratch
                .read("class/faulty/parsegrade-report/junit.xml")
                .contains("<failure")
        );
    }
}

#[test]
fn the_matrix_example_grades_the_whole_class() {
    let scratch = course();
    fs::remove_dir_all(scratch.path("class/hanging")).unwrap();
    fs::rename(scratch.path("class"), scratch.path("submissions")).unwrap();
    fs::copy(
        project("examples/ci/grade-class.yml"),
        scratch.path("workflow.yml"),
    )
    .unwrap();
    let program = "import yaml
jobs = yaml.safe_load(open('workflow.yml'))['jobs']
shards = jobs['grade']['strategy']['matrix']['shard']
for shard in shards:
    command = jobs['grade']['steps'][1]['run'].replace('${{ matrix.shard }}', str(shard))
    print(command.replace('${{ strategy.job-total }}', str(len(shards))))
print(jobs['report']['steps'][2]['run'])";
    let Some(script) = python(&scratch, "yaml", program) else {
        return;
    };
    let script = script.replace("bin/parsegrade", &format!("'{BINARY}'"));
    Command::new("sh")
        .args(["-ec", &script])
        .current_dir(scratch.path(""))
        .assert()
        .success();
    assert_eq!(scratch.read("reports/grades.csv").lines().count(), 1 + 3);
}

#[test]
fn a_download_is_fetched_when_first_needed() {
    if !crate::support::installed(&["curl"]) {
        return;
    }
    let scratch = exported(&format!("gitlab --download 'file://{BINARY}' --out out"));
    assert!(!scratch.path("out/.parsegrade/bin").exists());
    let mut launcher = Command::new("sh");
    launcher
        .arg(scratch.path("out/.parsegrade/parsegrade.sh"))
        .arg("--version")
        .assert()
        .stdout(contains("parsegrade"));
}

#[test]
fn a_public_export_holds_no_hidden_case_not_even_from_an_earlier_one() {
    let scratch = course();
    let lab = scratch.read("lab.toml");
    scratch.write(
        "open.toml",
        lab.replace("['cases']\nhidden = ['cases/secret']", "['cases/secret']"),
    );
    for platform in ["github", "gitlab", "classroom50"] {
        let export = |lab| {
            scratch.run(&format!(
                "export {platform} --lab {lab} --git \"file:///it's\" --out {platform}"
            ))
        };
        let leaks = || {
            files_in(&scratch.path(platform))
                .iter()
                .any(|(_, bytes)| holds_secret(bytes))
        };
        export("open.toml").assert().success();
        assert!(leaks());
        export("lab.toml")
            .assert()
            .success()
            .stderr(contains("hidden suites are left out"));
        assert!(!leaks(), "{platform}");
    }
}

#[test]
fn what_would_not_work_or_would_lose_a_file_is_refused() {
    let scratch = course();
    scratch
        .write("mine/.gitlab-ci.yml", "mine")
        .write("mine/grader/notes", "mine");
    scratch.write(
        "only-hidden.toml",
        "grammar = 'sum.ebnf'\nsuites = []\nhidden = ['cases/secret']",
    );
    for (arguments, said) in [
        (
            "gitlab --git file:///x --out mine",
            "not from an earlier export",
        ),
        (
            "classroom50 --git file:///x --out mine",
            "not from an earlier export",
        ),
        ("github --git file:///x --out grade.yml", "names a folder"),
        (
            "github --git file:///x --lab only-hidden.toml",
            "must stand alone",
        ),
        ("gradescope --git file:///x", "carries its binary"),
        ("github --git ../parsegrade", "a whole URL"),
        ("gradescope --binary lab.toml", "crt-static"),
    ] {
        scratch
            .run(&format!("export {arguments}"))
            .assert()
            .code(2)
            .stderr(contains(said));
    }
    assert_eq!(
        scratch.read("mine/.gitlab-ci.yml") + &scratch.read("mine/grader/notes"),
        "minemine"
    );
}
