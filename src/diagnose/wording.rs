//! Puts findings into words, each with its rule, its smallest example and its cost.

use super::describe::{self, terminal};
use super::{Cause, Finding, Lexeme, Misscan, Opener, PreparedLab, Symptom, Trait};
use crate::grammar::faults::{Change, Fault};
use crate::grammar::{Expr, Grammar, RuleId, Terminal};
use crate::judge::{Mark, Marking};
use crate::result::{self, Outcome};

/// What is wrong with the program, best explanation first. The marks lost are filled in by scoring.
pub fn findings(prepared: &PreparedLab, marking: &Marking) -> Vec<result::Finding> {
    let findings = super::explain(prepared, marking).into_iter();
    let described = findings.map(|finding| describe(prepared, &marking.marks, &finding));
    described
        .filter(|finding| !finding.cases.is_empty())
        .collect()
}

fn describe(prepared: &PreparedLab, marks: &[Mark], finding: &Finding) -> result::Finding {
    let (cases, grammar) = (&prepared.lab.cases, prepared.lab.oracle.grammar());
    let scored = || {
        finding
            .cases
            .iter()
            .copied()
            .filter(|&case| cases[case].scored)
    };
    let smallest = |among: &[usize]| {
        let shown = among
            .iter()
            .map(|&case| &cases[case])
            .filter(|case| case.scored && !case.hidden);
        shown
            .min_by_key(|case| case.source.len())
            .map(|case| case.id.clone())
    };
    let plain = &finding.cases[..finding.plain];
    let wording = Wording {
        grammar,
        is_secret: plain.iter().all(|&case| cases[case].hidden),
    };
    let mut summary = match &finding.cause {
        Cause::Grammar(fault) => {
            describe::describe(prepared.faults(), fault) + &wording.hint(fault)
        }
        &Cause::Scanner(misscan) => wording.misscan(misscan),
        &Cause::LinesOff(by) => off_by("line numbers", by),
        &Cause::ColumnsOff(by) => off_by("columns", by),
        &Cause::Trait(found, symptom) => {
            let is_late = |&case: &usize| {
                let at = cases[case]
                    .errors()
                    .first()
                    .map(|error| (error.at.line, Some(error.at.column)));
                marks[case].place().map(|place| (place.line, place.column)) > at
            };
            let late = plain.iter().filter(|case| is_late(case)).count();
            wording.symptom(
                found,
                symptom,
                (late, plain.len() - late),
                !finding.has_exceptions,
            )
        }
    };
    if let Some([first, others @ ..]) = finding.suspects.as_deref() {
        let first = wording.rule(*first);
        let others: String = others
            .iter()
            .map(|&it| format!(", then {}", wording.rule(it)))
            .collect();
        let what = summary
            .strip_prefix(&format!("{first}: "))
            .unwrap_or(&summary);
        summary = format!("the likeliest suspect is {first}{others}: {what}");
    }
    let token = match finding.cause {
        Cause::Trait(Trait::Lexeme(id, _) | Trait::Glued(id, _) | Trait::Token(id), _) => {
            match &grammar.terminals[id] {
                Terminal::Pattern { name, regex } => {
                    Some((name.clone(), format!("{name} = /{regex}/ .")))
                }
                Terminal::Literal(_) => None,
            }
        }
        _ => None,
    };
    let rule = finding
        .rule
        .map(|rule| (grammar.rules[rule].name.clone(), grammar.show_rule(rule)));
    let (rule, definition) = token.or(rule).unzip();
    result::Finding {
        rule,
        summary,
        definition,
        cases: scored().map(|case| cases[case].id.clone()).collect(),
        example: smallest(plain).or_else(|| smallest(&finding.cases)),
        marks_lost: 0.0,
        guess: finding.suspects.is_some(),
    }
}

fn off_by(what: &str, by: isize) -> String {
    let hint = if by == -1 { "; they count from 1" } else { "" };
    format!(
        "{what} are {} too {}{hint}",
        by.abs(),
        if by > 0 { "high" } else { "low" }
    )
}

struct Wording<'a> {
    grammar: &'a Grammar,
    /// Only hidden cases show the fault, so no character of theirs may be quoted.
    is_secret: bool,
}

