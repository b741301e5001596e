//! The files that a run writes, read back with other parsers than wrote them.

mod folder;
mod maps;
mod report;
mod tables;
mod town;
