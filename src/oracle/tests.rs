use std::path::Path;

use parsegrade::Language;

use super::Oracle;
use crate::grammar::Sample;

fn read(name: &str, text: &str, samples: &[Sample]) -> Oracle {
    Oracle::read_with(Path::new(name), text, None, samples)
        .unwrap_or_else(|it| panic!("{text}\n{it:?}"))
}

fn accepts(oracle: &Oracle, source: &str) -> bool {
    oracle.errors(source).is_ok_and(|errors| errors.is_empty())
}

#[test]
fn precedence_decides_the_tree_however_it_is_stated() {
    let table = "\n%left + -\n%left *\nn = /[0-9]+/ .";
    let factored = "e = id rest | n products sums .\nrest = index products sums .\n\
        index = \"[\" e \"]\" | ε .\nsums = \"+\" term sums | ε .\nterm = atom products .\n\
        products = \"*\" atom products | ε .\natom = id index | n .\nn = /[0-9]+/ .";
    for (grammar, source, tree) in [
        (
            format!("e = e op e | n .\nop = '+' | '-' | '*' .{table}"),
            "1-2-3*4",
            "(- (- 1 2) (* 3 4))",
        ),
        (
            format!("e = n {{ op n }} .\nop = '+' | '-' | '*' .{table}"),
            "1+2*3",
            "(+ 1 (* 2 3))",
        ),
        (
            format!("e = n op e | n .\nop = '+' | '-' | '*' .{table}"),
            "1-2-3",
            "(- (- 1 2) 3)",
        ),
        (
            format!("e = a | m | n .\na = e '+' e .\nm = e '*' e .{table}"),
            "1*2+3",
            "(+ (* 1 2) 3)",
        ),
        (
            format!("e = e ('+' e | '*' e) | n .{table}"),
            "1+2*3",
            "(+ 1 (* 2 3))",
        ),
        (
            format!("e = e '*' e | '-' e %prec NEG | n .{table}\n%right NEG"),
            "-1*2",
            "(* (- 1) 2)",
        ),
        (
            format!("e = e '*' e | '~' e | n .\n%precedence ~{table}"),
            "1*~2*3",
            "(* 1 (~ (* 2 3)))",
        ),
        (
            format!("e = e '^' e | e '*' e | n .{table}\n%right ^"),
            "1^2^3*4",
            "(* (^ 1 (^ 2 3)) 4)",
        ),
        (
            format!("e = e '+' e | e '*' e | e '@' e | n .{table}"),
            "1+2*3",
            "(+ 1 (* 2 3))",
        ),
        (factored.to_owned(), "a*2+3", "(+ (* a 2) 3)"),
        (factored.to_owned(), "a[1]*2+3", "(+ (* a (index 1) 2) 3)"),
    ] {
        assert_eq!(
            read("a", &grammar, &[]).tree(source).as_deref(),
            Some(tree),
            "{grammar}"
        );
    }
    let partly = read(
        "a",
        &format!("e = e '+' e | e '*' e | e '@' e | n .{table}"),
        &[],
    );
    assert_eq!(partly.tree("1+2@3"), None);
    assert_eq!(partly.ungraded().unwrap().lines, ["%left \"@\""]);
}

#[test]
fn the_habits_of_handouts_are_read_as_meant() {
    let page = "# Lab\n\nA program: a list.\n\n```\nx = 1\ny = x\n```\n\n```ebnf\ntop = step+ ;\n\
        step = 'hop' far | 'rest' ;\n```\n\nAnd so:\n\n```ebnf\nfar = number ;\n```\n%comment \"#\"\n\nfar = 'away' .\n\
        number = /[0-9]\\*?/ .\n";
    let table: [(&str, &str, &[&str], &[&str]); 10] = [
        (
            "a",
            "row = 'of' id*, ';' .",
            &["of;", "of a_1, b;"],
            &["of a b;", "of a,;"],
        ),
        (
            "a",
            "box ::= begin ⟦ id | num ⟧+ end [[ , id ]]?",
            &["begin a 1 end , b"],
            &["begin end"],
        ),
        (
            "a",
            "s ::= id op id\nop ::= & | | | ^",
            &["a | b"],
            &["a b"],
        ),
        ("a", "at : id '('id')'", &["f(x)"], &["f"]),
        (
            "a",
            "s ::= point+\npoint ::= point num ;",
            &["point 1; point 2;"],
            &["1;"],
        ),
        (
            "a",
            "s = id .\nid = a word of any kind .\nid = /[a-c]+/ .",
            &["abc"],
            &["d"],
        ),
        ("a", "s = 'a' ( 'b' | ; ) ';' .", &["a;;"], &["a;"]),
        (
            "a",
            "s = id '(' id ')' nl BEGIN s? id nl END .\n%indent BEGIN END",
            &["f(\nx)\n\n\ty"],
            &["f(x)\ny\n"],
        ),
        ("a.md", page, &["hop 1* hop away rest # so"], &["x = 1"]),
        (
            "a.md",
            "The rules:\n1. s -> **do** t\n2. t -> *end* | t \\* t\n\n   | if\n\nNote: easy.",
            &["do end * if"],
            &["do"],
        ),
    ];
    for (name, grammar, valid, invalid) in table {
        let oracle = read(name, grammar, &[]);
        for source in valid.iter().chain(invalid) {
            assert_eq!(
                accepts(&oracle, source),
                valid.contains(source),
                "{grammar}\n{source}"
            );
        }
    }
}

