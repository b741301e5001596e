//! Writes a finished run's files and prints its summary.

use std::path::Path;

use dustcart_analysis::table::figure;
use dustcart_core::evaluate::Evaluation;
use dustcart_formats::annotations::Annotations;
use dustcart_formats::atomic;
use dustcart_formats::text::{counted, printable};
use dustcart_planner::Failure;
use dustcart_report::{Mingling, Results, mingling};

use super::{Exit, note, say};
use crate::api::{Bound, Error, Solution};

/// Tasks left out that are named on the terminal; `plan.json` names them all.
const MOST_NAMED: usize = 10;

/// Found out before a long run, and not after it.
pub fn make_folder(folder: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| {
        Failure::bad_input(format!("{}: cannot be made: {error}; choose another --out", folder.display()))
    })
}

/// Writes one file, and says so.
pub fn save(path: &Path, content: String) -> Result<(), Failure> {
    atomic::write(path, content)?;
    say(format_args!("wrote {}", path.display()));
    Ok(())
}

/// A lower bound, which is never rounded up.
pub fn floor(bound: f64, annotations: &Annotations) -> String {
    format!("{} {}", figure((bound * 100.0 + 1e-6).floor() / 100.0), printable(&annotations.cost_unit))
        .trim_end()
        .into()
}

pub fn say_dropped(bound: &Bound) {
    if !bound.dropped().is_empty() {
        say(format_args!("dropped   {}; each can only lower the bound", bound.dropped().join("; ")));
    }
}

pub fn publish(folder: &Path, solution: &Solution) -> Result<Exit, Failure> {
    let (results, evaluation) = (solution.search.results(), &solution.cheapest().audit().evaluation);
    let (engine, problem) = (results.engine, results.engine.problem());
    let files = solution.write(folder).map_err(Error::into_failure)?;
    summarise(results, evaluation);
    let chief = ["plan.json", "front.json", "report.html", "bound.json"];
    for file in files.iter().filter(|file| chief.iter().any(|name| file.ends_with(name))) {
        say(format_args!("wrote     {}", file.display()));
    }
    solution.search.bound.iter().for_each(say_dropped);
    solution.search.solver.iter().for_each(|solver| say(format_args!("solver    {solver}")));
    for &task in evaluation.unserved.iter().take(MOST_NAMED) {
        let details = &problem.tasks[task as usize];
        let shared = match results.annotations.lifted(problem, task) {
            0 | 1 => String::new(),
            containers => format!(" (one stop with {containers} containers)"),
        };
        let reason = results.annotations.why_left_out(engine, task);
        note(format_args!("left out: task {:?}{shared}: {reason}", details.id));
    }
    if let more @ 1.. = evaluation.unserved.len().saturating_sub(MOST_NAMED) {
        note(format_args!("left out: {more} more, each with its reason in plan.json"));
    }
    Ok(if evaluation.unserved.is_empty() { Exit::Done } else { Exit::Partial })
}

/// What was served, and what was not even tried.
fn headline(results: Results<'_>, evaluation: &Evaluation) -> String {
    let (problem, annotations) = (results.engine.problem(), results.annotations);
    let (tasks, lifted) = (problem.tasks.len(), |task: u32| annotations.lifted(problem, task));
    let missed = || evaluation.unserved.iter().copied().chain(evaluation.declined.iter().map(|&(task, _)| task));
    let mut line = format!("{}: {} of {tasks} tasks served", printable(&problem.name), tasks - missed().count());
    if let all @ 1.. = (0..tasks as u32).map(lifted).sum() {
        let missed: usize = missed().map(lifted).sum();
        line += &format!(" ({} of {})", all - missed, counted(all, "container"));
    }
    if let rows @ 1.. = annotations.skipped.len() + annotations.unwanted.len() {
        line += &format!(", {} skipped", counted(rows, "row"));
    }
    if !annotations.skipped.is_empty() {
        line += &format!(" ({} with a fault, listed in plan.json)", annotations.skipped.len());
    }
    line
}

