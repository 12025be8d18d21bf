//! From the cases' marks to each requirement's standing, with every loss charged to a finding.
//!
//! A finding breaks one requirement, its *home*, which is lost whole. Any other requirement loses
//! only the share of its items that the finding spoils, or keeps from being tested, unless the
//! finding would then cost less than a teacher takes off.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::aspect::Aspect;
use super::{Mark, Marking, Shape, Shown};
use crate::answer::Verdict;
use crate::case::{Case, Category, Expected, Requirement, Tree};
use crate::lab::Lab;
use crate::result::Outcome;

/// A program that rejects no more than the first share of the invalid cases proves nothing by
/// accepting. From the second share on, its acceptances count in full.
const DISCERNING: [f64; 2] = [0.45, 0.7];
/// So few invalid cases show no habit.
const FEWEST_REJECTIONS: usize = 20;
/// The weight of a requirement that is neither an edge nor an idea.
const USUAL: f64 = 2.0;
const EDGE: f64 = 0.5;
/// In marks. A finding that costs the checks less than this only touches them in passing.
const LEAST_OF_A_CHECK: f64 = 0.7;
/// Of 100 marks, at the usual weights: a fault below the first is rounded up, but not past the
/// second. Fair marks for real classes take off about 5 for a missing check or a refused form.
const FOR_A_CHECK: std::ops::Range<f64> = 4.5..8.0;
/// The most of one category that the requirements on every answer may take.
const MOST_FOR_ASPECTS: f64 = 0.6;

/// A lab's requirements, by category.
pub struct Rubric<'l> {
    lab: &'l Lab,
    pub requirements: Vec<Arc<Requirement>>,
    aspects: BTreeMap<Aspect, Arc<Requirement>>,
}

/// The failures that one finding explains.
#[derive(Default)]
pub struct Blame {
    pub cases: Vec<usize>,
    /// The id of the requirement that it breaks.
    pub home: Option<String>,
    /// Whether it only keeps other things from being tested, and shows nothing wrong with them.
    pub blocks: bool,
    /// If no experiment was made on it, it may be only another face of some other fault.
    pub is_tried: bool,
}

pub struct Standing {
    pub requirement: Arc<Requirement>,
    pub cases: Vec<usize>,
    /// The shares of its worth that are lost, by finding. Some failures may have none.
    pub losses: BTreeMap<Option<usize>, f64>,
}

impl<'l> Rubric<'l> {
    pub fn of(lab: &'l Lab) -> Self {
        let mut seen = BTreeSet::new();
        let own = lab
            .scored()
            .filter_map(|case| Some(case.evidence.as_ref()?.requirement.clone()));
        let mut requirements: Vec<_> = own
            .filter(|it| seen.insert((it.category, it.id.clone())))
            .collect();
        let categories: BTreeSet<Category> = requirements.iter().map(|it| it.category).collect();
        let asked = [
            Aspect::HasPlace,
            Aspect::RightPlace,
            Aspect::Message,
            Aspect::Format,
        ]
        .into_iter()
        .filter_map(|aspect| {
            let hosts = lab
                .scored()
                .filter(|case| aspect.is_asked(lab, case))
                .map(|case| case.category);
            let host = hosts
                .min_by_key(|&it| (it != Category::Structure || aspect == Aspect::Format, it))?;
            Some((aspect, host, aspect.words().2 * categories.len() as f64))
        });
        let asked: Vec<_> = asked.collect();
        let requirement = |&(aspect, category, share): &(Aspect, Category, f64)| {
            let others: f64 = requirements
                .iter()
                .filter(|it| it.category == category)
                .map(|it| it.weight)
                .sum();
            let all: f64 = asked
                .iter()
                .filter(|it| it.1 == category)
                .map(|it| it.2)
                .sum();
            let taken = all.min(MOST_FOR_ASPECTS);
            let (name, about, _) = aspect.words();
            let weight = others * (share / all) * taken / (1.0 - taken);
            (
                aspect,
                Arc::new(Requirement {
                    id: format!("{category}/{name}"),
                    category,
                    about: about.to_owned(),
                    weight,
                }),
            )
        };
        let aspects: BTreeMap<_, _> = asked.iter().map(requirement).collect();
        requirements.sort_by(|a, b| b.weight.total_cmp(&a.weight).then_with(|| a.id.cmp(&b.id)));
        requirements.extend(aspects.values().cloned());
        requirements.sort_by_key(|it| it.category);
        Self {
            lab,
            requirements,
            aspects,
        }
    }

