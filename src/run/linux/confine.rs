//! The steps by which a worker gives up its rights, in the order that they must be taken.

use std::{fs, io};

use rustix::fs::Mode;
use rustix::process::{self, DumpableBehavior, Gid, Resource, Rlimit, Uid};
use rustix::thread::{self, CapabilitiesSecureBits, CapabilitySet, CapabilitySets};

use super::landlock::Rules;
use super::protocol::Setup;
use super::{broker, filter, namespaces};
use crate::run::Method;
use crate::run::scratch::{Owner, SHOWN};

/// The same on every machine, so that a program's depth of recursion is too.
const STACK: u64 = 8 << 20;
const OPEN_FILES: u64 = 1024;
/// The worker's own processes and threads, and one more, so that passing the limit can be seen.
const SPARE_PROCESSES: u64 = 3;
/// A limit that Linux no longer uses. At 0 it marks a submission's processes: all that they start
/// inherit it, and none can change it.
const MARK: Resource = Resource::Locks;

pub fn is_marked() -> bool {
    process::getrlimit(MARK).maximum == Some(0)
}

/// Confines this process, and changes the setup's slot to where it is now seen.
pub fn enter(setup: &mut Setup) -> io::Result<()> {
    let Setup {
        method,
        may_read_any,
        ..
    } = *setup;
    close_inherited_files();
    // Away from the terminal, programs can neither read it nor be sent its Ctrl-C.
    process::setsid().doing("setsid")?;
    process::umask(Mode::from_bits_truncate(0o022));
    let processes = most_processes(setup);

    if method == Method::Namespaces {
        namespaces::enter(&setup.access, &setup.view)?;
        setup.access.slot = SHOWN.into();
    }
    let rules = (method == Method::Landlock).then(|| Rules::new(&setup.access.slot, &setup.view));
    if method != Method::LimitsOnly {
        drop_rights(setup.access.owner, may_read_any).doing("changing user")?;
        // Nothing may read this process's memory, its pipes or its binary through /proc.
        process::set_dumpable_behavior(DumpableBehavior::NotDumpable)?;
    }
    if method == Method::Namespaces {
        namespaces::follow_parent()?;
    }
    process::chdir(&setup.access.slot).doing("entering the scratch folder")?;
    process::set_child_subreaper(Some(process::getpid())).doing("subreaper")?;

    if method != Method::LimitsOnly && !setup.access.may_run_grader {
        limit(MARK, 0)?;
    }
    limit(Resource::Core, 0)?;
    limit(Resource::Stack, STACK)?;
    limit(Resource::Nofile, OPEN_FILES)?;
    limit(Resource::Fsize, setup.access.disk.bytes + 1)?;
    processes
        .into_iter()
        .try_for_each(|most| limit(Resource::Nproc, most))?;

    if let Some(rules) = rules {
        broker::start(setup.access.slot.clone()).doing("seccomp")?;
        rules?.enforce()?;
    }
    if method != Method::LimitsOnly {
        filter::enforce(method == Method::Landlock, setup.access.runtime.is_some())
            .doing("seccomp")?;
    }
    Ok(())
}

/// Names the step in an error, for `doctor` to show.
pub trait Doing<T> {
    fn doing(self, step: &str) -> io::Result<T>;
}

impl<T, E: Into<io::Error>> Doing<T> for Result<T, E> {
    fn doing(self, step: &str) -> io::Result<T> {
        self.map_err(|error| io::Error::other(format!("{step}: {}", error.into())))
    }
}

/// The grader may have been started with files open that student code must not inherit.
fn close_inherited_files() {
    let open = fs::read_dir("/proc/self/fd")
        .into_iter()
        .flatten()
        .flatten();
    let numbers: Vec<i32> = open
        .filter_map(|file| file.file_name().to_str()?.parse().ok())
        .collect();
    for number in numbers.into_iter().filter(|&number| number > 2) {
        // SAFETY: the worker has opened nothing that it still holds.
        unsafe { libc::close(number) };
    }
}

/// The kernel's own cap on processes, which stops a fork bomb between two looks of the watch.
fn most_processes(setup: &Setup) -> Option<u64> {
    let own = setup.access.processes + SPARE_PROCESSES;
    if setup.access.owner.is_some() || setup.method == Method::Namespaces && kernel() >= (5, 14) {
        return Some(own);
    }
    // Here the cap counts all of the user's processes, so it must leave room for every other one.
    let load = fs::read_to_string("/proc/loadavg").ok()?;
    let running: u64 = load.split([' ', '/']).nth(4)?.parse().ok()?;
    Some(running + own * (setup.jobs as u64 + 8))
}

fn kernel() -> (u32, u32) {
    let system = rustix::system::uname();
    let release = system.release().to_string_lossy();
    let mut numbers = release
        .split(['.', '-'])
        .map(|number| number.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}

fn drop_rights(owner: Option<Owner>, may_read_any: bool) -> io::Result<()> {
    let held = thread::capabilities(None)?.permitted;
    // Docker withholds the first and narrower of these.
    let keys = [CapabilitySet::DAC_READ_SEARCH, CapabilitySet::DAC_OVERRIDE];
    let key = keys
        .into_iter()
        .find(|&key| may_read_any && held.contains(key));
    if key.is_some() {
        thread::set_capabilities_secure_bits(CapabilitiesSecureBits::NO_SETUID_FIXUP)?;
    }
    if let Some(Owner { user, group }) = owner {
        let (user, group) = (Uid::from_raw(user), Gid::from_raw(group));
        thread::set_thread_groups(&[])?;
        thread::set_thread_res_gid(group, group, group)?;
        thread::set_thread_res_uid(user, user, user)?;
    }
    let kept = key.unwrap_or(CapabilitySet::empty());
    thread::set_capabilities(
        None,
        CapabilitySets {
            effective: kept,
            permitted: kept,
            inheritable: kept,
        },
    )?;
    key.into_iter()
        .try_for_each(|key| thread::configure_capability_in_ambient_set(key, true))?;
    // From here on, starting a program gains nothing, even under user id 0.
    Ok(thread::set_no_new_privs(true)?)
}

fn limit(resource: Resource, wanted: u64) -> io::Result<()> {
    let allowed = process::getrlimit(resource).maximum.unwrap_or(u64::MAX);
    let value = Some(wanted.min(allowed));
    // A program may enlarge its stack, as deeply recursive ones do; the memory limit still holds.
    let maximum = if resource == Resource::Stack {
        Some(allowed)
    } else {
        value
    };
    process::setrlimit(
        resource,
        Rlimit {
            current: value,
            maximum,
        },
    )
    .doing("setrlimit")
}
