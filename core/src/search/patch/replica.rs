//! Copies a patch out of the plan, and back.

use std::ops::Range;

use super::outline::{OpenTrip, Outline};
use super::recreate;
use super::table::Filling;
use super::trips::{ByGap, ByTrip, FAR, Ground, NO_TRIP, Piece, TRIPS, Trips, Way};
use crate::model::{Load, Time};
use crate::rules::{Limits, Measure, Path, Rule};
use crate::search::Search;
use crate::simd::Portable;
use crate::travel::{self, Instance, Node, visit_of};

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
            has_times: (limits.has_shift || outline.has_windows) && instance.has_times(),
            turns: outline.turns,
            bend: limits.bend as f32,
            mean_volume: limits.mean_volume as f32,
            short_move: search.short_move as f32,
            ..Ground::default()
        };
        let is_reversible = outline.turns && instance.is_reversible();
        Self { ground, sources: Vec::new(), is_reversible, drafts: Default::default() }
    }

    pub fn read<R: Rule>(&mut self, search: &Search<R>, outline: &Outline) -> Trips {
        let (plan, ground) = (&search.plan, &mut self.ground);
        let (exits, entries, is_symmetric) = (&outline.exits.list, &outline.entries.list, self.is_reversible);
        let fill = |table, matrix| search.kernel.run(Filling { table, matrix, exits, entries, is_symmetric });
        fill(&mut ground.distances, search.instance.distances());
        if ground.has_times {
            fill(&mut ground.times, search.instance.times());
        }
        (ground.trucks, ground.trip_count) = (ByTrip::default(), outline.trips.len() as u8);
        ground.mean_trip = search.instance.visits.len() as f32 / plan.trips.max(1) as f32;
        self.sources.clear();
        self.sources.resize(outline.trips.len(), (0, 0..0));
        let mut trips = Trips { trip: ByGap::from_fn(|_| NO_TRIP), ..Trips::default() };
        (0..self.ground.trip_count).for_each(|trip| self.read_trip(search, outline, trip, &mut trips));
        let ground = &mut self.ground;
        for (trip, &OpenTrip { route, .. }) in (0..).zip(&outline.trips) {
            let overtime = plan.routes[route].totals.duration - search.advice.limits.shifts[plan.path(route).truck];
            trips.overtime[trip] = if ground.routes[trip] == trip { overtime as f32 } else { -FAR };
        }
        ground.piece_count = self.sources.len() as u8;
        ground.has_rates = (0..ground.trip_count).any(|trip| ground.rates[trip] != ground.rates[0]);
        trips
    }

    fn read_trip<R: Rule>(&mut self, search: &Search<R>, outline: &Outline, trip: u8, trips: &mut Trips) {
        let (OpenTrip { route, span, gaps }, instance) = (&outline.trips[usize::from(trip)], search.instance);
        let (working, limits, ground) = (&search.plan.routes[*route], &search.advice.limits, &mut self.ground);
        let (path, weights) = (&working.path, working.weights(search.weights));
        ground.routes[trip] = outline.trips.partition_point(|other| other.route < *route) as u8;
        (ground.trucks[trip], ground.rates[trip]) = (1 << path.truck, instance.trucks[path.truck].rate as f32);
        ground.load_weights[trip] = weights[Measure::Load].min(MOST_WEIGHT) as f32;
        ground.time_weights[trip] = weights[Measure::Time].min(MOST_WEIGHT) as f32;

        let exit = outline.exits.number(path.ends[span.start].exit());
        let entry = outline.entries.number(path.ends[span.end].entry());
        let slack = search.plan.rules.slack(&working.summary);
        let hours = slack.map_or([0; 2], |slack| [slack[span.start].leaves.time, slack[span.end].due.time]);
        let (ways, window) = ([Way { entry, exit, ..Way::default() }; 2], hours.map(|time| time as f32));
        ground.pieces[trip] = Piece { ways, window, ..Piece::default() };
        trips.begin(ground, trip);

        let mut overload = -limits.capacities[path.truck];
        for positions in gaps.windows(2).map(|pair| pair[0]..pair[1]) {
            let (number, first) = (self.sources.len() as u8, path.nodes[positions.start]);
            let stretch = Stretch::of(instance, limits, path, positions.clone());
            let back = match positions.len() {
                1 => (instance.flipped(first) != first).then(|| Stretch::alone(instance, limits, first ^ 1)),
                _ => self.is_reversible.then(|| stretch.mirrored()),
            };
            let least = stretch.least(instance).min(back.map_or(i64::MAX, |back| back.least(instance)));
            ground.pieces[number] = Piece {
                ways: [stretch.way(outline), back.map(|back| back.way(outline)).unwrap_or_default()],
                volume: stretch.volume as f32,
                least: (search.least_rate * least as f64) as f32,
                window: stretch.window.map(|time| time as f32),
                delay: stretch.delay as f32,
                warp: stretch.warp as f32,
            };
            recreate::rank(ground, number, instance.visits[visit_of(first)].remoteness as f32);
            trips.link(Portable, ground, number, 0, trips.previous[trip]);
            self.sources.push((*route, positions));
            overload += stretch.volume;
        }
        (trips.driven[trip], trips.overload[trip]) = (0.0, overload as f32);
        trips.retime(ground, trip);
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
        changed.into_iter().zip(&mut self.drafts).for_each(|(route, nodes)| search.adopt(route, nodes));
    }
}

