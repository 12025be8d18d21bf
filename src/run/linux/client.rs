//! The grader's end of a worker.

use std::io::{self, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::protocol::{self, Reply, Setup, WORKER_FLAG};
use crate::run::job::{Finished, Job};
use crate::run::pool::lock;
use crate::run::{Unready, interrupt};

/// How soon an interrupt is noticed.
const PATIENCE: Timespec = Timespec {
    tv_sec: 0,
    tv_nsec: 50_000_000,
};

pub struct Worker {
    /// Taken only on dropping.
    process: Option<Child>,
    replies: BufReader<ChildStdout>,
    is_confirmed: bool,
    is_busy: bool,
    reaper: Arc<Reaper>,
}

/// Waits for dismissed workers later, since the kernel is slow to take a namespace down.
#[derive(Default)]
pub struct Reaper(Mutex<Vec<Child>>);

impl Worker {
    /// Starts a worker, which confines itself while the caller goes on.
    pub(super) fn start(setup: Setup, reaper: Arc<Reaper>) -> io::Result<Self> {
        // This path stays right even if the binary is replaced during the run.
        let mut command = Command::new("/proc/self/exe");
        command.arg0("parsegrade").arg(WORKER_FLAG).env_clear();
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut process = command.spawn()?;
        let replies = BufReader::new(process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        let process = Some(process);
        let mut worker = Self {
            process,
            replies,
            is_confirmed: false,
            is_busy: false,
            reaper,
        };
        worker.send(&protocol::line(&setup)?)?;
        Ok(worker)
    }

    /// Waits until the worker has confined itself, or gives the reason why it could not.
    pub(super) fn confirm(&mut self) -> io::Result<Result<(), String>> {
        self.is_confirmed = true;
        match protocol::receive(&mut self.replies) {
            // A container's own filter may kill a process that asks for too much.
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Ok(Err(error.to_string()))
            }
            answer => answer,
        }
    }

    pub fn run(&mut self, job: &Job, deadline: Option<Instant>) -> Result<Finished, Unready> {
        // A worker that an interrupt has reached is not a fault of the machine.
        self.exchange(job, deadline)
            .or_else(|unready| interrupt::check(None).and(Err(unready)))
    }

    fn exchange(&mut self, job: &Job, deadline: Option<Instant>) -> Result<Finished, Unready> {
        if !self.is_confirmed {
            self.confirm()?.map_err(io::Error::other)?;
        }
        self.is_busy = true;
        self.send(&protocol::line(job)?)?;
        let mut waiting = [PollFd::new(self.replies.get_ref(), PollFlags::IN)];
        while !poll(&mut waiting, Some(&PATIENCE)).is_ok_and(|ready| ready > 0) {
            interrupt::check(deadline)?;
        }
        let finished = match protocol::receive(&mut self.replies)? {
            Reply::Finished {
                ending,
                cost,
                stdout,
                stderr,
            } => Finished {
                ending,
                cost,
                stdout: self.bytes(stdout)?,
                stderr: self.bytes(stderr)?,
            },
            Reply::NotStarted(number) => {
                let invalid = io::ErrorKind::InvalidInput.into();
                return Err(job.blame(number.map_or(invalid, io::Error::from_raw_os_error)));
            }
            Reply::Failed(reason) => return Err(io::Error::other(reason).into()),
        };
        self.is_busy = false;
        Ok(finished)
    }

    fn send(&mut self, line: &[u8]) -> io::Result<()> {
        let requests = self
            .process
            .as_mut()
            .and_then(|process| process.stdin.as_mut());
        requests.ok_or(io::ErrorKind::BrokenPipe)?.write_all(line)
    }

    fn bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        self.replies.read_exact(&mut bytes).map(|()| bytes)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let Some(mut process) = self.process.take() else {
            return;
        };
        drop(process.stdin.take());
        if self.is_busy {
            // Its pipe closes once it has ended its program, whose folder is about to be removed.
            let _ = io::copy(&mut self.replies, &mut io::sink());
        }
        let mut dismissed = lock(&self.reaper.0);
        dismissed.retain_mut(|process| matches!(process.try_wait(), Ok(None)));
        dismissed.push(process);
    }
}

impl Drop for Reaper {
    fn drop(&mut self) {
        for process in lock(&self.0).iter_mut() {
            let _ = process.wait();
        }
    }
}
