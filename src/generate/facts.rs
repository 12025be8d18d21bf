//! All that the generator works out about a grammar before it writes a program.

use std::collections::BTreeMap;

use super::Separators;
use super::derive::Piece;
use super::lexicon::{Kind, Lexicon};
use super::lists::Lists;
use super::plain::{Plain, Routes};
use super::sites::{ROOT, SiteId, Sites};
use crate::grammar::{self, Grammar, Level, Parsed, Parser, TerminalId};

/// The keywords after which a condition comes.
pub const CONDITIONALS: [&str; 8] = [
    "if", "while", "until", "elsif", "elseif", "elif", "якщо", "если",
];

pub struct GrammarFacts<'a> {
    pub parser: &'a Parser,
    pub grammar: &'a Grammar,
    pub lexicon: Lexicon<'a>,
    pub sites: Sites<'a>,
    pub plain: Plain,
    pub lists: Lists,
    pub levels: Vec<Level>,
    pub separators: Separators,
    /// For each use of a rule as a condition, the paths from that rule's body to `<` and `>`.
    pub comparisons: BTreeMap<SiteId, Vec<Vec<SiteId>>>,
    routes: Routes,
}

impl<'a> GrammarFacts<'a> {
    pub fn new(parser: &'a Parser, separators: Separators) -> Self {
        let grammar = parser.grammar();
        let lexicon = Lexicon::new(parser);
        let sites = Sites::new(grammar, &lexicon);
        let plain = Plain::new(grammar, &sites, &lexicon);
        let levels = grammar::operators(grammar);
        let lists = Lists::new(grammar, &sites, &lexicon, &levels);
        let routes = plain.routes(&sites, ROOT);
        let comparisons = BTreeMap::new();
        let facts = Self {
            parser,
            grammar,
            lexicon,
            sites,
            plain,
            lists,
            levels,
            separators,
            comparisons,
            routes,
        };
        Self {
            comparisons: facts.find_comparisons(),
            ..facts
        }
    }

    /// The cheapest way from the root to a site.
    pub fn path(&self, to: SiteId) -> Option<Vec<SiteId>> {
        if to == ROOT {
            Some(Vec::new())
        } else {
            self.routes.path(to)
        }
    }

    /// The site's literal in lower case, or nothing if it is something else.
    pub fn literal_at(&self, site: SiteId) -> &str {
        self.sites[site]
            .terminal()
            .map_or("", |terminal| self.lexicon.literal(terminal))
    }

    pub fn kind_at(&self, site: SiteId) -> Option<Kind> {
        self.sites[site]
            .terminal()
            .map(|terminal| self.lexicon.kind(terminal))
    }

    /// The name of the rule that a site is part of.
    pub fn rule_at(&self, site: SiteId) -> &'a str {
        &self.grammar.rules[self.sites[site].rule].name
    }

    pub fn has_line_ends(&self) -> bool {
        self.lexicon.first(Kind::LineEnd).is_some()
    }

    pub fn accepts(&self, pieces: &[Piece]) -> bool {
        let terminals: Vec<TerminalId> = pieces.iter().map(|piece| piece.terminal).collect();
        self.parser.check_terminals(&terminals).is_ok()
    }

    /// The derivation of a row of terminals, whose tokens are those terminals one for one.
    pub fn parse(&self, terminals: impl Iterator<Item = TerminalId>) -> Option<Parsed> {
        let texts: Vec<&str> = terminals
            .map(|terminal| self.lexicon.text(terminal))
            .collect();
        self.parser
            .parse_piece(&texts.join(" "))
            .filter(|parsed| parsed.tokens.len() == texts.len())
    }

    pub fn is_loop_condition(&self, site: SiteId) -> bool {
        matches!(self.keyword_before(site), "while" | "until")
    }

    /// The literal before a site, looking past a `(`.
    fn keyword_before(&self, site: SiteId) -> &str {
        let mut before = self
            .sites
            .before(site)
            .iter()
            .rev()
            .map(|&item| self.literal_at(item));
        before.find(|&text| text != "(").unwrap_or_default()
    }

    /// Some parsers go on to run the program, so a loop's condition is one that ends it at once:
    /// `while x > 900` or `until x < 900`.
    fn find_comparisons(&self) -> BTreeMap<SiteId, Vec<Vec<SiteId>>> {
        let is_condition = |&site: &SiteId| {
            self.sites[site].called().is_some() && CONDITIONALS.contains(&self.keyword_before(site))
        };
        let conditions = self.sites.ids().filter(is_condition).take(32).map(|site| {
            let routes = self.plain.routes(&self.sites, self.sites[site].inner[0]);
            let nearest = |mark: &&str| {
                let uses = self
                    .sites
                    .ids()
                    .filter(|&site| self.literal_at(site) == *mark);
                routes.path(uses.min_by_key(|&site| routes.cost(site))?)
            };
            let marks: &[&str] = match self.keyword_before(site) {
                "while" => &[">"],
                "until" => &["<"],
                _ => &["<", ">"],
            };
            (site, marks.iter().filter_map(nearest).collect())
        });
        conditions.collect()
    }
}
