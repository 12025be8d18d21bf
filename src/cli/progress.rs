//! A progress bar on stderr, drawn only if that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::grade::Progress;

pub struct Bar {
    bar: ProgressBar,
    counts_cases: bool,
}

impl Bar {
    pub fn of_cases(total: usize) -> Self {
        Self {
            bar: bar(total, "cases"),
            counts_cases: true,
        }
    }

    pub fn of_submissions(total: usize) -> Self {
        Self {
            bar: bar(total, "submissions"),
            counts_cases: false,
        }
    }
}

impl Progress for Bar {
    fn case_done(&self) {
        if self.counts_cases {
            self.bar.inc(1);
        }
    }

    fn submission_done(&self) {
        self.bar.inc(1);
    }
}

fn bar(total: usize, unit: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {pos}/{len} {msg} {wide_bar} {elapsed}");
    let bar = ProgressBar::new(total as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(unit)
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}
