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
