//! Makes the cases that show how a program prints its trees. They are run, and never scored.
//!
//! Each is one of the lab's cases about grouping with a simpler expression put in, so it declares
//! what that case declares.

use std::collections::BTreeSet;

use super::grouping::{Naming, plant_calibration};
use crate::case::{Calibration, Case, Category, Expected, ExpectedGrouping, Question, Tree};
use crate::generate::distinctive;
use crate::grammar::Parser;

/// The operators that every parser is likeliest to have, and that give numbers from numbers.
const ORDINARY: [&str; 4] = ["-", "+", "*", "/"];
/// How many cases are tried as the frame for one expression.
const MOST_TRIES: usize = 12;

/// In these, `a` to `d` are operands and `-` and `*` stand for two operators of different levels.
const PARENTHESISED: [(&str, &[u64]); 6] = [
    ("( a - b ) - c", &[0b011, 0b111]),
    ("a - ( b - c )", &[0b110, 0b111]),
    ("( a - b ) * c", &[0b011, 0b111]),
    ("a * ( b - c )", &[0b110, 0b111]),
    ("( a - ( b - c ) ) - d", &[0b0110, 0b0111, 0b1111]),
    ("a - ( ( b - c ) - d )", &[0b0110, 0b1110, 0b1111]),
];
const ROWS: [&str; 3] = ["a - b - c", "a - b * c", "a * b - c"];

/// A case to put another expression into.
#[derive(Clone, Copy)]
struct Frame<'a> {
    parser: &'a Parser,
    case: &'a Case,
    asked: &'a ExpectedGrouping,
}

pub fn cases(parser: &Parser, cases: &[Case]) -> Vec<Case> {
    let frame = |case| {
        Some(Frame {
            parser,
            case,
            asked: Case::grouping(case)?,
        })
    };
    let mut frames: Vec<Frame> = cases.iter().filter_map(frame).collect();
    frames.sort_by_key(|frame| {
        let (operators, signs) = frame.asked.operators();
        let is_odd = operators.iter().any(|it| !ORDINARY.contains(&it.as_str()));
        let has_calls = frame
            .asked
            .operands
            .iter()
            .any(|it| it.text.len() > it.word.len() + 2);
        (
            frame.case.hidden,
            has_calls,
            is_odd,
            !signs.is_empty(),
            frame.case.source.len(),
        )
    });
    let (elses, frames): (Vec<Frame>, Vec<Frame>) = frames
        .into_iter()
        .partition(|frame| frame.asked.operators().0.is_empty());
    let mut operators: Vec<&str> = frames
        .iter()
        .flat_map(|it| it.asked.operators().0)
        .map(|it| &**it)
        .collect();
    operators.sort_by_key(|operator| {
        (
            ORDINARY
                .iter()
                .position(|it| it == operator)
                .unwrap_or(usize::MAX),
            *operator,
        )
    });
    operators.dedup();
    let signs = frames.iter().flat_map(|frame| frame.asked.operators().1);
    let signs: BTreeSet<&str> = signs.map(|sign| sign.text.as_str()).collect();

    let mut made: Vec<Case> = operators
        .iter()
        .filter_map(|it| pair(&frames, it))
        .collect();
    let plain = || frames.iter().take(MOST_TRIES);
    let chains = |operator: &&str| {
        plain().any(|it| it.with(ROWS[0], [operator; 2], Calibration::Row).is_some())
    };
    if let Some(loose) = operators
        .iter()
        .copied()
        .find(chains)
        .or(operators.first().copied())
    {
        let both = [
            loose,
            other_level(&frames, loose, &operators).unwrap_or(loose),
        ];
        let parenthesised = PARENTHESISED
            .map(|(text, groups)| (text.to_owned(), Calibration::Parenthesised(groups.to_vec())));
        let rows = ROWS.map(|text| (text.to_owned(), Calibration::Row));
        let signed = signs
            .iter()
            .copied()
            .chain((!signs.is_empty()).then_some(""));
        let signed = signed.map(|sign| (format!("a - ( ={sign} b )"), Calibration::Sign));
        for (text, shows) in parenthesised.into_iter().chain(rows).chain(signed) {
            if both[0] != both[1] || !text.contains(" * ") {
                // A frame with enough operands of its own needs none that is undeclared.
                let needed = "abcd"
                    .chars()
                    .filter(|&it| text.split(' ').any(|word| word.starts_with(it)))
                    .count();
                let roomy = frames
                    .iter()
                    .filter(|frame| frame.asked.operands.len() >= needed);
                made.extend(
                    roomy
                        .take(MOST_TRIES)
                        .chain(plain())
                        .find_map(|it| it.with(&text, both, shows.clone())),
                );
            }
        }
    }
    made.extend(elses.iter().find_map(Frame::without_outer_if));
    for (number, case) in (1..).zip(&mut made) {
        case.id = format!("calibration/{number}");
    }
    made
}

