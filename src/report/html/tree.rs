//! Chooses what to draw of two trees, and finds the subtree in which they differ.

use crate::result::Trees;

/// A node of a drawing, in the order of nested lists.
#[derive(Debug, PartialEq)]
pub struct Node<'a> {
    pub label: &'a str,
    /// It is the root of the subtree that differs.
    pub differs: bool,
    pub has_children: bool,
    /// How many of its ancestors end with it.
    pub closes: usize,
}

/// More nodes than this do not fit beside another tree.
const MOST_NODES: usize = 32;

/// The expected and the actual drawing. Large trees are cut down to the first difference.
pub fn drawings(trees: &Trees) -> [Vec<Node<'_>>; 2] {
    let both = [Outline::read(&trees.expected), Outline::read(&trees.actual)];
    let [expected, actual] = &both;
    let first = expected
        .0
        .iter()
        .zip(&actual.0)
        .take_while(|(a, b)| a == b)
        .count();

    // Up to `first` the trees are the same, so one index names a node in both.
    let depth = both
        .iter()
        .filter_map(|tree| Some(tree.0.get(first)?.0))
        .max()
        .unwrap_or(0);
    let mut roots = expected.ancestors(first, depth);
    if both
        .iter()
        .all(|tree| tree.0.get(first).is_some_and(|node| node.0 == depth))
    {
        roots.insert(0, first);
    }
    let fits = |&&root: &&usize| {
        both.iter()
            .all(|tree| tree.subtree(root).len() <= MOST_NODES)
    };
    let holds_every_difference = |&&root: &&usize| expected.after(root) == actual.after(root);
    let fitting = || roots.iter().take_while(fits);
    // With more differences further on, a regrouping ends where both subtrees have the same size.
    let is_same_size = |&&root: &&usize| expected.subtree(root).len() == actual.subtree(root).len();
    let closed = fitting()
        .find(holds_every_difference)
        .or_else(|| fitting().find(is_same_size));
    let differing = closed.or(roots.get(1)).or(roots.first());
    let top = fitting()
        .last()
        .into_iter()
        .chain(differing)
        .min()
        .copied()
        .unwrap_or(0);
    [expected, actual].map(|tree| tree.draw(top, differing.copied()))
}

/// A tree as each node's depth and label, parents first. Being flat, no depth overflows the stack.
struct Outline<'a>(Vec<(usize, &'a str)>);

impl<'a> Outline<'a> {
    fn read(text: &'a str) -> Self {
        let mut nodes: Vec<(usize, &str)> = Vec::new();
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let label = line.trim_start_matches(' ');
            let deepest = nodes.last().map_or(0, |parent| parent.0 + 1);
            nodes.push((((line.len() - label.len()) / 2).min(deepest), label));
        }
        Self(nodes)
    }

    /// The ancestors, nearest first, of a node that would stand at `index` and `depth`.
    fn ancestors(&self, index: usize, mut depth: usize) -> Vec<usize> {
        let mut is_next = |&at: &usize| {
            let above = self.0[at].0 < depth;
            depth = depth.min(self.0[at].0);
            above
        };
        (0..index).rev().filter(&mut is_next).collect()
    }

    fn subtree(&self, root: usize) -> &[(usize, &'a str)] {
        let Some([(depth, _), rest @ ..]) = self.0.get(root..) else {
            return &[];
        };
        &self.0[root..=root + rest.iter().take_while(|node| node.0 > *depth).count()]
    }

    fn after(&self, root: usize) -> &[(usize, &'a str)] {
        &self.0[root + self.subtree(root).len()..]
    }

    /// The subtree at `top`, level by level as far as it fits, with `…` for the rest.
    fn draw(&self, top: usize, differing: Option<usize>) -> Vec<Node<'a>> {
        let nodes = if top == 0 {
            &self.0[..]
        } else {
            self.subtree(top)
        };
        let mut by_level: Vec<usize> = (0..nodes.len()).collect();
        by_level.sort_by_key(|&at| nodes[at].0);
        by_level.truncate(MOST_NODES);

        let mut shown: Vec<(usize, &str, bool)> = Vec::new();
        let mut gap_depth = usize::MAX;
        for (at, &(depth, label)) in nodes.iter().enumerate() {
            if by_level.contains(&at) {
                shown.push((depth, label, differing == Some(top + at)));
                gap_depth = usize::MAX;
            } else if depth < gap_depth {
                shown.push((depth, "…", false));
                gap_depth = depth;
            }
        }
        let top_depth = nodes.first().map_or(0, |node| node.0);
        let next_depths = shown.iter().skip(1).map(|node| node.0).chain([top_depth]);
        let node = |(&(depth, label, differs), next): (&(usize, &'a str, bool), usize)| Node {
            label,
            differs,
            has_children: next > depth,
            closes: depth.saturating_sub(next),
        };
        shown.iter().zip(next_depths).map(node).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Both drawings as brackets, with `!` before the subtree that stands out.
    fn drawn(expected: &str, actual: &str) -> [String; 2] {
        let outline = |text: &str| text.replace('.', "  ").replace(',', "\n");
        let trees = Trees {
            expected: outline(expected),
            actual: outline(actual),
        };
        drawings(&trees).map(|nodes| {
            let spell = |node: &Node| {
                let (mark, open) = (
                    "!".repeat(node.differs.into()),
                    "(".repeat(node.has_children.into()),
                );
                format!("{mark}{}{open}{}", node.label, ")".repeat(node.closes))
            };
            nodes.iter().map(spell).collect()
        })
    }

    #[test]
    fn the_smallest_subtree_that_holds_the_difference_stands_out() {
        for (expected, actual, want) in [
            (
                "=,.x,.+,..a,..*,...b,...c",
                "=,.x,.*,..+,...a,...b,..c",
                ["=(x!+(a*(bc)))", "=(x!*(+(ab)c))"],
            ),
            (
                "-,.-,..a,..b,.c",
                "-,.a,.-,..b,..c",
                ["!-(-(ab)c)", "!-(a-(bc))"],
            ),
            (
                "=,.x,.+,..a,..b",
                "=,.x,.+,..a",
                ["=(x!+(ab))", "=(x!+(a))"],
            ),
            ("+,.a,.b", "+,.a,.c", ["+(a!b)", "+(a!c)"]),
            ("+,.a,.b", "", ["+(ab)", ""]),
        ] {
            assert_eq!(drawn(expected, actual), want);
        }
    }

    #[test]
    fn a_large_tree_is_cut_down_to_its_difference() {
        let program = |last: &str| format!("p,{}.=,..x,..{last}", ".s,".repeat(10_000));
        assert_eq!(drawn(&program("a"), &program("b")), ["=(x!a)", "=(x!b)"]);
        let twice = |leaf: &str| format!("p,.=,..x,..{leaf},{}.{leaf}", ".s,".repeat(100));
        assert_eq!(drawn(&twice("a"), &twice("b")), ["=(x!a)", "=(x!b)"]);
        let [wide, _] = drawn(&program("a"), "q");
        assert_eq!(wide, format!("!p({}…)", "s".repeat(MOST_NODES - 1)));
    }
}
