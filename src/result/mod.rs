//! The result of grading one submission: `result.json`, from which every other format is rendered.
//!
//! Prose fields put code in `backticks`. Any field may hold a student's text, so renderers escape
//! all.

pub mod audit;
mod excerpt;
mod finding;
mod outcome;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use excerpt::Excerpt;
pub use finding::{Charge, Finding, RequirementScore};
pub use outcome::Outcome;

use crate::case::Category;
pub use crate::case::Place;

/// The version of the format that we write.
pub const FORMAT: u32 = 1;

/// The result of grading one submission.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Report {
    /// The version of this format.
    pub format: u32,
    /// Unique within the class, and safe as a folder's name.
    pub id: String,
    #[serde(default)]
    pub student: Student,
    #[serde(default)]
    pub lab: LabInfo,
    pub status: Status,
    /// Null when the status is `not-graded`.
    pub score: Option<f64>,
    pub max_score: f64,
    /// Present if `score` is the instructor's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adjustment: Option<Adjustment>,
    /// How the program was built and run.
    #[serde(default)]
    pub run: RunInfo,
    /// What is said once about the whole submission, most important first.
    #[serde(default)]
    pub notes: Vec<Note>,
    pub categories: Vec<CategoryScore>,
    /// Categories that have cases but that the lab does not check.
    #[serde(default)]
    pub unchecked: Vec<Category>,
    /// Empty if the lab scores cases, or the program did not run.
    #[serde(default)]
    pub requirements: Vec<RequirementScore>,
    pub cases: Vec<CaseResult>,
    /// What is wrong with the parser, costliest first.
    #[serde(default)]
    pub findings: Vec<Finding>,
}

/// Who handed the submission in, as far as the download says.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Student {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The Moodle participant id, Canvas user id, Gradescope student id or GitHub user name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub platform_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub late: bool,
    /// Where the download came from, which says what kind of id `platform_id` is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub platform: Option<Platform>,
    /// Each member of a team, if the download lists them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Student>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Platform {
    Moodle,
    Canvas,
    Gradescope,
    Classroom50,
    Blackboard,
    Brightspace,
}

impl Student {
    pub fn on(platform: Platform) -> Self {
        Self {
            platform: Some(platform),
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct LabInfo {
    pub title: String,
    /// A built-in language's name, or the grammar's file name.
    pub language: String,
    /// A hash of everything in the lab that can change a case's outcome.
    pub fingerprint: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct RunInfo {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub build: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
    /// The confinement that the program ran under, in one line.
    pub protection: String,
    /// A hash of the submission's files alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub files: Option<String>,
    /// A hash of those and of the way of grading them, by which an unchanged one is not run again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Graded,
    BuildFailed,
    /// No program was found.
    NotRunnable,
    /// The grader or its machine failed, so there is no score.
    NotGraded,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Note {
    pub kind: NoteKind,
    pub text: String,
    /// Text to show as it is: a compiler's message, or the lines of `lab.toml` that mend the
    /// matter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum NoteKind {
    /// Why the status is not `graded`.
    Status,
    /// The program and the lab seem to disagree on conventions; single failures then mean little.
    Mismatch,
    /// A choice or an event that a person should look at before the mark stands.
    Doubt,
    /// No tree could be read, so every tree case fails for that one reason.
    NoTree,
    Info,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CategoryScore {
    pub name: Category,
    pub score: f64,
    pub max_score: f64,
    #[serde(default)]
    pub passed: usize,
    #[serde(default)]
    pub total: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CaseResult {
    pub id: String,
    pub category: Category,
    pub outcome: Outcome,
    /// From 0 to 1.
    #[serde(default)]
    pub credit: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub hidden: bool,
    /// Present for cases that did not pass. A student's copy has none for hidden cases.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<Box<Detail>>,
}

/// All that a reader needs in order to see what happened in a case.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Detail {
    /// What the case probes.
    pub about: String,
    pub source: String,
    /// What went wrong, in one sentence; empty for a pass.
    pub problem: String,
    /// The right answer and the program's, laid out to be compared line by line.
    pub expected: String,
    pub actual: String,
    /// Where the errors are, and where the program said that they are.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub expected_places: Vec<Place>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reported_places: Vec<Place>,
    /// For a wrong tree, both trees, one node a line and indented by two spaces a level.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<Trees>,
    pub output: Excerpt,
    /// How the process ended, such as "exit code 1".
    pub ending: String,
    /// The command that runs this case alone.
    pub rerun: String,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Trees {
    pub expected: String,
    pub actual: String,
}

/// A mark that the instructor has set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Adjustment {
    /// The score that it replaces.
    pub computed: Option<f64>,
    pub reason: String,
    /// The hash of the files for which it was set.
    pub files: Option<String>,
}

impl Report {
    /// The copy that a student may see. Every format but the instructor's pages is rendered from
    /// it.
    pub fn for_student(&self) -> Self {
        let mut copy = self.clone();
        for case in copy.cases.iter_mut().filter(|case| case.hidden) {
            case.detail = None;
        }
        copy
    }

    /// The student's name, or failing that the id.
    pub fn name(&self) -> &str {
        self.student.name.as_deref().unwrap_or(&self.id)
    }

    pub fn case(&self, id: &str) -> Option<&CaseResult> {
        self.cases.iter().find(|case| case.id == id)
    }

    pub fn failures(&self) -> impl Iterator<Item = &CaseResult> {
        self.cases
            .iter()
            .filter(|case| case.outcome != Outcome::Pass)
    }

    /// Whether a note accounts for the failures wholesale, so that listing them would mislead.
    pub fn failures_have_one_cause(&self) -> bool {
        self.findings.is_empty()
            && self
                .notes
                .iter()
                .any(|note| matches!(note.kind, NoteKind::Status | NoteKind::Mismatch))
    }

    /// The failure that is quickest to read, of those that fail in their own right.
    pub fn smallest_failure(&self) -> Option<&CaseResult> {
        self.failures()
            .filter_map(|case| Some((case, case.detail.as_ref()?)))
            .min_by_key(|(case, detail)| {
                let is_secondary = matches!(case.outcome, Outcome::Unproven | Outcome::NotRun);
                (is_secondary, case.category, detail.source.len())
            })
            .map(|(case, _)| case)
    }
}

impl NoteKind {
    /// Whether a person should look before the mark stands.
    pub fn needs_a_person(self) -> bool {
        self != Self::Info
    }

    pub fn explains_failures(self) -> bool {
        matches!(self, Self::Status | Self::Mismatch | Self::NoTree)
    }
}

impl Note {
    pub fn new(kind: NoteKind, text: impl Into<String>) -> Self {
        Self {
            kind,
            text: text.into(),
            block: None,
        }
    }

    pub fn with_block(self, block: impl Into<String>) -> Self {
        Self {
            block: Some(block.into()),
            ..self
        }
    }
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Graded => "graded",
            Self::BuildFailed => "build-failed",
            Self::NotRunnable => "not-runnable",
            Self::NotGraded => "not-graded",
        }
    }
}

/// A score as every format shows it: at most two decimals, and no trailing zeros.
pub fn points(score: f64) -> String {
    format!("{score:.2}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}
