//! A layer of features as the rows of a table.

use std::path::Path;

use geo_types::{Coord, Geometry, LineString};

use super::header::{self, Header};
use super::{Grid, Layout, Record, Table};
use crate::InputError;
use crate::file::{MAX_CELLS, too_many_cells};
use crate::gis::{Feature, Layer};
use crate::notation::folded;
use crate::origin::Origin;

/// What a row can stand on.
enum Drawing {
    Point(Coord),
    Line(LineString),
}

impl Drawing {
    /// A shape of several parts counts if it is one point, or lines that follow on from each other.
    fn of(shape: &Geometry) -> Option<Self> {
        let parts: Vec<Option<Self>> = match shape {
            Geometry::Point(point) => return Some(Self::Point(point.0)),
            Geometry::LineString(line) => return Some(Self::Line(line.clone())),
            Geometry::MultiPoint(points) => points.iter().map(|point| Some(Self::Point(point.0))).collect(),
            Geometry::MultiLineString(lines) => lines.iter().map(|line| Some(Self::Line(line.clone()))).collect(),
            Geometry::GeometryCollection(parts) => parts.iter().map(Self::of).collect(),
            _ => return None,
        };
        parts.into_iter().reduce(|whole, part| match (whole?, part?) {
            (Self::Line(mut whole), Self::Line(part)) if whole.0.last() == part.0.first() => {
                whole.0.extend(part.into_iter().skip(1));
                Some(Self::Line(whole))
            }
            _ => None,
        })?
    }

    /// A line's ends are named after where they are.
    fn cell(&self, key: &str) -> Option<String> {
        let pair = |point: &Coord| format!("{} {}", point.x, point.y);
        match (self, key) {
            (Self::Point(point), "lat") => Some(point.y.to_string()),
            (Self::Point(point), "lon") => Some(point.x.to_string()),
            (Self::Line(line), "from") => line.0.first().map(pair),
            (Self::Line(line), "to") => line.0.last().map(pair),
            (Self::Line(line), "geometry") => {
                Some(format!("LINESTRING ({})", line.coords().map(pair).collect::<Vec<_>>().join(", ")))
            }
            _ => None,
        }
    }
}

fn drawing(feature: &Feature) -> Option<Drawing> {
    Drawing::of(feature.shape.as_ref()?)
}

fn is_for_links(layout: Layout) -> bool {
    layout.columns.iter().any(|&(key, _)| key == "from")
}

pub(super) fn read(path: &Path, layers: Vec<Layer>, layout: Layout) -> Result<Table, InputError> {
    let layer = choose(path, layers, layout)?;
    if layer.features.is_empty() {
        return Err(InputError::in_file(path, "has no feature; export the data themselves, and not a link to them"));
    }
    let (grid, note) = grid(path, &layer, layout)?;
    let mut table = Table { crs: layer.crs, ..Table::new(grid, layout)? };
    table.warnings.extend(note);
    if layer.guessed_encoding {
        table.check_guessed_encoding()?;
    }
    Ok(table)
}

/// The layer that the scenario names, or else the only one of points, or for links of lines.
fn choose(path: &Path, mut layers: Vec<Layer>, layout: Layout) -> Result<Layer, InputError> {
    let wants_lines = is_for_links(layout);
    let is_named = |layer: &Layer| layout.sheet.is_some_and(|sheet| sheet.to_lowercase() == layer.name.to_lowercase());
    let suits = |layer: &Layer| {
        layer.features.iter().find_map(drawing).is_some_and(|first| matches!(first, Drawing::Line(_)) == wants_lines)
    };
    let fits = |layer: &Layer| if layout.sheet.is_some() { is_named(layer) } else { suits(layer) };
    let fitting: Vec<usize> = (0..layers.len()).filter(|&index| layers.len() == 1 || fits(&layers[index])).collect();
    if let [only] = fitting[..] {
        return Ok(layers.swap_remove(only));
    }
    let names: Vec<&str> = layers.iter().map(|layer| layer.name.as_str()).collect();
    let remedy = if wants_lines || names.is_empty() {
        "export the one that is needed"
    } else {
        "name one as sheet under [tables]"
    };
    let (fitting, names) = (fitting.len(), names.join(", "));
    Err(InputError::in_file(path, format!("{fitting} of its layers ({names}) fit; {remedy}")))
}

