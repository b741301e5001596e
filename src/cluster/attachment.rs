//! What the outputs need beyond the problem. It is stored with the job, so that `jobs fetch` writes
//! the same files as `solve` on a machine that does not have the input.

use dustcart_core::model::Problem;
use dustcart_formats::atlas::Atlas;
use dustcart_proto::{Bytes, opaque};

use crate::cli::input::Loaded;

/// Format 1 goes on with MessagePack of the problem's size, the atlas and the warnings.
const HEADER: &[u8] = b"dustcart attachment 1\n";

/// An atlas is indexed by port and by task, so it fits no problem of another size.
fn size(problem: &Problem) -> [usize; 2] {
    [problem.network.ports(), problem.tasks.len()]
}

pub fn write(Loaded { engine, atlas, warnings }: &Loaded) -> Bytes {
    [HEADER, &opaque::pack_to_keep(&(size(engine.problem()), atlas, warnings))].concat().into()
}

/// The atlas and the warnings. Without a usable attachment, plans are written without names or a map.
pub fn read(attachment: &[u8], problem: &Problem) -> (Atlas, Vec<String>) {
    let contents = attachment.strip_prefix(HEADER).and_then(|rest| opaque::unpack::<([usize; 2], _, _)>(rest).ok());
    match contents {
        Some((made_for, atlas, warnings)) if made_for == size(problem) => (atlas, warnings),
        _ if attachment.is_empty() => Default::default(),
        _ => (Atlas::default(), vec!["the job's attachment cannot be read, so names and the map are left out".into()]),
    }
}
