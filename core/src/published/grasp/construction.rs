//! Seeds every route, then fills them side by side by cheapest insertion or by regret.

use super::Goal;
use crate::published::Working;
use crate::search::instance::Way;
use crate::search::placement::{Place, Placement};
use crate::search::rulebook::AllRules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Cheapest,
    Regret,
}

const NO_OFFER: (f64, usize) = (f64::INFINITY, usize::MAX);

/// A job that is not placed yet, with its cached insertion costs.
struct Candidate {
    job: u32,
    /// Its summed distance to the depot, the sites and the seeds so far.
    remoteness: f64,
    /// By tour; infinite where it does not fit.
    costs: Vec<f64>,
    /// The cheapest two tours.
    best: [(f64, usize); 2],
}

impl Candidate {
    fn note(&mut self, tour: usize, cost: f64) {
        self.costs.resize(self.costs.len().max(tour + 1), f64::INFINITY);
        self.costs[tour] = cost;
        if cost < self.best[1].0 || self.best.iter().any(|&(_, other)| other == tour) {
            let offers = self.costs.iter().copied().zip(0..);
            self.best = offers.fold([NO_OFFER; 2], |[first, second], offer| match offer {
                _ if offer.0 < first.0 => [offer, first],
                _ if offer.0 < second.0 => [first, offer],
                _ => [first, second],
            });
        }
    }
}

pub(super) struct Construction<'s, 'a> {
    search: &'s mut Working<'a>,
    alpha: f64,
    waiting: Vec<Candidate>,
}

impl<'s, 'a> Construction<'s, 'a> {
    pub fn new(search: &'s mut Working<'a>, alpha: f64) -> Self {
        let candidate = |&job: &u32| Candidate { job, remoteness: 0.0, costs: Vec::new(), best: [NO_OFFER; 2] };
        Self { waiting: search.state.absent.iter().map(candidate).collect(), search, alpha }
    }

    /// Steps follow `goals` in turn. Jobs that fit nowhere stay absent.
    pub fn build(mut self, routes: usize, rule: Rule, goals: [Goal; 2], interrupted: impl Fn() -> bool) {
        let (instance, seed_alpha) = (self.search.state.book.instance, self.search.random.unit());
        let depot = instance.depots[0];
        self.add_remoteness(Way { entry: depot, exit: depot, ..instance.ways[0] });
        self.search.state.open_sites(0).for_each(|site| self.add_remoteness(instance.way(site)));
        for _ in 0..routes {
            self.seed(None, seed_alpha);
        }
        for step in 0.. {
            if !self.insert_one(rule, goals[step % 2]) && !self.seed_later_trips(seed_alpha) || interrupted() {
                break;
            }
        }
        for tour in self.search.used_tours() {
            self.search.state.touch(tour);
            self.search.direct_whole(tour);
        }
        self.search.state.price_sites();
        self.search.state.keep();
    }

    fn add_remoteness(&mut self, seed: Way) {
        let instance = self.search.state.book.instance;
        for candidate in &mut self.waiting {
            let way = instance.way(2 * candidate.job);
            candidate.remoteness +=
                f64::from(instance.distance(seed.exit, way.entry).min(instance.distance(way.exit, seed.entry)));
        }
    }

    /// A random one of those within `alpha` of the range from the lowest score.
    fn draw(&mut self, alpha: f64, score: impl Fn(&Candidate) -> Option<f64>) -> Option<usize> {
        let scores: Vec<(usize, f64)> =
            self.waiting.iter().enumerate().filter_map(|(index, candidate)| Some((index, score(candidate)?))).collect();
        let values = || scores.iter().map(|&(_, score)| score);
        let (least, most) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
        let within =
            |&(_, score): &(usize, f64)| score == least || least.is_finite() && score <= least + alpha * (most - least);
        let listed: Vec<(usize, f64)> = scores.iter().copied().filter(within).collect();
        Some(self.search.random.pick(&listed).0)
    }

    /// Starts a new route, or another trip of `tour`, with a remote job.
    fn seed(&mut self, tour: Option<usize>, alpha: f64) -> bool {
        let mut refused: Vec<u32> = Vec::new();
        while refused.len() < 30 {
            let Some(index) =
                self.draw(alpha, |candidate| (!refused.contains(&candidate.job)).then_some(-candidate.remoteness))
            else {
                break;
            };
            let job = self.waiting[index].job;
            let (applicant, mut best) = (self.search.applicant(job), Placement::none_below(self.search.tariff.absence));
            match tour {
                Some(tour) => self.search.try_new_trip(&applicant, tour, &mut best),
                None => {
                    let some_trucks = self.search.random.bits() as u32;
                    for trucks in [some_trucks, u32::MAX] {
                        if best.place == Place::Nowhere {
                            self.search.try_new_route(&applicant, trucks, &mut best);
                        }
                    }
                }
            }
            if self.place(index, best.place) {
                self.add_remoteness(self.search.state.book.instance.way(2 * job));
                return true;
            }
            refused.push(job);
        }
        false
    }

    fn seed_later_trips(&mut self, alpha: f64) -> bool {
        let tours = if self.search.state.book.has_sites { self.search.used_tours() } else { Vec::new() };
        tours.into_iter().filter(|&tour| self.seed(Some(tour), alpha)).count() > 0
    }

    fn best_gap(search: &mut Working, job: u32, tour: usize) -> Placement {
        let mut best = Placement::none_below(search.tariff.absence);
        search.applicant(job).try_gaps::<AllRules>(&mut search.state.tours[tour], tour, &mut best);
        best
    }

    /// Only the changed tour's costs are worked out again.
    fn place(&mut self, index: usize, place: Place) -> bool {
        let job = self.waiting[index].job;
        let Some(tour) = self.search.place_if_feasible(job, place).then(|| self.search.state.tour_with(job)).flatten()
        else {
            return false;
        };
        self.waiting.swap_remove(index);
        for candidate in &mut self.waiting {
            let best = Self::best_gap(self.search, candidate.job, tour);
            candidate.note(tour, if best.place == Place::Nowhere { f64::INFINITY } else { best.value });
        }
        true
    }

    /// Returns false if no job fits any trip.
    fn insert_one(&mut self, rule: Rule, goal: Goal) -> bool {
        let tours = &self.search.state.tours;
        let takes_more = |&tour: &usize| self.waiting.iter().any(|candidate| candidate.costs[tour].is_finite());
        let longest = match goal {
            Goal::Cost => None,
            Goal::Longest => (0..tours.len()).filter(takes_more).max_by_key(|&tour| tours[tour].facts.duration),
        };
        let choice = |candidate: &Candidate| longest.map_or(candidate.best[0], |tour| (candidate.costs[tour], tour));
        let score = |candidate: &Candidate| {
            let (cost, tour) = Some(choice(candidate)).filter(|(cost, _)| cost.is_finite())?;
            let elsewhere = candidate.best[usize::from(candidate.best[0].1 == tour)].0;
            Some(if rule == Rule::Cheapest { cost } else { cost - elsewhere })
        };
        let Some(index) = self.draw(self.alpha, score) else { return false };
        let tour = choice(&self.waiting[index]).1;
        let place = Self::best_gap(self.search, self.waiting[index].job, tour).place;
        if !self.place(index, place) {
            self.waiting[index].note(tour, f64::INFINITY);
        }
        true
    }
}
