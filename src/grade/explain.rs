//! Says what happened in one case: the right answer, the program's, and what is wrong with it.

use crate::answer::{self, Answer, Message, Verdict};
use crate::case::{Case, Expected, ExpectedGrouping, LocationCheck, Tree};
use crate::diagnose::output::Parting;
use crate::grammar::Terminal;
use crate::judge::{Mark, Marking, Recovery, Shape, Shown};
use crate::lab::Lab;
use crate::report::trees;
use crate::result::{Detail, Outcome, Place, Trees};
use crate::run::{Ending, Limits};
use crate::syntax::{Found, SyntaxError};
use crate::text::{clip, count};

const ACCEPTED: &str = "verdict: accepted";
const REJECTED: &str = "verdict: rejected";

pub struct Explainer<'a> {
    pub lab: &'a Lab,
    pub marking: &'a Marking,
    pub limits: Limits,
}

impl Explainer<'_> {
    pub fn detail(&self, case: &Case, mark: &Mark, rerun: String) -> Detail {
        let mut detail = Detail {
            about: case.about.clone(),
            source: case.source.clone(),
            expected: self.right_answer(case),
            actual: "verdict: none, since the case was not run".to_owned(),
            expected_places: case
                .placed_errors()
                .iter()
                .map(|error| error.at.into())
                .collect(),
            ending: "not run".to_owned(),
            rerun,
            ..Detail::default()
        };
        let Some(answer) = &mark.answer else {
            detail.problem = "This case was not run, because the program kept meeting a limit on \
                              others."
                .to_owned();
            return detail;
        };
        detail.ending = self.ending(answer.ending);
        detail.output = answer.excerpt.clone();
        detail.actual = self.given_answer(mark, answer);
        detail.problem = self.problem(case, mark, answer);
        if matches!(mark.outcome, Outcome::WrongVerdict | Outcome::WrongLocation) {
            detail.reported_places.extend(mark.place());
        }
        match (mark.outcome, &case.expected, &mark.recovery) {
            (Outcome::WrongTree, Expected::Accept(tree), _) => {
                compare_trees(tree, mark.tree.as_ref(), &mut detail)
            }
            (Outcome::PoorRecovery, _, Some(recovery)) => {
                compare_recovery(case.errors(), mark, recovery, &mut detail)
            }
            (Outcome::WrongOutput, ..) => {
                Parting::of(case, mark, self.lab.checks.output)
                    .inspect(|it| compare_outputs(it, mark, &mut detail));
            }
            (Outcome::WeakMessage, Expected::Reject(errors), _) => {
                detail.expected = format!("{REJECTED}\nmessage: {}", complaint(&errors[0]));
                detail.actual = format!(
                    "{REJECTED}\nmessage: {}",
                    mark.complaints
                        .first()
                        .map_or("(none)".to_owned(), one_line)
                );
            }
            _ => {}
        }
        detail
    }

    fn right_answer(&self, case: &Case) -> String {
        match (case.errors().first(), self.lab.checks.location) {
            (None, _) => ACCEPTED.to_owned(),
            _ if case.model.rejected => REJECTED.to_owned(),
            (Some(_), LocationCheck::None) => REJECTED.to_owned(),
            (Some(error), LocationCheck::Column) => format!(
                "{REJECTED}\nerror at: {} (anywhere from {} to {} is right)",
                error.at, error.from, error.to
            ),
            (Some(error), LocationCheck::Line) => format!("{REJECTED}\nerror at: {}", lines(error)),
        }
    }

    fn given_answer(&self, mark: &Mark, answer: &Answer) -> String {
        match (answer.verdict, self.lab.checks.location, mark.place()) {
            (Verdict::Accept, ..) => ACCEPTED.to_owned(),
            (Verdict::Reject, LocationCheck::None, _) => REJECTED.to_owned(),
            (Verdict::Reject, _, None) => format!("{REJECTED}\nerror at: no position"),
            (
                Verdict::Reject,
                LocationCheck::Column,
                Some(Place {
                    line,
                    column: Some(column),
                }),
            ) => format!("{REJECTED}\nerror at: {line}:{column}"),
            (Verdict::Reject, _, Some(place)) => {
                format!("{REJECTED}\nerror at: line {}", place.line)
            }
            (Verdict::Unclear, ..) => "verdict: none that could be read".to_owned(),
            (Verdict::Crash, ..) => "verdict: none, since the program crashed".to_owned(),
            (Verdict::Stopped, ..) => {
                format!(
                    "verdict: none, since the program was {}",
                    self.ending(answer.ending)
                )
            }
        }
    }

    fn problem(&self, case: &Case, mark: &Mark, answer: &Answer) -> String {
        let truth = match case.errors().first() {
            _ if case.model.rejected => {
                "The course's own test rejects it, for a rule beyond the grammar.".to_owned()
            }
            Some(error) => format!(
                "On line {} the grammar {}.",
                error.at.line,
                complaint(error)
                    .replacen("expected", "expects", 1)
                    .replacen("found", "finds", 1)
            ),
            None if case.is_judged_by_output() => {
                "This is one of the course's own tests.".to_owned()
            }
            None => "The source is valid.".to_owned(),
        };
        match mark.outcome {
            Outcome::WrongVerdict if case.is_valid() && answer.is_excused => {
                "Your parser stopped at a complaint that is not about syntax, and was not seen to parse \
                 the rest of this valid program."
                    .to_owned()
            }
            Outcome::WrongVerdict if case.is_valid() => {
                "Your parser rejected a valid program.".to_owned()
            }
            Outcome::WrongVerdict => format!("Your parser accepted an invalid program. {truth}"),
            Outcome::WrongLocation => match mark.place() {
                None => {
                    format!("Your parser rejected this rightly, but did not say where. {truth}")
                }
                Some(Place { column: None, .. })
                    if self.lab.checks.location == LocationCheck::Column =>
                {
                    format!("Your parser gave a line but no column. {truth}")
                }
                Some(_) => format!(
                    "Your parser rejected this rightly, but put the error in the wrong place. \
                     {truth}"
                ),
            },
            Outcome::WeakMessage => "The message names neither the token that was found nor one \
                                     that was expected."
                .to_owned(),
            Outcome::Unproven => match (self.marking.one_verdict, case.twin) {
                (Some(_), _) => "The verdict is right, but your program gives the same one for \
                                 everything."
                    .to_owned(),
                (None, Some(twin)) => format!(
                    "Your parser rejected this, but does not accept its valid twin `{}` either, \
                     so the rejection shows nothing.",
                    self.lab.cases[twin].id
                ),
                (None, None) => "Your parser rejected this, but accepts no valid program either, \
                                 so the rejection shows nothing."
                    .to_owned(),
            },
            Outcome::NoAnswer => "The output matches neither the lab's `accept` pattern nor its \
                                  `reject` pattern."
                .to_owned(),
            Outcome::Crash => {
                let how = answer.uncaught.as_ref().map_or_else(
                    || self.ending(answer.ending),
                    |uncaught| uncaught.summary.clone(),
                );
                format!("Your program crashed ({how}), and a crash is not a verdict. {truth}")
            }
            Outcome::Timeout => {
                format!("Your program did not finish; look for a loop that takes no token. {truth}")
            }
            Outcome::OutputLimit => {
                format!("Your program kept printing; look for a loop that takes no token. {truth}")
            }
            Outcome::MemoryLimit => format!(
                "Your program ran out of memory; look for a loop or a recursion that takes no \
                 token. {truth}"
            ),
            Outcome::WrongTree => "No tree could be read in the output.".to_owned(),
            Outcome::Pass | Outcome::PoorRecovery | Outcome::WrongOutput | Outcome::NotRun => String::new(),
        }
    }

    fn ending(&self, ending: Ending) -> String {
        match ending {
            Ending::Exit(code) => format!("exit code {code}"),
            Ending::Signal(11) => "segmentation fault".to_owned(),
            Ending::Signal(6) => "aborted".to_owned(),
            Ending::Signal(8) => "arithmetic fault".to_owned(),
            Ending::Signal(signal) => format!("killed by signal {signal}"),
            Ending::Done => "ended once it had said that it was done".to_owned(),
            Ending::Timeout => "stopped at the time limit".to_owned(),
            Ending::OutputLimit => {
                format!(
                    "stopped at the limit of {} MiB of output",
                    self.limits.output >> 20
                )
            }
            Ending::MemoryLimit => format!(
                "stopped at the limit of {} MiB or {} processes",
                self.limits.memory >> 20,
                self.limits.processes
            ),
        }
    }
}

