//! Reads what `solve` writes. The figures are taken as stated; `check` is what re-prices a plan.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::{COST, EXPECTED_COST, Figures, OBJECTIVES, Run};
use crate::InputError;
use crate::file::read_text;
use crate::plan_file::FORMAT;

#[derive(Deserialize)]
struct Header {
    format: Option<u64>,
    plans: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Front {
    objectives: Vec<String>,
    plans: Vec<Plan>,
}

#[derive(Deserialize)]
struct Plan {
    cost: f64,
    longest: Option<f64>,
    trucks: Option<f64>,
    risk: Option<f64>,
    compactness: Option<f64>,
    expected_cost: Option<f64>,
    #[serde(default)]
    unserved: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Record {
    problem: String,
    settings: Settings,
}

#[derive(Deserialize)]
struct Settings {
    method: String,
    seed: u64,
}

fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, InputError> {
    let faulty = |error: serde_json::Error| {
        InputError::at(path, error.line().max(1), format!("{error}; give a file as `dustcart solve` writes it"))
    };
    serde_json::from_str(text).map_err(faulty)
}

/// A `front.json` or a `plan.json`.
pub fn parse_plans(path: &Path, text: &str) -> Result<Run, InputError> {
    let Front { objectives, plans } = match parse(path, text)? {
        Header { format: Some(format), .. } if format > FORMAT => {
            return Err(InputError::in_file(path, format!("is of format {format}; use a later release")));
        }
        Header { plans: Some(_), .. } => parse(path, text)?,
        Header { plans: None, .. } => Front { objectives: vec![COST.into()], plans: vec![parse(path, text)?] },
    };
    if objectives.is_empty() || plans.is_empty() {
        return Err(InputError::in_file(path, "lists no objective or no plan; give a front that has some"));
    }
    let figures = |plan: &Plan| -> Figures {
        let values = [Some(plan.cost), plan.longest, plan.trucks, plan.risk, plan.compactness, plan.expected_cost];
        let names = OBJECTIVES.into_iter().chain([EXPECTED_COST]);
        names.zip(values).filter_map(|(name, value)| Some((name.into(), value?))).collect()
    };
    let plans = plans.iter().filter(|plan| plan.unserved.is_empty()).map(figures).collect();
    Ok(Run { source: path.display().to_string(), objectives, plans, ..Run::default() })
}

/// One run's folder, or any folder with such folders below it.
pub fn read(folder: &Path) -> Result<Vec<Run>, InputError> {
    let mut files = Vec::new();
    find(folder, &mut files)?;
    if files.is_empty() {
        return Err(InputError::in_file(folder, "holds no plan.json or front.json; give the --out folder of `solve`"));
    }
    files.sort();
    let run = |file: &PathBuf| {
        let (mut run, record) = (parse_plans(file, &read_text(file)?)?, file.with_file_name("run.json"));
        if record.exists() {
            let Record { problem, settings } = parse(&record, &read_text(&record)?)?;
            (run.instance, run.method, run.seed) =
                (Some(problem), Some(settings.method), Some(settings.seed.to_string()));
        }
        Ok(Run { source: folder.display().to_string(), ..run })
    };
    files.iter().map(run).collect()
}

/// Links to folders are not followed, so the walk cannot loop.
fn find(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), InputError> {
    files.extend(["front.json", "plan.json"].map(|name| folder.join(name)).into_iter().find(|file| file.is_file()));
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.map_err(|error| InputError::in_file(folder, format!("{error}; check its permissions")))?;
    let mut below = entries.iter().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    below.try_for_each(|entry| find(&entry.path(), files))
}