#[test]
fn a_doubt_is_a_warning_until_samples_settle_it_either_way() {
    // The place of the doubt, a source of the usual reading, and one of the other.
    let table = [
        ("s ::= id := id [ num ]", "1:16", "a := b 1", "a := b[1]"),
        (
            "s ::= do := { id } od",
            "1:13",
            "do := a b od",
            "do := {a} od",
        ),
        ("s ::= do := id *", "1:16", "do := a *", "do := a b"),
        ("s : '<' t '>'\nt :\n  | 'x'", "3:3", "", "<>"),
        ("words : 'a'\ntop : step+\nstep : 'b'", "2:1", "b", "a"),
        ("s ::= n { '-' n }\nn ::= '-'? digit+", "2:1", "", "3-2"),
        ("s = 'do' 'ID' .", "1:10", "", "do x"),
        ("S ::= put <V> | get V\nV ::= id", "1:11", "put", ""),
        (
            "s ::= t t ;\nt ::= u ;\nu ::= do",
            "1:11",
            "do do",
            "do; do;;",
        ),
    ];
    for (grammar, place, usual, other) in table {
        let warnings = read("a", grammar, &[]).warnings();
        assert_eq!(warnings.len(), 1, "{grammar}");
        assert!(
            warnings[0].to_string().starts_with(&format!("a:{place}: ")),
            "{}",
            warnings[0]
        );
        for sample in [usual, other].into_iter().filter(|it| !it.is_empty()) {
            let oracle = read("a", grammar, &[(sample, true)]);
            assert!(accepts(&oracle, sample), "{grammar}\n{sample}");
            assert_eq!(oracle.warnings(), [], "{grammar}\n{sample}");
        }
        assert_eq!(read("a", grammar, &[("@", true)]).warnings(), warnings);
    }
    assert_eq!(read("a", table[7].0, &[("put", false)]).warnings(), []);
}

#[test]
fn a_keyword_that_is_named_like_a_rule_is_a_warning() {
    let warnings = read("a", "s ::= for varid do", &[]).warnings();
    assert!(
        warnings[0]
            .message
            .starts_with("`varid` was read as a keyword")
    );
}

#[test]
fn brackets_that_are_used_both_ways_need_samples() {
    let grammar = "s ::= show v [ to v ] { , v }\nv ::= id | v [ num ]";
    let refusal = Oracle::read(Path::new("a"), grammar).err().unwrap();
    assert_eq!(refusal.place(), "a:2:14");
    assert!(accepts(
        &read("a", grammar, &[("show a[1] to b", true)]),
        "show a, b[2]"
    ));
}

#[test]
fn a_failing_sample_is_told_the_lines_that_mend_it() {
    let grammar = "s = { \"say\" ( name | string ) \";\" } .\nname = /[a-z]+/ .\n";
    let table: [(&str, &[&str]); 6] = [
        ("say a; // so\nsay b;", &["comments that start with `//`"]),
        (
            "(* a (* b *) c *)\nsay a;",
            &["comments that start with `(*`"],
        ),
        ("say a_b;", &["names with `_`"]),
        ("say \"a\\\"b\";", &["escapes in strings"]),
        (
            "# so\nSAY a;",
            &["comments that start with `#`", "keywords in either case"],
        ),
        ("say say;", &[]),
    ];
    for (source, lacks) in table {
        let mends = read("a", grammar, &[]).mends(source);
        assert_eq!(mends.iter().map(|it| &it.lack).collect::<Vec<_>>(), lacks);
        let lines: String = mends.iter().map(|it| format!("{}\n", it.line)).collect();
        let mended = read("a", &(grammar.to_owned() + &lines), &[]);
        assert_eq!(accepts(&mended, source), !lacks.is_empty(), "{lines}");
    }
}

#[test]
fn a_window_runs_from_the_last_good_token_to_the_end_of_the_offender() {
    for (language, source, expected) in [
        (
            Language::MicroLang2,
            "program x :=\n\n  then end",
            "1:12 3:3 3:7",
        ),
        (Language::MicroLang2, "program x := 1\n\n", "1:14 1:15 3:1"),
        (Language::MicroLang2, "", "1:1 1:1 1:2"),
        (
            Language::Bal,
            "SUB m\n  LET x =\nEND SUB\n",
            "2:9 2:10 2:11",
        ),
        (
            Language::Pascal,
            "program p; { open\nbegin end.\n",
            "1:10 1:12 1:19",
        ),
    ] {
        let by_reference = Oracle::builtin(language);
        let by_grammar = Oracle::read(Path::new("copy.ebnf"), language.grammar()).unwrap();
        for oracle in [by_reference, by_grammar] {
            let error = &oracle.errors(source).unwrap()[0];
            assert_eq!(
                format!("{} {} {}", error.from, error.at, error.to),
                expected,
                "{source:?}"
            );
        }
    }
}
