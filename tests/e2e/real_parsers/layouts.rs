//! One class in five programming languages gets the same marks however it is packed.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use zip::write::SimpleFileOptions;

use crate::fixtures::fixture;
use crate::support::{Scratch, installed, project};

type Files = Vec<(String, Vec<u8>)>;

const CARGO_TOML: &str = "[package]\nname = 'parser'\nversion = '0.1.0'\nedition = '2021'\n";

fn files_in(folder: PathBuf) -> Files {
    let found = walkdir::WalkDir::new(folder)
        .into_iter()
        .map(Result::unwrap);
    let read = |file: walkdir::DirEntry| {
        (
            file.relative_path().to_str().unwrap().to_owned(),
            fs::read(file.path()).unwrap(),
        )
    };
    found
        .filter(|found| found.file_type().is_file())
        .map(read)
        .collect()
}

fn under(prefix: &str, files: &Files) -> Files {
    files
        .iter()
        .map(|(path, contents)| (format!("{prefix}{path}"), contents.clone()))
        .collect()
}

fn zip(files: &Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, contents) in files {
        zip.start_file(path, SimpleFileOptions::default()).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The download's files for one student.
fn packed(layout: &str, name: &str, number: usize, files: &Files) -> Files {
    let zipped = || zip(&under("Лаб 3/", files));
    match layout {
        "moodle" => vec![(
            format!("{name}_{number}_assignsubmission_file/lab.zip"),
            zipped(),
        )],
        "canvas" => match &files[..] {
            [(path, contents)] => {
                let uploaded_again = path.replace('.', "-1.");
                vec![(
                    format!("{name}_{number}_9{number}_{uploaded_again}"),
                    contents.clone(),
                )]
            }
            _ => vec![(format!("{name}_LATE_{number}_9{number}_lab.zip"), zipped())],
        },
        "blackboard" => vec![(
            format!("Lab_3_{name}_attempt_2026-03-01-10-15-00_lab.zip"),
            zipped(),
        )],
        "brightspace" => under(
            &format!("{number}-555 - {name} - Mar 1, 2026 1015 AM/"),
            files,
        ),
        "gradescope" => under(&format!("assignment_7_export/submission_{number}/"), files),
        _ => under(
            &format!("cs-lab_submissions_2026_12_01/cs-lab-{name}/"),
            files,
        ),
    }
}

#[test]
fn a_mixed_class_gets_the_same_marks_in_each_layout() {
    if !installed(&["cc", "c++", "make", "javac", "java", "python3", "cargo"]) {
        return;
    }
    let mut rust = files_in(fixture("mixed/rust"));
    rust.push(("Cargo.toml".to_owned(), CARGO_TOML.into()));
    let class = [
        ("c", files_in(project("examples/demo/class/all-correct"))),
        ("cpp", files_in(fixture("mixed/cpp"))),
        (
            "faulty",
            files_in(project("examples/demo/class/minus-groups-right")),
        ),
        ("java", files_in(fixture("mixed/java"))),
        ("python", files_in(fixture("mixed/python"))),
        ("rust", rust),
    ];
    let scratch = Scratch::new();
    scratch
        .write("lab.toml", "language = 'microlang2'\nsuites = ['cases']\n")
        .write(
            "cases/precedence/sum.txt",
            "program\n  x := first + second * third\nend\n",
        )
        .write(
            "cases/associativity/minus.txt",
            "program\n  x := first - second - third\nend\n",
        )
        .write(
            "cases/valid/if.txt",
            "program\n  if a < b then x := 1 else x := 2 endif\nend\n",
        )
        .write(
            "cases/missing-terminal/then.txt",
            "program\n  if a < b x := 1 else x := 2 endif\nend\n",
        );
    for layout in [
        "moodle",
        "canvas",
        "gradescope",
        "classroom50",
        "blackboard",
        "brightspace",
    ] {
        let (mut download, mut metadata) = (Files::new(), String::new());
        for (number, (name, files)) in class.iter().enumerate() {
            download.extend(packed(layout, name, number, files));
            metadata += &format!("submission_{number}:\n  :submitters:\n  - :name: {name}\n");
        }
        if layout == "gradescope" {
            download.push((
                "assignment_7_export/submission_metadata.yml".into(),
                metadata.into(),
            ));
        }
        scratch.write("class.zip", zip(&download));
        scratch
            .run(&format!("grade class.zip --out {layout}"))
            .assert()
            .success();

        let mut scores = BTreeMap::new();
        for folder in fs::read_dir(scratch.path(layout).join("submissions")).unwrap() {
            let id = folder.unwrap().file_name().into_string().unwrap();
            let result = scratch.json(&format!("{layout}/submissions/{id}/result.json"));
            scores.insert(
                id.split('_').next().unwrap().to_owned(),
                result["score"].as_f64(),
            );
        }
        let mark = |name: &str| {
            (
                name.to_owned(),
                Some(if name == "faulty" { 73.0 } else { 100.0 }),
            )
        };
        assert_eq!(
            scores,
            class.iter().map(|(name, _)| mark(name)).collect(),
            "{layout}"
        );
    }
}
