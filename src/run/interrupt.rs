//! Notices Ctrl-C and requests to terminate, so that a run can end its programs and tidy up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::Unready;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on the first interrupt sets [`interrupted`], and a second ends the process at once.
pub fn watch_for_interrupts() {
    // If no handler can be set, the signal keeps its default action, which is never a pass either.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::SeqCst) {
            std::process::exit(130);
        }
    });
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// Fails if work must stop now.
pub(super) fn check(deadline: Option<Instant>) -> Result<(), Unready> {
    if interrupted() {
        Err(Unready::Interrupted)
    } else if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
        Err(Unready::OutOfTime)
    } else {
        Ok(())
    }
}
