//! Derives temperatures, chains, districts and rounds from the problem and the budget.

use super::priced::Priced;
use super::{Limit, Settings};
use crate::engine::Engine;
use crate::model::Network;
use crate::rules::sites;

// Unless its line says otherwise, a constant here was tuned on the public benchmarks, in runs of 1 to 8 s on
// several seeds. Near its value the cost is flat.

/// The width under an effort, which must not depend on the machine. It fills a laptop.
pub const EFFORT_WIDTH: usize = 8;
/// Iterations a second on one core, in the middle of the measured range. It only shapes a timed run.
const NOMINAL_RATE: f64 = 500_000.0;
/// The most visits for which one matrix is built. On streets, that of distances and times then takes 150 MB.
pub const LARGEST_PIECE: usize = 3_000;
/// The same for points without streets, which have one port each and need no transposed matrix.
const LARGEST_PIECE_OF_POINTS: usize = 5_000;
/// Iterations for each pair of visits that one annealing can make use of.
const SATURATION: f64 = 100.0;
/// The same for each visit. Beyond it, annealings differ more by luck than by length.
const MOST_SWEEPS: f64 = 5_000.0;
/// In a plan of more visits than this the luck of its parts evens out, and the sweeps that it can use grow with the
/// square of its size. On 1,000 visits and 40 s, one annealing beat two by 0.3 to 0.5%.
const LUCKY_VISITS: f64 = 320.0;
/// Chains in a pass, where the budget affords them. Selection among so many beat longer annealings.
const POPULATION: usize = 12;
/// A core gains more by a second try at a district of this many routes, or trips, than by a smaller one of its own: on Porto at a
/// width of 8, districts of 2, 4 and 8 routes gave 1,046, 1,036 and 1,028 km.
const DISTRICT_ROUTES: usize = 8;
/// Beyond these iterations for each visit, a district of so few trips has nothing left to find, and grows to twice as
/// many. That gained 0.5% on 30,000 containers at a width of 58.
const SMALL_DISTRICT_SWEEPS: f64 = 800.0;
/// A short run may have districts of only so many, for their cheaper matrices. A plan of so many is still cut in two.
const FEWEST_ROUTES: usize = 4;
/// A smaller district is mostly border.
const FEWEST_VISITS: usize = 150;
/// Long trips gain from large districts, whose matrices a short run cannot afford. So a district has this many
/// visits for each sweep of the run, on streets and among points, with the sweeps kept within the range.
const VISITS_A_SWEEP: (f64, f64) = (4.0, 7.0);
const DISTRICT_SWEEPS: (f64, f64) = (100.0, 400.0);
/// It has about this many ports at most, whose four matrices take 160 MB. A street with turns has four.
const DISTRICT_PORTS: f64 = 3_200.0;
/// Each region of a start ends with a part-filled truck, so there must not be many.
const SMALLEST_REGION: usize = 1_000;
/// The entries of all the regions' matrices, beyond which regions shrink. They take one or two seconds.
const START_ENTRIES: usize = 45_000_000;
/// Enough to show progress and to select among chains. Each costs a spell of making the plan legal: with 200, a
/// minute gave worse plans under windows than a third of it. A plan in districts may have this many for every two.
const MOST_ROUNDS: f64 = 24.0;
/// Iterations for each visit before districts are drawn afresh, beside which their matrices cost little.
const SWEEPS_A_ROUND: f64 = 300.0;
/// Routes exchange visits only in one district, so small districts are redrawn more often: the square of the rounds is
/// this many times the sweeps over a route's partners. It gained 2% on Ghent2 at a width of 32.
const REDRAWING: f64 = 3.0;
/// A pass starts at its full heat if any two routes share a district the first number of times, or each route meets
/// the second number of others. With fewer it starts colder, down to this share. That gained 2% on 30,000 containers.
const MEETINGS: (f64, f64) = (2.5, 400.0);
const LEAST_MIXING: f64 = 0.15;
/// So that any two neighbouring routes are likely to share a district once.
const FEWEST_ROUNDS: f64 = 5.0;
/// The prices of balance and moves change only between rounds. So they get this many, of at least so many sweeps.
const STEERED_ROUNDS: f64 = 20.0;
const STEERED_SWEEPS: f64 = 20.0;
/// The share of a pass that its starts may take. Annealing undoes most of a start.
const START_SHARE: f64 = 0.02;
/// Temperatures relative to a district's scale: from where visits move freely to where hardly any change passes.
const FIRST_HEAT: f64 = 1.1;
const LAST_HEAT: f64 = 0.015;
/// Between these visits a trip, the first temperature rises with the power 0.7 of the trip's length. A long trip
/// takes its shape from moves that are much longer than the way to a neighbour.
const HEATED_TRIPS: (f64, f64) = (25.0, 100.0);
/// The fewest iterations for each visit that a target on a front gets. Fewer seldom reach it.
const SWEEPS_A_TARGET: f64 = 100.0;

