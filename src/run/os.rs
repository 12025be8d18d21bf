//! The few file operations that differ between systems.

use std::fs::{self, File, Metadata};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[cfg(target_os = "linux")]
pub use super::linux::Changes;
use super::scratch::Owner;

/// What changes when a file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// The inode, its mode, and the time of its last change, which no program can set back.
    #[cfg(unix)]
    inode: (u64, u32, i64, i64),
}

impl Stamp {
    /// Whether the file was written to in between. Giving it to another user does not count.
    pub fn is_rewritten(self, earlier: Self) -> bool {
        (self.length, self.modified) != (earlier.length, earlier.modified)
    }

    pub fn of(file: &Metadata) -> Self {
        Self {
            length: file.len(),
            modified: file.modified().ok(),
            #[cfg(unix)]
            inode: (file.ino(), file.mode(), file.ctime(), file.ctime_nsec()),
        }
    }
}

/// Other systems have no watcher of folders.
#[cfg(not(target_os = "linux"))]
pub enum Changes {}

#[cfg(not(target_os = "linux"))]
impl Changes {
    pub fn new() -> Option<Self> {
        None
    }

    pub fn watch(&self, _: &Path) -> bool {
        match *self {}
    }

    pub fn take(&self) -> bool {
        match *self {}
    }
}

/// Sets Unix permissions, on systems that have them.
pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    cfg_select! {
        unix => { fs::set_permissions(path, fs::Permissions::from_mode(mode)) }
        _ => {
            let _ = (path, mode);
            Ok(())
        }
    }
}

/// Whether the file has its run bit, on systems that have one.
pub fn is_executable(file: &Metadata) -> bool {
    cfg_select! {
        unix => { file.is_file() && file.mode() & 0o111 != 0 }
        _ => { file.is_file() }
    }
}

/// Whether users other than the owner have these permission bits.
pub fn others_may(file: &Metadata, bits: u32) -> bool {
    cfg_select! {
        unix => { file.mode() & bits == bits }
        _ => {
            let _ = (file, bits);
            true
        }
    }
}

pub fn owner(file: &Metadata) -> Option<u32> {
    cfg_select! {
        unix => { Some(file.uid()) }
        _ => {
            let _ = file;
            None
        }
    }
}

/// Takes these permission bits away, unless the path is a link.
pub fn withdraw(path: &Path, bits: u32) -> io::Result<()> {
    cfg_select! {
        unix => {
            let found = path.symlink_metadata()?;
            if found.is_symlink() || found.mode() & bits == 0 { Ok(()) } else { set_mode(path, found.mode() & !bits) }
        }
        _ => {
            let _ = (path, bits);
            Ok(())
        }
    }
}

/// Hands a file, or a link itself, to the user that a program runs as.
pub fn give(path: &Path, owner: Option<Owner>) -> io::Result<()> {
    let Some(Owner { user, group }) = owner else {
        return Ok(());
    };
    cfg_select! {
        unix => { std::os::unix::fs::lchown(path, Some(user), Some(group)) }
        _ => {
            let _ = (path, user, group);
            Ok(())
        }
    }
}

/// Makes a symbolic link, on systems where every user may.
pub fn link(target: &Path, path: &Path) -> io::Result<()> {
    cfg_select! {
        unix => { std::os::unix::fs::symlink(target, path) }
        _ => {
            let _ = (target, path);
            Ok(())
        }
    }
}

/// Sets when a file or folder was last modified.
pub fn set_modified(path: &Path, time: SystemTime) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        const WRITE_ATTRIBUTES: u32 = 0x100;
        const OPEN_FOLDERS_TOO: u32 = 0x0200_0000;
        options
            .access_mode(WRITE_ATTRIBUTES)
            .custom_flags(OPEN_FOLDERS_TOO);
    }
    options.read(true).open(path)?.set_modified(time)
}

/// The absolute path without links, in the form that other programs understand.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    let path = fs::canonicalize(path)?;
    let plain = path.to_str().and_then(|path| path.strip_prefix(r"\\?\"));
    Ok(plain
        .filter(|plain| !plain.starts_with("UNC"))
        .map(PathBuf::from)
        .unwrap_or(path))
}

/// The system's temporary folder, or another if programs may not be run from that one.
pub fn temporary_folder() -> PathBuf {
    let usual = std::env::temp_dir();
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{StatVfsMountFlags, statvfs};
        let forbids = |path: &Path| {
            statvfs(path).is_ok_and(|disk| disk.f_flag.contains(StatVfsMountFlags::NOEXEC))
        };
        if forbids(&usual) {
            let others = [Some("/var/tmp".into()), std::env::home_dir()];
            return others
                .into_iter()
                .flatten()
                .find(|path| !forbids(path))
                .unwrap_or(usual);
        }
    }
    usual
}

/// Fails if the disk is known to have fewer bytes free: what went wrong there was then our fault.
pub fn require_room(path: &Path, bytes: u64) -> io::Result<()> {
    let free: Option<u64> = cfg_select! {
        target_os = "linux" => {
            rustix::fs::statvfs(path).ok().filter(|disk| disk.f_blocks > 0).map(|disk| {
                let no_inodes = disk.f_files > 0 && disk.f_favail == 0;
                if no_inodes { 0 } else { disk.f_bavail.saturating_mul(disk.f_frsize) }
            })
        }
        _ => { path.exists().then_some(u64::MAX) }
    };
    match free {
        Some(free) if free < bytes => Err(io::Error::new(
            io::ErrorKind::StorageFull,
            "the disk that holds the temporary folder is full",
        )),
        _ => Ok(()),
    }
}
