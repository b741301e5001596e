//! OpenStreetMap extracts: the parts that matter to a refuse truck.

mod junctions;
mod pbf;
mod profile;
mod restrictions;
mod xml;

use std::io::Read;
use std::path::Path;

use profile::{Passage, Tags};
pub use profile::{Profile, road_class};
use restrictions::{Member, Relation};

use crate::atlas::Position;
use crate::{InputError, text};

pub const CREDIT: &str = "© OpenStreetMap contributors";
/// The values of `amenity` that can be collected.
pub const POINT_KINDS: [&str; 3] = ["waste_disposal", "recycling", "waste_basket"];

const MAX_NODES: usize = 50_000_000;
const MAX_UNPACKED_BYTES: u64 = 1 << 30;

struct Road {
    id: i64,
    nodes: Vec<i64>,
    name: Option<String>,
    passage: Passage,
}

/// A waste or recycling point, mapped as a node or as an outline.
struct Amenity {
    id: String,
    kind: &'static str,
    nodes: Vec<i64>,
}

#[derive(Default)]
pub struct Extract {
    /// Sorted by id once the file is read. Positions are in ten-millionths of a degree.
    nodes: Vec<(i64, [i32; 2])>,
    barriers: Vec<i64>,
    roads: Vec<Road>,
    relations: Vec<Relation>,
    amenities: Vec<Amenity>,
}

impl Extract {
    /// `None` if the bytes are in none of OpenStreetMap's formats.
    pub fn read(path: &Path, bytes: &[u8], profile: &Profile) -> Result<Option<Self>, InputError> {
        let start = &bytes[..bytes.len().min(256)];
        let mut extract = if start.starts_with(&[0x1f, 0x8b]) {
            xml::read(path, &text::decode(&unpacked(path, bytes)?, None).text, profile)?
        } else if start.starts_with(&[0, 0]) && start.windows(3).any(|word| word == b"OSM") {
            pbf::read(path, bytes, profile)?
        } else if text::decode(start, None).text.trim_start().starts_with('<') {
            xml::read(path, &text::decode(bytes, None).text, profile)?
        } else if start.starts_with(b"BZh") {
            return Err(InputError::in_file(path, "is packed with bzip2; unpack it, or use the .osm.pbf"));
        } else {
            return Ok(None);
        };
        extract.nodes.sort_by_key(|node| node.0);
        extract.barriers.sort_unstable();
        // Extracts that were joined list what they share twice.
        extract.roads.sort_by_key(|road| road.id);
        extract.roads.dedup_by_key(|road| road.id);
        extract.amenities.sort_by(|a, b| a.id.cmp(&b.id));
        extract.amenities.dedup_by(|a, b| a.id == b.id);
        Ok(Some(extract))
    }

    fn add_node(&mut self, id: i64, position: [i32; 2], tags: Tags, profile: &Profile) {
        self.nodes.push((id, position));
        if !tags.0.is_empty() {
            self.barriers.extend(profile.blocks(tags).then_some(id));
            self.amenities.extend(kind(tags).map(|kind| Amenity { id: format!("n{id}"), kind, nodes: vec![id] }));
        }
    }

    fn add_way(&mut self, id: i64, nodes: impl Iterator<Item = i64>, tags: Tags, profile: &Profile) {
        if let Some(passage) = profile.passage(id, tags) {
            let name = tags.get("name").or(tags.get("ref")).map(String::from);
            self.roads.push(Road { id, nodes: nodes.collect(), name, passage });
        } else if let Some(kind) = kind(tags) {
            self.amenities.push(Amenity { id: format!("w{id}"), kind, nodes: nodes.collect() });
        }
    }

    fn add_relation<'a>(&mut self, members: impl Iterator<Item = Member<'a>>, tags: Tags) {
        self.relations.extend(Relation::new(members, tags));
    }

    fn append(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.barriers.extend(other.barriers);
        self.roads.extend(other.roads);
        self.relations.extend(other.relations);
        self.amenities.extend(other.amenities);
    }

    /// The node's place in `nodes`, unless it lies beyond the extract's edge.
    fn find(&self, id: i64) -> Option<usize> {
        let index = self.nodes.partition_point(|node| node.0 < id);
        self.nodes.get(index).filter(|node| node.0 == id).map(|_| index)
    }

    fn position(&self, index: usize) -> Position {
        self.nodes[index].1.map(|units| f64::from(units) / 1e7)
    }

    /// The id and position of each mapped point of the given kinds.
    pub fn points<'a>(&'a self, kinds: &'a [&str]) -> impl Iterator<Item = (&'a str, Position)> {
        self.amenities.iter().filter(|amenity| kinds.contains(&amenity.kind)).filter_map(|amenity| {
            let corners: Vec<Position> =
                amenity.nodes.iter().filter_map(|&id| Some(self.position(self.find(id)?))).collect();
            let middle =
                [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64);
            (!corners.is_empty()).then_some((amenity.id.as_str(), middle))
        })
    }
}

fn kind(tags: Tags) -> Option<&'static str> {
    let amenity = tags.get("amenity")?;
    POINT_KINDS.into_iter().find(|kind| *kind == amenity)
}

fn unpacked(path: &Path, bytes: &[u8]) -> Result<Vec<u8>, InputError> {
    let mut content = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(bytes).take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut content);
    match read {
        Ok(size) if size as u64 <= MAX_UNPACKED_BYTES => Ok(content),
        Ok(_) => Err(InputError::in_file(path, "unpacks to over 1 GB; use the .osm.pbf, or a smaller extract")),
        Err(error) => Err(damaged(path, error)),
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> InputError {
    InputError::in_file(path, format!("is damaged or cut short ({cause}); download or export it again"))
}
