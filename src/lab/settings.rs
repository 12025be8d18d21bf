//! What `--lab` names, checked: everything about a lab but its cases.

use std::path::{Path, PathBuf};

use parsegrade::Language;

use super::course::Course;
use super::document::{Document, suggest};
use super::file::{LabFile, Names};
use super::{Protocol, Scale, Scoring};
use super::{grammar_files, suite};
use crate::case::{Checks, Intent, LocationCheck, OutputCheck};
use crate::files::{self, FileError};
use crate::generate::{HOLE, NAME, Style};
use crate::grammar::Sample;
use crate::oracle::Oracle;

/// In `suites`, the shipped suite, or for a grammar the one generated from it.
pub const BUILTIN: &str = "builtin";
const SUBMISSION: &str = "{submission}";

pub struct Settings {
    /// The `--lab` argument as it was given.
    pub origin: PathBuf,
    pub title: String,
    pub syntax: Syntax,
    /// The lexer that the lab names. Like the grammar, it may be within each submission.
    lexer: Option<PathBuf>,
    pub suites: Vec<SuiteSource>,
    pub hidden: Vec<PathBuf>,
    pub course: Course,
    pub skip: Vec<String>,
    pub style: Style,
    pub protocol: Protocol,
    pub checks: Checks,
    pub scoring: Scoring,
    pub scale: Scale,
    pub(super) document: Document,
    /// Raised only when cases are loaded, since `parse` and `grammar` work without them.
    pub(super) absent_suite: Option<FileError>,
}

/// Where the language comes from.
pub enum Syntax {
    Builtin(Language),
    Grammar(PathBuf),
    /// A path within each submission.
    PerSubmission(PathBuf),
    /// Every case is judged by its output alone.
    Absent,
}

pub enum SuiteSource {
    Builtin,
    Path(PathBuf),
}

impl Settings {
    /// `lab` is a `lab.toml` or its folder, a grammar file, or a built-in language's name.
    pub fn load(lab: &Path) -> Result<Self, FileError> {
        let name = lab.to_string_lossy();
        let unwritten =
            |file: LabFile| Self::check(lab, Document::new(lab, ""), file, Path::new(""));
        if let Some(language) = builtin(&name) {
            let document = suite::shipped_lab(language);
            let file = document.parse()?;
            return Self::check(lab, document, file, Path::new(""));
        }
        let path = if lab.is_dir() {
            lab.join("lab.toml")
        } else {
            lab.to_owned()
        };
        if !path.exists() {
            return Err(not_found(&path));
        }
        if !path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
        {
            return unwritten(LabFile {
                grammar: Some(name.into_owned()),
                ..LabFile::default()
            });
        }
        let document = Document::read(&path)?;
        let file = document.parse()?;
        Self::check(lab, document, file, path.parent().unwrap_or(Path::new("")))
    }

    /// The oracle for the submission in `folder`, which matters only if each has its own grammar.
    pub fn oracle(&self, folder: &Path) -> Result<Oracle, FileError> {
        let samples = self.samples()?;
        // With no word of its verdict, a course's program is more likely valid than not.
        let samples: Vec<Sample> = (samples.iter().map(|it| &it.draft))
            .map(|draft| (draft.source.as_str(), draft.expect != Some(Intent::Reject)))
            .collect();
        let samples = &samples;
        let lexer = self.lexer.as_deref();
        match &self.syntax {
            Syntax::Builtin(language) => Ok(Oracle::builtin(*language)),
            Syntax::Grammar(path) => grammar_files::oracle(None, path, lexer, samples),
            Syntax::PerSubmission(path) => {
                grammar_files::oracle(Some(folder), path, lexer, samples)
            }
            Syntax::Absent => Err(no_grammar(
                &self.document,
                "this command needs a grammar, and the lab has none",
            )),
        }
    }

    /// The file that spells the tokens of the lab's own grammar, if it has one.
    pub(super) fn lexer_file(&self) -> Option<PathBuf> {
        let Syntax::Grammar(path) = &self.syntax else {
            return None;
        };
        let beside = || {
            grammar_files::lexer_beside(Path::new(""), path, &files::read_text(path).ok()?).ok()?
        };
        self.lexer.clone().or_else(beside)
    }

    /// The files and folders, besides the lab's own file, that it is read from.
    pub fn paths(&self) -> Vec<PathBuf> {
        let suites = self.suites.iter().filter_map(SuiteSource::path);
        let grammar = if let Syntax::Grammar(path) = &self.syntax {
            Some(path)
        } else {
            None
        };
        let named = suites.chain(&self.hidden).chain(grammar).cloned();
        let course = self
            .course
            .samples
            .iter()
            .chain(&self.protocol.recipe.provide)
            .cloned();
        named.chain(self.lexer_file()).chain(course).collect()
    }

