//! What files a submission has, and what kind each is.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::entry::Language;
use crate::run::os::Stamp;
use crate::run::tools::{self, catalogue};

/// How much of a file is looked at.
const LOOKED_AT: u64 = 1 << 20;
/// Fewer bytes of code than this are a stub: the smallest of real parsers have several times more.
const SMALLEST_PARSER: u64 = 1_500;

/// The plain files of a submission's copy, in order of their paths.
#[derive(Default)]
pub struct Survey {
    pub files: Vec<Item>,
}

pub struct Item {
    /// Within the submission, with `/` between its parts.
    pub path: String,
    pub full: PathBuf,
    /// In lower case, and with the rarer ones of C++ as the usual.
    pub extension: String,
    pub size: u64,
    pub stamp: Stamp,
    pub form: Form,
    text: OnceCell<String>,
}

/// What a file's first bytes show it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A binary that this system can run.
    Native,
    Foreign,
    /// It starts with `#!`.
    Script,
    Other,
}

impl Survey {
    pub fn of(root: &Path) -> Self {
        let walk = WalkDir::new(root).into_iter();
        let entries = walk
            .filter_entry(|entry| entry.file_name() != "node_modules")
            .flatten();
        let plain = entries.filter(|entry| entry.file_type().is_file());
        let mut files: Vec<_> = plain
            .filter_map(|entry| Item::new(root, entry.path()))
            .collect();
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Self { files }
    }

    pub fn get(&self, path: &str) -> Option<&Item> {
        let path = path.trim_start_matches("./");
        self.files
            .binary_search_by(|file| file.path.as_str().cmp(path))
            .ok()
            .map(|at| &self.files[at])
    }

    pub fn with(&self, extensions: &'static [&str]) -> impl Iterator<Item = &Item> {
        self.files
            .iter()
            .filter(|file| extensions.contains(&file.extension.as_str()))
    }

    /// Sources, headers and scripts.
    pub fn code(&self) -> impl Iterator<Item = &Item> {
        self.files.iter().filter(|file| {
            let is_header = super::c::HEADERS.contains(&file.extension.as_str());
            is_header || Language::of(file).is_some() && file.form != Form::Native
        })
    }

    pub fn could_hold_a_parser(&self) -> bool {
        self.code().map(|file| file.size).sum::<u64>() >= SMALLEST_PARSER
    }

    /// The known tools that a command may call, itself or through the submission's scripts.
    pub fn tools_for(&self, words: &[String]) -> BTreeSet<String> {
        let line = words.join(" ");
        let mut names: BTreeSet<String> = tools::mentioned_in(&line).collect();
        let program = words.first().map_or("", String::as_str);
        if ["sh", "bash", "dash", "zsh", "make", "cmake"].contains(&program) {
            let drivers = self.files.iter().filter(|file| {
                file.is_makefile() || file.extension == "sh" || line.contains(file.name())
            });
            names.extend(drivers.flat_map(|file| tools::mentioned_in(file.text())));
        }
        let extensions: BTreeSet<&str> =
            self.files.iter().map(|it| it.extension.as_str()).collect();
        let by_extension = catalogue::KNOWN.iter().filter(|known| {
            known
                .extensions
                .iter()
                .any(|extension| extensions.contains(extension))
        });
        if !names.is_empty() || words.len() == 3 && words[1] == "-c" {
            names.extend(by_extension.map(|known| known.names[0].to_owned()));
        }
        names
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Item {
    fn new(root: &Path, full: &Path) -> Option<Self> {
        let parts: Option<Vec<_>> = full
            .strip_prefix(root)
            .ok()?
            .iter()
            .map(|it| it.to_str())
            .collect();
        let extension = match &*full.extension().unwrap_or_default().to_string_lossy() {
            "c++" | "C++" | "cp" | "C" => "cpp".to_owned(),
            "h++" | "hxx" => "hpp".to_owned(),
            other => other.to_lowercase(),
        };
        let metadata = full.metadata().ok()?;
        Some(Self {
            path: parts?.join("/"),
            full: full.to_owned(),
            form: form_of(&head(full, 20), &extension),
            extension,
            size: metadata.len(),
            stamp: Stamp::of(&metadata),
            text: OnceCell::new(),
        })
    }

    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn stem(&self) -> &str {
        self.name()
            .rsplit_once('.')
            .map_or(self.name(), |(stem, _)| stem)
    }

    /// Empty at the top of the submission.
    pub fn folder(&self) -> &str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    pub fn is_in(&self, folder: &str) -> bool {
        Path::new(&self.path).starts_with(folder)
    }

    /// The path from a folder that holds it, in a form that cannot be taken for an option.
    pub fn from(&self, folder: &str) -> String {
        let path = self
            .path
            .strip_prefix(folder)
            .unwrap_or(&self.path)
            .trim_start_matches('/');
        if path.starts_with(['-', '@']) {
            format!("./{path}")
        } else {
            path.to_owned()
        }
    }

    /// Whether it is for people or for tools, and says nothing of where the project lies.
    pub fn is_paperwork(&self) -> bool {
        [
            "md", "pdf", "doc", "docx", "odt", "rtf", "tex", "png", "jpg", "jpeg",
        ]
        .contains(&&*self.extension)
            || ["readme", "license", "licence"].contains(&&*self.stem().to_lowercase())
            || self.is_hidden()
    }

    pub fn is_hidden(&self) -> bool {
        self.path.split('/').any(|part| part.starts_with('.'))
    }

    pub fn is_makefile(&self) -> bool {
        matches!(
            self.name().to_lowercase().as_str(),
            "makefile" | "gnumakefile"
        )
    }

    pub fn text(&self) -> &str {
        self.text
            .get_or_init(|| String::from_utf8_lossy(&head(&self.full, LOOKED_AT)).into_owned())
    }

    /// Looks at the file afresh, after it has been changed.
    pub fn refresh(&mut self) {
        self.form = form_of(&head(&self.full, 20), &self.extension);
        self.stamp = self
            .full
            .metadata()
            .map_or(self.stamp, |found| Stamp::of(&found));
        self.text = OnceCell::new();
    }
}

/// The first bytes of a file.
pub fn head(path: &Path, count: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(count).read_to_end(&mut bytes));
    bytes
}

fn form_of(head: &[u8], extension: &str) -> Form {
    let native_if = |here| if here { Form::Native } else { Form::Foreign };
    match head {
        _ if ["o", "obj", "so", "dll", "dylib"].contains(&extension) => Form::Other,
        // The byte at 16 tells a program from an object file or a core dump.
        [0x7F, b'E', b'L', b'F', ..] if matches!(head.get(16), Some(2 | 3)) => {
            native_if(cfg!(all(unix, not(target_os = "macos"))))
        }
        [b'M', b'Z', ..] if head.contains(&0) => native_if(cfg!(windows)),
        [0xCF, 0xFA, 0xED, 0xFE, ..] => native_if(cfg!(target_os = "macos")),
        [b'#', b'!', ..] | [0xEF, 0xBB, 0xBF, b'#', b'!', ..] => Form::Script,
        _ => Form::Other,
    }
}
