//! Shapefiles: shapes in the `.shp`, attributes in the `.dbf`, and an optional `.shx`, `.prj` and `.cpg`.

use std::io::Cursor;

use geo_types::Geometry;
use shapefile::{Shape, ShapeReader};

use super::dbase::{Attributes, encoding_named};
use super::recognise::Beside;
use super::{Layer, Reading};
use crate::guard::unless_it_panics;
use crate::{InputError, text};

pub const MAGIC: &[u8] = &9994_u32.to_be_bytes();
const FORMAT: &str = "Shapefile";

pub(super) fn read(reading: &mut Reading, shapes: &[u8], beside: Beside) -> Result<Layer, InputError> {
    let mut note = |extension| {
        let text = beside(extension)?.map(|bytes| text::decode(&bytes, None).text);
        Ok(text.filter(|text| !text.trim().is_empty()))
    };
    let (crs, code_page) = (note("prj")?, note("cpg")?);
    let table = beside("dbf")?;
    let table = table.ok_or_else(|| reading.refuse("has no .dbf beside it; keep a Shapefile's files together"))?;
    let attributes = Attributes::new(&table, code_page.as_deref().and_then(encoding_named).or(reading.encoding));
    let attributes = attributes.ok_or_else(|| reading.damaged(FORMAT, "its .dbf is cut short or malformed"))?;
    let mut layer = Layer { crs, guessed_encoding: attributes.guessed_encoding, ..Layer::default() };
    let index = beside("shx")?;
    // The decoder panics on parts that run backwards, or have too few points.
    unless_it_panics(|| join(reading, &mut layer, shapes, index.as_deref(), &attributes))
        .unwrap_or_else(|| Err(reading.damaged(FORMAT, "a shape is malformed")))?;
    Ok(layer)
}

fn join(
    reading: &mut Reading,
    layer: &mut Layer,
    shapes: &[u8],
    index: Option<&[u8]>,
    attributes: &Attributes,
) -> Result<(), InputError> {
    let (names, records) = (attributes.names(), attributes.records());
    reading.check_room(records.len().saturating_mul(names.len() + 1))?;
    let source = Cursor::new(shapes);
    let reader =
        index.map_or_else(|| ShapeReader::new(source.clone()), |index| ShapeReader::with_shx(source.clone(), index));
    let mut reader = reader.map_err(|error| reading.damaged(FORMAT, error))?;
    // After an edit in place, only the index knows the shapes' order.
    let mut shapes: Box<dyn Iterator<Item = Result<Shape, _>>> = match index {
        Some(_) => Box::new((0..).map_while(|number| reader.read_nth_shape(number))),
        None => Box::new(reader.iter_shapes()),
    };
    const UNEVEN: &str = "its .shp and .dbf differ in their number of records";
    for record in records {
        let shape = shapes.next().ok_or_else(|| reading.damaged(FORMAT, UNEVEN))?;
        let shape = Geometry::try_from(shape.map_err(|error| reading.damaged(FORMAT, error))?).ok();
        match record {
            Some(values) => reading.add(layer, None, names.iter().zip(values), shape)?,
            None => reading.hold(shape.as_ref().map_or(0, super::points_in))?,
        }
    }
    if shapes.next().is_some() { Err(reading.damaged(FORMAT, UNEVEN)) } else { Ok(()) }
}
