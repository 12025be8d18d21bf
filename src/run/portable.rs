//! Runs a process with nothing but the standard library, for systems other than Linux.
//!
//! CPU time cannot be read this way, so wall time stands in for it.

use std::io::{self, Read};
use std::process::{Child, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::job::{Access, Cost, Finished, Job};
use super::{Cutoff, Ending, Unready, interrupt};

const TICK: Duration = Duration::from_millis(20);
/// How long to wait for output once the process has ended, as its children may hold the pipes.
const LINGER: Duration = Duration::from_millis(200);

pub fn run(access: &Access, job: &Job, deadline: Option<Instant>) -> Result<Finished, Unready> {
    let mut child = job
        .command(&access.environment)?
        .spawn()
        .map_err(|error| job.blame(error))?;
    let finished = watch(&mut child, access, job, deadline);
    let _ = child.kill();
    let _ = child.wait();
    // Ctrl-C reaches the child too, and what that did to it is not its fault.
    interrupt::check(None)?;
    finished
}

fn watch(
    child: &mut Child,
    access: &Access,
    job: &Job,
    deadline: Option<Instant>,
) -> Result<Finished, Unready> {
    let started = Instant::now();
    let (sender, chunks) = mpsc::sync_channel(4);
    forward(child.stdout.take(), 0, sender.clone())?;
    forward(child.stderr.take(), 1, sender)?;
    let mut streams = [Vec::new(), Vec::new()];
    let mut lookout = job.cutoff.as_ref().and_then(Cutoff::lookout);
    let mut exited: Option<(ExitStatus, Instant)> = None;
    let ending = loop {
        interrupt::check(deadline)?;
        let received = chunks.recv_timeout(TICK);
        let closed = received == Err(RecvTimeoutError::Disconnected);
        if let Ok((stream, chunk)) = received {
            streams[stream].extend(chunk);
        }
        if lookout
            .as_mut()
            .is_some_and(|it| it.is_reached([&streams[0], &streams[1]]))
        {
            break Ending::Done;
        }
        if streams[0].len() + streams[1].len() > access.output {
            break Ending::OutputLimit;
        }
        if exited.is_none() {
            exited = child.try_wait()?.map(|status| (status, Instant::now()));
        }
        match exited {
            Some((status, at)) if closed || at.elapsed() > LINGER => break ending_of(status),
            None if started.elapsed() > job.time_limit.asleep => break Ending::Timeout,
            None if closed => thread::sleep(Duration::from_millis(1)),
            _ => {}
        }
    };
    let wall = exited.map_or_else(Instant::now, |(_, at)| at) - started;
    let [stdout, stderr] = streams;
    Ok(Finished {
        ending,
        cost: Cost {
            asleep: wall,
            wall,
            ..Cost::default()
        },
        stdout,
        stderr,
    })
}

/// Sends on what a pipe yields. The thread ends when the pipe closes or nobody listens.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    stream: usize,
    sender: SyncSender<(usize, Vec<u8>)>,
) -> io::Result<()> {
    let Some(mut pipe) = pipe else { return Ok(()) };
    let pump = move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = pipe.read(&mut buffer)
            && sender.send((stream, buffer[..count].to_vec())).is_ok()
        {}
    };
    thread::Builder::new().spawn(pump).map(drop)
}

pub fn ending_of(status: ExitStatus) -> Ending {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Ending::Signal(signal);
    }
    const SEGMENTATION_FAULT: i32 = 11;
    match status.code() {
        // Windows reports a crash as an exit code of the form 0xC0000005.
        Some(code) if code.cast_unsigned() >> 24 != 0xC0 => Ending::Exit(code),
        _ => Ending::Signal(SEGMENTATION_FAULT),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::run::job::TimeLimit;

    #[test]
    fn each_ending_is_seen() {
        let folder = tempfile::tempdir().unwrap();
        let mut access = Access::bare(folder.path(), None);
        access
            .environment
            .push(("PATH".to_owned(), "/usr/bin:/bin".to_owned()));
        for (script, seconds, ending, stdout) in [
            (
                "echo out; echo err >&2; exit 3",
                9.0,
                Ending::Exit(3),
                Some("out\n"),
            ),
            (
                "echo early; sleep 2 &",
                9.0,
                Ending::Exit(0),
                Some("early\n"),
            ),
            ("kill -SEGV $$", 9.0, Ending::Signal(11), Some("")),
            ("exec sleep 5", 0.05, Ending::Timeout, Some("")),
            ("head -c 5000000 /dev/zero", 9.0, Ending::OutputLimit, None),
        ] {
            let words = ["/bin/sh", "-c", script].map(str::to_owned).into();
            let time_limit = TimeLimit::full(Duration::from_secs_f32(seconds));
            let job = Job {
                words,
                folder: folder.path().into(),
                stdin: None,
                time_limit,
                cutoff: None,
            };
            let finished = run(&access, &job, None).unwrap();
            assert_eq!(finished.ending, ending, "{script}");
            assert!(
                stdout.is_none_or(|text| finished.stdout == text.as_bytes()),
                "{script}"
            );
        }
    }
}
