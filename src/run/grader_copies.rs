//! Keeps a submission from earning marks with our own parser.
//!
//! A copy that lies in the submission is taken out before anything is built. Any other, say one
//! that is unpacked at run time, sees the mark on its process and refuses to work.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use walkdir::WalkDir;

use super::{Doubt, scratch};
use crate::files::FROM_PLATFORMS;

/// What a copy says when it is run by a submission.
pub const REFUSAL: &str = "parsegrade: a submission may not run the grader";

/// Words of our `--help`, which every release's binary holds.
const SIGNATURE: &str = "Grades the parsers that students write in compiler courses";
/// No build of ours is smaller, and few files of a submission are larger.
const SMALLEST: u64 = 512 << 10;
const IN_STARTER: &str = ".parsegrade/bin/parsegrade";

/// If a submission has started this process, says no and gives the exit code.
pub fn refuse_if_graded() -> Option<ExitCode> {
    let is_graded = cfg_select! {
        target_os = "linux" => { super::linux::is_marked() }
        _ => { false }
    };
    let only_asks = || std::env::args_os().skip(1).all(|word| word == "--version");
    (is_graded && !only_asks()).then(|| {
        eprintln!("{REFUSAL}");
        ExitCode::from(126)
    })
}

/// Takes our binary, and whatever else a platform has added, out of the submission's copy.
pub fn remove(work: &Path) -> io::Result<Option<Doubt>> {
    let entries = || {
        WalkDir::new(work)
            .min_depth(1)
            .sort_by_file_name()
            .into_iter()
            .flatten()
    };
    let files = || entries().filter(|entry| entry.file_type().is_file());
    let is_large = |file: &walkdir::DirEntry| file.metadata().is_ok_and(|it| it.len() >= SMALLEST);
    let mut copies = Vec::new();
    for file in files().filter(is_large) {
        let bytes = std::fs::read(file.path())?;
        if bytes.contains(&0) && memchr::memmem::find(&bytes, SIGNATURE.as_bytes()).is_some() {
            scratch::remove(file.path())?;
            copies.push(file.relative_path().to_string_lossy().replace('\\', "/"));
        }
    }
    let added: Vec<_> = entries()
        .filter(|entry| FROM_PLATFORMS.iter().any(|name| entry.file_name() == *name))
        .collect();
    added
        .iter()
        .try_for_each(|entry| scratch::remove(entry.path()))?;

    let mentions = |file: walkdir::DirEntry| {
        let is_prose = file.path().extension().is_some_and(|it| it == "md");
        let text = || std::fs::read_to_string(file.path()).unwrap_or_default();
        !is_prose && !is_large(&file) && text().contains(".parsegrade/")
    };
    Ok(match &copies[..] {
        [] => None,
        [only] if only.ends_with(IN_STARTER) && !files().any(mentions) => {
            Some(Doubt::StartersGrader)
        }
        _ => Some(Doubt::GraderCopies(copies)),
    })
}
