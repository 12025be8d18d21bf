//! End-to-end tests: the real binary, on real programs. One crate, so that it links once.

mod analysis;
mod answers;
mod audit;
mod costs;
mod courses;
mod demo;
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
mod running;
mod small;
mod support;
