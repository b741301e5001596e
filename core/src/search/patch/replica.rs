//! Copies a patch out of the plan, and back.

use std::ops::Range;

use super::ground::Ground;
use super::outline::{OpenTrip, Outline};
use super::stretch::{Measures, Stretch};
use super::table::Filling;
use super::trips::{ByGap, ByTrip, FAR, NO_TRIP, Piece, TRIPS, Trips, Way};
use super::{affinity, recreate};
use crate::model::Load;
use crate::rules::{Measure, Rule};
use crate::search::Search;
use crate::search::route::{WorkingPlan, WorkingRoute};
use crate::simd::Portable;
use crate::travel::{Node, visit_of};

/// Keeps every product of a weight and an excess finite.
const MOST_WEIGHT: f64 = 1e12;

pub(super) struct Replica {
    pub ground: Ground,
    /// For each piece: its route, and its positions there.
    sources: Vec<(usize, Range<usize>)>,
    /// Whether every stretch costs exactly the same backwards.
    is_reversible: bool,
    drafts: [Vec<Node>; TRIPS],
}

impl Replica {
    pub fn new<R: Rule>(search: &Search<R>, outline: &Outline) -> Self {
        let (instance, limits) = (search.instance, &search.advice.limits);
        let ground = Ground {
            has_shift: limits.has_shift,
            has_windows: outline.has_windows,
            band_price: limits.band_price as f32,
            turns: outline.turns,
            bend: limits.bend as f32,
            mean_volume: limits.mean_volume as f32,
            short_move: search.short_move as f32,
            ..Ground::default()
        };
        let is_reversible = outline.turns && instance.is_reversible();
        Self { ground, sources: Vec::new(), is_reversible, drafts: Default::default() }
    }

    /// `lot`, from 0 to 1, chooses among the departures of trucks whose time out is limited.
    pub fn read<R: Rule>(&mut self, search: &Search<R>, outline: &Outline, lot: f64) -> Trips {
        let (instance, plan, ground) = (search.instance, &search.plan, &mut self.ground);
        let mut trucks: Vec<usize> = outline.trips.iter().map(|trip| plan.path(trip.route).truck).collect();
        trucks.sort_unstable();
        trucks.dedup();
        let (truck, matrices) = (&instance.trucks[trucks[0]], instance.matrices(trucks[0]));
        let blend =
            (truck.wage > 0.0).then(|| [truck.rate as f64, truck.wage].map(|rate| (rate / truck.full_rate) as f32));
        let is_timed = ground.has_shift || ground.has_windows || blend.is_some();
        let measures = Measures { instance, matrices, limits: &search.advice.limits, trucks: &trucks, blend, is_timed };
        let (exits, entries, is_symmetric) = (&outline.exits.list, &outline.entries.list, self.is_reversible);
        ground.has_times = is_timed && matrices.has_times() || blend.is_some();
        if ground.has_times {
            let (table, matrix) = (&mut ground.times, matrices.times());
            search.kernel.run(Filling { table, matrix, blend: None, exits, entries, is_symmetric });
        }
        let (table, matrix, blend) = (&mut ground.distances, matrices.distances(), blend.zip(Some(&ground.times)));
        search.kernel.run(Filling { table, matrix, blend, exits, entries, is_symmetric });
        (ground.trucks, ground.trip_count) = (ByTrip::default(), outline.trips.len() as u8);
        ground.mean_trip = plan.mean_trip() as f32;
        self.sources.clear();
        self.sources.resize(outline.trips.len(), (0, 0..0));
        self.ground.has_affinities = false;
        let mut trips = Trips { trip: ByGap::from_fn(|_| NO_TRIP), ..Trips::default() };
        (0..self.ground.trip_count).for_each(|trip| self.read_trip(search, (outline, measures, lot), trip, &mut trips));
        let ground = &mut self.ground;
        for (trip, &OpenTrip { route, .. }) in (0..).zip(&outline.trips) {
            let (limits, path) = (&search.advice.limits, plan.path(route));
            let overtime = plan.routes[route].totals.duration - limits.shifts[path.truck];
            for (ends, end) in ground.bands.iter_mut().zip(limits.bands.get(path.day).into_iter().flatten()) {
                ends[trip] = (end - limits.shifts[path.truck]) as f32;
            }
            trips.overtime[trip] = if ground.routes[trip] == trip { overtime as f32 } else { -FAR };
        }
        ground.piece_count = self.sources.len() as u8;
        ground.has_affinities = (search.advice.has_affinities || plan.ties.any()) && outline.routes().nth(1).is_some();
        for (piece, (route, positions)) in (0..).zip(&self.sources).skip(outline.trips.len()) {
            if ground.has_affinities {
                ground.affinities[piece] =
                    affinity::of(search, outline, ground, (*route, &plan.path(*route).nodes[positions.clone()]));
            }
        }
        ground.has_rates = (0..ground.trip_count).any(|trip| ground.rates[trip] != ground.rates[0]);
        trips
    }

