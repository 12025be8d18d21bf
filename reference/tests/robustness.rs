//! No input makes a parser panic, hang or contradict itself.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::damage::{self, KINDS};
use super::programs::{self, Dice};
use crate::{Language, MAX_ERRORS, Step};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: super::programs(1000) as u32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_time: 30_000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text(language in select(Language::ALL), source in "(?s)(.|[ -~\n]{8}){0,12}") {
        check(language, source);
    }

    #[test]
    fn any_string_of_tokens(
        language in select(Language::ALL),
        picks in prop::collection::vec(any::<Index>(), 0..80),
    ) {
        let mut words = damage::alphabet(language);
        words.extend(["other", "other", "other", "\n", "\n", "(*", "'", "\"", "edn", "EDN", "WHLE"]);
        check(language, picks.iter().map(|pick| format!("{} ", pick.get(&words))).collect());
    }

    #[test]
    fn any_damage_to_a_program(
        language in select(Language::ALL),
        seed in any::<usize>(),
        faults in 0..30_usize,
        kept in any::<Index>(),
    ) {
        let (dice, alphabet) = (&mut Dice::new(seed), damage::alphabet(language));
        let tokens = programs::random(language, dice);
        let fault = |_| damage::random(dice.pick(&KINDS[..3]), &tokens, &alphabet, dice);
        let mut source = damage::apply(&tokens, &(0..faults).map(fault).collect::<Vec<_>>()).source;
        source.truncate(kept.index(2 * source.len()));
        check(language, source);
    }
}

/// Works on another thread, so that a hang fails the test instead of stalling it.
fn check(language: Language, source: String) {
    let (done, finished) = mpsc::channel();
    thread::spawn(move || {
        check_consistency(language, &source);
        done.send(())
    });
    finished
        .recv_timeout(Duration::from_secs(20))
        .expect("the parser panicked or hung");
}

fn check_consistency(language: Language, source: &str) {
    let parse = language.parse(source);
    assert_eq!(parse.tree.is_some(), parse.errors.is_empty());
    assert!(parse.errors.len() <= if language.recovers() { MAX_ERRORS } else { 1 });
    assert!(
        parse
            .errors
            .is_sorted_by(|a, b| a.span.start < b.span.start)
    );
    for error in &parse.errors {
        assert!(source.get(error.span.clone()).is_some() && error.previous_end <= error.span.start);
        assert!(!error.expected.is_empty());
        assert_eq!(
            error.code.is_some(),
            language == Language::Pascal,
            "{error:?}"
        );
    }

    let mut taken = Vec::new();
    let traced = language.trace(source, |step| {
        if let Step::Take(token) = step {
            taken.push(token);
        }
    });
    assert_eq!(traced, parse);
    if parse.tree.is_some() {
        assert_eq!(taken, language.tokens(source).collect::<Vec<_>>());
    }
}
