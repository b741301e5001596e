//! Stops that several truck profiles share, although each has a place of its own for them.

use dustcart_core::model::TruckSet;
use dustcart_streets::earth;
use dustcart_streets::map::StreetMap;
use dustcart_streets::snapping::{Driving, Place, Roads, Snapped, Snapper, Target, Way, Yards};

use crate::city::requests::Request;
use crate::city::scenario::Scenario;
use crate::notation::Parsed;

/// Where each [`Ground`] makes one stop, if it can.
pub(super) type Stop = Vec<Option<Place>>;

/// One map with its trucks.
pub(super) struct Ground<'a> {
    pub roads: Roads<'a>,
    yards: Yards,
    /// For each of `yards`, its number among the fleet's.
    numbers: Vec<usize>,
    trucks: TruckSet,
    /// False for a map that only shows what could be served if no area were closed.
    pub is_driven: bool,
}

impl<'a> Ground<'a> {
    pub fn new(scenario: &Scenario, map: &'a StreetMap, profile: usize, is_driven: bool) -> Self {
        let Scenario { ref fleet, driving_side: side, turn_prices, snap_distance, quickest_paths, .. } = *scenario;
        let own = || fleet.trucks.iter().enumerate().filter(|(_, truck)| truck.profile == profile);
        let arms = own().map(|(number, truck)| (number, truck.arm)).collect();
        let roads = Roads::new(map, Driving { side, turn_prices, takes_quickest: quickest_paths, arms, snap_distance });
        let is_own = |&depot: &usize| {
            let mut users =
                fleet.trucks.iter().filter(|truck| truck.depot == depot || truck.end_depot == Some(depot)).peekable();
            users.peek().is_none() && profile == 0 || users.any(|truck| truck.profile == profile)
        };
        let all: Vec<_> = fleet.yards().map(|yard| &yard.location).collect();
        let numbers: Vec<usize> = (0..fleet.depots.len()).filter(is_own).chain(fleet.depots.len()..all.len()).collect();
        let locations: Vec<_> = numbers.iter().map(|&yard| all[yard]).collect();
        let yards = Yards::new(&roads, &locations, numbers.len() - fleet.sites.len());
        Self { roads, yards, numbers, trucks: own().map(|(number, _)| number).collect(), is_driven }
    }

    /// `None` for another profile's depot.
    fn yard(&self, number: usize) -> Option<&Parsed<Place>> {
        self.numbers.iter().position(|&own| own == number).map(|place| &self.yards.places[place])
    }

    /// The same, unless closed areas have moved it by over `reach` from where it is on the `unclosed` map.
    pub fn yard_as_on(&self, unclosed: Option<&Self>, number: usize, reach: f64) -> Option<Parsed<Place>> {
        let place = self.yard(number)?.clone();
        let usual = unclosed.and_then(|ground| Some(ground.roads.position(ground.yard(number)?.clone().ok()?)));
        let stays =
            |usual| place.as_ref().is_ok_and(|&place| earth::metres(self.roads.position(place), usual) <= reach);
        let cause = "a closed area cuts it off from its street; shrink the area, or give the place of another gate";
        Some(if usual.is_none_or(stays) { place } else { Err(cause.into()) })
    }

    /// Only the ways of trucks that may serve it keep any.
    fn snap(&self, request: &Request) -> Parsed<Snapped> {
        let mut snapped = Snapper::new(&self.roads, &self.yards).snap(&request.target)?;
        snapped.ways.iter_mut().for_each(|way| way.trucks = way.trucks & request.trucks & self.trucks);
        match snapped.ways.iter().any(|way| !way.trucks.is_empty()) {
            true => Ok(snapped),
            false => {
                Err("no truck that may serve it and carries its waste has an arm on its side; name another".into())
            }
        }
    }
}

/// How the request is served by the profiles that come about as near to it as any. If only a closed area is in the
/// way, its ways have no truck.
pub(super) fn snap(grounds: &[Ground], request: &Request) -> Parsed<(Snapped, Vec<Way<Stop>>)> {
    let concerned = grounds.iter().enumerate().filter(|(_, ground)| !(ground.trucks & request.trucks).is_empty());
    let tried: Vec<(usize, Parsed<Snapped>)> =
        concerned.map(|(number, ground)| (number, ground.snap(request))).collect();
    let Some(nearest) = tried.iter().filter_map(|(_, found)| Some(found.as_ref().ok()?.metres)).reduce(f64::min) else {
        return Err(tried.into_iter().rev().find_map(|(_, found)| found.err()).unwrap_or_default());
    };
    let mut found: Vec<(usize, Snapped)> =
        tried.into_iter().filter_map(|(number, found)| Some((number, found.ok()?))).collect();
    found.retain(|(_, snapped)| snapped.is_about_as_near(nearest));
    let is_served = grounds[found[0].0].is_driven;
    found.retain(|&(number, _)| grounds[number].is_driven == is_served);

    let (mut ways, mut lanes): (Vec<Way<Stop>>, Vec<_>) = Default::default();
    for (number, way) in found.iter().flat_map(|(number, snapped)| snapped.ways.iter().map(|way| (*number, way))) {
        // Directions are kept apart where they can be, so that a route can change its truck.
        let (lane, free) = (grounds[number].roads.lane(way.entry), |&slot: &usize| ways[slot].entry[number].is_none());
        let alike = (0..ways.len()).filter(free).find(|&slot| lanes[slot] == lane);
        let is_flexible = ways.len() == 2 || matches!(request.target, Target::Container(_));
        let slot = alike.or_else(|| (0..ways.len()).find(free).filter(|_| is_flexible)).unwrap_or(ways.len());
        if slot == ways.len() {
            let (entry, exit) = (vec![None; grounds.len()], vec![None; grounds.len()]);
            ways.push(Way { entry, exit, metres: way.metres, seconds: 0.0, trucks: TruckSet::NONE });
            lanes.push(lane);
        }
        let shared = &mut ways[slot];
        (shared.entry[number], shared.exit[number]) = (Some(way.entry), Some(way.exit));
        shared.seconds = shared.seconds.max(way.seconds);
        shared.trucks = shared.trucks | if is_served { way.trucks } else { TruckSet::NONE };
    }
    Ok((found.swap_remove(0).1, ways))
}
