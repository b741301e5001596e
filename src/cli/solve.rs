//! `dustcart solve`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use dustcart_core::campaign::{Host, Limit, Method, Solution, Status, UnitReport};
use dustcart_exact::{Bound, Proof};
use dustcart_formats::{atomic, plan_file};
use dustcart_planner::{Checkpoint, Failure, Loaded, Request, Stopwatch, bound_json};
use dustcart_report::{Optimality, Results};

use crate::cluster::{self, RemoteOptions};
use crate::options::values::percentage;
use crate::options::{ComputeOptions, InputOptions, SearchOptions};
use crate::terminal::{Exit, Progress, SetUp, Stderr, make_folder, publish, say, say_dropped, warn};

/// The share of a time limit that `--bound` may take, and its time under an effort.
const BOUND_SHARE: f64 = 0.3;
const BOUND_TIME: Duration = Duration::from_secs(60);

#[derive(Args, Clone, Debug)]
pub struct Arguments {
    /// Folder for the plan and the report
    #[arg(long, value_name = "DIR", default_value = "out")]
    pub out: PathBuf,
    /// Start from this plan.json, or from a table of today's routes
    #[arg(long, value_name = "PLAN")]
    pub start: Option<PathBuf>,
    /// Let at most this share of its containers change truck or day, such as 5%
    #[arg(long, value_name = "SHARE", value_parser = percentage, requires = "start", allow_hyphen_values = true)]
    pub max_moved: Option<f64>,
    /// Keep the search in this folder; run again, it carries on from there
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// Prove a lower bound first, in up to 30% of the time, and say how far the plan can be from the optimum
    #[arg(long, conflicts_with = "detach")]
    pub bound: bool,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    #[command(flatten)]
    pub compute: ComputeOptions,
    #[command(flatten)]
    pub remote: RemoteOptions,
}

struct Terminal<'a> {
    stopwatch: &'a Stopwatch,
    set_up: SetUp,
    progress: Progress,
}

impl Host for Terminal<'_> {
    fn elapsed(&self) -> Duration {
        self.stopwatch.elapsed()
    }

    fn is_interrupted(&self) -> bool {
        self.stopwatch.is_interrupted()
    }

    fn prepared(&self) {
        self.set_up.end();
    }

    fn round_finished(&self, status: Status, _: &[UnitReport]) {
        self.progress.show(status);
    }
}

pub fn run(arguments: &Arguments, stopwatch: Stopwatch) -> Result<Exit, Failure> {
    let (set_up, asked) = (SetUp::begin(&stopwatch)?, arguments.search.settings()?);
    if arguments.checkpoint.is_some() && arguments.remote.is_given() {
        let remedy = "leave out --checkpoint, or --coordinator and DUSTCART_COORDINATOR";
        return Err(Failure::bad_input(format!("a coordinator keeps checkpoints of its own; {remedy}")));
    }
    arguments.compute.apply()?;
    arguments.start.iter().try_for_each(|start| plan_file::preview(start, &arguments.input.input))?;
    let mut loaded = arguments.input.load()?;
    let start = arguments.start.as_ref().map(|path| loaded.carry_on(path, arguments.max_moved)).transpose()?;
    start.iter().flat_map(|(_, warnings)| warnings).for_each(warn);
    let start = start.as_ref().map(|(plan, _)| plan);
    let request = Request { loaded: &loaded, settings: asked.clone(), start };
    let is_exact = asked.method == Method::Exact && arguments.checkpoint.is_none() && !arguments.remote.is_given();
    if !is_exact {
        asked.validate(loaded.engine.problem())?;
    }
    let checkpoint = arguments.checkpoint.as_ref().map(|folder| Checkpoint::open(folder, &request)).transpose()?;
    let request = request.leaving_time_to_write();
    make_folder(&arguments.out)?;
    let bound_time = if let Limit::Time(limit) = asked.limit { limit.mul_f64(BOUND_SHARE) } else { BOUND_TIME };
    let bound = arguments.bound.then(|| Bound::find(&loaded.engine, bound_time, &stopwatch)).transpose()?;

    let mut proof = None;
    let solved = if arguments.remote.is_given() {
        set_up.end();
        cluster::solve(&arguments.remote, request, &stopwatch)?
    } else {
        let progress = Progress::new(loaded.engine.problem().units.cost);
        let terminal = Terminal { stopwatch: &stopwatch, set_up, progress };
        Some(match checkpoint {
            Some(checkpoint) => checkpoint.solve(&request, &terminal, &Stderr)?,
            None if is_exact => {
                let (settings, solver) = (&request.settings, arguments.search.solver());
                let (solution, found) = dustcart_exact::solve(&loaded.engine, settings, start, solver, &terminal)?;
                proof = Some(found);
                solution
            }
            None => request.solve(&terminal)?,
        })
    };
    let Some(solution) = solved.map(|solution| Solution { settings: asked, ..solution }) else { return Ok(Exit::Done) };
    solution.warning.iter().for_each(warn);
    let Loaded { engine, annotations, warnings } = &loaded;
    let optimality = optimality(&loaded, &solution, proof, bound.as_ref());
    let exit =
        publish(&arguments.out, Results { engine, annotations, solution: &solution, start, warnings, optimality })?;
    if let Some(bound) = &bound {
        let path = arguments.out.join("bound.json");
        atomic::write(&path, bound_json(bound))?;
        say(format_args!("wrote     {}", path.display()));
        say_dropped(bound);
    }
    proof.iter().for_each(|proof| say(format_args!("solver    {}", proof.solver)));
    Ok(exit)
}

/// The better of what the solver and the bound prove.
fn optimality(loaded: &Loaded, solution: &Solution, proof: Option<Proof>, bound: Option<&Bound>) -> Option<Optimality> {
    let mut optimality = proof.map(|proof| Optimality { lower_bound: proof.lower_bound, optimal: proof.is_optimal });
    let (Some(bound), engine) = (bound, &loaded.engine) else { return optimality };
    let plan = engine.evaluate(solution.cheapest());
    if !Bound::applies_to(engine, &plan) {
        warn("the bound is for plans that serve every task, so it says nothing of this one");
        return optimality;
    }
    let own = optimality.get_or_insert(Optimality { lower_bound: None, optimal: false });
    own.lower_bound = Some(own.lower_bound.unwrap_or(0.0).max(bound.lower_bound));
    // The bound is on the planned cost, which is not all that a front or random demand asks for.
    let is_cost_alone = solution.settings.objectives.len() == 1 && engine.problem().demand.is_none();
    own.optimal |= is_cost_alone && plan.reported_cost <= bound.lower_bound + 1e-9;
    optimality
}
