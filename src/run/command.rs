//! Turns a command as it was written into one that can be started in a slot.

use std::path::{Component, Path, PathBuf};

use super::detect::interpreter_of;
use super::tools::{Tools, catalogue, is_system};
use super::workspace::plain_file;
use super::{Input, Obstacle, Runner, Unready, os};

pub const PLACEHOLDER: &str = "{input}";

/// The words that run a line of shell.
pub fn shell(line: &str) -> Vec<String> {
    let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["sh", "-c"] };
    [shell, flag, line].map(str::to_owned).into()
}

/// The command as a person would type it.
pub fn show(words: &[String]) -> String {
    if let Some(line) = shell_line(words) {
        return line.to_owned();
    }
    let is_plain = |c: char| c.is_alphanumeric() || "_-+=./:,@%{}".contains(c);
    let quote = |word: &String| match shlex::try_quote(word) {
        Ok(quoted) if word.is_empty() || !word.chars().all(is_plain) => quoted.into_owned(),
        _ => word.clone(),
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// The command with a placeholder for the source, if the source is to be an argument.
pub fn with_placeholder(mut words: Vec<String>, input: Input) -> Vec<String> {
    if input == Input::Argument && !words.iter().any(|word| word.contains(PLACEHOLDER)) {
        words.push(PLACEHOLDER.to_owned());
    }
    words
}

/// Puts the source's path where its placeholder is. A shell may change folder, so gets it in full.
pub fn fill(words: &[String], input_name: &str, folder: &Path) -> Vec<String> {
    let full = folder.join(input_name).to_string_lossy().into_owned();
    let path = if is_shell(words) || input_name.starts_with('-') { &full } else { input_name };
    words.iter().map(|word| word.replace(PLACEHOLDER, path)).collect()
}

/// Has a script that is named as the program started through its interpreter, since the path in its
/// first line is often right only on its author's machine.
pub fn through_interpreter(mut words: Vec<String>, folder: &Path) -> Vec<String> {
    let script = words.first().filter(|program| Path::new(program).is_relative());
    if let Some(script) = script.and_then(|script| plain_file(folder, Path::new(script)))
        && let Some(interpreter) = interpreter_of(&script)
        && (words[0].contains('/') || words[0].contains('.'))
    {
        words.splice(..0, interpreter);
    }
    words
}

/// Replaces the program's name by its path. `folder` is the real working folder.
pub fn resolve(
    words: &[String],
    folder: &Path,
    tools: &Tools,
    trusted: bool,
) -> Result<Vec<String>, Unready> {
    let name = words.first().map_or("", String::as_str);
    let is_path = name.contains(std::path::is_separator);
    let beside = folder.join(name);
    let found = if is_path {
        Some(name.into()).filter(|_| beside.exists() || beside.with_extension("exe").exists())
    } else if catalogue::lookup(name).is_some() {
        return Ok(with_program(words, &tools.require(name)?));
    } else {
        let usual = (name == "sh").then(|| PathBuf::from("/bin/sh"));
        tools.on_path(name).or(usual).or(beside.is_file().then(|| name.into()))
    };
    let cannot_start = |reason: &str| Obstacle::CannotStart {
        program: name.to_owned(),
        reason: reason.to_owned(),
    };
    match found {
        None if trusted => Err(Unready::NoSuchCommand(name.to_owned())),
        None => Err(cannot_start("there is no such program").into()),
        Some(path) if trusted || path.is_relative() || tools.is_reachable(&path) => {
            Ok(with_program(words, &path))
        }
        Some(path) if path.ends_with("parsegrade") => {
            Err(cannot_start("a submission may not run the reference parser").into())
        }
        Some(_) => Err(Unready::OutOfReach(name.to_owned())),
    }
}

/// Makes a command that the user typed work in the copy: each path in it that the copy lacks is
/// given in full. Gives the command, and the folders that it must be able to read.
pub fn anchor(
    runner: &Runner,
    words: &[String],
    input_name: &str,
    original: &Path,
    copy: &Path,
) -> (Vec<String>, Vec<PathBuf>) {
    let mut readable = Vec::new();
    let mut anchor_path = |text: &str| -> Option<String> {
        let path = Path::new(text);
        let stays_inside =
            path.components().all(|it| matches!(it, Component::Normal(_) | Component::CurDir));
        let is_mere_word = !text.contains(['.', '/', '\\']);
        if is_mere_word || text == input_name || stays_inside && copy.join(path).exists() {
            return None;
        }
        let mut places = [original.join(path), std::path::absolute(path).ok()?].into_iter();
        let place = places.find(|place| place.is_file() || place.is_dir())?;
        // The last step is left as it is, since a Python environment is known by its link's place.
        let folder = os::canonical(place.parent()?).ok()?;
        let place = place.file_name().map_or(os::canonical(&place).ok()?, |name| folder.join(name));
        let place = runner.tools.bring_within_reach(&place, &runner.private);
        for file in [place.clone(), os::canonical(&place).ok()?] {
            let folder = if file.is_dir() { &file } else { file.parent()? };
            let prefix =
                folder.parent().filter(|it| folder.ends_with("bin") && it.join("lib").is_dir());
            let is_private = runner.private.iter().any(|private| folder.starts_with(private));
            readable.extend((!is_private).then(|| prefix.unwrap_or(folder).to_owned()));
            readable.push(file);
        }
        Some(place.to_string_lossy().into_owned())
    };
    let mut anchored = words.to_vec();
    for (at, word) in anchored.iter_mut().enumerate() {
        if at == 0 && !word.contains(std::path::is_separator) {
            let is_known = catalogue::lookup(word).is_some();
            if let Some(program) = runner.tools.on_path(word).filter(|_| !is_known)
                && (!is_system(&program) || program.ends_with("parsegrade"))
            {
                *word = anchor_path(&program.to_string_lossy()).unwrap_or(word.clone());
            }
        } else if let Some(whole) = anchor_path(word) {
            *word = whole;
        } else {
            // Paths also stand in `--lab=x`, in class paths and in lines of shell.
            let is_break = |c: char| c.is_whitespace() || "=:;\"'<>|&()".contains(c);
            let pieces = word.split_inclusive(is_break).map(|piece| {
                let (path, rest) = piece.split_at(piece.find(is_break).unwrap_or(piece.len()));
                let is_path = path.contains('/') && path.contains(char::is_alphanumeric);
                let anchored = is_path.then(|| anchor_path(path)).flatten();
                anchored.unwrap_or_else(|| path.to_owned()) + rest
            });
            *word = pieces.collect();
        }
    }
    readable.retain(|path| {
        path.parent().is_some() && !["/dev", "/proc"].iter().any(|it| path.starts_with(it))
    });
    (anchored, readable)
}

fn with_program(words: &[String], program: &Path) -> Vec<String> {
    let program = program.to_string_lossy().into_owned();
    [program].into_iter().chain(words.iter().skip(1).cloned()).collect()
}

fn is_shell(words: &[String]) -> bool {
    let name = words.first().and_then(|program| Path::new(program).file_stem()?.to_str());
    matches!(name, Some("sh" | "bash" | "dash" | "zsh" | "cmd"))
}

fn shell_line(words: &[String]) -> Option<&str> {
    match words {
        [_, flag, line] if is_shell(words) && (flag == "-c" || flag == "/C") => Some(line),
        _ => None,
    }
}
