//! The annealing loop (Kirkpatrick, Gelatt and Vecchi, 1983).

use super::pace::Pace;
use super::patch::{self, Patch};
use super::penalty::{self, PenaltyControl};
use super::route::{Keeper, Snapshot};
use super::work::{self, Work};
use super::{Search, kick};
use crate::archive::{Archive, Score};
use crate::model::Cost;
use crate::rules::{Measure, Rule, Target, Weights};
use crate::travel::Instance;

/// Iterations between two looks at the clock and the thermometer, which then cost under 1% of the time.
const STRIDE: u64 = 32;
/// Patches for each iteration on the whole plan, which then get about a fifth of the time. Only those can open a
/// route, change its truck or day, or move a visit far.
const PATCHES: f64 = 0.4;
/// Patches begin at the first number of visits, and get their full share at the second. Among a handful, the odd
/// choices of whole iterations matter more than speed.
const PATCHED_VISITS: (f64, f64) = (20.0, 100.0);
/// A patch that breaks a rule which it does not know is refused. The share accepted is a mean over about so many.
const REMEMBERED_PATCHES: f64 = 30.0;
/// Patches are no quicker than whole iterations once half are refused, so their number falls steeply: with the fourth
/// power of the share accepted, down to this part of it.
const FEWEST_PATCHES: f64 = 0.01;
/// An overload of one mean volume first costs at most this many short moves, beyond hauling it. On long trips the
/// rule's own guess is twenty times too high, and a city's short units would end before it had come down.
const FIRST_OVERLOAD: f64 = 1.5;
/// A hot plan's trips are longer, so fewer fit a shift, and routes that part seldom join again as it cools. Each
/// route therefore pays a toll, which fades below this heat. Without it Porto went from 16 routes to 22 in two minutes,
/// and cost 2% more. Under windows it did harm, and a handful of visits need none.
const TOLLED_HEAT: f64 = 0.3;
/// Along one-way streets and kerbs, the round trip that sets the scale goes round the block, which few moves do. So a
/// heat of 1 is lowered to this power of the visits' symmetry, and that of a frozen plan stays. It gained 0.3% on 30,000
/// containers. A symmetry below the least has not been tried.
const SYMMETRY_POWER: f64 = 1.5;
const LEAST_SYMMETRY: f64 = 0.25;
const FROZEN: f64 = 0.015;
/// A plan that starts over its target has few iterations in which to be brought under it.
const OFF_TARGET_WEIGHT: f64 = 4.0;

/// From 0 for a handful of visits, which want heat and odd choices, to 1.
fn size(instance: &Instance) -> f64 {
    let (few, many) = PATCHED_VISITS;
    ((instance.visits.len() as f64 - few) / (many - few)).clamp(0.0, 1.0)
}

/// Cools a plan geometrically, a stride at a time, so that its runner may put it aside between two.
pub(crate) struct Annealing<'a, R: Rule> {
    pub search: Search<'a, R>,
    /// At both ends, relative to the instance's scale.
    heat: (f64, f64),
    control: PenaltyControl,
    kicks: f64,
    patch: Patch,
    patches_due: f64,
    /// The share of recent patches that the rules accepted.
    agreement: f64,
    pub iterations: u64,
    /// The last legal plan, from which the annealing goes on in the next round.
    pub last: Keeper,
    pub best: Keeper,
    /// Gets every legal plan that the search prices.
    pub front: Option<Archive<Snapshot>>,
    touched: Vec<usize>,
}

impl<'a, R: Rule> Annealing<'a, R> {
    /// `weights` are those of an earlier round.
    pub fn new(
        mut search: Search<'a, R>,
        heat: (f64, f64),
        weights: Option<Weights>,
        front: Option<Archive<Snapshot>>,
    ) -> Self {
        let mut first = search.weights;
        let overload = FIRST_OVERLOAD * search.scale / search.advice.limits.mean_volume as f64;
        first[Measure::Load] = first[Measure::Load].min(search.advice.least_weights[Measure::Load] + overload);
        if !search.plan.price.is_feasible() {
            first[Measure::Time] *= OFF_TARGET_WEIGHT;
        }
        // Areas and balance reshape whole routes, which takes the full heat.
        let Target { band, scatter_price, .. } = search.plan.scope.target;
        let is_shaped = band.is_some() || scatter_price.is_some_and(|price| price > 0.0);
        let symmetry = if is_shaped { 1.0 } else { search.instance.neighbours.symmetry.max(LEAST_SYMMETRY) };
        let power = -SYMMETRY_POWER * size(search.instance) * libm::log(symmetry) / libm::log(FROZEN);
        let tempered = |heat: f64| heat * libm::pow(heat / FROZEN, power).min(1.0);
        Self {
            heat: (tempered(heat.0), tempered(heat.1)),
            control: PenaltyControl::new(search.penalties, weights.unwrap_or(first), weights.is_some()),
            kicks: kick::share(search.instance.visits.len()),
            patch: Patch::new(&mut search),
            patches_due: 0.0,
            agreement: 1.0,
            iterations: 0,
            last: Keeper::of(&search.plan),
            best: Keeper::of(&search.plan),
            front,
            touched: Vec::new(),
            search,
        }
    }

