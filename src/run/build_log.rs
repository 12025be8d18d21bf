//! Cuts a build's log to a size that can be read, without losing its errors.

use std::sync::LazyLock;

use regex::Regex;

use crate::text::{clip, pattern};

/// A log of no more bytes than this is kept whole.
const SHORT: usize = 12_000;
/// How many bytes are kept of each end of a longer one, and of its errors.
const END: usize = 1_500;
const ERRORS: usize = 8_000;
/// The lines that go with an error: where it is, above, and its excerpt, below.
const BEFORE: usize = 1;
const AFTER: usize = 4;
const LONGEST_LINE: usize = 400;

static ERROR: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)(?:^|: |\) )(?:fatal error|fatal|error)(?:\[\w+\])?:|^CMake Error|undefined reference|multiple definition|\*\*\* ",
    )
});
static TEMPORARY: LazyLock<Regex> = LazyLock::new(|| pattern(r"/sandbox/tmp/[\w.-]+"));

/// The log without the scratch folder, and the random names of a compiler's temporary files.
pub fn tidy(log: &str) -> String {
    TEMPORARY
        .replace_all(log.trim_end(), "/sandbox/tmp/…")
        .replace("/sandbox/work/", "")
}

/// Both ends of a log, and its first errors.
pub fn shorten(log: &str) -> String {
    let log = tidy(log);
    if log.len() <= SHORT {
        return log;
    }
    let lines: Vec<String> = log.lines().map(|line| clip(line, LONGEST_LINE)).collect();
    let mut is_kept = vec![false; lines.len()];
    let mut keep = |wanted: &mut dyn Iterator<Item = usize>, room: usize| {
        let mut used = 0;
        for at in wanted {
            if used >= room {
                break;
            }
            if !std::mem::replace(&mut is_kept[at], true) {
                used += lines[at].len() + 1;
            }
        }
    };
    let errors = (0..lines.len()).filter(|&at| ERROR.is_match(&lines[at]));
    keep(
        &mut errors.flat_map(|at| at.saturating_sub(BEFORE)..lines.len().min(at + 1 + AFTER)),
        ERRORS,
    );
    keep(&mut (0..lines.len()), END);
    keep(&mut (0..lines.len()).rev(), END);
    let shown = (0..lines.len()).filter_map(|at| match is_kept[at] {
        true => Some(lines[at].as_str()),
        false => is_kept[at - 1].then_some("[…]"),
    });
    shown.collect::<Vec<_>>().join("\n")
}

/// Whether a source is missing or one too many, as opposed to wrong in itself.
pub fn shows_misfit(log: &str) -> bool {
    const SIGNS: [&str; 8] = [
        "undefined reference",
        "multiple definition",
        "No such file or directory",
        "duplicate class",
        "file not found",
        "redeclared in this block",
        "is not in GOROOT",
        "unresolved import",
    ];
    SIGNS.iter().any(|sign| log.contains(sign))
}