    /// The indices of the cases that are evidence for a requirement.
    pub fn evidence(&self, requirement: &Requirement) -> Vec<usize> {
        let aspect = self.aspect(requirement);
        let bears = |case: &Case| match aspect {
            Some(aspect) => aspect.is_asked(self.lab, case),
            None => case
                .evidence
                .as_ref()
                .is_some_and(|it| *it.requirement == *requirement),
        };
        (0..self.lab.cases.len())
            .filter(|&it| self.lab.cases[it].scored && bears(&self.lab.cases[it]))
            .collect()
    }

    /// The requirement that a case fails, if it fails any.
    pub fn broken_by<'a>(&'a self, case: &'a Case, mark: &Mark) -> Option<&'a Requirement> {
        let aspect = match mark.outcome {
            _ if !case.scored => return None,
            Outcome::Pass => return None,
            Outcome::WrongLocation if mark.place().is_some() => Some(Aspect::RightPlace),
            Outcome::WrongLocation => Some(Aspect::HasPlace),
            Outcome::WrongOutput if mark.difference.as_ref().is_some_and(|it| it.is_format) => {
                Some(Aspect::Format)
            }
            Outcome::WeakMessage | Outcome::WrongOutput
                if Aspect::Message.is_asked(self.lab, case) =>
            {
                Some(Aspect::Message)
            }
            _ => None,
        };
        aspect
            .and_then(|it| self.aspects.get(&it))
            .or(case.evidence.as_ref().map(|it| &it.requirement))
            .map(|it| &**it)
    }

    /// Of the requirements that these cases fail, the one that they are most about. It is in the
    /// `wanted` category if any is, and is none of those `taken` if another will do.
    pub fn home(
        &self,
        marks: &[Mark],
        cases: &[usize],
        unavoidable: &[usize],
        wanted: Option<Category>,
        taken: &[&str],
    ) -> Option<String> {
        let broken = |&index: &usize| self.broken_by(&self.lab.cases[index], &marks[index]);
        let counted = |among: &[usize]| {
            let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
            among
                .iter()
                .filter_map(broken)
                .for_each(|it| *counts.entry(&it.id).or_default() += 1);
            counts
        };
        let (all, kept) = (counted(cases), counted(unavoidable));
        let has_verdicts = self
            .requirements
            .iter()
            .any(|it| all.contains_key(&*it.id) && self.aspect(it).is_none());
        let candidates = self
            .requirements
            .iter()
            .filter(|it| all.contains_key(&*it.id) && (!has_verdicts || self.aspect(it).is_none()));
        let first = cases.first().and_then(broken);
        // Wrong groupings belong to the idea that they go against, and not to a lesser one that
        // they happen to fail more of.
        let is_regrouping = cases
            .first()
            .is_some_and(|&it| matches!(marks[it].tree, Some(Shown::Grouping(Shape::Grouped(_)))));
        let best = candidates.rev().max_by_key(|it| {
            let own = kept.get(&*it.id).copied().unwrap_or(0);
            let share = 1000.0 * own as f64 / self.evidence(it).len().max(1) as f64;
            let (is_wanted, is_new) = (Some(it.category) == wanted, !taken.contains(&&*it.id));
            // A second fault moves on to another requirement, but not to one of another size.
            let is_free = is_new
                && own > 0
                && (is_regrouping
                    || first.is_none_or(|first| {
                        (first.weight.min(USUAL)..=first.weight.max(USUAL)).contains(&it.weight)
                    }));
            // A fault that can be avoided everywhere is still charged, where it was first seen.
            (
                is_wanted && (is_new && Some(&***it) == first || is_free),
                is_free,
                is_wanted,
                (share * if is_regrouping { it.weight } else { 1.0 }) as u64,
                Some(&***it) == first,
            )
        });
        best.map(|it| it.id.clone())
    }

