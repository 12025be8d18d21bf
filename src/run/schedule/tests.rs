//! The schedule against simulated programs, whose runs cost no real time.

use super::*;

/// What a simulated program does with a case.
#[derive(Clone, Copy)]
enum Habit {
    Takes(u64),
    Spins,
    Sleeps,
    Floods,
}

/// Each case's ending, and the time that all the runs would have taken on one core.
fn simulate(
    seats: usize,
    habit: impl Fn(usize, &Trial) -> Habit + Sync,
) -> (Vec<Option<Ending>>, Duration) {
    let trials = suite();
    let spent = Mutex::new(Duration::ZERO);
    let attempt = |case: usize, time_limit: TimeLimit, _| {
        let habit = habit(case, &trials[case]);
        let (needs, ending) = match habit {
            Habit::Takes(time) => (Duration::from_millis(time), Ending::Exit(0)),
            Habit::Floods => (Duration::from_millis(600), Ending::OutputLimit),
            Habit::Spins | Habit::Sleeps => (Duration::MAX, Ending::Timeout),
        };
        let is_cut = needs > time_limit.cpu;
        let over = |limit| limit + Duration::from_millis(10);
        let (cpu, asleep) = match habit {
            Habit::Sleeps => (Duration::ZERO, over(time_limit.asleep)),
            _ => (
                if is_cut { over(time_limit.cpu) } else { needs },
                Duration::ZERO,
            ),
        };
        *lock(&spent) += cpu + asleep;
        let stdout = vec![
            b'x';
            if ending == Ending::OutputLimit {
                KEPT
            } else {
                0
            }
        ];
        let ending = if is_cut { Ending::Timeout } else { ending };
        let cost = Cost {
            cpu,
            asleep,
            wall: cpu + asleep,
            memory: 0,
        };
        Ok((
            Execution {
                ending,
                stdout,
                ..bare_timeout()
            },
            cost,
        ))
    };
    let endings = run(
        &Pool::new(seats),
        &trials,
        Limits::default(),
        &attempt,
        &|_, run| run.ending,
    );
    (endings.unwrap(), spent.into_inner().unwrap())
}

/// 450 cases in nine groups, of which the first three are valid.
fn suite() -> Vec<Trial<'static>> {
    (0..450)
        .map(|case| Trial {
            source: "",
            group: case / 50,
            expects_valid: case < 150,
            is_hidden: false,
        })
        .collect()
}

#[test]
fn a_program_that_never_finishes_is_given_up_within_twenty_seconds() {
    for (habit, ending) in [
        (Habit::Spins, Ending::Timeout),
        (Habit::Sleeps, Ending::Timeout),
        (Habit::Floods, Ending::OutputLimit),
    ] {
        let (endings, spent) = simulate(1, |_, _| habit);
        assert!(spent < Duration::from_secs(17), "{spent:?}");
        assert!(endings.iter().flatten().all(|&it| it == ending));
        assert!(endings.iter().flatten().count() < 20);
    }
}

#[test]
fn hanging_on_some_cases_costs_no_others_at_any_number_of_jobs() {
    type Program = fn(usize, &Trial) -> Habit;
    let programs: [(Program, u64); 6] = [
        (
            |case, _| {
                if (200..260).contains(&case) {
                    Habit::Spins
                } else {
                    Habit::Takes(1)
                }
            },
            13,
        ),
        (
            |_, trial| {
                if trial.expects_valid {
                    Habit::Takes(1)
                } else {
                    Habit::Spins
                }
            },
            22,
        ),
        (
            |case, _| {
                if case % 50 == 0 {
                    Habit::Sleeps
                } else {
                    Habit::Takes(20)
                }
            },
            35,
        ),
        (
            |case, _| {
                if case % 3 == 0 {
                    Habit::Floods
                } else {
                    Habit::Takes(1)
                }
            },
            15,
        ),
        // Slow on everything, and the very first case hangs.
        (
            |case, _| {
                if case == 0 {
                    Habit::Spins
                } else {
                    Habit::Takes(900)
                }
            },
            415,
        ),
        // One class is slow, and others hang.
        (
            |case, trial| match trial.group {
                2 => Habit::Takes(20 * (case as u64 - 99)),
                4 | 5 if case % 2 == 0 => Habit::Spins,
                _ => Habit::Takes(1),
            },
            70,
        ),
    ];
    for (number, (program, seconds)) in programs.into_iter().enumerate() {
        let (endings, spent) = simulate(1, program);
        for (case, trial) in suite().iter().enumerate() {
            let finishes = matches!(program(case, trial), Habit::Takes(_));
            assert_eq!(
                endings[case] == Some(Ending::Exit(0)),
                finishes,
                "{number}: case {case}"
            );
        }
        assert!(spent < Duration::from_secs(seconds), "{number}: {spent:?}");
        assert_eq!(simulate(8, program).0, endings, "{number}");
    }
}

#[test]
fn a_time_out_that_does_not_recur_does_not_count() {
    let calls = Mutex::new([0; 450]);
    let (endings, _) = simulate(4, |case, _| {
        lock(&calls)[case] += 1;

        if case % 100 == 7 && lock(&calls)[case] == 1 {
            Habit::Spins
        } else {
            Habit::Takes(1)
        }
    });
    assert!(
        endings
            .iter()
            .all(|&ending| ending == Some(Ending::Exit(0)))
    );
}
