//! Turn restrictions: from relations between ways to sequences of directed streets.

use std::collections::HashMap;
use std::ops::Range;

use super::conditions::binding;
use super::{Profile, Tags};
use crate::map::{Lane, Restriction, StreetMap};

/// No real restriction has more members; the limit keeps a broken one cheap.
const MOST_MEMBERS: usize = 32;
const MODES: [&str; 4] = [":hgv", ":motor_vehicle", ":vehicle", ""];

pub struct Member<'a> {
    pub role: &'a str,
    pub is_node: bool,
    pub id: i64,
}

#[derive(Clone, Default)]
pub struct Relation {
    only: bool,
    pub only_u_turn: bool,
    from: Vec<i64>,
    pub via_node: Option<i64>,
    via_ways: Vec<i64>,
    to: Vec<i64>,
}

/// Where the map's ways and nodes went.
pub struct Ways {
    /// The streets of each road; none if it is closed to all trucks.
    pub streets: HashMap<i64, Range<usize>>,
    pub via_points: HashMap<i64, u32>,
}

impl Ways {
    fn lanes(&self, way: i64) -> impl Iterator<Item = Lane> + use<> {
        self.streets.get(&way).cloned().unwrap_or(0..0).flat_map(|street| Lane::both(street as u32))
    }
}

impl Relation {
    /// `None` unless it is a restriction for trucks.
    pub fn new<'a>(members: impl Iterator<Item = Member<'a>>, tags: Tags) -> Option<Self> {
        let mode = tags.get("type")?.strip_prefix("restriction")?;
        let excepted = tags.get("except").is_some_and(|modes| modes.split([';', ',']).any(|mode| mode.trim() == "hgv"));
        if !MODES.contains(&mode) || excepted {
            return None;
        }
        let mut relation = Self::default();
        for member in members.take(MOST_MEMBERS) {
            match (member.role, member.is_node) {
                ("from", false) => relation.from.push(member.id),
                ("via", true) => relation.via_node = Some(member.id),
                ("via", false) => relation.via_ways.push(member.id),
                ("to", false) => relation.to.push(member.id),
                _ => {}
            }
        }
        Some(relation)
    }

    /// `None` unless it binds such trucks at some time while they work.
    pub fn for_profile(&self, tags: Tags, profile: &Profile) -> Option<Self> {
        let kinds = binding(profile.passing(tags, "").stated("restriction", &MODES));
        // A condition is sometimes left in the plain tag.
        let mut kinds = kinds.iter().filter_map(|kind| kind.value.split('@').next()).map(str::trim);
        let kind =
            kinds.rfind(|kind| (kind.starts_with("no_") || kind.starts_with("only_")) && !kind.ends_with("_on_red"))?;
        Some(Self { only: kind.starts_with("only_"), only_u_turn: kind == "only_u_turn", ..self.clone() })
    }

    pub fn restrictions(&self, map: &StreetMap, ways: &Ways) -> Vec<Restriction> {
        // A way beyond the extract's edge says nothing of the ways within.
        if !self.to.iter().any(|way| ways.streets.contains_key(way)) {
            return Vec::new();
        }
        let mut restrictions = Vec::new();
        for (&from, lane) in self.from.iter().flat_map(|way| ways.lanes(*way).map(move |lane| (way, lane))) {
            let Some(path) = self.path_from(lane, map, ways) else { continue };
            let end = map.head(path[path.len() - 1]);
            // A ban from a way onto itself is on turning round, not on driving on.
            let meant = |way: i64, next: Lane| {
                (self.only && !self.only_u_turn) || way != from || path.len() > 1 || next == lane.reversed()
            };
            let lanes = self.to.iter().flat_map(|&way| ways.lanes(way).filter(move |&next| meant(way, next)));
            let to: Vec<Lane> = lanes.filter(|&next| map.tail(next) == end).collect();
            if !to.is_empty() || (self.only && path.len() == 1) {
                restrictions.push(Restriction { only: self.only, path, to });
            }
        }
        restrictions
    }

    /// `first` and the lanes of the via ways after it, if they join up. They may be listed in any order.
    fn path_from(&self, first: Lane, map: &StreetMap, ways: &Ways) -> Option<Vec<Lane>> {
        if self.via_ways.is_empty() {
            return (*ways.via_points.get(&self.via_node?)? == map.head(first)).then(|| vec![first]);
        }
        let (mut path, mut left) = (vec![first], self.via_ways.clone());
        while !left.is_empty() {
            let at = map.head(path[path.len() - 1]);
            let onward = |(index, way): (usize, &i64)| {
                let along: Vec<Lane> = ways.lanes(*way).filter(|lane| lane.is_forward()).collect();
                let against = along.iter().rev().map(|lane| lane.reversed()).collect();
                let starts_here = |lanes: &Vec<Lane>| lanes.first().is_some_and(|&lane| map.tail(lane) == at);
                Some((index, [along, against].into_iter().find(starts_here)?))
            };
            let (index, lanes) = left.iter().enumerate().find_map(onward)?;
            left.remove(index);
            path.extend(lanes);
        }
        Some(path)
    }
}
