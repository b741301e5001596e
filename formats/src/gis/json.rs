//! GeoJSON, ArcGIS JSON, and the arrays of records that open-data portals serve.

use std::collections::HashSet;

use geo_types::{Coord, Geometry, LineString, MultiLineString, MultiPoint, Point};
use geojson::GeoJson;
use geojson::feature::Id;
use serde_json::{Map, Value};

use super::{Layer, Reading, polygon_of};
use crate::notation::shortened;
use crate::{InputError, text};

/// Where CKAN, Opendatasoft, OData and others put the records of a reply.
const WRAPPERS: [&str; 6] = ["/result/records", "/records", "/results", "/value", "/data", "/items"];
/// Where they and WFS servers say how many there are on all pages.
const TOTALS: [&str; 6] =
    ["/result/total", "/total_count", "/nhits", "/@odata.count", "/numberMatched", "/totalFeatures"];

/// In degrees, about a metre. Portals repeat a record's point with fewer digits.
const SAME_PLACE: f64 = 1e-5;

/// A CSV may start with a heading in square brackets.
pub fn is_start(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{') || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
}

pub(super) fn read(reading: &mut Reading, bytes: &[u8]) -> Result<Layer, InputError> {
    // The tree takes many times the memory of its text. A point has two commas, and a cell has one.
    reading.check_room(bytes.iter().filter(|&&byte| byte == b',').count() / 2)?;
    let decoded = text::decode(bytes, reading.encoding);
    let json: Value = serde_json::from_str(&decoded.text).map_err(|error| {
        InputError::at(reading.path, error.line(), format!("is not valid JSON ({error}); export it again"))
    })?;
    let flags = ["/exceededTransferLimit", "/properties/exceededTransferLimit"];
    if flags.iter().any(|flag| json.pointer(flag) == Some(&Value::Bool(true))) {
        return Err(reading.refuse("is only a part of its layer (exceededTransferLimit); download the whole layer"));
    }
    if let Some(message) = json.pointer("/error/message").and_then(Value::as_str) {
        return Err(reading.refuse(format!("holds a server's error (\"{}\"); download it again", shortened(message))));
    }
    let mut layer = Layer { crs: stated_crs(&json), guessed_encoding: decoded.guessed, ..Layer::default() };
    let is_arcgis =
        json.get("type").is_none() && json["features"].get(0).is_none_or(|first| first.get("properties").is_none());
    let records = WRAPPERS.iter().chain([&""]).find_map(|place| json.pointer(place)?.as_array());
    let total = TOTALS.iter().find_map(|place| json.pointer(place)?.as_u64());
    if let Some((held, total)) = json["features"].as_array().or(records).map(Vec::len).zip(total)
        && (held as u64) < total
    {
        return Err(reading
            .refuse(format!("is only a part of its layer ({held} of {total} records); download the whole layer")));
    }
    match (json["features"].as_array(), records) {
        (Some(features), _) if is_arcgis => {
            for feature in features {
                let attributes = feature["attributes"].as_object().into_iter().flatten();
                let attributes = attributes.map(|(key, value)| (key, written(value)));
                reading.add(&mut layer, None, attributes, arcgis_shape(&feature["geometry"]))?;
            }
        }
        (None, Some(records)) => read_records(reading, &mut layer, records)?,
        _ => read_geojson(reading, &mut layer, json)?,
    }
    Ok(layer)
}

fn stated_crs(json: &Value) -> Option<String> {
    let arcgis = [json, &json["features"][0]["geometry"]].map(|holder| &holder["spatialReference"]);
    let arcgis = arcgis.into_iter().flat_map(|system| ["latestWkid", "wkid", "wkt"].map(|key| &system[key]));
    let geojson = ["name", "code", "href"].map(|key| &json["crs"]["properties"][key]);
    let plain = Some(&json["crs"]).filter(|crs| crs.is_string());
    arcgis.chain(geojson).chain(plain).find(|value| !value.is_null()).map(written)
}

fn written(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            let separator = if items.iter().any(Value::is_array) { " | " } else { ", " };
            items.iter().map(written).collect::<Vec<_>>().join(separator)
        }
        other => other.to_string(),
    }
}

