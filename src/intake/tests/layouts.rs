//! Each layout is recognised however it arrives, with names and ids kept.

use super::*;

/// One line an entry: id, name, platform id, lateness and files.
fn describe(class: &Class) -> Vec<String> {
    let line = |entry: &Entry| {
        let files = entry
            .unpack()
            .map_or_else(|why| format!("{why:?}"), |it| listing(&it));
        let [name, number] = [&entry.student.name, &entry.student.platform_id]
            .map(|it| it.as_deref().unwrap_or("-"));
        format!(
            "{}|{name}|{number}|{}{files}",
            entry.id,
            if entry.student.late { "late|" } else { "" }
        )
    };
    class.entries.iter().map(line).collect()
}

/// Checks a download as a folder, a zip and a tar.gz, each bare and wrapped.
fn check(files: Files, layout: Layout, expected: &[&str]) {
    let paths: Vec<String> = files
        .iter()
        .map(|(path, _)| format!("Лаб 3/{path}"))
        .collect();
    let wrapped: Vec<(&str, &[u8])> = paths.iter().zip(files).map(|(a, b)| (&**a, b.1)).collect();
    for files in [files, &wrapped] {
        let plain = folder(files);
        let packed = folder(&[("zip/all.zip", &zip(files)), ("all.tar.gz", &tar_gz(files))]);
        let archives = ["zip/all.zip", "zip", "all.tar.gz"].map(|name| packed.path().join(name));
        for path in archives.iter().map(PathBuf::as_path).chain([plain.path()]) {
            let class = open(path, &Known::default()).unwrap();
            assert_eq!(describe(&class), expected, "{path:?}");
            assert_eq!(class.layout, layout);
        }
    }
}

#[test]
fn a_folder_of_folders_archives_and_single_files() {
    let packed = zip(&[("lab/main.c", b"")]);
    let files: Files = &[
        ("in a folder/main.c", b""),
        ("packed.zip", &packed),
        ("single.py", b""),
        ("README.md", b""),
        ("__MACOSX/._single.py", b""),
    ];
    check(
        files,
        Layout::Folders,
        &[
            "in a folder|-|-|main.c",
            "packed|-|-|main.c",
            "single|-|-|single.py",
        ],
    );
}

#[test]
fn moodle() {
    let packed = zip(&[("lab/main.c", b"")]);
    let files: Files = &[
        ("New Style_11_assignsubmission_file/lab.zip", &packed),
        (
            "New Style_11_assignsubmission_onlinetext/onlinetext.html",
            b"",
        ),
        ("Старий Стиль_12_assignsubmission_file_/a.py", b""),
        ("Flat Mode_13_assignsubmission_file_my_lexer.py", b""),
        ("Flat Mode_13_assignsubmission_file_main.py", b""),
        ("Default group_assignsubmission_file/b.py", b""),
        ("sent by mail/c.py", b""),
    ];
    let expected = [
        "Default_group|Default group|-|b.py",
        "Flat_Mode_13|Flat Mode|13|main.py my_lexer.py",
        "New_Style_11|New Style|11|main.c",
        "sent by mail|-|-|c.py",
        "Старий_Стиль_12|Старий Стиль|12|a.py",
    ];
    check(files, Layout::Moodle, &expected);
}

#[test]
fn canvas() {
    let packed = tar_gz(&[("lab/main.c", b"")]);
    let files: Files = &[
        ("two_parts_1_100_Main-2.java", b""),
        ("two_parts_1_101_test_1_2_a.txt", b""),
        ("пізно_LATE_2_102_x.tar-1.gz", &packed),
        ("LATE_anon_aB3xZ_103_a.py", b""),
        ("ownsuffix_4_104_lab-3.c", b""),
        ("ownsuffix_4_105_Makefile-1", b"all: lab-3.c"),
        ("ownsuffix_4_106_in-1.txt", b""),
        ("ownsuffix_4_107_in-2.txt", b""),
        ("typed_5_text.html", b""),
    ];
    let expected = [
        "anon_aB3xZ|-|aB3xZ|late|a.py",
        "ownsuffix_4|ownsuffix|4|Makefile in-1.txt in-2.txt lab-3.c",
        "two_parts_1|two_parts|1|Main.java test_1_2_a.txt",
        "typed_5|typed|5|text.html",
        "пізно_2|пізно|2|late|main.c",
    ];
    check(files, Layout::Canvas, &expected);
}

