//! Measures recovery: of the faults planted in a program, how many are reported, and what else.

use super::damage::{self, Fault, KINDS, Kind};
use super::programs::{self, Dice};
use crate::{Language, Limit, MAX_ERRORS};

const FAULTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    Lines,
    OneLine,
}

#[derive(Default)]
struct Tally {
    found: usize,
    spurious: usize,
}

#[test]
fn nearly_every_fault_is_found_and_little_else() {
    for language in [Language::Pascal, Language::Oberon0, Language::Bal] {
        let (found, spurious) = measure(language, KINDS, Layout::Lines, super::programs(300));
        assert!(found >= 95.0 && spurious <= 0.1);
    }
}

#[test]
fn no_kind_of_fault_or_layout_does_much_worse() {
    for language in [Language::Pascal, Language::Oberon0, Language::Bal] {
        let each_kind = KINDS.chunks(1).map(|kind| (kind, Layout::Lines));
        let one_line = (language != Language::Bal).then_some((KINDS, Layout::OneLine));
        for (kinds, layout) in each_kind.chain(one_line) {
            let (found, spurious) = measure(language, kinds, layout, super::programs(60));
            assert!(found >= 92.0 && spurious <= 0.12);
        }
    }
}

#[test]
fn fifteen_omissions_cost_fifteen_messages() {
    // Each «token» is left out, and has the number of the error that it should cause.
    let program = "
        program stock«;104»
        const
          limit «=102» 100;
          batch = 12«;104»
          spare = limit - batch;
        type
          link «=102» ^integer;
        var
          held«,300» sold, lost: integer;
          next«:105» link«;104»
          full: boolean;
        begin
          held «:=123» 0«;104»
          sold := (limit - spare«)109»;
          if held < limit «then40»
            held := held + batch;
          while sold > 0 «do21»
          begin
            case sold «of26»
              1, 2«:105» lost := 1;
              3: lost := 2
            end;
            sold := sold - 1
          end
        end«.106»";
    let (mut source, mut expected) = (String::new(), Vec::new());
    for (index, piece) in program.split(['«', '»']).enumerate() {
        match index % 2 {
            0 => source += piece,
            _ => {
                let code = piece
                    .trim_start_matches(|c: char| !c.is_ascii_digit())
                    .parse()
                    .ok();
                expected.push((source.trim_end().len(), code));
            }
        }
    }
    let errors = Language::Pascal.parse(&source).errors;
    let reported: Vec<_> = errors
        .iter()
        .map(|error| (error.previous_end, error.code))
        .collect();
    assert_eq!(expected.len(), 15);
    assert_eq!(reported, expected);
}

#[test]
fn any_fifteen_omissions_are_each_reported() {
    let omissible = [";", "=", ",", ":", ":=", ")", "then", "do", "of", "."];
    let (mut tally, count) = (Tally::default(), super::programs(60));
    let long_enough = |seed| {
        let tokens = programs::random(Language::Pascal, &mut Dice::new(seed));
        (tokens.len() > 250).then_some((seed, tokens))
    };
    for (seed, tokens) in (0..).filter_map(long_enough).take(count) {
        let dice = &mut Dice::new(seed);
        let omit = || {
            let index = dice.below(tokens.len());
            omissible.contains(&tokens[index]).then(|| Fault {
                index,
                text: String::new(),
            })
        };
        trial(
            Language::Pascal,
            &tokens,
            &line_numbers(&tokens),
            15,
            omit,
            &mut tally,
        );
    }
    println!(
        "15 omissions: {} of {} found, {} spurious",
        tally.found,
        15 * count,
        tally.spurious
    );
    assert!(tally.found * 100 >= 99 * 15 * count && tally.spurious * 100 <= 15 * count);
}

#[test]
fn messages_stop_at_the_cap() {
    for (language, start, line, end) in [
        (Language::Pascal, "program p; begin\n", "x := ;\n", "end."),
        (Language::Oberon0, "MODULE m; BEGIN\n", "x := ;\n", "END m."),
        (Language::Bal, "SUB s\n", "LET x =\n", "END SUB\n"),
    ] {
        for (faults, limit) in [(MAX_ERRORS, None), (MAX_ERRORS + 1, Some(Limit::Errors))] {
            let parse = language.parse(&[start, &line.repeat(faults), end].concat());
            assert_eq!(
                (parse.errors.len(), parse.limit),
                (MAX_ERRORS, limit),
                "{language:?}"
            );
        }
    }
}

/// The percentage of faults found, and the spurious messages for each fault.
fn measure(language: Language, kinds: &[Kind], layout: Layout, count: usize) -> (f64, f64) {
    let (alphabet, mut tally) = (damage::alphabet(language), Tally::default());
    for seed in 0..count {
        let dice = &mut Dice::new(seed);
        let mut tokens = programs::random(language, dice);
        let lines = line_numbers(&tokens);
        if layout == Layout::OneLine {
            tokens
                .iter_mut()
                .filter(|token| **token == "\n")
                .for_each(|token| *token = "");
        }
        let draw = || Some(damage::random(dice.pick(kinds), &tokens, &alphabet, dice));
        trial(language, &tokens, &lines, FAULTS, draw, &mut tally);
    }
    let faults = (FAULTS * count) as f64;
    let (found, spurious) = (
        100.0 * tally.found as f64 / faults,
        tally.spurious as f64 / faults,
    );
    println!("{language:?} {kinds:?} {layout:?}: {found:.1}% found, {spurious:.3} spurious");
    (found, spurious)
}

/// Plants `count` faults, on lines of their own. A fault's place is the first error of the program
/// with that fault alone.
fn trial(
    language: Language,
    tokens: &[&str],
    lines: &[usize],
    count: usize,
    mut draw: impl FnMut() -> Option<Fault>,
    tally: &mut Tally,
) {
    let (mut faults, mut places) = (Vec::<Fault>::new(), Vec::new());
    while faults.len() < count {
        let is_apart = |new: &Fault| {
            faults
                .iter()
                .all(|old| lines[old.index] != lines[new.index])
        };
        let Some(fault) = draw().filter(is_apart) else {
            continue;
        };
        let alone = damage::apply(tokens, std::slice::from_ref(&fault));
        let place = language
            .parse(&alone.source)
            .errors
            .first()
            .map(|it| alone.index_of(&it.span));
        if let Some(place) = place.filter(|place| !places.contains(place)) {
            faults.push(fault);
            places.push(place);
        }
    }

    let damaged = damage::apply(tokens, &faults);
    let errors = language.parse(&damaged.source).errors;
    let mut reported: Vec<usize> = errors.iter().map(|it| damaged.index_of(&it.span)).collect();
    for place in places {
        // As in grading, a message may point at the offending token or at the one before it.
        let is_token = |token: &&str| language == Language::Bal || !token.trim().is_empty();
        let fair = tokens[..place].iter().rposition(is_token).unwrap_or(0)..=place;
        if let Some(hit) = reported.iter().position(|at| fair.contains(at)) {
            reported.remove(hit);
            tally.found += 1;
        }
    }
    tally.spurious += reported.len();
}

fn line_numbers(tokens: &[&str]) -> Vec<usize> {
    let mut line = 0;
    let number = |&token: &&str| {
        let here = line;
        line += usize::from(token == "\n");
        here
    };
    tokens.iter().map(number).collect()
}