fn read_geojson(reading: &mut Reading, layer: &mut Layer, json: Value) -> Result<(), InputError> {
    let features = match serde_json::from_value(json) {
        Ok(GeoJson::FeatureCollection(collection)) => collection.features,
        Ok(GeoJson::Feature(feature)) => vec![feature],
        Ok(GeoJson::Geometry(geometry)) => vec![geometry.into()],
        Err(error) => {
            let remedy = "export it as a FeatureCollection, or as an array of records";
            return Err(reading.refuse(format!("is not GeoJSON ({error}); {remedy}")));
        }
    };
    for mut feature in features {
        let id = feature.id.take().map(|id| match id {
            Id::String(id) => id,
            Id::Number(id) => id.to_string(),
        });
        let shape = feature.geometry.take().and_then(|geometry| geometry.try_into().ok());
        reading.add(layer, id, feature.properties_iter().map(|(key, value)| (key, written(value))), shape)?;
    }
    Ok(())
}

fn arcgis_shape(geometry: &Value) -> Option<Geometry> {
    let point = |pair: &Value| Some(Coord { x: pair[0].as_f64()?, y: pair[1].as_f64()? });
    let line = |points: &Value| points.as_array()?.iter().map(point).collect::<Option<LineString>>();
    let lines = |key: &str| geometry[key].as_array()?.iter().map(line).collect::<Option<Vec<_>>>();
    (geometry["x"].as_f64().zip(geometry["y"].as_f64()).map(|(x, y)| Point::new(x, y).into()))
        .or_else(|| Some(MultiPoint(line(&geometry["points"])?.into_points()).into()))
        .or_else(|| Some(MultiLineString(lines("paths")?).into()))
        .or_else(|| polygon_of(lines("rings")?))
}

fn read_records(reading: &mut Reading, layer: &mut Layer, records: &[Value]) -> Result<(), InputError> {
    let rivals: HashSet<&str> = records.iter().filter_map(Value::as_object).flat_map(rival_keys).collect();
    for (number, record) in (1_usize..).zip(records) {
        let cause = || format!("record {number} has no named values; write each like {{\"lat\": 45.1, \"lon\": 9.2}}");
        let record = record.as_object().ok_or_else(|| reading.refuse(cause()))?;
        let (mut attributes, mut shapes) = (Vec::new(), Vec::new());
        flatten(record, "", &mut shapes, &mut |path, key, value| {
            // As `lat (depot)` and `lat (location)`, they are refused like any two columns for one field.
            let is_rival = !path.is_empty() && rivals.contains(key);
            attributes.push((if is_rival { format!("{key} ({path})") } else { key.into() }, value));
        });
        let points = || shapes.iter().filter_map(|shape| Point::try_from(shape.clone()).ok());
        let is_apart =
            |(one, other): (Point, Point)| (one.x() - other.x()).abs().max((one.y() - other.y()).abs()) > SAME_PLACE;
        if points().zip(points().skip(1)).any(is_apart) {
            return Err(
                reading.refuse(format!("record {number} has two different points; export only the one that is needed"))
            );
        }
        reading.add(layer, None, attributes, shapes.into_iter().next())?;
    }
    Ok(())
}

/// The keys that have a value in several inner objects, and no outer one to hide them.
fn rival_keys(record: &Map<String, Value>) -> Vec<&str> {
    let (mut seen, mut rivals) = (HashSet::new(), Vec::new());
    flatten(record, "", &mut Vec::new(), &mut |_, key, value| {
        let is_hidden = || record.get(key).is_some_and(|outer| !outer.is_object() && !written(outer).is_empty());
        rivals.extend((!value.is_empty() && !seen.insert(key) && !is_hidden()).then_some(key));
    });
    rivals
}

/// Gives `take` the path, key and text of each value, also in inner objects such as `"location": {"lat": ...}`.
/// Outer values come first, and so hide inner ones.
fn flatten<'a>(
    record: &'a Map<String, Value>,
    path: &str,
    shapes: &mut Vec<Geometry>,
    take: &mut impl FnMut(&str, &'a str, String),
) {
    for (key, value) in record.iter().filter(|(_, value)| !value.is_object()) {
        let text = written(value);
        // As in GeoJSON and WKT, lon comes first. A bare pair would be read as lat, lon.
        let is_point = value.is_array() && !text.is_empty() && key.eq_ignore_ascii_case("coordinates");
        take(path, key, if is_point { format!("POINT ({})", text.replace(", ", " ")) } else { text });
    }
    for (key, inner) in record.iter().filter_map(|(key, value)| Some((key, value.as_object()?))) {
        if !(inner.contains_key("type") && inner.contains_key("coordinates")) {
            flatten(inner, format!("{path} {}", shortened(key)).trim_start(), shapes, take);
        } else {
            let geometry = serde_json::from_value::<geojson::Geometry>(inner.clone().into());
            shapes.extend(geometry.ok().and_then(|geometry| Geometry::try_from(geometry).ok()));
        }
    }
}
