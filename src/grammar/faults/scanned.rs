//! A case, prepared for running many faulty parsers against it.

use std::ops::Range;
use std::sync::OnceLock;

use crate::grammar::{Group, Parsed, Parser, RuleId, TerminalId, Token};

/// How exactly an error must be placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Anywhere,
    Line,
    Column,
}

pub struct ScannedCase {
    pub tokens: Vec<Token>,
    /// The index of the offending token, which is the number of tokens if the input ends early.
    pub error: Option<usize>,
    /// The rules that cannot go on at the error, outermost first.
    pub stuck: Vec<RuleId>,
    /// Those that wait for a terminal, each with that terminal.
    pub missing: Vec<(RuleId, TerminalId)>,
    /// The tokens before the error are a whole program.
    pub(super) ends_at_error: bool,
    /// The tokens at which an error may fairly be reported.
    fair: Range<usize>,
    /// The case is failed by another grouping.
    grouping_counts: bool,
    /// The tokens whose grouping is looked at: unless told otherwise, the names and the constants.
    watched: Vec<usize>,
    /// By rule: whether the parser began it, and whether it is at work around the error.
    entered: Vec<bool>,
    near_error: Vec<bool>,
    parsed: OnceLock<Option<Parsed>>,
}

/// What a faulty parser makes of a case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reaction {
    /// Just what the right parser does.
    Right,
    Accepts,
    /// With the index of the token that it reports.
    Rejects(usize),
    Groups(Vec<Group>),
}

impl ScannedCase {
    /// With `grouping_counts`, a parser that groups the source wrongly fails the case.
    pub fn new(parser: &Parser, source: &str, precision: Precision, grouping_counts: bool) -> Self {
        let mut scanned = Self::of_tokens(parser, parser.scan(source), grouping_counts);
        let Some(error) = scanned.error else {
            return scanned;
        };
        let tokens = &scanned.tokens;
        let start = |at: usize| match tokens.get(at) {
            Some(token) => token.span.start,
            None => tokens.last().map_or(0, |last| last.span.end),
        };
        // The window runs from the last character of the last good token to just past the bad one.
        let from = error
            .checked_sub(1)
            .map_or(0, |last| tokens[last].span.end - 1);
        let to = tokens
            .get(error)
            .map_or(source.len(), |token| token.span.end);
        let is_break = |byte: &u8| *byte == b'\n';
        let to = to - usize::from(error < tokens.len() && is_break(&source.as_bytes()[to - 1]));
        let window = match precision {
            Precision::Anywhere => 0..=source.len(),
            Precision::Column => from..=to,
            Precision::Line => {
                let (before, after) = (&source.as_bytes()[..from], &source.as_bytes()[to..]);
                let first = before.iter().rposition(is_break).map_or(0, |at| at + 1);
                first..=to + after.iter().position(is_break).unwrap_or(after.len())
            }
        };
        let is_fair = |at: &usize| window.contains(&start(*at));
        let first = (0..error).rev().take_while(is_fair).last().unwrap_or(error);
        let last = (error..=tokens.len())
            .take_while(is_fair)
            .last()
            .unwrap_or(error);
        scanned.fair = first..last + 1;
        scanned
    }

    /// The same case, where a grouping counts only as it gathers the tokens at these bytes.
    pub fn watching(self, bytes: impl Iterator<Item = usize>) -> Self {
        let token = |byte| self.tokens.partition_point(|token| token.span.end <= byte);
        Self {
            watched: bytes.map(token).collect(),
            ..self
        }
    }

    /// A case in which only the verdict, and perhaps the grouping, counts.
    pub(super) fn of_tokens(parser: &Parser, tokens: Vec<Token>, grouping_counts: bool) -> Self {
        let is_value = |&at: &usize| {
            tokens[at]
                .terminal
                .is_some_and(|id| parser.grammar().terminals[id].is_pattern())
        };
        let watched = (0..tokens.len())
            .filter(|at| grouping_counts && is_value(at))
            .collect();
        let survey = parser.machine().survey(&tokens);
        Self {
            fair: 0..tokens.len() + 1,
            tokens,
            error: survey.error,
            stuck: survey.stuck,
            missing: survey.missing,
            ends_at_error: survey.ends_at_error,
            grouping_counts,
            watched,
            entered: survey.entered,
            near_error: survey.near_error,
            parsed: OnceLock::new(),
        }
    }

    /// Whether a parser that reacts so would fail the case.
    pub fn catches(&self, reaction: &Reaction) -> bool {
        match reaction {
            Reaction::Right => false,
            Reaction::Accepts | Reaction::Groups(_) => true,
            Reaction::Rejects(at) => self.error.is_none() || !self.fair.contains(at),
        }
    }

    pub fn enters(&self, rule: RuleId) -> bool {
        self.entered[rule]
    }

    /// Whether the rule could have taken the offending token or one just before it.
    pub fn fails_near(&self, rule: RuleId) -> bool {
        self.near_error.get(rule) == Some(&true)
    }

    /// The derivation of a valid case.
    pub fn parsed(&self, parser: &Parser) -> Option<&Parsed> {
        self.parsed
            .get_or_init(|| parser.machine().parse(&self.tokens).ok())
            .as_ref()
    }

    /// Whether the judge could tell the two groupings of this case apart.
    pub(super) fn shows_difference(&self, right: &[Group], wrong: &[Group]) -> bool {
        let gathered = |group: &Group| {
            [group.tokens.start, group.tokens.end]
                .map(|end| self.watched.partition_point(|&at| at < end))
        };
        right
            .iter()
            .zip(wrong)
            .any(|(right, wrong)| gathered(right) != gathered(wrong))
    }

    /// The derivation, if the case is failed by another grouping.
    pub(super) fn graded_tree(&self, parser: &Parser) -> Option<&Parsed> {
        let counts = self.grouping_counts && self.error.is_none();
        counts
            .then(|| self.parsed(parser))?
            .filter(|parsed| !parsed.ambiguous)
    }
}