#[test]
fn the_latest_canvas_upload_is_taken() {
    let root = folder(&[("again_1_99_a.py", b"old"), ("again_1_100_a-1.py", b"new")]);
    let entry = &open(root.path(), &Known::default()).unwrap().entries[0];
    assert_eq!(
        fs::read(entry.unpack().unwrap().folder().join("a.py")).unwrap(),
        b"new"
    );
    let doubt = Doubt::SeveralUploads {
        taken: "a-1.py".into(),
        left: vec!["a.py".into()],
    };
    assert_eq!(entry.doubts, [doubt]);
}

#[test]
fn numbered_files_are_not_merged_as_one_canvas_user() {
    let root = folder(&[("lab_3_1_first.py", b""), ("lab_3_1_second.py", b"")]);
    let class = open(root.path(), &Known::default()).unwrap();
    assert_eq!((class.layout, class.entries.len()), (Layout::Folders, 2));
}

#[test]
fn gradescope() {
    let metadata = "---\nsubmission_1:\n  :submitters:\n  - :name: 'Quote''d: Name'\n    :sid: '007'\n    \
        :email: a@example.org\n  :history:\n  - :submitters:\n    - :name: Earlier\n\
        submission_2:\r\n  :score: 0\r\n  :submitters:\r\n    - :sid: 8\r\n      :name: \"Caf\\xE9\"\r\n    \
        - :name: Partner\r\n      :sid:\r\nsubmission_4:\n  :submitters:\n  - :name: No Folder\n";
    let files: Files = &[
        (
            "assignment_9_export/submission_metadata.yml",
            metadata.as_bytes(),
        ),
        ("assignment_9_export/submission_1/a.py", b""),
        ("assignment_9_export/submission_2/b.py", b""),
        ("assignment_9_export/submission_3/c.py", b""),
    ];
    let tag = &blake3::hash(b"Quote'd:_Name_007").to_hex()[..6];
    let expected = [
        "Café_8|Café, Partner|8|b.py",
        "No_Folder_4|No Folder|-|Missing",
        &format!("Quote'd__Name_007-{tag}|Quote'd: Name|007|a.py"),
        "submission_3|-|-|c.py",
    ];
    check(files, Layout::Gradescope, &expected);
}

#[test]
fn classroom50() {
    let expected = ["plain|-|plain|b.py", "with-hyphen|-|with-hyphen|a.py"];
    for top in ["cs-1-lab-3_submissions_2026_12_01_T_10_00_00", "renamed"] {
        let paths = [
            "cs-1-lab-3-with-hyphen/a.py",
            "cs-1-lab-3-plain/b.py",
            "scores.csv",
        ];
        let paths = paths.map(|path| format!("{top}/{path}"));
        check(
            &paths.each_ref().map(|path| (&**path, &b""[..])),
            Layout::Classroom50,
            &expected,
        );
    }
}

#[test]
fn a_class_of_one_is_not_taken_for_a_wrapper() {
    let root = folder(&[("only/src/main.c", b""), ("only/tests/a.c", b"")]);
    assert_eq!(
        describe(&open(root.path(), &Known::default()).unwrap()),
        ["only|-|-|src/main.c tests/a.c"]
    );
}

#[test]
fn a_wrapped_class_may_hold_only_files_or_a_folder_of_the_instructors() {
    let loose: Files = &[("all/a.py", b""), ("all/b.py", b"")];
    let with_docs: Files = &[
        ("all/a/", b""),
        ("all/b/", b""),
        ("all/c/", b""),
        ("all/d/", b""),
        ("all/docs/", b""),
    ];
    for files in [loose, with_docs] {
        let root = folder(&[("all.zip", &zip(files))]);
        assert_eq!(
            open(&root.path().join("all.zip"), &Known::default())
                .unwrap()
                .entries
                .len(),
            files.len()
        );
    }
}

