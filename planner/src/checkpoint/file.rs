//! The checkpoint's file: a line that names the format, the SHA-256 of the rest, and `Contents` in protobuf.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use dustcart_core::campaign::{Campaign, Solution};
use dustcart_core::unit::SEARCH_VERSION;
use dustcart_proto::{Message, hash, opaque, v1};

use crate::Request;

pub const NAME: &str = "checkpoint";
const KIND: &[u8] = b"dustcart checkpoint ";
const FORMAT: &[u8] = b"1\n";

#[derive(Message)]
struct Contents {
    #[prost(message, required, tag = "1")]
    identity: Identity,
    /// Every release can read this.
    #[prost(message, required, tag = "2")]
    solution: v1::Solution,
    /// MessagePack, for the same search version only.
    #[prost(bytes = "vec", tag = "3")]
    campaign: Vec<u8>,
}

/// What was being solved, and by which search.
#[derive(Clone, Message)]
pub struct Identity {
    #[prost(uint32, tag = "1")]
    search_version: u32,
    /// A hash of the problem and the start plan.
    #[prost(bytes = "vec", tag = "2")]
    whole: Vec<u8>,
    /// A hash of the problem's name and its tasks' ids.
    #[prost(bytes = "vec", tag = "3")]
    names: Vec<u8>,
}

impl Identity {
    pub fn of(request: &Request<'_>) -> Self {
        let problem = request.loaded.engine.problem();
        let (start, names) = (request.start.map(Into::into), problem.tasks.iter().map(|task| task.id.as_str()));
        let whole = v1::Submission { problem: Some(problem.into()), start, ..Default::default() }.encode_to_vec();
        let names = Vec::from_iter(names.chain([problem.name.as_str()])).join("\n");
        Self { search_version: SEARCH_VERSION, whole: hash(&whole).into(), names: hash(names.as_bytes()).into() }
    }

    /// Another release may make a slightly different problem of the same input. Only its plans are used, and those
    /// are checked against the problem as it is now.
    pub fn matches(&self, saved: &Self) -> bool {
        if self.search_version == saved.search_version { self.whole == saved.whole } else { self.names == saved.names }
    }
}

pub struct Saved {
    pub identity: Identity,
    pub solution: Solution,
    /// `None` if another release wrote it.
    pub campaign: Option<Campaign>,
}

/// `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<Saved>, String> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        read => read.map_err(|error| format!("cannot be read: {error}"))?,
    };
    let rest = bytes.strip_prefix(KIND).ok_or("is damaged, or is no checkpoint")?;
    let rest = rest.strip_prefix(FORMAT).ok_or("is damaged, or has the format of a newer dustcart")?;
    let (_, contents) = rest.split_first_chunk().filter(|(sum, rest)| **sum == hash(rest)).ok_or("is damaged")?;
    let Contents { identity, solution, campaign } = Contents::decode(contents).map_err(|_| "is damaged")?;
    let solution = solution.try_into().map_err(|error| format!("cannot be used by this release: {error}"))?;
    let campaign = (identity.search_version == SEARCH_VERSION).then(|| opaque::unpack(&campaign).ok()).flatten();
    Ok(Some(Saved { identity, solution, campaign }))
}

/// The old file stands until the new one is on disk. The draft has a fixed name, so that kills leave no litter.
pub fn write(path: &Path, identity: &Identity, solution: &Solution, campaign: &Campaign) -> io::Result<()> {
    let campaign = opaque::pack_to_keep(campaign);
    let contents = Contents { identity: identity.clone(), solution: solution.into(), campaign }.encode_to_vec();
    let draft = path.with_extension("new");
    let mut file = File::create(&draft)?;
    [KIND, FORMAT, &hash(&contents), &contents].into_iter().try_for_each(|part| file.write_all(part))?;
    file.sync_all()?;
    std::fs::rename(draft, path)
}
