//! Many small sets of numbers in one allocation.

#[derive(Debug)]
pub struct Sets {
    words: Vec<u64>,
    width: usize,
}

impl Sets {
    /// `count` empty sets, each able to hold the numbers below `bound`.
    pub fn new(count: usize, bound: usize) -> Self {
        let width = bound.div_ceil(64);
        Self { words: vec![0; count * width], width }
    }

    pub fn insert(&mut self, set: usize, member: usize) {
        self.words[set * self.width + member / 64] |= 1 << (member % 64);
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
        self.row(one).iter().zip(self.row(other)).any(|(a, b)| a & b != 0)
    }

    /// Grows the sets until, for each `(whole, part)`, the first includes the second.
    pub fn close(&mut self, mut inclusions: Vec<(usize, usize)>) {
        loop {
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
