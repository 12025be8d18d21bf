//! Gives a worker a file system and a process table of its own.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use rustix::fs::StatVfsMountFlags;
use rustix::mount::{self, MountFlags, MountPropagationFlags, UnmountFlags};
use rustix::process::{self, Signal, WaitOptions};
use rustix::thread::UnshareFlags;

use super::confine::Doing;
use super::view::{DEVICES, Step, View};
use crate::run::job::Access;
use crate::run::scratch::{SHOWN, TMP};

/// The empty folder, beside the slots, on which each worker builds its own root.
pub const MOUNT_POINT: &str = "root";

/// Returns in a new process: the first of its namespace, whose end ends all the others.
pub fn enter(access: &Access, view: &View) -> io::Result<()> {
    let (user, group) = (process::geteuid().as_raw(), process::getegid().as_raw());
    let mut flags = UnshareFlags::NEWNS | UnshareFlags::NEWPID;
    flags.set(UnshareFlags::NEWUSER, access.owner.is_none());
    // SAFETY: the table of open files is not among what is unshared.
    unsafe { rustix::thread::unshare_unsafe(flags) }.doing("unshare")?;
    if access.owner.is_none() {
        fs::write("/proc/self/setgroups", "deny").doing("setgroups")?;
        fs::write("/proc/self/uid_map", format!("{user} {user} 1")).doing("uid_map")?;
        fs::write("/proc/self/gid_map", format!("{group} {group} 1")).doing("gid_map")?;
    }
    // SAFETY: a worker has one thread at this point.
    match unsafe { libc::fork() } {
        ..0 => return Err(io::Error::last_os_error()).doing("fork"),
        0 => {}
        _ => {
            let _ = process::wait(WaitOptions::empty());
            std::process::exit(0);
        }
    }
    process::setsid()?;
    Root::new(&access.slot.with_file_name(MOUNT_POINT))
        .and_then(|root| root.fill(access, view))
        .doing("mount")
}

/// Has the kernel end this process, and so its whole namespace, if its parent is killed.
/// A change of user would undo it.
pub fn follow_parent() -> io::Result<()> {
    Ok(process::set_parent_process_death_signal(Some(
        Signal::KILL,
    ))?)
}

struct Root {
    path: PathBuf,
    /// Whether the kernel can make a whole tree of mounts read-only at once (Linux 5.12).
    seals_trees: bool,
}

impl Root {
    fn new(path: &Path) -> io::Result<Self> {
        mount::mount_change(
            "/",
            MountPropagationFlags::PRIVATE | MountPropagationFlags::REC,
        )?;
        empty_folder(path)?;
        let seals_trees =
            seal_tree(Path::new("")).is_err_and(|error| error.kind() == io::ErrorKind::NotFound);
        Ok(Self {
            path: path.to_owned(),
            seals_trees,
        })
    }

