//! GitHub Actions: annotations as workflow commands, and a step summary.

use super::{markdown, phrases, plain};
use crate::escape::terminal;
use crate::result::{NoteKind, Report};
use crate::text::count;

/// GitHub drops a step's annotations of one kind beyond this many, and cuts each to a length.
const MOST_ANNOTATIONS: usize = 10;
const LONGEST_MESSAGE: usize = 4000;
/// A summary over 1 MiB is dropped whole. Half is left for whatever else the step writes there.
const LARGEST_SUMMARY: usize = 512 << 10;

/// The score for the log, then annotations: notes, findings, and failures that no finding explains.
pub fn log(report: &Report) -> String {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for note in report
        .notes
        .iter()
        .filter(|note| note.kind != NoteKind::Info)
    {
        let text = format!(
            "{}\n{}",
            note.text,
            note.block.as_deref().unwrap_or_default()
        );
        match note.kind.explains_failures() {
            true => errors.push(command("error", &report.lab.title, &text)),
            false => warnings.push(command("warning", &report.lab.title, &text)),
        }
    }
    if !report.failures_have_one_cause() {
        let findings = report.findings.iter();
        errors
            .extend(findings.map(|it| command("error", &it.summary, &plain::finding(report, it))));
        let is_explained = |id| {
            report
                .findings
                .iter()
                .any(|finding| finding.cases.contains(id))
        };
        let unexplained = report.failures().filter(|case| !is_explained(&case.id));
        let shown = unexplained.take(MOST_ANNOTATIONS);
        errors.extend(shown.map(|case| command("error", &case.id, &plain::failure(case))));
    }
    errors.truncate(MOST_ANNOTATIONS);
    warnings.truncate(MOST_ANNOTATIONS);
    let score = command("notice", &report.lab.title, &phrases::headline(report));
    [
        terminal(&plain::summary(report)),
        errors.concat(),
        warnings.concat(),
        score,
    ]
    .concat()
}

/// The Markdown for `$GITHUB_STEP_SUMMARY`.
pub fn summary(report: &Report) -> String {
    let whole = markdown::render(report);
    if whole.len() <= LARGEST_SUMMARY {
        return whole;
    }
    let failures = count(report.failures().count(), "failure");
    let headline = phrases::headline(report);
    format!("**{headline}**\n\nThe report on {failures} is too long to show here.\n")
}

fn command(kind: &str, title: &str, message: &str) -> String {
    let title = escaped(title, 200).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{kind} title={title}::{}\n",
        escaped(message.trim_end(), LONGEST_MESSAGE)
    )
}

/// Text for one command. Of a long one both ends are kept, since errors come last.
fn escaped(text: &str, most: usize) -> String {
    const CUT: &str = " […] ";
    let mut text = terminal(text);
    if text.len() > most {
        let kept = (most - CUT.len()) / 2;
        let middle = text.floor_char_boundary(kept)..text.ceil_char_boundary(text.len() - kept);
        text.replace_range(middle, CUT);
    }
    // `terminal` has left no carriage return to escape.
    text.replace('%', "%25").replace('\n', "%0A")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_is_one_line_whatever_it_holds() {
        assert_eq!(
            command("error", "a: b, c", "100%0A\r\n::stop-commands::x ##[y]"),
            "::error title=a%3A b%2C c::100%250A␍%0A\\::stop-commands::x ##\\[y]\n"
        );
    }

    #[test]
    fn a_long_message_keeps_both_ends() {
        let message = escaped(&format!("start {} end", "я".repeat(9000)), LONGEST_MESSAGE);
        assert!(message.starts_with("start я") && message.ends_with("я end"));
        assert!(message.len() <= LONGEST_MESSAGE);
    }
}
