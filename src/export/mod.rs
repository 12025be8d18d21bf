//! Packs a lab and the grader into a workflow or an autograder that a platform runs as it is.
//!
//! Every export is one of the `templates/` that the platform starts from, beside a grader folder:
//! `parsegrade.sh`, `lab/`, and `bin/parsegrade` unless that script fetches it.

mod binary;
mod bundle;

pub use binary::{Linking, Source, linking};
pub use bundle::Bundle;

use crate::report::gradescope;

/// The words with which every script and workflow of ours begins.
pub const SIGNATURE: &str = "Written by `parsegrade export`";
/// The most bytes that Classroom 50 takes in a bundle, once it is compressed.
pub const CLASSROOM50_LIMIT: usize = 10 << 20;
/// The script in the grader folder that starts the binary.
pub const LAUNCHER: &str = "parsegrade.sh";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Platform {
    /// A GitHub Actions workflow for the students' repositories
    Github,
    /// A GitLab CI job for the students' repositories
    Gitlab,
    /// A Gradescope autograder, the only export with the hidden suites
    Gradescope,
    /// A Classroom 50 autograder
    Classroom50,
}

impl Platform {
    /// Whether students can read what is exported.
    pub fn is_public(self) -> bool {
        self != Self::Gradescope
    }

    pub fn grader_folder(self) -> &'static str {
        match self {
            // In a student's repository, the dot keeps it from being taken for part of their
            // parser.
            Self::Github | Self::Gitlab => ".parsegrade",
            Self::Gradescope | Self::Classroom50 => "grader",
        }
    }

    /// The path and text of the file that the platform starts from.
    pub fn entry(self) -> (&'static str, &'static str) {
        match self {
            Self::Github => (
                ".github/workflows/parsegrade.yml",
                include_str!("templates/github.yml"),
            ),
            Self::Gitlab => (".gitlab-ci.yml", include_str!("templates/gitlab.yml")),
            Self::Gradescope => ("run_autograder", include_str!("templates/run_autograder")),
            Self::Classroom50 => ("autograder.py", include_str!("templates/autograder.py")),
        }
    }
}

/// `packages` are those of Python that the job installs before it grades.
pub fn bundle(platform: Platform, lab: Bundle, source: Source, packages: &[String]) -> Bundle {
    let (mut bundle, mut grader) = (Bundle::default(), Bundle::default());
    grader.add_folder("lab", lab);
    grader.add(
        LAUNCHER,
        include_str!("templates/parsegrade.sh").replace("@FETCH@", &source.fetch()),
    );
    if !packages.is_empty() {
        grader.add("requirements.txt", packages.join("\n") + "\n");
    }
    if let Source::Carried(executable) = source {
        grader.add("bin/parsegrade", executable);
    }
    match platform {
        Platform::Gradescope => {
            bundle.add("setup.sh", include_str!("templates/setup.sh"));
            grader.add("unfinished.json", gradescope::unfinished().to_string());
        }
        // Git on Windows would change the line ends, and many a repository ignores `bin/`.
        _ => {
            grader.add(".gitattributes", "* -text\n");
            grader.add(".gitignore", "!*\n");
        }
    }
    let (path, text) = platform.entry();
    bundle.add(path, text);
    bundle.add_folder(platform.grader_folder(), grader);
    bundle
}
