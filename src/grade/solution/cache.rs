//! Keeps a solution's answers between runs, in the user's own cache folder. It may be deleted
//! freely.

use std::path::PathBuf;

use super::Consulted;

/// It holds hidden cases and their answers, so it is made before any student's program is confined.
pub fn folder() -> Option<PathBuf> {
    let variable = |name| {
        std::env::var_os(name)
            .map(PathBuf::from)
            .filter(|it| it.is_absolute())
    };
    let home = || Some(variable("HOME")?.join(".cache"));
    let base = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(home)?;
    let folder = base.join("parsegrade/solutions");
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(&folder).ok()?;
    Some(folder)
}

pub(super) fn read(key: &str) -> Option<Consulted> {
    serde_json::from_slice(&std::fs::read(folder()?.join(key)).ok()?).ok()
}

/// If it cannot be kept, the solution is only run again next time.
pub(super) fn write(key: &str, consulted: Consulted) -> Consulted {
    if let (Some(folder), Ok(json)) = (folder(), serde_json::to_vec(&consulted)) {
        _ = crate::files::write(&folder.join(key), json);
    }
    consulted
}
