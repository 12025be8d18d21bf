//! From each case's credit to marks. Scores are whole hundredths, so that every table adds up.

use std::collections::BTreeMap;

use crate::case::Category;
use crate::lab::Scale;

pub struct Score {
    pub total: f64,
    pub categories: BTreeMap<Category, Part>,
}

/// One category's share.
#[derive(Clone, Copy, Default)]
pub struct Part {
    pub score: f64,
    pub max_score: f64,
    pub passed: usize,
    pub cases: usize,
    /// What one case is worth, unrounded.
    pub each: f64,
    credit: f64,
}

pub fn score(credits: impl IntoIterator<Item = (Category, f64)>, scale: &Scale) -> Score {
    let mut categories: BTreeMap<Category, Part> = BTreeMap::new();
    for (category, credit) in credits {
        let part = categories.entry(category).or_default();
        part.cases += 1;
        part.passed += usize::from(credit >= 1.0);
        part.credit += credit;
    }
    // A selection of cases that count for nothing is still scored among themselves.
    let is_weightless = categories
        .keys()
        .all(|&category| scale.weight(category) == 0.0);
    let weight = |category: &Category| {
        if is_weightless {
            1.0
        } else {
            scale.weight(*category)
        }
    };
    let weights: f64 = categories.keys().map(weight).sum();
    let full: Vec<f64> = categories
        .keys()
        .map(|category| scale.points * weight(category) / weights)
        .collect();
    let maxima = apportion(&full, hundredths(scale.points), &vec![i64::MAX; full.len()]);
    let earned: Vec<f64> = categories
        .values()
        .zip(&full)
        .map(|(part, full)| full * part.credit / part.cases as f64)
        .collect();
    // Short of full marks never rounds up to them, in a category or in all.
    let caps: Vec<i64> = categories
        .values()
        .zip(&maxima)
        .map(|(part, most)| (most - i64::from(part.passed < part.cases)).max(0))
        .collect();
    let whole = |index: usize, part: &Part| {
        if part.passed == part.cases {
            maxima[index] as f64 / 100.0
        } else {
            earned[index]
        }
    };
    let shares: Vec<f64> = categories
        .values()
        .enumerate()
        .map(|(index, part)| whole(index, part))
        .collect();
    let scores = apportion(&shares, hundredths(earned.iter().sum()), &caps);
    for (index, part) in categories.values_mut().enumerate() {
        part.score = scores[index] as f64 / 100.0;
        part.max_score = maxima[index] as f64 / 100.0;
        part.each = full[index] / part.cases as f64;
    }
    let is_short = categories
        .values()
        .any(|part| part.each > 0.0 && part.passed < part.cases);
    let total = scores
        .iter()
        .sum::<i64>()
        .min(hundredths(scale.points) - i64::from(is_short));
    Score {
        total: total.max(0) as f64 / 100.0,
        categories,
    }
}

pub fn hundredths(amount: f64) -> i64 {
    (amount * 100.0).round() as i64
}

/// Rounds each share down, then hands what is left of `total` to those that lost most by it.
fn apportion(shares: &[f64], total: i64, caps: &[i64]) -> Vec<i64> {
    let mut given: Vec<i64> = shares
        .iter()
        .zip(caps)
        .map(|(share, &cap)| ((share * 100.0 + 1e-6).floor() as i64).min(cap))
        .collect();
    let lost: Vec<f64> = shares
        .iter()
        .zip(&given)
        .map(|(share, &given)| share * 100.0 - given as f64)
        .collect();
    let mut order: Vec<usize> = (0..shares.len())
        .filter(|&index| lost[index] > 1e-6 && given[index] < caps[index])
        .collect();
    order.sort_by(|&a, &b| lost[b].total_cmp(&lost[a]));
    let left = usize::try_from(total - given.iter().sum::<i64>()).unwrap_or(0);
    order
        .into_iter()
        .take(left)
        .for_each(|index| given[index] += 1);
    given
}

#[cfg(test)]
mod tests {
    use proptest::test_runner::TestRunner;

    use super::*;

    fn scale(points: f64, weights: &[(Category, f64)]) -> Scale {
        Scale {
            points,
            weights: weights.iter().copied().collect(),
        }
    }

    #[test]
    fn a_category_earns_its_weight_times_its_mean_credit() {
        let credits = [
            (Category::Valid, 1.0),
            (Category::Valid, 0.5),
            (Category::Precedence, 0.5),
            (Category::Lexical, 0.0),
        ];
        let score = score(
            credits,
            &scale(
                30.0,
                &[(Category::Precedence, 2.0), (Category::Lexical, 0.0)],
            ),
        );
        assert_eq!(score.total, 17.5);
        assert_eq!(
            score
                .categories
                .values()
                .map(|part| (part.score, part.max_score))
                .collect::<Vec<_>>(),
            [(7.5, 10.0), (0.0, 0.0), (10.0, 20.0)]
        );
    }

    #[test]
    fn one_slip_in_many_is_not_full_marks() {
        let credits =
            std::iter::repeat_n((Category::Valid, 1.0), 100_000).chain([(Category::Valid, 0.5)]);
        assert_eq!(score(credits, &scale(100.0, &[])).total, 99.99);
    }

    fn adds_up(cases: &[(usize, u8)], points: f64) {
        let credits = cases
            .iter()
            .map(|&(category, halves)| (Category::ALL[category], f64::from(halves.min(2)) / 2.0));
        let score = score(credits.clone(), &scale(points, &[]));
        let sum = |of: fn(&Part) -> f64| hundredths(score.categories.values().map(of).sum());
        assert_eq!(sum(|part| part.score), hundredths(score.total));
        assert_eq!(sum(|part| part.max_score), hundredths(points));
        assert_eq!(
            score.total == points,
            credits.clone().all(|(_, credit)| credit == 1.0)
        );
        let exact: f64 = credits
            .map(|(category, credit)| credit * score.categories[&category].each)
            .sum();
        assert!((score.total - exact).abs() < 0.05);
    }

    #[test]
    fn the_table_adds_up() {
        let inputs = (
            proptest::collection::vec((0..11_usize, 0..4_u8), 1..40),
            1..200_u8,
        );
        let result = TestRunner::deterministic().run(&inputs, |(cases, points)| {
            adds_up(&cases, points.into());
            Ok(())
        });
        result.unwrap();
    }
}
