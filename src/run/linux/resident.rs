//! A worker's warm runtime: starting it, handing it a case, and holding it still between cases.
//!
//! The runtime has the three streams of a cold run, for all its cases. One byte on a further
//! descriptor asks for a case. It replies on another, once when it is ready and once for each case,
//! with three numbers: a wait status, a peak of memory in KiB, and 1 if it wants to be replaced.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd, RawFd};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use rustix::io::FdFlags;
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions};

use super::tree;
use super::watch::{Stream, TICK, Watch};
use crate::run::job::{Access, Cost, Finished, Job, Runtime, TimeLimit};
use crate::run::portable::ending_of;
use crate::run::scratch::TMP;
use crate::run::{Cutoff, Ending, sandbox, tools};

/// Where the runtime finds its requests and puts its replies, out of the way of a program's files.
const CHANNELS: [RawFd; 2] = [200, 201];
const TIME_TO_STOP: Duration = Duration::from_secs(1);

pub struct Resident {
    id: Pid,
    requests: File,
    replies: File,
    streams: [Stream; 2],
    /// Its place in this file is ours too.
    stdin: Option<File>,
    folder: File,
    /// A cutoff changes the environment.
    has_cutoff: bool,
    /// The CPU time that it and its cases have used so far.
    spent: Duration,
    is_spent: bool,
}

/// Runs a job in the resident, starting one if need be. If anything is amiss, the runtime is killed
/// and the job ends with it.
pub fn run(
    kept: &mut Option<Resident>,
    runtime: &Runtime,
    job: &Job,
    access: &Access,
    grader: BorrowedFd,
) -> Finished {
    let ready = kept.take().filter(|it| it.suits(job)).map(Ok);
    let ready = ready.unwrap_or_else(|| Resident::start(runtime, job, access, grader));
    let finished = ready.and_then(|mut resident| {
        let finished = resident.run(job, access, grader)?;
        *kept = Some(resident);
        Ok(finished)
    });
    finished.unwrap_or_else(|_| {
        tree::end_all();
        Finished {
            ending: Ending::Signal(libc::SIGKILL),
            cost: Cost::default(),
            stdout: Vec::new(),
            stderr: Vec::new(),
        }
    })
}

impl Resident {
    fn start(
        runtime: &Runtime,
        job: &Job,
        access: &Access,
        grader: BorrowedFd,
    ) -> io::Result<Self> {
        tree::end_all();
        let folder = access.slot.join(TMP).join("parsegrade-warm");
        fs::create_dir(&folder)?;
        for (name, contents) in &runtime.files {
            fs::write(folder.join(name), contents)?;
        }
        let mut resident = Self::spawn(runtime, job, access, &folder)?;
        let mut said = resident.await_reply(runtime.start_limit, None, access, grader)?;
        fs::remove_dir_all(&folder)?;
        let notice = tools::java_notice(&access.environment);
        sandbox::replace(&mut said.stderr, notice.as_bytes(), b"");
        // A cold run would print this every time.
        require(said.stdout.is_empty() && said.stderr.is_empty())?;
        Ok(resident)
    }

    fn spawn(runtime: &Runtime, job: &Job, access: &Access, folder: &Path) -> io::Result<Self> {
        let (job, variables) = runtime.adapt(job, folder);
        let mut command = job.command(&[access.environment.clone(), variables].concat())?;
        let stdin = job.stdin.as_ref().map(File::open).transpose()?;
        if let Some(file) = &stdin {
            command.stdin(file.try_clone()?);
        }
        let (their_requests, requests) = channel(runtime.forks)?;
        let (replies, their_replies) = channel(runtime.forks)?;
        let _inherited = [
            inheritable(&their_requests, CHANNELS[0])?,
            inheritable(&their_replies, CHANNELS[1])?,
        ];
        let follow = || {
            Ok(process::set_parent_process_death_signal(Some(
                Signal::KILL,
            ))?)
        };
        // SAFETY: the closure makes one system call, and allocates nothing.
        let mut child = unsafe { command.process_group(0).pre_exec(follow) }.spawn()?;
        Ok(Self {
            id: Pid::from_child(&child),
            requests: requests.into(),
            replies: replies.into(),
            streams: Stream::both_of(&mut child),
            stdin,
            folder: File::open(&job.folder)?,
            has_cutoff: job.cutoff.is_some(),
            spent: Duration::ZERO,
            is_spent: false,
        })
    }

    /// Putting a workspace back may have replaced what the runtime holds open.
    fn suits(&self, job: &Job) -> bool {
        let is_at = |file: &File, path: &Path| {
            let inodes = [file.metadata(), fs::metadata(path)].map(|it| Some(it.ok()?.ino()));
            inodes[0].is_some() && inodes[0] == inodes[1]
        };
        !self.is_spent
            && self.has_cutoff == job.cutoff.is_some()
            && is_at(&self.folder, &job.folder)
            && (self.stdin.iter().zip(&job.stdin)).all(|(file, path)| is_at(file, path))
    }

