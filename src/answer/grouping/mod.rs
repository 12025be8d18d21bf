//! Reads which operands group first, in whatever form a program prints its tree.
//!
//! The operands have names that nothing else in the output has. Between each and the next, the
//! nesting dips to the depth of the node that joins them, so the lowest dip is the operator at the
//! top. Equal dips are a flat run, which groups to the left.

mod depth;
mod operators;
mod runs;
#[cfg(test)]
mod tests;

use std::ops::Range;

use depth::{Depth, Depths, Measure};
use operators::Finder;
use runs::Run;

use crate::case::{ExpectedGrouping, Grouping, Question, Sign};

/// How XML and JSON writers spell the characters of operators.
const ESCAPES: [(&str, &str); 7] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&amp;", "&"),
    ("\\u003c", "<"),
    ("\\u003e", ">"),
    ("\\u003d", "="),
    ("\\u0026", "&"),
];

/// What one output shows.
#[derive(Clone, Debug)]
pub struct Reading {
    pub shape: Shape,
    /// False if an echo of the source or a table of tokens would read the same. It then counts
    /// only if the program is seen to print trees elsewhere.
    pub is_firm: bool,
    /// How many times the output goes through all the operands.
    pub passes: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Grouped(Grouping),
    /// Whether the `else` belongs to the inner `if`.
    Else {
        inner: bool,
    },
    /// The operands, by index, that are not in their places.
    Lost(Vec<usize>),
    /// This operator is shown by its first character alone.
    CutShort(String),
}

impl Shape {
    pub fn expected(asked: &ExpectedGrouping) -> Self {
        match &asked.question {
            Question::Expression { grouping, .. } => Self::Grouped(grouping.clone()),
            Question::Else { inner, .. } => Self::Else { inner: *inner },
        }
    }
}

/// The first stream with a firm reading has the tree.
pub fn read(streams: &[&str], asked: &ExpectedGrouping, source: &str) -> Option<Reading> {
    let readings = streams
        .iter()
        .filter(|stream| !stream.is_empty())
        .filter_map(|stream| {
            let unescape = |text: String, (escaped, plain)| text.replace(escaped, plain);
            let text = ESCAPES
                .into_iter()
                .fold(stream.to_ascii_lowercase(), unescape);
            Reader {
                text: &text,
                depths: Depths::new(&text),
                asked,
                source,
            }
            .read()
        });
    readings.min_by_key(|reading| !reading.is_firm)
}

struct Reader<'a> {
    text: &'a str,
    depths: Depths,
    asked: &'a ExpectedGrouping,
    source: &'a str,
}

/// A run, seen through one measure of depth.
struct View<'r> {
    run: &'r Run,
    measure: Measure,
    gaps: Vec<Depth>,
    /// The depth between the target and the first operand.
    outside: Option<Depth>,
    is_firm: bool,
}

