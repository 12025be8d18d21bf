//! The same lab with an optional separator written the other way.
//!
//! Where `;` before `end` is optional, the plain cases must all have it or all lack it. A parser
//! that insists on the other way has one fault, yet fails nearly everything. Given the respelled
//! lab, it pays for that fault in `valid` alone, and shows what else it can do.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Lab, grouping, resolve};
use crate::case::{Case, Category, Expected, Model, Tree};
use crate::grammar::{Terminal, TerminalId, Token};
use crate::oracle::Oracle;

const SEPARATORS: [&str; 2] = [";", ","];
/// How many valid cases are searched for the places where a separator is optional.
const SEARCHED: usize = 100;
/// Each change is checked by a parse, so longer sources are left as they are.
const LONGEST: usize = 50_000;

pub struct Respelling {
    pub separator: &'static str,
    /// Whether the separator is put in; otherwise it is left out.
    pub adds: bool,
    /// The terminals before which it is optional.
    pub closers: BTreeSet<TerminalId>,
}

impl Respelling {
    /// Every way in which the lab's grammar lets its cases be respelled.
    pub fn all(lab: &Lab) -> impl Iterator<Item = Self> {
        let is_terminal = |text: &&str| {
            lab.oracle
                .grammar()
                .terminals
                .contains(&Terminal::Literal((*text).to_owned()))
        };
        let ways = SEPARATORS
            .into_iter()
            .filter(is_terminal)
            .flat_map(|separator| [(separator, false), (separator, true)]);
        ways.map(|(separator, adds)| Self::found_in(lab, separator, adds))
            .filter(|way| !way.closers.is_empty())
    }

    /// A lab of only these cases, respelled, less those that this leaves as they are.
    pub fn trial<'c>(&self, lab: &Lab, cases: impl Iterator<Item = &'c Case>) -> Lab {
        lab.with_cases(cases.filter_map(|case| self.case(lab, case)).collect())
    }

    /// The whole lab. Cases in `valid` stay as they are, and respelled copies serve as twins.
    pub fn apply(&self, lab: &Lab) -> Lab {
        let stays = |case: &Case| {
            matches!(case.category, Category::Valid | Category::Samples) && case.scored
        };
        let respelled = |case: &Case| self.case(lab, case).unwrap_or_else(|| case.clone());
        let mut cases: Vec<Case> = lab
            .cases
            .iter()
            .map(|case| {
                if stays(case) {
                    case.clone()
                } else {
                    respelled(case)
                }
            })
            .collect();
        let mut copies = HashMap::new();
        for index in 0..lab.cases.len() {
            if let Some(twin) = cases[index].twin.filter(|&twin| stays(&lab.cases[twin])) {
                let copy = *copies.entry(twin).or_insert_with(|| {
                    cases.push(Case {
                        scored: false,
                        ..respelled(&lab.cases[twin])
                    });
                    cases.len() - 1
                });
                cases[index].twin = Some(copy);
            }
        }
        lab.with_cases(cases)
    }

    fn found_in(lab: &Lab, separator: &'static str, adds: bool) -> Self {
        let mut way = Self {
            separator,
            adds,
            closers: BTreeSet::new(),
        };
        let mut valid: Vec<&Case> = lab
            .cases
            .iter()
            .filter(|case| case.is_valid() && case.source.len() < LONGEST)
            .collect();
        valid.sort_by_key(|case| case.category);
        for case in valid.into_iter().take(SEARCHED) {
            let tokens = lab.oracle.parser().scan(&case.source);
            for at in 1..tokens.len() {
                // After a keyword, a separator would be an empty statement, which is another
                // matter.
                let follows_word = |before: usize| {
                    let terminal = tokens[before]
                        .terminal
                        .map(|id| &lab.oracle.grammar().terminals[id]);
                    matches!(terminal, Some(Terminal::Pattern { .. }))
                };
                if let Some(closer) = tokens[at]
                    .terminal
                    .filter(|closer| !way.closers.contains(closer))
                    && at
                        .checked_sub(if adds { 1 } else { 2 })
                        .is_some_and(follows_word)
                    && way
                        .toggled(&case.source, &tokens, at)
                        .is_some_and(|source| {
                            lab.oracle
                                .errors(&source)
                                .is_ok_and(|errors| errors.is_empty())
                        })
                {
                    way.closers.insert(closer);
                }
            }
        }
        way
    }

    fn case(&self, lab: &Lab, case: &Case) -> Option<Case> {
        let mut source = self.source(&lab.oracle, &case.source)?;
        let expected = match &case.expected {
            Expected::Accept(Tree::Grouping(asked)) if let Some(shows) = &asked.calibration => {
                let (parser, word) = (lab.oracle.parser(), &asked.operands[0].word);
                let planted = grouping::plant_calibration(parser, &source, word, shows.clone())?;
                source = planted.0;
                Expected::Accept(Tree::Grouping(Box::new(planted.1)))
            }
            Expected::Accept(_) => Expected::Accept(resolve::tree(
                &mut source,
                case.category,
                &lab.oracle,
                lab.checks.tree,
            )),
            // Planted faults keep their lines, and a separator moves no token that is before it.
            Expected::Reject(errors) if errors.len() > 1 => Expected::Reject(errors.clone()),
            Expected::Reject(_) => {
                Expected::Reject(vec![lab.oracle.errors(&source).ok()?.into_iter().next()?])
            }
        };
        Some(Case {
            source,
            expected,
            model: Model {
                output: BTreeMap::new(),
                ..case.model.clone()
            },
            ..case.clone()
        })
    }

    /// The source with every change that leaves its errors as they are, if there is any.
    fn source(&self, oracle: &Oracle, source: &str) -> Option<String> {
        let errors = |source: &str| {
            let errors = oracle.errors(source).ok()?;
            Some(
                errors
                    .into_iter()
                    .map(|error| (error.at.line, error.found))
                    .collect::<Vec<_>>(),
            )
        };
        if source.len() >= LONGEST {
            return None;
        }
        let (tokens, wanted) = (oracle.parser().scan(source), errors(source)?);
        let mut text = source.to_owned();
        // From the end, so that the places still to come do not move.
        for at in (1..tokens.len()).rev().filter(|&at| {
            tokens[at]
                .terminal
                .is_some_and(|next| self.closers.contains(&next))
        }) {
            if let Some(changed) = self
                .toggled(&text, &tokens, at)
                .filter(|changed| errors(changed).as_ref() == Some(&wanted))
            {
                text = changed;
            }
        }
        (text != source).then_some(text)
    }

    /// The source with the separator put in, or left out, before the token at `at`.
    fn toggled(&self, source: &str, tokens: &[Token], at: usize) -> Option<String> {
        let before = tokens[at - 1].span.clone();
        let is_separator = |token: &Token| source.get(token.span.clone()) == Some(self.separator);
        let kept = if self.adds {
            [&source[..before.end], self.separator]
        } else {
            [&source[..before.start], ""]
        };
        (is_separator(&tokens[at - 1]) != self.adds && !is_separator(&tokens[at]))
            .then(|| kept.concat() + &source[before.end..])
    }
}