fn compare_trees(expected: &Tree, shown: Option<&Shown>, detail: &mut Detail) {
    detail.actual = "tree: none that could be read".to_owned();
    match (expected, shown) {
        (Tree::Exact(tree), Some(Shown::Exact(atoms))) => {
            let given = || atoms.iter().map(String::as_str);
            detail.problem = "Your parser accepted this rightly, but its tree is not the \
                              reference's."
                .to_owned();
            (detail.expected, detail.actual) =
                (trees::compact(answer::atoms(tree)), trees::compact(given()));
            detail.trees = Some(Trees {
                expected: trees::outline(answer::atoms(tree)),
                actual: trees::outline(given()),
            });
        }
        (Tree::Exact(tree), _) => detail.expected = trees::compact(answer::atoms(tree)),
        (Tree::Grouping(asked), Some(Shown::Grouping(shape))) => {
            compare_groupings(asked, Some(shape), detail)
        }
        (Tree::Grouping(asked), _) => compare_groupings(asked, None, detail),
        (Tree::Unchecked | Tree::Ambiguous, _) => {
            detail.expected = "tree: one that shows its nesting".to_owned()
        }
    }
}

fn compare_groupings(asked: &ExpectedGrouping, shape: Option<&Shape>, detail: &mut Detail) {
    let (right, outline) = trees::grouping(asked, &Shape::expected(asked)).unwrap_or_default();
    detail.expected = format!("tree: {right}");
    match (shape, shape.and_then(|shape| trees::grouping(asked, shape))) {
        (_, Some((given, actual))) => {
            detail.problem = match shape {
                Some(Shape::Reordered(_)) => format!(
                    "Your tree has the operands in another order, as {given}; the grammar has {right}."
                ),
                Some(Shape::WrongOperator { after, shown }) => {
                    format!(
                        "Your tree has `{shown}` where the source has `{}`.",
                        asked.operators().0[*after]
                    )
                }
                _ => format!("In this tree you grouped {given}; the grammar groups {right}."),
            };
            detail.actual = format!("tree: {given}");
            detail.trees = Some(Trees {
                expected: outline,
                actual,
            });
        }
        (Some(Shape::Lost(operands)), _) => {
            let names: Vec<&str> = operands
                .iter()
                .map(|&operand| asked.operands[operand].text.as_str())
                .collect();
            detail.problem = format!(
                "Your tree has lost or misplaced `{}`; the grammar groups {right}.",
                names.join("`, `")
            );
            detail.actual = format!("tree: without {}", names.join(", "));
        }
        _ => {
            detail.problem =
                format!("The output does not show how this is grouped; the grammar groups {right}.")
        }
    }
}

