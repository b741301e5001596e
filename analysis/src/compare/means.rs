//! The tables of the papers: each method's mean on each input, beside the optimum or against random loads.

use dustcart_core::campaign::Method;
use dustcart_core::simulate::Simulation;
use dustcart_exact::Proof;
use dustcart_formats::text::printable;
use serde::Serialize;

use super::comparison::distinct;
use crate::plot::{Chart, Series, Style};
use crate::sample::mean;
use crate::table::{Table, figure, fixed};

/// A run that serves everything.
pub(super) struct Record {
    pub cost: f64,
    /// Until it first had that cost.
    pub seconds_to_best: f64,
    pub seconds: f64,
    pub simulation: Option<Simulation>,
}

/// One method on one input, over those of its runs that serve everything.
#[derive(Clone, Serialize)]
pub struct Means {
    pub input: String,
    /// Of the option that is swept.
    pub value: Option<f64>,
    pub method: Method,
    pub complete_runs: usize,
    pub cost: Option<f64>,
    pub seconds_to_best: Option<f64>,
    pub seconds: Option<f64>,
    /// From the exact model's run on the same input.
    pub lower_bound: Option<f64>,
    pub optimal: Option<bool>,
    pub detours: Option<Detours>,
}

/// On scenarios that no method has seen.
#[derive(Clone, Copy, Serialize)]
pub struct Detours {
    pub planned_distance: f64,
    pub detour_distance: f64,
    pub planned_routes: f64,
    pub extra_routes: f64,
}

impl Means {
    pub(super) fn new(input: &str, method: Method, records: &[&Record], proof: Option<Proof>) -> Self {
        let of = |measure: fn(&Record) -> f64| mean(records.iter().map(|record| measure(record)));
        let simulated = |measure: fn(&Simulation) -> f64| {
            mean(records.iter().filter_map(|record| record.simulation.as_ref()).map(measure))
        };
        let detours = || {
            Some(Detours {
                planned_distance: simulated(|found| found.planned_distance)?,
                detour_distance: simulated(|found| found.detour_distance.mean)?,
                planned_routes: simulated(|found| found.planned_routes.into())?,
                extra_routes: simulated(|found| found.extra_routes.mean)?,
            })
        };
        Self {
            input: input.into(),
            value: None,
            method,
            complete_runs: records.len(),
            cost: of(|record| record.cost),
            seconds_to_best: of(|record| record.seconds_to_best),
            seconds: of(|record| record.seconds),
            lower_bound: proof.and_then(|proof| proof.lower_bound),
            optimal: proof.map(|proof| proof.is_optimal),
            detours: detours(),
        }
    }
}

/// A title, and the cell for one method among those on the same input.
type Column = (&'static str, fn(&Means, &[Means]) -> String);

const COSTS: [Column; 2] = [
    ("complete runs", |own, _| own.complete_runs.to_string()),
    ("cost", |own, _| own.cost.map_or(String::new(), figure)),
];

const PROOFS: [Column; 5] = [
    ("bound", |own, _| own.lower_bound.map_or(String::new(), figure)),
    ("optimal", |own, _| if own.optimal == Some(true) { "proven" } else { "not proven" }.into()),
    ("gap %", |own, _| above(own.cost, own.lower_bound)),
    ("s to best", |own, _| fixed(own.seconds_to_best, 2)),
    ("s in all", |own, _| fixed(own.seconds, 2)),
];

const DETOURS: [Column; 7] = [
    ("planned distance", |own, _| fixed(own.detours.map(|found| found.planned_distance), 2)),
    ("detours", |own, _| fixed(own.detours.map(|found| found.detour_distance), 2)),
    ("final", |own, _| fixed(own.detours.map(|found| found.planned_distance + found.detour_distance), 2)),
    ("planned routes", |own, _| fixed(own.detours.map(|found| found.planned_routes), 2)),
    ("extra", |own, _| fixed(own.detours.map(|found| found.extra_routes), 2)),
    ("final", |own, _| fixed(own.detours.map(|found| found.planned_routes + found.extra_routes), 2)),
    ("% above dm", |own, all| {
        let planned = |means: &Means| Some(means.detours?.planned_distance);
        above(planned(own), all.iter().find(|other| other.method == Method::Dm).and_then(planned))
    }),
];

fn above(value: Option<f64>, base: Option<f64>) -> String {
    fixed(value.zip(base).map(|(value, base)| 100.0 * (value / base - 1.0)), 2)
}

/// A table for each input. Empty unless there is a sweep, an exact run or random demand.
pub fn text(all: &[Means], swept: Option<&str>) -> String {
    let (has_proofs, has_detours) =
        (all.iter().any(|own| own.optimal.is_some()), all.iter().any(|own| own.detours.is_some()));
    let groups = [(true, &COSTS[..]), (has_proofs, &PROOFS), (has_detours, &DETOURS)];
    let columns: Vec<&Column> = groups.into_iter().filter(|group| group.0).flat_map(|group| group.1).collect();
    let table = |input: &str| {
        let mut table = Table::new(["method"].into_iter().chain(swept).chain(columns.iter().map(|column| column.0)));
        for alike in all.chunk_by(|one, next| (&one.input, one.value) == (&next.input, next.value)) {
            for own in alike.iter().filter(|own| own.input == input) {
                let names = [own.method.to_string()].into_iter().chain(own.value.map(|value| value.to_string()));
                table.add(names.chain(columns.iter().map(|column| column.1(own, alike))));
            }
        }
        format!("{}: means\n{table}\n", printable(input))
    };
    let inputs = distinct(all.iter().map(|own| own.input.as_str()));
    inputs
        .into_iter()
        .filter(|_| has_proofs || has_detours || swept.is_some())
        .map(table)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Cost against the option, for each input. Under random demand, the final distance as well.
pub fn charts(all: &[Means], swept: &str) -> Vec<Chart> {
    type Measure = (&'static str, fn(&Means) -> Option<f64>);
    let measures: [Measure; 2] = [
        ("mean cost", |own| own.cost),
        ("mean final distance", |own| own.detours.map(|found| found.planned_distance + found.detour_distance)),
    ];
    let methods = distinct(all.iter().map(|own| own.method));
    let chart = |input: &str, (title, measure): Measure| {
        let series = |&method: &Method| {
            let own = all.iter().filter(|own| own.input == input && own.method == method);
            Series::new(method.name(), Style::Line, own.filter_map(|own| own.value.zip(measure(own))))
        };
        let series = methods.iter().map(series).collect();
        Chart {
            title: printable(input),
            x_title: swept.into(),
            y_title: title.into(),
            series,
            legend_on_left: true,
            ..Chart::default()
        }
    };
    let shown = &measures[..1 + usize::from(all.iter().any(|own| own.detours.is_some()))];
    let inputs = distinct(all.iter().map(|own| own.input.as_str()));
    inputs.into_iter().flat_map(|input| shown.iter().map(move |&measure| chart(input, measure))).collect()
}
