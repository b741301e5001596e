//! With a street map: from requests to ports of each profile's turn-expanded graph.

use dustcart_core::model::Port;
use dustcart_streets::map::PointNames;
use dustcart_streets::network::Compiled;
use dustcart_streets::osm::CREDIT;
use dustcart_streets::snapping::{Place, Roads, Snapped, Target, Way};
use indexmap::IndexSet;
use rayon::prelude::*;

use super::stops::{self, Ground, Stop};
use super::{Placed, Visit, merge};
use crate::InputError;
use crate::annotations::{Annotations, Surface};
use crate::city::map_source::{Maps, trucks_of};
use crate::city::requests::Intake;
use crate::city::scenario::Scenario;
use crate::notation::shortened;

/// A container further than this from its street is worth a second look.
const LONG_CARRY_METRES: f64 = 25.0;

pub fn on_streets(scenario: &Scenario, maps: &Maps, intake: &mut Intake) -> Result<Placed, InputError> {
    let all = [(&maps.driven, true), (&maps.unclosed, false)].into_iter();
    let all: Vec<_> =
        all.flat_map(|(maps, is_driven)| maps.iter().enumerate().map(move |map| (map, is_driven))).collect();
    let grounds: Vec<Ground> =
        all.into_par_iter().map(|((profile, map), is_driven)| Ground::new(scenario, map, profile, is_driven)).collect();
    let driven = &grounds[..maps.driven.len()];
    let (yards, mut known) = (yards(scenario, &grounds, driven.len(), intake)?, IndexSet::new());
    let singles = snap_all(&grounds, &mut known, intake);
    let kerb = |stop: usize| Vec::from_iter(known[stop].iter().map(|place: &Option<Place>| place.map(Place::segment)));
    let visits = merge::merged(singles, scenario, kerb);

    // Only the stops that are left after merging get ports.
    let mut stops: Vec<&Stop> = yards.iter().collect();
    let mut number = |stop: usize| {
        stops.push(&known[stop]);
        [stops.len() - 1; 2]
    };
    let visits: Vec<Visit<usize>> = visits.into_iter().map(|visit| visit.with_ports(&mut number)).collect();
    let compile = |(profile, ground): (usize, &Ground)| {
        let places = |stops: &[&Stop]| Vec::from_iter(stops.iter().filter_map(|stop| stop[profile]));
        ground.roads.connect(&places(&stops), places(&stops[..yards.len()]).len())
    };
    let mut compiled: Vec<Compiled> = driven.par_iter().enumerate().map(compile).collect();
    let ports = if grounds.len() == 1 { compiled[0].ports.clone() } else { share(&mut compiled, &stops) };

    let mut annotations = annotations(maps, &mut compiled);
    let has_streets = visits.iter().any(|visit| matches!(visit.requests[0].0.target, Target::Street { .. }));
    let count = ports.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
    annotations.port_names = vec![String::new(); if has_streets { count } else { 0 }];
    for (stop, ends) in stops.iter().zip(&ports) {
        let Some((roads, place)): Option<(&Roads, Place)> =
            grounds.iter().zip(*stop).find_map(|(ground, place)| Some((&ground.roads, (*place)?)))
        else {
            continue;
        };
        for port in ends.map(|port| port as usize) {
            annotations.port_names.get_mut(port).into_iter().for_each(|name| *name = roads.name(place));
            if grounds.len() > 1 && annotations.surface == Surface::Earth {
                annotations.positions.resize(count, [0.0; 2]);
                annotations.positions[port] = roads.position(place);
            }
        }
    }
    Ok(Placed {
        networks: compiled.iter_mut().map(Compiled::network).collect(),
        visits: visits.into_iter().map(|visit| visit.with_ports(|stop| ports[stop])).collect(),
        yards: ports[..yards.len()].iter().map(|ends| ends[0]).collect(),
        annotations,
    })
}

