//! Trees in XML, as students write it: `<` and `&` may stand in it unescaped.

use std::sync::LazyLock;

use regex::Regex;

use super::Nest;
use crate::answer::tree::Words;

static TAG: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(
        r#"<(/?)([a-z_][a-z0-9_.:'-]*)((?:[ \t\n](?:"[^"\n]*"|'[^'\n]*'|[^<>])*?)?)(/?)>"#,
    )
});
/// How many unclosed tags, such as `<br>` or a rule's name, a closing tag may pass over.
const MOST_UNCLOSED: usize = 8;

pub(super) fn read<'t>(text: &'t str, words: &Words, nest: &mut Nest<'t>) {
    if !text.contains("</") {
        return;
    }
    let (mut open, mut done) = (Vec::new(), 0);
    for tag in TAG.captures_iter(text) {
        let part = |group| tag.get(group).map_or("", |part| part.as_str());
        if !open.is_empty() {
            nest.text(&text[done..tag.get_match().start()], words);
        }
        done = tag.get_match().end();
        if part(1).is_empty() {
            nest.open();
            nest.token(part(2));
            nest.text(part(3), words);
            open.extend(part(4).is_empty().then_some(part(2)));
        } else if let Some(passed) =
            (open.iter().rev().take(MOST_UNCLOSED)).position(|name| *name == part(2))
        {
            open.truncate(open.len() - passed - 1);
        }
        nest.close_to(open.len());
    }
}
