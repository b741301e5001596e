//! Files of shapes with attributes, whatever their format, and their coordinate systems.

#[cfg(feature = "maps")]
mod archive;
mod area;
#[cfg(feature = "maps")]
mod crs;
#[cfg(feature = "maps")]
mod dbase;
#[cfg(feature = "maps")]
mod geopackage;
mod json;
#[cfg(feature = "maps")]
mod kml;
#[cfg(not(feature = "maps"))]
mod no_maps;
#[cfg(feature = "maps")]
mod recognise;
#[cfg(feature = "maps")]
mod shapefile;
#[cfg(feature = "maps")]
mod wkb;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

pub use area::Area;
use encoding_rs::Encoding;
use geo_types::{Geometry, LineString, Polygon};
#[cfg(not(feature = "maps"))]
pub use no_maps::{Crs, read};
#[cfg(feature = "maps")]
pub use {
    crs::Crs,
    recognise::{is_kml, read},
};

use crate::file::{MAX_CELLS, too_many_cells};
use crate::{InputError, text};

/// One table of features.
#[derive(Default)]
pub struct Layer {
    pub name: String,
    /// The coordinate system, as the file states it.
    pub crs: Option<String>,
    /// The number of each attribute.
    pub columns: BTreeMap<String, usize>,
    pub features: Vec<Feature>,
    /// As [`text::Decoded::guessed`].
    pub guessed_encoding: bool,
}

pub struct Feature {
    /// The format's own, apart from the attributes.
    pub id: Option<String>,
    /// Those that are not empty, by their numbers.
    pub values: Vec<(usize, String)>,
    pub shape: Option<Geometry>,
}

fn start_of(bytes: &[u8]) -> String {
    text::decode(&bytes[..bytes.len().min(4096)], None).text
}

/// One file on its way into memory.
struct Reading<'a> {
    path: &'a Path,
    encoding: Option<&'static Encoding>,
    /// Cells and points so far, in all its layers.
    held: usize,
}

impl Reading<'_> {
    /// Of two attributes with one name, the first that has a value counts.
    fn add<Key: AsRef<str>>(
        &mut self,
        layer: &mut Layer,
        id: Option<String>,
        attributes: impl IntoIterator<Item = (Key, String)>,
        shape: Option<Geometry>,
    ) -> Result<(), InputError> {
        /// About what a feature takes, counted in cells.
        const OVERHEAD: usize = 4;
        self.hold(OVERHEAD + shape.as_ref().map_or(0, points_in))?;
        let mut values = Vec::new();
        for (key, value) in attributes {
            let (key, next) = (key.as_ref(), layer.columns.len());
            self.hold(1 + (key.len() + value.len()) / 32)?;
            let known = layer.columns.get(key).copied();
            let column = known.unwrap_or_else(|| *layer.columns.entry(key.into()).or_insert(next));
            values.extend((!value.is_empty()).then_some((column, value)));
        }
        layer.features.push(Feature { id, values, shape });
        Ok(())
    }

    fn hold(&mut self, cells: usize) -> Result<(), InputError> {
        self.check_room(cells).map(|()| self.held += cells)
    }

    fn check_room(&self, cells: usize) -> Result<(), InputError> {
        if cells > MAX_CELLS - self.held { Err(too_many_cells(self.path)) } else { Ok(()) }
    }

    fn refuse(&self, message: impl Into<String>) -> InputError {
        InputError::in_file(self.path, message)
    }

    fn damaged(&self, format: &str, cause: impl Display) -> InputError {
        self.refuse(format!("is not a whole {format} ({cause}); download or export it again"))
    }
}

fn points_in(shape: &Geometry) -> usize {
    let rings =
        |polygon: &Polygon| polygon.interiors().iter().chain([polygon.exterior()]).map(|ring| ring.0.len()).sum();
    match shape {
        Geometry::MultiPoint(points) => points.0.len(),
        Geometry::LineString(line) => line.0.len(),
        Geometry::MultiLineString(lines) => lines.iter().map(|line| line.0.len()).sum(),
        Geometry::Polygon(polygon) => rings(polygon),
        Geometry::MultiPolygon(polygons) => polygons.iter().map(rings).sum(),
        Geometry::GeometryCollection(parts) => parts.iter().map(points_in).sum(),
        _ => 1,
    }
}

/// Which ring is the outer one makes no difference to an [`Area`].
fn polygon_of(rings: Vec<LineString>) -> Option<Geometry> {
    let mut rings = rings.into_iter();
    Some(Polygon::new(rings.next()?, rings.collect()).into())
}

/// The parts of one feature as one shape.
fn joined(mut parts: Vec<Geometry>) -> Option<Geometry> {
    if parts.len() > 1 { Some(Geometry::GeometryCollection(parts.into_iter().collect())) } else { parts.pop() }
}
