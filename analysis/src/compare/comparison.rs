//! Measures every run against the others of its problem. Serialised, this is `compare.json`.

use std::collections::BTreeMap;

use dustcart_core::campaign::Objective;
use dustcart_formats::study::{COST, EXPECTED_COST, Figures, RISK, Run};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Log};
use serde::Serialize;

use super::means::Means;
use super::standings::{GAP, INDICATORS, Measured, Standings};
use crate::front::{Point, Yardstick, non_dominated};

const FORMAT: u32 = 1;
/// The indicators take time in step with the square of this.
const MOST_POINTS: usize = 20_000;

#[derive(Serialize)]
pub struct Comparison {
    format: u32,
    pub objectives: Vec<String>,
    pub instances: Vec<Instance>,
    /// Over the problems that every method ran, if there are several.
    pub overall: Option<Standings>,
    /// Of methods that were run for the comparison.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub means: Vec<Means>,
}

#[derive(Serialize)]
pub struct Instance {
    pub name: Option<String>,
    /// The cost that gaps are measured from.
    pub best: Option<f64>,
    /// Of fronts: the points that no run dominates.
    pub reference_front: Vec<Point>,
    #[serde(flatten)]
    pub standings: Standings,
    pub runs: Vec<Measured>,
}

pub fn allow_best(instances: usize, objectives: usize) -> Result<(), Failure> {
    if instances == 1 && objectives == 1 {
        return Ok(());
    }
    Err(Failure::bad_input("--best applies to the costs of one problem; leave it out, or use a reference column"))
}

impl Comparison {
    /// With no objective asked for, the runs are compared on those that they share.
    pub fn new(runs: &[Run], asked: &[Objective], best: Option<f64>, log: &dyn Log) -> Result<Self, Failure> {
        let objectives = objectives(runs, asked.iter().map(ToString::to_string).collect())?;
        let (methods, names) = (distinct(runs.iter().map(Run::label)), distinct(runs.iter().map(|run| &run.instance)));
        if best.is_some() {
            allow_best(names.len(), objectives.len())?;
        }
        let instance = |&name: &&Option<String>| {
            let own: Vec<&Run> = runs.iter().filter(|run| run.instance == *name).collect();
            Instance::new(&own, &methods, &objectives, best)
        };
        let instances: Vec<Instance> = names.iter().map(instance).collect::<Result<_, _>>()?;
        if methods.len() > 1 && instances.iter().all(|instance| instance.standings.methods.len() == 1) {
            let names =
                printable(&names.iter().filter_map(|name| name.as_deref()).take(4).collect::<Vec<_>>().join(", "));
            return Err(Failure::bad_input(format!(
                "no two methods ran the same problem ({names}); if one problem has two names, choose it with --instance"
            )));
        }
        let shared: Vec<&[Measured]> =
            (instances.iter().filter(|instance| instance.standings.methods.len() == methods.len()))
                .map(|instance| &instance.runs[..])
                .collect();
        if shared.len() < instances.len() {
            let left_out = instances.len() - shared.len();
            log.warning(&format!("not every method ran {left_out} of the problems; the totals leave those out"));
        }
        let overall = (shared.len() > 1).then(|| Standings::new(&shared, &methods, objectives.len() > 1));
        Ok(Self { format: FORMAT, objectives, instances, overall, means: Vec::new() })
    }

    pub fn is_of_fronts(&self) -> bool {
        self.objectives.len() > 1
    }
}

impl Instance {
    fn new(own: &[&Run], methods: &[&str], objectives: &[String], best: Option<f64>) -> Result<Self, Failure> {
        let (name, is_of_fronts) = (own[0].instance.clone(), objectives.len() > 1);
        let complain = |what: String| Failure::bad_input(printable(&format!("{}: {what}", own[0].source)));
        if own.iter().map(|run| run.plans.len()).sum::<usize>() > MOST_POINTS {
            return Err(complain(format!("a problem has over {MOST_POINTS} points; compare fewer runs at once")));
        }
        let measured = |run: &&Run| {
            let (method, seed) = (run.label().into(), run.seed.clone());
            Ok(Measured { method, seed, points: front(run, objectives)?, measures: BTreeMap::new() })
        };
        let mut runs: Vec<Measured> = own.iter().map(measured).collect::<Result<_, Failure>>()?;
        let points: Vec<Point> = runs.iter().flat_map(|run| run.points.clone()).collect();
        let stated = best.or_else(|| own.iter().filter_map(|run| run.reference).reduce(f64::min));
        let best = stated.or_else(|| points.iter().map(|point| point[0]).reduce(f64::min)).filter(|_| !is_of_fronts);
        if best.is_some_and(|best| best <= 0.0) {
            return Err(complain("a gap needs a best cost above zero; correct the costs, or give --best".into()));
        }
        let yardstick = is_of_fronts.then(|| Yardstick::new(points)).flatten();
        for run in runs.iter_mut().filter(|run| !run.points.is_empty()) {
            run.measures.extend(best.map(|best| (GAP, 100.0 * (run.points[0][0] / best - 1.0))));
            if let Some(found) = yardstick.as_ref().map(|yardstick| yardstick.measure(&run.points)) {
                run.measures.extend(INDICATORS.map(|(name, of)| (name, of(&found))));
            }
        }
        let reference_front = yardstick.map(|yardstick| yardstick.reference).unwrap_or_default();
        Ok(Self { name, best, reference_front, standings: Standings::new(&[&runs], methods, is_of_fronts), runs })
    }
}

/// With one objective, that is the run's best plan.
fn front(run: &Run, objectives: &[String]) -> Result<Vec<Point>, Failure> {
    let value = |plan: &Figures, name: &String| {
        let lacking = format!("{}: gives no {name}; choose other --objectives", run.source);
        plan.get(name).copied().ok_or_else(|| Failure::bad_input(printable(&lacking)))
    };
    let points = run.plans.iter().map(|plan| objectives.iter().map(|name| value(plan, name)).collect());
    points.collect::<Result<_, _>>().map(non_dominated)
}

/// Each item once, in the order in which they first come.
pub fn distinct<T: Ord + Clone>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::BTreeSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// Those asked for, or else those that all runs share. Under random demand a cost includes its
/// detours, unless risk is weighed apart.
fn objectives(runs: &[Run], asked: Vec<String>) -> Result<Vec<String>, Failure> {
    let mut objectives = if asked.is_empty() { shared_objectives(runs)? } else { distinct(asked) };
    if objectives.len() > 3 || objectives.len() == 1 && objectives[0] != COST {
        let complaint = format!("cannot compare on {}", printable(&objectives.join(",")));
        return Err(Failure::bad_input(complaint + "; give --objectives as cost alone, or two or three"));
    }
    let mut plans = runs.iter().flat_map(|run| &run.plans);
    if !objectives.iter().any(|name| name == RISK) && plans.all(|plan| plan.contains_key(EXPECTED_COST)) {
        objectives.iter_mut().filter(|name| *name == COST).for_each(|name| *name = EXPECTED_COST.into());
    }
    Ok(objectives)
}

fn shared_objectives(runs: &[Run]) -> Result<Vec<String>, Failure> {
    let mut shared = runs.first().map(|run| run.objectives.clone()).unwrap_or_default();
    shared.retain(|name| runs.iter().all(|run| run.objectives.contains(name)));
    if shared.len() > 1 || runs.iter().all(|run| run.objectives == shared) {
        return Ok(shared);
    }
    let lists = printable(&distinct(runs.iter().map(|run| run.objectives.join(","))).join(" and "));
    Err(Failure::bad_input(format!("the runs minimised different things ({lists}); choose with --objectives")))
}
