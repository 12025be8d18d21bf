//! One submission becomes one plain folder, or is refused with the reason.

use super::*;

fn entry(root: &Path) -> Entry {
    let node = Node::on_disk(root.to_owned(), fs::metadata(root).unwrap().file_type());
    Entry {
        parts: vec![Part::whole(node)],
        ..Entry::default()
    }
}

/// The files and the doubts, or the refusal.
fn outcome(root: &Path) -> String {
    match entry(root).unpack() {
        Ok(unpacked) if unpacked.doubts.is_empty() => listing(&unpacked),
        Ok(unpacked) => format!("{} {:?}", listing(&unpacked), unpacked.doubts),
        Err(why) => format!("{why:?}"),
    }
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|found| found == old) {
        bytes[at..at + old.len()].copy_from_slice(new);
    }
    bytes
}

/// A zip of one file, with a field of its directory entry overwritten.
fn patched(contents: &[u8], field: usize, value: &[u8]) -> Vec<u8> {
    let mut bytes = zip(&[("main.c", contents)]);
    let at = bytes
        .windows(4)
        .position(|found| found == b"PK\x01\x02")
        .unwrap()
        + field;
    bytes[at..at + value.len()].copy_from_slice(value);
    bytes
}

#[test]
fn wrappers_go_and_the_folders_of_a_project_stay() {
    let table: &[(Files, &str)] = &[
        (
            &[
                ("a/b/main.c", b""),
                ("report.pdf", b""),
                ("shots/1.png", b""),
            ],
            "main.c",
        ),
        (&[("a/src/main.c", b"")], "src/main.c"),
        (
            &[("src/main.c", b""), ("src/Makefile", b"")],
            "Makefile main.c",
        ),
        (
            &[("grammar.ebnf", b""), ("a/main.c", b"")],
            "a/main.c grammar.ebnf",
        ),
        (
            &[("a/org/lab/Main.java", b"package org.lab;")],
            "org/lab/Main.java",
        ),
        (&[("lab/Main.java", b"class Main {}")], "Main.java"),
        (
            &[("a/lab/main.py", b"from lab.lexer import scan")],
            "lab/main.py",
        ),
        (&[("a/.git/", b""), ("a/lab/main.py", b"")], "main.py"),
        (
            &[("a/ll1.txt", b""), ("a/lab/p.py", b"open(\"ll1.txt\")")],
            "lab/p.py ll1.txt",
        ),
        (
            &[
                ("a/main.c", b""),
                ("__MACOSX/a/._main.c", b""),
                ("a/._main.c", b""),
            ],
            "main.c",
        ),
    ];
    for (files, expected) in table {
        assert_eq!(outcome(folder(files).path()), *expected);
        assert_eq!(
            outcome(folder(&[("lab.zip", &zip(files))]).path()),
            *expected
        );
    }
}

#[test]
fn archives_are_opened_until_a_program_shows() {
    let program = zip(&[("lab\\src\\main.c", b""), ("lab\\Makefile", b"")]);
    let three_deep = zip(&[("b.tgz", &tar_gz(&[("c.zip", &program)]))]);
    let table: &[(Files, &str)] = &[
        (&[("a.ZIP", &three_deep)], "Makefile src/main.c"),
        (
            &[("a.zip", &zip(&[("deeper.zip", &three_deep)]))],
            "PastLimit(Depth)",
        ),
        (&[("renamed.rar", &program)], "Makefile src/main.c"),
        (&[("main.c.gz", &gzip(b"int main;"))], "main.c"),
        (
            &[("parser.jar", &program), ("report.docx", &program)],
            "parser.jar report.docx",
        ),
        (
            &[("a.py", b""), ("old.zip", &program)],
            r#"a.py old.zip [LeftPacked(["old.zip"])]"#,
        ),
        (
            &[("a.rar", b"Rar!"), ("a.zip", &program)],
            r#"Makefile src/main.c [LeftPacked(["a.rar"])]"#,
        ),
        (
            &[("a.zip", &program), ("b.zip", &zip(&[("report.pdf", b"")]))],
            r#"Makefile src/main.c [SeveralArchives(["a.zip", "b.zip"])]"#,
        ),
        (
            &[("a.zip", &zip(&[("a.c", b""), ("../b.c", b"")]))],
            r#"a.c [SkippedPaths(["../b.c"])]"#,
        ),
        (
            &[("a.zip", &zip(&[("a.c", b""), ("a.c/b", b"")]))],
            r#"a.c [SkippedPaths(["a.c/b"])]"#,
        ),
        (&[("a.zip", &zip(&[("/home/lab/a.c", b"")]))], "a.c"),
    ];
    for (files, expected) in table {
        assert_eq!(outcome(folder(files).path()), *expected);
    }
}

