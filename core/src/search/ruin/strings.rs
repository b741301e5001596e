//! Cuts strings of visits out of neighbouring routes (SISR: Christiaens and Vanden Berghe, 2020).

use crate::rules::Rule;
use crate::search::Search;
use crate::search::route::ABSENT;

/// The paper has 10 for both. A little less gave better plans in the same time, on three seeds at 1 to 4 s.
const LONGEST_STRING: f64 = 8.0;
const MEAN_CUT: f64 = 9.0;
/// Under windows a trip's order is slow to change, unless this share of it is cut at once, up to so many visits.
const SHARE_IN_TIME: f64 = 0.4;
const LONGEST_IN_TIME: f64 = 20.0;
/// The chance that a long route is cut again each time it is met. It may pass twice, or on another trip.
const SECOND_CUT: f64 = 0.1;
/// The share of strings that leave a middle piece in place, as in the paper, and that piece's mean length.
const SPLIT: f64 = 0.5;
const MEAN_KEPT: f64 = 10.0;
/// Absent visits that get another try in one ruin. More would seldom all find room.
const REVIVALS: usize = 3;
/// The same for optional ones, which are quickly turned down.
const OPTIONAL_REVIVALS: usize = 10;
/// While required visits wait and some are more urgent than others, the share of ruins that also cut anywhere.
const FAR_CUT: f64 = 0.2;
/// Loose visits whose other days are freed with them, at most: about as many as a ruin cuts.
const FREED_PATTERNS: usize = 8;
/// The other routes hardly ever have room for a longer trip.
const LONGEST_DISSOLVED: usize = 40;

impl<R: Rule> Search<'_, R> {
    pub(super) fn cut_strings(&mut self, seed: u32) {
        let mean_trip = self.plan.mean_trip();
        let share = if self.advice.order_matters { SHARE_IN_TIME } else { 0.0 };
        let longest = (share * mean_trip).clamp(LONGEST_STRING, LONGEST_IN_TIME);
        // Longer strings cut a little more in all, or a ruin would often reach only one route.
        let (longest, mean_cut) = (longest.min(mean_trip), MEAN_CUT + (longest - LONGEST_STRING) / 4.0);
        let most_strings = 4.0 * mean_cut / (1.0 + longest) - 1.0;
        let mut strings = 1 + (self.random.unit() * most_strings) as usize;
        let (mut cut_once, mut revivals) = (0u64, [OPTIONAL_REVIVALS, REVIVALS]);
        for visit in [seed].into_iter().chain(self.instance.neighbours.near(seed).iter().map(|&visit| visit.into())) {
            let Some(route) = self.plan.route_with(visit) else {
                let revivals = &mut revivals[self.instance.visits[visit as usize].left_out.required as usize];
                if *revivals > 0 && self.plan.route_of[visit as usize] == ABSENT {
                    self.plan.revive(visit);
                    *revivals -= 1;
                }
                continue;
            };
            if cut_once >> (route % 64) & 1 == 1 {
                let is_long = self.plan.path(route).nodes.len() as f64 > 2.0 * longest;
                if !(is_long && self.random.chance(SECOND_CUT)) {
                    continue;
                }
            }
            cut_once |= 1 << (route % 64);
            self.cut_string(route, visit, longest);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        // An urgent visit with no route near may deserve the room of one far away.
        if self.ranks_visits && self.plan.left_out.required > 0 && (cut_once == 0 || self.random.chance(FAR_CUT)) {
            let visit = self.random.below(self.instance.visits.len()) as u32;
            self.plan.route_with(visit).into_iter().for_each(|route| self.cut_string(route, visit, longest));
        }
        if self.has_linked_visits && self.random.chance(0.5) {
            self.free_patterns();
        }
    }

    fn cut_string(&mut self, route: usize, visit: u32, longest: f64) {
        let (path, random) = (self.plan.path(route), &mut self.random);
        let position = path.position_of(visit);
        let span = path.span(path.trip_at(position));
        let length = (1 + (random.unit() * longest.min(span.len() as f64)) as usize).min(span.len());
        let room = span.len() - length;
        let split = length > 1 && room > 0 && random.chance(SPLIT);
        let kept = if split { (1 + (MEAN_KEPT * random.exponential()) as usize).min(room) } else { 0 };
        let reach = length + kept;
        let (earliest, latest) = ((position + 1).saturating_sub(reach).max(span.start), position.min(span.end - reach));
        let start = earliest + random.below(latest - earliest + 1);
        let head = if split { 1 + random.below(length - 1) } else { length };
        self.plan.cut(route, start + head + kept..start + reach);
        self.plan.cut(route, start..start + head);
    }

    /// A task can change its pattern of days only when all its visits are loose.
    fn free_patterns(&mut self) {
        self.random.shuffle(&mut self.plan.loose);
        for index in 0..self.plan.loose.len().min(1 + self.random.below(FREED_PATTERNS)) {
            let visit = &self.instance.visits[self.plan.loose[index] as usize];
            for sibling in visit.siblings.clone().filter(|_| visit.linked) {
                self.plan.cut_visit(sibling);
                self.plan.revive(sibling);
            }
        }
    }

    /// Makes a whole trip loose, so that it, or its truck, can be done without.
    pub(super) fn dissolve_trip(&mut self, route: usize) {
        let path = self.plan.path(route);
        let spans = (0..path.trip_count()).map(|trip| path.span(trip));
        let shortest = spans.filter(|span| !span.is_empty()).min_by_key(|span| span.len());
        if let Some(span) = shortest.filter(|span| span.len() <= LONGEST_DISSOLVED) {
            self.plan.cut(route, span);
        }
    }
}
