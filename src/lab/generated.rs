//! A lab's generated cases, and the suite files that hold them.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use super::FORMAT;
use super::suite::{self, Entry};
use super::{Settings, Syntax};
use crate::case::{Category, Draft, Intent, Model};
use crate::files::{self, FileError};
use crate::generate::{self, DEFAULT_SEED, Options};
use crate::grammar::Note;
use crate::oracle::Oracle;

/// How each file of ours begins. Only a file that begins so is ever replaced or removed.
const MARK: &str = "# Written by `parsegrade generate`";

/// With the default seed, a built-in language gets the cases that go with its curated ones.
pub fn entries(settings: &Settings, oracle: &Oracle, seed: u64) -> Result<Vec<Entry>, FileError> {
    let curated = match settings.syntax {
        Syntax::Builtin(language) if seed == DEFAULT_SEED => suite::shipped_curated(language)?,
        _ => Vec::new(),
    };
    let curated: Vec<Draft> = curated.into_iter().map(|entry| entry.draft).collect();
    let guessed: Vec<&str> = oracle
        .notes
        .iter()
        .filter_map(Note::guessed_token)
        .collect();
    let samples = settings.samples()?;
    let samples = samples.iter().map(|it| it.draft.source.as_str());
    let samples: Vec<&str> = samples
        .filter(|it| oracle.parser().check(it).is_ok())
        .collect();
    let options = Options {
        samples: &samples,
        seed,
        existing: &curated,
        guessed: &guessed,
        style: &settings.style,
    };
    let drafts = generate::cases(oracle.parser(), &options);
    if drafts.is_empty() {
        return Err(FileError::new(&oracle.path, "no program of this grammar could be written")
            .help("check that no token is hidden by an earlier pattern, and that a short program exists"));
    }
    check_forms(settings, oracle, &drafts)?;
    Ok(drafts
        .into_iter()
        .map(|draft| Entry::generated(draft, &oracle.path))
        .collect())
}

/// A frame or a declaration that no valid case has is one that the grammar does not allow.
fn check_forms(settings: &Settings, oracle: &Oracle, drafts: &[Draft]) -> Result<(), FileError> {
    let terminals = |text: &str| {
        Vec::from_iter(
            oracle
                .parser()
                .scan_piece(text)
                .iter()
                .map(|it| it.terminal),
        )
    };
    let style = &settings.style;
    for (key, form) in [("frame", &style.frame), ("declare", &style.declare)] {
        let Some(form) = form else { continue };
        let form = form.replace(generate::NAME, "x");
        let parts: Vec<_> = form.split(generate::HOLE).map(terminals).collect();
        let has_form = |draft: &Draft| {
            let all = terminals(&draft.source);
            parts
                .iter()
                .all(|part| part.is_empty() || all.windows(part.len()).any(|it| it == part))
        };
        if !drafts.iter().filter(|it| it.twin.is_none()).any(has_form) {
            let problem =
                format!("no program of this grammar can hold the lab's `[generate] {key}`");
            return Err(FileError::new(&oracle.path, problem).help(format!(
                "write a program with the text of `{key}`, and see what `parsegrade parse` says of it"
            )));
        }
    }
    Ok(())
}

/// Writes one file a category. Nothing is written if that would replace a file that is not ours.
pub fn write(
    folder: &Path,
    entries: &[Entry],
    oracle: &Oracle,
    seed: u64,
) -> Result<(), FileError> {
    let path = |category: Category| folder.join(format!("{category}.toml"));
    let is_ours = |path: &Path| files::read_text(path).is_ok_and(|text| text.starts_with(MARK));
    let is_foreign = |path: &Path| fs::symlink_metadata(path).is_ok() && !is_ours(path);
    if let Some(foreign) = entries
        .iter()
        .map(|entry| entry.draft.category)
        .map(path)
        .find(|path| is_foreign(path))
    {
        return Err(FileError::new(
            foreign,
            "this file was not written by `generate`, which would replace it",
        )
        .help("give `--out` a folder of its own"));
    }
    let origin = oracle.name().replace(char::is_control, " ");
    for category in Category::ALL {
        let path = path(category);
        if let Some(suite) = suite_file(entries, category) {
            let header =
                format!("{MARK} for {origin}, seed {seed}. Running it again replaces this file.");
            files::write(&path, format!("{header}\n{suite}"))?;
        } else if is_ours(&path) {
            fs::remove_file(&path)
                .map_err(|error| FileError::io(&path, "remove this file", &error))?;
        }
    }
    Ok(())
}

/// The suite file of one category's entries, if it has any.
pub(super) fn suite_file(entries: &[Entry], category: Category) -> Option<String> {
    let own = entries.iter().filter(|it| it.draft.category == category);
    let cases: String = own.map(table).collect();
    (!cases.is_empty()).then(|| format!("format = {FORMAT}\ncategory = \"{category}\"\n{cases}"))
}

fn table(entry: &Entry) -> String {
    let draft = &entry.draft;
    let expect = draft.expect.map(|intent| {
        if intent == Intent::Accept {
            "accept"
        } else {
            "reject"
        }
    });
    let keys = [
        ("id", Some(&*draft.id)),
        ("about", Some(&*draft.about)),
        ("expect", expect),
        ("twin", draft.twin.as_deref()),
        ("requirement", entry.named_requirement()),
    ];
    let mut table = String::from("\n[[case]]\n");
    for (key, value) in keys
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
    {
        let is_clearer_literal =
            value.contains('"') && !value.contains(|c: char| c == '\'' || c.is_control());
        let _ = writeln!(
            table,
            "{key} = {}",
            if is_clearer_literal {
                format!("'{value}'")
            } else {
                escaped(value)
            }
        );
    }
    table.extend(entry.faults.map(|faults| format!("faults = {faults}\n")));
    let recorded = toml::Value::try_from(&entry.model)
        .ok()
        .filter(|_| entry.model != Model::default());
    table.extend(recorded.map(|recorded| format!("recorded = {recorded}\n")));
    let source = &draft.source;
    // White space that an editor or Git might change is spelled out.
    let is_exact = source.ends_with('\n')
        && !source.starts_with('\n')
        && !source.contains(" \n")
        && !source.contains("'''")
        && !source.contains(|c: char| c.is_control() && c != '\n');
    let _ = writeln!(
        table,
        "source = {}",
        if is_exact {
            format!("'''\n{source}'''")
        } else {
            escaped(source)
        }
    );
    table
}

/// A JSON string is a TOML one too, and unlike the TOML library's it is always on one line.
fn escaped(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('\u{7f}', "\\u007f")
}
