//! Writes a run's results into a folder.

mod front_table;
mod geojson;
mod gpx;
mod itinerary;
mod ledger;
mod priced;
mod report;
mod run;
mod spreadsheet;
mod stops_table;

use std::io;
use std::path::{Path, PathBuf};

use dustcart_core::Engine;
use dustcart_core::campaign::Solution;
use dustcart_core::model::Plan;
use rayon::prelude::*;

use crate::atlas::{Atlas, Surface};
use crate::{atomic, plan_file};
use itinerary::Itinerary;
use ledger::File;
use priced::Priced;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Everything that the files of one run are made from.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub engine: &'a Engine,
    pub atlas: &'a Atlas,
    pub solution: &'a Solution,
    /// The plan that the run started from, to show the saving.
    pub start: Option<&'a Plan>,
    pub warnings: &'a [String],
}

/// Returns the files written, `plan.json` first. Runs on the current `rayon` pool.
///
/// Files that an earlier run wrote into the folder and this one does not are removed.
pub fn write_all(folder: &Path, results: Results<'_>) -> io::Result<Vec<PathBuf>> {
    let Results { engine, atlas, solution, .. } = results;
    let plan = folder.join("plan.json");
    // The plan goes to disk at once, so that no fault in another file can cost it.
    let (saved, others) = rayon::join(
        || atomic::write(&plan, plan_file::plan_json(engine, atlas, solution.cheapest())),
        || render(results),
    );
    saved?;
    let mut files = others?;
    let stale = ledger::stale(folder, &files);
    files.push(File::new(ledger::RECORD, run::json(results, &files)?));
    ledger::remove(folder, &stale)?;
    let mut paths = vec![plan];
    for file in files {
        let path = folder.join(file.name);
        atomic::write(&path, file.content)?;
        paths.push(path);
    }
    Ok(paths)
}

type Renderer<'a> = &'a (dyn Fn() -> io::Result<Vec<File>> + Sync);

fn render(results: Results<'_>) -> io::Result<Vec<File>> {
    let Results { engine, atlas, solution, .. } = results;
    let plans: Vec<Priced> = solution.plans.par_iter().map(|plan| Priced::new(results, plan)).collect();
    let itineraries = Itinerary::all(results, &plans[0]);
    let (objectives, on_earth) = (&solution.settings.objectives, atlas.surface == Surface::Earth);
    let front = || {
        let json = File::new("front.json", plan_file::front_json(engine, atlas, objectives, &solution.plans));
        Ok(vec![json, File::new("front.csv", front_table::csv(results, &plans)?)])
    };
    let renderers: [(bool, Renderer); 5] = [
        (objectives.len() > 1, &front),
        (true, &|| Ok(vec![File::new("report.html", report::html(results, &plans, &itineraries)?)])),
        (true, &|| Ok(vec![File::new("stops.csv", stops_table::csv(results, &itineraries)?)])),
        (on_earth, &|| Ok(vec![File::new("routes.geojson", geojson::json(results, &plans[0], &itineraries)?)])),
        (on_earth, &|| gpx::files(results, &itineraries)),
    ];
    let wanted = renderers.par_iter().filter(|(wanted, _)| *wanted);
    let files: Vec<Vec<File>> = wanted.map(|(_, render)| render()).collect::<io::Result<_>>()?;
    Ok(files.into_iter().flatten().collect())
}