    pub fn weights(&self) -> Weights {
        self.control.weights
    }

    /// Runs a few iterations, or returns false if the unit is over.
    pub fn stride(&mut self, pace: &Pace) -> bool {
        let search = &mut self.search;
        let progress = pace.progress_after(self.iterations, search.work);
        let Some(progress) = progress.filter(|_| !search.instance.visits.is_empty()) else { return false };
        let heat = self.heat.0 * libm::pow(self.heat.1 / self.heat.0, progress);
        self.control.correct(&search.plan, heat, self.iterations, progress);
        search.weights = self.control.weights;
        let size = size(search.instance);
        if search.advice.limits.has_shift && !search.advice.order_matters {
            search.toll = size * search.instance.route_overhead() * (heat / TOLLED_HEAT).min(1.0);
        }
        for _ in 0..STRIDE.min(pace.iterations_left(self.iterations)) {
            self.iterate(heat);
        }
        let trust = self.agreement * self.agreement;
        self.patches_due += STRIDE as f64 * PATCHES * size * (trust * trust).max(FEWEST_PATCHES);
        while self.patches_due >= 1.0 && pace.iterations_left(self.iterations) >= patch::EFFORT {
            self.patches_due -= 1.0;
            self.anneal_patch(heat);
        }
        true
    }

    fn anneal_patch(&mut self, heat: f64) {
        let (temperature, search) = (self.search.scale * heat, &mut self.search);
        let threshold = self.patch.anneal(search, temperature) + temperature * search.random.exponential();
        search.improve();
        let stops: usize = self.patch.routes().map(|route| search.plan.path(route).nodes.len()).sum();
        search.work += work::PATCH + work::PATCH_STOP * stops as Work;
        self.iterations += patch::EFFORT;
        let is_kept = self.conclude(true, threshold.max(0.0));
        if !self.touched.is_empty() {
            self.agreement += (f64::from(is_kept) - self.agreement) / REMEMBERED_PATCHES;
        }
        let looks = penalty::looks(patch::EFFORT, self.patch.routes().count());
        for route in self.patch.routes() {
            (0..looks as usize).for_each(|_| self.control.adjust(&mut self.search.plan.routes[route]));
        }
    }

    fn iterate(&mut self, heat: f64) {
        let search = &mut self.search;
        // Drawn first, so that a change that can no longer pass is abandoned half-way.
        let mut threshold = search.scale * heat * search.random.exponential();
        let is_complete = if search.random.chance(self.kicks) {
            search.kick(&mut threshold)
        } else {
            search.disturb();
            search.complete(threshold)
        };
        self.iterations += 1;
        search.work += work::ITERATION + work::ROUTE * search.plan.touched().len() as Work;
        self.conclude(is_complete, threshold);
        self.touched.iter().for_each(|&route| self.control.adjust(&mut self.search.plan.routes[route]));
    }

    /// Keeps or undoes the tentative change, and says which.
    #[inline(always)]
    fn conclude(&mut self, is_complete: bool, threshold: f64) -> bool {
        if let Some(front) = self.front.as_mut().filter(|_| is_complete) {
            self.search.offer_to(front);
        }
        self.touched.clear();
        self.touched.extend(self.search.plan.touched());
        // A new best is taken even from a plan that looks cheaper by breaking a rule.
        let is_kept = is_complete && (self.search.change() <= threshold || self.is_best());
        if is_kept {
            self.keep()
        } else {
            self.search.plan.undo()
        }
        is_kept
    }

    /// Whether the tentative change gives the best legal plan yet.
    fn is_best(&self) -> bool {
        let (price, rank) = self.search.plan.prospect();
        price.is_feasible() && self.best.rank.is_none_or(|best| rank < best)
    }

    fn keep(&mut self) {
        let (is_best, plan) = (self.is_best(), &mut self.search.plan);
        plan.keep();
        self.last.note(&self.touched);
        self.best.note(&self.touched);
        self.last.copy_if_legal(plan);
        if is_best {
            self.best.copy_if_legal(plan);
        }
    }
}

impl<R: Rule> Search<'_, R> {
    /// Offers the plan with its tentative changes. One that misses only the unit's target is still legal.
    pub(crate) fn offer_to(&self, front: &mut Archive<Snapshot>) {
        let (plan, (price, rank)) = (&self.plan, self.plan.prospect());
        let totals = || plan.routes.iter().map(|route| &route.totals);
        if price.excess.0.iter().sum::<i64>() > totals().map(|totals| totals.off_target).sum() {
            return;
        }
        let risk: f64 = totals().map(|totals| totals.risk).sum();
        let steering: Cost = totals().map(|totals| totals.steering).sum();
        let score = Score {
            unmet: 0,
            scatter: totals().map(|totals| totals.scatter).sum(),
            unserved: rank.unserved,
            cost: rank.cost - steering - plan.scope.target.risk_price.map_or(0, |price| (price * risk) as i64),
            longest: totals().map(|totals| totals.duration).max().unwrap_or(0),
            trucks: plan.fleet.trucks(),
            risk: Score::risk_of(risk),
        };
        if front.gains_from(&score) {
            front.offer(score, plan.snapshot());
        }
    }
}
