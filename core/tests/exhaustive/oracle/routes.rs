//! Every route worth driving, for each set of tasks.

use std::collections::BTreeMap;

use dustcart_core::model::{Problem, Stop};

use super::driver::{Call, Driven, Driver};
use super::keep;

/// For each set of tasks, the routes of one truck type that no other route covers.
pub type RouteTable = Vec<Vec<(Driven, Vec<Stop>)>>;

/// Tries every order, direction, place to unload, site, leg for the break and service time.
/// The one thing left out is calling at a site with nothing to tip.
pub fn all_routes(problem: &Problem, driver: &Driver) -> RouteTable {
    let services = (0..).zip(&problem.tasks).flat_map(|(task, details)| {
        (0..details.approaches.len() as u8).map(move |approach| Stop::Serve { task, approach })
    });
    let stops: Vec<Stop> = services.chain((0..problem.sites.len() as u32).map(|site| Stop::Unload { site })).collect();
    let mut table: RouteTable = vec![Vec::new(); 1 << problem.tasks.len()];
    let (depot, start) = driver.start();
    let mut open = BTreeMap::from([(depot, start.into_iter().map(|start| (start, Vec::new())).collect::<Vec<_>>())]);
    while let Some((place, ways)) = open.pop_first() {
        let may_rest = problem.rest.is_some() && !place.has_rested;
        for rests in [false, true].into_iter().filter(|&rests| may_rest || !rests) {
            let extended = |route: &[Stop], stop: Option<Stop>| -> Vec<Stop> {
                route.iter().copied().chain(rests.then_some(Stop::Break)).chain(stop).collect()
            };
            for (progress, route) in &ways {
                if let Some(driven) = driver.go_home(place, *progress, rests) {
                    keep(&mut table[place.served], driven, || extended(route, None));
                }
            }
            for &stop in &stops {
                let achieves = |call: &Call| (call.next.served, call.next.tipped) != (place.served, place.tipped);
                let Some(call) = driver.call(place, stop, rests).filter(achieves) else { continue };
                for (progress, route) in &ways {
                    for after in driver.make(&call, *progress) {
                        keep(open.entry(call.next).or_default(), after, || extended(route, Some(stop)));
                    }
                }
            }
        }
    }
    table
}

/// The given stops at their cheapest times, or `None` if they break a rule.
pub fn drive(driver: &Driver, stops: &[Stop]) -> Option<Driven> {
    let (mut place, start) = driver.start();
    let (mut ways, mut rests) = (start.into_iter().map(|start| (start, ())).collect::<Vec<_>>(), false);
    for &stop in stops {
        if stop == Stop::Break {
            if std::mem::replace(&mut rests, true) {
                return None;
            }
            continue;
        }
        let call = driver.call(place, stop, rests)?;
        for (progress, ()) in std::mem::take(&mut ways) {
            driver.make(&call, progress).for_each(|after| keep(&mut ways, after, || ()));
        }
        place = call.next;
    }
    ways.iter().filter_map(|(progress, ())| driver.go_home(place, *progress, rests)).min_by_key(|driven| driven.cost)
}
