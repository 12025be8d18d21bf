//! What a file's name says about it. Paths here are text, with `/` between their parts.

const SOURCES: &[&str] = &[
    "c", "cc", "cpp", "cxx", "c++", "h", "hpp", "java", "kt", "scala", "py", "rs", "go", "js",
    "mjs", "cjs", "ts", "pas", "pp", "dpr", "lpr", "cs", "hs", "ml", "rb", "pl", "php", "lua",
    "swift", "y", "l",
];
const DOCUMENTS: &[&str] = &[
    "pdf", "doc", "docx", "odt", "rtf", "md", "rst", "txt", "tex", "html", "htm", "png", "jpg",
    "jpeg", "gif", "svg", "ppt", "pptx", "xls", "xlsx", "ods", "csv", "tsv", "log", "mp4",
];
const SETTINGS: &[&str] = &["toml", "yml", "yaml", "json", "xml", "ini", "ebnf", "lock"];
const BUILD_FILES: &[&str] = &[
    "makefile",
    "gnumakefile",
    "cmakelists.txt",
    "cargo.toml",
    "go.mod",
    "package.json",
    "pom.xml",
    "build.gradle",
    "parsegrade.toml",
];
/// Longer endings come first. A `.jar` or `.docx` is a zip too, but is meant to stay whole.
const ARCHIVES: &[&str] = &[
    ".tar.gz", ".tar.bz2", ".tar.xz", ".tar.zst", ".zip", ".tar", ".tgz", ".gz", ".rar", ".7z",
    ".bz2", ".tbz2", ".xz", ".txz", ".zst",
];

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The folder that holds `path`; empty at the top.
pub fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn join(folder: &str, path: &str) -> String {
    let slash = if folder.is_empty() || path.is_empty() {
        ""
    } else {
        "/"
    };
    format!("{folder}{slash}{path}")
}

/// Puts `/` for `\`, and drops empty parts and `.`, so that no path is absolute. `..` stays.
pub fn tidy(path: &str) -> String {
    let parts = path
        .split(['/', '\\'])
        .filter(|part| !matches!(*part, "" | "."));
    parts.collect::<Vec<_>>().join("/")
}

pub fn escapes(path: &str) -> bool {
    path.split('/').any(|part| part == "..")
}

/// The file's name without its extension, where `.tar.gz` counts as one.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    match archive_ending(name) {
        Some(ending) => &name[..name.len() - ending.len()],
        None => name.rsplit_once('.').map_or(name, |(stem, _)| stem),
    }
}

pub fn is_archive(path: &str) -> bool {
    archive_ending(path).is_some()
}

pub fn is_source(path: &str) -> bool {
    has_extension(path, SOURCES)
}

pub fn is_build_file(path: &str) -> bool {
    is_one_of(file_name(path), BUILD_FILES)
}

pub fn is_settings(path: &str) -> bool {
    has_extension(path, SETTINGS)
}

/// Something written for a person, which no build or run needs.
pub fn is_document(path: &str) -> bool {
    let by_name = is_one_of(file_name(path), &["readme", "license", "licence"]);
    by_name || has_extension(path, DOCUMENTS) && !is_build_file(path)
}

/// What an operating system or an archiver leaves about, or anything within it.
pub fn is_litter(path: &str) -> bool {
    path.split('/').any(|part| {
        part.starts_with("._")
            || is_one_of(part, &["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"])
    })
}

/// What a platform or a tool adds to the work, or anything within it.
pub fn is_platforms(path: &str) -> bool {
    path.split('/')
        .any(|part| part.starts_with('.') || crate::files::FROM_PLATFORMS.contains(&part))
}

pub fn has_extension(path: &str, extensions: &[&str]) -> bool {
    file_name(path)
        .rsplit_once('.')
        .is_some_and(|(_, found)| is_one_of(found, extensions))
}

pub fn is_one_of(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn archive_ending(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    ARCHIVES
        .iter()
        .copied()
        .find(|ending| name.ends_with(ending))
}