#[test]
fn gradescope_names_survive_a_code_page_and_a_missing_record_is_doubted() {
    let metadata = "submission_1:\r  :submitters:\r  - :name: Правильний Розбір Програми\r";
    let metadata = encoding_rs::WINDOWS_1251.encode(metadata).0;
    let files: Files = &[
        ("submission_metadata.yml", &metadata),
        ("submission_1/", b""),
        ("submission_2/", b""),
    ];
    let entries = open(folder(files).path(), &Known::default())
        .unwrap()
        .entries;
    assert_eq!(entries[0].doubts, [Doubt::NoOwner]);
    assert_eq!(
        entries[1].student.name.as_deref(),
        Some("Правильний Розбір Програми")
    );
}

#[test]
fn ids_are_safe_and_unique_and_namesakes_are_doubted() {
    let files: Files = &[
        ("Same/a.c", b""),
        ("same/a.c", b""),
        ("same.py", b""),
        ("NUL/a.c", b""),
        ("a?b./a.c", b""),
    ];
    let root = folder(&[("all.zip", &zip(files))]);
    let class = open(&root.path().join("all.zip"), &Known::default()).unwrap();
    let shape = regex::Regex::new("-[0-9a-f]{6}$").unwrap();
    let ids: Vec<_> = class
        .entries
        .iter()
        .map(|it| (shape.replace(&it.id, "-TAG"), it.doubts.len()))
        .collect();
    let expected = [
        ("Same", 1),
        ("_NUL-TAG", 0),
        ("a_b-TAG", 0),
        ("same-TAG", 1),
        ("same-TAG", 1),
    ];
    assert_eq!(ids, expected.map(|(id, doubts)| (id.into(), doubts)));
    assert_ne!(class.entries[3].id, class.entries[4].id);
}

#[test]
fn strays_are_listed() {
    let root = folder(&[
        ("a/a.c", b""),
        ("reports/lab/", b""),
        (".idea/", b""),
        ("marks.csv", b""),
    ]);
    let class = open(
        root.path(),
        &Known {
            ours: vec![root.path().join("reports/lab")],
            ..Known::default()
        },
    )
    .unwrap();
    let expected = [
        (".idea", Stray::Hidden),
        ("marks.csv", Stray::NotAProgram),
        ("reports", Stray::Ours),
    ];
    assert_eq!(
        class.ignored,
        expected.map(|(name, why)| (name.to_owned(), why))
    );
}

