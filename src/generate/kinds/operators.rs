//! Precedence and associativity: every pair of operators both ways round, unary ones included.

use std::ops::Range;

use super::rows::{self, Host, Item, Operator};
use crate::case::Category::{self, ExtraTerminal, Precedence, Structure, Valid};
use crate::generate::facts::GrammarFacts;
use crate::generate::label::{Label, Rank};
use crate::generate::suite::Suite;
use crate::generate::twins::Twins;
use crate::grammar::{Associativity, GroupKind};

/// In a grammar with more operators than this, only the loosest are paired.
const MOST_OPERATORS: usize = 48;

pub fn grouping(suite: &mut Suite, _: &Twins) {
    let facts = suite.facts;
    let hosts: Vec<Host> = facts
        .levels
        .iter()
        .take(MOST_OPERATORS)
        .filter_map(|level| Host::new(suite, level))
        .collect();
    let of_kind = |kind| {
        let hosts = hosts
            .iter()
            .enumerate()
            .filter(move |(_, host)| host.level.kind == kind);
        let each = hosts.flat_map(|(order, host)| {
            host.level.terminals.iter().map(move |&terminal| Operator {
                terminal,
                host,
                order,
            })
        });
        each.take(MOST_OPERATORS).collect::<Vec<_>>()
    };
    let (infixes, prefixes) = (of_kind(GroupKind::Infix), of_kind(GroupKind::Prefix));
    for &sign in &prefixes {
        infixes.iter().for_each(|&infix| signed(suite, sign, infix));
        for &inner in &prefixes {
            let about = format!(
                "unary {} straight after unary {}",
                facts.mention(inner.terminal),
                facts.mention(sign.terminal)
            );
            let name = format!("unary {} unary {}", sign.name(facts), inner.name(facts));
            let row = [Item::Operator(sign), Item::Operator(inner), Item::Operand];
            valid_or_not(
                suite,
                Label::new(Valid, name, about).rank(rank(facts, sign, inner)),
                &row,
                1..2,
            );
        }
    }
    // The pairs most needed come first, in case the allowance runs out.
    let mut pairs: Vec<(Operator, Operator)> = infixes
        .iter()
        .flat_map(|&first| infixes.iter().map(move |&second| (first, second)))
        .collect();
    pairs.sort_by_key(|&(first, second)| {
        (
            first.order.abs_diff(second.order) > 1,
            rank(facts, first, second),
        )
    });
    for (first, second) in pairs {
        pair(suite, first, second);
        if first.is_chief(facts) && second.is_chief(facts) {
            longer(suite, first, second);
        }
    }
}

/// Each operator meets each level before all operators meet one another.
fn rank(facts: &GrammarFacts, first: Operator, second: Operator) -> Rank {
    let is_needed =
        first.is_chief(facts) || second.is_chief(facts) || first.terminal == second.terminal;
    if is_needed { Rank::Core } else { Rank::Usual }
}

fn pair(suite: &mut Suite, first: Operator, second: Operator) {
    let facts = suite.facts;
    let [a, b] = [first, second].map(|operator| facts.mention(operator.terminal));
    let name = format!("{} then {}", first.name(facts), second.name(facts));
    let row = [
        Item::Operand,
        Item::Operator(first),
        Item::Operand,
        Item::Operator(second),
        Item::Operand,
    ];
    let rule = first.rule(facts);
    let (category, about) = match first.host.level.associativity {
        _ if first.order != second.order => {
            let (tight, loose) = if first.order > second.order {
                (first, second)
            } else {
                (second, first)
            };
            (
                Precedence,
                match (tight.rule(facts), loose.rule(facts)) {
                    (tight, loose) if tight == loose => format!("two levels of `{tight}`"),
                    (tight, loose) => format!("`{tight}` binds more tightly than `{loose}`"),
                },
            )
        }
        Associativity::Left => (
            Category::Associativity,
            format!("`{rule}` groups to the left"),
        ),
        Associativity::Right => (
            Category::Associativity,
            format!("`{rule}` groups to the right"),
        ),
        Associativity::None => (Structure, format!("the operators of `{rule}` do not chain")),
        Associativity::Ambiguous => return,
    };
    let label = Label::new(category, name, format!("{a} then {b}: {about}"));
    match (category, first.is_chief(facts)) {
        (Structure, true) => rows::refuse(suite, label, &row, 3..5),
        (Structure, false) if first.terminal == second.terminal => {
            rows::refuse(suite, label.rank(Rank::Usual), &row, 3..5)
        }
        (Structure, false) => rows::refuse(suite, label.rank(Rank::Reserve), &row, 3..5),
        _ => rows::offer(suite, label.rank(rank(facts, first, second)), &row),
    };
}

