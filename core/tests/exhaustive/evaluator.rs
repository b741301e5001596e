//! The evaluator and the oracle agree on which plans keep the rules, and on what those cost.

use std::sync::atomic::{AtomicU32, Ordering};

use dustcart_core::Engine;
use dustcart_core::model::{Plan, Problem, Stop};

use crate::dice::Dice;
use crate::trial::{agreed_price, on_every_seed};
use crate::{city_rules, oracle, problems};

/// One small change, which may or may not break a rule.
fn disturb(dice: &mut Dice, problem: &Problem, plan: &mut Plan) {
    let [from, to] = [(); 2].map(|()| dice.below(plan.routes.len()));
    let stops = &mut plan.routes[from].stops;
    let stop = match dice.below(8) {
        0 => return plan.routes[from].day = dice.below(problem.days as usize) as u32,
        1 => return plan.routes[from].truck = dice.below(problem.trucks.len()) as u32,
        2 => Stop::Break,
        3 if !problem.sites.is_empty() => Stop::Unload { site: dice.below(problem.sites.len()) as u32 },
        _ if stops.is_empty() => return,
        4 => dice.pick(stops),
        _ => match stops.remove(dice.below(stops.len())) {
            _ if dice.chance(25) => return,
            Stop::Serve { task, .. } => {
                Stop::Serve { task, approach: dice.below(problem.tasks[task as usize].approaches.len()) as u8 }
            }
            other => other,
        },
    };
    let stops = &mut plan.routes[to].stops;
    stops.insert(dice.below(stops.len() + 1), stop);
}

fn agree_on(make: fn(u64) -> Problem, seeds: u64) {
    let [kept, broken] = [(); 2].map(|()| AtomicU32::new(0));
    on_every_seed(seeds, |seed| {
        let (engine, dice) = (Engine::new(make(seed)).unwrap(), &mut Dice::new(seed));
        let front = oracle::front(engine.problem());
        for (figures, plan) in &front {
            assert_eq!(agreed_price(&engine, plan)?, Some(*figures));
        }
        for (_, plan) in front.iter().filter(|(_, plan)| !plan.routes.is_empty()).cycle().take(40) {
            let mut plan = plan.clone();
            (0..dice.roll(1..=2)).for_each(|_| disturb(dice, engine.problem(), &mut plan));
            let price = agreed_price(&engine, &plan)?;
            let is_covered = |price: oracle::Figures| {
                front.iter().any(|(best, _)| {
                    best.unserved < price.unserved
                        || best.unserved == price.unserved && best.cost <= price.cost && best.trucks <= price.trucks
                })
            };
            assert!(price.is_none_or(is_covered), "the oracle missed {plan:?}");
            if price.is_some() { &kept } else { &broken }.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    });
    assert!(kept.into_inner() > 0 && broken.into_inner() > 0, "both verdicts must be put to the test");
}

#[test]
fn prices_agree_on_streets() {
    agree_on(problems::streets, 60);
}

#[test]
fn prices_agree_on_operations() {
    agree_on(problems::operations, 200);
}

#[test]
fn prices_agree_under_protection() {
    agree_on(problems::protected, 60);
}

#[test]
fn prices_agree_within_a_range() {
    agree_on(problems::ranged, 60);
}

#[test]
fn prices_agree_under_each_rule_of_a_city() {
    agree_on(city_rules::with_one_rule, 144);
}

#[test]
fn prices_agree_under_a_mix_of_those_rules() {
    agree_on(city_rules::with_mixed_rules, 100);
}

#[test]
fn gamma_agrees_with_the_bound_solved_by_bisection() {
    assert!((oracle::gamma(5, 0.95) - 4.76).abs() < 1e-9);
    assert!((oracle::gamma(20, 0.95) - 8.414).abs() < 5e-4);
    for (tasks, level) in (1..=40).flat_map(|tasks| [0.3, 0.6, 0.8, 0.95, 0.99].map(|level| (tasks, level))) {
        let gamma = dustcart_core::gamma(tasks, level);
        assert!((gamma - oracle::gamma(tasks, level)).abs() < 1e-6, "{tasks} tasks at {level}: {gamma}");
    }
}