/// The size of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub width: usize,
    visits: f64,
    /// The distinct ports of all tasks.
    ports: f64,
    /// There are no streets, and no task has two ports.
    has_points: bool,
    /// By how much a piece must shrink, since each profile has its matrices. Two may take twice the memory of one.
    crowding: f64,
    /// The days, if no visit may change its day, and else 1. Routes of different days have nothing to exchange.
    fixed_days: f64,
    /// Over the whole run; an estimate under a time limit.
    iterations: f64,
    /// Opening a site changes every route, so the problem is kept whole while it can be.
    chooses_sites: bool,
    /// There is a limit on balance or on moves.
    is_steered: bool,
    /// That the fleet can drive in a day.
    most_routes: usize,
    fixed_rounds: Option<u32>,
}

impl Scale {
    pub fn new(engine: &Engine, settings: &Settings, slots: usize, fixed_rounds: Option<u32>) -> Self {
        let (default_width, iterations) = match settings.limit {
            Limit::Effort(effort) => (EFFORT_WIDTH, effort as f64),
            Limit::Time(time) => {
                let busy = settings.width.map_or(slots, |width| slots.min(width as usize));
                (slots, time.as_secs_f64() * busy as f64 * NOMINAL_RATE)
            }
        };
        let problem = engine.problem();
        let trucks =
            problem.trucks.iter().fold(0, |sum: u32, truck| sum.saturating_add(truck.count.unwrap_or(u32::MAX)));
        let ports = engine.layout().ports;
        Self {
            most_routes: trucks.min(problem.max_routes.unwrap_or(u32::MAX)) as usize,
            width: settings.width.map_or(default_width, |width| width as usize),
            visits: engine.visits().len().max(1) as f64,
            ports: ports.max(1) as f64,
            has_points: problem.profiles.is_empty()
                && matches!(problem.network, Network::Geometry(_))
                && ports <= problem.tasks.len(),
            crowding: (problem.networks().count() as f64 / 2.0).sqrt().max(1.0),
            fixed_days: if engine.visits().iter().all(|visit| visit.day.is_some()) { problem.days.into() } else { 1.0 },
            iterations,
            chooses_sites: sites::candidates(problem) != 0,
            is_steered: problem.shape.balance.or(problem.earlier.max_moved).is_some(),
            fixed_rounds,
        }
    }

    /// That keep each matrix within bounds.
    fn fewest_districts(&self) -> usize {
        ((self.visits * self.crowding) as usize).div_ceil(if self.has_points {
            LARGEST_PIECE_OF_POINTS
        } else {
            LARGEST_PIECE
        })
    }

    pub fn fits_one_matrix(&self) -> bool {
        self.fewest_districts() == 1
    }

    /// Iterations beyond which a second annealing gains more than a slower first one.
    fn saturation(&self) -> f64 {
        let size = (self.visits / LUCKY_VISITS).max(1.0);
        let sweeps = (SATURATION * self.visits).min(MOST_SWEEPS) * size * size;
        (sweeps * self.visits).max(4_000.0)
    }

    /// How many full annealings this share of the budget affords.
    fn annealings(&self, share: f64) -> f64 {
        share * self.iterations / self.saturation()
    }

    /// How many passes, one after another, to cut this share of the budget into.
    pub fn passes(&self, share: f64) -> f64 {
        if self.fixed_rounds.is_some() {
            return 1.0;
        }
        (self.annealings(share) / self.width.max(POPULATION) as f64).floor().max(1.0)
    }

