//! Which guards hold around student code on this machine.

use std::path::PathBuf;

/// The confinement that programs run under.
#[derive(Clone, Debug)]
pub struct Protection {
    pub method: Method,
    /// Programs run under a user id of their own, which takes root to arrange.
    pub own_user: bool,
    /// Private paths that student code can read all the same.
    pub exposed: Vec<PathBuf>,
    /// The stronger methods that this machine refused, each with the system's reason.
    pub refused: Vec<(Method, String)>,
}

/// The ways to run a program, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Method {
    /// A file system and process table of its own, and a system call filter.
    Namespaces,
    /// Landlock rules on the real file system, and a system call filter.
    Landlock,
    /// File permissions alone, and a system call filter.
    OtherUser,
    /// No confinement, but every limit holds and the whole process tree is ended.
    LimitsOnly,
    /// No confinement; only wall time and output are limited.
    Portable,
}

/// One thing that student code is kept from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    Reading,
    Writing,
    Network,
    Signals,
    Reference,
    Environment,
    Outliving,
    Resources,
    Disk,
    Hidden,
}

impl Guard {
    pub const ALL: [Self; 10] = [
        Self::Reading,
        Self::Writing,
        Self::Network,
        Self::Signals,
        Self::Reference,
        Self::Environment,
        Self::Outliving,
        Self::Resources,
        Self::Disk,
        Self::Hidden,
    ];
}

impl Protection {
    pub(super) fn of(method: Method) -> Self {
        Self {
            method,
            own_user: false,
            exposed: Vec::new(),
            refused: Vec::new(),
        }
    }

    /// Whether student code can do whatever the user can.
    pub fn is_none(&self) -> bool {
        matches!(self.method, Method::LimitsOnly | Method::Portable)
    }

    pub fn holds(&self, guard: Guard) -> bool {
        match self.method {
            Method::Namespaces | Method::Landlock => true,
            Method::OtherUser => !matches!(
                guard,
                Guard::Reading | Guard::Writing | Guard::Reference | Guard::Disk | Guard::Hidden
            ),
            Method::LimitsOnly => matches!(guard, Guard::Outliving | Guard::Resources),
            Method::Portable => false,
        }
    }
}
