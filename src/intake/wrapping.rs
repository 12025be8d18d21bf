//! Finds the top of a project within the folders that wrap it.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

use super::archive::Kind;
use super::contents::Contents;
use super::names;

/// No project is wrapped deeper, and the search stays linear in the number of files.
const MAX_WRAPPERS: usize = 16;

static JAVA_PACKAGE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)^\W*package\s+([\w.]+)\s*;").expect("a valid pattern"));

/// The folder from which to build and run; empty if nothing wraps it.
pub fn top(contents: &Contents, commands: &str) -> String {
    let mut top = String::new();
    for _ in 0..MAX_WRAPPERS {
        match only_folder(contents, &top).map(|name| names::join(&top, name)) {
            Some(inner)
                if !is_part_of_project(contents, &inner)
                    && !is_named(contents, &inner, commands) =>
            {
                top = inner
            }
            _ => break,
        }
    }
    top
}

/// The one subfolder that holds all but documents.
fn only_folder<'a>(contents: &'a Contents, folder: &str) -> Option<&'a str> {
    let mut folders = BTreeSet::new();
    for (path, item) in contents.within(folder) {
        let aside =
            names::is_platforms(path) || names::is_document(path) || names::is_archive(path);
        if item.kind != Kind::Folder && !aside {
            folders.insert(path.split_once('/')?.0);
        }
    }
    folders.first().copied().filter(|_| folders.len() == 1)
}

/// Whether the commands lead into this folder, and not into one of the same name within it.
fn is_named(contents: &Contents, folder: &str, commands: &str) -> bool {
    let name = names::file_name(folder);
    let words: Vec<&str> = commands
        .split(|c: char| c.is_whitespace() || "\"';&|=:".contains(c))
        .collect();
    let leads_in = |word: &&str| {
        word.trim_start_matches("./")
            .split_once('/')
            .is_some_and(|it| it.0 == name)
    };
    let enters = |pair: &[&str]| ["cd", "-C", "-S", "-cp"].contains(&pair[0]) && pair[1] == name;
    (words.iter().any(leads_in) || words.windows(2).any(enters))
        && contents.within(&names::join(folder, name)).next().is_none()
}

/// Whether the program needs this folder under its own name.
fn is_part_of_project(contents: &Contents, folder: &str) -> bool {
    let holds = |test: fn(&str) -> bool| {
        contents
            .within(folder)
            .any(|(path, _)| !path.contains('/') && test(path))
    };
    if holds(names::is_build_file) {
        return false;
    }
    names::file_name(folder) == "src"
        || holds(|name| name == "__main__.py")
        || is_python_package(contents, folder)
        || needs_data_beside(contents, folder)
        || is_java_package(contents, folder)
}

/// Whether the sources name a table that lies beside their folder, and not within it.
fn needs_data_beside(contents: &Contents, folder: &str) -> bool {
    let is_data =
        |name: &&str| !name.contains('/') && names::has_extension(name, &["txt", "csv", "tsv"]);
    let mut beside = contents
        .within(names::parent(folder))
        .map(|(name, _)| name)
        .filter(is_data);
    beside.any(|name| {
        let mut sources = contents
            .within(folder)
            .filter(|(path, _)| names::is_source(path));
        !contents
            .within(folder)
            .any(|(path, _)| names::file_name(path) == name)
            && sources.any(|(_, item)| item.text().contains(name))
    })
}

/// Editors leave an `__init__.py` in any folder, so the imports decide.
fn is_python_package(contents: &Contents, folder: &str) -> bool {
    let name = names::file_name(folder);
    let imports = [
        format!("from {name}."),
        format!("import {name}."),
        "from .".to_owned(),
    ];
    let mut modules = contents
        .within(folder)
        .filter(|it| it.0.ends_with(".py") && !it.0.contains('/'));
    modules.any(|(_, item)| {
        item.text()
            .lines()
            .any(|line| imports.iter().any(|import| line.starts_with(import)))
    })
}

fn is_java_package(contents: &Contents, folder: &str) -> bool {
    let mut classes = contents
        .within(folder)
        .filter(|(path, _)| path.ends_with(".java"));
    classes.any(|(path, item)| {
        let from_here = names::join(names::file_name(folder), names::parent(path));
        let text = item.text();
        JAVA_PACKAGE
            .captures(&text)
            .is_some_and(|found| found[1].replace('.', "/") == from_here)
    })
}
