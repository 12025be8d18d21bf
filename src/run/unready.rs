//! Why a submission could not be run, and what was doubtful about one that could.

use std::io;

/// Why there is no program to run, or no results from it.
#[derive(Debug)]
pub enum Unready {
    BuildFailed {
        command: String,
        log: String,
        /// The limit that ended the build, if one did.
        stopped: Option<super::Ending>,
    },
    NotRunnable(Obstacle),
    /// The machine lacks a toolchain: our failure, not the student's.
    MissingTool {
        tool: String,
        /// What to install.
        package: &'static str,
    },
    /// The build or the program needs something else that the machine lacks: also our failure.
    Lacks {
        lack: super::Lack,
        log: String,
    },
    /// The build failed, but we chose what to build, and may have chosen wrongly.
    GuessFailed {
        command: String,
        log: String,
    },
    /// There is no program but for these copies of our own binary, or it tried to run one.
    RunsGrader(Vec<String>),
    /// The machine has this program, but in a place that confined code cannot reach.
    OutOfReach(String),
    /// The command that the user typed after `--` does not exist: a usage error.
    NoSuchCommand(String),
    TooLarge,
    Machine(io::Error),
    /// The runner's deadline has passed.
    OutOfTime,
    Interrupted,
}

/// What stands between a submission and running it.
#[derive(Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Nothing looks like a program. Holds the first few files that are there.
    NoProgram(Vec<String>),
    /// No file is in a language that we can build, but these may be a program all the same.
    Unfamiliar(Vec<String>),
    /// The only program is a binary for another system.
    ForeignBinary(String),
    /// The build succeeded, but made nothing that can be run.
    NoProduct,
    CannotStart {
        program: String,
        reason: String,
    },
    /// `input_name` or `output_file` leads out of the scratch folder.
    BadFileName(String),
}

/// A choice made for a submission that a person might have made otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Several files could be the program.
    Entry { chosen: String, others: Vec<String> },
    /// The sources did not build together, but did without these.
    LeftOut(Vec<String>),
    /// Each defines something that another source defines too.
    Superseded(Vec<String>),
    /// The build reported failure after it had made the program.
    BuildComplained { command: String },
    /// A source uses a standard header without including it.
    HeaderSupplied { file: String, header: String },
    /// The sources are not UTF-8, and were compiled as this code page.
    Encoding(&'static str),
    /// Copies of our own binary, which were taken out.
    GraderCopies(Vec<String>),
    /// The copy of our binary that an exported starter repository holds, and that nothing mentions.
    StartersGrader,
    /// Its own build cannot be set up here, so the sources were compiled directly.
    OwnBuildPassedOver { command: String },
    /// Links that lead out of the submission were not copied.
    LinksDropped(Vec<String>),
}

impl From<io::Error> for Unready {
    fn from(error: io::Error) -> Self {
        Self::Machine(error)
    }
}

impl From<Obstacle> for Unready {
    fn from(obstacle: Obstacle) -> Self {
        Self::NotRunnable(obstacle)
    }
}
