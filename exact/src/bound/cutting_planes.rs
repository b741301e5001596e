//! Solves the relaxation as a linear programme, adding the cuts that its solution breaks and the edges that would lower
//! it. Floating point only proposes the multipliers: each proposal is rounded and repaired in whole numbers.

use std::collections::{BTreeSet, HashSet};

use dustcart_core::random::Random;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::ascent::ascend;
use super::packing::{DENOMINATOR, Packing};
use super::relaxation::{Edge, Relaxation};
use super::separation::Support;
use super::tally::Set;
use crate::watch::Watch;

/// Of a complete graph, the programme begins with so many of each vertex's shortest edges.
const NEAREST: usize = 8;
/// A cut leaves the programme after so many rounds without a multiplier.
const IDLE_ROUNDS: u32 = 3;
/// The search for cuts is random, so it is tried so often in a row before it is believed.
const PATIENCE: u32 = 10;

struct Master<'a> {
    relaxation: &'a Relaxation,
    edges: BTreeSet<usize>,
    /// Each with its idle rounds.
    cuts: Vec<(Set, u32)>,
}

/// The best packing within so many rounds and the time.
pub(crate) fn tighten(relaxation: &Relaxation, rounds: usize, watch: Watch) -> Packing {
    let mut best = ascend(relaxation, watch.share(0.4));
    let (mut master, mut random, mut failures) = (Master::new(relaxation), Random::new(1), 0);
    let mut pool: Vec<Set> = best.cuts.iter().map(|(set, _)| set.clone()).collect();
    let mut highest = 0;
    for _ in 0..rounds {
        let Some((driven, mut packing)) = master.solve(watch) else { break };
        let slacks = packing.slacks(relaxation);
        let has_new_edges = master.price(&slacks);
        let seeds: Vec<Set> = packing.cuts.iter().map(|(set, _)| set.clone()).collect();
        // Dropping cuts while the programme stands still could go round in a circle.
        let has_risen = packing.lower_bound(relaxation) > highest;
        highest = highest.max(packing.lower_bound(relaxation));
        packing.repair(relaxation, slacks);
        if packing.value() >= best.value() {
            best = packing;
        }
        let broken = Support::new(relaxation, &driven).separate(&pool, &seeds, &mut random, watch);
        let known: HashSet<&Set> = master.cuts.iter().map(|(set, _)| set).collect();
        let fresh: Vec<Set> = broken.into_iter().filter(|set| !known.contains(set)).collect();
        failures = if fresh.is_empty() && !has_new_edges { failures + 1 } else { 0 };
        if failures == PATIENCE || watch.is_over() {
            break;
        }
        pool.extend(
            master
                .cuts
                .extract_if(.., |(set, idle)| has_risen && *idle > IDLE_ROUNDS && !set.is_exact)
                .map(|(set, _)| set),
        );
        let is_fresh: HashSet<&Set> = fresh.iter().collect();
        pool.retain(|set| !is_fresh.contains(set));
        master.cuts.extend(fresh.into_iter().map(|set| (set, 0)));
    }
    best
}

impl<'a> Master<'a> {
    fn new(relaxation: &'a Relaxation) -> Self {
        let mut edges = BTreeSet::new();
        for place in &relaxation.places {
            let mut own: Vec<usize> = place.edges.iter().map(|&(edge, _)| edge as usize).collect();
            // With every edge to a depot or an outlet, the programme always has a solution.
            if relaxation.is_complete && !place.is_depot && !place.is_outlet {
                own.sort_by_key(|&edge| relaxation.edges[edge].cost);
                own.truncate(NEAREST);
            }
            edges.extend(own);
        }
        let alone = (0..relaxation.places.len()).map(|vertex| relaxation.set([vertex]));
        Self { relaxation, edges, cuts: alone.filter(|set| set.crossings > 0).map(|set| (set, 0)).collect() }
    }

    /// How often each edge in use is driven, and the multipliers. `None` if time ran out or the solver gave up.
    fn solve(&mut self, watch: Watch) -> Option<(Vec<(usize, f64)>, Packing)> {
        let (mut problem, edges) = (Problem::new(OptimizationDirection::Minimize), &self.relaxation.edges);
        let scale = self.edges.iter().map(|&edge| edges[edge].cost as f64).sum::<f64>().max(1.0)
            / self.edges.len().max(1) as f64;
        let (mut columns, mut at) = (Vec::new(), vec![Vec::new(); self.relaxation.places.len()]);
        for &Edge { ends: [from, to], cost } in self.edges.iter().map(|&edge| &edges[edge]) {
            let variable = problem.add_var(cost as f64 / scale, (0.0, f64::INFINITY));
            columns.push(variable);
            at[from].push((to, variable));
            at[to].push((from, variable));
        }
        for (Set { inside, crossings, is_exact }, _) in &self.cuts {
            let across =
                inside.ones().flat_map(|vertex| &at[vertex]).filter(|end| !inside[end.0]).map(|end| (end.1, 1.0));
            problem.add_constraint(
                across,
                if *is_exact { ComparisonOp::Eq } else { ComparisonOp::Ge },
                *crossings as f64,
            );
        }
        problem.set_time_limit(watch.left());
        let outcome = watch
            .last_of(move |outcome| _ = outcome.send(problem.solve()))?
            .ok()
            .filter(|outcome| outcome.is_optimal())?;
        let (solution, mut packing) = (outcome.solution()?, Packing::default());
        for ((set, idle), dual) in self.cuts.iter_mut().zip(solution.duals()?) {
            let multiplier = (dual * scale * DENOMINATOR as f64).floor() as i64;
            let counts = multiplier > 0 || set.is_exact;
            packing.cuts.extend(counts.then(|| (set.clone(), multiplier)));
            *idle = if counts { 0 } else { *idle + 1 };
        }
        let driven = self.edges.iter().zip(columns).map(|(&edge, variable)| (edge, solution.var_value(variable)));
        Some((driven.filter(|&(_, times)| times > 1e-6).collect(), packing))
    }

    /// Takes in the edges whose cost the multipliers exceed the most. Whether there are any.
    fn price(&mut self, slacks: &[i128]) -> bool {
        let mut wanted: Vec<usize> =
            (0..slacks.len()).filter(|&edge| slacks[edge] < 0 && !self.edges.contains(&edge)).collect();
        wanted.sort_by_key(|&edge| slacks[edge]);
        self.edges.extend(wanted.iter().take(self.relaxation.places.len()));
        !wanted.is_empty()
    }
}