#[test]
fn what_cannot_be_graded_says_why() {
    let text = b"int main(void) { return 0; }".repeat(40);
    let many: Vec<String> = (0..=MAX_FILES).map(|number| number.to_string()).collect();
    let many: Vec<(&str, &[u8])> = many.iter().map(|name| (&**name, &b""[..])).collect();
    let table: &[(Files, &str)] = &[
        (&[], "Empty"),
        (&[("lab/.DS_Store", b""), (".git/HEAD", b"")], "Empty"),
        (&[("a.zip", &zip(&[]))], "Empty"),
        (
            &[("a.zip", b"7z\xBC\xAF\x27\x1C"), ("report.pdf", b"")],
            "7-Zip",
        ),
        (&[("a.zip", &patched(&text, 8, &[1]))], "Encrypted"),
        (&[("a.zip", &patched(&text, 10, &[14]))], "ZipMethod"),
        (&[("a.zip", &patched(&text, 16, &[0; 4]))], "Corrupt"),
        (&[("a.zip", &patched(&text, 24, &[1, 0, 0, 0]))], "Corrupt"),
        (
            &[("a.zip", &patched(&text, 24, &[0, 0, 0, 16]))],
            "PastLimit(Bytes)",
        ),
        (&[("a.tgz", &tar_gz(&[("a.c", &text)])[..60])], "Corrupt"),
        (&[("a.tgz", &tar_gz(&many))], "PastLimit(Files)"),
    ];
    for (files, expected) in table {
        let found = outcome(folder(files).path());
        assert!(found.contains(expected), "{found} is not {expected}");
    }
}

#[test]
fn names_in_a_legacy_code_page_are_read() {
    let cyrillic = "лексический анализатор.py";
    for (raw, name) in [
        (&*encoding_rs::IBM866.encode(cyrillic).0, cyrillic),
        (&*encoding_rs::WINDOWS_1251.encode(cyrillic).0, cyrillic),
        (b"pr\x81fung.py", "prüfung.py"),
    ] {
        let stand_in = "x".repeat(raw.len());
        let bytes = replaced(zip(&[(&stand_in, b"")]), stand_in.as_bytes(), raw);
        assert_eq!(outcome(folder(&[("a.zip", &bytes)]).path()), name);
    }
}

#[cfg(unix)]
#[test]
fn links_within_are_copied_and_others_are_left_out() {
    use std::os::unix::fs::symlink;
    let root = folder(&[
        ("secret.c", b"secret"),
        ("a/main.c", b""),
        ("a/lib/x.h", b""),
    ]);
    let secret = root.path().join("secret.c");
    let links = [
        ("absolute.c", secret.to_str().unwrap()),
        ("chain.c", "relative.c"),
        ("inc", "lib"),
        ("lib/up", ".."),
        ("loop", "loop"),
        ("relative.c", "../secret.c"),
        ("same.c", "lib/../main.c"),
    ];
    for (link, target) in links {
        symlink(target, root.path().join("a").join(link)).unwrap();
    }
    let expected = r#"inc/x.h lib/x.h main.c same.c [SkippedLinks(["absolute.c", "chain.c", "lib/up", "loop", "relative.c"])]"#;
    assert_eq!(outcome(&root.path().join("a")), expected);

    let mut tar = tar::Builder::new(Vec::new());
    tar.follow_symlinks(false);
    tar.append_dir_all(".", root.path().join("a")).unwrap();
    assert_eq!(
        outcome(folder(&[("a.tar", &tar.into_inner().unwrap())]).path()),
        expected
    );

    symlink("a", root.path().join("b")).unwrap();
    assert!(matches!(
        open(root.path(), &Known::default()).unwrap().entries[1].unpack(),
        Err(Unusable::Link)
    ));
}

#[test]
fn a_plain_folder_is_used_where_it_lies_and_a_temporary_one_is_removed() {
    let plain = folder(&[("lab/main.c", b"")]);
    assert_eq!(
        entry(plain.path()).unpack().unwrap().folder(),
        plain.path().join("lab")
    );
    let packed = folder(&[("lab.zip", &zip(&[("main.c", b"")]))]);
    let temporary = entry(packed.path()).unpack().unwrap().folder().to_owned();
    assert!(!temporary.exists());
}

#[test]
fn the_fingerprint_follows_names_and_contents_but_not_history() {
    let on_disk = |files: Files| entry(folder(files).path()).fingerprint().unwrap();
    let in_a_zip = |files: Files| {
        let root = folder(&[("all.zip", &zip(files))]);
        open(&root.path().join("all.zip"), &Known::default())
            .unwrap()
            .entries[0]
            .fingerprint()
            .unwrap()
    };
    for print in [&on_disk as &dyn Fn(Files) -> String, &in_a_zip] {
        let first = print(&[("s/a.c", b"1"), ("s/.git/HEAD", b"1")]);
        assert_eq!(first, print(&[("s/a.c", b"1"), ("s/.git/other", b"2")]));
        assert_ne!(first, print(&[("s/a.c", b"2"), ("s/.git/HEAD", b"1")]));
        assert_ne!(first, print(&[("s/b.c", b"1"), ("s/.git/HEAD", b"1")]));
    }
}
