//! `report.html`: one file that works offline. Its script draws everything from embedded data.

mod grid;

mod legs;
mod packed;
mod plan_data;
mod problem_data;

mod template;

use std::io;

use dustcart_core::campaign::{Method, Objective, Status};
use dustcart_core::simulate::{Sample, Simulation, simulate};
use grid::Grid;
use packed::Packed;
use plan_data::{Compiler, PlanData, RouteData};
use problem_data::ProblemData;
use rayon::prelude::*;
use serde::Serialize;

use super::itinerary::Itinerary;
use super::manifest::SHEETS;
use super::priced::Priced;
use super::{Optimality, Results, areas};

/// Loads drawn for the simulation, which has to fit into the time limit along with the writing.
const DRAWS: usize = 2_000_000;
/// With fewer, a share could not be given in whole percent.
const FEWEST_SCENARIOS: usize = 100;
/// Gives any share to within a percent, which is all that the page shows.
const MOST_SCENARIOS: usize = 10_000;
/// Plans that can be played for the price of drawing their loads.
const PLAYS_FOR_A_DRAW: usize = 10;

#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    problem: ProblemData<'a>,
    search: Search<'a>,
    plans: Vec<PlanData<'a>>,
    start: Option<PlanData<'a>>,
    baseline: Option<PlanData<'a>>,
    /// The file for each route of the first plan, where there are any.
    sheets: Vec<String>,
    routes: Vec<RouteData>,
    reasons: Vec<String>,
    legs: Packed,
    map: Option<Map>,
}

#[derive(Serialize)]
struct Search<'a> {
    method: Method,
    /// As text, since a JavaScript number holds only 53 bits.
    seed: String,
    objectives: &'a [Objective],
    /// Whether the cost that was minimised includes the expected detours.
    expected: bool,
    history: &'a [Status],
    #[serde(flatten)]
    optimality: Option<Optimality>,
}

#[derive(Serialize)]
struct Map {
    metres: Option<f64>,
    points: Packed,
    backdrop: Packed,
}

/// `itineraries` are those of the first plan.
pub(super) fn page(
    results: Results<'_>,
    plans: &[Priced],
    itineraries: &[Itinerary],
    has_sheets: bool,
) -> io::Result<String> {
    // With no `<` in it, nothing in the data can end its script element.
    let data = serde_json::to_string(&data(results, plans, itineraries, has_sheets))?.replace('<', "\\u003c");
    Ok(template::fill(&results.problem().name, results.annotations.credit.as_deref(), &data))
}

fn data<'a>(results: Results<'a>, priced: &'a [Priced], itineraries: &[Itinerary], has_sheets: bool) -> Data<'a> {
    let (solution, grid) = (results.solution, Grid::of(results));
    let [start, baseline] = [results.start, solution.baseline.as_ref()]
        .map(|plan| plan.map(|plan| Priced::new(results.engine, results.annotations, plan)));
    let mut compiler = Compiler::new(grid);
    let mut plans: Vec<PlanData> = priced.iter().map(|plan| compiler.plan(results, plan)).collect();
    let mingling = |(data, priced): (&mut PlanData, &Priced)| {
        data.mingling = areas::mingling(results.problem(), results.annotations, priced.plan)
    };
    plans.par_iter_mut().zip(priced).for_each(mingling);
    let (simulations, ((legs, points), backdrop)) = rayon::join(
        || simulations(results, priced.iter().chain(&baseline)),
        || {
            let backdrop = || grid.map(|grid| grid.backdrop(&results.annotations.backdrop()));
            rayon::join(|| compiler.legs.pack(results, grid, itineraries), backdrop)
        },
    );
    let [start, mut baseline] = [start, baseline].map(|plan| plan.map(|plan| compiler.summary(results, &plan)));
    plans.iter_mut().chain(&mut baseline).zip(simulations).for_each(|(plan, found)| plan.simulation = Some(found));
    let settings = &solution.settings;
    Data {
        problem: ProblemData::new(results, grid),
        search: Search {
            method: settings.method,
            seed: settings.seed.to_string(),
            objectives: &settings.objectives,
            expected: results.problem().demand.is_some() && settings.counts_detours(),
            history: &solution.history,
            optimality: results.optimality,
        },
        plans,
        start,
        baseline,
        sheets: itineraries.iter().filter(|_| has_sheets).map(|route| SHEETS.file(&route.stem)).collect(),
        routes: compiler.routes,
        reasons: compiler.reasons.into_iter().collect(),
        legs,
        map: grid.zip(backdrop).map(|(grid, backdrop)| Map { metres: grid.metres, points, backdrop }),
    }
}

/// Empty where the loads are certain.
fn simulations<'a>(results: Results<'_>, plans: impl Iterator<Item = &'a Priced<'a>>) -> Vec<Simulation> {
    let plans: Vec<_> = plans.map(|priced| (priced.plan, &priced.evaluation)).collect();
    let visits = results.problem().visit_count();
    let affordable = DRAWS / (visits.max(1) * (1 + plans.len() / PLAYS_FOR_A_DRAW));
    let scenarios = (affordable / 100 * 100).clamp(FEWEST_SCENARIOS, MOST_SCENARIOS) as u32;
    simulate(results.engine, &plans, Sample { scenarios, seed: results.solution.settings.seed }).unwrap_or_default()
}
