//! Compactness: a route pays for the scatter of its stops, the root of their summed squared distances from their centre.
//!
//! Squared distances make the best areas convex, as in k-means. The root makes the scatter a length that stays the same
//! when an area is cut into like parts, so it gives no reason to use more trucks.

use std::ops::Range;

use crate::model::validate::{Checked, require};
use crate::model::{Cost, Network, Problem};
use crate::rules::{Advice, Breach, Drive, Family, Hold, Path, RouteReport, RouteTotals, Rule, Scope, Weights};

/// A unit of scatter costs as much as driving so many. At half of it, 30% of Porto's stops lay in another truck's area.
const WEIGHT: f64 = 4.0;
/// Keeps the sums of squares within 128 bits, and a scatter's price within 64.
const FURTHEST: i32 = 1 << 28;

pub(crate) struct Scatter;

impl Scatter {
    /// The cost units that `--compact` gives for a unit of scatter.
    pub fn usual_price(problem: &Problem) -> f64 {
        let ratio = |time: f64, distance: f64| time / distance.max(1.0);
        let sum = |figures: &[u32]| {
            figures.iter().filter(|&&figure| figure != Network::NO_WAY).map(|&figure| f64::from(figure)).sum()
        };
        let pace = match &problem.network {
            Network::Graph { links, .. } => ratio(
                links.iter().map(|link| f64::from(link.time)).sum(),
                links.iter().map(|link| f64::from(link.distance)).sum(),
            ),
            Network::Geometry(geometry) => geometry.pace / problem.units.distance,
            Network::Matrix { times, .. } if times.is_empty() => 1.0,
            Network::Matrix { distances, times, .. } => ratio(sum(times), sum(distances)),
        };
        let rates = problem.trucks.iter().map(|truck| truck.distance_cost as f64 + truck.wage.rate * pace);
        WEIGHT * rates.sum::<f64>() / problem.trucks.len() as f64
    }
}

impl Family for Scatter {
    fn validate(&self, problem: &Problem) -> Checked {
        let shape = &problem.shape;
        require(shape.positions.len() == problem.tasks.len() || shape.positions.is_empty() && !shape.compact, || {
            "compact routes need a position for every task; give an input with coordinates".into()
        })?;
        require(shape.positions.as_flattened().iter().all(|part| (-FURTHEST..=FURTHEST).contains(part)), || {
            format!("a task lies over {FURTHEST} stored units from the middle of the map; use a coarser unit")
        })
    }

    fn price_route(&self, Drive { problem, route, .. }: &Drive, report: &mut RouteReport, _: &[Breach]) {
        let points =
            || route.tasks().filter_map(|task| Some(problem.shape.positions.get(task as usize)?.map(f64::from)));
        let count = points().count() as f64;
        let [x, y] = [0, 1].map(|part| points().map(|point| point[part]).sum::<f64>() / count);
        let squares = points().map(|point| (point[0] - x) * (point[0] - x) + (point[1] - y) * (point[1] - y));
        report.price.scatter = squares.sum::<f64>().sqrt().round() as i64;
    }
}

#[derive(Clone)]
pub(crate) struct Compactness {
    /// For each visit.
    positions: Vec<[i32; 2]>,
    price: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Moments {
    count: i64,
    sums: [i64; 2],
    squares: i128,
    /// The rest follows from those.
    centre: [f64; 2],
    scatter: f64,
}

impl Compactness {
    pub fn new(Scope { problem, instance, target, .. }: Scope) -> Option<Self> {
        let position = |task: u32| problem.shape.positions[task as usize];
        // The price of time under a balance makes all driving dearer, and must not drown this one.
        let price = target.scatter_price? * (1.0 + target.band.map_or(0.0, |band| band.weight));
        Some(Self { positions: instance.visits.iter().map(|visit| position(visit.task)).collect(), price })
    }

    #[inline(always)]
    fn squared_distance(&self, moments: &Moments, visit: usize) -> f64 {
        let [east, north] = [0, 1].map(|part| f64::from(self.positions[visit][part]) - moments.centre[part]);
        east * east + north * north
    }
}

impl Rule for Compactness {
    type Summary = Moments;

    fn advise(&self, advice: &mut Advice) {
        let extent = |part: usize| {
            let values = || self.positions.iter().map(|position| f64::from(position[part]));
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        advice.dearest_surcharge += self.price * (extent(0) + extent(1)).max(0.0);
        advice.has_affinities |= self.price > 0.0;
    }

    fn reset(&self, _: &Path, moments: &mut Moments) {
        *moments = Moments::default();
    }

    #[inline(always)]
    fn count(&self, moments: &mut Moments, _: usize, visit: usize, sign: i64) {
        let [x, y] = self.positions[visit].map(i64::from);
        (moments.count, moments.sums) =
            (moments.count + sign, [moments.sums[0] + sign * x, moments.sums[1] + sign * y]);
        moments.squares += i128::from(sign * (x * x + y * y));
    }

    #[inline(always)]
    fn price(&self, _: &Path, _: Range<usize>, moments: &mut Moments, totals: &mut RouteTotals) {
        let ([x, y], count) = (moments.sums.map(i128::from), moments.count.max(1));
        moments.centre = moments.sums.map(|sum| sum as f64 / count as f64);
        moments.scatter = ((moments.squares * i128::from(count) - x * x - y * y) as f64 / count as f64).sqrt();
        totals.scatter = (moments.scatter + 0.5) as i64;
        totals.steer((self.price * moments.scatter) as Cost);
    }

    #[inline(always)]
    fn price_trip(&self, _: &Path, moments: &Moments, _: Option<Hold>, visit: usize, weights: Weights) -> f64 {
        self.least_for_trip(moments, visit, weights)
    }

    #[inline(always)]
    fn least_for_trip(&self, moments: &Moments, visit: usize, _: Weights) -> f64 {
        let added = self.squared_distance(moments, visit) * moments.count as f64 / (moments.count + 1) as f64;
        self.price * ((moments.scatter * moments.scatter + added).sqrt() - moments.scatter)
    }

    /// The tangent at today's centre and scatter, which the true price never exceeds.
    #[inline(always)]
    fn affinity(&self, moments: &Moments, visit: usize) -> f64 {
        self.squared_distance(moments, visit) * (0.5 * self.price / moments.scatter.max(1.0))
    }
}
