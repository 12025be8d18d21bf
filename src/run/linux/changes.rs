//! Hears of changes to a set of folders, which for a large workspace beats looking at each file.

use std::os::fd::OwnedFd;
use std::path::Path;

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

pub struct Changes(OwnedFd);

impl Changes {
    /// Fails if the user's allowance of watchers is used up.
    pub fn new() -> Option<Self> {
        inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
            .ok()
            .map(Self)
    }

    /// Gives whether the folder and the files directly in it are now watched.
    pub fn watch(&self, folder: &Path) -> bool {
        let reading = WatchFlags::ACCESS | WatchFlags::OPEN | WatchFlags::CLOSE_NOWRITE;
        inotify::add_watch(&self.0, folder, WatchFlags::ALL_EVENTS - reading).is_ok()
    }

    /// Whether anything has changed since this was last asked.
    pub fn take(&self) -> bool {
        let mut events = [0; 4096];
        std::iter::from_fn(|| rustix::io::read(&self.0, &mut events).ok()).count() > 0
    }
}
