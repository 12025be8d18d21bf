//! The ways in which languages write a declaration. The grammar picks the one that it has.

use super::types::Type;
use crate::generate::facts::GrammarFacts;
use crate::generate::style::NAME;

/// Words of the forms that would scan as names in a language that lacks them.
pub const KEYWORDS: &str = "int bool float double char void struct union typedef class extends \
    const type var dim let array of record begin end procedure function sub fun func fn def \
    return while do for switch";
/// The one field of every record.
pub const FIELD: &str = "key";
/// Every array has this many elements, which is more than any number in a program.
const LENGTH: usize = 100;

/// `value` is for languages that have no declaration without one.
pub fn variable(
    facts: &GrammarFacts,
    name: &str,
    selectors: &str,
    kind: Type,
    value: usize,
) -> Vec<String> {
    let is_plain = selectors.is_empty() && kind == Type::Integer;
    let told = facts.style.declare.iter().filter(|_| is_plain);
    let mut forms: Vec<String> = told
        .map(|form| spaced(facts, &form.replace(NAME, name)))
        .collect();
    let dialect = &facts.dialect;
    if dialect.leads_with_type {
        forms.extend(
            leading_types(kind)
                .iter()
                .flat_map(|base| leading(base, name, selectors)),
        );
    }
    let has_types =
        dialect.leads_with_type || dialect.is_strict && facts.lexicon.find(":").is_some();
    let is_untyped =
        |word: &&String| is_plain || !has_types && (selectors.is_empty() || *word == "var");
    let types = trailing_types(facts, selectors, kind);
    for word in &dialect.declarers {
        forms.extend(types.iter().map(|it| format!("{word} {name} : {it} ;")));
    }
    if selectors == "[" {
        forms.push(format!("dim {name} [ {LENGTH} ] ⏎"));
        forms.extend(
            dialect
                .declarers
                .iter()
                .map(|word| format!("{word} {name} [ {LENGTH} ] ;"))
                .filter(|_| kind == Type::Integer),
        );
    }
    for end in [";", ",", "⏎", "= … ;", "= … ⏎", ":= … ;"] {
        let end = end.replace('…', &value.to_string());
        forms.extend(
            dialect
                .declarers
                .iter()
                .filter(is_untyped)
                .map(|word| format!("{word} {name} {end}")),
        );
    }
    forms
}

/// A statement that gives a variable a value.
pub fn assignment(facts: &GrammarFacts, name: &str, kind: Type, number: usize) -> Vec<String> {
    let value = match kind {
        Type::Integer | Type::Real => number.to_string(),
        Type::Boolean => format!("{number} > 0"),
        Type::Text | Type::Pointer => return Vec::new(),
    };
    let mark = if facts.dialect.is_strict { ":=" } else { "=" };
    [";", "⏎"]
        .map(|end| format!("{name} {mark} {value} {end}"))
        .to_vec()
}

pub fn constant(name: &str, value: usize) -> Vec<String> {
    [";", ","]
        .map(|end| format!("const {name} = {value} {end}"))
        .to_vec()
}

/// `keyword` is the word before the name where it is used.
pub fn named_type(keyword: &str, name: &str) -> Vec<String> {
    match keyword {
        "struct" | "union" => vec![format!("{keyword} {name} {{ int {FIELD} ; }} ;")],
        _ => vec![
            format!("type {name} = integer ;"),
            format!("typedef int {name} ;"),
            format!("class {name} {{ }}"),
        ],
    }
}

