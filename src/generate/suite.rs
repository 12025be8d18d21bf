//! Gathers the cases on offer, has the grammar's parser confirm each, and keeps those that fit.

use std::collections::{HashMap, HashSet};

use super::derive::{self, Goal, Piece};
use super::dice::Dice;
use super::facts::GrammarFacts;
use super::label::{self, Label, Rank};
use super::program::{self, Manner, Program, Spacing, Word};
use super::sites::SiteId;
use super::{DEFAULT_SEED, Feature, Options};
use crate::case::{Draft, Intent};
use crate::grammar::{Level, RuleId, Symbol, TerminalId};
use crate::syntax::Unparsed;

/// How many tokens and phrases one kind of case may write, which bounds the time for a huge
/// grammar.
const ALLOWANCE: usize = 150_000;
/// In a grammar with more sites than this, only an even sample is tested.
pub const MOST_SITES: usize = 1200;

const LEAST_OF_A_CATEGORY: usize = 10;

/// An index into the cases on offer.
pub type CaseId = usize;

pub struct Suite<'a> {
    pub facts: &'a GrammarFacts<'a>,
    pub options: &'a Options<'a>,
    pub dice: Dice,
    offers: Vec<Offer>,
    by_source: HashMap<String, CaseId>,
    shapes: HashSet<Vec<TerminalId>>,
    shared: HashMap<String, (CaseId, Program)>,
    /// How often each id has been asked for.
    ids: HashMap<String, usize>,
    allowance: usize,
    closes_names: bool,
    /// False if even the plainest program seems senseless, so that we misread the language.
    pub trusts_sense: bool,
    senseless: HashSet<CaseId>,
}

struct Offer {
    draft: Draft,
    rank: Rank,
    twin: Option<CaseId>,
    is_kept: bool,
}

impl<'a> Suite<'a> {
    pub fn new(facts: &'a GrammarFacts<'a>, options: &'a Options<'a>) -> Self {
        Self {
            facts,
            options,
            dice: Dice::new(options.seed),
            offers: Vec::new(),
            by_source: HashMap::new(),
            shapes: HashSet::new(),
            shared: HashMap::new(),
            ids: HashMap::new(),
            allowance: ALLOWANCE,
            closes_names: program::has_closing_name(facts),
            trusts_sense: false,
            senseless: HashSet::new(),
        }
    }

    /// The sites to test.
    pub fn sites(&self) -> impl Iterator<Item = SiteId> + use<> {
        let all = self.facts.sites.ids();
        // An odd stride does not fall in step with rules that are all alike.
        let stride = all.len().div_ceil(MOST_SITES) | 1;
        // However large the grammar, its expressions are tested.
        let of_level = |level: &Level| {
            let operands = level.operands.iter().filter_map(|operand| {
                if let Symbol::Rule(rule) = operand {
                    Some(*rule)
                } else {
                    None
                }
            });
            operands.chain([level.rule]).collect::<Vec<_>>()
        };
        let whole: HashSet<RuleId> = self
            .facts
            .levels
            .iter()
            .take(20)
            .filter(|_| stride > 1)
            .flat_map(of_level)
            .collect();
        let (first, rest): (Vec<_>, Vec<_>) =
            all.partition(|&site| whole.contains(&self.facts.sites[site].rule));
        first
            .into_iter()
            .take(MOST_SITES / 4)
            .chain(rest.into_iter().step_by(stride))
    }

    pub fn grades(&self, feature: Feature) -> bool {
        !self.options.style.never_graded.contains(&feature)
    }

    pub fn renew_allowance(&mut self) {
        self.allowance = ALLOWANCE;
    }

