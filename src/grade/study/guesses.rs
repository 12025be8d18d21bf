//! The ways in which a program might want its source, likeliest first.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::answer::Answer;
use crate::judge::learn;
use crate::lab::{RunTable, stays_inside};
use crate::run::Input;

const MOST_FILES: usize = 200;
const LARGEST_FILE: u64 = 4 << 20;
const MOST_NAMES: usize = 12;
/// Extensions that courses give to sources.
const EXTENSIONS: [&str; 6] = ["pas", "bas", "bal", "Mod", "mod", "my_lang"];

/// `said` is what the program printed when it was given its source as an argument.
pub fn inputs(said: &[&Answer], command: &[String]) -> Vec<RunTable> {
    let table = |input, name: Option<String>| RunTable {
        input,
        input_name: name,
        ..RunTable::default()
    };
    let complained: Vec<String> = said
        .iter()
        .filter_map(|answer| learn::not_found(answer))
        .flat_map(names_in)
        .collect();
    let printed: String = said
        .iter()
        .take(1)
        .flat_map(|answer| answer.excerpt.lines().take(20))
        .collect::<Vec<_>>()
        .join("\n");
    let written = names_in_files(command);
    let mentioned = printed
        .split([' ', '\n', '\'', '"', '*', '`', '>'])
        .filter_map(|word| word.trim_end_matches(['.', ',', ':', ')']).rsplit_once('.'));
    let extensions = mentioned.map(|(_, extension)| extension).chain(
        written
            .iter()
            .filter_map(|name| name.rsplit_once('.'))
            .map(|(_, extension)| extension),
    );
    let extensions = extensions.filter(|extension| {
        extension.starts_with(char::is_alphabetic)
            && extension.chars().all(|c| c.is_alphanumeric() || c == '_')
    });
    let extensions: Vec<String> = extensions
        .take(MOST_NAMES)
        .chain(EXTENSIONS)
        .map(|extension| format!("input.{extension}"))
        .collect();

    let as_file = |name: &String| table(Some(Input::File), Some(name.clone()));
    let guesses = (complained.iter().map(as_file))
        .chain([
            table(Some(Input::Stdin), None),
            table(Some(Input::File), None),
        ])
        .chain(
            written
                .iter()
                .filter(|name| !name.starts_with('.'))
                .map(as_file),
        )
        .chain(extensions.into_iter().map(|name| table(None, Some(name))));
    let mut seen = BTreeSet::new();
    guesses
        .filter(|guess| {
            guess.input_name.as_deref().is_none_or(stays_inside)
                && seen.insert(format!("{guess:?}"))
        })
        .collect()
}

fn names_in(text: &str) -> Vec<String> {
    learn::file_names(text)
        .map(|name| name.replace("\\\\", "\\"))
        .collect()
}

/// File names and extensions that the program's own files hold, whether sources or binaries.
fn names_in_files(command: &[String]) -> Vec<String> {
    let named = command
        .iter()
        .map(Path::new)
        .filter(|path| path.is_file() && !path.starts_with("/usr"))
        .map(Path::to_owned);
    let nearby = WalkDir::new(".")
        .max_depth(3)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        });
    let nearby = nearby
        .flatten()
        .map(|entry| entry.path().to_owned())
        .filter(|path| path.is_file());
    let (mut quoted, mut bare) = (Vec::new(), Vec::new());
    for path in named
        .chain(nearby)
        .take(MOST_FILES)
        .filter(|path| fs::metadata(path).is_ok_and(|file| file.len() <= LARGEST_FILE))
    {
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap_or_default()).into_owned();
        let is_binary = text.contains('\0');
        for name in names_in(&text.replace(
            |c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER,
            " ",
        )) {
            // In a source, `a.b` outside quotes is code. In a binary nothing is quoted, and few
            // names are files.
            if !is_binary
                && ['"', '\''].iter().any(|quote| {
                    text.contains(&format!(
                        "{}{quote}",
                        name.rsplit('\\').next().unwrap_or_default()
                    ))
                })
            {
                quoted.push(name);
            } else if is_binary
                && ["txt", "in"]
                    .iter()
                    .chain(&EXTENSIONS)
                    .any(|extension| name.ends_with(&format!(".{extension}")))
            {
                bare.push(name);
            }
        }
    }
    let mut seen = BTreeSet::new();
    quoted
        .into_iter()
        .chain(bare)
        .filter(|name| seen.insert(name.clone()))
        .take(MOST_NAMES)
        .collect()
}
