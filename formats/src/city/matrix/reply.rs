//! The reply of OSRM's `table` service or of Valhalla's `sources_to_targets`.

use std::path::Path;

use dustcart_streets::earth::{self, METRES_PER_DEGREE};
use rayon::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Matrix, Point, stored};
use crate::InputError;
use crate::annotations::Position;
use crate::notation::shortened;
use crate::origin::Origin;

/// A point that misses its row by more than this may have taken another's.
const DOUBTFUL_METRES: f64 = 25.0;

type Row = Vec<Option<f64>>;
type Figures = Vec<Row>;

#[derive(Deserialize)]
struct Reply<Valhalla> {
    #[serde(default)]
    distances: Figures,
    #[serde(default)]
    durations: Figures,
    sources_to_targets: Option<Valhalla>,
    units: Option<String>,
    /// Openrouteservice answers as OSRM does, but in the unit that it names here.
    #[serde(default)]
    metadata: Value,
    #[serde(default)]
    sources: Value,
    #[serde(default, alias = "targets")]
    destinations: Value,
    #[serde(alias = "error")]
    message: Option<String>,
}

/// Valhalla's form with `verbose = false`.
#[derive(Deserialize)]
#[serde(expecting = "distances and durations")]
struct Concise {
    distances: Figures,
    durations: Figures,
}

#[derive(Deserialize)]
struct Pair {
    distance: Option<f64>,
    time: Option<f64>,
}

impl From<Vec<Vec<Pair>>> for Concise {
    fn from(rows: Vec<Vec<Pair>>) -> Self {
        let (distances, durations) =
            rows.iter().map(|row| row.iter().map(|pair| (pair.distance, pair.time)).unzip()).unzip();
        Self { distances, durations }
    }
}

/// Where the engine put a point, and how many metres it moved it.
type Waypoint = (Position, f64);

fn parse<V: DeserializeOwned + Into<Concise>>(text: &str) -> serde_json::Result<Reply<Concise>> {
    let Reply::<V> { distances, durations, sources_to_targets, units, metadata, sources, destinations, message } =
        serde_json::from_str(text)?;
    let sources_to_targets = sources_to_targets.map(Into::into);
    Ok(Reply { distances, durations, sources_to_targets, units, metadata, sources, destinations, message })
}

