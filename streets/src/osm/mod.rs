//! OpenStreetMap extracts: the parts that matter to a refuse truck.

mod conditions;
mod hours;
mod junctions;
mod limits;
mod profile;
mod restrictions;

use profile::Passage;
pub use profile::{Entry, Profile, Tags, road_classes, speed_limit};
pub use restrictions::Member;
use restrictions::Relation;

use crate::earth::{self, Position};

pub const CREDIT: &str = "© OpenStreetMap contributors";
/// The values of `amenity` that can be collected.
pub const POINT_KINDS: [&str; 3] = ["waste_disposal", "recycling", "waste_basket"];

/// What a road, a restriction or a waste point takes, apart from a way's nodes and name.
const ELEMENT_BYTES: usize = 200;

struct Road {
    id: i64,
    nodes: Vec<i64>,
    name: Option<String>,
    is_roundabout: bool,
    /// For each profile.
    passages: Vec<Passage>,
}

/// A waste or recycling point, mapped as a node or as an outline.
struct Amenity {
    id: String,
    kind: &'static str,
    nodes: Vec<i64>,
}

/// What a node means for the trucks that come to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Barrier,
    /// A barrier that only local traffic may pass.
    Local,
    TurningPlace,
}

#[derive(Default)]
pub struct Extract {
    /// Sorted by id once it is finished. Positions are in ten-millionths of a degree.
    nodes: Vec<(i64, [i32; 2])>,
    /// These and the relations come with the number of the profile that they bind.
    marks: Vec<(usize, i64, Mark)>,
    roads: Vec<Road>,
    relations: Vec<(usize, Relation)>,
    amenities: Vec<Amenity>,
    /// Of the ways' nodes and names.
    way_bytes: usize,
}

impl Extract {
    /// Must follow the last element.
    pub fn finish(mut self) -> Self {
        self.nodes.sort_by_key(|node| node.0);
        // Extracts that were joined list what they share twice.
        self.roads.sort_by_key(|road| road.id);
        self.roads.dedup_by_key(|road| road.id);
        self.amenities.sort_by(|a, b| a.id.cmp(&b.id));
        self.amenities.dedup_by(|a, b| a.id == b.id);
        self
    }

    pub fn add_node(&mut self, id: i64, position: [i32; 2], tags: Tags, profiles: &[Profile]) {
        self.nodes.push((id, position));
        if tags.0.is_empty() {
            return;
        }
        for (number, profile) in profiles.iter().enumerate() {
            match profile.through_node(tags) {
                Entry::Closed(_) => self.marks.push((number, id, Mark::Barrier)),
                Entry::Local => self.marks.push((number, id, Mark::Local)),
                Entry::Open => {}
            }
            if matches!(tags.get("highway"), Some("turning_circle" | "turning_loop")) {
                self.marks.push((number, id, Mark::TurningPlace));
            }
        }
        self.amenities.extend(kind(tags).map(|kind| Amenity { id: format!("n{id}"), kind, nodes: vec![id] }));
    }

    /// `located` are those of its nodes whose positions come with the way.
    pub fn add_way(
        &mut self,
        id: i64,
        nodes: impl Iterator<Item = i64>,
        located: impl Iterator<Item = (i64, [i32; 2])>,
        tags: Tags,
        profiles: &[Profile],
    ) {
        let passages: Vec<Option<Passage>> = profiles.iter().map(|profile| profile.passage(id, tags)).collect();
        if let Some(&known) = passages.iter().flatten().next() {
            let no_road = Passage { speeds: [None; 2], closure: None, ..known };
            let passages = passages.into_iter().map(|passage| passage.unwrap_or(no_road)).collect();
            let (name, nodes) = (tags.get("name").or(tags.get("ref")), Vec::from_iter(nodes));
            self.way_bytes +=
                size_of_val(&nodes[..]) + name.map_or(0, str::len) + size_of::<Passage>() * profiles.len();
            let is_roundabout = tags.get("junction") == Some("roundabout");
            self.roads.push(Road { id, nodes, name: name.map(String::from), is_roundabout, passages });
        } else if let Some(kind) = kind(tags) {
            let nodes = Vec::from_iter(nodes);
            self.way_bytes += size_of_val(&nodes[..]);
            self.amenities.push(Amenity { id: format!("w{id}"), kind, nodes });
        } else {
            return;
        }
        self.nodes.extend(located);
    }

    pub fn add_relation<'a>(&mut self, members: impl Iterator<Item = Member<'a>>, tags: Tags, profiles: &[Profile]) {
        let Some(relation) = Relation::new(members, tags) else { return };
        let bound = profiles.iter().map(|profile| relation.for_profile(tags, profile));
        self.relations.extend(bound.enumerate().filter_map(|(number, relation)| Some((number, relation?))));
    }

    pub fn append(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.marks.extend(other.marks);
        self.roads.extend(other.roads);
        self.relations.extend(other.relations);
        self.amenities.extend(other.amenities);
        self.way_bytes += other.way_bytes;
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        let others = self.marks.len() + self.roads.len() + self.relations.len() + self.amenities.len();
        size_of_val(&self.nodes[..]) + others * ELEMENT_BYTES + self.way_bytes
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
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

            (!corners.is_empty()).then_some((amenity.id.as_str(), earth::middle(&corners)))
        })
    }
}

fn kind(tags: Tags) -> Option<&'static str> {
    let amenity = tags.get("amenity")?;
    POINT_KINDS.into_iter().find(|kind| *kind == amenity)
}
