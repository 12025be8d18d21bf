//! The binary's parts use one another in one direction only, as `docs/architecture.md` draws them.

use std::collections::BTreeSet;
use std::fs;

use regex::Regex;

use crate::support::project;

/// From the bottom. A part may use only parts in lower rows.
const ROWS: [&[&str]; 14] = [
    &["text", "escape", "panics"],
    &["files", "syntax"],
    &["case"],
    &["result"],
    &["grammar", "intake", "run"],
    &["oracle"],
    &["generate", "answer"],
    &["lab"],
    &["judge"],
    &["diagnose"],
    &["report"],
    &["grade", "export"],
    &["cli"],
    &["main"],
];

/// The parts that the code of a module `depth` levels below the root names. Its tests may name any.
fn parts_used(code: &str, depth: usize) -> BTreeSet<String> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let root = format!(r"(?:\bcrate::|(?:^|[^:\w])(?:super::){{{depth}}})(\{{[^;]*|\w+)");
    let first_of_path = Regex::new(r"(?:^|[{,])\s*(\w+)").unwrap();
    let nested = Regex::new(r"::\{[^{}]*\}").unwrap();
    let mut parts = BTreeSet::new();
    for path in Regex::new(&root).unwrap().captures_iter(code) {
        let list = nested.replace_all(&path[1], "");
        parts.extend(
            first_of_path
                .captures_iter(&list)
                .map(|name| name[1].to_owned()),
        );
    }
    parts
}

#[test]
fn every_way_of_naming_a_part_is_seen() {
    let code = "use crate::{lab::{A, B}, run};\nuse super::super::judge::C;\nuse super::own;\n\
                fn f() { crate::cli::g() }\n#[cfg(test)]\nmod tests { use crate::grade; }";
    assert_eq!(
        Vec::from_iter(parts_used(code, 2)),
        ["cli", "judge", "lab", "run"]
    );
}

#[test]
fn no_import_goes_up_or_sideways() {
    let row = |part: &str| {
        let row = ROWS.iter().position(|row| row.contains(&part));
        row.unwrap_or_else(|| panic!("`{part}` has no row"))
    };
    let (mut wrong, mut imports) = (Vec::new(), 0);
    for file in walkdir::WalkDir::new(project("src"))
        .into_iter()
        .map(Result::unwrap)
    {
        let path = file.path().strip_prefix(project("src")).unwrap();
        let Some(module) = path.to_str().unwrap().strip_suffix(".rs") else {
            continue;
        };
        let module: Vec<&str> = module
            .split(['/', '\\'])
            .filter(|name| *name != "mod")
            .collect();
        if module.contains(&"tests") {
            continue;
        }
        for used in parts_used(&fs::read_to_string(file.path()).unwrap(), module.len()) {
            imports += 1;
            if used != module[0] && row(&used) >= row(module[0]) {
                wrong.push(format!("{} uses {used}", path.display()));
            }
        }
    }
    assert!(imports > 300, "only {imports} imports were found");
    assert_eq!(wrong, [""; 0]);
}
