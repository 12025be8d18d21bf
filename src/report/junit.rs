//! JUnit XML, as GitLab, Jenkins and their like read it: a suite a category, a test a case.

use quick_junit::{NonSuccessKind, SerializeError, TestCase, TestCaseStatus, TestSuite};

use super::{phrases, plain};
use crate::case::Category;
use crate::escape::terminal;
use crate::result::{CaseResult, Outcome, Report, Status, points};

pub fn render(report: &Report) -> Result<String, SerializeError> {
    let mut document = quick_junit::Report::new(terminal(&report.lab.title));
    // Without a test that fails, a submission that never ran would show as green.
    if report.status != Status::Graded {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status
            .set_type(report.status.name())
            .set_message(phrases::headline(report));
        status.set_description(terminal(&plain::summary(report)));
        let mut test = TestCase::new("builds and runs", status);
        test.set_classname("submission");
        let mut suite = TestSuite::new("submission");
        suite.add_test_case(test);
        document.add_test_suite(suite);
    }
    document.add_test_suites(
        Category::ALL
            .into_iter()
            .filter_map(|name| suite(report, name)),
    );
    document.to_string()
}

fn suite(report: &Report, category: Category) -> Option<TestSuite> {
    let mut suite = TestSuite::new(category.name());
    for case in report.cases.iter().filter(|case| case.category == category) {
        let mut test = TestCase::new(terminal(&case.id), status(report, case));
        test.set_classname(category.name());
        suite.add_test_case(test);
    }
    if let Some(marks) = report
        .categories
        .iter()
        .find(|marks| marks.name == category)
    {
        suite.add_property(("score", points(marks.score).as_str()));
        suite.add_property(("max_score", points(marks.max_score).as_str()));
    }
    (!suite.test_cases.is_empty()).then_some(suite)
}

fn status(report: &Report, case: &CaseResult) -> TestCaseStatus {
    if case.outcome == Outcome::Pass {
        return TestCaseStatus::success();
    }
    if report.status != Status::Graded {
        let mut status = TestCaseStatus::skipped();
        status.set_description(phrases::headline(report));
        return status;
    }
    // GitLab shows the element's text and not its message, so the text tells everything.
    let notes = report
        .notes
        .iter()
        .filter(|_| report.failures_have_one_cause());
    let findings = report
        .findings
        .iter()
        .filter(|finding| finding.cases.contains(&case.id));
    let causes = notes
        .map(|note| &note.text)
        .chain(findings.map(|finding| &finding.summary));
    let text: String = causes.map(|cause| format!("{cause}\n\n")).collect();
    let message = case
        .detail
        .as_ref()
        .map_or(phrases::HIDDEN_CASE, |detail| &detail.problem);

    let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
    status
        .set_type(case.outcome.name())
        .set_message(terminal(message));
    status.set_description(terminal(&(text + &plain::failure(case))));
    status
}
