//! `dustcart import`.

use std::path::PathBuf;

use dustcart_analysis::table::figure;
use dustcart_formats::text::printable;
use dustcart_planner::Failure;
use dustcart_report::plan_json;

use crate::options::{ComputeOptions, InputOptions};
use crate::terminal::{Exit, save, say};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: InputOptions,
    /// What HiGHS, CBC, SCIP or Gurobi wrote for the model that `export` made of the input
    #[arg(help_heading = None::<&str>)]
    solution: PathBuf,
    /// Folder for plan.json
    #[arg(long, value_name = "DIR", default_value = "out", help_heading = None::<&str>)]
    out: PathBuf,
    #[command(flatten)]
    compute: ComputeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    arguments.compute.apply()?;
    let loaded = arguments.input.load()?;
    let (plan, problem) = (loaded.import(&arguments.solution)?, loaded.engine.problem());
    let evaluation = loaded.engine.evaluate(&plan);
    let left_out = |&task: &u32| format!("task {:?} is not served", problem.tasks[task as usize].id);
    let broken = evaluation.violations.first().map(|violation| violation.describe(problem));
    if let Some(rule) = broken.or(evaluation.unserved.first().map(left_out)) {
        let (path, remedy) = (arguments.solution.display(), "give the input and options that were exported");
        return Err(Failure::failed(printable(&format!("{path}: the plan breaks a rule: {rule}; {remedy}"))));
    }
    say(format!("cost {} {}", figure(evaluation.reported_cost), printable(&loaded.annotations.cost_unit)).trim_end());
    save(&arguments.out.join("plan.json"), plan_json(&loaded.engine, &loaded.annotations, &plan))?;
    Ok(Exit::Done)
}