impl Reader<'_> {
    fn read(&self) -> Option<Reading> {
        let count = self.asked.operands.len();
        let forward = runs::find(self.text, self.asked, &(0..count).collect::<Vec<_>>());
        // A tree drawn on its side reads from the last operand, and sorted keys put `else` before
        // `then`.
        let other_order = match self.asked.question {
            Question::Expression { .. } => (0..count).rev().collect(),
            Question::Else { .. } => vec![0, 2, 1],
        };
        let backward = runs::find(self.text, self.asked, &other_order);
        let whole = |runs| self.views(runs, |run| run.stops.len() == count);
        let (views, mirrored) = (whole(&forward), whole(&backward));
        let passes = views.len() + mirrored.len();
        let reading = |shape, is_firm| {
            Some(Reading {
                shape,
                is_firm,
                passes,
            })
        };

        // Declarations list the operands too, but not inside the statement that the target opens.
        let firm = views
            .iter()
            .filter(|view| view.is_firm)
            .max_by_key(|view| self.asked.declared && view.is_inside());
        let firm = firm.or_else(|| mirrored.iter().rfind(|view| view.is_firm));
        let partial = self.views(&forward, |run| run.stops.len() < count);
        let lost = partial.iter().rfind(|view| match firm {
            Some(firm) => {
                view.run.after > firm.run.after && view.is_inside() && mirrored.is_empty()
            }
            None => {
                passes == 0
                    || view.is_inside()
                    || (view.run.stops.len() == count - 1 && view.outside.is_none())
            }
        });
        if let Some(lost) = lost {
            let missing = (0..count)
                .filter(|&operand| lost.run.stops.iter().all(|stop| stop.operand != operand));
            return reading(
                Shape::Lost(missing.collect()),
                lost.is_firm && lost.run.stops.len() > 1,
            );
        }
        let view = firm.or_else(|| views.iter().max_by_key(|view| !view.is_flat()))?;
        reading(self.shape(view)?, view.is_firm)
    }

    fn views<'r>(&self, runs: &'r [Run], wanted: impl Fn(&Run) -> bool) -> Vec<View<'r>> {
        let best = |run: &'r Run| {
            let measures = [Measure::Calls, Measure::Indentation, Measure::Brackets];
            let views = measures.into_iter().map(|measure| self.view(run, measure));
            // Brackets say most, if one pair holds the whole run; of equals the last is taken.
            let is_usable = |view: &View| {
                view.measure != Measure::Brackets
                    || (self.depths.is_balanced && view.gaps.iter().all(|gap| gap.0 > 0))
            };
            views.filter(is_usable).max_by_key(|view| {
                (
                    view.is_firm,
                    view.measure != Measure::Calls,
                    !view.is_flat(),
                    view.measure == Measure::Brackets && view.is_firm,
                    view.measure == Measure::Indentation,
                )
            })
        };
        runs.iter()
            .filter(|run| wanted(run))
            .filter_map(best)
            .collect()
    }

    fn view<'r>(&self, run: &'r Run, measure: Measure) -> View<'r> {
        let mut view = View::new(&self.depths, run, measure);
        let original = Run::of_source(self.asked);
        let source = Depths::new(self.source);
        let replays = |by| {
            View::new(&source, &original, by).outline(view.outside.is_some()) == view.outline(true)
        };
        let is_echo = run.stops.len() == original.stops.len()
            && (replays(Measure::Brackets) || replays(Measure::Indentation));
        // Line numbers that grow wider make a table seem to rise out of its own depth.
        let rises = view
            .gaps
            .iter()
            .any(|&gap| view.outside.is_some_and(|outside| gap < outside));
        let steps_in = |depths: &Depths, run: &Run| {
            let depth_of = |operand| {
                let stop = run.stops.iter().find(|stop| stop.operand == operand)?;
                Some(depths.between(measure, stop.first..stop.first))
            };
            depth_of(0)
                .zip(depth_of(1))
                .is_some_and(|(outer, inner)| outer < inner)
        };
        view.is_firm = match self.asked.question {
            // Both conditions hang from the outer `if` when the `else` does, so flat may be a tree.
            Question::Else { .. } if view.is_flat() => {
                steps_in(&self.depths, run) && !(replays(measure) && steps_in(&source, &original))
            }
            _ if view.is_flat() => view.is_inside() && !is_echo,
            _ => !is_echo && !rises,
        };
        view
    }

    fn shape(&self, view: &View) -> Option<Shape> {
        match &self.asked.question {
            Question::Expression {
                operators,
                grouping,
            } => Some(self.expression(view, operators, grouping)),
            Question::Else { keyword, .. } => self.owner_of_else(view, keyword.as_deref()),
        }
    }

    fn expression(&self, view: &View, operators: &[String], expected: &Grouping) -> Shape {
        if view.run.stops[0].operand != 0 {
            let gaps: Vec<Depth> = view.gaps.iter().rev().copied().collect();
            return Shape::Grouped(Grouping {
                depths: nest(&gaps, |_, _| false),
                signs: expected.signs.clone(),
            });
        }
        let View {
            run, measure, gaps, ..
        } = view;
        let finder = Finder {
            text: self.text,
            depths: &self.depths,
            measure: *measure,
            run,
            operators,
            signs: &expected.signs,
        };
        if let Some(operator) = finder.cut_short(self.source) {
            return Shape::CutShort(operator);
        }
        // A tree of "the first operand, and the rest" nests the rest, but with the first operator
        // inside: that is still one run. A tail rule leaves it at the very edge, where it may be
        // either.
        let leads = finder.leads();
        let joined = |at_edge: bool| {
            nest(gaps, |left, right| {
                leads.as_ref().is_some_and(|leads| {
                    leads[left] > gaps[right] || (at_edge && leads[left] == gaps[right])
                })
            })
        };
        let mut others = std::iter::once(joined(true)).chain(self.by_parentheses(view));
        let depths = others
            .find(|depths| *depths == expected.depths)
            .unwrap_or_else(|| joined(false));
        let sign = |sign: &Sign| Sign {
            over: finder.reach(sign, gaps).unwrap_or(sign.over.clone()),
            ..sign.clone()
        };
        Shape::Grouped(Grouping {
            depths,
            signs: expected.signs.iter().map(sign).collect(),
        })
    }

    /// The nesting in a trace that gives each rule a fixed indent, and so shows what is in
    /// parentheses only by printing them as tokens.
    fn by_parentheses(&self, view: &View) -> Option<Vec<usize>> {
        let (source, original) = (Depths::new(self.source), Run::of_source(self.asked));
        let is_printed = |(gap, written): (Range<usize>, Range<usize>)| {
            let is_token = |bracket: char| {
                [' ', '\'', '"'].iter().any(|edge| {
                    self.text[gap.clone()]
                        .replace('\n', " ")
                        .contains(&format!("{edge}{bracket}{edge}"))
                })
            };
            self.source[written]
                .chars()
                .filter(|c| "()".contains(*c))
                .all(is_token)
        };
        let depth = |(written, gap): (Range<usize>, &Depth)| {
            (source.between(Measure::Brackets, written).0, gap.0)
        };
        let gaps: Vec<Depth> = original.gaps().zip(&view.gaps).map(depth).collect();
        let applies = view.measure == Measure::Indentation
            && gaps.iter().any(|gap| gap.0 != gaps[0].0)
            && view.run.gaps().zip(original.gaps()).all(is_printed);
        applies.then(|| nest(&gaps, |_, _| false))
    }

    fn owner_of_else(&self, view: &View, keyword: Option<&str>) -> Option<Shape> {
        let stop = |operand| view.run.stops.iter().find(|stop| stop.operand == operand);
        let (outer, inner, branch) = (stop(0)?, stop(1)?, stop(2)?);
        let joint = |a: &runs::Stop, b: &runs::Stop| {
            self.depths.between(
                view.measure,
                a.last.end.min(b.last.end)..a.first.max(b.first),
            )
        };
        let (conditions, else_part) = (joint(outer, inner), joint(inner, branch));
        // In source laid out again, an `else` stands level with its `if`, not under it.
        let rest_of_line = self.text[inner.last.end..]
            .lines()
            .next()
            .unwrap_or_default();
        let is_source = view.measure == Measure::Indentation
            && keyword.is_some_and(|keyword| runs::words(rest_of_line, keyword).next().is_some());
        let is_nested = self
            .depths
            .between(view.measure, outer.first..outer.first)
            .0
            < conditions.0;
        if view.is_flat() && !view.is_firm && !(is_source && is_nested) {
            return None;
        }
        Some(Shape::Else {
            inner: else_part > conditions || (else_part == conditions && is_source && is_nested),
        })
    }
}