/// Shows the lines around the first difference.
fn compare_outputs(parting: &Parting, mark: &Mark, detail: &mut Detail) {
    const BEFORE: usize = 3;
    const SHOWN: usize = 12;
    let before = parting.at[0].min(parting.at[1]).min(BEFORE);
    [detail.expected, detail.actual] = [0, 1].map(|side| {
        let lines = parting.texts[side]
            .lines()
            .skip(parting.at[side] - before)
            .take(SHOWN);
        lines
            .map(|line| clip(line, 200))
            .collect::<Vec<_>>()
            .join("\n")
    });
    let is_format = mark.difference.as_ref().is_some_and(|it| it.is_format);
    detail.problem = format!(
        "{} At line {}, {}.",
        if is_format {
            "The answer is right, but not in the course's format."
        } else {
            "This is not the course's output."
        },
        parting.at[1] + 1,
        parting.words()
    );
}

/// Lays the program's messages beside the planted faults.
fn compare_recovery(errors: &[SyntaxError], mark: &Mark, recovery: &Recovery, detail: &mut Detail) {
    let messages: Vec<(Place, &Message)> = mark
        .complaints
        .iter()
        .filter_map(|message| Some((message.place?, message)))
        .collect();
    let planted = |error: &SyntaxError| format!("line {}: {}", error.at.line, complaint(error));
    let (mut right, mut given) = (Vec::new(), Vec::new());
    for (error, found) in errors.iter().zip(&recovery.found) {
        let line = match found {
            Some(index) => {
                format!(
                    "{} (you said: {})",
                    planted(error),
                    one_line(messages[*index].1)
                )
            }
            None => planted(error),
        };
        given.extend(found.map(|_| (error.at.line, line.clone())));
        right.push(line);
    }
    let spurious = recovery.spurious.iter().map(|&index| messages[index]);
    given.extend(spurious.clone().take(20).map(|(place, message)| {
        (
            place.line,
            format!(
                "line {}: no new fault, but you said: {}",
                place.line,
                one_line(message)
            ),
        )
    }));
    given.sort_by_key(|(line, _)| *line);
    detail.expected = right.join("\n");
    detail.actual = given
        .into_iter()
        .map(|(_, line)| line)
        .collect::<Vec<_>>()
        .join("\n");
    detail.reported_places = spurious.take(20).map(|(place, _)| place).collect();
    let found = recovery.found.iter().flatten().count();
    detail.problem = format!(
        "Of {} planted, your parser found {found} and missed {}, with {}.",
        count(errors.len(), "fault"),
        errors.len() - found,
        count(recovery.spurious.len(), "spurious message")
    );
}