#[test]
fn what_is_no_class_is_refused() {
    let root = folder(&[
        ("empty/", b""),
        ("one/main.c", b""),
        ("one/util.c", b""),
        ("cut.zip", &zip(&[("a/a.c", b"")])[..40]),
        ("all.rar", b"Rar!\x1a\x07"),
        ("notes.txt", b"text"),
    ]);
    for (path, message) in [
        ("empty", "no submissions"),
        ("one", "one submission"),
        ("cut.zip", "cut short"),
        ("all.rar", "RAR"),
        ("notes.txt", "neither a folder"),
        ("absent", "cannot read"),
    ] {
        let error = open(&root.path().join(path), &Known::default())
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn names_that_fit_canvas_by_chance_are_a_student_each() {
    for names in [
        ["a_21_3_lab.py", "b_21_7_lab.py"],
        ["lab_3_1_first.py", "lab_3_2_second.py"],
        ["a_5001_9011_lab.py", "plain.py"],
    ] {
        let root = folder(&names.map(|name| (name, &b""[..])));
        let class = open(root.path(), &Known::default()).unwrap();
        assert_eq!(
            (class.layout, class.entries.len()),
            (Layout::Folders, 2),
            "{names:?}"
        );
        assert_eq!(class.resembles, Some(Layout::Canvas));
    }
}

#[test]
fn canvas_quizzes_and_numbered_groups() {
    let quiz: Files = &[
        ("one_first5001_question_77_9001_p.py", b""),
        ("one_first5001_question_78_9003_q.py", b""),
        ("two5002_question_77_9002_p.py", b""),
    ];
    check(
        quiz,
        Layout::Canvas,
        &[
            "one_first_5001|one_first|5001|p.py q.py",
            "two_5002|two|5002|p.py",
        ],
    );
    let groups: Files = &[
        ("team_1_5001_9011_main.py", b""),
        ("team_1_5001_9012_lexer.py", b""),
        ("team_12_LATE_5002_9013_main.py", b""),
        ("alone_5003_9014_20261234_lab.py", b""),
    ];
    let expected = [
        "alone_5003|alone|5003|20261234_lab.py",
        "team_12_5002|team_12|5002|late|main.py",
        "team_1_5001|team_1|5001|lexer.py main.py",
    ];
    check(groups, Layout::Canvas, &expected);
    check(
        &groups[..1],
        Layout::Canvas,
        &["team_1_5001|team_1|5001|main.py"],
    );
}

#[test]
fn blackboard() {
    let receipt = "Name: Two Attempts (two_x)\r\nFiles:\r\n\tOriginal filename: my lexer.py\r\n\t\
        Filename: Lab_3_two_x_attempt_2026-03-02-09-00-00_my%20lexer.py\r\n";
    let files: Files = &[
        ("Lab_3_two_x_attempt_2026-03-01-10-15-00_old.py", b""),
        ("Lab_3_two_x_attempt_2026-03-02-09-00-00_main.py", b""),
        ("Lab_3_two_x_attempt_2026-03-02-09-00-00_my%20lexer.py", b""),
        (
            "Lab_3_two_x_attempt_2026-03-02-09-00-00.txt",
            receipt.as_bytes(),
        ),
        ("Lab_3_100234_attempt_2026-03-01-10-15-00_main.py", b""),
        ("Lab_3_100234_attempt_2026-03-03-10-15-00_report.pdf", b""),
        ("Lab_3_100235_poging_2026-03-01-10-15-00_main.py", b""),
        ("Lab_3_typed_attempt_2026-03-01-10-15-00.txt", b""),
    ];
    let expected = [
        "100234|-|100234|main.py",
        "100235|-|100235|main.py",
        "two_x|Two Attempts|two_x|main.py my lexer.py",
        "typed|-|typed|Missing",
    ];
    check(files, Layout::Blackboard, &expected);
    let doubt = Doubt::SeveralAttempts {
        taken: "2026-03-02-09-00-00".into(),
        left: vec!["2026-03-01-10-15-00".into()],
    };
    assert_eq!(
        open(folder(files).path(), &Known::default())
            .unwrap()
            .entries[2]
            .doubts,
        [doubt]
    );
}

#[test]
fn brightspace() {
    let files: Files = &[
        ("1001-555 - Flat Files - Mar 1, 2026 1015 AM - old.py", b""),
        (
            "1001-555 - Flat Files - Mar 1, 2026 1205 AM - older.py",
            b"",
        ),
        ("1001-555 - Flat Files - Mar 1, 2026 115 PM - main.py", b""),
        ("1001-555 - Flat Files - Mar 1, 2026 115 PM - a - b.py", b""),
        ("1002-555 - In-Folders - Feb 28, 2026 1159 PM/old.py", b""),
        ("1002-555 - In-Folders - Apr 2, 2026 900 AM/new.py", b""),
        ("1003-555 - Day First - 9 mars 2026 2315 - old.py", b""),
        ("1003-555 - Day First - 10 mars 2026 0815 - new.py", b""),
        ("index.html", b""),
    ];
    let expected = [
        "Day_First_1003|Day First|1003|new.py",
        "Flat_Files_1001|Flat Files|1001|a - b.py main.py",
        "In-Folders_1002|In-Folders|1002|new.py",
    ];
    check(files, Layout::Brightspace, &expected);
}

#[test]
fn blind_marking_in_any_language_makes_no_namesakes() {
    for (name, doubts) in [("Teilnehmerin", 0), ("Teilnehmer_in", 0), ("Same Name", 1)] {
        let paths = [1, 2].map(|id| format!("{name}_{id}_assignsubmission_file/a.py"));
        let root = folder(&paths.each_ref().map(|path| (&**path, &b""[..])));
        let entries = open(root.path(), &Known::default()).unwrap().entries;
        assert_eq!(
            entries.iter().map(|it| it.doubts.len()).collect::<Vec<_>>(),
            [doubts; 2],
            "{name}"
        );
    }
}
