//! End-to-end tests: the real binary, on real programs. One crate, so that it links once.

mod adjustments;
mod analysis;
mod answers;
mod audit;
mod costs;
mod courses;
mod demo;
mod experiments;
mod findings;
mod fixtures;
mod front_ends;
mod generate;
mod grading;
mod grammars;
mod grammars_by_tools;
mod guides;
mod judging;
mod labs;
mod layers;
mod parse;
mod platforms;
mod real_parsers;
mod rubric;
mod running;
mod small;
mod support;