    /// Takes some work out of the allowance, unless that is used up.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        let had_some = self.allowance > 0;
        self.allowance = self.allowance.saturating_sub(work);
        had_some.then_some(())
    }

    pub fn derive(&mut self, goal: Goal) -> Option<Vec<Piece>> {
        self.spend(goal.path.len() / 4)?;
        let pieces = derive::towards(self.facts, &mut self.dice, goal);
        self.spend(pieces.as_ref().map_or(ALLOWANCE / 50, Vec::len))?;
        pieces
    }

    pub fn write(&mut self, pieces: &[Piece], manner: Manner) -> Option<Program> {
        self.spend(1)?;
        let program = Program::new(self.facts, &mut self.dice, pieces, manner)?;
        self.spend(program.words.len() + program.phrases.len());
        Some(program)
    }

    pub fn text(&self, words: &[Word]) -> String {
        program::render(self.facts, words, Spacing::Usual)
    }

    /// Offers a valid program, unless one on offer differs from it only in its names and numbers.
    pub fn offer(&mut self, label: Label, program: &Program) -> Option<CaseId> {
        let is_new = self.shapes.insert(
            program
                .words
                .iter()
                .filter_map(|word| word.terminal)
                .collect(),
        );
        if is_new {
            self.accept_program(label, program)
        } else {
            None
        }
    }

    /// Offers a valid program. One that no compiler would take is kept only if nothing else can
    /// catch some fault, where the grammar is small enough for that to be known.
    pub fn accept_program(&mut self, label: Label, program: &Program) -> Option<CaseId> {
        let is_senseless = self.trusts_sense && !program.is_sensible;
        let rank = match is_senseless {
            true if self.facts.sites.ids().len() <= MOST_SITES => Rank::Reserve,
            true => label.rank.max(Rank::Spare),
            false => label.rank,
        };
        let case = self.accept(label.rank(rank), self.text(&program.words))?;
        self.senseless.extend(is_senseless.then_some(case));
        Some(case)
    }

    pub fn is_senseless(&self, case: CaseId) -> bool {
        self.missing(case)
            .any(|case| self.senseless.contains(&case))
    }

    /// The first program that a compiler would take, or else the first of all.
    pub fn first_sensible<T>(
        &mut self,
        ways: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Option<Program>,
    ) -> Option<Program> {
        let mut first = None;
        for way in ways {
            match write(self, way) {
                Some(program) if program.is_sensible => return Some(program),
                program => first = first.or(program),
            }
        }
        first
    }

    /// The plainest row that meets a goal, by another way if a compiler would refuse the cheapest.
    pub fn derive_sensible(&mut self, goal: Goal) -> Option<Vec<Piece>> {
        let plainest = self.derive(goal)?;
        let makes_sense = |suite: &mut Self, pieces: &[Piece]| {
            suite
                .write(pieces, Manner::Plain)
                .is_some_and(|it| it.is_sensible)
        };
        if !self.facts.declares() || makes_sense(self, &plainest) {
            return Some(plainest);
        }
        let mut paths = self.facts.detours(goal.path);
        paths.push(goal.path.to_vec());
        let other = paths.iter().find_map(|path| {
            self.derive(Goal { path, ..goal })
                .filter(|it| makes_sense(self, it))
        });
        other.or(Some(plainest))
    }

    /// Offers the plainest program that meets a goal.
    pub fn offer_goal(&mut self, label: Label, goal: Goal) -> Option<CaseId> {
        let pieces = self.derive_sensible(goal)?;
        let program = self.write(&pieces, Manner::Plain)?;
        self.offer(label, &program)
    }

    /// The twin with this label's name, which is written the first time that it is asked for.
    pub fn shared_twin(
        &mut self,
        label: Label,
        write: impl FnOnce(&mut Self) -> Option<Program>,
    ) -> Option<(CaseId, Program)> {
        let name = label.name.clone();
        if !self.shared.contains_key(&name) {
            let program = write(self)?;
            let case = self.accept(label.rank(Rank::Reserve), self.text(&program.words))?;
            self.shared.insert(name.clone(), (case, program));
        }
        self.shared.get(&name).cloned()
    }

    /// Offers a source if it is valid.
    pub fn accept(&mut self, label: Label, source: String) -> Option<CaseId> {
        let holds = self.facts.parser.check(&source).is_ok() && self.is_fair(&source, source.len());
        self.add(label, None, holds.then_some(source))
    }

    /// Offers a source if it is invalid.
    pub fn reject(&mut self, label: Label, twin: CaseId, source: String) -> Option<CaseId> {
        self.spend(source.len() / 16)?;
        let error = self
            .facts
            .parser
            .check(&source)
            .err()
            .and_then(Unparsed::error);
        let holds = error.is_some_and(|error| self.is_fair(&source, error.span.start));
        self.add(label, Some(twin), holds.then_some(source))
    }

    /// Offers an edit of a twin if it is invalid.
    pub fn reject_words(&mut self, label: Label, twin: CaseId, words: &[Word]) -> Option<CaseId> {
        self.reject(label, twin, self.text(words))
    }

    /// Keeps the cases most needed, up to the budget less `reserve`.
    pub fn keep_best(&mut self, reserve: usize) {
        let known: HashSet<&str> = self
            .options
            .existing
            .iter()
            .map(|draft| draft.source.as_str())
            .collect();
        let mut order: Vec<CaseId> = (0..self.offers.len()).collect();
        order.retain(|&case| self.offers[case].rank != Rank::Reserve);
        order.retain(|&case| !known.contains(self.offers[case].draft.source.as_str()));
        // Ordering by a hash thins out every kind of case evenly.
        order.sort_by_cached_key(|&case| {
            let Offer { draft, rank, .. } = &self.offers[case];
            (*rank, *blake3::hash(draft.id.as_bytes()).as_bytes())
        });
        // No category is crowded out.
        let mut counts = HashMap::new();
        order.sort_by_cached_key(|&case| {
            let count = counts.entry(self.offers[case].draft.category).or_insert(0);
            *count += 1;
            *count > LEAST_OF_A_CATEGORY
        });
        let mut room = self.room().saturating_sub(reserve);
        for case in order {
            if self.missing(case).count() <= room {
                room -= self.keep(case);
            }
        }
    }

    /// Keeps a case and its twin, and says how many cases that adds.
    pub fn keep(&mut self, case: CaseId) -> usize {
        let missing: Vec<CaseId> = self.missing(case).collect();
        missing
            .iter()
            .for_each(|&case| self.offers[case].is_kept = true);
        missing.len()
    }

    /// How many more cases the budget allows.
    pub fn room(&self) -> usize {
        self.options
            .style
            .budget
            .saturating_sub(self.options.existing.len() + self.drafts(true).count())
    }

    /// The cases that are kept, or those that are not.
    pub fn drafts(&self, kept: bool) -> impl Iterator<Item = (CaseId, &Draft)> {
        let offers = self.offers.iter().enumerate();
        offers
            .filter(move |(_, offer)| offer.is_kept == kept)
            .map(|(case, offer)| (case, &offer.draft))
    }

    pub fn draft(&self, case: CaseId) -> &Draft {
        &self.offers[case].draft
    }

    pub fn finish(self) -> Vec<Draft> {
        let mut drafts: Vec<Draft> = self.drafts(true).map(|(_, draft)| draft.clone()).collect();
        drafts.sort_by_key(|draft| draft.category);
        drafts
    }

    fn missing(&self, case: CaseId) -> impl Iterator<Item = CaseId> {
        std::iter::once(case)
            .chain(self.offers[case].twin)
            .filter(|&case| !self.offers[case].is_kept)
    }

    /// Whether nothing that is never graded could decide the case. `valid` bytes of it are valid.
    fn is_fair(&self, source: &str, valid: usize) -> bool {
        let shows = |feature: &Feature| match feature {
            Feature::Comments => self
                .facts
                .grammar
                .comments
                .iter()
                .any(|comment| source.contains(&comment.open)),
            Feature::Underscore => source.contains('_'),
            Feature::DoubledQuote => source.contains("''"),
            Feature::KeywordCase | Feature::TextAcrossLines => false,
        };
        let misnames = self.closes_names
            && program::has_closing_names_that_differ(self.facts, &source[..valid]);
        !misnames && !self.options.style.never_graded.iter().any(shows)
    }

    /// A source that is on offer already gives that case again.
    fn add(
        &mut self,
        label: Label,
        twin: Option<CaseId>,
        source: Option<String>,
    ) -> Option<CaseId> {
        let Label {
            category,
            rank,
            name,
            about,
        } = label;
        let source = source?;
        if let Some(&known) = self.by_source.get(&source) {
            self.offers[known].rank = self.offers[known].rank.min(rank);
            return Some(known);
        }
        let seed = self.options.seed;
        let seed = if seed == DEFAULT_SEED {
            String::new()
        } else {
            seed.to_string()
        };
        let stem = format!("{category}/gen{seed}-{}", label::slug(&name));
        let mut id = stem.clone();
        while let Some(uses) = self.ids.get_mut(&id) {
            *uses += 1;
            id = format!("{stem}-{uses}");
        }
        self.ids.insert(id.clone(), 1);
        let expect = Some(if twin.is_some() {
            Intent::Reject
        } else {
            Intent::Accept
        });
        let twin_id = twin.map(|twin| self.offers[twin].draft.id.clone());
        self.by_source.insert(source.clone(), self.offers.len());
        let draft = Draft {
            id,
            category,
            about,
            expect,
            twin: twin_id,
            source,
        };
        self.offers.push(Offer {
            draft,
            rank,
            twin,
            is_kept: false,
        });
        Some(self.offers.len() - 1)
    }
}
