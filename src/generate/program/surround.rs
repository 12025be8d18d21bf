//! Gives each construct the surroundings that it needs: the lab's frame, a loop around `break`, a
//! routine around `return`, a class around `this`, and a bound that ends a loop.

use std::ops::Range;

use super::outline::Outline;
use super::types::is_relation;
use super::{Word, insert_if_valid, is_focus, is_valid, spelled};
use crate::generate::dialect::TYPES;
use crate::generate::facts::GrammarFacts;
use crate::generate::lexicon::Kind;
use crate::generate::style::HOLE;
use crate::grammar::Parsed;

/// No variable of a short program reaches this.
const BOUND: &str = "900";
/// A program with more strays than this is left as it is.
const MOST_WRAPS: usize = 4;

const LOOPS: [&str; 5] = [
    "while ( 1 > 900 ) { … }",
    "while 1 > 900 { … }",
    "while 1 > 900 do begin … end",
    "while 1 > 900 do … end",
    "for ( ; 1 > 900 ; ) { … }",
];
const SWITCHES: [&str; 1] = ["switch ( 1 ) { … }"];
const ROUTINES: [&str; 5] = [
    "fun x ( ) { … }",
    "function x ( ) { … }",
    "func x ( ) { … }",
    "fn x ( ) { … }",
    "def x ( ) { … }",
];
const CLASSES: [&str; 2] = ["class x { x ( ) { … } }", "class x { fun x ( ) { … } }"];
const SUBCLASSES: [&str; 2] = [
    "class x < x { x ( ) { … } }",
    "class x extends x { x ( ) { … } }",
];

/// Puts the largest phrase that holds what the program is about into the lab's frame, if one fits.
pub fn frame(facts: &GrammarFacts, words: &mut Vec<Word>, parsed: &Parsed) -> Option<()> {
    let (head, tail) = facts.style.frame.as_ref()?.split_once(HOLE)?;
    let given = |text: &str| {
        let word = |token: crate::grammar::Token| Word {
            terminal: token.terminal,
            text: text[token.span].to_owned(),
            is_added: true,
            is_given: true,
            ..Word::default()
        };
        Vec::from_iter(facts.parser.scan_piece(text).into_iter().map(word))
    };
    let first = words.iter().position(|word| word.part > 0)?;
    let last = words.iter().rposition(|word| word.part > 0)?;
    let (head, tail) = (given(head), given(tail));
    let mut phrases: Vec<Range<usize>> = parsed.nodes.iter().map(|it| it.tokens.clone()).collect();
    phrases.retain(|it| it.contains(&first) && it.contains(&last));
    phrases.dedup();
    let mut framed = phrases
        .into_iter()
        .map(|it| [&head, &words[it], &tail].concat());
    *words = framed.find(|framed| is_valid(facts, framed))?;
    Some(())
}

/// Mends what it can, and gives the program's new derivation.
pub fn mend(facts: &GrammarFacts, words: &mut Vec<Word>, mut parsed: Parsed) -> Option<Parsed> {
    let parse = |words: &[Word]| facts.parse(words.iter().filter_map(|word| word.terminal));
    for _ in 0..MOST_WRAPS {
        let outline = Outline::new(facts, words, &parsed);
        let mended =
            |at| with_parameters(&outline, words, at).or_else(|| wrapped(&outline, words, at));
        let Some(wrapped) = outline.words().find_map(mended) else {
            break;
        };
        *words = wrapped;
        parsed = parse(words)?;
    }
    let outline = Outline::new(facts, words, &parsed);
    let before: Vec<_> = words.iter().map(|word| word.terminal).collect();
    outline.words().for_each(|at| retype(&outline, words, at));
    let mut conditions: Vec<_> = outline
        .words()
        .filter_map(|at| condition(&outline, at))
        .collect();
    conditions.sort_by_key(|(range, _)| std::cmp::Reverse(range.end));
    for (range, mark) in conditions {
        let compares = range.clone().any(|at| is_relation(outline.at(at)));
        if let Some(tail) =
            spelled(facts, &format!("{mark} {BOUND}")).filter(|_| !compares && !range.is_empty())
        {
            insert_if_valid(facts, words, range.end, tail);
        }
    }
    let is_same = words.iter().map(|word| word.terminal).eq(before);
    if is_same { Some(parsed) } else { parse(words) }
}

/// Whether a word lacks the construct that it may only stand in.
pub fn is_stray(outline: &Outline, at: usize) -> bool {
    !needs(outline, at).is_empty() || lacks_parameters(outline, at)
}

/// Whether a body follows this name at once, as C's own grammar allows and no compiler does.
fn lacks_parameters(outline: &Outline, at: usize) -> bool {
    let is_typed = TYPES.contains(&outline.before(at))
        || outline.before(at) == "*"
        || outline.is_name(at.wrapping_sub(1));
    let end = outline.selectors(at).1;
    outline.facts.dialect.leads_with_type
        && outline.is_new[at]
        && is_typed
        && outline.at(end) == "{"
}

fn with_parameters(outline: &Outline, words: &[Word], at: usize) -> Option<Vec<Word>> {
    lacks_parameters(outline, at).then_some(())?;
    let lists = ["( )", "( void )"]
        .into_iter()
        .filter_map(|it| spelled(outline.facts, it));
    let mut all = lists.map(|list| [&words[..=at], &list, &words[at + 1..]].concat());
    all.find(|it| is_valid(outline.facts, it))
}

