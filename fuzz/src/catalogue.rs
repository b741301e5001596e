//! The parsers, and the samples of each.

use std::path::Path;

use dustcart_formats::study::{read_parameters, read_references, read_runs};

pub const SAMPLE_FOLDERS: [&str; 4] =
    ["examples", "fuzz/samples", "formats/tests/benchmark/fixtures", "formats/tests/city/fixtures"];

/// Which sample is replaced, and how it is reached.
#[derive(Clone, Copy)]
pub enum Role {
    Input(&'static str),
    /// A scenario, and a file that it names.
    Named(&'static str, &'static str),
    /// A scenario, a workbook that it names, and the part of that workbook which is replaced.
    Part(&'static str, &'static str, &'static str),
    /// An input, and a plan for it.
    Plan(&'static str, &'static str),
    /// A file that is read without a problem, and what says whether it is accepted.
    Alone(&'static str, fn(&Path) -> bool),
}

use Role::{Alone, Input, Named, Part, Plan};

pub const PARSERS: [(&str, &[Role]); 13] = [
    ("edge-lists", &[Input("square.dat"), Input("town.dat")]),
    ("nearp", &[Input("mixed.dat")]),
    (
        "vrplib",
        &[Input("points.vrp"), Input("fleet.vrp"), Input("depots.vrp"), Input("barred.vrp"), Input("prizes.vrp")],
    ),
    ("kim", &[Input("stops.txt")]),
    (
        "customers",
        &[
            Input("solomon.txt"),
            Input("cordeau-depots.txt"),
            Input("cordeau-days.txt"),
            Plan("points.vrp", "points.sol"),
            Input("missing-links.vrp"),
            Input("periodic.geojson"),
        ],
    ),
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
            Input("fractions.toml"),
            Input("compartments.toml"),
            Input("profiles.toml"),
            Input("sensors.toml"),
            Input("wages.toml"),
            Input("closed-area.toml"),
            Input("matrix.toml"),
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
            Named("fractions.toml", "village/fractions.csv"),
            Named("sensors.toml", "village/sensors.csv"),
            Named("matrix.toml", "village/ways.csv"),
            Named("osrm.toml", "osrm.json"),
            Named("valhalla.toml", "valhalla.json"),
            Named("block.toml", "block.geojson"),
            Named("block.toml", "area.geojson"),
        ],
    ),
    ("map", &[Named("block.toml", "block.osm"), Named("signs.toml", "signs.osm")]),
    (
        "packed",
        &[
            // Mutated compressed bytes seldom pass their checksum, so these two are not compressed.
            Named("block-pbf.toml", "block.osm.pbf"),
            Part("workbook.toml", "containers.xlsx", "xl/worksheets/sheet2.xml"),
            // These try the unpacking itself.
            Named("lz4.toml", "bypass-located-lz4.osm.pbf"),
            Named("block-gzip.toml", "block.osm.gz"),
            Named("workbook.toml", "containers.xlsx"),
        ],
    ),
    (
        "gis-text",
        &[
            Named("kml.toml", "gis/bins.kml"),
            Named("arcgis.toml", "gis/arcgis.json"),
            Named("records.toml", "gis/records.json"),
            Named("shapefile.toml", "gis/bins.prj"),
            Input("projected.toml"),
            Named("projected.toml", "projected.csv"),
        ],
    ),
    (
        "gis-binary",
        &[
            // Only the zips have checksums.
            Named("shapefile.toml", "gis/links.shp"),
            Named("shapefile.toml", "gis/bins.shp"),
            Named("shapefile.toml", "gis/bins.shx"),
            Named("shapefile.toml", "gis/bins.dbf"),
            Named("geopackage.toml", "gis/town.gpkg"),
            Named("zipped.toml", "gis/bins.zip"),
            Named("kmz.toml", "bins.kmz"),
        ],
    ),
    (
        "plans",
        &[
            Plan("town.dat", "plan-format-1.json"),
            Plan("town.dat", "front-format-1.json"),
            Plan("containers.toml", "village/today.csv"),
        ],
    ),
    (
        "results",
        &[
            Alone("runs.csv", holds_runs),
            Alone("front.csv", holds_runs),
            Alone("plan-format-1.json", holds_runs),
            Alone("front-format-1.json", holds_runs),
            Alone("solved/run.json", |file| file.parent().is_some_and(holds_runs)),
            Alone("best.csv", holds_references),
            Alone("parameters.toml", |path| read_parameters(path).is_ok()),
        ],
    ),
];

fn holds_runs(path: &Path) -> bool {
    read_runs(path).is_ok()
}

/// Reads the whole table, and then one suite of it.
fn holds_references(path: &Path) -> bool {
    let accepts = |suites: &[String]| read_references(path, "best", suites).is_ok();
    let (whole, suite) = (accepts(&[]), accepts(&["streets".into()]));
    whole && suite
}

pub fn parsers() -> impl Iterator<Item = &'static str> {
    PARSERS.into_iter().map(|(name, _)| name)
}