    /// How many plans are annealed side by side in a pass.
    pub fn chains(&self, share: f64, routes: usize) -> usize {
        let most = if self.fixed_rounds.is_some() { 1 } else { self.width.max(POPULATION) };
        let afforded = (self.annealings(share) as usize).min(most);
        // A whole plan for each core beats districts even at half the length that it could use.
        if 2 * afforded >= self.width && most >= self.width && self.fits_one_matrix() {
            return (afforded / self.width).max(1) * self.width;
        }
        // A plan that has no districts leaves its cores to further plans.
        let needed = if self.most_districts(routes) == 1 { self.width.max(afforded) } else { afforded.max(1) };
        (needed..2 * needed).find(|&count| self.width.is_multiple_of(count)).unwrap_or(needed)
    }

    fn most_districts(&self, routes: usize) -> usize {
        let by_routes = (routes / DISTRICT_ROUTES).max(if routes < FEWEST_ROUTES { 1 } else { 2 });
        match self.chooses_sites && self.fits_one_matrix() {
            true => 1,
            false => by_routes.min(self.visits as usize / FEWEST_VISITS).max(self.fewest_districts()),
        }
    }

    /// How many districts each of `chains` plans is cut into, so that the units fill the width evenly. Tries fill
    /// what they leave of it.
    pub fn districts(&self, routes: usize, chains: usize) -> usize {
        let width = (self.width / chains).max(1);
        let sweeps = (self.iterations / self.visits).clamp(DISTRICT_SWEEPS.0, DISTRICT_SWEEPS.1);
        let size = sweeps * if self.has_points { VISITS_A_SWEEP.1 } else { VISITS_A_SWEEP.0 };
        let size = size.min(DISTRICT_PORTS * self.visits / self.ports / self.crowding);
        let afforded = if self.fixed_rounds.is_some() || self.fits_one_matrix() {
            1
        } else {
            (self.visits / size).ceil() as usize
        };
        let roomy = afforded.min(routes / FEWEST_ROUTES).max(self.fewest_districts());
        match self.most_districts(routes).max(roomy) {
            most if most < width => most,
            most => roomy
                .next_multiple_of(width)
                .min(most / width * width)
                .max(self.fewest_districts().next_multiple_of(width)),
        }
    }

    /// The same for single trips, of which a long run's districts need more.
    pub fn districts_of_trips(&self, trips: usize, chains: usize) -> usize {
        let sweeps = self.sweeps(1.0, chains, self.districts(trips, chains));
        self.districts((trips as f64 / (sweeps / SMALL_DISTRICT_SWEEPS).sqrt().clamp(1.0, 2.0)) as usize, chains)
    }

    /// How many regions a plan too large for one matrix is started in.
    pub fn regions(&self) -> usize {
        let visits = self.visits as usize;
        let afforded = (visits / SMALLEST_REGION).min(self.most_routes / FEWEST_ROUTES);
        let wanted = self.width.max(visits.saturating_mul(visits) / START_ENTRIES).min(afforded);
        ((self.visits * self.crowding) as usize).div_ceil(LARGEST_PIECE).next_multiple_of(2).max(wanted)
    }

    /// Regions that leave cores idle are not made longer for it.
    pub fn start_share(&self) -> f64 {
        START_SHARE * if self.fits_one_matrix() { 1.0 } else { (self.regions() as f64 / self.width as f64).min(1.0) }
    }

    /// The iterations for each visit that go into one chain. Those of further tries do not.
    fn sweeps(&self, share: f64, chains: usize, districts: usize) -> f64 {
        share * self.iterations / self.visits / (chains as f64).max(self.width as f64 / districts as f64)
    }

    /// How many rounds a pass takes. Districts must be redrawn often; whole plans only report in.
    pub fn rounds(&self, share: f64, chains: usize, districts: usize, routes: usize) -> f64 {
        if let Some(rounds) = self.fixed_rounds {
            return f64::from(rounds) / (1.0 - self.start_share());
        }
        let sweeps = self.sweeps(share, chains, districts);
        let rounds = match districts {
            1 => sweeps / SWEEPS_A_ROUND.max(20_000.0 / self.visits),
            _ => {
                let partners = (routes as f64 / districts as f64 - 1.0).max(1.0);
                (sweeps / SWEEPS_A_ROUND).max((REDRAWING * sweeps / partners).sqrt()).max(FEWEST_ROUNDS)
            }
        };
        let steering = if self.is_steered { STEERED_ROUNDS.min(sweeps / STEERED_SWEEPS) } else { 0.0 };
        let rounds = rounds.min(MOST_ROUNDS * districts.div_ceil(2) as f64).max(steering);
        rounds.ceil().max(self.fewest_rounds(share, self.width.max(chains * districts)))
    }

