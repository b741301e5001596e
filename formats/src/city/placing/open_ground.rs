//! With no street map: straight lines times a detour factor.

use dustcart_core::model::{Geometry, Metric, Network, Port, Rounding};
use dustcart_streets::snapping::{Location, Target, Way};
use dustcart_streets::{earth, scale};

use super::{Placed, Visit, merge};
use crate::InputError;
use crate::annotations::{Annotations, Position, Surface};
use crate::city::requests::Intake;
use crate::city::scenario::{Scenario, Travel};
use crate::notation::Parsed;

/// Further from every depot than a day's round can go, so the coordinates must be wrong.
const FURTHEST_METRES: f64 = 300_000.0;

pub fn on_open_ground(scenario: &Scenario, intake: &mut Intake) -> Result<Placed, InputError> {
    let at = |location: &Location| if let Location::At(position) = location { Some(*position) } else { None };
    let depots: Vec<Position> = scenario.fleet.depots.iter().filter_map(|depot| at(&depot.location)).collect();
    let mut points = Vec::new();
    for yard in scenario.fleet.yards() {
        points.push(position(&yard.location, &depots).map_err(|cause| yard.error(&cause))?);
    }
    let (yards, mut singles) = ((0..points.len() as Port).collect(), Vec::new());
    for request in std::mem::take(&mut intake.requests) {
        let Target::Container(location) = &request.target else { continue };
        match position(location, &depots) {
            Ok(at) => {
                let ways = vec![Way::stop(at, request.trucks)];
                singles.push(Visit { requests: vec![(request, Some(at))], ways, street: None, side: None });
            }
            Err(cause) => intake.reject(request.origin, request.id, cause),
        }
    }
    // Without streets there is no telling whether two near containers share a kerb.
    let visits = merge::merged(singles, scenario, |at| at.map(f64::to_bits)).into_iter().map(|visit| {
        points.push(visit.ways[0].entry);
        visit.with_ports(|_| [points.len() as Port - 1; 2])
    });
    let visits = visits.collect();
    let speeds: Vec<String> =
        scenario.fleet.profiles.iter().map(|travel| format!("{:.0}", travel.speed * 3.6)).collect();
    intake.warnings.push(format!(
        "there is no street map, so distances are straight lines times {}, driven at {} km/h; one-ways and sides are not known",
        scenario.detour,
        speeds.join(" or ")
    ));
    let annotations = Annotations { surface: Surface::Earth, positions: points.clone(), ..Annotations::default() };
    let network = |travel: &Travel| {
        let (points, factor, pace) = (points.clone(), scenario.detour, scale::PER_SECOND / travel.speed);
        Network::Geometry(Geometry { points, metric: Metric::Sphere, factor, rounding: Rounding::None, pace })
    };
    Ok(Placed { networks: scenario.fleet.profiles.iter().map(network).collect(), visits, yards, annotations })
}

fn position(location: &Location, depots: &[Position]) -> Parsed<Position> {
    let &Location::At([lon, lat]) = location else {
        return Err("it is given by node, which needs a table of links as streets; give lat and lon".into());
    };
    let away = |position| depots.iter().map(|&depot| earth::metres(depot, position)).fold(f64::INFINITY, f64::min);
    let (metres, if_swapped) = (away([lon, lat]), away([lat, lon]));
    if if_swapped < FURTHEST_METRES && metres > 50_000.0_f64.max(10.0 * if_swapped) {
        Err("its lat and lon, or the depot's, seem to be swapped; exchange them".into())
    } else if metres > FURTHEST_METRES {
        Err(format!("it lies {:.0} km from the depot; check the coordinates of both", metres / 1000.0))
    } else {
        Ok([lon, lat])
    }
}
