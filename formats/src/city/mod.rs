//! City scenarios: a street map and a table of containers.
//!
//! The scenario's keys and tables give requests; requests are placed on the streets, in a matrix or on open
//! ground; and the placed requests are assembled into a problem.

mod assembly;
mod clock;
mod demand_table;
mod draft;
mod links;
mod map_source;
mod matrix;
#[cfg(feature = "maps")]
mod osm;
mod placing;
mod requests;
mod scale;
mod scenario;

use std::path::Path;

pub use draft::Draft;
use map_source::Maps;
use requests::Intake;
pub use scenario::{ARRIVAL_COLUMN, Given, Period, ROUTE_COLUMNS};
use scenario::{RandomDemand, Scenario, Written};

use crate::annotations::RouteLayout;
use crate::file::{read_bytes, read_text};
use crate::origin::Origin;
use crate::{Input, InputError, code_page, text};

/// Whether the text starts like TOML, or has a scenario's headings. No benchmark format does.
pub fn is_scenario(text: &str) -> bool {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).take(200);
    let is_key = |key: &str| ["streets", "matrix", "containers", "name"].contains(&key.trim());
    lines().next().and_then(|line| line.split_once('=')).is_some_and(|(key, _)| is_key(key))
        || lines()
            .any(|line| line.starts_with('[') && line.trim_start_matches(['[', ' ']).starts_with(char::is_alphabetic))
}

/// `None` unless the file is a sound scenario. Its map and tables are not read.
pub fn route_layout(path: &Path) -> Option<RouteLayout> {
    let text = read_text(path).ok().filter(|text| is_scenario(text))?;
    Scenario::read(path, &text, None).ok().map(|scenario| scenario.route_layout())
}

pub fn read_scenario(path: &Path, text: &str) -> Result<Input, InputError> {
    let (origin, mut warnings) = (Origin::file(path), Vec::new());
    if !text.is_ascii() && path.is_file() && text::decode(&read_bytes(path)?, None).guessed {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('#'));
        let lines = lines.map(|(number, line)| (origin.at_line(number), line));
        warnings.extend(code_page::check_guess(lines, "save the scenario as UTF-8")?);
    }
    build(Scenario::read(path, text, None)?, warnings)
}

/// `path` names it in messages.
pub fn read_keys(path: &Path, keys: &[(String, Given)]) -> Result<Input, InputError> {
    let written = Written::new(path, keys)?;
    build(Scenario::read(path, &written.text, Some(&written))?, Vec::new())
}

fn build(scenario: Scenario, warnings: Vec<String>) -> Result<Input, InputError> {
    let origin = Origin::file(&scenario.path);
    let mut intake = Intake::new(&scenario);
    intake.warnings = warnings;
    // Tables come first, since a map can take long to read.
    scenario.containers.iter().try_for_each(|path| requests::read_containers(path, &scenario, &mut intake))?;
    if !scenario.skip_bad_rows {
        intake.settle(&origin, false, intake.requests.len())?;
    }
    let loads = match &scenario.uncertainty.demand {
        Some(RandomDemand::Scenarios(path)) => Some(demand_table::open(path, scenario.dialect)?),
        _ => None,
    };
    let mut placed = match &scenario.streets {
        Some(streets) => {
            let maps = Maps::read(streets, &scenario, &mut intake)?;
            if !scenario.zones.is_empty() {
                requests::door_to_door(&scenario.zones, &maps.together(), &scenario.fleet, &mut intake)?;
            }
            placing::on_streets(&scenario, &maps, &mut intake)?
        }
        None if scenario.has_matrix() => placing::in_matrices(&scenario, &mut intake)?,
        None => placing::on_open_ground(&scenario, &mut intake)?,
    };
    let good = placed.visits.iter().map(|visit| visit.requests.len()).sum();
    placed.annotations.skipped = intake.settle(&origin, scenario.skip_bad_rows, good)?;
    placed.annotations.unwanted = intake.unwanted.clone();
    if good == 0 && scenario.containers.is_none() {
        return Err(origin.error(
            "there is nothing to collect; add containers, [[door_to_door]], [mapped_points] or links with a demand",
        ));
    }
    intake.warnings.extend(scenario.fleet.misspelt_fractions(&intake.sorter.fractions));
    assembly::assemble(&scenario, placed, loads, intake)
}
