//! A worker's descendants: finding, measuring and ending them.
//!
//! The worker adopts every orphan, so whatever a program starts stays among its descendants.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use rustix::process::{self, Pid, Signal};

/// A running process, as `/proc` shows it.
pub struct Process {
    pub id: u32,
    parent: u32,
    /// With that of the children it has waited for.
    pub cpu: Duration,
    pub threads: u64,
    pub memory: u64,
}

/// A child that has ended and been waited for.
pub struct Reaped {
    pub id: u32,
    pub status: ExitStatus,
    pub cpu: Duration,
    pub peak_memory: u64,
}

pub enum Waited {
    Ended(Reaped),
    StillRunning,
    NoChildren,
}

/// Collects one child that has ended, without waiting for any.
pub fn reap() -> Waited {
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and both pointers are to live values.
    let (id, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (
            libc::wait4(
                -1,
                &raw mut status,
                libc::WNOHANG | libc::__WALL,
                &raw mut usage,
            ),
            usage,
        )
    };
    let time = |it: libc::timeval| Duration::new(it.tv_sec as u64, it.tv_usec as u32 * 1000);
    match id {
        0 => Waited::StillRunning,
        ..0 => Waited::NoChildren,
        _ => Waited::Ended(Reaped {
            id: id.cast_unsigned(),
            status: ExitStatus::from_raw(status),
            cpu: time(usage.ru_utime) + time(usage.ru_stime),
            peak_memory: usage.ru_maxrss as u64 * 1024,
        }),
    }
}

/// Ends every descendant, and gives the CPU time of those that had not been waited for.
///
/// Only children are signalled, since their ids cannot pass to another process before we have
/// waited for them. Their own children then become ours.
pub fn end_all() -> Duration {
    let mut cpu = Duration::ZERO;
    loop {
        match reap() {
            Waited::NoChildren => return cpu,
            Waited::Ended(child) => cpu += child.cpu,
            Waited::StillRunning => {
                let children = children(std::process::id()).into_iter();
                for child in children.filter_map(|id| Pid::from_raw(id.cast_signed())) {
                    // A whole group dies at once, however fast it forks. The worker leads its own
                    // session, so any other group that a child is in holds only descendants.
                    let group = process::getpgid(Some(child)).ok();
                    if let Some(group) =
                        group.filter(|&it| it != process::getpgrp() && !it.is_init())
                    {
                        let _ = process::kill_process_group(group, Signal::KILL);
                    }
                    let _ = process::kill_process(child, Signal::KILL);
                }
                std::thread::sleep(Duration::from_micros(200));
            }
        }
    }
}

/// Kills the children of one of ours, which is left to wait for them.
pub fn kill_children_of(parent: Pid) {
    let children = children(parent.as_raw_pid().cast_unsigned()).into_iter();
    for child in children.filter_map(|id| Pid::from_raw(id.cast_signed())) {
        let _ = process::kill_process(child, Signal::KILL);
    }
}

/// The descendants, or the first `most` of them. A parent is read before its children, so that
/// no time is counted twice.
pub fn descendants(most: usize) -> Vec<Process> {
    let mut found = Vec::new();
    let mut pending = children(std::process::id());
    while let Some(id) = pending.pop().filter(|_| found.len() < most) {
        found.extend(Process::read(id));
        pending.extend(children(id));
    }
    found
}

/// Whether a process or thread descends from this one.
pub fn is_ours(id: u32) -> bool {
    let parent = |id: &u32| Process::read(*id).map(|process| process.parent);
    std::iter::successors(parent(&id), parent).any(|ancestor| ancestor == std::process::id())
}

impl Process {
    fn read(id: u32) -> Option<Self> {
        let fields = stat(&format!("/proc/{id}/stat"))?;
        let fields: Vec<&str> = fields.split(' ').collect();
        let number = |at: usize| fields.get(at)?.parse::<u64>().ok();
        let ticks: u64 = (11..=14).filter_map(number).sum();
        Some(Self {
            id,
            parent: number(1)? as u32,
            cpu: Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()),
            threads: number(17)?,
            memory: number(21)? * rustix::param::page_size() as u64,
        })
    }

    /// Whether any thread is running, waiting for a core or waiting for the disk.
    pub fn is_awake(&self) -> bool {
        threads(self.id).any(|thread| {
            stat(&format!("{thread}/stat")).is_some_and(|it| it.starts_with(['R', 'D']))
        })
    }

    /// Its memory with each shared page divided among the sharers. This is slow to find out.
    pub fn own_memory(&self) -> u64 {
        let summary = fs::read_to_string(format!("/proc/{}/smaps_rollup", self.id));
        let share = |summary: String| {
            let line = summary.lines().find_map(|line| line.strip_prefix("Pss:"))?;
            line.trim_end_matches("kB").trim().parse::<u64>().ok()
        };
        summary
            .ok()
            .and_then(share)
            .map_or(self.memory, |kilobytes| kilobytes * 1024)
    }

    /// The size of the files that it holds open but that no folder lists.
    pub fn unlisted_bytes(&self) -> u64 {
        let open = fs::read_dir(format!("/proc/{}/fd", self.id))
            .into_iter()
            .flatten()
            .flatten();
        let files = open.filter_map(|file| fs::metadata(file.path()).ok());
        files
            .filter(|file| file.is_file() && file.nlink() == 0)
            .map(|file| file.blocks() * 512)
            .sum()
    }
}

/// A `stat` file from the state on. The name before that may hold any bytes.
fn stat(path: &str) -> Option<String> {
    let bytes = fs::read(path).ok()?;
    let after_name = bytes.get(memchr::memrchr(b')', &bytes)? + 2..)?;
    Some(String::from_utf8_lossy(after_name).into_owned())
}

fn threads(id: u32) -> impl Iterator<Item = String> {
    numbers_in(&format!("/proc/{id}/task"))
        .into_iter()
        .map(move |thread| format!("/proc/{id}/task/{thread}"))
}

fn children(id: u32) -> Vec<u32> {
    static KERNEL_LISTS_THEM: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| fs::exists("/proc/thread-self/children").unwrap_or(false));
    if !*KERNEL_LISTS_THEM {
        let is_child = |&other: &u32| Process::read(other).is_some_and(|it| it.parent == id);
        return numbers_in("/proc").into_iter().filter(is_child).collect();
    }
    let lists: String = threads(id)
        .flat_map(|thread| fs::read_to_string(format!("{thread}/children")))
        .collect();
    lists.split_whitespace().flat_map(str::parse).collect()
}

fn numbers_in(folder: &str) -> Vec<u32> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
        .collect()
}