    fn read_trip<R: Rule>(
        &mut self,
        search: &Search<R>,
        (outline, measures, lot): (&Outline, Measures, f64),
        trip: u8,
        trips: &mut Trips,
    ) {
        let (OpenTrip { route, span, gaps }, instance) = (&outline.trips[usize::from(trip)], search.instance);
        let (working, limits, ground) = (&search.plan.routes[*route], &search.advice.limits, &mut self.ground);
        let (path, weights) = (&working.path, working.weights(search.weights));
        ground.routes[trip] = outline.trips.partition_point(|other| other.route < *route) as u8;
        ground.trucks[trip] = 1 << measures.trucks.partition_point(|&other| other < path.truck);
        ground.rates[trip] = instance.trucks[path.truck].full_rate as f32;
        ground.load_weights[trip] = weights[Measure::Load].min(MOST_WEIGHT) as f32;
        ground.time_weights[trip] = weights[Measure::Time].min(MOST_WEIGHT) as f32;

        let exit = outline.exits.number(path.ends[span.start].exit());
        let entry = outline.entries.number(path.ends[span.end].entry());
        let hours = search.plan.rules.hours(path, &working.summary, [span.start, span.end], lot).unwrap_or_default();
        let (ways, window) = ([Way { entry, exit, ..Way::default() }; 2], hours.map(|time| time as f32));
        ground.pieces[trip] = Piece { ways, window, ..Piece::default() };
        trips.begin(ground.view(), trip);

        let mut overload = -limits.capacities[path.truck];
        for positions in gaps.windows(2).map(|pair| pair[0]..pair[1]) {
            let (number, first) = (self.sources.len() as u8, path.nodes[positions.start]);
            let stretch = Stretch::of(measures, path, positions.clone());
            let back = match positions.len() {
                1 => (instance.flipped(first) != first).then(|| Stretch::alone(measures, first ^ 1)),
                _ => self.is_reversible.then(|| stretch.mirrored()),
            };
            let least = stretch.least(measures).min(back.map_or(i64::MAX, |back| back.least(measures)));
            ground.pieces[number] = Piece {
                ways: [
                    stretch.way(outline, measures),
                    back.map(|back| back.way(outline, measures)).unwrap_or_default(),
                ],
                volume: stretch.volume as f32,
                least: (search.least_rate * least as f64) as f32,
                window: stretch.window.map(|time| time as f32),
                delay: stretch.delay as f32,
                warp: stretch.warp as f32,
            };
            recreate::rank(ground, number, instance.visits[visit_of(first)].remoteness as f32);
            trips.link(Portable, ground.view(), number, 0, trips.previous[trip]);
            self.sources.push((*route, positions));
            overload += stretch.volume;
        }
        if path.has_compartments() {
            overload = overload_by_compartment(&search.plan, working, path.trip_at(span.start));
        }
        (trips.driven[trip], trips.overload[trip]) = (0.0, overload as f32);
        trips.retime(ground.view(), trip);
    }

    /// Changes the routes that differ between the two, tentatively.
    pub fn write<R: Rule>(&mut self, search: &mut Search<R>, outline: &Outline, [first, last]: [&Trips; 2]) {
        let (mut numbers, mut changed) = (0..0, Vec::new());
        for trips in outline.routes() {
            numbers = numbers.end..numbers.end + trips.len() as u8;
            if numbers.clone().all(|trip| first.pieces(trip).eq(last.pieces(trip))) {
                continue;
            }
            let (path, nodes, mut copied) = (search.plan.path(trips[0].route), &mut self.drafts[changed.len()], 0);
            nodes.clear();
            for (trip, OpenTrip { span, .. }) in numbers.clone().zip(trips) {
                nodes.extend_from_slice(&path.nodes[std::mem::replace(&mut copied, span.end)..span.start]);
                for (piece, way) in last.pieces(trip) {
                    let ((source, positions), start) = (self.sources[usize::from(piece)].clone(), nodes.len());
                    nodes.extend_from_slice(&search.plan.path(source).nodes[positions]);
                    if way == 1 {
                        search.instance.turn(path.truck, &mut nodes[start..]);
                    }
                }
            }
            nodes.extend_from_slice(&path.nodes[copied..]);
            changed.push(trips[0].route);
        }
        changed.into_iter().zip(&mut self.drafts).for_each(|(route, nodes)| search.plan.adopt(route, nodes));
    }
}

/// A patch knows one volume for each trip. With compartments it takes the tightest, as if all filled up in step.
fn overload_by_compartment<R: Rule>(plan: &WorkingPlan<R>, route: &WorkingRoute<R>, trip: usize) -> Load {
    let (instance, path) = (plan.scope.instance, &route.path);
    let (truck, mut seen) = (&instance.types[path.truck], 0);
    let visits = path.nodes[path.span(trip)].iter().map(|&node| visit_of(node));
    let firsts = visits.filter(|&visit| {
        let is_new = seen & instance.fractions[visit] == 0;
        seen |= instance.fractions[visit];
        is_new
    });
    let overload =
        |fill: usize| Some(plan.rules.volume(&route.summary, fill)? - truck.capacity_for(path.compartment(fill)));
    let overloads: Vec<Load> = firsts.filter_map(|visit| overload(path.fill(instance, trip, visit)?)).collect();
    match overloads.iter().copied().max().unwrap_or(0) {
        1.. => overloads.iter().filter(|&&overload| overload > 0).sum(),
        tightest => tightest * overloads.len() as Load,
    }
}
