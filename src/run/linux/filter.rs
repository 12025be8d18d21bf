//! The system calls that confined programs may not make.

use std::collections::BTreeMap;
use std::io;
use std::os::fd::{FromRawFd, OwnedFd};

use libc::*;
use seccompiler::SeccompCmpOp::{Eq, MaskedEq, Ne};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

/// Calls newer than some of our targets' tables. They have one number on every architecture.
pub const SYS_FCHMODAT2: c_long = 452;
const SYS_SETXATTRAT: c_long = 463;
const SYS_REMOVEXATTRAT: c_long = 466;
const SYS_FILE_SETATTR: c_long = 469;

/// The calls whose first argument says which process gets a signal.
pub const SIGNALLING: [c_long; 5] = [
    SYS_kill,
    SYS_tkill,
    SYS_tgkill,
    SYS_rt_sigqueueinfo,
    SYS_rt_tgsigqueueinfo,
];

#[rustfmt::skip]
const FORBIDDEN: &[c_long] = &[
    // The network, and sockets in the file system.
    SYS_socket,
    // Reaching into other processes.
    SYS_ptrace, SYS_process_vm_readv, SYS_process_vm_writev, SYS_pidfd_getfd, SYS_setpriority,
    SYS_sched_setscheduler, SYS_sched_setattr, SYS_ioprio_set,
    // Leaving the view of the file system, or getting around it.
    SYS_unshare, SYS_setns, SYS_mount, SYS_umount2, SYS_chroot, SYS_pivot_root,
    SYS_open_by_handle_at,
    // Storage that would outlast the case.
    SYS_shmget, SYS_shmat, SYS_shmctl, SYS_msgget, SYS_msgsnd, SYS_msgrcv, SYS_msgctl, SYS_semget,
    SYS_semctl, SYS_mq_open, SYS_mq_unlink, SYS_add_key, SYS_request_key, SYS_keyctl,
    // Parts of the kernel that no parser needs.
    SYS_bpf, SYS_perf_event_open, SYS_userfaultfd, SYS_syslog,
];

/// Calls that a filter cannot see into. Libraries fall back on older ones.
const ABSENT: &[c_long] = &[
    SYS_clone3,
    SYS_io_uring_setup,
    SYS_openat2,
    SYS_pidfd_send_signal,
];

/// Changes to a file's attributes, which Landlock does not govern and a workspace does not undo,
/// and a way to fill a disk faster than it is watched.
#[rustfmt::skip]
const UNSUPPORTED: &[c_long] = &[
    SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr, SYS_removexattr, SYS_lremovexattr,
    SYS_fremovexattr, SYS_SETXATTRAT, SYS_REMOVEXATTRAT, SYS_FILE_SETATTR, SYS_fallocate,
];

/// Calls that would act on the user's other files under Landlock, and that builds can do without.
const BY_PATH: &[c_long] = cfg_select! {
    target_arch = "x86_64" => { &[SYS_truncate, SYS_fchown, SYS_fchownat, SYS_chown, SYS_lchown, SYS_utime, SYS_utimes, SYS_futimesat] }
    _ => { &[SYS_truncate, SYS_fchown, SYS_fchownat] }
};

/// A call is matched if any rule holds, or if it has no rules.
type Calls = BTreeMap<i64, Vec<SeccompRule>>;

/// Binds the calling thread, and all that it starts.
pub fn enforce(under_landlock: bool, is_warm: bool) -> io::Result<()> {
    let forbidden = forbidden(under_landlock, is_warm).map_err(io::Error::other)?;
    let verdicts = [
        (forbidden, refusal(EPERM)),
        (always(ABSENT), refusal(ENOSYS)),
        (always(UNSUPPORTED), refusal(EOPNOTSUPP)),
    ];
    install(&compile(verdicts)?, 0).map(drop)
}

/// Has these calls wait for an answer on the returned descriptor.
pub fn hand_over(calls: &[c_long]) -> io::Result<OwnedFd> {
    let listener = install(
        &compile([(always(calls), SECCOMP_RET_USER_NOTIF)])?,
        SECCOMP_FILTER_FLAG_NEW_LISTENER,
    )?;
    // SAFETY: with that flag the call returns a new descriptor, which nothing else owns.
    Ok(unsafe { OwnedFd::from_raw_fd(listener) })
}

