//! Carries a score over to another system's maximum and precision.

/// `score` out of `max_score`, as the nearest mark out of `most`: full only if the score is.
pub fn scaled(score: f64, max_score: f64, most: f64, decimals: i32) -> f64 {
    let unit = 10_f64.powi(decimals);
    // The slack keeps a product such as 0.29 × 100 from falling just short of its whole number.
    let full = (most * unit + 1e-6).floor();
    if score >= max_score {
        return full / unit;
    }
    (score / max_score * most * unit)
        .round()
        .min(full - 1.0)
        .max(0.0)
        / unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_full_score_gives_full_marks() {
        for (score, most, decimals, mark) in [
            (87.5, 20.0, 2, 17.5),
            (66.67, 10.0, 2, 6.67),
            (99.99, 5.0, 2, 4.99),
            (99.6, 100.0, 0, 99.0),
            (84.6, 100.0, 0, 85.0),
            (100.0, 0.29, 2, 0.29),
            (0.0, 1.0, 0, 0.0),
        ] {
            assert_eq!(
                scaled(score, 100.0, most, decimals),
                mark,
                "{score} out of {most}"
            );
        }
    }
}
