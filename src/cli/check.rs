//! `dustcart check`.

use std::path::{Path, PathBuf};

use dustcart_analysis::table::figure;
use dustcart_exact::{Bound, Error};
use dustcart_formats::InputError;
use dustcart_formats::file::read_text;
use dustcart_formats::plan_file::{self, Audit};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Loaded, read_bound};

use crate::options::{ComputeOptions, InputOptions};
use crate::terminal::{Exit, floor, say, warn};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: InputOptions,
    /// A plan.json, a front.json, a .sol file, a table of routes or a bound.json
    #[arg(help_heading = None::<&str>)]
    plan: PathBuf,
    #[command(flatten)]
    compute: ComputeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    arguments.compute.apply()?;
    plan_file::preview(&arguments.plan, &arguments.input.input)?;
    let loaded = arguments.input.load()?;
    // A pipe can be read only once.
    let text = read_text(&arguments.plan)?;
    if let Some(bound) = read_bound(&arguments.plan, &text)? {
        return verify(&bound, &loaded, &arguments.plan);
    }
    let plans = plan_file::from_text(&arguments.plan, &text, &loaded.engine, &loaded.annotations)?;
    let mut exit = Exit::Done;
    for (number, plan) in (1..).zip(&plans) {
        plan.warnings.iter().for_each(warn);
        let audit = plan.audit(&loaded.engine, &loaded.annotations);
        let label = if plans.len() > 1 { format!("plan {number}: ") } else { String::new() };
        let verdict = match audit.broken_rules.len() {
            0 => "valid".into(),
            1 => "1 broken rule".into(),
            count => format!("{count} broken rules"),
        };
        say(format_args!("{label}{}: {verdict}", price(&loaded, &audit)));
        for rule in &audit.broken_rules {
            say(format_args!("  {}", printable(rule)));
            exit = Exit::Failed;
        }
    }
    Ok(exit)
}

fn verify(bound: &Bound, loaded: &Loaded, path: &Path) -> Result<Exit, Failure> {
    let (verdict, exit) = match bound.check(&loaded.engine) {
        Ok(()) => ("proven".into(), Exit::Done),
        Err(Error::Unproven(why)) => (format!("not proven: {why}"), Exit::Failed),
        Err(refusal) => return Err(InputError::in_file(path, refusal.to_string()).into()),
    };
    say(format_args!("lower bound {}: {verdict}", floor(bound.lower_bound, &loaded.annotations)));
    Ok(exit)
}

fn price(Loaded { engine, annotations, .. }: &Loaded, Audit { evaluation, .. }: &Audit) -> String {
    let (problem, totals) = (engine.problem(), evaluation.totals);
    let measure = |value: f64, unit: &str| format!("{} {}", figure(value), printable(unit)).trim_end().to_owned();
    let mut price = format!(
        "cost {}, longest {}, trucks {}",
        measure(evaluation.reported_cost, &annotations.cost_unit),
        measure(totals.longest as f64 / problem.units.time, if annotations.times_are_seconds { "s" } else { "" }),
        totals.trucks
    );
    if problem.demand.is_some() {
        let expected = evaluation.expected_cost(problem.units);
        price +=
            &format!(", expected cost {}, risk {}", measure(expected, &annotations.cost_unit), figure(totals.risk));
    }
    price
}
