//! Runs the search on many seeds and gathers what went wrong.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::campaign::{Campaign, Host, Limit, Settings, run_locally};
use dustcart_core::model::Plan;
use rayon::prelude::*;

use crate::oracle::{self, Figures};

struct NoClock;

impl Host for NoClock {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

fn number(text: &str) -> u64 {
    text.parse().unwrap_or_else(|_| panic!("{text:?} is no whole number"))
}

/// `EXHAUSTIVE_SEEDS` holds a count such as `5000`, or a range such as `17..18`.
pub fn seeds(usual: u64) -> Range<u64> {
    let Ok(asked) = std::env::var("EXHAUSTIVE_SEEDS") else { return 0..usual };
    let (first, end) = asked.split_once("..").unwrap_or(("0", &asked));
    number(first)..number(end)
}

/// `EXHAUSTIVE_EFFORT` takes the place of the usual effort.
pub fn settings(usual_effort: u64) -> Settings {
    Settings::new(Limit::Effort(std::env::var("EXHAUSTIVE_EFFORT").map_or(usual_effort, |asked| number(&asked))))
}

/// Fails with every seed that does, and not only the first.
pub fn on_every_seed(usual: u64, check: impl Fn(u64) -> Result<(), String> + Sync) {
    let fault = |seed: u64| {
        let checked = catch_unwind(AssertUnwindSafe(|| check(seed))).unwrap_or_else(|_| Err("panicked".into()));
        checked.err().map(|fault| (seed, format!("seed {seed}: {fault}")))
    };
    let (failed, faults): (Vec<u64>, Vec<String>) = seeds(usual).into_par_iter().filter_map(fault).unzip();
    assert!(
        failed.is_empty(),
        "{}\n{} of the seeds {:?} fail: {failed:?}",
        faults.join("\n"),
        failed.len(),
        seeds(usual)
    );
}

/// The plans found, cheapest first, each priced alike by the oracle and the evaluator.
pub fn search(engine: &Engine, settings: Settings) -> Result<Vec<(Figures, Plan)>, String> {
    let campaign = Campaign::new(engine, settings, None).map_err(|refusal| refusal.to_string())?;
    let solution = run_locally(engine, campaign, &NoClock);
    solution.warning.map_or(Ok(()), Err)?;
    let priced = |plan: Plan| match agreed_price(engine, &plan)? {
        Some(figures) => Ok((figures, plan)),
        None => Err(format!("the search's plan breaks a rule: {plan:?}")),
    };
    solution.plans.into_iter().map(priced).collect()
}

/// `None` if both the oracle and the evaluator find that the plan breaks a rule.
pub fn agreed_price(engine: &Engine, plan: &Plan) -> Result<Option<Figures>, String> {
    let (problem, evaluation) = (engine.problem(), engine.evaluate(plan));
    let evaluated = evaluation.violations.is_empty().then(|| {
        let totals = evaluation.totals;
        Figures {
            unserved: totals.left_out.urgency as u32,
            cost: totals.cost,
            longest: totals.longest,
            trucks: totals.trucks,
        }
    });
    let exact = oracle::price(problem, plan);
    if exact == evaluated && exact.is_none_or(|exact| (exact.unserved == 0) == evaluation.unserved.is_empty()) {
        return Ok(exact);
    }
    Err(format!(
        "the oracle gives {exact:?}, the evaluator {evaluated:?} and {:?}, for {plan:?}",
        evaluation.violations
    ))
}