fn summarise(results: Results<'_>, evaluation: &Evaluation) {
    let (problem, annotations, solution) = (results.engine.problem(), results.annotations, results.solution);
    let (units, totals, status) = (problem.units, evaluation.totals, solution.status());
    let cost = |value: f64| format!("{} {}", figure(value), printable(&annotations.cost_unit)).trim_end().to_owned();

    let longest = totals.longest as f64 / units.time;
    let trips: usize = evaluation.routes.iter().map(|route| route.trips.len()).sum();

    say(headline(results, evaluation));
    say(format_args!("cost      {}", cost(evaluation.reported_cost)));
    if let Some(optimality) = results.optimality {
        let (bound, is_front) = (optimality.lower_bound.unwrap_or(0.0), solution.settings.objectives.len() > 1);
        say(match (optimality.optimal, optimality.gap(evaluation.reported_cost)) {
            (true, _) if is_front => "optimal   proven, and no plan is missing from the front".into(),
            (true, _) => "optimal   proven".into(),
            (false, Some(gap)) => {
                let front = if is_front { "; the front is not proven" } else { "" };
                format!("bound     {}: at most {gap:.2}% above the optimum{front}", floor(bound, annotations))
            }
            (false, None) => "optimal   not proven".into(),
        });
    }
    if totals.wages > 0 {
        say(format_args!("wages     {} of the cost", cost(totals.wages as f64 / units.cost)));
    }
    if !evaluation.declined.is_empty() {
        let (tasks, paid) =
            (counted(evaluation.declined.len(), "optional task"), totals.left_out.cost as f64 / units.cost);
        say(format_args!("declined  {tasks}, for {} of the cost", cost(paid)));
    }
    let (trucks, routes) = (counted(totals.trucks as usize, "truck"), counted(evaluation.routes.len(), "route"));
    say(format_args!("fleet     {trucks}, {routes}, {}", counted(trips, "trip")));
    if annotations.times_are_seconds {
        say(format_args!("longest   {} h {:02} min", longest as u64 / 3600, longest as u64 / 60 % 60));
    } else {
        say(format_args!("longest   {}", figure(longest)));
    }
    let percent = |share: f64| format!("{:.1}%", 100.0 * share);
    if let Some(Mingling { mixed, overlap }) = mingling(problem, annotations, solution.cheapest()) {
        say(format_args!("areas     {} overlap, {} of neighbours mixed", percent(overlap), percent(mixed)));
    }
    if !annotations.places.is_empty() || problem.shape.balance.is_some() {
        say(format_args!("balance   a day's routes differ by up to {}", percent(evaluation.spread)));
    }
    if !problem.earlier.routes.is_empty() {
        let moved = evaluation.continuity.moved;
        say(format_args!(
            "moved     {} ({} of {}) to another truck or day",
            percent(moved.share()),
            moved.moved,
            moved.all
        ));
    }
    if problem.demand.is_some() {
        let expected = cost(evaluation.expected_cost(units));
        say(format_args!("expected  {expected} with {} overflows", figure(totals.risk)));
    }
    let others = [
        ("start    ", "the plan given", results.start),
        ("robust   ", "a plan that ignores uncertainty", solution.baseline.as_ref()),
    ];
    for (label, what, plan) in others {
        if let Some(other) = plan.map(|plan| results.engine.evaluate(plan)).filter(|other| other.reported_cost > 0.0) {
            let caveat = match other.unserved.len() {
                0 => String::new(),
                tasks => format!(", which leaves out {}", counted(tasks, "task")),
            };
            let change = 100.0 * (evaluation.reported_cost / other.reported_cost - 1.0);
            say(format_args!("{label} {change:+.2}% against the {} of {what}{caveat}", cost(other.reported_cost)));
        }
    }
    if solution.settings.objectives.len() > 1 {
        say(format_args!("front     {}", counted(solution.plans.len(), "plan")));
    }
    say(format_args!("search    {} iterations in {:.1} s", status.iterations, status.seconds));
}
