//! Builds the result model from a marking, and scores it.

use std::collections::HashMap;

use super::explain::Explainer;
use super::status::Ungraded;
use crate::diagnose::{self, PreparedLab};
use crate::judge::{self, Marking, Mismatch};
use crate::lab::{Lab, Protocol, Scale};
use crate::result::{
    CaseResult, CategoryScore, FORMAT, LabInfo, Outcome, Report, RunInfo, Status, Student,
};

impl Report {
    /// A result that has no mark yet.
    pub fn blank(id: &str, student: Student, lab: LabInfo, scale: &Scale) -> Self {
        Self {
            format: FORMAT,
            id: id.to_owned(),
            student,
            lab,
            status: Status::NotGraded,
            score: None,
            max_score: scale.points,
            run: RunInfo::default(),
            notes: Vec::new(),
            categories: Vec::new(),
            unchecked: Vec::new(),
            cases: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// Records that the program could not be run. If that is its own fault, every case is unrun.
    pub fn fail(&mut self, (status, note): Ungraded, lab: Option<&Lab>) {
        self.status = status;
        self.notes.insert(0, note);
        let cases = lab
            .filter(|_| status != Status::NotGraded)
            .into_iter()
            .flat_map(Lab::scored);
        self.cases = cases
            .map(|case| CaseResult {
                id: case.id.clone(),
                category: case.category,
                outcome: Outcome::NotRun,
                credit: 0.0,
                hidden: case.hidden,
                detail: None,
            })
            .collect();
    }

    /// Records how the program did. `rerun` gives the command that runs one case, by its id.
    pub fn record(
        &mut self,
        lab: &Lab,
        marking: &Marking,
        protocol: &Protocol,
        keep_passes: bool,
        rerun: impl Fn(&str) -> String,
    ) {
        let explainer = Explainer {
            lab,
            marking,
            limits: protocol.recipe.limits,
        };
        self.status = Status::Graded;
        self.unchecked.clone_from(&lab.unchecked);
        self.cases = (lab.cases.iter().zip(&marking.marks))
            .filter(|(case, _)| case.scored)
            .map(|(case, mark)| CaseResult {
                id: case.id.clone(),
                category: case.category,
                outcome: mark.outcome,
                credit: mark.credit,
                hidden: case.hidden,
                detail: (keep_passes || mark.outcome != Outcome::Pass)
                    .then(|| Box::new(explainer.detail(case, mark, rerun(&case.id)))),
            })
            .collect();
    }

    /// Adds the findings, but for those that a mismatch of conventions accounts for.
    pub fn diagnose(
        &mut self,
        prepared: &PreparedLab,
        marking: &Marking,
        mismatch: Option<&Mismatch>,
    ) {
        let outcomes: HashMap<&str, Outcome> = self
            .failures()
            .map(|case| (case.id.as_str(), case.outcome))
            .collect();
        let is_news = |id: &str| {
            outcomes
                .get(id)
                .is_some_and(|&outcome| mismatch.is_none_or(|it| !it.explains(outcome)))
        };
        if outcomes.keys().any(|id| is_news(id)) {
            let mut findings = match prepared.lab.has_grammar {
                true => diagnose::findings(prepared, marking),
                false => Vec::new(),
            };
            findings.extend(diagnose::output::findings(prepared.lab, marking));
            findings.retain(|finding| finding.cases.first().is_some_and(|id| is_news(id)));
            self.findings = findings;
        }
    }

    /// Turns the cases' credit into marks. It needs nothing but the report, so weights can change
    /// later.
    pub fn rescore(&mut self, scale: &Scale) {
        self.max_score = scale.points;
        if self.status == Status::NotGraded {
            return;
        }
        let score = judge::score(
            self.cases.iter().map(|case| (case.category, case.credit)),
            scale,
        );
        self.score = Some(score.total);
        self.categories = (score.categories.iter())
            .map(|(&name, part)| CategoryScore {
                name,
                score: part.score,
                max_score: part.max_score,
                passed: part.passed,
                total: part.cases,
            })
            .collect();
        let lost: HashMap<&str, f64> = (self.cases.iter())
            .filter(|case| case.credit < 1.0)
            .map(|case| {
                (
                    case.id.as_str(),
                    (1.0 - case.credit) * score.categories[&case.category].each,
                )
            })
            .collect();
        for finding in &mut self.findings {
            let marks: f64 = finding
                .cases
                .iter()
                .filter_map(|id| lost.get(id.as_str()))
                .sum();
            finding.marks_lost = judge::hundredths(marks) as f64 / 100.0;
        }
    }
}
