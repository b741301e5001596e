//! Chooses which part of a front to work on next, and from which plan: the epsilon-constraint method (Haimes,
//! Lasdon and Wismer, 1971), with a cap on each objective but cost.

use super::priced::Priced;
use crate::archive::{Archive, Score};
use crate::engine::Engine;
use crate::model::Time;
use crate::random::Random;
use crate::rules::Target;
use crate::settings::Objective;

/// Share of targets that go to the cost end, which must stay as strong as a cost-only run's.
const COST_END: f64 = 0.12;
/// Share that try to pass the front's far end, which no gap between members leads to.
const FAR_END: f64 = 0.2;

/// The other objectives are measured, and have no price.
pub(super) fn cost_end(objectives: &[Objective]) -> Target {
    let free = |objective: Objective| objectives.contains(&objective).then_some(0.0);
    Target { risk_price: free(Objective::Risk), scatter_price: free(Objective::Compactness), ..Target::default() }
}

pub(super) fn choose<'a>(
    engine: &Engine,
    archive: &'a Archive<Priced>,
    objectives: &[Objective],
    random: &mut Random,
) -> (Target, &'a Priced) {
    let members = archive.members();
    let wants = |objective: Objective| objectives.contains(&objective);
    let mut target = cost_end(objectives);
    let draw = random.unit();
    if draw < COST_END {
        return (target, &members[0].1);
    }
    let others: Vec<Objective> = objectives.iter().copied().filter(|&objective| objective != Objective::Cost).collect();
    let mut pushed = random.pick(&others);
    if pushed == Objective::Trucks && random.chance(0.6) {
        pushed = random.pick(&others);
    }
    let extreme = (0..members.len()).min_by_key(|&member| members[member].0.of(pushed)).unwrap_or(0);
    let member = if draw < COST_END + FAR_END { extreme } else { beside_a_wide_gap(archive, random) };
    let (score, plan) = &members[member];
    let next = members
        .iter()
        .map(|(other, _)| other)
        .filter(|other| other.of(pushed) < score.of(pushed))
        .max_by_key(|other| other.of(pushed));

    if wants(Objective::Trucks) {
        let busiest = (0..engine.problem().days)
            .map(|day| plan.routes().filter(|route| route.day == day).count())
            .max()
            .unwrap_or(0) as u32;
        target.routes = match pushed {
            Objective::Trucks => Some(busiest.saturating_sub(1).max(1)),
            _ => random.chance(0.6).then_some(busiest),
        };
    }
    if wants(Objective::Longest) {
        target.longest = match pushed {
            Objective::Longest => Some(shorter_day(score, next, random).max(engine.screening.longest_lone_route)),
            _ => random.chance(0.3).then_some(score.longest + (score.longest as f64 * 0.3 * random.unit()) as Time),
        };
    }
    if wants(Objective::Risk) {
        let route_cost = plan.totals.cost.max(1) as f64 / plan.routes.len().max(1) as f64;
        let slope = next.filter(|next| pushed == Objective::Risk && next.cost > score.cost && random.chance(0.6));
        let slope = slope
            .map(|next| (next.cost - score.cost) as f64 / (score.risk - next.risk) as f64 * Score::risk_of(1.0) as f64);
        target.risk_price = Some(slope.unwrap_or_else(|| route_cost * random.between_scales(0.02, 100.0)));
    }
    if wants(Objective::Compactness) {
        let usual = engine.prepared.scatter_price;
        let slope =
            next.filter(|next| pushed == Objective::Compactness && next.cost > score.cost && random.chance(0.6));
        let slope = slope.map(|next| (next.cost - score.cost) as f64 / (score.scatter - next.scatter) as f64);
        let least = if pushed == Objective::Compactness && next.is_none() { 0.5 } else { 0.02 };
        target.scatter_price =
            Some(slope.unwrap_or_else(|| usual * random.between_scales(least, 3.0)).min(10.0 * usual));
    }
    (target, plan)
}

/// A member, the likelier the further it is from its nearest neighbour.
fn beside_a_wide_gap(archive: &Archive<Priced>, random: &mut Random) -> usize {
    let (members, apart) = (archive.members(), archive.ruler());
    let gap = |member: usize| {
        let dearer = members[member + 1..].iter().map(|(other, _)| apart(&members[member].0, other));
        dearer.reduce(f64::min).unwrap_or(0.0) + 1.0 / members.len() as f64
    };
    let lots = (0..members.len()).map(|member| (random.exponential() / gap(member), member));
    lots.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, member)| member)
}

/// A cap inside the gap to the next member, or beyond the last.
fn shorter_day(score: &Score, next: Option<&Score>, random: &mut Random) -> Time {
    let reach = next
        .map_or(score.longest as f64 * random.between_scales(0.005, 0.2), |next| (score.longest - next.longest) as f64);
    match random.below(4) {
        0 => score.longest,
        _ => score.longest - 1 - (reach * random.unit()) as Time,
    }
}
