//! Copies a lab, with the grammar and suites that it names, into a form that can be moved.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::settings::{BUILTIN, SuiteSource};
use super::{Lab, Settings, Syntax, generated, suite};
use crate::case::Category;
use crate::files::{self, FileError};

/// Each file's path, with `/` between folders, and its contents.
type Files = Vec<(String, Vec<u8>)>;

impl Settings {
    /// The lab's files, with `lab.toml` at the top. Its comments are lost, which suits a public
    /// copy. A solution and samples are not copied: `lab` has their answers, and its cases are.
    pub fn portable(&self, lab: Option<&Lab>, with_hidden: bool) -> Result<Files, FileError> {
        let mut copy = Files::new();
        let mut table: Table = self.document.parse()?;
        match &self.syntax {
            Syntax::Builtin(language) => {
                drop(table.insert("language".into(), language.name().into()))
            }
            Syntax::Grammar(path) => {
                let name = format!("grammar/{}", name_of(path));
                copy.push((name.clone(), files::read_bytes(path)?));
                table.insert("grammar".into(), name.into());
                if let Some(lexer) = self.lexer_file() {
                    let name = format!("grammar/{}", name_of(&lexer));
                    copy.push((name.clone(), files::read_bytes(&lexer)?));
                    table.insert("lexer".into(), name.into());
                }
            }
            Syntax::PerSubmission(_) | Syntax::Absent => {}
        }

        let mut provided = Vec::new();
        for (number, root) in (1..).zip(&self.protocol.recipe.provide) {
            let secrets: Vec<PathBuf> = self
                .secrets()
                .into_iter()
                .filter(|it| !root.starts_with(it))
                .collect();
            provided.extend(copy_suite(
                &mut copy,
                &format!("provided/{number}"),
                root,
                &secrets,
            )?);
        }
        if let Some(run) = table
            .get_mut("run")
            .and_then(Value::as_table_mut)
            .filter(|it| it.contains_key("provide"))
        {
            run.insert("provide".into(), provided.into());
        }
        // It is a folder of this machine's. `packages` is how an export gets its libraries.
        if let Some(run) = table.get_mut("run").and_then(Value::as_table_mut) {
            run.remove("environment");
        }
        table.retain(|key, _| !["solution", "samples"].contains(&key));
        let [open, hidden] = match lab.filter(|_| !self.course.is_empty()) {
            Some(lab) => record(&mut copy, lab, with_hidden),
            None => self.copy_suites(&mut copy, with_hidden)?,
        };
        table.insert("suites".into(), open.into());
        table.insert("hidden".into(), hidden.into());
        copy.push(("lab.toml".to_owned(), table.to_string().into_bytes()));
        Ok(copy)
    }

    /// Gives the paths of the open suites, and of the hidden ones.
    fn copy_suites(
        &self,
        copy: &mut Files,
        with_hidden: bool,
    ) -> Result<[Vec<Value>; 2], FileError> {
        let (mut open, mut hidden) = (Vec::new(), Vec::new());
        for (number, suite) in (1..).zip(&self.suites) {
            open.extend(match suite {
                SuiteSource::Builtin => Some(BUILTIN.into()),
                SuiteSource::Path(root) => {
                    copy_suite(copy, &format!("suites/{number}"), root, &self.hidden)?
                }
            });
        }
        for (number, root) in (1..).zip(self.hidden.iter().filter(|_| with_hidden)) {
            hidden.extend(copy_suite(copy, &format!("hidden/{number}"), root, &[])?);
        }
        Ok([open, hidden])
    }
}

/// Writes a lab's cases as suites, and gives the paths of the open one and of the hidden one.
fn record(copy: &mut Files, lab: &Lab, with_hidden: bool) -> [Vec<Value>; 2] {
    let (hidden, open) = lab.entries().into_iter().partition(|entry| entry.hidden);
    let hidden = if with_hidden { hidden } else { Vec::new() };
    [("suites", open), ("hidden", hidden)].map(|(folder, entries)| {
        for category in Category::ALL {
            let text = generated::suite_file(&entries, category);
            copy.extend(text.map(|text| (format!("{folder}/{category}.toml"), text.into_bytes())));
        }
        Vec::from_iter((!entries.is_empty()).then(|| folder.into()))
    })
}

/// Gives the copy's path, unless the suite has no files. Its name is kept, since case ids come from
/// it.
fn copy_suite(
    copy: &mut Files,
    folder: &str,
    root: &Path,
    except: &[PathBuf],
) -> Result<Option<Value>, FileError> {
    let top = format!("{folder}/{}", name_of(root));
    let paths = suite::files(root, except)?;
    for path in &paths {
        let within = path.strip_prefix(root).unwrap_or(Path::new(""));
        let below: String = within
            .iter()
            .map(|part| format!("/{}", part.display()))
            .collect();
        copy.push((format!("{top}{below}"), files::read_bytes(path)?));
    }
    Ok((!paths.is_empty()).then(|| top.into()))
}

fn name_of(path: &Path) -> String {
    path.file_name().map_or("extra".to_owned(), |name| {
        name.to_string_lossy().into_owned()
    })
}
