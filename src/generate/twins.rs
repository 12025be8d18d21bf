//! The few ordinary programs that between them use every part of the grammar, and that rejections
//! edit.

use std::collections::BTreeMap;
use std::ops::Range;

use super::derive::{Goal, Piece};
use super::facts::GrammarFacts;
use super::label::Label;
use super::lists::Joint;
use super::program::{Manner, Program};
use super::sites::SiteId;
use super::suite::{CaseId, Suite};
use crate::case::Category;
use crate::grammar::{Node, Symbol};

pub struct Twin {
    pub case: CaseId,
    pub program: Program,
    /// How many tokens it needs for what it shows.
    size: usize,
}

pub struct Twins {
    /// The plainest programs come first, with one, two and three statements where there are such.
    all: Vec<Twin>,
    plainest: usize,
    by_site: BTreeMap<SiteId, usize>,
}

/// A site, and the words that it gave in its twin.
pub struct Spot<'a> {
    pub site: SiteId,
    pub twin: &'a Twin,
    pub words: Range<usize>,
}

impl Twins {
    /// Absent if not even the plainest program can be written.
    pub fn new(suite: &mut Suite) -> Option<Self> {
        let facts = suite.facts;
        let base = suite.derive_sensible(Goal::new(&[]))?;
        let statement = plain_statement(facts, &base);
        let start = &facts.grammar.rules[0].name;
        let mut twins = Self {
            all: Vec::new(),
            plainest: 0,
            by_site: BTreeMap::new(),
        };
        let mut pieces = Some(base.clone());
        for (name, more) in [
            ("plainest", ""),
            ("two in a row", ", with a second item"),
            ("three in a row", ", with three items"),
        ] {
            let Some(current) = pieces else { break };
            let label = Label::new(
                Category::Valid,
                name,
                format!("the plainest `{start}`{more}"),
            );
            twins.add(suite, label, &current, base.len());
            pieces = padded(facts, &current, &statement);
        }
        twins.plainest = Some(twins.all.len()).filter(|&count| count > 0)?;
        suite.trusts_sense = twins.all[0].program.is_sensible;

        let symbols: Vec<SiteId> = suite
            .sites()
            .filter(|&site| {
                facts.sites[site].terminal().is_some() || facts.sites[site].called().is_some()
            })
            .collect();
        // Terminals first: their programs show most of the uses of rules too.
        let (terminals, calls): (Vec<_>, Vec<_>) = symbols
            .iter()
            .partition(|&&site| facts.sites[site].terminal().is_some());
        for (turn, site) in terminals.into_iter().chain(calls).enumerate() {
            let Some(pieces) = facts
                .path(site)
                .and_then(|path| suite.derive_sensible(Goal::new(&path)))
            else {
                continue;
            };
            let serves = |&twin: &usize| {
                twins.all[twin].size <= pieces.len() + 1
                    && (twins.all[twin].program.is_sensible || !suite.trusts_sense)
                    && twins.all[twin].program.find(site).is_some()
            };
            // Taking turns, and a statement in front now and then, put errors on different lines.
            let shared = std::iter::once(turn % twins.plainest)
                .chain(0..twins.all.len())
                .find(serves);
            let twin = shared.or_else(|| {
                let longer = padded(facts, &pieces, &statement)
                    .filter(|_| twins.all.len().is_multiple_of(3));
                twins.add(
                    suite,
                    describe(facts, site),
                    longer.as_ref().unwrap_or(&pieces),
                    pieces.len(),
                )
            });
            twins.by_site.extend(twin.map(|twin| (site, twin)));
        }
        Some(twins)
    }

    pub fn plainest(&self) -> &Twin {
        &self.all[0]
    }

    /// A plain program of a few lines, if the language has lines.
    pub fn ordinary(&self) -> &Twin {
        let is_long = |twin: &&Twin| twin.program.words.len() >= 5;
        self.all[self.plainest - 1..]
            .iter()
            .find(is_long)
            .unwrap_or(&self.all[self.plainest - 1])
    }

