//! What each piece of a patch costs on each of its routes, beyond the driving.

use super::ground::Ground;
use super::outline::Outline;
use super::trips::ByTrip;
use crate::rules::Rule;
use crate::search::Search;
use crate::travel::{Node, visit_of};

/// What a piece pays for leaving the route that it is tied to, relative to the scale. Much more would swamp a float's
/// other digits.
const TORN: f64 = 1e3;

/// For each trip, as a distance. The lowest is zero.
pub(super) fn of<R: Rule>(
    search: &Search<R>,
    outline: &Outline,
    ground: &Ground,
    (own, nodes): (usize, &[Node]),
) -> ByTrip {
    let (plan, mut prices, mut trip) = (&search.plan, ByTrip::<f32>::default(), 0);
    let is_tied = plan.ties.any() && nodes.iter().any(|&node| plan.is_tied(visit_of(node), plan.path(own).day));
    for trips in outline.routes() {
        let (route, summary) = (trips[0].route, &plan.routes[trips[0].route].summary);
        let price: f64 = nodes.iter().map(|&node| plan.rules.affinity(summary, visit_of(node))).sum();
        for _ in trips {
            prices[trip] = (price + if is_tied && route != own { TORN * search.scale } else { 0.0 }) as f32;
            trip += 1;
        }
    }
    let least = (0..trip).map(|trip| prices[trip]).fold(f32::MAX, f32::min);
    ByTrip::from_fn(|other| if other < trip { (prices[other] - least) / ground.rates[other].max(1e-6) } else { 0.0 })
}