/// Three operators, where a middle operand is easily lost, and brackets against the grain.
fn longer(suite: &mut Suite, loose: Operator, tight: Operator) {
    let facts = suite.facts;
    let (x, l, t) = (Item::Operand, Item::Operator(loose), Item::Operator(tight));
    let ([a, b], [p, q]) = (
        [loose, tight].map(|o| facts.mention(o.terminal)),
        [loose, tight].map(|o| o.name(facts)),
    );
    let (rule, rules) = (
        loose.rule(facts),
        format!("`{}` and `{}`", loose.rule(facts), tight.rule(facts)),
    );
    let brackets = facts
        .lexicon
        .find("(")
        .zip(facts.lexicon.find(")"))
        .map(|(o, c)| (Item::Bracket(o), Item::Bracket(c)));
    let mut rows = Vec::new();
    let chains = matches!(
        loose.host.level.associativity,
        Associativity::Left | Associativity::Right
    );
    if loose.order == tight.order && chains {
        rows.push((
            format!("{p} four operands"),
            format!("a chain of three {a} in `{rule}`"),
            vec![x, l, x, l, x, l, x],
        ));
        if let Some((open, close)) = brackets {
            let (side, row) = match loose.host.level.associativity {
                Associativity::Right => ("first", vec![open, x, l, x, close, l, x]),
                _ => ("second", vec![x, l, open, x, l, x, close]),
            };
            rows.push((
                format!("{p} bracketed {side}"),
                format!("brackets around the {side} of two {a} in `{rule}`"),
                row,
            ));
        }
    } else if loose.order < tight.order {
        rows.push((
            format!("{q} between {p}"),
            format!("{b} between two {a}, in {rules}"),
            vec![x, l, x, t, x, l, x],
        ));
        rows.push((
            format!("{p} between {q}"),
            format!("{a} between two {b}, in {rules}"),
            vec![x, t, x, l, x, t, x],
        ));
        if let Some((open, close)) = brackets {
            rows.push((
                format!("bracketed {p} then {q}"),
                format!("{a} in brackets, then {b}, in {rules}"),
                vec![open, x, l, x, close, t, x],
            ));
            rows.push((
                format!("{q} then bracketed {p}"),
                format!("{b}, then {a} in brackets, in {rules}"),
                vec![x, t, open, x, l, x, close],
            ));
        }
    }
    let category = if loose.order == tight.order {
        Category::Associativity
    } else {
        Precedence
    };
    let rank = if tight.order <= loose.order + 1 {
        Rank::Core
    } else {
        Rank::Spare
    };
    for (name, about, row) in rows {
        rows::offer(suite, Label::new(category, name, about).rank(rank), &row);
    }
}

fn signed(suite: &mut Suite, sign: Operator, infix: Operator) {
    let facts = suite.facts;
    let (x, s, i) = (Item::Operand, Item::Operator(sign), Item::Operator(infix));
    let ([a, b], [p, q]) = (
        [sign, infix].map(|o| facts.mention(o.terminal)),
        [sign, infix].map(|o| o.name(facts)),
    );
    let about = format!(
        "unary {a} then {b}: how much the sign in `{}` applies to",
        sign.rule(facts)
    );
    rows::offer(
        suite,
        Label::new(Precedence, format!("unary {p} then {q}"), about).rank(rank(facts, sign, infix)),
        &[s, x, i, x],
    );
    // This way round there is only one grouping, so the question is whether it is allowed.
    let label = Label::new(
        Valid,
        format!("{q} then unary {p}"),
        format!(
            "unary {a} straight after the {b} of `{}`",
            infix.rule(facts)
        ),
    );
    let rank = if infix.is_chief(facts) {
        Rank::Core
    } else {
        Rank::Spare
    };
    valid_or_not(suite, label.rank(rank), &[x, i, s, x], 2..3);
}

fn valid_or_not(suite: &mut Suite, label: Label, row: &[Item], surplus: Range<usize>) {
    if rows::offer(suite, label.clone(), row).is_none() {
        rows::refuse(
            suite,
            Label {
                category: ExtraTerminal,
                ..label
            },
            row,
            surplus,
        );
    }
}
