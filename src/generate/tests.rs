use std::collections::{BTreeMap, BTreeSet};

use crate::case::{Category, Intent};
use crate::grammar::{self, Terminal};
use parsegrade::Language;

use super::*;

fn parser(text: &str) -> Parser {
    Parser::new(grammar::read(text).unwrap().grammar)
}

fn options(style: &Style) -> Options<'_> {
    Options {
        seed: DEFAULT_SEED,
        style,
        existing: &[],
        guessed: &[],
        samples: &[],
    }
}

fn style_of(language: Language) -> Style {
    crate::lab::Settings::load(language.name().as_ref())
        .unwrap()
        .style
}

fn suite_of(text: &str) -> Vec<Draft> {
    cases(&parser(text), &options(&Style::default()))
}

fn source<'a>(drafts: &'a [Draft], id: &str) -> &'a str {
    &drafts
        .iter()
        .find(|draft| draft.id == id)
        .unwrap_or_else(|| panic!("no {id}"))
        .source
}

/// The source with each name and number as its first letter's kind, so that the seed does not show.
fn shape(source: &str, parser: &Parser) -> String {
    let mut shape = source.to_owned();
    for token in parser.scan(source).iter().rev() {
        if token
            .terminal
            .is_some_and(|id| matches!(parser.grammar().terminals[id], Terminal::Pattern { .. }))
        {
            shape.replace_range(token.span.clone(), "_");
        }
    }
    shape
}

/// What every suite must be, whatever the grammar.
fn assert_sound(parser: &Parser, drafts: &[Draft]) {
    let by_id: BTreeMap<&str, &Draft> = drafts.iter().map(|draft| (&*draft.id, draft)).collect();
    assert_eq!(by_id.len(), drafts.len(), "ids are unique");
    for Draft {
        id,
        category,
        expect,
        twin,
        source,
        ..
    } in drafts
    {
        assert_eq!(
            parser.check(source).is_ok(),
            *expect == Some(Intent::Accept),
            "{id}"
        );
        let twin = twin.as_ref().map(|twin| by_id[&**twin]);
        assert_eq!(
            twin.map(|twin| twin.expect),
            (*expect == Some(Intent::Reject)).then_some(Some(Intent::Accept)),
            "{id}"
        );
        if category.is_about_trees() {
            assert!(!parser.parse(source).unwrap().ambiguous, "{id}");
        }
    }
}

#[test]
fn a_hidden_suite_keeps_to_its_course() {
    for &language in Language::ALL {
        let parser = parser(language.grammar());
        let drafts = cases(
            &parser,
            &Options {
                seed: 11,
                ..options(&style_of(language))
            },
        );
        assert_sound(&parser, &drafts);
        let categories: BTreeSet<Category> = drafts.iter().map(|draft| draft.category).collect();
        assert_eq!(categories.len(), Category::ALL.len() - 2);

        let never: &[&str] = match language {
            Language::Simple => &["//", "_"],
            Language::Pascal => &["''", "BEGIN", "END"],
            Language::Oberon0 => &["TRUE", "FALSE"],
            _ => &[],
        };
        for Draft {
            id, source, expect, ..
        } in &drafts
        {
            assert!(
                source.is_ascii() && !never.iter().any(|text| source.contains(text)),
                "{id}"
            );
            assert!(
                source
                    .split(|c: char| !c.is_alphanumeric())
                    .all(|word| word.len() < 16),
                "{id}"
            );
            assert_eq!(
                language.parse(source).errors.is_empty(),
                *expect == Some(Intent::Accept),
                "{id}"
            );
        }

        let share =
            |test: &dyn Fn(&Draft) -> bool| drafts.iter().filter(|draft| test(draft)).count();
        assert_eq!(share(&|draft| draft.source.contains('\t')), 1);
        assert_eq!(share(&|draft| draft.source.contains('\r')), 1);
        let line = |draft: &Draft| Some(parser.check(&draft.source).err()?.error()?.at.line);
        let rejections = share(&|draft| line(draft).is_some());
        for number in 1..10 {
            assert!(
                share(&|draft| line(draft) == Some(number)) * 3 < rejections * 2,
                "{}",
                language.name()
            );
        }
    }
}

#[test]
fn oberon_programs_declare_each_name_once_and_close_with_the_right_one() {
    let drafts = cases(
        &parser(Language::Oberon0.grammar()),
        &options(&style_of(Language::Oberon0)),
    );
    for Draft { id, source, .. } in drafts
        .iter()
        .filter(|draft| draft.twin.is_none() && draft.category != Category::Lexical)
    {
        let spaced: String = source
            .replace(":=", " ← ")
            .chars()
            .map(|c| {
                if c.is_ascii_punctuation() {
                    format!(" {c} ")
                } else {
                    c.to_string()
                }
            })
            .collect();
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let (mut declared, mut open) = (BTreeSet::new(), Vec::new());
        for (at, &name) in words
            .iter()
            .enumerate()
            .filter(|(_, word)| word.starts_with(char::is_lowercase) && **word != "key")
        {
            let after_list = words[at + 1..].iter().step_by(2).find(|&&mark| mark != ",");
            match words[at - 1] {
                "END" => assert_eq!(open.pop(), Some(name), "{id}"),
                "MODULE" | "PROCEDURE" => {
                    open.push(name);
                    assert!(declared.insert(name), "{id}: {name}");
                }
                "CONST" | "TYPE" | ";" if words[at + 1] == "=" => {
                    assert!(declared.insert(name), "{id}: {name}")
                }
                _ if after_list == Some(&":") => assert!(declared.insert(name), "{id}: {name}"),
                _ => assert!(declared.contains(name), "{id}: {name} in\n{source}"),
            }
        }
    }
}

