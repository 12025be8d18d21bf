//! Decides the calls that Landlock cannot: who may be signalled, and whose mode or times changed.
//!
//! Linkers and `make` need these within their own folder, so they cannot simply be forbidden.
//! A thread of the worker, outside the filter, hears of each such call and answers it.

use std::ffi::{CStr, OsStr};
use std::fs::{self, File};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::{io, mem, thread};

use libc::{c_int, c_long};
use rustix::fs::{AtFlags, CWD, Mode, OFlags, Timespec, Timestamps};
use rustix::io::Errno;

use super::filter::{self, SIGNALLING, SYS_FCHMODAT2};
use super::tree;

/// Architectures newer than x86 lack the oldest form of `chmod`.
const SYS_CHMOD: c_long = cfg_select! {
    target_arch = "x86_64" => { libc::SYS_chmod }
    _ => { libc::SYS_fchmodat }
};
const ON_FILES: [c_long; 5] = [
    SYS_CHMOD,
    libc::SYS_fchmod,
    libc::SYS_fchmodat,
    SYS_FCHMODAT2,
    libc::SYS_utimensat,
];

/// Starts the thread, and then binds the calling one. The thread must start before any other
/// restriction is in force, since it would inherit that.
pub fn start(slot: PathBuf) -> io::Result<()> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        if let Ok(listener) = receiver.recv() {
            serve(&listener, &slot);
        }
    })?;
    let listener = filter::hand_over(&[&SIGNALLING[..], &ON_FILES].concat())?;
    sender.send(listener).map_err(io::Error::other)
}

fn serve(listener: &OwnedFd, slot: &Path) {
    loop {
        // SAFETY: both are plain data, and the kernel wants them zeroed.
        let (mut request, mut response): (libc::seccomp_notif, libc::seccomp_notif_resp) =
            unsafe { mem::zeroed() };
        // SAFETY: this request fills in a `seccomp_notif`.
        if unsafe {
            libc::ioctl(
                listener.as_raw_fd(),
                libc::SECCOMP_IOCTL_NOTIF_RECV,
                &raw mut request,
            )
        } < 0
        {
            match Errno::from_io_error(&io::Error::last_os_error()) {
                Some(Errno::INTR | Errno::NOENT) => continue,
                _ => return,
            }
        }
        let call = Call {
            caller: request.pid,
            number: request.data.nr.into(),
            arguments: request.data.args,
        };
        response.id = request.id;
        let answer = if SIGNALLING.contains(&call.number) {
            // The target is in a register, so the caller cannot change it once it is approved.
            call.may_signal()
                .map(|()| response.flags = libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32)
        } else {
            // A path is in memory and could be changed, so the call is made for the caller.
            call.perform(slot)
        };
        response.error = answer.err().map_or(0, |errno| -errno.raw_os_error());
        // SAFETY: this request reads a `seccomp_notif_resp`. It fails only if the caller has died.
        unsafe {
            libc::ioctl(
                listener.as_raw_fd(),
                libc::SECCOMP_IOCTL_NOTIF_SEND,
                &raw const response,
            )
        };
    }
}

struct Call {
    caller: u32,
    number: c_long,
    arguments: [u64; 6],
}

impl Call {
    fn may_signal(&self) -> Result<(), Errno> {
        let target = self.arguments[0] as c_int;
        let is_own_group = target == 0;
        if self.caller == std::process::id() || is_own_group || tree::is_ours(target.unsigned_abs())
        {
            Ok(())
        } else {
            Err(Errno::SRCH)
        }
    }

    fn perform(&self, slot: &Path) -> Result<(), Errno> {
        let [first, second, third, fourth, ..] = self.arguments;
        let (folder, path, value, flags) = match self.number {
            libc::SYS_fchmod => (first as c_int, 0, second, 0),
            libc::SYS_fchmodat => (first as c_int, second, third, 0),
            SYS_FCHMODAT2 | libc::SYS_utimensat => (first as c_int, second, third, fourth as c_int),
            _ => (libc::AT_FDCWD, first, second, 0),
        };
        let mut how = OFlags::PATH | OFlags::CLOEXEC;
        how.set(
            OFlags::NOFOLLOW,
            path != 0 && flags & libc::AT_SYMLINK_NOFOLLOW != 0,
        );
        let file = rustix::fs::open(self.path(folder, path)?, how, Mode::empty())?;
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        if !fs::read_link(&handle).is_ok_and(|real| real.starts_with(slot)) {
            return Err(Errno::PERM);
        }
        if self.number == libc::SYS_utimensat {
            rustix::fs::utimensat(CWD, &handle, &self.times(value)?, AtFlags::empty())
        } else {
            rustix::fs::chmod(&handle, Mode::from_bits_truncate(value as u32 & 0o777))
        }
    }

    /// Our name for the file that the caller names by a folder's descriptor and a path's address.
    fn path(&self, folder: c_int, address: u64) -> Result<PathBuf, Errno> {
        let process = PathBuf::from(format!("/proc/{}", self.caller));
        let folder = process.join(if folder == libc::AT_FDCWD {
            "cwd".into()
        } else {
            format!("fd/{folder}")
        });
        let mut bytes = [0; libc::PATH_MAX as usize];
        if address != 0 {
            self.read(address, &mut bytes)?;
        }
        let name = CStr::from_bytes_until_nul(&bytes).map_err(|_| Errno::NAMETOOLONG)?;
        let name = Path::new(OsStr::from_bytes(name.to_bytes()));
        Ok(match name.strip_prefix("/proc/self") {
            Ok(own) => process.join(own),
            Err(_) if name.as_os_str().is_empty() => folder,
            Err(_) => folder.join(name),
        })
    }

    fn times(&self, address: u64) -> Result<Timestamps, Errno> {
        let mut fields = [0, rustix::fs::UTIME_NOW, 0, rustix::fs::UTIME_NOW].map(i64::to_ne_bytes);
        if address != 0 {
            self.read(address, fields.as_flattened_mut())?;
        }
        let [a, b, c, d] = fields.map(i64::from_ne_bytes);
        let time = |tv_sec, tv_nsec| Timespec { tv_sec, tv_nsec };
        Ok(Timestamps {
            last_access: time(a, b),
            last_modification: time(c, d),
        })
    }

    /// Reads the caller's memory, as far as it is mapped.
    fn read(&self, address: u64, into: &mut [u8]) -> Result<usize, Errno> {
        let memory = File::open(format!("/proc/{}/mem", self.caller));
        memory
            .and_then(|memory| memory.read_at(into, address))
            .map_err(|_| Errno::FAULT)
    }
}
