//! The test plan and test protocol that a course asks its students to hand in, as Markdown.

use super::markdown::{code, prose};
use super::{excerpt, phrases};
use crate::case::Category;
use crate::escape::{fenced, markdown};
use crate::result::{CaseResult, Outcome, Report};
use crate::text::count;

/// Every trial comes from the report, so it needs the details of passing cases too.
pub fn render(report: &Report) -> String {
    let was_tried = |case: &&CaseResult| !case.hidden && case.outcome != Outcome::NotRun;
    let tried = || report.cases.iter().filter(was_tried);
    let kinds: Vec<(Category, Vec<&CaseResult>)> = Category::ALL
        .into_iter()
        .map(|kind| {
            (
                kind,
                tried()
                    .filter(|case| case.category == kind)
                    .collect::<Vec<_>>(),
            )
        })
        .filter(|(_, trials)| !trials.is_empty())
        .collect();

    let mut blocks = vec![format!(
        "# {}: testing the parser",
        markdown(&report.lab.title)
    )];
    blocks.extend(
        report
            .run
            .command
            .iter()
            .map(|it| format!("The parser was run as {}.", code(it))),
    );
    for note in &report.notes {
        blocks.push(format!("> {}", prose(&note.text)));
        blocks.extend(note.block.iter().map(|block| fenced("text", block)));
    }
    blocks.extend([
        "## Test plan".to_owned(),
        plan(&kinds),
        "## Test protocol".to_owned(),
    ]);
    for (number, (kind, trials)) in (1..).zip(&kinds) {
        blocks.push(format!("### {number}. {}", describe(*kind).0));
        for (index, case) in (1..).zip(trials) {
            blocks.push(format!("#### Trial {number}.{index}: {}", code(&case.id)));
            trial(case, &mut blocks);
        }
    }
    let (passed, total) = (passes(tried()), count(tried().count(), "trial"));
    blocks.extend([
        "## Conclusion".to_owned(),
        format!("The parser passed {passed} of {total}."),
    ]);
    blocks.extend(
        report
            .findings
            .iter()
            .map(|finding| format!("- {}", prose(&finding.summary))),
    );
    blocks
        .iter()
        .map(|block| format!("{}\n", block.trim_end()))
        .collect::<Vec<_>>()
        .join("\n")
}

fn plan(kinds: &[(Category, Vec<&CaseResult>)]) -> String {
    let mut table =
        "| No. | Kind of test | Expected result | Trials | Passed |\n|--:|---|---|--:|--:|\n"
            .to_owned();
    for (number, (kind, trials)) in (1..).zip(kinds) {
        let ((name, expected), passed) = (describe(*kind), passes(trials.iter().copied()));
        table += &format!(
            "| {number} | {name} | {expected} | {} | {passed} |\n",
            trials.len()
        );
    }
    table
}

fn trial(case: &CaseResult, blocks: &mut Vec<String>) {
    let passed = case.outcome == Outcome::Pass;
    let mut assessment = match passed {
        true => "**Assessment:** passed.".to_owned(),
        false => format!("**Assessment:** failed ({}).", case.outcome.name()),
    };
    if let Some(detail) = &case.detail {
        if !detail.about.is_empty() {
            blocks.push(format!("**Probes:** {}", prose(&detail.about)));
        }
        let output = excerpt::output(&detail.output, 18);
        blocks.push("**Fragment:**".to_owned());
        blocks.push(fenced("text", &excerpt::source(detail, 60).join("\n")));
        if detail.expected.lines().count() <= 3 && detail.trees.is_none() {
            let expected = detail.expected.lines().collect::<Vec<_>>().join("; ");
            blocks.extend(
                (!expected.is_empty()).then(|| format!("**Expected:** {}", markdown(&expected))),
            );
        }
        blocks.push(format!(
            "**{}**",
            markdown(&phrases::output_heading(detail))
        ));
        blocks.extend((!output.is_empty()).then(|| fenced("text", &output.join("\n"))));
        assessment += &format!(" {}", prose(&detail.problem));
    }
    blocks.push(assessment);
}

fn passes<'a>(cases: impl Iterator<Item = &'a CaseResult>) -> usize {
    cases.filter(|case| case.outcome == Outcome::Pass).count()
}

/// A kind of test as a write-up names it, and its expected result.
fn describe(category: Category) -> (&'static str, &'static str) {
    const REJECTED: &str = "A syntax error is reported at its place";
    match category {
        Category::Valid => ("Valid program", "The program is accepted"),
        Category::MissingTerminal => ("Missing terminal", REJECTED),
        Category::ExtraTerminal => ("Extra terminal", REJECTED),
        Category::MisspelledKeyword => ("Misspelled keyword", REJECTED),
        Category::WrongOperator => ("Wrong operator", REJECTED),
        Category::Structure => ("Wrong structure", REJECTED),
        Category::Lexical => (
            "Lexical form",
            "Valid tokens are accepted, and others reported",
        ),
        Category::Precedence => ("Operator precedence", "The stronger operator groups first"),
        Category::Associativity => (
            "Associativity",
            "Operators of one level group as the grammar says",
        ),
        Category::Nesting => (
            "Nested constructs",
            "Each construct is recognised inside the others",
        ),
        Category::Samples => ("The course's own program", "The answer is the course's"),
        Category::Recovery => (
            "Error recovery",
            "Every error is reported, and nothing else",
        ),
    }
}
