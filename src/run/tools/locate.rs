//! Finds where a tool really is, behind any version manager's shim, and what it needs to read.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use super::catalogue;
use crate::run::os;

/// The folders that every program may read.
pub const SYSTEM: [&str; 11] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/etc",
    "/opt",
    "/nix/store",
    "/snap",
    "/sys/devices/system/cpu",
];

#[derive(Clone, Debug)]
pub struct Tool {
    /// The entry of the user's `PATH` that led to it.
    pub found_in: PathBuf,
    pub path: PathBuf,
    /// The folders outside the system's that it is installed in.
    pub roots: Vec<PathBuf>,
}

pub fn is_system(path: &Path) -> bool {
    SYSTEM.iter().any(|folder| path.starts_with(folder))
}

/// The executable file of that name in a folder.
pub fn executable_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let spellings = [
        format!("{name}{}", env::consts::EXE_SUFFIX),
        name.to_owned(),
    ];
    let mut paths = spellings.into_iter().map(|name| folder.join(name));
    paths.find(|path| fs::metadata(path).is_ok_and(|file| os::is_executable(&file)))
}

/// The tool of that name in one folder of the `PATH`, if it is there and works. Shims are asked
/// from the `neutral` folder, since files in a submission's folder can tell them what to run.
pub fn tool_in(folder: &Path, name: &str, neutral: &Path) -> Option<Tool> {
    let found = executable_in(folder, name)?;
    let target = os::canonical(&found).ok()?;
    let is_shim = folder.ends_with("shims") || target.ends_with("volta-shim");
    let rustup = executable_in(folder, "rustup");
    let mut prefixes = Vec::new();
    let path = match catalogue::family(name) {
        "python" | "pypy" if is_shim || !is_system(folder) => {
            let script = "import sys; print(sys.executable); print(sys.prefix); \
                          print(getattr(sys, 'base_prefix', sys.prefix))";
            let ask = |python: &Path| ask(python, &["-S", "-E", "-c", script], neutral);
            let answer = ask(&found).or_else(|| ask(&unselected(folder, name)?))?;
            prefixes.extend(answer.lines().skip(1).map(PathBuf::from));
            PathBuf::from(answer.lines().next()?)
        }
        "node" if is_shim => ask(&found, &["-p", "process.execPath"], neutral)?.into(),
        "cargo" | "rustc" if rustup.is_some() => ask(&rustup?, &["which", name], neutral)?.into(),
        _ if is_shim => ask(&manager_of(folder)?, &["which", name], neutral)?.into(),
        _ => found,
    };
    let target = os::canonical(&path).ok()?;
    let mut roots: Vec<PathBuf> = [&path, &target]
        .into_iter()
        .flat_map(|it| homes(it))
        .collect();
    roots.extend(
        prefixes
            .iter()
            .flat_map(|prefix| homes(&prefix.join("bin").join(name))),
    );
    roots.retain(|root| !is_system(root) && root.exists());
    roots.sort();
    roots.dedup();
    Some(Tool {
        found_in: folder.to_owned(),
        path,
        roots,
    })
}

/// What a tool of the user's prints, if it succeeds.
pub fn ask(tool: &Path, arguments: &[&str], folder: &Path) -> Option<String> {
    let mut command = Command::new(tool);
    let output = command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .ok()?;
    let text = if output.stdout.is_empty() {
        output.stderr
    } else {
        output.stdout
    };
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&text).trim().to_owned())
}

/// The program behind a shim that refuses to run it, since its version is not the selected one.
fn unselected(shims: &Path, name: &str) -> Option<PathBuf> {
    let versions = fs::read_dir(shims.with_file_name("versions"))
        .ok()?
        .flatten();
    versions
        .filter_map(|version| executable_in(&version.path().join("bin"), name))
        .max()
}

/// The program that owns a folder of shims, such as `rbenv` for `~/.rbenv/shims`.
fn manager_of(shims: &Path) -> Option<PathBuf> {
    let home = shims.parent()?;
    let name = home.file_name()?.to_str()?.trim_start_matches('.');
    let path = env::var_os("PATH").unwrap_or_default();
    let mut folders = env::split_paths(&path).chain([home.join("bin")]);
    folders.find_map(|folder| executable_in(&folder, name))
}

/// Where a program's own files are: its installation prefix, unless that holds personal files too.
pub fn homes(program: &Path) -> Vec<PathBuf> {
    let is_personal = |folder: &Path| {
        folder.ends_with(".local")
            || env::temp_dir().starts_with(folder)
            || env::home_dir().is_some_and(|home| home.starts_with(folder))
    };
    let Some(folder) = program.parent().filter(|folder| !is_personal(folder)) else {
        return vec![program.to_owned()];
    };
    match folder.parent() {
        Some(prefix) if prefix.ends_with(".local") => vec![folder.to_owned(), prefix.join("lib")],
        Some(prefix) if !is_personal(prefix) && prefix.join("lib").is_dir() => vec![prefix.into()],
        _ => vec![folder.to_owned()],
    }
}