/// "expected `then`, but found `x`".
pub fn complaint(error: &SyntaxError) -> String {
    let mut wanted: Vec<String> = (error.expected.iter())
        .map(|terminal| match terminal {
            Terminal::Literal(text) => format!("`{text}`"),
            Terminal::Pattern { name, .. } => name.clone(),
        })
        .chain(
            error
                .end_expected
                .then(|| "the end of the input".to_owned()),
        )
        .collect();
    if wanted.len() > 8 {
        let more = wanted.split_off(6).len();
        wanted.push(format!("one of {more} more"));
    }
    let last = wanted.pop().unwrap_or_default();
    let wanted = if wanted.is_empty() {
        last
    } else {
        format!("{} or {last}", wanted.join(", "))
    };
    let found = match &error.found {
        Found::End => "the end of the input".to_owned(),
        Found::Token(text) if text.trim().is_empty() => "a line end".to_owned(),
        Found::Token(text) => format!("`{}`", clip(text, 40)),
        Found::Illegal(text) => format!("the illegal character `{text}`"),
        Found::UnclosedComment(text) | Found::UnclosedString(text) => {
            format!("a `{text}` that is never closed")
        }
    };
    format!("expected {wanted}, but found {found}")
}

fn lines(error: &SyntaxError) -> String {
    match error.to.line - error.from.line {
        0 => format!("line {}", error.at.line),
        1 => format!("line {} or {}", error.from.line, error.to.line),
        _ => format!("any line from {} to {}", error.from.line, error.to.line),
    }
}

fn one_line(message: &Message) -> String {
    clip(&message.text.replace('\n', " "), 160)
}