/// Consecutive visits, added up exactly.
#[derive(Clone, Copy)]
struct Stretch {
    entry: u16,
    exit: u16,
    trucks: u32,
    distance: i64,
    time: Time,
    volume: Load,
    window: [Time; 2],
    delay: Time,
    warp: Time,
}

impl Stretch {
    #[inline(always)]
    fn alone(instance: &Instance, limits: &Limits, node: Node) -> Self {
        let travel::Way { entry, exit, distance, time, trucks } = instance.way(node);
        let window = limits.windows.get(visit_of(node)).map_or([0; 2], |window| [window.opens, window.closes]);
        let (distance, time, volume) = (distance.into(), time.into(), limits.volumes[visit_of(node)]);
        Self { entry, exit, trucks, distance, time, volume, window, delay: 0, warp: 0 }
    }

    /// Windows join as in Vidal, Crainic, Gendreau and Prins (2013).
    fn of(instance: &Instance, limits: &Limits, path: &Path, positions: Range<usize>) -> Self {
        let mut whole = Self::alone(instance, limits, path.nodes[positions.start]);
        for position in positions.start + 1..positions.end {
            let next = Self::alone(instance, limits, path.nodes[position]);
            if limits.has_shift || !limits.windows.is_empty() {
                whole.time += path.time_over(instance, position);
            }
            if !limits.windows.is_empty() {
                let [opens, closes] = next.window.map(|limit| limit - whole.time - whole.delay);
                let (waits, late) = ((opens - whole.window[1]).max(0), (whole.window[0] - closes).max(0));
                whole.window = [whole.window[0].max(opens) - waits, whole.window[1].min(closes) + late];
                (whole.delay, whole.warp) = (whole.delay + waits - late, whole.warp + late);
            }
            whole.distance += i64::from(path.links[position]) + next.distance;
            (whole.time, whole.volume) = (whole.time + next.time, whole.volume + next.volume);
            (whole.exit, whole.trucks) = (next.exit, whole.trucks & next.trucks);
        }
        whole
    }

    fn mirrored(self) -> Self {
        Self { entry: self.exit, exit: self.entry, ..self }
    }

    /// The distance that it adds even to a trip that already drives past it.
    fn least(&self, instance: &Instance) -> i64 {
        if self.entry == self.exit {
            self.distance
        } else {
            (self.distance - i64::from(instance.distance(self.entry, self.exit))).max(0)
        }
    }

    fn way(&self, outline: &Outline) -> Way {
        let (entry, exit) = (outline.entries.number(self.entry), outline.exits.number(self.exit));
        Way { entry, exit, trucks: self.trucks, distance: self.distance as f32, time: self.time as f32 }
    }
}