#[test]
fn programs_are_laid_out_as_people_write_them() {
    let table = [
        (
            Language::MicroLang2.grammar(),
            "valid/gen-plainest",
            "  program\n    _ := _\n  end\n",
        ),
        (
            Language::Pascal.grammar(),
            "valid/gen-plainest",
            "program _;\nvar _: _;\nbegin\n  _ := _;\nend.\n",
        ),
        (
            Language::Simple.grammar(),
            "associativity/gen-dangling-else",
            "if _ then\n  if _ then\n    _ = _\n  else\n    _ = _\n",
        ),
        (
            include_str!("../../examples/grammars/json.ebnf"),
            "valid/gen-object-comma",
            "{\n  _: _,\n  _: _\n}\n",
        ),
        (
            include_str!("../../examples/grammars/expressions.ebnf"),
            "precedence/gen-unary-minus-then-caret",
            "-_ ^ _\n",
        ),
    ];
    for (text, id, expected) in table {
        assert_eq!(shape(source(&suite_of(text), id), &parser(text)), expected);
    }
}

#[test]
fn conditions_made_of_comparisons_are_tested_for_grouping() {
    let text = r#"s = "when" c .  c = d { "or" d } .  d = r { "and" r } .  r = id "<" id ."#;
    let drafts = suite_of(text);
    assert_eq!(
        shape(source(&drafts, "precedence/gen-or-then-and"), &parser(text)),
        "when _ < _ or _ < _ and _ < _\n"
    );
}

#[test]
fn recovery_cases_differ_from_their_twins_on_lines_that_are_apart() {
    let parser = parser(include_str!("../../examples/grammars/tiny-c.ebnf"));
    let drafts = cases(&parser, &options(&Style::default()));
    let recoveries: Vec<&Draft> = drafts
        .iter()
        .filter(|draft| draft.category == Category::Recovery)
        .collect();
    assert!(recoveries.len() >= 8);
    for Draft {
        id,
        source: bad,
        twin,
        ..
    } in recoveries
    {
        let good: Vec<&str> = source(&drafts, twin.as_ref().unwrap()).lines().collect();
        let bad: Vec<&str> = bad.lines().collect();
        assert_eq!(good.len(), bad.len());
        let faulty: Vec<usize> = (0..good.len())
            .filter(|&line| good[line] != bad[line])
            .collect();
        assert!(id.starts_with(&format!("recovery/gen-{}-faults", faulty.len())));
        assert!(faulty.windows(2).all(|pair| pair[1] > pair[0] + 1), "{id}");
        for line in faulty {
            let alone = [&good[..line], &[bad[line]], &good[line + 1..]]
                .concat()
                .join("\n");
            assert_eq!(
                parser.check(&alone).unwrap_err().error().unwrap().from.line,
                line + 1,
                "{id}"
            );
        }
    }
}

#[test]
fn awkward_grammars_give_sound_suites() {
    let chain: String = (0..19)
        .map(|n| format!("r{n} = r{0} {{ \"op{n}\" r{0} }} .\n", n + 1))
        .collect();
    let chain = chain + "r19 = id | \"(\" r0 \")\" .";
    let wide: String = (0..300)
        .map(|n| format!("s = \"k{n}\" id [ \"=\" id ] \";\" .\n"))
        .collect();
    let table = [
        r#"s = "(" s ")" s | ε ."#,
        r#"s = "{" { s } "}" ."#,
        r#"s = t | "x" .  t = s | s s ."#,
        r#"s = { [ "a" ] } ( ) ."#,
        r#"s = { id newline } "stop" ."#,
        "s = \"друк\" слово .  слово = /[а-я]+/ .",
        &chain,
        &wide,
    ];
    for text in table {
        let drafts = suite_of(text);
        assert_sound(&parser(text), &drafts);
        assert!(
            drafts.iter().any(|draft| draft.twin.is_some()) && drafts.len() <= 1000,
            "{text:.40}"
        );
    }
    let doubling: String = (0..40)
        .map(|n| format!("r{n} = r{0} r{0} .\n", n + 1))
        .collect();
    assert_eq!(suite_of(&(doubling + "r40 = \"x\" .")), []);
}

#[test]
fn distinctive_lexemes_are_alike_in_length_and_all_different() {
    let parser =
        parser("s = name int hex .  name = /[A-Z]+/ .  int = /[0-9]+/ .  hex = /#[0-9]/ .");
    for terminal in [0, 1] {
        let all: BTreeSet<String> = (0..200)
            .filter_map(|n| distinctive(&parser, terminal, n))
            .collect();
        assert_eq!(all.len(), 200);
        assert!(
            all.iter().all(|text| text.len() == 3 + terminal
                && parser.scan(text)[0].terminal == Some(terminal))
        );
    }
    assert_eq!(distinctive(&parser, 2, 0), None);
}

#[test]
fn a_row_of_terminals_is_spelled_as_itself_whether_valid_or_not() {
    let parser = parser(Language::MicroLang2.grammar());
    for source in ["program a := 1 end", "program a 1 end", "end end ) (", ""] {
        let terminals = |source| {
            parser
                .scan(source)
                .iter()
                .filter_map(|token| token.terminal)
                .collect::<Vec<_>>()
        };
        let spelled = spellings(&parser, Separators::After, &terminals(source)).remove(0);
        assert_eq!(terminals(&spelled), terminals(source));
    }
}
