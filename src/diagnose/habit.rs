//! A way of writing that gets a program through the inputs that it refused.
//!
//! A parser with several faults may fit no theory, and one such fault can spoil nearly every case.
//! A habit needs no theory: it is tried, and it helps or it does not.

use super::avoid::brackets;
use super::describe;
use super::edits::{Layout, Program};
use super::input::{Input, Splice};
use super::inquiry::Inquiry;
use crate::case::Category;
use crate::grammar::{Grammar, Node, Parser, RuleId, Symbol};
use crate::run::Unready;

/// How many habits are tried on the first input.
const MOST_HABITS: usize = 8;
/// One that helps there is tried on so many other refused cases, and must help two.
const OTHERS: usize = 5;
/// One case in so many may get through without the brackets that a program wants.
const EXCEPTIONS: usize = 4;

pub struct Helped {
    pub habit: Habit,
    /// The refused source with the habit, which is accepted.
    pub mended: String,
    /// Whether no case without it was.
    pub is_strict: bool,
}

#[derive(Clone)]
pub enum Habit {
    Layout(Layout),
    /// These two stand around whatever fills one place in a rule.
    Brackets(RuleId, usize, [String; 2]),
}

impl Habit {
    /// Absent if the input has this habit already, or cannot be given it.
    pub fn rewrite(&self, parser: &Parser, input: &Input) -> Option<Input> {
        let parsed = parser.parse(&input.good).ok()?;
        let program = Program {
            source: &input.good,
            parsed: &parsed,
        };
        let mut splices = match self {
            &Self::Layout(layout) => program.layout(layout),
            Self::Brackets(rule, place, [open, close]) => {
                let is_bare = |it: &&Node| {
                    let is_there =
                        parsed.nodes[it.parent].symbol == Symbol::Rule(*rule) && it.place == *place;
                    is_there
                        && !it.tokens.is_empty()
                        && !program
                            .text(&(it.tokens.start..it.tokens.start + 1))
                            .eq_ignore_ascii_case(open)
                };
                let around = |node: &Node| {
                    let span = program.span(&node.tokens);
                    [
                        Splice::new(span.start..span.start, format!("{open} ")),
                        Splice::new(span.end..span.end, format!(" {close}")),
                    ]
                };
                parsed
                    .nodes
                    .iter()
                    .skip(1)
                    .filter(is_bare)
                    .flat_map(around)
                    .collect()
            }
        };
        splices.sort_by_key(|it| it.range.start);
        input
            .changed(&splices)
            .filter(|it| it.good != input.good && parser.check(&it.good).is_ok())
    }

    /// What the program demands, if that is known, and the rule in which it does.
    pub fn demand(&self, grammar: &Grammar) -> Option<(RuleId, String)> {
        let Self::Brackets(rule, place, [open, close]) = self else {
            return None;
        };
        let (name, part) = (
            &grammar.rules[*rule].name,
            describe::symbol_at(grammar, *rule, *place)?,
        );
        Some((
            *rule,
            format!("`{name}`: `{open}` and `{close}` are demanded around {part}"),
        ))
    }

    /// How a sentence about a refused input goes on.
    pub fn words(&self) -> String {
        let how = match self {
            Self::Brackets(.., [open, close]) => &format!("with `{open}` and `{close}` put in"),
            Self::Layout(Layout::Unindented) => "with no line indented",
            Self::Layout(Layout::NoLastLineEnd) => "with no last line end",
            Self::Layout(Layout::OneLine) => "on one line",
            Self::Layout(_) => "with a space between all tokens",
        };
        format!("; it is accepted {how}")
    }
}

impl Inquiry<'_> {
    /// A habit that gets this refused source accepted, and others too.
    pub(super) fn habit(
        &mut self,
        source: &str,
        may_lay_out: bool,
    ) -> Result<Option<Helped>, Unready> {
        let (parser, lab) = (self.prepared.parser(), self.prepared.lab);
        let rewrite = |habit: &Habit, source: &str| {
            habit
                .rewrite(parser, &Input::valid(source.to_owned()))
                .map(|it| it.good)
        };
        let is_plain = |&index: &usize| {
            self.bears_witness(index)
                && lab.cases[index].is_valid()
                && lab.cases[index].category != Category::Lexical
        };
        let (accepted, mut refused): (Vec<usize>, Vec<usize>) = (0..lab.cases.len())
            .filter(is_plain)
            .partition(|&it| self.seen[it].is_accepted());
        refused.retain(|&it| self.is_unexplained(it) && lab.cases[it].source != source);
        refused.sort_by_key(|&it| lab.cases[it].source.len());

        let layouts = [
            Layout::Spaced,
            Layout::NoLastLineEnd,
            Layout::Unindented,
            Layout::OneLine,
        ];
        let layouts = layouts
            .into_iter()
            .filter(|_| may_lay_out)
            .map(Habit::Layout);
        let lacking = |habit: &Habit, among: &[usize]| {
            among
                .iter()
                .filter(|&&it| rewrite(habit, &lab.cases[it].source).is_some())
                .count()
        };
        // Brackets are not what is wanted if many cases are accepted without them.
        let is_demanded =
            |habit: &Habit| EXCEPTIONS * lacking(habit, &accepted) <= lacking(habit, &refused);
        let helps = |habit: Habit| rewrite(&habit, source).map(|it| (habit, it));
        let wrappings = wrappings(parser, source)
            .into_iter()
            .filter_map(helps)
            .filter(|(habit, _)| is_demanded(habit));
        for (habit, mended) in layouts.filter_map(helps).chain(wrappings).take(MOST_HABITS) {
            if self.accepts(vec![mended.clone()])?[0] {
                let others: Vec<String> = refused
                    .iter()
                    .filter_map(|&it| rewrite(&habit, &lab.cases[it].source))
                    .take(OTHERS)
                    .collect();
                if self.accepts(others)?.into_iter().filter(|&it| it).count() >= 2 {
                    let is_strict = lacking(&habit, &accepted) == 0;
                    return Ok(Some(Helped {
                        habit,
                        mended,
                        is_strict,
                    }));
                }
            }
        }
        Ok(None)
    }
}

/// The brackets that might go round each phrase, outer phrases first. Parentheses are not among
/// them, since they would give away the grouping that a case asks about.
fn wrappings(parser: &Parser, source: &str) -> Vec<Habit> {
    let (Ok(parsed), mut pairs) = (parser.parse(source), brackets(parser.grammar())) else {
        return Vec::new();
    };
    pairs.retain(|[open, _]| !["(", "["].contains(open));
    let mut places = Vec::new();
    for node in parsed.nodes.iter().skip(1) {
        if let (Symbol::Rule(rule), Symbol::Rule(_)) =
            (parsed.nodes[node.parent].symbol, node.symbol)
            && !places.contains(&(rule, node.place))
        {
            places.push((rule, node.place));
        }
    }
    let habits = |(rule, place)| {
        pairs
            .iter()
            .map(move |pair| Habit::Brackets(rule, place, pair.map(str::to_owned)))
    };
    places.into_iter().flat_map(habits).collect()
}