    /// How much of a round's length the first of `rounds` gets. Its units are uneven, since it has yet to
    /// learn the work of an iteration.
    pub fn trial_share(&self, rounds: f64) -> f64 {
        if self.fixed_rounds.is_none() && rounds > FEWEST_ROUNDS { 0.2 } else { 1.0 }
    }

    /// Keeps each of `units` units a round down to seconds, so that a lost one costs little.
    pub fn fewest_rounds(&self, share: f64, units: usize) -> f64 {
        (share * self.iterations / units as f64 / 1_000_000.0).ceil().max(1.0)
    }

    /// A published method's run cannot be split over rounds, so each round must hold a few.
    pub fn published_rounds(&self) -> f64 {
        (self.iterations / self.width as f64 / self.visits / 10_000.0).floor().clamp(1.0, 16.0)
    }

    /// The first and last temperature. A short annealing cannot mend what a hot start breaks.
    pub fn heat(&self, share: f64, chains: usize, districts: usize, plan: &Priced) -> (f64, f64) {
        let (routes, trips) = (plan.routes.len(), plan.trips());
        let sweeps = self.sweeps(share, chains, districts);
        let trip = (self.visits / trips.max(1) as f64).clamp(HEATED_TRIPS.0, HEATED_TRIPS.1) / HEATED_TRIPS.0;
        let first = FIRST_HEAT * libm::pow(trip, 0.7) * libm::pow((sweeps / 2_000.0).clamp(1e-3, 1.0), 0.3);
        // Nor can districts, unless the routes that were mixed meet again.
        let meetings = self.rounds(share, chains, districts, routes) / (districts as f64 / self.fixed_days).max(1.0);
        let mixing = if districts == 1 {
            1.0
        } else {
            (meetings / MEETINGS.0).max(meetings * routes as f64 / self.fixed_days / MEETINGS.1)
        };
        (first * mixing.clamp(LEAST_MIXING, 1.0), LAST_HEAT.min(first / 10.0))
    }

    /// The share of the budget for a front's cheapest plan, before any other is sought.
    pub fn cost_end_share(&self) -> f64 {
        (self.width as f64 / self.annealings(1.0)).clamp(0.1, 0.35)
    }

    /// The share of the budget that one target on a front gets.
    pub fn target_share(&self) -> f64 {
        let ample = self.saturation().min(self.iterations / 48.0) / 8.0;
        (ample.max(self.visits * SWEEPS_A_TARGET) / self.iterations).min(0.05)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scale(visits: f64, width: usize, iterations: f64) -> Scale {
        let (has_points, chooses_sites, most_routes, fixed_rounds) = (true, false, usize::MAX, None);
        Scale {
            width,
            visits,
            ports: visits,
            has_points,
            crowding: 1.0,
            fixed_days: 1.0,
            is_steered: false,
            iterations,
            chooses_sites,
            most_routes,
            fixed_rounds,
        }
    }

    #[test]
    fn a_budget_that_buys_a_small_plan_a_population_buys_a_large_one_a_longer_annealing() {
        assert_eq!(scale(250.0, 1, 2e7).chains(1.0, 40), POPULATION);
        assert_eq!(scale(1_000.0, 1, 2e7).chains(1.0, 40), 1);
        assert_eq!([2e7, 6e7].map(|budget| scale(1_000.0, 2, budget).chains(1.0, 40)), [1, 2]);
    }

    #[test]
    fn a_longer_budget_buys_longer_rounds_unless_there_are_many_districts() {
        assert_eq!(scale(1_000.0, 2, 4e7).rounds(1.0, 1, 2, 40), MOST_ROUNDS);
        assert_eq!(scale(10_000.0, 8, 1.5e8).rounds(1.0, 1, 8, 400), 50.0);
    }

    #[test]
    fn districts_of_few_routes_are_redrawn_more_often() {
        assert_eq!([1_010, 40].map(|routes| scale(10_000.0, 10, 1e7).rounds(1.0, 1, 10, routes)), [6.0, 32.0]);
    }

    #[test]
    fn a_wide_run_has_one_plan_and_no_district_of_too_few_routes() {
        let wide = scale(30_000.0, 1_024, 1e9);
        assert_eq!((wide.chains(1.0, 200), wide.districts(200, 1)), (1, 25));
    }
}
