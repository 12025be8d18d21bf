//! Takes the grammar out of a page of prose and examples. Every line keeps its number.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::{Doubt, Log, Remark, convention};
use crate::text::{Position, pattern};

/// No handout has more, and each is compared with all that are kept.
const BLOCK_LIMIT: usize = 500;

static HEAD: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?m)^[ \t]*(?:[-*] |\d+\. )?(?:[<⟨]([^<>⟩\n]+)[>⟩]|([\w'-]+))\s*(::==?|:=|-+>|=>|→|=|:)",
    )
});

/// A block of code, or a paragraph.
struct Block {
    lines: Range<usize>,
    /// The word after its opening fence. Absent for a paragraph.
    language: Option<String>,
    /// The names that its lines define, each with the mark after it.
    heads: Vec<(String, String)>,
    /// The rest of its text.
    bodies: String,
}

/// The page with all but its rules and directives blanked.
pub fn grammar(page: &str, log: &mut Log) -> String {
    let mut lines: Vec<String> = page.lines().map(str::to_owned).collect();
    let mut blocks = blocks(&mut lines);
    blocks.retain(|block| !block.heads.is_empty());
    blocks.truncate(BLOCK_LIMIT);
    let Some(seed) = (0..blocks.len())
        .rev()
        .max_by_key(|&it| blocks[it].likeness())
    else {
        return page.to_owned();
    };
    let mut is_kept: Vec<bool> = lines.iter().map(|line| is_addition(line)).collect();
    for block in blocks.iter().filter(|block| block.language.is_some()) {
        for line in block.lines.clone() {
            is_kept[line] &= lines[line].starts_with('%') || lines[line].contains(" = /");
        }
    }
    let kept = linked(&blocks, seed);
    // Among rules that end otherwise, an added rule's full stop would be taken for a token.
    for (index, line) in lines.iter_mut().enumerate() {
        let is_added = is_kept[index] && !kept.iter().any(|&it| blocks[it].lines.contains(&index));
        if let Some(rule) = line.trim_end().strip_suffix(" .").filter(|_| is_added) {
            *line = rule.to_owned();
        }
    }
    let defined: HashSet<&str> = kept.iter().flat_map(|&it| blocks[it].names()).collect();
    for (index, block) in blocks.iter().enumerate() {
        let at = Position {
            line: block.lines.start + 1,
            column: 1,
        };
        let repeated = block.names().find(|name| defined.contains(name));
        let is_taken = match repeated {
            _ if kept.contains(&index) || block.lines.clone().all(|line| is_kept[line]) => true,
            Some(name) if block.is_like(&blocks[seed]) && !block.is_within(&blocks, &kept) => {
                let subject = format!("this second rule for `{name}`");
                let edit = "take away the one that does not hold, or join the two";
                !log.choose(
                    at,
                    Doubt::new(subject, "an example", "more alternatives", edit),
                )
            }
            None if block.is_like(&blocks[seed]) && block.language.is_some() => {
                let said = format!(
                    "the block at line {} was skipped, since no rule leads to it",
                    at.line
                );
                log.note(at, Remark::Told(said));
                false
            }
            _ => false,
        };
        is_kept[block.lines.clone()]
            .iter_mut()
            .for_each(|it| *it |= is_taken);
    }
    let lines = lines.iter().zip(is_kept);
    lines
        .map(|(line, is_kept)| if is_kept { line } else { "" })
        .collect::<Vec<_>>()
        .join("\n")
}

/// A directive, a token's pattern or a rule in our notation, which may stand anywhere.
fn is_addition(line: &str) -> bool {
    static ADDED: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"^(%[a-z]|[\w<> -]+ = /.+/ ?\.?\s*$|[\w<> -]+ (::)?= .+ \.\s*$)")
    });
    ADDED.is_match(line)
}

/// The seed, and the blocks that define what kept ones use or use what they define.
fn linked(blocks: &[Block], seed: usize) -> Vec<usize> {
    let (mut kept, mut next) = (vec![seed], 0);
    let mut defined: HashSet<&str> = blocks[seed].names().collect();
    while let Some(&known) = kept.get(next) {
        for (index, block) in blocks.iter().enumerate() {
            let is_new = block.names().any(|name| !defined.contains(name));
            let is_linked = blocks[known].uses(block) > 0 || block.uses(&blocks[known]) > 0;
            // Tokens are often defined apart, with another mark.
            let spells = block.language == blocks[seed].language
                && blocks[known].uses(block) > 0
                && block.heads.iter().all(|it| {
                    convention::token(&it.0)
                        .or(convention::alphabet(&it.0))
                        .is_some()
                })
                && block.language.is_some();
            if is_new && (is_linked && block.is_like(&blocks[seed]) || spells) {
                kept.push(index);
                defined.extend(block.names());
            }
        }
        next += 1;
    }
    kept
}

