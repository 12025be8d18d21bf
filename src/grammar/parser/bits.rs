//! Many small sets of numbers in one allocation.

/// Rules in any usual order settle within this many sweeps.
const SWEEPS_BEFORE_SORTING: usize = 8;

#[derive(Debug)]
pub struct Sets {
    words: Vec<u64>,
    width: usize,
}

impl Sets {
    /// `count` empty sets, each able to hold the numbers below `bound`.
    pub fn new(count: usize, bound: usize) -> Self {
        let width = bound.div_ceil(64);
        Self {
            words: vec![0; count * width],
            width,
        }
    }

    pub fn insert(&mut self, set: usize, member: usize) {
        self.words[set * self.width + member / 64] |= 1 << (member % 64);
    }

    pub fn remove(&mut self, set: usize, member: usize) {
        self.words[set * self.width + member / 64] &= !(1 << (member % 64));
    }

    #[inline]
    pub fn contains(&self, set: usize, member: usize) -> bool {
        self.words[set * self.width + member / 64] >> (member % 64) & 1 == 1
    }

    pub fn members(&self, set: usize) -> impl Iterator<Item = usize> {
        self.row(set).iter().enumerate().flat_map(|(index, &word)| {
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }

    pub fn overlap(&self, one: usize, other: usize) -> bool {
        self.row(one)
            .iter()
            .zip(self.row(other))
            .any(|(a, b)| a & b != 0)
    }

    /// Grows the sets until, for each `(whole, part)`, the first includes the second.
    pub fn close(&mut self, mut inclusions: Vec<(usize, usize)>) {
        for sweep in 0.. {
            if sweep == SWEEPS_BEFORE_SORTING {
                put_parts_first(&mut inclusions, self.words.len() / self.width);
            }
            let mut grew = false;
            for &(whole, part) in &inclusions {
                for word in 0..self.width {
                    let added = self.words[part * self.width + word];
                    let into = &mut self.words[whole * self.width + word];
                    grew |= added & !*into != 0;
                    *into |= added;
                }
            }
            if !grew {
                return;
            }
            // Sweeping both ways settles quickly whether rules are written top down or bottom up.
            inclusions.reverse();
        }
    }

    fn row(&self, set: usize) -> &[u64] {
        &self.words[set * self.width..][..self.width]
    }
}

/// Orders the inclusions so that, cycles apart, a set is complete before another takes from it.
fn put_parts_first(inclusions: &mut Vec<(usize, usize)>, sets: usize) {
    let mut parts = vec![Vec::new(); sets];
    inclusions
        .drain(..)
        .for_each(|(whole, part)| parts[whole].push(part));
    let mut seen = vec![false; sets];
    let mut pending: Vec<_> = (0..sets).map(|set| (set, false)).collect();
    while let Some((set, is_ready)) = pending.pop() {
        if is_ready {
            inclusions.extend(parts[set].iter().map(|&part| (set, part)));
        } else if !std::mem::replace(&mut seen[set], true) {
            pending.push((set, true));
            pending.extend(parts[set].iter().map(|&part| (part, false)));
        }
    }
}
