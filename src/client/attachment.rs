//! What the outputs need beyond the problem. It is stored with the job, so that `jobs fetch` writes
//! the same files as `solve` on a machine that does not have the input.

use dustcart_core::model::Problem;
use dustcart_formats::annotations::Annotations;
use dustcart_planner::Loaded;
use dustcart_proto::{Bytes, opaque};

/// Format 1 goes on with MessagePack of the problem's size, the annotations and the warnings.
const HEADER: &[u8] = b"dustcart attachment 1\n";
const UNREADABLE: &str = "the job's attachment cannot be read, so names and the map are left out";

/// Annotations are indexed by port and by task, so they fit no problem of another size.
fn size(problem: &Problem) -> [usize; 2] {
    [problem.network.ports(), problem.tasks.len()]
}

pub fn write(Loaded { engine, annotations, warnings }: &Loaded) -> Bytes {
    [HEADER, &opaque::pack_to_keep(&(size(engine.problem()), annotations, warnings))].concat().into()
}

/// The annotations and the warnings. Without a usable attachment, plans are written without names or a map.
pub fn read(attachment: &[u8], problem: &Problem) -> (Annotations, Vec<String>) {
    let contents = attachment.strip_prefix(HEADER).and_then(|rest| opaque::unpack::<([usize; 2], _, _)>(rest).ok());
    match contents {
        Some((made_for, annotations, warnings)) if made_for == size(problem) => (annotations, warnings),
        _ if attachment.is_empty() => Default::default(),
        _ => (Annotations::default(), vec![UNREADABLE.into()]),
    }
}