/// `a OP b`, where possible in the place of an expression that has the operator at its top, and so
/// its type.
fn pair(frames: &[Frame], operator: &str) -> Option<Case> {
    let mut places = Vec::new();
    for frame in frames {
        if let Question::Expression {
            operators,
            grouping,
        } = &frame.asked.question
        {
            let gaps = (0..operators.len()).filter(|&gap| operators[gap] == operator);
            places.extend(gaps.map(|gap| (grouping.depths[gap] > 0, frame, gap)));
        }
    }
    places.sort_by_key(|&(is_below, frame, _)| (frame.case.hidden, is_below));
    places
        .into_iter()
        .take(MOST_TRIES)
        .find_map(|(_, frame, gap)| {
            frame.with_operands_from(gap, "a - b", [operator; 2], Calibration::Pair)
        })
}

/// An operator that binds more tightly than `loose`, or failing that more loosely.
fn other_level<'o>(frames: &[Frame], loose: &str, operators: &[&'o str]) -> Option<&'o str> {
    let top = |row: &str, other: &str| {
        let mut tried = frames.iter().take(MOST_TRIES);
        match tried
            .find_map(|it| it.with(row, [loose, other], Calibration::Row))?
            .grouping()?
            .question
        {
            Question::Expression { ref grouping, .. } => Some(grouping.depths[0] == 0),
            Question::Else { .. } => None,
        }
    };
    let differs = |other: &&str| matches!((top(ROWS[1], other), top(ROWS[2], other)), (Some(one), Some(two)) if one != two);
    operators.iter().copied().find(differs)
}

impl Frame<'_> {
    fn with(&self, text: &str, operators: [&str; 2], shows: Calibration) -> Option<Case> {
        self.with_operands_from(0, text, operators, shows)
    }

    /// The case with `text` as its expression. A word of it that begins with `=` stands for the
    /// rest.
    fn with_operands_from(
        &self,
        first: usize,
        text: &str,
        operators: [&str; 2],
        shows: Calibration,
    ) -> Option<Case> {
        let source = &self.case.source;
        let tokens = self.parser.scan(source);
        let token_of = |index: usize| {
            let start = self.asked.operands.get(index)?.span.start;
            tokens.iter().find(|token| token.span.contains(&start))
        };
        let operand = |index: usize| match token_of(first + index) {
            Some(token) => Some(source[token.span.clone()].to_owned()),
            None => distinctive(self.parser, token_of(first)?.terminal?, 190 + index),
        };
        let word = |word: &str| match word {
            "-" => Some(operators[0].to_owned()),
            "*" => Some(operators[1].to_owned()),
            "a" | "b" | "c" | "d" => operand(usize::from(word.as_bytes()[0] - b'a')),
            _ => Some(word.strip_prefix('=').unwrap_or(word).to_owned()),
        };
        let words: Vec<String> = text.split(' ').map(word).collect::<Option<_>>()?;
        let expression = words
            .join(" ")
            .replace("( ", "(")
            .replace("( ", "(")
            .replace(" )", ")");
        let wanted = text
            .split(' ')
            .filter(|word| matches!(*word, "a" | "b" | "c" | "d"))
            .count();
        let case = self.replaced(&expression, &self.asked.operands[first].word, shows)?;
        (case.grouping()?.operands.len() == wanted).then_some(case)
    }

    fn without_outer_if(&self) -> Option<Case> {
        self.replaced("", "", Calibration::Else)
    }

    fn replaced(&self, text: &str, first_operand: &str, shows: Calibration) -> Option<Case> {
        let mut source = self.case.source.clone();
        source.replace_range(self.asked.span.clone(), text);
        let (source, asked) = plant_calibration(
            self.parser,
            &source,
            first_operand,
            shows,
            Naming::Distinctive,
        )?;
        let expected = Expected::Accept(Tree::Grouping(Box::new(asked)));
        Some(Case {
            hidden: self.case.hidden,
            ..Case::unscored(Category::Associativity, source, expected)
        })
    }
}
