//! The files that a run writes, read back with other parsers than wrote them.

mod folder;
mod maps;
mod operation;
mod plan_files;
mod report;
#[expect(dead_code, reason = "only some of the samples are written")]
#[path = "../../../formats/tests/benchmark/samples.rs"]
mod samples;
mod sheets;
mod tables;
mod town;
