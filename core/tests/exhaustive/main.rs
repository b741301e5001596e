//! The search and the evaluator against exhaustive enumeration, on tiny made-up problems.
//!
//! `EXHAUSTIVE_SEEDS=5000` tries more problems, `EXHAUSTIVE_SEEDS=17..18` one alone, and
//! `EXHAUSTIVE_EFFORT` changes the iterations that the search gets.

mod city_rules;
mod dice;
mod evaluator;
mod gaps;
mod optima;
mod oracle;
mod problems;
mod trial;