/// Cuts the page up, and takes the tags out of each `<pre>`.
fn blocks(lines: &mut [String]) -> Vec<Block> {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"</?(pre|code|div|span|b|i|em|strong)( [^>]*=[^>]*)?>"));
    // Outside code a page sets words in bold or italics, and escapes what would otherwise do so.
    static EMPHASIS: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"\*\*([^*\s]+)\*\*|( )\*(\w+)\*( |$)|\\([*_<>|\[\]])"));
    let is_fence = |line: &str| {
        ["```", "~~~"]
            .iter()
            .any(|it| line.trim_start().starts_with(it))
    };
    let is_pre = |line: &str| {
        ["<pre>", "<pre "]
            .iter()
            .any(|it| line.trim_start().starts_with(it))
    };
    let (mut blocks, mut start) = (Vec::new(), 0);
    while let Some(first) = lines.get(start).cloned() {
        let find = |lines: &[String], from: usize, is_end: &dyn Fn(&str) -> bool| {
            (from..lines.len())
                .find(|&it| is_end(&lines[it]))
                .unwrap_or(lines.len())
        };
        let (range, language, next) = if is_fence(&first) {
            let end = find(lines, start + 1, &is_fence);
            (
                start + 1..end,
                Some(first.trim().trim_matches(['`', '~', ' ']).to_owned()),
                end + 1,
            )
        } else if is_pre(&first) {
            let end = (find(lines, start, &|line| line.contains("</pre>")) + 1).min(lines.len());
            for line in &mut lines[start..end] {
                let entities = [
                    ("&lt;", "<"),
                    ("&gt;", ">"),
                    ("&quot;", "\""),
                    ("&amp;", "&"),
                ];
                let plain = TAG.replace_all(line, "").into_owned();
                *line = entities
                    .iter()
                    .fold(plain, |line, it| line.replace(it.0, it.1));
            }
            (start..end, Some(String::new()), end)
        } else if first.trim().is_empty() || first.starts_with(['#', '%']) {
            start += 1;
            continue;
        } else {
            let ends = |line: &str| {
                line.trim().is_empty() || is_fence(line) || is_pre(line) || line.starts_with('#')
            };
            let mut end = find(lines, start + 1, &ends);
            // More alternatives may follow a blank line. A table's row has a bar at both ends.
            let goes_on =
                |line: &String| line.trim().starts_with('|') && !line.trim().ends_with('|');
            while lines.get(end + 1).is_some_and(goes_on) && lines[end].trim().is_empty() {
                end = find(lines, end + 1, &ends);
            }
            let is_code = first.starts_with("    ");
            for line in lines[start..end]
                .iter_mut()
                .filter(|it| !is_code && !is_addition(it) && !it.contains("= /"))
            {
                *line = EMPHASIS.replace_all(line, "$1$2$3$4$5").into_owned();
            }
            // A sentence may lead straight into the rules.
            let head = find(lines, start, &|line| {
                ends(line)
                    || HEAD
                        .find(line)
                        .is_some_and(|it| it.end() < line.trim_end().len())
            });
            (head.min(end)..end, is_code.then(String::new), end)
        };
        let text = lines[range.clone()].join("\n");
        let head = |found: regex::Captures| {
            let name = found.get(1).or(found.get(2)).map_or("", |it| it.as_str());
            (name.to_owned(), found[3].to_owned())
        };
        blocks.push(Block {
            lines: range,
            language,
            heads: HEAD.captures_iter(&text).map(head).collect(),
            bodies: HEAD.replace_all(&text, " ").into_owned(),
        });
        start = next;
    }
    blocks
}

impl Block {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.heads.iter().map(|(name, _)| name.as_str())
    }

    /// How many of the names that `other` defines this one uses.
    fn uses(&self, other: &Self) -> usize {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let is_used = |name: &&str| {
            self.bodies.match_indices(*name).any(|(at, _)| {
                !self.bodies[..at].ends_with(is_word)
                    && !self.bodies[at + name.len()..].starts_with(is_word)
            })
        };
        other
            .names()
            .collect::<HashSet<_>>()
            .into_iter()
            .filter(is_used)
            .count()
    }

    /// How much it looks like a grammar. A program assigns to names and uses them too, but seldom
    /// has a bar or `::=`.
    fn likeness(&self) -> (bool, usize) {
        let is_formal = matches!(&*self.heads[0].1, "::=" | "::==" | "→")
            || self.bodies.contains(" | ")
            || self.language.as_ref().is_some_and(|it| it.contains("bnf"));
        (
            is_formal,
            self.uses(self) + usize::from(self.language.is_some()),
        )
    }

    fn is_like(&self, seed: &Self) -> bool {
        let is_apart = match (&self.language, &seed.language) {
            (Some(own), Some(other)) => {
                own != other && !own.is_empty() && !own.contains("bnf") && !other.is_empty()
            }
            (None, Some(_)) => matches!(&*seed.heads[0].1, ":" | "="),
            _ => false,
        };
        self.heads[0].1 == seed.heads[0].1 && !is_apart
    }

    /// Whether it only quotes what a kept block says.
    fn is_within(&self, blocks: &[Self], kept: &[usize]) -> bool {
        let squeezed = |block: &Self| block.bodies.split_whitespace().collect::<String>();
        let own = squeezed(self);
        kept.iter().any(|&it| squeezed(&blocks[it]).contains(&own))
    }
}
