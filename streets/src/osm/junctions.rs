//! Cuts ways into streets that run from junction to junction.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::restrictions::Ways;
use super::{Extract, Mark, Passage, Road};
use crate::earth;
use crate::map::{ClosedWay, Kerb, PointNames, Street, StreetMap};

impl Extract {
    /// It has the streets that are open to any profile.
    pub fn street_map(&self, profile: usize) -> StreetMap {
        let open = self.roads.par_iter().filter(|road| road.passages.iter().any(Passage::is_open));
        let runs: Vec<(&Road, Vec<usize>)> =
            open.flat_map_iter(|road| self.runs(road).into_iter().map(move |run| (road, run))).collect();
        let is_junction = self.junctions(&runs);
        let (mut map, mut ids) = (StreetMap::default(), Vec::new());
        let mut points: Vec<Option<u32>> = vec![None; self.nodes.len()];
        let mut ways = Ways { streets: HashMap::new(), via_points: HashMap::new() };
        for (road, run) in &runs {
            for piece in pieces(run, &is_junction) {
                let point = |&node: &usize| {
                    *points[node].get_or_insert_with(|| {
                        ids.push(self.nodes[node].0);
                        map.positions.push(self.position(node));
                        map.positions.len() as u32 - 1
                    })
                };
                let shape: Vec<u32> = piece.iter().map(point).collect();
                let siblings = ways.streets.entry(road.id).or_insert(map.streets.len()..map.streets.len());
                siblings.end += 1;
                map.streets.push(street(road, road.passages[profile], siblings.len(), shape, &map));
            }
        }
        let point_of = |id: i64| points[self.find(id)?];
        let marked = |mark| -> HashSet<u32> {
            self.marks
                .iter()
                .filter(|node| (node.0, node.2) == (profile, mark))
                .filter_map(|node| point_of(node.1))
                .collect()
        };
        map.barriers = marked(Mark::Barrier);
        keep_local(&mut map, &marked(Mark::Local));
        let turning_places = marked(Mark::TurningPlace);
        map.turning = map.open_lanes().filter(|&lane| turning_places.contains(&map.head(lane))).collect();
        ways.via_points = self.via_nodes().filter_map(|id| Some((id, point_of(id)?))).collect();
        for road in &self.roads {
            ways.streets.entry(road.id).or_insert(0..0);
        }
        for (_, relation) in self.relations.iter().filter(|(bound, _)| *bound == profile) {
            let restrictions = relation.restrictions(&map, &ways);
            let forced = restrictions.iter().filter(|rule| relation.only_u_turn && rule.path.len() == 1);
            map.turning.extend(forced.map(|rule| rule.path[0]));
            map.restrictions.extend(restrictions);
        }
        map.closed = self.roads.iter().filter_map(|road| self.closed(road, road.passages[profile])).collect();
        map.names = PointNames::Osm(ids);
        map
    }

    fn closed(&self, road: &Road, passage: Passage) -> Option<ClosedWay> {
        let reason = passage.closure?;
        let line: Vec<_> = self.runs(road).into_iter().flatten().map(|node| self.position(node)).collect();
        (!line.is_empty()).then(|| ClosedWay {
            id: format!("w{}", road.id),
            name: road.name.clone(),
            classes: vec![passage.class],
            reason,
            one_way_only: passage.is_open(),
            line,
        })
    }

    fn via_nodes(&self) -> impl Iterator<Item = i64> {
        self.relations.iter().filter_map(|(_, relation)| relation.via_node)
    }

    /// The stretches of a road that lie within the extract.
    fn runs(&self, road: &Road) -> Vec<Vec<usize>> {
        let mut nodes: Vec<Option<usize>> = road.nodes.iter().map(|&id| self.find(id)).collect();
        nodes.dedup();
        let runs = nodes.split(Option::is_none).filter(|run| run.len() > 1);
        runs.map(|run| run.iter().flatten().copied().collect()).collect()
    }

    fn junctions(&self, runs: &[(&Road, Vec<usize>)]) -> Vec<bool> {
        let (mut seen, mut is_junction) = (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        for &node in runs.iter().flat_map(|(_, run)| run) {
            is_junction[node] |= std::mem::replace(&mut seen[node], true);
        }
        let marked = self.marks.iter().filter(|node| node.2 != Mark::Local).map(|node| node.1);
        for node in marked.chain(self.via_nodes()).filter_map(|id| self.find(id)) {
            is_junction[node] = true;
        }
        is_junction
    }
}

/// Makes the streets through `gates` local. Where three streets meet, there is no telling which is meant.
fn keep_local(map: &mut StreetMap, gates: &HashSet<u32>) {
    let mut streets: HashMap<u32, Vec<usize>> = HashMap::new();
    for (index, street) in map.streets.iter().enumerate().filter(|(_, street)| street.is_open()) {
        for &gate in street.points.iter().filter(|point| gates.contains(point)) {
            streets.entry(gate).or_default().push(index);
        }
    }
    for index in streets.into_values().filter(|streets| streets.len() <= 2).flatten() {
        map.streets[index].local = [true; 2];
    }
}

/// A loop is halved, so that a street's ends tell its direction.
fn pieces<'a>(run: &'a [usize], is_junction: &[bool]) -> Vec<&'a [usize]> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for end in (1..run.len()).filter(|&end| is_junction[run[end]] || end + 1 == run.len()) {
        if run[start] == run[end] {
            let middle = (start + end) / 2;
            pieces.push(&run[start..=middle]);
            start = middle;
        }
        pieces.push(&run[start..=end]);
        start = end;
    }
    pieces
}

fn street(road: &Road, passage: Passage, number: usize, points: Vec<u32>, map: &StreetMap) -> Street {
    let length = points.windows(2).map(|pair| earth::metres(map.position(pair[0]), map.position(pair[1]))).sum();
    Street {
        is_roundabout: road.is_roundabout,
        id: format!("w{}-{number}", road.id),
        name: road.name.clone(),
        classes: vec![passage.class],
        local: passage.local,
        kerb: if passage.is_open() { passage.kerb } else { Kerb::None },
        points,
        length,
        seconds: passage.speeds.map(|speed| Some(length / speed?)),
    }
}