impl<'r> View<'r> {
    fn new(depths: &Depths, run: &'r Run, measure: Measure) -> Self {
        let gaps = run.gaps().map(|gap| depths.between(measure, gap)).collect();
        let outside = run
            .target
            .map(|target| depths.between(measure, target..run.stops[0].last.start));
        Self {
            run,
            measure,
            gaps,
            outside,
            is_firm: false,
        }
    }

    fn is_flat(&self) -> bool {
        self.gaps.windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Whether the operands lie in a node of their own, which the target is outside.
    fn is_inside(&self) -> bool {
        !self.gaps.is_empty()
            && self
                .gaps
                .iter()
                .all(|&gap| self.outside.is_some_and(|outside| outside < gap))
    }

    /// The ups and downs of the run, whatever their size.
    fn outline(&self, with_target: bool) -> Vec<usize> {
        let all: Vec<Depth> = self
            .outside
            .filter(|_| with_target)
            .into_iter()
            .chain(self.gaps.iter().copied())
            .collect();
        all.iter()
            .map(|depth| all.iter().filter(|other| *other < depth).count())
            .collect()
    }
}

/// How many operators stand above each. The lowest gap is the top; of equals the last, and also a
/// gap to its right that `same_run` joins to it.
fn nest(gaps: &[Depth], same_run: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let lowest = |range: Range<usize>| range.rev().min_by_key(|&index| gaps[index]);
    let mut depths = vec![0; gaps.len()];
    let mut open = vec![(0..gaps.len(), 0)];
    while let Some((range, depth)) = open.pop() {
        let Some(mut top) = lowest(range.clone()) else {
            continue;
        };
        while let Some(next) = lowest(top + 1..range.end).filter(|&next| same_run(top, next)) {
            top = next;
        }
        depths[top] = depth;
        open.extend([
            (range.start..top, depth + 1),
            (top + 1..range.end, depth + 1),
        ]);
    }
    depths
}
