//! Turns a panic into a value, so that a bug of ours costs one submission and not the class.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// The message is not kept, since it may quote a hidden case.
#[derive(Debug)]
pub struct Panic {
    /// The file, line and column in our source.
    pub location: String,
}

thread_local! {
    static CATCHERS: Cell<usize> = const { Cell::new(0) };
    static LOCATION: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Does `work`. If it panics, what it was changing must not be used again.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.location() {
            Some(location) if CATCHERS.get() > 0 => LOCATION.set(location.to_string()),
            _ => usual(info),
        }));
    });
    CATCHERS.set(CATCHERS.get() + 1);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHERS.set(CATCHERS.get() - 1);
    outcome.map_err(|payload| match payload.downcast::<Panic>() {
        Ok(resumed) => *resumed,
        Err(_) => Panic {
            location: LOCATION.take(),
        },
    })
}

impl Panic {
    /// Goes on with the panic on this thread, which may be another than it began on.
    pub fn resume(self) -> ! {
        assert!(CATCHERS.get() > 0, "a panic at {}", self.location);
        panic::resume_unwind(Box::new(self))
    }
}