    /// A fault that every case could be rewritten to avoid would cost its home alone. This is the
    /// case to leave as it is, so that it is charged a second requirement like any other.
    pub fn witness(
        &self,
        marks: &[Mark],
        unavoidable: &[usize],
        avoidable: &[usize],
        taken: &[&str],
    ) -> Option<usize> {
        let check = |index: usize| {
            let broken = self.broken_by(&self.lab.cases[index], &marks[index]);
            broken.filter(|it| self.is_check(it) && !taken.contains(&&*it.id))
        };
        let is_of_a_valid_case = |index: &usize| self.lab.cases[*index].is_valid();
        let first = avoidable
            .iter()
            .copied()
            .filter(is_of_a_valid_case)
            .find(|&it| check(it).is_some());
        first.filter(|_| unavoidable.iter().all(|&it| check(it).is_none()))
    }

    /// Neither an edge, nor an idea, nor something that is asked of every answer.
    fn is_check(&self, requirement: &Requirement) -> bool {
        EDGE < requirement.weight
            && requirement.weight <= USUAL
            && requirement.category != Category::Recovery
            && self.aspect(requirement).is_none()
    }

    /// `indiscriminate` is the finding to charge if acceptances count for less than in full.
    pub fn standings(
        &self,
        marking: &Marking,
        blames: &[Blame],
        indiscriminate: Option<usize>,
    ) -> Vec<Standing> {
        let mut owners = vec![None; marking.marks.len()];
        for (number, blame) in blames.iter().enumerate() {
            blame
                .cases
                .iter()
                .for_each(|&case| owners[case] = Some(number));
        }
        let worth = worth_of_accepting(self.lab, marking);
        let standing = |requirement: &Arc<Requirement>| {
            let cases = self.evidence(requirement);
            let mut losses = self.losses(requirement, &cases, &marking.marks, blames, &owners);
            if requirement.category == Category::Nesting
                || cases.iter().all(|&it| self.lab.cases[it].is_valid())
            {
                let left = 1.0 - losses.values().sum::<f64>();
                *losses.entry(indiscriminate).or_default() += left.max(0.0) * (1.0 - worth);
            }
            losses.retain(|_, share| *share > 0.0);
            Standing {
                requirement: requirement.clone(),
                cases,
                losses,
            }
        };
        let mut standings: Vec<Standing> = self.requirements.iter().map(standing).collect();
        for number in (0..blames.len()).filter(|&it| blames[it].is_tried) {
            self.round_up(number, &owners, &marking.marks, &mut standings);
        }
        standings
    }

    /// Has a cheap finding lose whole the requirements that it fails most of. One that breaks only
    /// an edge, a position or a message stays cheap.
    fn round_up(
        &self,
        number: usize,
        owners: &[Option<usize>],
        marks: &[Mark],
        standings: &mut [Standing],
    ) {
        let mut weights: BTreeMap<Category, f64> = BTreeMap::new();
        self.requirements
            .iter()
            .for_each(|it| *weights.entry(it.category).or_default() += it.weight);
        let worth = |it: &Standing| {
            100.0 * it.requirement.weight / weights[&it.requirement.category] / weights.len() as f64
        };
        let lost = |it: &Standing| {
            it.losses
                .get(&Some(number))
                .map_or(0.0, |share| share * worth(it))
        };
        let failed = |it: &Standing| {
            let fails = |&&index: &&usize| {
                owners[index] == Some(number)
                    && self.broken_by(&self.lab.cases[index], &marks[index])
                        == Some(&it.requirement)
            };
            it.cases.iter().filter(fails).count() as f64 / it.cases.len().max(1) as f64
        };
        let mut cost: f64 = standings.iter().map(lost).sum();
        let mut checks: Vec<&mut Standing> = standings
            .iter_mut()
            .filter(|it| self.is_check(&it.requirement) && failed(it) > 0.0)
            .collect();
        if checks.iter().map(|it| lost(it)).sum::<f64>() < LEAST_OF_A_CHECK {
            return;
        }
        checks.sort_by(|a, b| failed(b).total_cmp(&failed(a)));
        for check in checks {
            let left = 1.0 - check.losses.values().sum::<f64>();
            let more = left * worth(check);
            if cost < FOR_A_CHECK.start && cost + more < FOR_A_CHECK.end && left > 0.0 {
                *check.losses.entry(Some(number)).or_default() += left;
                cost += more;
            }
        }
    }