impl Wording<'_> {
    /// A scanner that splits a sign looks just like a rule that lacks it, unless columns are given.
    fn hint(&self, fault: &Fault) -> String {
        let Fault::Edit(edit) = fault else {
            return String::new();
        };
        let (Change::Lost, Expr::Terminal(id)) = (&edit.change, edit.part(self.grammar)) else {
            return String::new();
        };
        let (sign, all) = (&self.grammar.terminals[id], &self.grammar.terminals);
        let halves = sign.name().split_at(sign.name().ceil_char_boundary(1));
        let is_token = |half: &str| all.contains(&Terminal::Literal(half.to_owned()));
        match !sign.is_keyword() && is_token(halves.0) && is_token(halves.1) {
            true => {
                format!(
                    "; the scanner may be reading it as `{}` then `{}`",
                    halves.0, halves.1
                )
            }
            false => String::new(),
        }
    }

    fn misscan(&self, misscan: Misscan) -> String {
        let name = |id| terminal(self.grammar, id);
        match misscan {
            Misscan::Split(id) => {
                let text = self.grammar.terminals[id].name();
                let (first, rest) = text.split_at(text.ceil_char_boundary(1));
                format!("`{text}` is scanned as `{first}` then `{rest}`")
            }
            Misscan::Confused { written, read } => {
                format!("{} is everywhere taken for {}", name(written), name(read))
            }
            Misscan::Skipped(id) => format!("{} is skipped like white space", name(id)),
            Misscan::KeywordPrefix => {
                "a name that begins with a keyword is scanned as the keyword and the rest"
                    .to_owned()
            }
            Misscan::IgnoresCase => {
                "the scanner ignores the case of letters, though it matters".to_owned()
            }
            Misscan::SkipsIllegal => {
                "illegal characters are skipped instead of reported".to_owned()
            }
            Misscan::StopsAtIllegal => {
                "an illegal character is taken for the end of the input".to_owned()
            }
            Misscan::EndlessComment => {
                "an unclosed comment is not reported where it opens".to_owned()
            }
        }
    }

    /// `(late, early)` count the misplaced errors on each side.
    fn symptom(
        &self,
        found: Trait,
        symptom: Symptom,
        (late, early): (usize, usize),
        fits: bool,
    ) -> String {
        let what = match symptom {
            Symptom::Rejected => "a valid program is rejected",
            Symptom::Accepted => "an invalid program is accepted",
            Symptom::Misplaced if early == 0 => "the error is reported too late",
            Symptom::Misplaced if late == 0 => "the error is reported too early",
            Symptom::Misplaced => "the error is reported in the wrong place",
            Symptom::Unplaced => "the error message gives no position",
            Symptom::Silenced(Outcome::Crash) => "the parser crashes",
            Symptom::Silenced(Outcome::Timeout) => "the parser hangs",
            Symptom::Silenced(Outcome::OutputLimit) => "the parser prints without end",
            Symptom::Silenced(Outcome::MemoryLimit) => "the parser runs out of memory",
            Symptom::Silenced(_) => "the parser gives no verdict",
            Symptom::WrongTree => "the tree is wrong",
            Symptom::NoTree => "no tree is printed",
            Symptom::LostOperand => "an operand is lost from the tree",
            Symptom::SwappedOperands => "operands change places in the tree",
            Symptom::WrongOperator => "the tree shows another operator than the one written",
            Symptom::OperatorCutShort => {
                return "an operator is cut to its first character in the tree".to_owned();
            }
            Symptom::WeakMessage => "the message names neither the token found nor one expected",
            Symptom::StopsAtFirst => "the parser stops at the first error",
            Symptom::MissesErrors => "after an error, later errors are missed",
            Symptom::SpuriousErrors => "one fault sets off several messages",
        };
        let lead = found
            .rule(self.grammar)
            .filter(|_| !matches!(found, Trait::Token(_)));
        let lead = lead.map_or_else(String::new, |rule| format!("{}: ", self.rule(rule)));
        let sometimes = if fits { "" } else { "sometimes " };
        format!("{lead}{sometimes}{what} {}", self.condition(found))
            .trim_end()
            .to_owned()
    }

    fn condition(&self, found: Trait) -> String {
        let name = |id| terminal(self.grammar, id);
        let fixed = match found {
            Trait::Any | Trait::Invalid => "",
            Trait::Empty => "when the input is empty",
            Trait::EndsEarly => "when the input ends too soon",
            Trait::UnclosedComment => "when a comment is not closed",
            Trait::UnclosedString => "when a string is not closed",
            Trait::IllegalCharacter => "when there is an illegal character",
            Trait::TextAfterEnd => "when text follows the end of the program",
            Trait::ErrorAtLineEnd => "when a line ends too soon",
            Trait::ErrorOpensLine => "when the offending token begins its line",
            Trait::ErrorClosesLine => "when the offending token ends its line",
            Trait::Tab => "when the source has a tab",
            Trait::CarriageReturn => "when lines end in CR LF",
            Trait::NoFinalLineEnd => "when the last line has no line end",
            Trait::BlankLine => "when the source has a blank line",
            Trait::CommentOverLines => "when a comment runs over several lines",
            Trait::NestedComment => "when a comment holds the opener of a comment",
            Trait::CommentAtEnd => "when the source ends in a comment",
            Trait::NonAscii => "when the source has a character outside ASCII",
            Trait::KeywordInOtherCase => "when a keyword is written in another case",
            Trait::WordOpensLine => "when a word in column 1 follows a line that ends in a word",
            Trait::Crowded => "when no space stands between two tokens",
            Trait::LongOperator => "when an operator has several characters",
            Trait::MisspelledKeyword => "when a keyword is misspelled",
            Trait::Uses(_) => "when this rule is used",
            Trait::StuckIn(_) => "when the error lies in this rule",
            Trait::Nested(_, 2) => "when one stands inside another",
            Trait::Chain(_, 1) => "when one of its operators is used",
            Trait::Comment(kind) => {
                return format!(
                    "when there is a `{}` comment",
                    self.grammar.comments[kind].open
                );
            }
            Trait::Token(id) => return format!("when the source has {}", name(id)),
            Trait::Lexeme(id, lexeme) => {
                return format!("when {} {}", name(id), self.lexeme(lexeme));
            }
            Trait::Glued(id, c) => {
                return format!("when {} is written against {}", self.character(c), name(id));
            }
            Trait::Illegal(c) => {
                return format!("when the illegal character is {}", self.character(c));
            }
            Trait::Missing(_, id) => return format!("when {} is missing", name(id)),
            Trait::EndsAfter(id) => return format!("when the input ends after {}", name(id)),
            Trait::EndsIn(rule) => {
                return format!("when the input ends where {} must go on", self.rule(rule));
            }
            Trait::Nested(rule, depth @ 4..) => {
                return format!(
                    "when {} is nested {depth} or more levels deep",
                    self.rule(rule)
                );
            }
            Trait::Deep(depth) | Trait::Nested(_, depth) => {
                return format!("when the nesting is {depth} or more levels deep");
            }
            Trait::Long(tokens) => return format!("when the source has {tokens} tokens or more"),
            Trait::LongLine(length) => {
                return format!("when a line has {length} characters or more");
            }
            Trait::Chain(_, length) => {
                return format!("when {length} or more of its operators stand in a row");
            }
            Trait::Starts {
                place,
                part,
                opener,
                ..
            } => {
                let opener = match opener {
                    Opener::Sign => "a sign".to_owned(),
                    Opener::Token(id) => name(id),
                };
                return format!(
                    "when {} starts with {opener}",
                    self.part(found, place, part)
                );
            }
            Trait::Holds {
                place, part, inner, ..
            } => {
                return format!(
                    "when {} is written as {}",
                    self.part(found, place, part),
                    self.rule(inner)
                );
            }
            Trait::Pair(_, first, second) => {
                return format!("when {} follows {}", name(second), name(first));
            }
        };
        fixed.to_owned()
    }

    fn lexeme(&self, lexeme: Lexeme) -> String {
        match lexeme {
            Lexeme::KeywordFirst => "begins with a keyword".to_owned(),
            Lexeme::EndsWith(c) => format!("ends in {}", self.character(c)),
            Lexeme::Digit => "has a digit in it".to_owned(),
            Lexeme::Capital => "has a capital letter".to_owned(),
            Lexeme::Contains(c) => format!("has {} in it", self.character(c)),
            Lexeme::LeadingZero => "begins with 0".to_owned(),
            Lexeme::EmptyString => "is empty".to_owned(),
            Lexeme::AtLeast(length) => format!("has {length} characters or more"),
        }
    }

    fn character(&self, c: char) -> String {
        match c {
            _ if self.is_secret => "a certain character".to_owned(),
            'a' => "a letter".to_owned(),
            ' ' => "a space".to_owned(),
            '`' => "a backtick".to_owned(),
            _ => format!("`{}`", crate::escape::visible(&c.to_string())),
        }
    }

    fn part(&self, found: Trait, place: Option<usize>, part: RuleId) -> String {
        let placed = found.rule(self.grammar).zip(place);
        placed
            .and_then(|(rule, place)| describe::symbol_at(self.grammar, rule, place))
            .unwrap_or_else(|| self.rule(part))
    }

    fn rule(&self, rule: RuleId) -> String {
        format!("`{}`", self.grammar.rules[rule].name)
    }
}
