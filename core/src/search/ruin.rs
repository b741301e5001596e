//! Cuts strings of jobs out of neighbouring tours (after Christiaens and Vanden Berghe, 2020).

use super::Search;
use super::rulebook::Rules;

/// The share of ruins aimed at a tour that breaks a rule, while there is one.
const MENDING: f64 = 0.2;
const LONGEST_STRING: f64 = 8.0;
const LONGEST_IN_TIME: f64 = 20.0;
/// Jobs cut in an iteration, on average.
const MEAN_CUT: f64 = 9.0;
/// The chance that a long tour is cut again each time it is met.
const SECOND_CUT: f64 = 0.1;
/// The share of strings that leave a middle piece in place.
const SPLIT: f64 = 0.5;
const MEAN_KEPT: f64 = 10.0;
/// Seeds are drawn from this many consecutive jobs, which move on by one after so many draws.
const SWEEP_WIDTH: usize = 32;
const SEEDS_A_JOB: usize = 4;

impl<R: Rules> Search<'_, R> {
    /// The job around which the next change is made.
    pub(super) fn pick_seed(&mut self) -> u32 {
        if !self.state.absent.is_empty() && self.random.chance(0.3) {
            return self.random.pick(&self.state.absent);
        }
        if !self.state.standing.is_feasible() && self.random.chance(MENDING) {
            let (count, offset) = (self.state.tours.len(), self.random.below(self.state.tours.len()));
            let broken = (offset..count)
                .chain(0..offset)
                .map(|tour| &self.state.tours[tour])
                .find(|tour| !tour.facts.standing.is_feasible());
            let job = broken.map(|tour| self.random.pick(&tour.visits) / 2);
            if let Some(job) = job.filter(|&job| (job as usize) < self.state.tour_of.len()) {
                return job;
            }
        }
        // Jobs are numbered by place, so a slow sweep finds its matrix rows still in the cache.
        let jobs = self.state.tour_of.len();
        self.sweep = (self.sweep + 1) % (jobs * SEEDS_A_JOB);
        ((self.sweep / SEEDS_A_JOB + self.random.below(jobs.min(SWEEP_WIDTH))) % jobs) as u32
    }

    pub(super) fn ruin(&mut self, seed: u32) {
        let instance = self.state.book.instance;
        let mean_trip = instance.jobs.len() as f64 / self.state.trips.max(1) as f64;
        // Under windows a trip's order is slow to change, unless much of it is cut at once.
        let longest = if R::RICH && self.state.book.has_margins {
            (0.4 * mean_trip).clamp(LONGEST_STRING, LONGEST_IN_TIME)
        } else {
            LONGEST_STRING
        };
        let (longest, mean_cut) = (longest.min(mean_trip), MEAN_CUT + (longest - LONGEST_STRING) / 4.0);
        let most_strings = 4.0 * mean_cut / (1.0 + longest) - 1.0;
        let mut strings = 1 + (self.random.unit() * most_strings) as usize;
        let (mut cut_once, mut revivals) = (0u64, 3);
        for job in [seed].into_iter().chain(instance.neighbours.near(seed).iter().map(|&job| job.into())) {
            let Some(tour) = self.state.tour_with(job) else {
                if revivals > 0 && self.state.tour_of[job as usize] == super::state::ABSENT {
                    self.state.revive(job);
                    revivals -= 1;
                }
                continue;
            };
            if cut_once >> (tour % 64) & 1 == 1 {
                // A long tour may pass here twice, or have a second trip here.
                let long = self.state.tours[tour].visits.len() as f64 > 2.0 * longest;
                if !(long && self.random.chance(SECOND_CUT)) {
                    continue;
                }
            }
            cut_once |= 1 << (tour % 64);
            self.cut_string(tour, job, longest);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        if self.has_linked_jobs && self.random.chance(0.5) {
            self.free_patterns();
        }
    }

    fn cut_string(&mut self, tour: usize, job: u32, longest: f64) {
        let place = self.state.tours[tour].place_of(job);
        let span = self.state.tours[tour].span::<R>(self.state.tours[tour].trip_at::<R>(place));
        let length = (1 + (self.random.unit() * longest.min(span.len() as f64)) as usize).min(span.len());
        let room = span.len() - length;
        let split = length > 1 && room > 0 && self.random.chance(SPLIT);
        let kept = if split { (1 + (MEAN_KEPT * self.random.exponential()) as usize).min(room) } else { 0 };
        let reach = length + kept;
        let (earliest, latest) = ((place + 1).saturating_sub(reach).max(span.start), place.min(span.end - reach));
        let start = earliest + self.random.below(latest - earliest + 1);
        let head = if split { 1 + self.random.below(length - 1) } else { length };
        self.state.cut(tour, start + head + kept..start + reach);
        self.state.cut(tour, start..start + head);
    }

    /// A task can change its pattern of days only when all its visits are loose.
    fn free_patterns(&mut self) {
        let instance = self.state.book.instance;
        self.random.shuffle(&mut self.state.loose);
        for place in 0..self.state.loose.len().min(1 + self.random.below(8)) {
            let job = self.state.loose[place] as usize;
            for sibling in instance.details[job].siblings.clone().filter(|_| instance.jobs[job].linked) {
                self.state.cut_job(sibling);
                self.state.revive(sibling);
            }
        }
    }

    /// Makes a whole trip loose, so that it, or its truck, can be done without.
    pub(super) fn dissolve_trip(&mut self, tour: usize) {
        let trips = 0..self.state.tours[tour].trip_count::<R>();
        let shortest = trips.map(|trip| self.state.tours[tour].span::<R>(trip)).min_by_key(|span| span.len());
        if let Some(span) = shortest.filter(|span| span.len() <= 40) {
            self.state.cut(tour, span);
        }
    }
}
