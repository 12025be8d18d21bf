//! Classroom 50's `result.json`, in which every score is a whole number.

use serde_json::{Value, json};

use super::scale::scaled;
use crate::result::{Report, Status};

/// Whose submission this is. Classroom 50 checks it against the repository.
pub struct Identity {
    pub classroom: String,
    pub assignment: String,
    pub assignment_type: String,
    pub owner: String,
    pub submission: String,
    pub commit: String,
    pub release: String,
    pub review: String,
    /// As `YYYY-MM-DDTHH:MM:SSZ`.
    pub datetime: String,
}

pub fn render(report: &Report, identity: &Identity) -> Value {
    let (score, most) = totals(report);
    let test = |name: &str, passed: bool, score: u64, most: u64| json!({"test-name": name, "passed": passed, "score": score, "max-score": most});
    let tests: Vec<Value> = if report.status == Status::Graded {
        let scale = most as f64 / report.max_score;
        let marks = &report.categories;
        let maxima = apportion(
            most,
            marks
                .iter()
                .map(|it| (it.max_score * scale, most))
                .collect(),
        );
        let earned = marks
            .iter()
            .zip(&maxima)
            .map(|(it, &most)| (it.score * scale, most));
        (marks
            .iter()
            .zip(apportion(score, earned.collect()))
            .zip(&maxima))
        .map(|((it, score), &most)| test(it.name.name(), it.passed == it.total, score, most))
        .collect()
    } else {
        // A result without tests would show as a pass.
        vec![test(report.status.name(), false, 0, most)]
    };
    json!({
        "schema": "classroom50/result/v1",
        "classroom": identity.classroom,
        "assignment": identity.assignment,
        "assignment_type": identity.assignment_type,
        "owner": identity.owner,
        "submission": identity.submission,
        "commit": identity.commit,
        "release": identity.release,
        "review": identity.review,
        "datetime": identity.datetime,
        "score": score,
        "max-score": most,
        "tests": tests,
    })
}

/// The score and its maximum. Nothing out of nothing is Classroom 50's own way to say "not graded".
fn totals(report: &Report) -> (u64, u64) {
    let Some(score) = report.score else {
        return (0, 0);
    };
    let most = if report.max_score.fract() == 0.0 {
        report.max_score
    } else {
        100.0
    };
    (scaled(score, report.max_score, most, 0) as u64, most as u64)
}

/// Whole numbers that add up to `total`, each near its ideal and within its cap.
fn apportion(total: u64, ideals_and_caps: Vec<(f64, u64)>) -> Vec<u64> {
    let mut left = total;
    let mut shares = Vec::new();
    for &(ideal, cap) in &ideals_and_caps {
        let share = (ideal as u64).min(cap).min(left);
        left -= share;
        shares.push(share);
    }
    for _ in 0..left {
        let open = shares
            .iter_mut()
            .zip(&ideals_and_caps)
            .filter(|(share, (_, cap))| **share < *cap);
        let shortfalls = open.map(|(share, (ideal, _))| (ideal - *share as f64, share));
        match shortfalls.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, share)) => *share += 1,
            None => break,
        }
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_add_up_and_stay_within_their_caps() {
        let third = 100.0 / 3.0;
        assert_eq!(apportion(100, vec![(third, 100); 3]), [33, 33, 34]);
        assert_eq!(
            apportion(84, vec![(third, 33), (16.9, 33), (third, 34)]),
            [33, 17, 34]
        );
        assert_eq!(apportion(9, vec![(5.0, 5), (5.0, 5)]), [5, 4]);
    }
}
