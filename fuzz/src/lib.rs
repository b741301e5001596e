//! Feeds any bytes to one of the parsers, in place of one of the project's sample files.

use std::fs;
use std::path::{Path, PathBuf};

use dustcart_core::Engine;
use dustcart_core::model::Rounding;
use dustcart_formats::atlas::Atlas;
use dustcart_formats::plan_file;
use tempfile::TempDir;

const SAMPLE_FOLDERS: [&str; 3] = ["examples", "fuzz/samples", "formats/tests/benchmark/fixtures"];

/// Which sample is replaced, and how it is reached.
#[derive(Clone, Copy)]
enum Role {
    Input(&'static str),
    /// A scenario, and a file that it names.
    Named(&'static str, &'static str),
    /// An input, and a plan for it.
    Plan(&'static str, &'static str),
}

use Role::{Input, Named, Plan};

const PARSERS: [(&str, &[Role]); 8] = [
    ("edge-lists", &[Input("square.dat"), Input("town.dat")]),
    ("nearp", &[Input("mixed.dat")]),
    ("vrplib", &[Input("points.vrp"), Input("fleet.vrp")]),
    ("kim", &[Input("stops.txt")]),
    (
        "scenario",
        &[
            Input("no-map.toml"),
            Input("links.toml"),
            Input("mobile-sites.toml"),
            Input("mixed-fleet.toml"),
            Input("night-shift.toml"),
            Input("street-rules.toml"),
            Input("door-to-door.toml"),
            Input("normal-demand.toml"),
            Input("protected-capacity.toml"),
        ],
    ),
    (
        "tables",
        &[
            Named("no-map.toml", "village/containers.csv"),
            Named("links.toml", "village/links.csv"),
            Named("links.toml", "village/banned-turns.csv"),
            Named("spreadsheet.toml", "village/spreadsheet.csv"),
            Named("windows.toml", "village/windows.csv"),
            Named("weekdays.toml", "village/weekdays.csv"),
            Named("given-demand.toml", "village/last-weeks.csv"),
            Named("block.toml", "block.geojson"),
            Named("block.toml", "area.geojson"),
        ],
    ),
    ("map", &[Named("block.toml", "block.osm")]),
    (
        "plans",
        &[
            Plan("town.dat", "plan-format-1.json"),
            Plan("town.dat", "front-format-1.json"),
            Plan("containers.toml", "village/today.csv"),
        ],
    ),
];

pub fn parsers() -> impl Iterator<Item = &'static str> {
    PARSERS.into_iter().map(|(name, _)| name)
}

/// One parser, with a scratch copy of the samples. An input's first byte picks the sample to replace.
pub struct Bench {
    folder: TempDir,
    cases: Vec<Case>,
}

struct Case {
    role: Role,
    replaced: PathBuf,
    sample: Vec<u8>,
    /// The problem that a plan is read for.
    problem: Option<(Engine, Atlas)>,
}

fn copy_into(folder: &Path, from: &Path) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(from)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        if path.is_dir() {
            copy_into(&folder.join(name), &path)?
        } else {
            fs::copy(path, folder.join(name)).map(drop)?
        }
    }
    Ok(())
}

/// Reading it would take fifty times as long as reading a table.
fn drop_village_map(scenario: &Path) -> std::io::Result<()> {
    fs::write(scenario, fs::read_to_string(scenario)?.replace("streets = \"village/streets.osm\"", ""))
}

fn load(path: &Path) -> Option<(Engine, Atlas)> {
    let input = dustcart_formats::read(path, Rounding::Nearest).ok()?;
    Some((Engine::new(input.problem).ok()?, input.atlas))
}

impl Bench {
    pub fn new(parser: &str) -> std::io::Result<Self> {
        let known = PARSERS.into_iter().find(|&(name, _)| name == parser);
        let names = || parsers().collect::<Vec<_>>().join(", ");
        let (_, roles) = known.ok_or_else(|| std::io::Error::other(format!("name one of: {}", names())))?;
        let folder = tempfile::tempdir()?;
        for samples in SAMPLE_FOLDERS {
            copy_into(folder.path(), &Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(samples))?;
        }
        let case = |&role: &Role| {
            let (Input(file) | Named(_, file) | Plan(_, file)) = role;
            if let Named(scenario, _) = role {
                drop_village_map(&folder.path().join(scenario))?;
            }
            let replaced = folder.path().join(file);
            let problem = if let Plan(input, _) = role { load(&folder.path().join(input)) } else { None };
            Ok(Case { role, sample: fs::read(&replaced)?, replaced, problem })
        };
        let cases = roles.iter().map(case).collect::<std::io::Result<_>>()?;
        Ok(Self { folder, cases })
    }

    /// The samples as inputs.
    pub fn seeds(&self) -> impl Iterator<Item = Vec<u8>> {
        (0..).zip(&self.cases).map(|(number, case)| [&[number], &case.sample[..]].concat())
    }

    /// Whether the input was accepted.
    pub fn read(&self, input: &[u8]) -> std::io::Result<bool> {
        let Some((&number, content)) = input.split_first() else { return Ok(false) };
        let case = &self.cases[usize::from(number) % self.cases.len()];
        fs::write(&case.replaced, content)?;
        let is_accepted = match case.role {
            Input(file) | Named(file, _) => load(&self.folder.path().join(file)).is_some(),
            Plan(..) => case.problem.as_ref().is_some_and(|(engine, atlas)| {
                let plans = plan_file::read(&case.replaced, engine, atlas);
                plans.map(|plans| plans.iter().for_each(|plan| drop(plan.audit(engine)))).is_ok()
            }),
        };
        // The other cases may need the sample whole.
        if matches!(case.role, Named(..)) {
            fs::write(&case.replaced, &case.sample)?;
        }
        Ok(is_accepted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sample_is_accepted_and_its_first_bytes_alone_are_not() {
        for parser in parsers() {
            let bench = Bench::new(parser).unwrap();
            for seed in bench.seeds() {
                assert!(bench.read(&seed).unwrap(), "{parser} {}", seed[0]);
                assert!(!bench.read(&seed[..4]).unwrap(), "{parser} {}", seed[0]);
            }
        }
    }
}
