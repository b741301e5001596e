//! Writes a run's results: plan files, an HTML report, drivers' sheets, tables, GeoJSON and GPX.
//!
//! This crate is internal; the `dustcart` crate holds the stable API.

mod areas;
mod changes;
mod geojson;
mod gpx;
mod html;
mod itinerary;
mod manifest;
mod names;
mod omissions;
mod optimality;
mod plan_file;
mod priced;
mod run;
mod sheets;
mod spreadsheet;
mod tables;
mod vehicles;
mod workbook;

use std::io;
use std::path::{Path, PathBuf};

pub use areas::{Mingling, mingling};
pub use changes::missed_limits;
use dustcart_core::Engine;
use dustcart_core::campaign::Solution;
use dustcart_core::model::Plan;
use dustcart_formats::annotations::{Annotations, Surface};
use dustcart_formats::atomic;
use dustcart_formats::plan_file::sol;
use dustcart_formats::text::tidy;
pub use itinerary::{Action, Itinerary, Visit};
use manifest::File;
pub use optimality::Optimality;
pub use plan_file::{front_json, plan_json};
pub use priced::{Priced, Shift};
use rayon::prelude::*;
pub use vehicles::vehicles;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Everything that the files of one run are made from.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub engine: &'a Engine,
    pub annotations: &'a Annotations,
    pub solution: &'a Solution,
    /// The plan that the run started from, to show the saving.
    pub start: Option<&'a Plan>,
    pub warnings: &'a [String],
    pub optimality: Option<Optimality>,
}

/// Returns the files written, `plan.json` first. Runs on the current `rayon` pool.
///
/// Files that an earlier run wrote into the folder and this one does not are removed.
pub fn write_all(folder: &Path, results: Results<'_>) -> io::Result<Vec<PathBuf>> {
    let Results { engine, annotations, solution, .. } = results;
    let plan = folder.join("plan.json");
    // The plan goes to disk at once, so that no fault in another file can cost it.
    let (saved, others) =
        rayon::join(|| atomic::write(&plan, plan_json(engine, annotations, solution.cheapest())), || render(results));
    saved?;
    let mut files = others?;
    let stale = manifest::stale(folder, &files);
    files.push(File::new(manifest::RECORD, run::json(results, &files)?));
    manifest::remove(folder, &stale)?;
    let write = |file: &File| atomic::write(&folder.join(&file.name), &file.content);
    // The record comes last, so that it never lists a file that is not there.
    let (others, record) = files.split_at(files.len() - 1);
    others.par_iter().try_for_each(write)?;
    record.iter().try_for_each(write)?;
    Ok([plan].into_iter().chain(files.iter().map(|file| folder.join(&file.name))).collect())
}

/// `report.html` alone, without its links to the drivers' sheets.
pub fn page(results: Results<'_>) -> io::Result<String> {
    let plans = priced(results);
    html::page(results, &plans, &Itinerary::all(results, &plans[0]), false)
}

fn priced(Results { engine, annotations, solution, .. }: Results<'_>) -> Vec<Priced<'_>> {
    solution.plans.par_iter().map(|plan| Priced::new(engine, annotations, plan)).collect()
}

type Renderer<'a> = &'a (dyn Fn() -> io::Result<Vec<File>> + Sync);

fn render(results: Results<'_>) -> io::Result<Vec<File>> {
    let Results { engine, annotations, solution, .. } = results;
    let plans = priced(results);
    let itineraries = Itinerary::all(results, &plans[0]);
    let omissions = omissions::all(engine, annotations, &plans[0].evaluation);
    let (objectives, on_earth) = (&solution.settings.objectives, annotations.surface == Surface::Earth);
    let front = || {
        let json = File::new("front.json", front_json(engine, annotations, objectives, &solution.plans));
        Ok(vec![json, File::new("front.csv", tables::front(results, &plans)?)])
    };
    let for_researchers = || {
        let routes: Vec<_> = plans[0].shifts().map(|shift| (shift.vehicle, shift.route)).collect();
        let text = sol::write(engine.problem(), annotations, &routes, tidy(plans[0].evaluation.reported_cost));
        Ok(vec![File::new("plan.sol", text)])
    };
    let renderers: [(bool, Renderer); 8] = [
        (objectives.len() > 1, &front),
        (true, &|| {
            Ok(vec![File::new("report.html", html::page(results, &plans, &itineraries, results.has_sheets())?)])
        }),
        (true, &|| tables::stops(results, &itineraries)),
        (!omissions.is_empty(), &|| Ok(vec![File::new("left-out.csv", tables::left_out(results, &omissions)?)])),
        (sol::suits(engine.problem(), annotations), &for_researchers),
        (on_earth, &|| Ok(vec![File::new("routes.geojson", geojson::json(results, &itineraries, &omissions)?)])),
        (on_earth, &|| gpx::files(results, &itineraries)),
        (results.has_sheets(), &|| sheets::files(results, &itineraries)),
    ];
    let files: Vec<_> = renderers
        .par_iter()
        .with_max_len(1)
        .map(|(wanted, render)| if *wanted { render() } else { Ok(Vec::new()) })
        .collect();
    Ok(files.into_iter().collect::<io::Result<Vec<_>>>()?.into_iter().flatten().collect())
}