fn forbidden(under_landlock: bool, is_warm: bool) -> Result<Calls, seccompiler::BackendError> {
    let test = |argument, comparison: SeccompCmpOp, value: c_int| {
        SeccompCondition::new(
            argument,
            SeccompCmpArgLen::Dword,
            comparison,
            value.cast_unsigned().into(),
        )
    };
    let when =
        |argument, comparison, value| SeccompRule::new(vec![test(argument, comparison, value)?]);
    let any_of = |argument, values: &[c_int]| {
        values
            .iter()
            .map(|&value| when(argument, Eq, value))
            .collect::<Result<Vec<_>, _>>()
    };
    let masked =
        |argument, mask: c_int, value| when(argument, MaskedEq(mask.cast_unsigned().into()), value);
    let worker = std::process::id().cast_signed();

    let mut calls = always(FORBIDDEN);
    for call in SIGNALLING {
        calls.insert(call, any_of(0, &[worker, -worker, -1])?);
    }
    calls.insert(SYS_setpgid, any_of(1, &[worker])?);
    calls.insert(SYS_clone, vec![masked(0, CLONE_NEWUSER, CLONE_NEWUSER)?]);
    // A pair of datagram sockets could be pointed at any other.
    calls.insert(
        SYS_socketpair,
        vec![masked(1, 0xF, SOCK_DGRAM)?, masked(1, 0xF, SOCK_RAW)?],
    );
    // Reading another process's limits is refused along with setting them.
    calls.insert(SYS_prlimit64, vec![when(0, Ne, 0)?]);
    calls.insert(SYS_sched_setaffinity, vec![when(0, Ne, 0)?]);
    // These have the kernel send signals on the caller's behalf.
    const F_SETOWN_EX: c_int = 15;
    const FIOSETOWN: c_int = 0x8901;
    const SIOCSPGRP: c_int = 0x8902;
    const FS_IOC_FSSETXATTR: c_int = 0x401C_5820;
    calls.insert(SYS_fcntl, any_of(1, &[F_SETOWN, F_SETOWN_EX])?);
    calls.insert(
        SYS_ioctl,
        any_of(
            1,
            &[
                FIOSETOWN,
                SIOCSPGRP,
                FS_IOC_SETFLAGS as c_int,
                FS_IOC_FSSETXATTR,
            ],
        )?,
    );
    // This would hide a process's open files from the watch on disk.
    calls.insert(SYS_prctl, any_of(0, &[PR_SET_DUMPABLE])?);
    if is_warm {
        // With these, a runtime that is stopped between cases could have itself woken.
        const F_SETSIG: c_int = 10;
        calls
            .entry(SYS_fcntl)
            .or_default()
            .push(when(1, Eq, F_SETSIG)?);
        calls.extend(always(&[SYS_timer_create]));
    }
    if under_landlock {
        calls.extend(always(BY_PATH));
        // Before Linux 6.2, Landlock lets a file that is opened for reading be emptied.
        let empties = |argument| {
            Ok::<_, seccompiler::BackendError>(vec![
                masked(argument, O_ACCMODE | O_TRUNC, O_TRUNC)?,
                masked(argument, O_ACCMODE, O_ACCMODE)?,
            ])
        };
        calls.insert(SYS_openat, empties(2)?);
        #[cfg(target_arch = "x86_64")]
        calls.insert(SYS_open, empties(1)?);
    }
    Ok(calls)
}

fn always<'a>(calls: impl IntoIterator<Item = &'a c_long>) -> Calls {
    calls.into_iter().map(|&call| (call, Vec::new())).collect()
}

fn refusal(errno: c_int) -> u32 {
    SECCOMP_RET_ERRNO | errno.cast_unsigned()
}

/// The filter that gives each verdict for its calls, and allows all others.
///
/// `seccompiler` makes filters of one verdict, and cannot express every verdict. So each is
/// compiled with a stand-in, which is then replaced, and where one would allow a call it leads on
/// to the next.
fn compile(verdicts: impl IntoIterator<Item = (Calls, u32)>) -> io::Result<Vec<sock_filter>> {
    let step = |code: u32, jf, k| sock_filter {
        code: code as u16,
        jt: 0,
        jf,
        k,
    };
    // The x32 interface offers every call again under another number.
    const X32: u32 = 0x4000_0000;
    let mut program = vec![
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JGE | BPF_K, 1, X32),
        step(BPF_RET, 0, refusal(ENOSYS)),
    ];
    let architecture = std::env::consts::ARCH
        .try_into()
        .map_err(io::Error::other)?;
    for (calls, verdict) in verdicts {
        let part = SeccompFilter::new(
            calls,
            SeccompAction::Allow,
            SeccompAction::Log,
            architecture,
        );
        let part = part
            .and_then(BpfProgram::try_from)
            .map_err(io::Error::other)?;
        for (it, remaining) in part.iter().zip((0..part.len() as u32).rev()) {
            program.push(match (u32::from(it.code), it.k) {
                (BPF_RET, SECCOMP_RET_LOG) => step(BPF_RET, 0, verdict),
                (BPF_RET, SECCOMP_RET_ALLOW) => step(BPF_JMP | BPF_JA, 0, remaining),
                _ => sock_filter {
                    code: it.code,
                    jt: it.jt,
                    jf: it.jf,
                    k: it.k,
                },
            });
        }
    }
    program.push(step(BPF_RET, 0, SECCOMP_RET_ALLOW));
    Ok(program)
}

fn install(program: &[sock_filter], flags: c_ulong) -> io::Result<c_int> {
    let length = program.len().try_into().map_err(io::Error::other)?;
    let program = sock_fprog {
        len: length,
        filter: program.as_ptr().cast_mut(),
    };
    // SAFETY: the kernel only reads the program, which outlives the call.
    match unsafe {
        syscall(
            SYS_seccomp,
            SECCOMP_SET_MODE_FILTER,
            flags,
            &raw const program,
        )
    } {
        ..0 => Err(io::Error::last_os_error()),
        result => Ok(result as c_int),
    }
}
