//! What a case is called and what it says of itself. Neither depends on the seed or shows the
//! source.

use super::facts::GrammarFacts;
use super::lexicon::Kind;
use super::sites::SiteId;
use crate::case::Category;
use crate::grammar::TerminalId;

/// How much a case is needed, when the budget is too small for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Core,
    Usual,
    Spare,
    /// Only as the twin of a case that is kept, or to catch a fault that nothing else does.
    Reserve,
}

#[derive(Clone)]
pub struct Label {
    pub category: Category,
    pub rank: Rank,
    /// The words of the id, in any spelling.
    pub name: String,
    pub about: String,
}

impl Label {
    pub fn new(category: Category, name: impl Into<String>, about: impl Into<String>) -> Self {
        Self {
            category,
            rank: Rank::Core,
            name: name.into(),
            about: about.into(),
        }
    }

    pub fn rank(self, rank: Rank) -> Self {
        Self { rank, ..self }
    }
}

impl GrammarFacts<'_> {
    /// A terminal as a sentence names it.
    pub fn mention(&self, terminal: TerminalId) -> String {
        match self.lexicon.kind(terminal) {
            Kind::LineEnd => "the line end".to_owned(),
            _ => format!("`{}`", self.grammar.terminals[terminal].name()),
        }
    }

    /// The site's part of its rule, in the grammar's notation, cut short if it is long.
    pub fn excerpt(&self, site: SiteId) -> String {
        let text = self.grammar.show(self.sites[site].expr);
        match text.char_indices().nth(60) {
            Some((cut, _)) => {
                format!(
                    "`{} …`",
                    text[..cut].rsplit_once(' ').map_or("", |(kept, _)| kept)
                )
            }
            None => format!("`{text}`"),
        }
    }

    /// The name of the first terminal or rule that a site is written with.
    pub fn headword(&self, site: SiteId) -> &str {
        let mut firsts =
            std::iter::successors(Some(site), |&site| self.sites[site].inner.first().copied());
        let name = |site: SiteId| match (self.sites[site].terminal(), self.sites[site].called()) {
            (Some(terminal), _) => Some(self.grammar.terminals[terminal].name()),
            (_, rule) => rule.map(|rule| self.grammar.rules[rule].name.as_str()),
        };
        firsts.find_map(name).unwrap_or("empty")
    }

    /// Words for an id that tell a site from the others: its rule and its headword.
    pub fn tag(&self, site: SiteId) -> String {
        format!("{} {}", self.rule_at(site), self.headword(site))
    }

    /// Where a site is, as a sentence says it: "after `then` in `IfStatement`".
    pub fn whereabouts(&self, site: SiteId) -> String {
        let rule = self.rule_at(site);
        let before = self
            .sites
            .outwards(site)
            .find_map(|site| self.sites.before(site).last());
        match before.copied() {
            Some(before)
                if self.sites[before].terminal().is_some()
                    || self.sites[before].called().is_some() =>
            {
                format!("after `{}` in `{rule}`", self.headword(before))
            }
            Some(before) if self.sites[before].is_choice() => {
                format!("after {} in `{rule}`", self.excerpt(before))
            }
            _ => format!("in `{rule}`"),
        }
    }
}

/// Words in lower case joined by hyphens, with each mark spelled out: `IfStatement <=` gives
/// `if-statement-less-equal`.
pub fn slug(name: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for next in name.chars() {
        let joins = previous.is_alphanumeric() && !(previous.is_lowercase() && next.is_uppercase());
        match words.last_mut() {
            Some(word) if next.is_alphanumeric() && joins => word.extend(next.to_lowercase()),
            _ if next.is_alphanumeric() => words.push(next.to_lowercase().collect()),
            _ if next.is_whitespace()
                || matches!(next, '-' | '_') && previous.is_alphanumeric() => {}
            _ => words.push(mark_name(next)),
        }
        previous = next;
    }
    words.truncate(12);
    words.join("-")
}

fn mark_name(mark: char) -> String {
    const NAMES: &str = "+plus -minus *times /slash \\backslash %percent ^caret =equal <less >greater !bang \
        &ampersand |bar ~tilde #hash ?question @at $dollar .dot ,comma ;semicolon :colon (lparen )rparen \
        [lbracket ]rbracket {lbrace }rbrace 'prime \"quote `backtick _underscore";
    let name = NAMES.split(' ').find_map(|entry| entry.strip_prefix(mark));
    name.map_or_else(|| format!("u{:x}", u32::from(mark)), str::to_owned)
}