/// A depot must be within reach of its own trucks, and a site of some.
fn yards(scenario: &Scenario, all: &[Ground], profiles: usize, intake: &mut Intake) -> Result<Vec<Stop>, InputError> {
    let (grounds, unclosed) = all.split_at(profiles);
    let (mut stops, mut faults) = (Vec::new(), Vec::new());
    for (number, yard) in scenario.fleet.yards().enumerate() {
        let place = |profile: usize| grounds[profile].yard_as_on(unclosed.get(profile), number, scenario.snap_distance);
        let stop: Stop = (0..profiles).map(|profile| place(profile)?.ok()).collect();
        let is_fault = number < scenario.fleet.depots.len() || stop.iter().all(Option::is_none);
        for profile in 0..profiles {
            let Some(Err(cause)) = place(profile) else { continue };
            let trucks = trucks_of(scenario, profile);
            match grounds.len() {
                1 => faults.push(yard.error(&cause)),
                _ if is_fault => faults.push(yard.error(&format!("for {trucks}, {cause}"))),
                _ => intake
                    .warnings
                    .push(yard.error(&format!("{trucks} cannot get there, and do not unload there")).to_string()),
            }
        }
        stops.push(stop);
    }
    InputError::unless_empty(faults).map(|()| stops)
}

fn snap_all(grounds: &[Ground], known: &mut IndexSet<Stop>, intake: &mut Intake) -> Vec<Visit<usize>> {
    let (mut visits, mut far) = (Vec::new(), Vec::new());
    let snapped: Vec<_> = intake.requests.par_iter().map(|request| stops::snap(grounds, request)).collect();
    for (request, snapped) in std::mem::take(&mut intake.requests).into_iter().zip(snapped) {
        match snapped {
            Ok((Snapped { position, street, side, metres, .. }, ways)) => {
                far.extend((metres > LONG_CARRY_METRES).then(|| (metres, request.id.clone())));
                let numbered = |Way { entry, exit, metres, seconds, trucks }| {
                    let [entry, exit] = [entry, exit].map(|stop| known.insert_full(stop).0);
                    Way { entry, exit, metres, seconds, trucks }
                };
                let ways = ways.into_iter().map(numbered).collect();
                visits.push(Visit { requests: vec![(request, position)], ways, street, side });
            }
            Err(cause) => intake.reject(request.origin, request.id, cause),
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

/// Gives all profiles the same ports for each stop: that at which a truck arrives, and that from which it goes on.
fn share(compiled: &mut [Compiled], stops: &[&Stop]) -> Vec<[Port; 2]> {
    let (mut own_ports, mut shared): (Vec<_>, _) =
        (compiled.iter().map(|own| own.ports.iter()).collect(), IndexSet::new());
    let number = |stop: &&Stop| {
        let own: Vec<_> =
            own_ports.iter_mut().zip(*stop).map(|(ports, place)| place.and_then(|_| ports.next())).collect();
        // The places tell apart the stops that no profile reaches.
        let key = |end: usize| {
            (Vec::from_iter(own.iter().map(|ends| ends.map(|ends| ends[end]))), stop[own.len()..].to_vec())
        };
        [0, 1].map(|end| shared.insert_full(key(end)).0 as Port)
    };
    let ports = stops.iter().map(number).collect();
    for (profile, own) in compiled.iter_mut().enumerate() {
        own.share(
            shared.len() as u32,
            (0..).zip(&shared).filter_map(|(stop, (ports, _))| Some((stop, ports[profile]?))),
        );
    }
    ports
}

fn annotations(maps: &Maps, compiled: &mut [Compiled]) -> Annotations {
    let credit = matches!(maps.driven[0].names, PointNames::Osm(_)).then(|| CREDIT.into());
    let plain = Annotations { credit, closed_areas: maps.closed_areas.clone(), ..Annotations::default() };
    let mut drawings = compiled.iter_mut().filter_map(|own| own.drawing.take());
    let Some((positions, shapes)) = drawings.next() else { return plain };
    let profile_streets = drawings.map(|(_, shapes)| shapes).collect();
    Annotations { surface: Surface::Earth, positions, streets: Some(shapes), profile_streets, ..plain }
}
