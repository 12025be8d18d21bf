//! Works out a program's conventions from what it did with sources whose verdicts we know.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::Regex;

use crate::answer::Answer;
use crate::answer::lines::{Tone, tone};
use crate::case::Case;
use crate::lab::AnswerTable;
use crate::run::Ending;

/// The share of sources that a rule must get right, since the program may have faults of its own.
const MOST: f64 = 0.85;
const SUCCESS: [&str; 14] = [
    "success",
    "ok",
    "accept",
    "valid",
    "correct",
    "complete",
    "done",
    "no error",
    "успешн",
    "успішн",
    "не обнаружен",
    "не найден",
    "հաջող",
    "ճիշտ",
];

static NOT_FOUND: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(concat!(
        "no such file|filenotfound|file not found|nosuchfile|enoent",
        "|can(?:not|'t) (?:open|read|find)|could(?: not|n't) (?:open|read|find)",
        "|(?:unable|failed) to (?:open|read)|error opening|does not exist",
        "|не удалось открыть|не найден|нет такого файла",
        "|не вдалося відкрити|не знайдено|գոյություն չունի",
    ))
});
static FILE_NAME: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(concat!(
        r#"["'`]([^"'`\n%{}]{1,200}\.[A-Za-z][A-Za-z0-9_]{0,11})["'`]"#,
        r#"|(?:^|[ \t\x00])([^\x00-\x20"'`(),;]{1,200}\.[A-Za-z][A-Za-z0-9_]{0,11})"#,
    ))
});
static NUMBER: LazyLock<Regex> = LazyLock::new(|| crate::text::pattern("[0-9]+"));

#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub case: &'a Case,
    pub answer: &'a Answer,
}

/// The `[answer]` settings that tell this program's acceptance from its rejection, if any do.
pub fn verdict(samples: &[Sample]) -> Option<AnswerTable> {
    let (valid, invalid): (Vec<Sample>, Vec<Sample>) =
        samples.iter().partition(|sample| sample.case.is_valid());
    if valid.is_empty() || invalid.is_empty() {
        return None;
    }
    let dies = invalid.iter().any(|sample| sample.answer.died());
    let by_exit = accepting_codes(&valid, &invalid).map(|codes| AnswerTable {
        accept_exit: Some(codes).filter(|codes| *codes != [0]),
        ..AnswerTable::default()
    });
    if by_exit.is_some() && !dies {
        return by_exit;
    }
    let texts = |samples: &[Sample]| -> Vec<String> { samples.iter().map(own_words).collect() };
    let (calm, troubled) = (texts(&valid), texts(&invalid));
    let reject = phrases(&troubled, &calm, 3, |phrase| tone(phrase) as usize);
    if let Some(table) = by_exit {
        return Some(AnswerTable { reject, ..table });
    }
    let accept = phrases(&calm, &troubled, 1, |phrase| {
        usize::from(is_success(phrase))
    });
    // Beside `reject`, an `accept` that is merely part of the tree would only add a way to fail.
    let accept = accept.filter(|accept| reject.is_none() || is_success(&accept.to_lowercase()));
    // And beside `accept`, a `reject` pieced together may lack a message that no sample drew out.
    let reject = reject.filter(|reject| accept.is_none() || dies || !reject.contains('|'));
    (accept.is_some() || reject.is_some()).then(|| AnswerTable {
        accept,
        reject,
        ..AnswerTable::default()
    })
}

/// Patterns that might pick the position out of this program's complaints, to be tried in turn.
pub fn positions(samples: &[Sample]) -> BTreeSet<String> {
    let mut patterns = BTreeSet::new();
    for sample in samples
        .iter()
        .filter(|sample| !sample.case.is_valid())
        .take(4)
    {
        for line in own_words(sample).lines().rev().take(6) {
            let numbers: Vec<_> = NUMBER.find_iter(line).take(4).collect();
            for (index, number) in numbers.iter().enumerate() {
                let before = line[..number.start()].trim_end();
                let word = before
                    .rfind(|c: char| c.is_whitespace() || c.is_ascii_digit())
                    .map_or(before, |at| &before[before.ceil_char_boundary(at + 1)..]);
                let lead = if word.is_empty() {
                    r"^\s*".to_owned()
                } else {
                    format!(r"{}\s*", escape(word))
                };
                patterns.extend([
                    format!(r"{lead}(?<line>\d+)"),
                    format!(r"{lead}(?<offset>\d+)"),
                ]);
                if let Some(next) = numbers
                    .get(index + 1)
                    .filter(|next| next.start() - number.end() < 40)
                {
                    let between = escape(&line[number.end()..next.start()]);
                    patterns.extend([
                        format!(r"{lead}(?<line>\d+){between}(?<column>\d+)"),
                        format!(r"{lead}(?<column>\d+){between}(?<line>\d+)"),
                    ]);
                }
            }
        }
    }
    patterns
}

/// The line in which a program says that it cannot open a file.
pub fn not_found(answer: &Answer) -> Option<&str> {
    answer
        .excerpt
        .lines()
        .rev()
        .take(12)
        .find(|line| NOT_FOUND.is_match(&line.to_lowercase()))
}

/// Whatever in a text looks like the name of a data file.
pub fn file_names(text: &str) -> impl Iterator<Item = &str> {
    let code = [
        ".py", ".c", ".h", ".cpp", ".hpp", ".java", ".class", ".js", ".rs", ".go", ".so", ".o",
    ];
    let names = FILE_NAME
        .captures_iter(text)
        .filter_map(|found| found.get(1).or(found.get(2)))
        .map(|name| name.as_str());
    names.filter(move |name| {
        !code.iter().any(|ending| name.ends_with(ending)) && !name.starts_with("java.")
    })
}

