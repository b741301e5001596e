//! Chooses the gaps of a patch, and numbers their ports.

use std::ops::Range;

use super::trips::{GAPS, NO_TRIP};
use crate::model::{Fractions, Lock};
use crate::rules::{Path, Rule};
use crate::search::Search;
use crate::search::route::WorkingPlan;
use crate::travel::{Instance, LocalVisit, Way, visit_of};

const UNNUMBERED: u8 = u8::MAX;

/// A trip of the plan, and those of its gaps that the patch may change. Its first and last are always among them.
pub(super) struct OpenTrip {
    pub route: usize,
    pub span: Range<usize>,
    pub gaps: Vec<usize>,
}

pub(super) struct Ports {
    pub list: Vec<u16>,
    /// For each port of the instance.
    numbers: Vec<u8>,
}

impl Ports {
    pub fn number(&self, port: u16) -> u8 {
        self.numbers[usize::from(port)]
    }

    fn add(&mut self, port: u16) {
        if self.number(port) == UNNUMBERED {
            self.numbers[usize::from(port)] = self.list.len() as u8;
            self.list.push(port);
        }
    }

    fn clear(&mut self) {
        self.list.drain(..).for_each(|port| self.numbers[usize::from(port)] = UNNUMBERED);
    }
}

pub(super) struct Outline {
    pub trips: Vec<OpenTrip>,
    pub exits: Ports,
    pub entries: Ports,
    /// Whether pieces may be turned as a whole. Exits and entries are then numbered alike.
    pub turns: bool,
    /// A trip's times hang on the route's earlier trips, so only one of each route can be taken.
    pub has_windows: bool,
    gaps: usize,
    /// For each visit, the last drawing that opened the gap before it.
    opened: Vec<u64>,
    drawings: u64,
}

/// What the trips of one patch have in common, so that any piece may go to any: the day, the streets, the fraction of a
/// single chamber, and a site whose intake is limited.
fn class<R: Rule>(plan: &WorkingPlan<R>, route: usize, span: &Range<usize>) -> (usize, usize, Fractions, u64) {
    let (instance, path) = (plan.scope.instance, plan.path(route));
    let fraction = if path.has_compartments() { 0 } else { instance.fractions[visit_of(path.nodes[span.start])] };
    let site = path.nodes.get(span.end).map_or(0, |&site| 1 << instance.site_of(site));
    (path.day, instance.trucks[path.truck].profile, fraction, site & plan.limited_sites)
}

impl Outline {
    pub fn new<R: Rule>(search: &Search<R>) -> Self {
        let (instance, ports) = (search.instance, search.instance.profiles[0].distances().columns);
        let mirrors = |(visit, ways): (&LocalVisit, &[Way])| {
            !visit.two_way || (ways[0].entry, ways[0].exit) == (ways[1].exit, ways[1].entry)
        };
        let unnumbered = || Ports { list: Vec::new(), numbers: vec![UNNUMBERED; ports] };
        Self {
            trips: Vec::new(),
            exits: unnumbered(),
            entries: unnumbered(),
            turns: search.is_reversible && instance.visits.iter().zip(instance.ways.chunks(2)).all(mirrors),
            has_windows: !search.advice.limits.windows.is_empty(),
            gaps: 0,
            opened: vec![0; instance.visits.len()],
            drawings: 0,
        }
    }

    /// The trips of each route.
    pub fn routes(&self) -> impl Iterator<Item = &[OpenTrip]> {
        self.trips.chunk_by(|one, other| one.route == other.route)
    }

    /// Opens the gaps beside the seed and its neighbours on like trips, and `margin` more on either side, while
    /// there is room.
    pub fn draw<R: Rule>(&mut self, plan: &WorkingPlan<R>, seed: u32, margin: usize) {
        let instance = plan.scope.instance;
        self.trips.clear();
        (self.gaps, self.drawings) = (0, self.drawings + 1);
        self.exits.clear();
        self.entries.clear();
        let near = instance.neighbours.near(seed).iter().map(|&visit| u32::from(visit));
        for visit in [seed].into_iter().chain(near) {
            let Some(route) = plan.route_with(visit) else { continue };
            let path = plan.path(route);
            if !self.has_room(1) {
                break;
            }
            let position = path.position_of(visit);
            let known = self.trips.iter().position(|trip| trip.route == route && trip.span.contains(&position));
            let Some(trip) = known.or_else(|| self.add_trip(plan, route, position)) else { continue };
            let span = self.trips[trip].span.clone();
            for gap in position.saturating_sub(margin).max(span.start + 1)..(position + 2 + margin).min(span.end) {
                if self.has_room(1)
                    && std::mem::replace(&mut self.opened[visit_of(path.nodes[gap])], self.drawings) != self.drawings
                {
                    self.open(instance, path, trip, gap);
                }
            }
        }
        self.trips.iter_mut().for_each(|trip| trip.gaps.sort_unstable());
        self.trips.sort_unstable_by_key(|trip| (trip.route, trip.span.start));
    }

    /// A gap may bring two ports of each kind.
    fn has_room(&self, gaps: usize) -> bool {
        self.gaps + gaps <= GAPS && self.exits.list.len().max(self.entries.list.len()) + 2 * gaps <= GAPS
    }

    fn add_trip<R: Rule>(&mut self, plan: &WorkingPlan<R>, route: usize, position: usize) -> Option<usize> {
        let (path, trip) = (plan.path(route), self.trips.len());
        if trip == usize::from(NO_TRIP) || !self.has_room(4) || plan.lock_on(path) == Lock::Order {
            return None;
        }
        let span = path.span(path.trip_at(position));
        let differs = |first: &OpenTrip| class(plan, first.route, &first.span) != class(plan, route, &span);
        if self.trips.first().is_some_and(differs)
            || self.has_windows && self.trips.iter().any(|other| other.route == route)
        {
            return None;
        }
        self.trips.push(OpenTrip { route, span: span.clone(), gaps: Vec::with_capacity(GAPS) });
        self.open(plan.scope.instance, path, trip, span.start);
        self.open(plan.scope.instance, path, trip, span.end);
        Some(trip)
    }

    fn open(&mut self, instance: &Instance, path: &Path, trip: usize, gap: usize) {
        self.trips[trip].gaps.push(gap);
        self.gaps += 1;
        let (exit, entry) = (path.ends[gap].exit(), path.ends[gap].entry());
        if self.turns {
            for port in [exit, entry] {
                self.exits.add(port);
                self.entries.add(port);
            }
            return;
        }
        self.exits.add(exit);
        self.entries.add(entry);
        // Either stop may be served from its other end.
        let other_way = |position: usize| {
            let &node = path.nodes.get(position).filter(|&&node| instance.flipped(node) != node)?;
            Some(instance.way(node ^ 1))
        };
        other_way(gap.wrapping_sub(1)).into_iter().for_each(|way| self.entries.add(way.entry));
        other_way(gap).into_iter().for_each(|way| self.exits.add(way.exit));
    }
}
