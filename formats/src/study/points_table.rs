//! Reads a CSV of points or of runs: `front.csv`, the table that `bench` writes, or anybody's own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use csv::StringRecord;

use super::{COST, EXPECTED_COST, Figures, OBJECTIVES, Run};
use crate::{InputError, csv_rows};

const METHOD: &[&str] = &["method", "algorithm"];
const INSTANCE: &[&str] = &["instance", "file", "problem"];
const SEED: &[&str] = &["seed", "run"];
const REFERENCE: &[&str] = &["reference"];
const UNSERVED: &[&str] = &["unserved"];
const NO_OBJECTIVES: [&[&str]; 6] = [METHOD, INSTANCE, SEED, REFERENCE, UNSERVED, &["plan", ""]];

/// In lower case.
struct Titles(Vec<String>);

/// Rows of the same method, instance and seed are one run.
pub fn parse(path: &Path, text: &str) -> Result<Vec<Run>, InputError> {
    let mut rows = rows(text);
    let (line, titles) = rows.next().unwrap_or((1, StringRecord::new()));
    let titles = Titles(titles.iter().map(str::to_lowercase).collect());
    let objectives = titles.objectives().map_err(|cause| InputError::at(path, line, cause))?;
    let has_seeds = SEED.iter().any(|title| titles.has(title));
    let (mut runs, mut places, mut any_front) = (Vec::<Run>::new(), BTreeMap::new(), false);
    for (line, row) in rows {
        let run = titles.run(&row, &objectives).map_err(|cause| InputError::at(path, line, cause))?;
        // With a cost alone there is no front, so each row is a run.
        let key = (run.method.clone(), run.instance.clone(), run.seed.clone(), (objectives.len() == 1).then_some(line));
        match *places.entry(key).or_insert(runs.len()) {
            place if place == runs.len() => runs.push(Run { source: path.display().to_string(), ..run }),
            place => {
                runs[place].plans.extend(run.plans);
                any_front = true;
            }
        }
    }
    if runs.is_empty() {
        return Err(InputError::at(path, line, "no row follows the titles; add one for each point or run"));
    }
    let minimised = if has_seeds && !any_front && titles.has(COST) { vec![COST.into()] } else { objectives };
    Ok(runs.into_iter().map(|run| Run { objectives: minimised.clone(), ..run }).collect())
}

/// The rows that are not empty, each with its line.
fn rows(text: &str) -> impl Iterator<Item = (usize, StringRecord)> {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or("");
    let delimiter = [b'\t', b';'].into_iter().find(|mark| first.as_bytes().contains(mark)).unwrap_or(b',');
    csv_rows::trimmed(text, delimiter)
}

impl Titles {
    fn has(&self, wanted: &str) -> bool {
        self.0.iter().any(|title| title == wanted)
    }

    /// Dustcart's own if there is a cost and one more of them, or a cost in a table of runs. Else
    /// every column that has no other meaning.
    fn objectives(&self) -> Result<Vec<String>, String> {
        let others = self.0.iter().filter(|title| !NO_OBJECTIVES.concat().contains(&title.as_str()));
        let others: Vec<String> = others.cloned().collect();
        if others.is_empty()
            || others.iter().any(|title| title.parse::<f64>().is_ok())
            || others.len() == 1 && others[0] != COST
        {
            return Err("these are no column titles; start with a line such as method,seed,cost or cost,longest, \
                        or add --methods to solve an input"
                .into());
        }
        if others.iter().collect::<BTreeSet<_>>().len() < others.len() {
            return Err("two columns have the same title; rename one".into());
        }
        let own: Vec<String> = OBJECTIVES.into_iter().filter(|name| self.has(name)).map(String::from).collect();
        let is_of_runs = SEED.iter().any(|title| self.has(title));
        Ok(if own.len() > 1 || self.has(COST) && is_of_runs { own } else { others })
    }

    fn cell<'a>(&self, row: &'a StringRecord, names: &[&str]) -> Option<&'a str> {
        let column = names.iter().find_map(|name| self.0.iter().position(|title| title == name))?;
        row.get(column).filter(|cell| !cell.is_empty())
    }

    fn number(&self, row: &StringRecord, names: &[&str]) -> Result<Option<f64>, String> {
        let parse = |text: &str| {
            let value = text.parse().ok().filter(|value: &f64| value.abs() <= 1e100);
            value.ok_or_else(|| format!("{text:?} under {} is no number; write it like 1234.5", names[0]))
        };
        self.cell(row, names).map(parse).transpose()
    }

    fn run(&self, row: &StringRecord, objectives: &[String]) -> Result<Run, String> {
        if row.iter().skip(self.0.len()).any(|cell| !cell.is_empty()) {
            return Err("the row has more cells than there are titles; write decimals with a point".into());
        }
        let figure = |name: &str| {
            let value = self.number(row, &[name])?.ok_or_else(|| format!("the row has no {name}; fill it in"))?;
            Ok((name.to_owned(), value))
        };
        let names = objectives.iter().map(String::as_str).chain(self.has(EXPECTED_COST).then_some(EXPECTED_COST));
        let is_complete = self.number(row, UNSERVED)?.is_none_or(|left_out| left_out == 0.0);
        let plan = is_complete.then(|| names.map(figure).collect::<Result<Figures, String>>()).transpose()?;
        let [method, instance, seed] = [METHOD, INSTANCE, SEED].map(|names| self.cell(row, names).map(String::from));
        let reference = self.number(row, REFERENCE)?;
        Ok(Run { method, instance, seed, plans: plan.into_iter().collect(), reference, ..Run::default() })
    }
}
