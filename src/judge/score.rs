//! From the credit of requirements, or of cases, to marks. Scores are whole hundredths, so that
//! every table adds up.

use std::collections::BTreeMap;

use crate::case::Category;
use crate::lab::Scale;

/// Rounding moves a total by no more than so many hundredths.
const ROUNDING: i64 = 25;

/// One thing that earns marks.
pub struct Worth {
    pub category: Category,
    pub credit: f64,
    /// Beside the others of its category.
    pub weight: f64,
}

pub struct Score {
    pub total: f64,
    pub categories: BTreeMap<Category, Part>,
    /// The full marks of each thing, unrounded.
    pub worths: Vec<f64>,
}

/// One category's share.
#[derive(Clone, Copy, Default)]
pub struct Part {
    pub score: f64,
    pub max_score: f64,
    weight: f64,
    lost: f64,
}

pub fn score(things: &[Worth], scale: &Scale) -> Score {
    // A selection of things that count for nothing is still scored among themselves.
    let is_weightless = things
        .iter()
        .all(|it| it.weight * scale.weight(it.category) == 0.0);
    let or_one = |weight: f64| if is_weightless { 1.0 } else { weight };
    let mut categories: BTreeMap<Category, Part> = BTreeMap::new();
    for thing in things {
        let part = categories.entry(thing.category).or_default();
        part.weight += or_one(thing.weight);
        part.lost += or_one(thing.weight) * (1.0 - thing.credit);
    }
    let weight = |category: Category| {
        or_one(scale.weight(category)) * f64::from(categories[&category].weight > 0.0)
    };
    let weights: f64 = categories.keys().copied().map(weight).sum();
    // The marks for one unit of weight within a category.
    let unit = |category| {
        scale.points * weight(category)
            / weights
            / categories[&category].weight.max(f64::MIN_POSITIVE)
    };
    let worths = things
        .iter()
        .map(|it| unit(it.category) * or_one(it.weight))
        .collect();
    let (full, lost): (Vec<f64>, Vec<f64>) = categories
        .iter()
        .map(|(&it, part)| (unit(it) * part.weight, unit(it) * part.lost))
        .unzip();
    let maxima = rounded_to(&full, scale.points);
    // Short of full marks never rounds up to them, and nothing earned rounds to more than nothing.
    let bounded = |(index, &lost): (usize, &f64)| match lost {
        0.0 => 0.0,
        _ if full[index] - lost < 1e-9 => maxima[index],
        _ => lost.max(0.01).min(maxima[index]),
    };
    let lost: Vec<f64> = lost.iter().enumerate().map(bounded).collect();
    let lost = rounded_to(&lost, lost.iter().sum());
    for ((part, most), lost) in categories.values_mut().zip(maxima).zip(lost) {
        (part.max_score, part.score) = (most, hundredths(most - lost) as f64 / 100.0);
    }
    let total = hundredths(categories.values().map(|it| it.score).sum()) as f64 / 100.0;
    Score {
        total,
        categories,
        worths,
    }
}

pub fn hundredths(amount: f64) -> i64 {
    (amount * 100.0).round() as i64
}

/// The shares in hundredths. They add up to `total` if they nearly did, and else to their own sum.
pub fn rounded_to(shares: &[f64], total: f64) -> Vec<f64> {
    let sum = hundredths(shares.iter().sum());
    let total = Some(hundredths(total))
        .filter(|it| (it - sum).abs() <= ROUNDING)
        .unwrap_or(sum);
    let mut given: Vec<i64> = shares
        .iter()
        .map(|share| (share * 100.0 + 1e-6).floor() as i64)
        .collect();
    let step = (total - given.iter().sum::<i64>()).signum();
    for _ in 0..(total - given.iter().sum::<i64>()).abs() {
        // To the one that rounding has wronged most.
        let wrong = |index: usize| (shares[index] * 100.0 - given[index] as f64) * step as f64;
        let able = (0..shares.len())
            .rev()
            .filter(|&it| shares[it] > 0.0 && given[it] + step >= 0);
        if let Some(index) = able.max_by(|&a, &b| wrong(a).total_cmp(&wrong(b))) {
            given[index] += step;
        }
    }
    given.into_iter().map(|it| it as f64 / 100.0).collect()
}

#[cfg(test)]
mod tests {
    use proptest::test_runner::TestRunner;

    use super::*;

    fn scale(points: f64, weights: &[(Category, f64)]) -> Scale {
        Scale {
            points,
            weights: weights.iter().copied().collect(),
            factors: BTreeMap::new(),
        }
    }

    fn score(credits: impl IntoIterator<Item = (Category, f64)>, scale: &Scale) -> Score {
        let worth = |(category, credit)| Worth {
            category,
            credit,
            weight: 1.0,
        };
        super::score(&credits.into_iter().map(worth).collect::<Vec<_>>(), scale)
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
            .zip(&score.worths)
            .map(|((_, credit), worth)| credit * worth)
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