pub(super) fn read(
    path: &Path,
    text: &str,
    points: &[Point],
    reach: f64,
    warnings: &mut Vec<String>,
) -> Result<Matrix, InputError> {
    let origin = Origin::file(path);
    let after_key = text
        .split_once("\"sources_to_targets\"")
        .map(|(_, rest)| rest.trim_start_matches([':', ' ', '\t', '\r', '\n']));
    let reply = if after_key.is_some_and(|rest| rest.starts_with('[')) {
        parse::<Vec<Vec<Pair>>>(text)
    } else {
        parse::<Concise>(text)
    };
    let reply = reply.map_err(|error| {
        InputError::at(path, error.line(), format!("is no reply of OSRM or Valhalla ({error}); fetch it again"))
    })?;
    let metres = match reply.units.as_deref().or(reply.metadata["query"]["units"].as_str()) {
        Some("miles" | "mi") => 1609.344,
        Some("kilometers" | "km") => 1000.0,
        _ if reply.sources_to_targets.is_some() => 1000.0,
        _ => 1.0,
    };
    let Concise { distances, durations } =
        reply.sources_to_targets.unwrap_or(Concise { distances: reply.distances, durations: reply.durations });
    let (size, sources, targets) = (durations.len(), waypoints(&reply.sources), waypoints(&reply.destinations));
    if distances.is_empty() || durations.is_empty() {
        return Err(origin.error(match reply.message {
            Some(message) => format!("holds a server's error (\"{}\"); fetch it again", shortened(&message)),
            None => "lacks distances or durations; ask OSRM for annotations=distance,duration".into(),
        }));
    }
    let differ = |(one, other): (&Waypoint, &Waypoint)| earth::metres(one.0, other.0) > 1.0;
    if distances.len() != size
        || distances.iter().chain(&durations).any(|row| row.len() != size)
        || sources.iter().zip(&targets).any(differ)
    {
        return Err(origin.error("its rows and columns are not the same points; ask for the ways between all of them"));
    }
    let row = |(from, (distances, durations)): (usize, (Row, Row))| {
        let given =
            (0..).zip(distances.into_iter().zip(durations)).filter_map(|(to, (far, long))| Some((to, far?, long?)));
        let leg = |(to, distance, seconds): (u32, f64, f64)| {
            // OSRM can give a little less than nothing between two points of one segment.
            let leg = stored(if distance > -1.0 / metres { distance.max(0.0) } else { distance } * metres, seconds);
            Ok((to, leg.map_err(|cause| origin.error(format!("row {}, column {}: {cause}", from + 1, to + 1)))?))
        };
        given.map(leg).collect::<Result<Vec<_>, InputError>>()
    };
    let legs = distances.into_iter().zip(durations).enumerate().map(row).collect::<Result<_, _>>()?;
    let rows = if sources.len() == size && points.iter().all(|point| point.position.is_some()) {
        let found: Vec<_> =
            points.par_iter().enumerate().map(|(number, point)| find(&sources, point, number, reach)).collect();
        let misfits = found.iter().zip(points).filter_map(|(found, point)| Some(((*found)?.1, &point.name)));
        if let Some((metres, name)) =
            misfits.filter(|&(metres, _)| metres > DOUBTFUL_METRES).max_by(|a, b| a.0.total_cmp(&b.0))
        {
            let name = shortened(name);
            warnings.push(format!(
                "{origin}: \"{name}\" takes a point that is {metres:.0} m off; check that the request lists every place"
            ));
        }
        let missing = || format!("{origin} has no point near it; add it to the request, or raise snap_distance");
        found.into_iter().map(|found| found.map(|(row, _)| row).ok_or_else(missing)).collect()
    } else if size == points.len() {
        warnings.push(format!(
            "{origin}: its rows are taken to be the depots, the disposal sites and the containers, in order"
        ));
        (0..size).map(Ok).collect()
    } else {
        return Err(origin.error(format!(
            "has {size} rows for {} depots, sites and containers; list exactly those in that order, or keep its sources and give each a lat and lon",
            points.len()
        )));
    };
    Ok(Matrix { origin, rows, has_times: true, legs })
}

/// Older releases of Valhalla wrap the list in another.
fn waypoints(list: &Value) -> Vec<Waypoint> {
    let list = list.get(0).filter(|first| first.is_array()).unwrap_or(list);
    let waypoint = |item: &Value| {
        let [lon, lat] =
            [(0, "lon"), (1, "lat")].map(|(axis, key)| item["location"][axis].as_f64().or(item[key].as_f64()));
        Some(([lon?, lat?], item["distance"].as_f64().unwrap_or(0.0)))
    };
    list.as_array().into_iter().flatten().filter_map(waypoint).collect()
}

/// The waypoint that lies as far from the point as it was moved, and near, with the metres by which it misses.
/// Of equals, that with the point's own number.
fn find(waypoints: &[Waypoint], point: &Point, number: usize, reach: f64) -> Option<(usize, f64)> {
    let here = point.position.unwrap_or_default();
    let misfit = |(row, &(there, moved)): (usize, &Waypoint)| {
        let is_level = (here[1] - there[1]).abs() * METRES_PER_DEGREE <= moved + reach;
        let metres = is_level.then(|| earth::metres(here, there)).filter(|&metres| metres <= moved + reach)?;
        Some((((10.0 * (metres - moved).abs() + metres) * 10.0) as u64, row != number, row))
    };
    let (.., row) = waypoints.iter().enumerate().filter_map(misfit).min()?;
    Some((row, earth::metres(here, waypoints[row].0) - waypoints[row].1))
}
