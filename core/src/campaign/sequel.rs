//! The next round, drawn from the plan as it stands before this one has run.
//!
//! Each route that a district ends with takes the place of the old one that it is most like, and spare trucks are handed
//! on with the routes. So a district of the next round depends only on those that held its routes, and need not wait for
//! the others.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::Limit;
use super::districts::{MOST_VISITS, visits_of};
use super::draft::{Draft, Drafter, Part};
use super::pass::{Chain, median_weights};
use crate::engine::Engine;
use crate::model::Route;
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::unit::{Step, Unit, Verified};

#[derive(Debug)]
pub(super) struct Sequel {
    /// The next round's districts, which are the heirs, with nothing in them yet.
    blanks: Vec<Part>,
    reaches: f64,
    /// For each district of this round, the heir of each of its routes. One without a route has an heir all the same.
    places: Vec<Vec<usize>>,
    /// For each heir, the districts that have a place in it.
    sources: Vec<Vec<usize>>,
}

impl Sequel {
    /// `None` if the round after `draft` must see all its results.
    pub fn draw(drafter: &Drafter, chains: &[Chain], draft: &Draft, random: Random) -> Option<Self> {
        let [parts] = &draft.parts[..] else { return None };
        let is_measured = matches!(drafter.settings.limit, Limit::Effort(_)) && chains[0].work.is_some();
        if parts.len() < 2 || draft.reaches >= drafter.pass.ends || !is_measured || !drafter.shares_only_trucks() {
            return None;
        }
        let (_, Draft { parts: mut next, reaches }) = drafter.draw(chains, draft.reaches, random);
        let mut blanks = next.pop()?;
        let mut heirs: HashMap<Route, usize> = HashMap::new();
        for (heir, Part { unit, .. }) in blanks.iter_mut().enumerate() {
            heirs.extend(unit.routes.drain(..).map(|route| (route, heir)));
            unit.visits = None;
        }
        let mut places = Vec::with_capacity(parts.len());
        let mut sources = vec![Vec::new(); blanks.len()];
        for (district, Part { unit, .. }) in parts.iter().enumerate() {
            let mut own = unit.routes.iter().map(|route| heirs.remove(route)).collect::<Option<Vec<_>>>()?;
            own.extend(own.is_empty().then_some(district % blanks.len()));
            own.iter().for_each(|&heir| sources[heir].push(district));
            places.push(own);
        }
        sources.iter_mut().for_each(Vec::dedup);
        (heirs.is_empty() && !sources.contains(&Vec::new())).then_some(Self { blanks, reaches, places, sources })
    }

    pub fn heirs(&self, district: usize) -> Vec<usize> {
        let mut heirs = self.places[district].clone();
        heirs.sort_unstable();
        heirs.dedup();
        heirs
    }

    pub fn sources(&self, heir: usize) -> &[usize] {
        &self.sources[heir]
    }

    pub fn numbers(&self, heir: usize) -> Range<usize> {
        let first = self.blanks[..heir].iter().map(|part| part.tries).sum();
        first..first + self.blanks[heir].tries
    }

    /// `end` gives a district's unit and its result.
    pub fn draft<'a, 'b>(&self, engine: &Engine, end: impl Fn(usize) -> (&'a Unit, &'b Verified)) -> Draft {
        let parts = (0..self.blanks.len()).map(|heir| self.part(engine, heir, &end)).collect();
        Draft { parts: vec![parts], reaches: self.reaches }
    }

    pub fn part<'a, 'b>(&self, engine: &Engine, heir: usize, end: impl Fn(usize) -> (&'a Unit, &'b Verified)) -> Part {
        let Part { mut unit, tries } = self.blanks[heir].clone();
        unit.share.routes.iter_mut().chain(unit.share.trucks.iter_mut().flatten()).for_each(|count| *count = 0);
        let (mut room, mut results) = (MOST_VISITS, Vec::new());
        for &source in &self.sources[heir] {
            let ((before, result), places) = (end(source), &self.places[source]);
            let routes: Vec<&Route> = match &result.last {
                Some(last) => last.iter().map(|priced| &priced.route).collect(),
                None => before.routes.iter().collect(),
            };
            let mut spare = before.share.clone();
            for (route, place) in routes.iter().zip(places_taken(&routes, &before.routes)) {
                spare.count(route, -1);
                // One that would make the matrices too large sits the round out.
                if let Some(left) = room.checked_sub(route.tasks().count()).filter(|_| places[place] == heir) {
                    unit.share.count(route, 1);
                    unit.routes.push((*route).clone());
                    room = left;
                }
            }
            let own = (0..places.len()).filter(|&place| places[place] == heir);
            own.for_each(|place| hand_on(&spare, place, places.len(), &mut unit.share));
            unit.share.sites.clone_from(&before.share.sites);
            results.push(result);
        }
        unit.visits = Some(visits_of(engine.problem(), unit.routes.iter(), Vec::new(), &HashSet::new()));
        if let Step::Anneal { weights, .. } = &mut unit.step {
            *weights = median_weights(&results).or(*weights);
        }
        Part { unit, tries }
    }
}

/// For each new route, an old one. Those that share the most visits are paired first, and each only once if they go round.
fn places_taken(new: &[&Route], old: &[Route]) -> Vec<usize> {
    let visits =
        old.iter().enumerate().flat_map(|(place, route)| route.tasks().map(move |task| ((task, route.day), place)));
    let (holders, mut shared): (HashMap<_, _>, BTreeMap<_, usize>) = (visits.collect(), BTreeMap::new());
    for (number, route) in new.iter().enumerate() {
        let places = route.tasks().filter_map(|task| holders.get(&(task, route.day)));
        places.for_each(|&place| *shared.entry((number, place)).or_default() += 1);
    }
    let mut pairs = Vec::from_iter(shared);
    pairs.sort_by_key(|&(_, count)| Reverse(count));
    let (mut taken, mut is_free) = (vec![None; new.len()], vec![true; old.len()]);
    for ((number, place), _) in pairs {
        if taken[number].is_none() && std::mem::take(&mut is_free[place]) {
            taken[number] = Some(place);
        }
    }
    let mut others = (0..old.len()).filter(|&place| is_free[place]).chain(0..old.len());
    taken.into_iter().map(|place| place.or_else(|| others.next()).unwrap_or(0)).collect()
}

/// Adds to `share` the part of `spare` that goes with one of so many places.
fn hand_on(spare: &FleetShare, place: usize, places: usize, share: &mut FleetShare) {
    let up_to = |count: u32, place: usize| (u64::from(count) * place as u64 / places as u64) as u32;
    let counts = share.routes.iter_mut().chain(share.trucks.iter_mut().flatten());
    for (count, &spare) in counts.zip(spare.routes.iter().chain(spare.trucks.iter().flatten())) {
        *count = count.saturating_add(up_to(spare, place + 1) - up_to(spare, place));
    }
}
