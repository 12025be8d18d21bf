//! Builds the result model from a marking.

use super::explain::Explainer;
use super::status::Ungraded;
use crate::judge::{self, Blame, Marking, Rubric};
use crate::lab::{Lab, Protocol, Scale};
use crate::result::{
    CaseResult, Charge, FORMAT, Finding, LabInfo, Outcome, Report, RequirementScore, RunInfo,
    Status, Student,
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
            adjustment: None,
            requirements: Vec::new(),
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

    /// Adds the findings, each with the cases that it is blamed for. With a rubric, it adds the
    /// requirements too, and what each finding costs them.
    pub fn charge(
        &mut self,
        lab: &Lab,
        marking: &Marking,
        findings: Vec<Finding>,
        blames: &[Blame],
        rubric: Option<&Rubric>,
    ) {
        self.findings = findings;
        for (finding, blame) in self.findings.iter_mut().zip(blames) {
            let failed = blame
                .cases
                .iter()
                .filter(|&&it| lab.cases[it].scored && marking.marks[it].outcome != Outcome::Pass);
            let failed: Vec<_> = failed.map(|&it| &lab.cases[it]).collect();
            finding.cases = failed.iter().map(|it| it.id.clone()).collect();
            finding.example = failed.iter().find(|it| !it.hidden).map(|it| it.id.clone());
        }
        if let Some(rubric) = rubric {
            let is_indiscriminate =
                judge::worth_of_accepting(lab, marking) < 1.0 && !self.findings.is_empty();
            let summary =
                "so many invalid programs are accepted that accepting a valid one shows little"
                    .to_owned();
            let extra = is_indiscriminate.then_some(self.findings.len());
            self.findings.extend(extra.map(|_| Finding {
                summary,
                ..Finding::default()
            }));
            for standing in rubric.standings(marking, blames, extra) {
                let requirement = &standing.requirement;
                for (number, &share) in standing
                    .losses
                    .iter()
                    .filter_map(|(it, share)| Some(((*it)?, share)))
                {
                    let is_home = |it: &Blame| it.home.as_ref() == Some(&requirement.id);
                    let is_own = |it: &Blame| {
                        it.cases.iter().any(|&it| {
                            rubric.broken_by(&lab.cases[it], &marking.marks[it])
                                == Some(requirement)
                        })
                    };
                    let untested = blames
                        .get(number)
                        .is_none_or(|it| !is_home(it) && (it.blocks || !is_own(it)));
                    self.findings[number].charges.push(Charge {
                        requirement: requirement.id.clone(),
                        share,
                        untested,
                    });
                }
                let credit = (1.0 - standing.losses.values().sum::<f64>()).clamp(0.0, 1.0);
                self.requirements.push(RequirementScore::new(
                    lab,
                    requirement,
                    &standing.cases,
                    credit,
                ));
            }
        }
        self.findings
            .retain(|it| !it.cases.is_empty() || !it.charges.is_empty());
    }
}

impl RequirementScore {
    /// Its marks are filled in by scoring.
    pub fn new(
        lab: &Lab,
        requirement: &crate::case::Requirement,
        cases: &[usize],
        credit: f64,
    ) -> Self {
        Self {
            id: requirement.id.clone(),
            category: requirement.category,
            about: requirement.about.clone(),
            score: 0.0,
            max_score: 0.0,
            cases: cases.iter().map(|&it| lab.cases[it].id.clone()).collect(),
            weight: requirement.weight,
            // Shares that make a whole may fall just short of it.
            credit: (credit * 1e9).round() / 1e9,
        }
    }
}