    fn fill(&self, access: &Access, view: &View) -> io::Result<()> {
        let blank = self.path.join(".hidden");
        File::create(&blank)?;
        let mut mounts = vec![self.path.clone()];
        for (path, step) in view.steps.iter().filter(|(path, _)| path.exists()) {
            let inside = self.place_for(path, path.is_dir())?;
            match step {
                Step::Show if self.seals_trees => mount::mount_bind_recursive(path, &inside)?,
                Step::Show => mount::mount_bind(path, &inside)?,
                Step::Hide if path.is_dir() => empty_folder(&inside)?,
                Step::Hide => mount::mount_bind(&blank, &inside)?,
            }
            mounts.push(inside);
        }
        let streams = [
            ("fd", ""),
            ("stdin", "/0"),
            ("stdout", "/1"),
            ("stderr", "/2"),
        ];
        let streams = streams.map(|(name, fd)| {
            (
                Path::new("/dev").join(name),
                format!("/proc/self/fd{fd}").into(),
            )
        });
        for (alias, real) in view.aliases.iter().chain(&streams) {
            // An alias that is in the way or within a visible folder is there already.
            let is_shown = view.steps.iter().any(|(shown, _)| alias.starts_with(shown));
            let inside = self.inside(alias);
            if !is_shown && !inside.ancestors().any(Path::is_symlink) && !inside.exists() {
                fs::create_dir_all(inside.parent().unwrap_or(&inside))?;
                symlink(real, inside)?;
            }
        }

        let mut writable = vec![
            (access.slot.clone(), SHOWN),
            (access.slot.join(TMP), "/dev/shm"),
        ];
        // If something under /tmp is to be visible, TMPDIR alone is writable.
        if !self.inside(Path::new("/tmp")).exists() {
            writable.push((access.slot.join(TMP), "/tmp"));
        }
        let devices = DEVICES
            .iter()
            .map(|&device| (PathBuf::from(device), device));
        writable.extend(devices.filter(|(device, _)| device.exists()));
        for (source, target) in &writable {
            self.place_for(Path::new(target), source.is_dir())?;
        }
        let proc = self.place_for(Path::new("/proc"), true)?;
        if self.seals_trees {
            seal_tree(&self.path)?;
        } else {
            mounts.iter().try_for_each(|mount| seal_one(mount))?;
        }
        for (source, target) in &writable {
            mount::mount_bind(source, self.inside(Path::new(target)))?;
        }
        let flags =
            MountFlags::NOSUID | MountFlags::NODEV | MountFlags::NOEXEC | MountFlags::RDONLY;
        mount::mount("proc", &proc, "proc", flags, None)?;

        process::chdir(&self.path)?;
        process::pivot_root(".", ".")?;
        mount::unmount(".", UnmountFlags::DETACH)?;
        Ok(process::chdir("/")?)
    }

    fn inside(&self, path: &Path) -> PathBuf {
        self.path.join(path.strip_prefix("/").unwrap_or(path))
    }

    /// Something to mount on, at that path of the new root.
    fn place_for(&self, path: &Path, is_folder: bool) -> io::Result<PathBuf> {
        let inside = self.inside(path);
        if is_folder {
            fs::create_dir_all(&inside)?;
        } else if !inside.exists() {
            fs::create_dir_all(inside.parent().unwrap_or(&inside))?;
            File::create_new(&inside)?;
        }
        Ok(inside)
    }
}

fn empty_folder(path: &Path) -> io::Result<()> {
    Ok(mount::mount(
        "tmpfs",
        path,
        "tmpfs",
        MountFlags::NOSUID | MountFlags::NODEV,
        c"mode=755",
    )?)
}

fn seal_tree(path: &Path) -> io::Result<()> {
    let path = std::ffi::CString::new(path.as_os_str().as_encoded_bytes())?;
    let attributes: [u64; 4] = [libc::MOUNT_ATTR_RDONLY | libc::MOUNT_ATTR_NOSUID, 0, 0, 0];
    let (here, flags, size) = (libc::AT_FDCWD, libc::AT_RECURSIVE, size_of_val(&attributes));
    // SAFETY: both pointers are to live values, and `attributes` is laid out as `mount_attr` is.
    let result = unsafe {
        libc::syscall(
            libc::SYS_mount_setattr,
            here,
            path.as_ptr(),
            flags,
            attributes.as_ptr(),
            size,
        )
    };
    if result == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

fn seal_one(path: &Path) -> io::Result<()> {
    // Within a user namespace, a remount must repeat the restrictions that the mount has.
    let has = rustix::fs::statvfs(path)?.f_flag;
    let mut flags = MountFlags::BIND | MountFlags::RDONLY | MountFlags::NOSUID;
    flags.set(MountFlags::NODEV, has.contains(StatVfsMountFlags::NODEV));
    flags.set(MountFlags::NOEXEC, has.contains(StatVfsMountFlags::NOEXEC));
    Ok(mount::mount_remount(path, flags, "")?)
}