/// A routine that does nothing but give its result, if it has one.
pub fn routine(
    facts: &GrammarFacts,
    name: &str,
    parameters: &[(String, Type)],
    result: Option<Type>,
) -> Vec<String> {
    let list = |each: &dyn Fn(&str, Type) -> String, joint: &str| {
        Vec::from_iter(parameters.iter().map(|(name, kind)| each(name, *kind))).join(joint)
    };
    let bare = list(&|name, _| name.to_owned(), " , ");
    let mut forms = Vec::new();
    if facts.dialect.leads_with_type {
        let base = |kind| leading_types(kind)[0];
        let typed = list(&|name, kind| format!("{} {name}", base(kind)), " , ");
        let lists = [&*typed, if typed.is_empty() { "void" } else { &typed }];
        for body in ["{ return 0 ; }", "{ }", ";"] {
            forms.extend(lists.map(|it| {
                format!(
                    "{} {name} ( {it} ) {body}",
                    base(result.unwrap_or(Type::Integer))
                )
            }));
        }
    }
    let typed = list(&|name, kind| format!("{name} : {}", type_name(kind)), " ; ");
    let heads = match parameters {
        [] => vec![name.to_owned(), format!("{name} ( )")],
        _ => vec![format!("{name} ( {typed} )"), format!("{name} ( {bare} )")],
    };
    for head in heads {
        if let Some(kind) = result {
            let value = if kind == Type::Boolean { "1 > 0" } else { "1" };
            let body = if kind > Type::Boolean {
                String::new()
            } else {
                format!("{name} := {value}")
            };
            forms.extend(["", ";"].map(|end| {
                format!(
                    "function {head} : {} ; begin {body} {end} end ;",
                    type_name(kind)
                )
            }));
        } else {
            let bodies = [
                format!("end {name}"),
                "begin end".to_owned(),
                format!("var {FIELD} : integer ; begin {FIELD} := 1 end"),
                format!("var {FIELD} ; {FIELD} := 1"),
            ];
            forms.extend(bodies.map(|body| format!("procedure {head} ; {body} ;")));
        }
        forms.push(format!("sub {head} ⏎ let {FIELD} = 1 ⏎ end sub ⏎"));
        for keyword in ["fun", "function", "func", "fn", "def"] {
            forms.extend(["{ return 1 ; }", "{ }"].map(|body| format!("{keyword} {head} {body}")));
        }
    }
    forms
}

/// A lab's own form, with its tokens set apart as they are in ours.
fn spaced(facts: &GrammarFacts, text: &str) -> String {
    let tokens = facts.parser.scan_piece(text);
    let words = tokens
        .iter()
        .map(|it| text[it.span.clone()].replace('\n', "⏎"));
    words.collect::<Vec<_>>().join(" ")
}

fn type_name(kind: Type) -> &'static str {
    match kind {
        Type::Integer => "integer",
        Type::Real => "real",
        Type::Boolean => "boolean",
        Type::Text => "string",
        Type::Pointer => "^ integer",
    }
}

fn leading_types(kind: Type) -> &'static [&'static str] {
    match kind {
        Type::Integer => &["int", "integer"],
        Type::Boolean => &["bool", "boolean", "int"],
        Type::Real => &["float", "double", "real"],
        Type::Text => &["char *", "string"],
        Type::Pointer => &["int *"],
    }
}

/// A declaration as C writes it.
fn leading(base: &str, name: &str, selectors: &str) -> Vec<String> {
    let (own, field) = selectors
        .split_once('.')
        .map_or((selectors, None), |(own, rest)| (own, Some(rest)));
    let declarator = own
        .chars()
        .fold(name.to_owned(), |inner, selector| match selector {
            '[' => format!("{inner} [ {LENGTH} ]"),
            _ => format!("* {inner}"),
        });
    let Some(field) = field.and_then(|rest| leading(base, FIELD, rest).into_iter().next()) else {
        return [" ", " :: "]
            .iter()
            .flat_map(|mark| [";", "⏎", ""].map(|end| format!("{base}{mark}{declarator} {end}")))
            .collect();
    };
    vec![
        format!("struct {name} {{ {field} }} ; struct {name} {declarator} ;"),
        format!("struct {{ {field} }} {declarator} ;"),
    ]
}

/// A type as Pascal and Oberon write it.
fn trailing_types(facts: &GrammarFacts, selectors: &str, kind: Type) -> Vec<String> {
    let array = match facts.lexicon.find("..") {
        Some(_) => format!("array [ 0 .. {LENGTH} ] of"),
        None => format!("array {LENGTH} of"),
    };
    let is_int = kind == Type::Integer && facts.lexicon.find("int").is_some();
    let base = if is_int { "int" } else { type_name(kind) };
    let written = |end: &str| {
        selectors
            .chars()
            .rev()
            .fold(base.to_owned(), |inner, selector| match selector {
                '[' => format!("{array} {inner}"),
                '.' => format!("record {FIELD} : {inner} {end} end"),
                _ => format!("^ {inner}"),
            })
    };
    let mut types = vec![written(""), written(";")];
    types.dedup();
    types
}