/// The codes with which valid sources end, if invalid ones do not share them.
fn accepting_codes(valid: &[Sample], invalid: &[Sample]) -> Option<Vec<i32>> {
    let shares = |samples: &[Sample]| {
        let mut shares: BTreeMap<i32, f64> = BTreeMap::new();
        for sample in samples {
            if let Ending::Exit(code) = sample.answer.ending {
                *shares.entry(code).or_default() += 1.0 / samples.len() as f64;
            }
        }
        shares
    };
    let (valid, invalid) = (shares(valid), shares(invalid));
    let rare = |code: &i32| invalid.get(code).is_none_or(|share| *share <= 1.0 - MOST);
    let mut codes: Vec<i32> = valid.keys().copied().filter(rare).collect();
    if codes.iter().map(|code| valid[code]).sum::<f64>() < MOST {
        return None;
    }
    // A program that runs what it has parsed may fail on every sample, and still exit 0 on others.
    if !codes.contains(&0) && !invalid.contains_key(&0) {
        codes.insert(0, 0);
    }
    Some(codes)
}

/// A pattern of at most `most` phrases that the `with` texts have and the `without` texts lack.
fn phrases(
    with: &[String],
    without: &[String],
    most: usize,
    merit: impl Fn(&str) -> usize,
) -> Option<String> {
    let masked =
        |texts: &[String]| -> Vec<String> { texts.iter().map(|text| mask(text)).collect() };
    let (mut left, without) = (masked(with), masked(without));
    let share = |phrase: &str, texts: &[String]| {
        texts.iter().filter(|text| text.contains(phrase)).count() as f64 / texts.len() as f64
    };
    let mut chosen: Vec<String> = Vec::new();
    while chosen.len() < most && !left.is_empty() {
        let candidates = left
            .iter()
            .take(3)
            .flat_map(|text| candidates(text))
            .filter(|phrase| share(phrase, &without) <= (1.0 - MOST) / 2.0);
        let rank = |phrase: &&str| {
            let cover = left.iter().filter(|text| text.contains(phrase)).count();
            // A short word could turn up inside another program's names.
            let is_telling = phrase.len() >= 5;
            (
                cover,
                merit(&phrase.to_lowercase()),
                is_telling,
                !phrase.contains(ANY_NUMBER),
                phrase.len(),
            )
        };
        // A further phrase must sound like an error, or it could be any accident of one sample.
        let best = candidates
            .filter(|phrase| chosen.is_empty() || tone(&phrase.to_lowercase()) > Tone::Neutral)
            .max_by_key(rank);
        let Some(best) = best.map(str::to_owned) else {
            break;
        };
        left.retain(|text| !text.contains(&best));
        chosen.push(best);
    }
    let patterns: Vec<String> = chosen
        .iter()
        .map(|phrase| escape(phrase).replace(ANY_NUMBER, r"[1-9]\d*"))
        .collect();
    (left.len() as f64 <= (1.0 - MOST) * with.len() as f64).then(|| patterns.join("|"))
}

/// Stands for any number but 0, since "0 errors" and "2 errors" must not be taken for one phrase.
const ANY_NUMBER: &str = "\u{e000}";

fn mask(text: &str) -> String {
    NUMBER
        .replace_all(
            text,
            |number: &regex::Captures| if &number[0] == "0" { "0" } else { ANY_NUMBER },
        )
        .into_owned()
}

/// Every row of up to four words, in the lines that end the text or sound like errors.
fn candidates(text: &str) -> Vec<&str> {
    let complaints = text
        .lines()
        .filter(|line| tone(&line.to_lowercase()) > Tone::Neutral)
        .take(4);
    let mut found = Vec::new();
    for line in text
        .lines()
        .rev()
        .take(4)
        .chain(text.lines().take(2))
        .chain(complaints)
    {
        let words = line
            .split(|c: char| !c.is_alphanumeric() && !ANY_NUMBER.contains(c))
            .filter(|word| !word.is_empty());
        let spans: Vec<(usize, usize)> = words
            .take(12)
            .map(|word| (word.as_ptr().addr() - line.as_ptr().addr(), word.len()))
            .collect();
        for (index, &(start, _)) in spans.iter().enumerate() {
            found.extend(
                spans[index..]
                    .iter()
                    .take(4)
                    .map(|&(last, length)| &line[start..last + length]),
            );
        }
    }
    found.retain(|phrase| phrase.chars().filter(|c| c.is_alphabetic()).count() >= 2);
    found
}

/// The output without what merely repeats the source, or lists the program's own stack.
fn own_words(sample: &Sample) -> String {
    let is_echo = |line: &str| {
        sample
            .case
            .source
            .lines()
            .map(str::trim)
            .any(|source| source.contains(' ') && line.ends_with(source))
    };
    let is_frame =
        |line: &str| sample.answer.uncaught.is_some() && crate::answer::crash::is_frame(line);
    let lines = sample
        .answer
        .excerpt
        .lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty() && !is_echo(line) && !is_frame(line));
    lines.collect::<Vec<_>>().join("\n")
}

fn is_success(phrase: &str) -> bool {
    SUCCESS
        .iter()
        .any(|word| super::naming::has_word(phrase, word))
}

/// As `regex::escape`, leaving alone the marks that mean nothing outside a class.
fn escape(text: &str) -> String {
    ["-", "#", "&", "~"]
        .iter()
        .fold(regex::escape(text), |escaped, mark| {
            escaped.replace(&format!("\\{mark}"), mark)
        })
}
