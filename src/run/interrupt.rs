//! Notices Ctrl-C and requests to terminate, so that a run can end its programs and tidy up.

use std::sync::atomic::{AtomicBool, Ordering};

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

pub(super) fn check() -> Result<(), Unready> {
    if interrupted() { Err(Unready::Interrupted) } else { Ok(()) }
}
