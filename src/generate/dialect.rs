//! What a language asks beyond its grammar, as far as its shape, its samples and its lab show.

use std::collections::{BTreeMap, BTreeSet};

use super::facts::CONDITIONALS;
use super::lexicon::{Kind, Lexicon};
use super::sites::{Site, SiteId, Sites};
use crate::grammar::{Parser, TerminalId};

/// Keywords that name a type and come before what they declare, the plainest first.
pub const TYPES: [&str; 13] = [
    "int", "integer", "long", "short", "unsigned", "float", "double", "real", "char", "bool",
    "boolean", "string", "void",
];
const VARIABLES: [&str; 3] = ["var", "let", "local"];

/// What a site can begin with, as bits.
const NAME: u8 = 1;
const CONDITIONAL: u8 = 2;
const OTHER: u8 = 4;

#[derive(Default)]
pub struct Dialect {
    /// The keywords that may declare a variable, in lower case, the likeliest first.
    pub declarers: Vec<String>,
    /// The bodies of the rules that choose between statements.
    pub statements: BTreeSet<SiteId>,
    /// It assigns with `:=`, and so keeps truth values apart from numbers, as Pascal does.
    pub is_strict: bool,
    /// A declaration begins with its type, as in C.
    pub leads_with_type: bool,
}

impl Dialect {
    pub fn new(parser: &Parser, lexicon: &Lexicon, sites: &Sites, samples: &[&str]) -> Self {
        let starts = sites.settle(0, |site, known| match site.terminal() {
            Some(id) if lexicon.kind(id) == Kind::Name => NAME,
            Some(id) if CONDITIONALS.contains(&lexicon.literal(id)) => CONDITIONAL,
            Some(id) if lexicon.literal(id) == "*" => 0,
            Some(_) => OTHER,
            None => leading(sites, site).fold(0, |all, part| all | known[part]),
        });
        let is_statement = |&body: &SiteId| {
            let unwrapped = std::iter::successors(Some(body), |&it| {
                sites[it].is_optional().then(|| sites[it].inner[0])
            });
            sites[body].parent.is_none()
                && unwrapped.last().is_some_and(|it| sites[it].is_choice())
                && starts[body] & (NAME | CONDITIONAL) == NAME | CONDITIONAL
        };
        let statements: BTreeSet<SiteId> = sites.ids().filter(is_statement).collect();
        let commands = first_terminals(sites, statements.iter().copied());

        // Each keyword that a name follows, and whether nothing else can follow it there.
        let mut heads: BTreeMap<TerminalId, bool> = BTreeMap::new();
        let sequences = sites.ids().filter(|&site| sites[site].is_sequence());
        for pair in sequences.flat_map(|site| sites[site].inner.windows(2)) {
            let is_keywords = starts[pair[0]] == OTHER && starts[pair[1]] & NAME != 0;
            let firsts = first_terminals(sites, is_keywords.then_some(pair[0]));
            let is_head = sites[pair[0]].terminal().is_some() || firsts.len() < TYPES.len();
            for id in firsts.into_iter().filter(|_| is_head) {
                *heads.entry(id).or_default() |= starts[pair[1]] == NAME;
            }
        }
        heads.retain(|&id, _| lexicon.kind(id) == Kind::Keyword);
        let is_head = |word: &&str| lexicon.find(word).is_some_and(|id| heads.contains_key(&id));
        let known = VARIABLES
            .into_iter()
            .filter(|it| lexicon.find(it).is_some());
        // As in Fortran, a mark may stand between the type and the name.
        let types = TYPES
            .into_iter()
            .filter(|it| is_head(it) || lexicon.find("::").and(lexicon.find(it)).is_some());
        // What stands before a name, and is no statement, is a declaration.
        let shaped = heads.iter().filter(|&(id, &is_only_name)| {
            is_only_name && !statements.is_empty() && !commands.contains(id)
        });
        let openers = first_terminals(sites, [super::sites::ROOT]);
        let is_unit = |id: &TerminalId| openers.len() == 1 && openers.contains(id);
        let shaped = shaped.map(|(&id, _)| id).filter(|id| !is_unit(id));
        let learned = introducers(parser, lexicon, samples).into_iter();
        let mut declarers: Vec<String> = (known.chain(types.clone()))
            .chain(learned.chain(shaped).map(|id| lexicon.literal(id)))
            .filter(|word| !has_other_meaning(word))
            .map(str::to_owned)
            .collect();
        let mut seen = BTreeSet::new();
        declarers.retain(|word| seen.insert(word.clone()));
        let leads_with_type = types.count() > 0;
        Self {
            declarers,
            statements,
            is_strict: lexicon.find(":=").is_some(),
            leads_with_type,
        }
    }
}

/// Whether this keyword is known to come before something other than a new variable.
fn has_other_meaning(word: &str) -> bool {
    const OTHERS: &str = "void const type class struct union enum record array of end begin \
        extends new goto label import uses for next in to";
    OTHERS.split_whitespace().any(|other| other == word)
        || super::program::ROUTINES.contains(&word)
        || super::program::UNITS.contains(&word)
}

/// The parts that a site can begin with.
fn leading<'a>(sites: &Sites, site: &'a Site) -> impl Iterator<Item = SiteId> + 'a {
    let is_solid = |&part: &SiteId| site.is_sequence() && !sites[part].nullable;
    let count = site.inner.iter().position(is_solid);
    let count = count.map_or(usize::MAX, |at| at + 1);
    site.inner.iter().copied().take(count)
}

fn first_terminals(sites: &Sites, from: impl IntoIterator<Item = SiteId>) -> BTreeSet<TerminalId> {
    let (mut pending, mut seen) = (Vec::from_iter(from), BTreeSet::new());
    while let Some(site) = pending.pop() {
        if seen.insert(site) {
            pending.extend(leading(sites, &sites[site]));
        }
    }
    seen.iter().filter_map(|&it| sites[it].terminal()).collect()
}

/// The keywords after which the samples mostly have a name for the first time.
fn introducers(parser: &Parser, lexicon: &Lexicon, samples: &[&str]) -> Vec<TerminalId> {
    let mut votes: BTreeMap<TerminalId, isize> = BTreeMap::new();
    for sample in samples {
        let tokens = parser.scan(sample);
        let mut seen = BTreeSet::new();
        let is = |at: usize, kind| tokens[at].terminal.filter(|&id| lexicon.kind(id) == kind);
        for at in (0..tokens.len()).filter(|&at| is(at, Kind::Name).is_some()) {
            let is_new = seen.insert(&sample[tokens[at].span.clone()]);
            if let Some(keyword) = at.checked_sub(1).and_then(|at| is(at, Kind::Keyword)) {
                *votes.entry(keyword).or_default() += if is_new { 1 } else { -1 };
            }
        }
    }
    let mut found: Vec<_> = votes.into_iter().filter(|&(_, votes)| votes > 0).collect();
    found.sort_by_key(|&(_, votes)| -votes);
    found.into_iter().map(|(id, _)| id).collect()
}
