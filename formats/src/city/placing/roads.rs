//! With a street map: from jobs to ports of the turn-expanded graph.

use std::collections::HashMap;

use dustcart_core::model::{Network, Port};
use rayon::prelude::*;

use super::snapping::Snapper;
use super::{Placed, Visit, merge, yards};
use crate::InputError;
use crate::atlas::{Atlas, Position};
use crate::city::earth;
use crate::city::jobs::{Intake, Target};
use crate::city::notation::{Parsed, shortened};
use crate::city::scenario::Scenario;
use crate::city::streets::{self, Gate, PointNames, Ports, Spot, StreetIndex, StreetMap, TICKS_PER_SEGMENT, Turns};

/// A container further than this from its street is worth a second look.
const LONG_CARRY_METRES: f64 = 25.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Spot(Spot),
    Gate(Gate),
}

pub struct Roads<'a> {
    pub scenario: &'a Scenario,
    pub map: &'a StreetMap,
    pub turns: Turns,
    pub index: StreetIndex<'a>,
    junctions: HashMap<&'a str, u32>,
}

pub fn on_streets(scenario: &Scenario, map: &StreetMap, intake: &mut Intake) -> Result<Placed, InputError> {
    let (turns, index) = rayon::join(|| Turns::new(map, scenario.turn_prices), || StreetIndex::new(map));
    let junctions = match &map.names {
        PointNames::Table(names) => names.iter().map(String::as_str).zip(0..).collect(),
        PointNames::Osm(_) => HashMap::new(),
    };
    let roads = Roads { scenario, map, turns, index, junctions };
    let (gates, reach) = yards::gates(&roads)?;
    let segment = |place: Place| match place {
        Place::Spot(spot) => Place::Spot(Spot { tick: spot.tick / TICKS_PER_SEGMENT, ..spot }),
        gate => gate,
    };
    let visits = merge::merged(snap_all(&Snapper { roads: &roads, reach: &reach }, intake), scenario, segment);
    Ok(roads.connect(visits, &gates))
}

fn snap_all(snapper: &Snapper, intake: &mut Intake) -> Vec<Visit<Place>> {
    let (mut visits, mut far) = (Vec::new(), Vec::new());
    let snapped: Vec<_> = intake.jobs.par_iter().map(|job| snapper.visit(job)).collect();
    for (job, snapped) in std::mem::take(&mut intake.jobs).into_iter().zip(snapped) {
        match snapped {
            Ok((visit, metres)) => {
                visits.push(visit);
                far.extend((metres > LONG_CARRY_METRES).then_some((metres, job.id)));
            }
            Err(cause) => intake.reject(job.origin, job.id, cause),
        }
    }
    if let Some((metres, id)) = far.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        intake.warnings.push(format!(
            "{} container(s) stand over {LONG_CARRY_METRES} m from where a truck can stop; the furthest is \"{}\", at {metres:.0} m",
            far.len(),
            shortened(id)
        ));
    }
    visits
}

impl Roads<'_> {
    pub fn junction(&self, name: &str) -> Parsed<u32> {
        self.junctions.get(name).copied().ok_or_else(|| match self.map.names {
            PointNames::Osm(_) => {
                "it is given by node, which needs a table of links as streets; give lat and lon".into()
            }
            PointNames::Table(_) => {
                format!("no link starts or ends at its node \"{}\"; name one that does", shortened(name))
            }
        })
    }

    pub fn why_too_far(&self, [lon, lat]: Position, reach: f64) -> String {
        const WIDE_METRES: f64 = 3000.0;
        if !self.map.is_drawn() {
            return "the links have no coordinates; give its node, and not lat and lon".into();
        }
        if earth::is_on_earth([lat, lon]) && !self.index.near([lat, lon], reach).is_empty() {
            return "its lat and lon seem to be swapped; exchange them".into();
        }
        let radii = [2.0, 4.0, 8.0, 16.0, 32.0, 64.0].map(|times| WIDE_METRES.min(times * reach.max(50.0)));
        let nearest = radii.into_iter().find_map(|wide| self.index.near([lon, lat], wide).first().copied());
        match nearest {
            Some(foot) => format!(
                "it is too far from a street that trucks may use, {:.0} m where {reach} m is allowed; \
                 move it, raise snap_distance, or open its street under [access]",
                foot.metres
            ),
            None => "it is too far from any street of the map; check its coordinates, or use a larger extract".into(),
        }
    }

    fn connect(&self, visits: Vec<Visit<Place>>, yards: &[Gate]) -> Placed {
        let ends = visits.iter().flat_map(|visit| &visit.ways).flat_map(|way| [way.entry, way.exit]);
        let places: Vec<Place> = yards.iter().copied().map(Place::Gate).chain(ends).collect();
        let gates = places.iter().filter_map(|place| if let Place::Gate(gate) = place { Some(*gate) } else { None });
        let spots = places.iter().filter_map(|place| if let Place::Spot(spot) = place { Some(*spot) } else { None });
        let ports = Ports::new(self.map, &self.turns, gates.collect(), spots);
        let full_port = |place: Place| match place {
            Place::Spot(spot) => ports.at(spot),
            Place::Gate(gate) => ports.of_gate(gate),
        };
        let stops: Vec<Port> = places.iter().copied().map(full_port).collect();
        let reduced = streets::reduce(&ports, &stops, self.most_central(&ports, &stops));
        let (port, mut atlas) = (|place| reduced.port(full_port(place)), Atlas::default());
        let around: Vec<Port> = places.iter().copied().map(port).collect();
        streets::draw(&mut atlas, self.map, &self.turns, &ports, &reduced, &around);
        if visits.iter().any(|visit| matches!(visit.jobs[0].0.target, Target::Street { .. })) {
            atlas.port_names = vec![String::new(); reduced.chains.len()];
            for &place in &places {
                atlas.port_names[port(place) as usize] = self.name(place);
            }
        }
        let visits = visits.into_iter().map(|visit| visit.with_ports(port)).collect();
        let yards = around[..yards.len()].into();
        Placed {
            network: Network::Graph { ports: reduced.chains.len() as u32, links: reduced.links },
            visits,
            yards,
            atlas,
        }
    }

    fn most_central(&self, ports: &Ports, stops: &[Port]) -> Port {
        if !self.map.is_drawn() {
            return stops[0];
        }
        let positions: Vec<Position> = stops.iter().map(|&stop| ports.position(self.map, &self.turns, stop)).collect();
        let middle =
            [0, 1].map(|axis| positions.iter().map(|position| position[axis]).sum::<f64>() / stops.len() as f64);
        let away = positions.iter().map(|&position| earth::metres(middle, position) as u64);
        away.zip(stops).min().map_or(stops[0], |(_, &stop)| stop)
    }

    /// The junction at a place, or else its street.
    fn name(&self, place: Place) -> String {
        match place {
            Place::Gate(Gate::Junction(point)) => self.map.point_name(point),
            Place::Gate(Gate::Street { street, .. }) => self.map.streets[street as usize].id.clone(),
            Place::Spot(Spot { state, tick }) => match self.turns.lane(state) {
                lane if tick == 0 => self.map.point_name(self.map.tail(lane)),
                lane if tick == self.map.end(lane) => self.map.point_name(self.map.head(lane)),
                lane => self.map.street(lane).id.clone(),
            },
        }
    }
}
