//! Research and experiments: `bench`, `compare`, `tune`, `speedup` and `simulate`, each the logic of its command;
//! the statistics, tables and charts that they share; and the generators of made-up problems.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

pub mod bench;
pub mod compare;
pub mod front;
pub mod generate;
pub mod kruskal;
pub mod plot;
pub mod replay;
pub mod sample;
pub mod scaling;
pub mod simulate;
pub mod speedup;
pub mod sweep;
pub mod table;
pub mod taguchi;
pub mod tune;