/// For a loop that starts at this word: the number that ends it at once, if it has one.
pub fn bound(outline: &Outline, at: usize) -> Option<Option<usize>> {
    let (range, mark) = condition(outline, at)?;
    let last = range.end - 1;
    let is_whole = outline
        .group(&range)
        .is_none_or(|it| it.operator + 1 == last);
    let is_bound = range.len() > 2
        && outline.is(last, Kind::Integer)
        && is_relation(outline.before(last))
        && outline.before(last).starts_with(mark)
        && outline.before(last) != "<>";
    Some((is_whole && is_bound).then_some(last))
}

/// The condition of a loop, and the comparison with a large number that ends the loop.
fn condition(outline: &Outline, at: usize) -> Option<(Range<usize>, &'static str)> {
    let next = || {
        let next = outline.phrase_after(at)?;
        let is_bracket = next.len() == 1 && outline.at(next.start) == "(";
        Some(if is_bracket {
            outline.inside(next.start)
        } else {
            next
        })
    };
    match outline.at(at) {
        "while" if outline.before(at) != "end" => Some((next()?, ">")),
        "until" => Some((next()?, "<")),
        "for" if outline.at(at + 1) == "(" => Some((
            outline.split(outline.inside(at + 1), ";").get(1)?.clone(),
            ">",
        )),
        _ => None,
    }
}

/// The constructs, of which this word needs one around it and has none.
fn needs(outline: &Outline, at: usize) -> &'static [&'static str] {
    let routine = outline.routine(at).map(|it| it.start);
    let heads = |from: usize| {
        let starts = outline.outwards(at).map(|it| it.tokens.start);
        starts.filter(move |&start| (from..at).contains(&start))
    };
    let is_in = |keywords: &[&str]| {
        heads(routine.unwrap_or(0)).any(|it| keywords.contains(&outline.at(it)))
    };
    let is_looped = || is_in(&["while", "for", "do", "repeat", "loop"]);
    let class = || heads(0).find(|&it| outline.at(it) == "class");
    let has = |word: &str| outline.facts.lexicon.find(word).is_some();
    match outline.at(at) {
        "break" if !is_looped() && !is_in(&["switch"]) => &LOOPS,
        "continue" if !is_looped() => &LOOPS,
        "case" | "default" if has("switch") && !is_in(&["switch"]) => &SWITCHES,
        "return"
            if routine.is_none()
                && !outline.facts.dialect.leads_with_type
                && super::ROUTINES.into_iter().any(has) =>
        {
            &ROUTINES
        }
        "this" if class().is_none() => &CLASSES,
        "super" if class().is_none_or(|it| outline.at(it + 2) == "{") => &SUBCLASSES,
        _ => &[],
    }
}

/// The program with what a word needs put around the largest phrase that can take it.
fn wrapped(outline: &Outline, words: &[Word], at: usize) -> Option<Vec<Word>> {
    let (facts, forms) = (outline.facts, needs(outline, at));
    forms.first()?;
    let start = outline.routine(at).map_or(0, |it| it.start + 1);
    let mut phrases: Vec<_> = outline.outwards(at).map(|it| it.tokens.clone()).collect();
    phrases.retain(|it| it.start >= start);
    phrases.dedup();
    let forms = forms.iter().filter_map(|form| {
        let (head, tail) = form.split_once('…')?;
        spelled(facts, head).zip(spelled(facts, tail))
    });
    let forms: Vec<_> = forms.collect();
    phrases.into_iter().rev().find_map(|it| {
        let mut all = forms.iter().map(|(head, tail)| {
            [
                &words[..it.start],
                head,
                &words[it.clone()],
                tail,
                &words[it.end..],
            ]
            .concat()
        });
        all.find(|it| is_valid(facts, it))
    })
}

/// The keyword that should stand in place of a type that does not suit what it declares.
pub fn better_type(outline: &Outline, at: usize) -> Option<&'static str> {
    let is_void = outline.at(at) == "void";
    if !outline.facts.dialect.leads_with_type
        || !outline.is(at, Kind::Keyword)
        || outline.is_new.get(at + 1) != Some(&true)
    {
        return None;
    }
    let Some(routine) = outline.routines.iter().find(|it| it.start == at + 1) else {
        return is_void.then_some("int");
    };
    let mut returns = routine.clone().filter(|&it| outline.at(it) == "return");
    let differs = returns.any(|it| (outline.at(it + 1) == ";") != is_void);
    let has_void = outline.facts.lexicon.find("void").is_some();
    (differs && has_void).then_some(if is_void { "int" } else { "void" })
}

fn retype(outline: &Outline, words: &mut [Word], at: usize) {
    let facts = outline.facts;
    let better = better_type(outline, at).and_then(|it| facts.lexicon.find(it));
    if let Some(better) = better.filter(|_| !is_focus(words, at) && !words[at].is_given) {
        let new = Word {
            part: words[at].part,
            ..Word::of(facts, better)
        };
        let old = std::mem::replace(&mut words[at], new);
        if !is_valid(facts, words) {
            words[at] = old;
        }
    }
}