    pub fn all(&self) -> &[Twin] {
        &self.all
    }

    pub fn spot(&self, site: SiteId) -> Option<Spot<'_>> {
        let twin = &self.all[*self.by_site.get(&site)?];
        Some(Spot {
            site,
            twin,
            words: twin.program.find(site)?,
        })
    }

    /// Every terminal and use of a rule that has a twin, in the order of the grammar.
    pub fn spots(&self) -> impl Iterator<Item = Spot<'_>> {
        self.by_site.keys().filter_map(|&site| self.spot(site))
    }

    fn add(
        &mut self,
        suite: &mut Suite,
        label: Label,
        pieces: &[Piece],
        size: usize,
    ) -> Option<usize> {
        let program = suite.write(pieces, Manner::Plain)?;
        let case = suite.offer(label, &program)?;
        self.all.push(Twin {
            case,
            program,
            size,
        });
        Some(self.all.len() - 1)
    }
}

/// A twin is named after the innermost alternative or optional part that it shows.
fn describe(facts: &GrammarFacts, site: SiteId) -> Label {
    let is_branch = |&site: &SiteId| {
        facts.sites[site]
            .parent
            .is_some_and(|parent| !facts.sites[parent].is_sequence())
    };
    let rule = facts.rule_at(site);
    match facts.sites.outwards(site).find(is_branch) {
        Some(branch) => Label::new(
            Category::Valid,
            facts.tag(site),
            format!("`{rule}` with {}", facts.excerpt(branch)),
        ),
        None => Label::new(Category::Valid, rule, format!("a plain `{rule}`")),
    }
}

fn members<'a>(
    facts: &'a GrammarFacts,
    nodes: &'a [Node],
) -> impl DoubleEndedIterator<Item = (&'a Node, Joint)> {
    nodes.iter().skip(1).filter_map(|node| {
        let Symbol::Rule(rule) = node.symbol else {
            return None;
        };
        Some((
            node,
            facts
                .lists
                .joint(rule)
                .filter(|&joint| joint != Joint::Comma)?,
        ))
    })
}

/// The innermost member of a list in the plainest program, with what parts it from the next.
fn plain_statement(facts: &GrammarFacts, base: &[Piece]) -> Vec<Piece> {
    let Some(parsed) = facts.parse(base.iter().map(|piece| piece.terminal)) else {
        return Vec::new();
    };
    let Some((node, _)) = members(facts, &parsed.nodes).next_back() else {
        return Vec::new();
    };
    let member: Vec<Piece> = base[node.tokens.clone()]
        .iter()
        .map(|&piece| Piece { part: 0, ..piece })
        .collect();
    let separators = [
        None,
        facts.lexicon.first(super::lexicon::Kind::LineEnd),
        facts.lexicon.find(";"),
    ];
    let mut forms = separators.into_iter().map(|separator| {
        member
            .iter()
            .copied()
            .chain(separator.map(|terminal| Piece { terminal, part: 0 }))
            .collect::<Vec<_>>()
    });
    let at = node.tokens.start;
    forms
        .find(|form| facts.accepts(&[&base[..at], form, &base[at..]].concat()))
        .unwrap_or_default()
}

/// The program with a plain statement before the one that it is about.
fn padded(facts: &GrammarFacts, pieces: &[Piece], statement: &[Piece]) -> Option<Vec<Piece>> {
    statement.first()?;
    let parsed = facts.parse(pieces.iter().map(|piece| piece.terminal))?;
    let is_about = |node: &Node| {
        pieces[node.tokens.clone()]
            .iter()
            .any(|piece| piece.part > 0)
    };
    let starts = members(facts, &parsed.nodes)
        .filter(|(node, _)| is_about(node))
        .map(|(node, _)| node.tokens.start);
    starts
        .map(|at| [&pieces[..at], statement, &pieces[at..]].concat())
        .find(|longer| facts.accepts(longer))
}