    fn check(
        origin: &Path,
        document: Document,
        file: LabFile,
        base: &Path,
    ) -> Result<Self, FileError> {
        let syntax = syntax(&document, &file, base)?;
        let lexer = lexer(&document, &file, &syntax, base)?;
        let has_grammar = !matches!(syntax, Syntax::Absent);
        let mut listed = file
            .suites
            .clone()
            .unwrap_or_else(|| vec![BUILTIN.to_owned()]);
        listed.retain(|name| has_grammar || name != BUILTIN);
        let mut absent_suite = None;
        let mut locate = |keys: &[&str], (index, name): (usize, &String)| {
            existing(
                &document,
                &[keys, &[&index.to_string()]].concat(),
                base,
                name,
            )
            .unwrap_or_else(|error| {
                absent_suite.get_or_insert(error);
                base.join(name)
            })
        };
        let suites = (listed.iter().enumerate())
            .map(|entry| {
                if entry.1 == BUILTIN {
                    SuiteSource::Builtin
                } else {
                    SuiteSource::Path(locate(&["suites"], entry))
                }
            })
            .collect();
        let hidden = file
            .hidden
            .iter()
            .enumerate()
            .map(|entry| locate(&["hidden"], entry))
            .collect();
        let mut all = |keys: &[&str], names: &Option<Names>| -> Vec<PathBuf> {
            Names::all(names)
                .iter()
                .enumerate()
                .map(|entry| locate(keys, entry))
                .collect()
        };
        let provide = all(&["run", "provide"], &file.run.provide);
        let course = Course {
            solution: all(&["solution"], &file.solution.clone().map(Names::One)).pop(),
            samples: all(&["samples"], &file.samples),
        };
        course.check(&document, &syntax)?;
        let scale = Scale::check(&document, &file)?;
        let style = style(&document, &file, &syntax)?;
        let mut protocol = Protocol::check(&document, file.run, file.answer)?;
        protocol.recipe.provide = provide;
        let has_no_column = |position: &regex::Regex| {
            position
                .capture_names()
                .flatten()
                .all(|name| name == "line")
        };
        if file.checks.location == LocationCheck::Column
            && protocol
                .conventions
                .position
                .as_ref()
                .is_some_and(has_no_column)
        {
            return Err(document
                .error(
                    &["answer", "position"],
                    "`position` has no group named `column`, but the lab checks columns",
                )
                .help(r#"add (?<column>\d+) to it, or set `location = "line"`"#));
        }
        let title = file
            .title
            .filter(|title| !title.trim().is_empty())
            .unwrap_or_else(|| match &syntax {
                Syntax::Builtin(language) => format!("{} parser", language.title()),
                Syntax::Grammar(path) => {
                    format!(
                        "Parser for {}",
                        path.file_name().unwrap_or_default().display()
                    )
                }
                Syntax::PerSubmission(_) => "Parser for your own grammar".to_owned(),
                Syntax::Absent => "The course's tests".to_owned(),
            });
        let (origin, skip, mut checks) = (origin.to_owned(), file.skip, file.checks);
        if !has_grammar && checks.output == OutputCheck::None {
            checks.output = OutputCheck::Lines;
        }
        Ok(Self {
            origin,
            title,
            syntax,
            lexer,
            suites,
            hidden,
            course,
            skip,
            style,
            protocol,
            checks,
            scoring: file.scoring,
            scale,
            document,
            absent_suite,
        })
    }
}

impl SuiteSource {
    pub fn path(&self) -> Option<&PathBuf> {
        match self {
            Self::Builtin => None,
            Self::Path(path) => Some(path),
        }
    }
}

/// A built-in language, however its name is capitalised or hyphenated.
fn builtin(name: &str) -> Option<Language> {
    Language::from_name(&name.trim().to_lowercase().replace('-', ""))
}

fn language_names() -> impl Iterator<Item = &'static str> + Clone {
    Language::ALL.iter().map(|language| language.name())
}

fn not_found(path: &Path) -> FileError {
    let names: Vec<&str> = language_names().collect();
    if path == Path::new("lab.toml") {
        FileError::new(path, "there is no lab in this folder").help(format!(
            "give one with `--lab` (a lab.toml, an .ebnf file, or one of {}), or write one with \
             `parsegrade init`",
            names.join(", ")
        ))
    } else if path.extension().is_none() {
        FileError::new(path, "this is neither a built-in language nor a file")
            .help(suggest(&path.to_string_lossy(), names))
    } else {
        FileError::new(path, "there is no such file")
            .help("`--lab` takes a lab.toml, an .ebnf file or a built-in language")
    }
}

fn syntax(document: &Document, file: &LabFile, base: &Path) -> Result<Syntax, FileError> {
    match (&file.language, &file.grammar) {
        (Some(name), None) => builtin(name).map(Syntax::Builtin).ok_or_else(|| {
            let help = match name.contains('.') {
                true => format!("for a grammar file, write `grammar = \"{name}\"`"),
                false => suggest(name, language_names()),
            };
            document
                .error(&["language"], format!("unknown language `{name}`"))
                .help(help)
        }),
        (None, Some(path)) => match path.strip_prefix(SUBMISSION) {
            Some(rest) => Ok(Syntax::PerSubmission(
                rest.trim_start_matches(['/', '\\']).into(),
            )),
            None => existing(document, &["grammar"], base, path).map(Syntax::Grammar),
        },
        (Some(_), Some(_)) => Err(document
            .error(&["grammar"], "the lab has both `language` and `grammar`")
            .help("keep one of the two")),
        (None, None)
            if file.samples.is_some() || file.suites.iter().flatten().any(|it| it != BUILTIN) =>
        {
            Ok(Syntax::Absent)
        }
        (None, None) => Err(no_grammar(
            document,
            "the lab has neither `language` nor `grammar`",
        )),
    }
}

pub(super) fn no_grammar(document: &Document, message: &str) -> FileError {
    document.error(&[], message).help(
        "add `language = \"microlang2\"` or `grammar = \"mylang.ebnf\"` above the first [heading]",
    )
}

fn lexer(
    document: &Document,
    file: &LabFile,
    syntax: &Syntax,
    base: &Path,
) -> Result<Option<PathBuf>, FileError> {
    let Some(name) = &file.lexer else {
        return Ok(None);
    };
    match (syntax, name.strip_prefix(SUBMISSION)) {
        (Syntax::Grammar(_), None) => existing(document, &["lexer"], base, name).map(Some),
        (Syntax::PerSubmission(_), Some(rest)) => {
            Ok(Some(rest.trim_start_matches(['/', '\\']).into()))
        }
        _ => Err(document
            .error(&["lexer"], "`lexer` does not go with this lab's `grammar`")
            .help("give both as files of the lab, or start both with `{submission}/`")),
    }
}

fn existing(
    document: &Document,
    keys: &[&str],
    base: &Path,
    name: &str,
) -> Result<PathBuf, FileError> {
    // A lab written on Windows separates folders with backslashes.
    [name.to_owned(), name.replace('\\', "/")]
        .iter()
        .map(|name| base.join(name))
        .find(|path| path.exists())
        .ok_or_else(|| {
            let beside = std::fs::read_dir(base.join("."))
                .into_iter()
                .flatten()
                .flatten();
            let beside: Vec<String> = beside
                .map(|entry| entry.file_name().to_string_lossy().into_owned())
                .collect();
            let help = match crate::text::nearest(
                name.trim_end_matches('/'),
                beside.iter().map(String::as_str).chain([BUILTIN]),
            ) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "paths are relative to the folder that holds this file".to_owned(),
            };
            document
                .error(keys, format!("`{name}` does not exist"))
                .help(help)
        })
}

