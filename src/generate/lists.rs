//! Which rules are the members of lists, as statements and declarations are.

use std::collections::BTreeSet;

use super::lexicon::Lexicon;
use super::sites::{SiteId, Sites};
use crate::grammar::{Grammar, Level, RuleId, Symbol};

/// What stands between the members of a list, from the least to the most like statements.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Joint {
    Comma,
    /// Nothing, a line end, or a mark that ends each member.
    Line,
    /// A `;` between members, which the last may or may not have too.
    Semicolon,
}

pub struct Lists {
    /// By rule.
    joints: Vec<Option<Joint>>,
    /// The repetitions whose members each take a line.
    lined: BTreeSet<SiteId>,
    has_bare_values: bool,
}

impl Lists {
    pub fn new(grammar: &Grammar, sites: &Sites, lexicon: &Lexicon, levels: &[Level]) -> Self {
        let mut lists = Self {
            joints: vec![None; grammar.rules.len()],
            lined: BTreeSet::new(),
            has_bare_values: lexicon.find(",").is_none(),
        };
        let mut members = Vec::new();
        for site in sites.ids() {
            for step in steps(sites, site) {
                let solid: Vec<SiteId> = step
                    .iter()
                    .copied()
                    .filter(|&item| sites[item].is_solid)
                    .collect();
                let has = |mark| {
                    step.iter().any(|&item| {
                        sites[item]
                            .terminal()
                            .is_some_and(|id| lexicon.literal(id) == mark)
                    })
                };
                let joint = match solid[..] {
                    [member] if sites[member].called().is_none() || !sites[member].is_content => {
                        continue;
                    }
                    [_] if has(",") => Joint::Comma,
                    [member] if has(";") && (step[0] != member || !sites[site].is_repeat()) => {
                        Joint::Semicolon
                    }
                    [member] if step.len() > 1 || !is_one_token(sites, member) => Joint::Line,
                    _ => continue,
                };
                members.push((solid[0], joint));
                lists.lined.extend((joint != Joint::Comma).then_some(site));
            }
        }
        // A statement is still one where it stands alone, though the list is of declarations.
        let is_operand = |rule| {
            levels
                .iter()
                .any(|l| l.rule == rule || l.operands.contains(&Symbol::Rule(rule)))
        };
        while let Some((member, joint)) = members.pop() {
            let Some(rule) = sites[member]
                .called()
                .filter(|&rule| lists.joints[rule] < Some(joint))
            else {
                continue;
            };
            lists.joints[rule] = Some(joint);
            let body = &sites[sites[member].inner[0]];
            let is_kind = |&&alternative: &&SiteId| {
                let called = sites[alternative]
                    .called()
                    .filter(|&rule| !is_operand(rule));
                called.is_some()
                    && sites[sites[alternative].inner[0]].is_choice()
                    && !is_one_token(sites, alternative)
            };
            if body.is_choice() && joint != Joint::Comma {
                members.extend(
                    body.inner
                        .iter()
                        .filter(is_kind)
                        .map(|&alternative| (alternative, joint)),
                );
            }
        }
        lists
    }

    pub fn joint(&self, rule: RuleId) -> Option<Joint> {
        self.joints[rule]
    }

    /// Whether nothing but space parts the values in brackets, so that `f (x)` is not a call.
    pub fn has_bare_values(&self) -> bool {
        self.has_bare_values
    }

    pub fn has_lines(&self, repetition: SiteId) -> bool {
        self.lined.contains(&repetition)
    }
}

/// What one more member adds, if the site is a repetition or a rule's use of itself at either end.
fn steps(sites: &Sites, site: SiteId) -> Vec<Vec<SiteId>> {
    let parts = &sites[site].inner;
    let is_self = |item: &SiteId| sites[*item].called() == Some(sites[site].rule);
    match &parts[..] {
        [body] if sites[site].is_repeat() && sites[*body].is_choice() => sites[*body]
            .inner
            .iter()
            .map(|&alternative| sites.items(alternative))
            .collect(),
        [body] if sites[site].is_repeat() => vec![sites.items(*body)],
        _ if !sites[site].is_sequence() => Vec::new(),
        [first, rest @ ..] if is_self(first) => vec![rest.to_vec()],
        [rest @ .., last] if is_self(last) => vec![rest.to_vec()],
        // `list = member [ ";" list ]`
        [member, more] if sites[*more].is_optional() => {
            let mut step = sites.items(sites[*more].inner[0]);
            step.pop_if(|last| is_self(last))
                .map(|_| [&[*member], &step[..]].concat())
                .into_iter()
                .collect()
        }
        _ => Vec::new(),
    }
}

fn is_one_token(sites: &Sites, call: SiteId) -> bool {
    let body = &sites[sites[call].inner[0]];
    body.terminal().is_some()
        || body.is_choice()
            && body
                .inner
                .iter()
                .all(|&part| sites[part].terminal().is_some())
}