    fn losses(
        &self,
        requirement: &Requirement,
        cases: &[usize],
        marks: &[Mark],
        blames: &[Blame],
        owners: &[Option<usize>],
    ) -> BTreeMap<Option<usize>, f64> {
        let fails = |&index: &usize| {
            self.broken_by(&self.lab.cases[index], &marks[index]) == Some(requirement)
        };
        let is_at_home = |owner: &Option<usize>| {
            owner.is_none_or(|it| blames[it].home.as_ref() == Some(&requirement.id))
        };
        // Faults that break the same requirement share it, by their numbers of cases.
        let shared = |owners: Vec<Option<usize>>| {
            let mut shares = BTreeMap::new();
            owners
                .iter()
                .for_each(|&it| *shares.entry(it).or_default() += 1.0 / owners.len() as f64);
            shares
        };
        let breakers: Vec<_> = cases
            .iter()
            .filter(|it| fails(it))
            .map(|&it| owners[it])
            .filter(is_at_home)
            .collect();
        // Nobody recovers from every fault, so that alone is earned by degrees.
        if !breakers.is_empty() && requirement.category != Category::Recovery {
            return shared(breakers);
        }
        if let Some(aspect) = self.aspect(requirement) {
            let is_shown = cases
                .iter()
                .any(|&it| aspect.is_shown(&self.lab.cases[it], &marks[it]));
            let most =
                |owner: &Option<usize>| cases.iter().filter(|&&it| owners[it] == *owner).count();
            let owner = cases
                .iter()
                .map(|&it| owners[it])
                .collect::<BTreeSet<_>>()
                .into_iter()
                .max_by_key(most);
            return shared(owner.filter(|_| !is_shown).into_iter().collect());
        }
        let mut items: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (&index, evidence) in cases
            .iter()
            .filter_map(|it| Some((it, self.lab.cases[*it].evidence.as_ref()?)))
        {
            items.entry(&evidence.item).or_default().push(index);
        }
        let mut losses = BTreeMap::new();
        for item in items.values() {
            let is_tested = item.iter().any(|it| !fails(it));
            let counts = |index: &&usize| {
                !(is_tested
                    && fails(index)
                    && owners[**index].is_some_and(|it| blames[it].blocks || blames[it].is_tried))
            };
            let counted: Vec<usize> = item.iter().filter(counts).copied().collect();
            for &index in counted.iter().filter(|it| fails(it)) {
                *losses.entry(owners[index]).or_default() +=
                    (1.0 - marks[index].credit) / (counted.len() * items.len()) as f64;
            }
        }
        losses
    }

    fn aspect(&self, requirement: &Requirement) -> Option<Aspect> {
        self.aspects
            .iter()
            .find(|(_, it)| ***it == *requirement)
            .map(|(&aspect, _)| aspect)
    }
}

/// From 0 to 1: how much it shows that the program accepts a valid source, given how many invalid
/// ones it accepts too. A right tree or output shows it anyway.
pub fn worth_of_accepting(lab: &Lab, marking: &Marking) -> f64 {
    let marked = || {
        lab.cases
            .iter()
            .zip(&marking.marks)
            .filter(|(case, _)| case.scored)
    };
    let has_content = |case: &Case| {
        matches!(
            case.expected,
            Expected::Accept(Tree::Exact(_) | Tree::Grouping(_))
        ) && !case.model.any_tree
            || case.is_valid() && !case.model.output.is_empty()
    };
    let invalid = || marked().filter(|(case, _)| !case.is_valid());
    if invalid().count() < FEWEST_REJECTIONS
        || lab.is_partial
        || marked().any(|(case, mark)| has_content(case) && mark.outcome == Outcome::Pass)
    {
        return 1.0;
    }
    let rejected = invalid()
        .filter(|(_, mark)| mark.verdict() != Some(Verdict::Accept))
        .count() as f64
        / invalid().count() as f64;
    ((rejected - DISCERNING[0]) / (DISCERNING[1] - DISCERNING[0])).clamp(0.0, 1.0)
}