/// The style in which a built-in language's shipped cases were generated.
pub(super) fn shipped_style(language: Language) -> Result<Style, FileError> {
    Ok(suite::shipped_lab(language)
        .parse::<LabFile>()?
        .generate
        .over(Style::default()))
}

fn style(document: &Document, file: &LabFile, syntax: &Syntax) -> Result<Style, FileError> {
    if file
        .generate
        .budget
        .is_some_and(|budget| !(50..=100_000).contains(&budget))
    {
        return Err(document
            .error(
                &["generate", "budget"],
                "`budget` is not a number from 50 to 100,000",
            )
            .help("write the most cases that the lab may have, such as 500"));
    }
    let table = &file.generate;
    let forms = [
        (
            "frame",
            &table.frame,
            HOLE,
            "int main() { int a; a = 1; {hole} }",
        ),
        ("declare", &table.declare, NAME, "int {name};"),
    ];
    for (key, text, mark, example) in forms {
        let count = text.as_ref().map(|text| text.matches(mark).count());
        if count.is_some_and(|count| count == 0 || count > 1 && mark == HOLE) {
            return Err(document
                .error(
                    &["generate", key],
                    format!("`{key}` needs `{mark}` in it, once"),
                )
                .help(format!("write it like \"{example}\"")));
        }
    }
    let frame = table
        .frame
        .as_deref()
        .unwrap_or_default()
        .replace(HOLE, " ");
    let is_in_frame = |name: &&String| {
        frame
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|it| it == *name && !it.is_empty())
    };
    if let Some(name) = table.names.iter().flatten().find(|it| !is_in_frame(it)) {
        return Err(document
            .error(
                &["generate", "names"],
                format!("no `frame` declares `{name}`"),
            )
            .help("declare it in `frame`, or take it out of `names`"));
    }
    Ok(file.generate.over(match syntax {
        Syntax::Builtin(language) => shipped_style(*language)?,
        _ => Style::default(),
    }))
}