    fn run(&mut self, job: &Job, access: &Access, grader: BorrowedFd) -> io::Result<Finished> {
        self.stdin.iter_mut().try_for_each(Seek::rewind)?;
        self.requests.write_all(b".")?;
        process::kill_process(self.id, Signal::CONT)?;
        self.await_reply(job.time_limit, job.cutoff.as_ref(), access, grader)
    }

    /// Fails at any limit. Otherwise the runtime is stopped, and is our only descendant.
    fn await_reply(
        &mut self,
        time_limit: TimeLimit,
        cutoff: Option<&Cutoff>,
        access: &Access,
        grader: BorrowedFd,
    ) -> io::Result<Finished> {
        let started = Instant::now();
        let mut lookout = cutoff.and_then(Cutoff::lookout);
        let streams = std::mem::take(&mut self.streams);
        let mut watch = Watch::new(access, time_limit, streams, self.spent);
        let (mut is_done, mut next_look) = (false, started + TICK);
        loop {
            let patience = next_look.saturating_duration_since(Instant::now());
            if watch.wait(grader, Some(self.replies.as_fd()), patience)? {
                break;
            }
            if !is_done && watch.has_printed(lookout.as_mut()) {
                is_done = true;
                tree::kill_children_of(self.id);
            }
            require(!watch.has_flooded())?;
            if Instant::now() >= next_look {
                require(watch.look(started.elapsed()).is_none())?;
                next_look = Instant::now() + TICK;
            }
        }
        let [status, peak, is_spent] = self.reply()?;
        let runtime = self.hold_still()?;
        watch.read_what_waits()?;
        is_done = is_done || watch.has_printed(lookout.as_mut());
        let cost = Cost {
            cpu: runtime.cpu.saturating_sub(self.spent),
            wall: started.elapsed(),
            memory: (watch.cost.memory.max(runtime.memory)).max(u64::from(peak) * 1024),
            ..watch.cost
        };
        require(!watch.has_flooded() && cost.memory <= access.memory && time_limit.allows(cost))?;
        (self.spent, self.is_spent) = (runtime.cpu, is_spent != 0);
        self.streams = watch.streams;
        let [stdout, stderr] = (self.streams.each_mut()).map(|it| std::mem::take(&mut it.bytes));
        let ending = match is_done {
            true => Ending::Done,
            false => ending_of(ExitStatus::from_raw(status.cast_signed())),
        };
        Ok(Finished {
            ending,
            cost,
            stdout,
            stderr,
        })
    }

    fn reply(&mut self) -> io::Result<[u32; 3]> {
        let mut bytes = [0; 64];
        let length = self.replies.read(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes[..length]);
        let numbers: Vec<u32> = text.split(' ').flat_map(str::parse).collect();
        (numbers.try_into()).map_err(|_| io::ErrorKind::InvalidData.into())
    }

    /// Nothing may run in a slot while the grader reads it and puts it back.
    fn hold_still(&self) -> io::Result<tree::Process> {
        process::kill_process(self.id, Signal::STOP)?;
        let news = |of| process::waitid(WaitId::Pid(self.id), of | WaitIdOptions::NOHANG);
        let asked = Instant::now();
        while news(WaitIdOptions::STOPPED)?.is_none() {
            require(asked.elapsed() < TIME_TO_STOP)?;
            std::thread::sleep(Duration::from_micros(20));
        }
        // Any other process could wake it again, and may have done so before it went.
        let [runtime] = tree::descendants(2)
            .try_into()
            .map_err(|_| io::ErrorKind::InvalidData)?;
        require(news(WaitIdOptions::STOPPED | WaitIdOptions::CONTINUED)?.is_none())?;
        Ok(runtime)
    }
}

/// The reading end and the writing end. A forked case could open its parent's pipe through `/proc`,
/// but not a socket; a JVM has only that way to open either.
fn channel(is_socket: bool) -> io::Result<(OwnedFd, OwnedFd)> {
    match is_socket {
        true => UnixStream::pair().map(|(one, other)| (one.into(), other.into())),
        false => io::pipe().map(|(reader, writer)| (reader.into(), writer.into())),
    }
}

fn inheritable(file: &OwnedFd, number: RawFd) -> io::Result<OwnedFd> {
    let copy = rustix::io::fcntl_dupfd_cloexec(file, number)?;
    rustix::io::fcntl_setfd(&copy, FdFlags::empty())?;
    require(copy.as_raw_fd() == number).map(|()| copy)
}

fn require(holds: bool) -> io::Result<()> {
    holds.then_some(()).ok_or(io::ErrorKind::InvalidData.into())
}
