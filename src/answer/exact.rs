//! Finds an S-expression in a program's output. Trees stay flat lists, so depth costs no stack.

/// How many lists in one output are tried against the expected tree.
const MOST_TRIES: usize = 50;

/// The brackets and atoms of an S-expression. White space counts only within quotes.
pub fn atoms(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = match rest.chars().next()? {
            '(' | ')' => 1,
            quote @ ('"' | '\'') if let Some(length) = quoted(rest, quote) => length,
            _ => rest
                .find(|c: char| c.is_whitespace() || c == '(' || c == ')')
                .unwrap_or(rest.len()),
        };
        let (atom, after) = rest.split_at(length);
        rest = after;
        Some(atom)
    })
}

/// The expected tree if the output holds it, and otherwise what is most likely meant as the tree.
pub fn read(streams: &[&str], expected: &str) -> Option<Vec<String>> {
    let wanted: Vec<&str> = atoms(expected).collect();
    let owned = |atoms: Vec<&str>| atoms.into_iter().map(str::to_owned).collect();
    if wanted.len() == 1 {
        let lines = || {
            streams
                .iter()
                .flat_map(|stream| stream.lines())
                .map(str::trim)
                .filter(|line| !line.is_empty())
        };
        let line = lines()
            .find(|line| *line == wanted[0])
            .or_else(|| lines().next_back())?;
        return Some(owned(atoms(line).take(100).collect()));
    }
    let lists = streams
        .iter()
        .flat_map(|stream| lists(stream, wanted[1], 4 * wanted.len() + 1000));
    lists
        .max_by_key(|list| (*list == wanted, list.get(1) == wanted.get(1), list.len()))
        .map(owned)
}

/// The outermost lists of a text, each cut at `most` atoms. They start at the first with the
/// expected head if there is one, so that a stray bracket before it does not swallow the tree.
fn lists<'t>(text: &'t str, head: &str, most: usize) -> Vec<Vec<&'t str>> {
    let has_head = |at: &usize| {
        text[at + 1..]
            .trim_start()
            .strip_prefix(head)
            .is_some_and(|rest| rest.starts_with([' ', '\t', '\n', '(', ')']))
    };
    let opens_line = |at: &usize| {
        text[..*at]
            .trim_end_matches([' ', '\t'])
            .rsplit('\n')
            .next()
            .is_none_or(|before| !before.contains('('))
    };
    let start = text
        .match_indices('(')
        .map(|(at, _)| at)
        .filter(has_head)
        .take(MOST_TRIES)
        .find(opens_line);
    // A list that opens a line further up may hold this one, and then that is the tree.
    let outer = start.and_then(|start| {
        text[..start].lines().find(|line| {
            line.starts_with('(') && line.matches('(').count() > line.matches(')').count()
        })
    });
    let mut atoms = atoms(&text[start.filter(|_| outer.is_none()).unwrap_or(0)..]);
    let mut lists = Vec::new();
    while lists.len() < MOST_TRIES && atoms.any(|atom| atom == "(") {
        let (mut list, mut depth) = (vec!["("], 1);
        while depth > 0
            && let Some(atom) = atoms.next()
        {
            depth += i32::from(atom == "(") - i32::from(atom == ")");
            if list.len() < most {
                list.push(atom);
            }
        }
        lists.push(list);
    }
    lists
}

/// The length of a quoted atom, in which the quote is doubled or follows a backslash.
fn quoted(text: &str, quote: char) -> Option<usize> {
    let text = &text[..text.floor_char_boundary(4096)];
    let ends_atom = |end: &usize| {
        text[*end..]
            .chars()
            .next()
            .is_none_or(|c| c.is_whitespace() || c == ')' || c == '(')
    };
    let mut closers = text
        .match_indices(quote)
        .skip(1)
        .map(|(at, _)| at + 1)
        .take(64);
    closers.find(|end| {
        ends_atom(end)
            && (text[..*end].matches(quote).count().is_multiple_of(2)
                || text[..*end].contains('\\'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_is_found_whatever_surrounds_it() {
        let expected = "(p (:= s 'a (b') (+ 1 2))";
        for (output, is_right) in [
            ("(p(:= s 'a (b')\n  (+ 1 2)\n)", true),
            ("it's fine :(\nAST: (p (:= s 'a (b') (+ 1 2))\n(done)", true),
            ("(p (:= s 'a  (b') (+ 1 2))", false),
            ("(wrapped (p (:= s 'a (b') (+ 1 2)))", false),
            ("(wrapped\n  (p (:= s 'a (b') (+ 1 2)))", false),
            ("(p (:= s 'a (b') (+ 1 2)", false),
        ] {
            assert_eq!(
                read(&[output], expected)
                    .unwrap()
                    .into_iter()
                    .eq(atoms(expected)),
                is_right,
                "{output}"
            );
        }
        assert_eq!(read(&["accepted"], expected), None);
    }
}
