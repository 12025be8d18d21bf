//! Trees drawn on their side: an operator has one operand above it and one below, both further in.

use super::Nest;
use super::lines::{self, Line};
use crate::answer::tree::Words;

pub(super) fn read<'t>(lines: &[Line<'t>], words: &Words, nest: &mut Nest<'t>) {
    let placed = lines
        .iter()
        .filter_map(|line| lines::after_guides(line.text));
    let placed: Vec<(usize, &str)> = placed.collect();
    // A line's node takes in the lines around it that are further in. Lines that are level, with
    // none further out between them, share a node.
    let mut opens = vec![0; placed.len()];
    let mut outer: Vec<usize> = Vec::new();
    for (at, &(column, _)) in placed.iter().enumerate() {
        while outer.pop_if(|&mut last| placed[last].0 > column).is_some() {}
        if outer.last().is_none_or(|&last| placed[last].0 < column) {
            opens[outer.last().map_or(0, |last| last + 1)] += 1;
        }
        outer.push(at);
    }
    let mut columns: Vec<usize> = Vec::new();
    for (&(column, label), opens) in placed.iter().zip(opens) {
        while columns.pop_if(|&mut last| last > column).is_some() {
            nest.close();
        }
        (0..opens).for_each(|_| nest.open());
        nest.text(label, words);
        columns.extend((columns.last() != Some(&column)).then_some(column));
    }
}