/// Also says so if the junctions had to be made up.
fn grid(path: &Path, layer: &Layer, layout: Layout) -> Result<(Grid, Option<String>), InputError> {
    let (file, drawings) = (Origin::file(path), layer.features.iter().map(drawing).collect::<Vec<_>>());
    let has_lines = drawings.iter().any(|drawing| matches!(drawing, Some(Drawing::Line(_))));
    let has_points = drawings.iter().any(|drawing| matches!(drawing, Some(Drawing::Point(_))));
    let headings = |keys: &[&str]| Vec::from_iter(Record::new(file.clone(), keys.iter().copied()));
    let own = headings(&layer.columns.keys().map(String::as_str).collect::<Vec<_>>());
    let lacks = |key| {
        let is_wanted = layout.columns.iter().any(|column| column.0 == key);
        is_wanted && !own.iter().any(|record| header::names(record, key, layout))
    };
    let needs_ends = has_lines && lacks("from") && lacks("to");
    let needs_ids = lacks("id") && !is_for_links(layout) && layer.features.iter().any(|feature| feature.id.is_some());
    let added = [
        ("geometry", has_lines),
        ("lat", has_points),
        ("lon", has_points),
        ("from", needs_ends),
        ("to", needs_ends),
        ("id", needs_ids),
    ];
    let added: Vec<&str> = added.iter().filter(|(_, is_added)| *is_added).map(|&(key, _)| key).collect();
    let kept = || layer.columns.iter().filter(|(key, _)| !added.contains(&folded(key).as_str()));
    let keys: Vec<&str> = added.iter().copied().chain(kept().map(|(key, _)| key.as_str())).collect();
    if keys.len() * layer.features.len() > MAX_CELLS {
        return Err(too_many_cells(path));
    }
    let numbers: Vec<usize> = kept().map(|(_, &number)| number).collect();
    let record = |(index, (feature, drawing)): (usize, (&Feature, &Option<Drawing>))| {
        let mut values = vec![""; layer.columns.len()];
        feature.values.iter().rev().for_each(|(number, value)| values[*number] = value);
        let cell = |&key: &&str| {
            let given =
                if key == "id" { feature.id.clone() } else { drawing.as_ref().and_then(|drawing| drawing.cell(key)) };
            given.or_else(|| layer.columns.get(key).map(|&number| values[number].into())).unwrap_or_default()
        };
        let (origin, added) = (file.at_feature(index + 1), added.iter().map(cell).collect::<Vec<String>>());
        let cells = added.iter().map(String::as_str).chain(numbers.iter().map(|&number| values[number]));
        let cells = Record::new(origin.clone(), cells).map_or(Vec::new(), |record| record.cells);
        let is_other_shape = feature.shape.is_some() && !matches!(drawing, Some(Drawing::Point(_)));
        Record { origin, cells, is_other_shape }
    };
    let mut records = headings(&keys);
    let top = records.len();
    records.extend(layer.features.iter().zip(&drawings).enumerate().map(record));
    if top == 0 || header::position(&records, layout) != Some(0) {
        if !has_points && !has_lines && layer.features.iter().any(|feature| feature.shape.is_some()) {
            return Err(InputError::in_file(
                path,
                "has only areas or shapes of several parts; export their centroids as points",
            ));
        }
        return Err(header::not_found(path, records[..top].iter(), layout));
    }
    let note =
        needs_ends.then(|| format!("{file}: there is no from or to, so lines join only where their ends coincide"));
    Ok((Grid { header: Header::take(&mut records, 0, layout)?, records, mark: Some('.') }, note))
}
