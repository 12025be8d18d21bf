//! Undoes, in the private copy, what Windows and archives do to files that must run on Unix.

use std::borrow::Cow;
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use super::c;

use super::survey::{Form, Item, Survey};
use crate::run::{copy, os, sandbox};
use crate::{files, text};

/// Sources whose compilers refuse UTF-16, and some of them a byte-order mark.
const SOURCES: [&str; 13] = [
    "c", "h", "cpp", "cc", "cxx", "hpp", "java", "py", "go", "rs", "js", "l", "y",
];

/// Mends the copy in `root`, and gives the survey of the result.
pub fn mend(root: &Path) -> io::Result<Survey> {
    let mut survey = Survey::of(root);
    for file in &mut survey.files {
        let is_line_based = file.form == Form::Script
            || file.is_makefile()
            || ["sh", "mk"].contains(&&*file.extension);
        let is_cmake = file.name() == "CMakeLists.txt";
        let is_go_mod = file.name() == "go.mod";
        let is_source = SOURCES.contains(&&*file.extension);
        let mut changed = false;
        if (is_line_based || is_cmake || is_go_mod || is_source) && file.size <= files::TEXT_LIMIT {
            let saved = fs::read(&file.full)?;
            let mut bytes = match text::decode(&saved) {
                Ok(decoded) if is_cmake => lower_cmake_minimum(&decoded).as_bytes().to_vec(),
                Ok(decoded) if is_go_mod => loosen_go_version(&decoded).as_bytes().to_vec(),
                Ok(decoded) if !decoded.contains('\n') => decoded.replace('\r', "\n").into_bytes(),
                Ok(decoded) => decoded.as_bytes().to_vec(),
                Err(_) => saved.clone(),
            };
            if is_line_based {
                sandbox::replace(&mut bytes, b"\r\n", b"\n");
            }
            if bytes != saved {
                fs::write(&file.full, bytes)?;
                os::set_modified(&file.full, copy::epoch())?;
                changed = true;
            }
        }
        if is_meant_to_run(file) {
            os::set_mode(&file.full, 0o755)?;
            changed = true;
        }
        if file.form == Form::Native {
            // Older than its sources, so that `make` builds it again.
            os::set_modified(&file.full, copy::epoch() - Duration::from_hours(1))?;
        }
        if changed {
            file.refresh();
        }
    }
    Ok(if alias_miscased_headers(&survey)? {
        Survey::of(root)
    } else {
        survey
    })
}

/// On Windows and macOS, `#include "Lexer.h"` finds `lexer.h`. Gives whether any alias was made.
fn alias_miscased_headers(survey: &Survey) -> io::Result<bool> {
    let names = c::included_names(survey, &['"']);
    let mut is_changed = false;
    for header in survey.with(c::HEADERS) {
        for name in names
            .iter()
            .filter(|name| name.eq_ignore_ascii_case(header.name()))
        {
            let alias = header.full.with_file_name(name);
            if alias.symlink_metadata().is_err() {
                fs::write(alias, format!("#include \"{}\"\n", header.name()))?;
                is_changed = true;
            }
        }
    }
    Ok(is_changed)
}

fn is_meant_to_run(file: &Item) -> bool {
    matches!(file.form, Form::Native | Form::Script) || file.extension == "sh"
}

/// An IDE demands its own version of CMake, which a small project never needs.
fn lower_cmake_minimum(text: &str) -> Cow<'_, str> {
    let recent =
        r"(?i)(cmake_minimum_required\s*\(\s*VERSION\s+)(3\.[2-9][0-9]|[4-9]\.[0-9]+)[0-9.]*";
    regex::Regex::new(recent).unwrap().replace(text, "${1}3.16")
}

/// Go before 1.21 cannot read a patch number or a toolchain, and needs neither.
fn loosen_go_version(text: &str) -> Cow<'_, str> {
    text::pattern(r"(?m)^(go 1\.[0-9]+)\.[0-9]+|^toolchain .*").replace_all(text, "$1")
}
