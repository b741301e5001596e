//! Turns a table's coordinates into degrees of WGS 84, before its rows are read.

use dustcart_streets::earth;

use super::{POSITION, Record, Table};
use crate::InputError;
use crate::annotations::Position;
use crate::gis::Crs;
use crate::notation::{Cell, shortened};

const PAIRS: [[&str; 2]; 3] = [["lon", "lat"], ["from_lon", "from_lat"], ["to_lon", "to_lat"]];
const SHAPES: [&str; 2] = ["geometry", POSITION];

/// Columns that hold coordinates.
#[derive(Clone, Copy)]
enum Place {
    Pair([usize; 2]),
    /// WKT, or two numbers.
    Shape(usize),
}

impl Place {
    /// The code before extended WKT, as in `SRID=4326;POINT (9 45)`.
    fn srid(self, record: &Record) -> Option<&str> {
        let Self::Shape(column) = self else { return None };
        let (name, code) = record.cell(column).split_once(';')?.0.split_once('=')?;
        name.trim().eq_ignore_ascii_case("SRID").then(|| code.trim())
    }
}

impl Table {
    /// The file's own system counts before the scenario's `crs`. `depot` serves to suggest one that is missing.
    pub fn in_degrees(mut self, crs: Option<&Crs>, depot: Option<Position>) -> Result<Self, InputError> {
        let column = |key: &str| self.header.field(key).map(|field| field.column);
        let pairs = PAIRS.iter().filter_map(|&[x, y]| Some(Place::Pair([column(x)?, column(y)?])));
        let places: Vec<Place> = pairs.chain(SHAPES.into_iter().filter_map(column).map(Place::Shape)).collect();
        for place in places {
            self.convert(place, crs, depot)?;
        }
        Ok(self)
    }

    fn convert(&mut self, place: Place, given: Option<&Crs>, depot: Option<Position>) -> Result<(), InputError> {
        /// Enough to outvote rows that are mistyped, or hold zeros for "unknown".
        const SAMPLE: usize = 1000;
        let points = self.records.iter().filter_map(|record| Some((record, self.first_point(record, place)?)));
        let points = points.filter(|(_, point)| *point != [0.0; 2]);
        let (small, large): (Vec<_>, Vec<_>) =
            points.clone().take(SAMPLE).partition(|(_, point)| point.iter().all(|value| value.abs() <= 360.0));
        let are_degrees = small.len() >= large.len();
        let Some(&(first, _)) = small.first().or(large.first()) else { return Ok(()) };
        // Degrees that state no system are in WGS 84.
        let system = |record| place.srid(record).unwrap_or(if are_degrees { "4326" } else { "none" });
        let (srid, common) = (place.srid(first), system(first));
        InputError::unless_empty(points.filter(|(record, _)| system(record) != common).map(|(record, _)| {
            let (own, common) = (shortened(system(record)), shortened(common));
            let cause = format!("its SRID is {own}, but that of {} is {common}", first.origin);
            record.origin.error(format!("{cause}; export all rows in one coordinate system"))
        }))?;
        let stated =
            srid.or(self.crs.as_deref()).map(|text| Crs::parse(text).map_err(|cause| (shortened(text), cause)));
        let crs = match (&stated, given) {
            (Some(Ok(own)), _) if are_degrees || own.moves(false) => own,
            (_, Some(given)) => given,
            (Some(Err((text, cause))), None) => {
                let fault = format!("its coordinate system \"{text}\" {cause}");
                if !are_degrees {
                    let remedy = "give its EPSG code as crs under [tables], or export it as WGS 84 (EPSG:4326)";
                    return Err(self.header.origin.error(format!("{fault}; {remedy}")));
                }
                self.warnings.push(format!("{}: {fault}, so its degrees are taken as WGS 84", self.header.origin));
                return Ok(());
            }
            _ if are_degrees => return Ok(()),
            _ => return Err(large[0].0.origin.error(advice(large[0].1, depot))),
        };
        if crs.moves(are_degrees) {
            let caveat = "its datum is an old one, whose shift to WGS 84 is approximate; check some places on the map";
            let caveat = format!("{}: {caveat}", self.header.origin);
            self.warnings.extend((crs.is_shifted && !self.warnings.contains(&caveat)).then_some(caveat));
            for index in 0..self.records.len() {
                // A cell that cannot be converted stays, and is refused with its row.
                for (column, text) in self.converted(&self.records[index], place, crs).unwrap_or_default() {
                    self.records[index].cells[column] = text;
                }
            }
        }
        Ok(())
    }

    fn first_point(&self, record: &Record, place: Place) -> Option<Position> {
        match place {
            Place::Pair(columns) => self.pair(record, columns),
            Place::Shape(column) => {
                let text = record.cells.get(column)?;
                bare_pair(text).or_else(|| text.split(BRACKETS_AND_COMMA).find_map(wkt_pair))
            }
        }
    }

    fn pair(&self, record: &Record, columns: [usize; 2]) -> Option<Position> {
        let cells =
            columns.map(|column| Some(Cell { decimal: self.decimals[column], ..Cell::new(record.cells.get(column)?) }));
        let [x, y] = [cells[0].as_ref()?, cells[1].as_ref()?];
        // In degrees a lone mark is a decimal mark, and in metres it may part the thousands.
        let angles = x.degrees(['E', 'W']).ok().zip(y.degrees(['N', 'S']).ok());
        let (x, y) =
            angles.filter(|(x, y)| x.abs().max(y.abs()) <= 360.0).or_else(|| x.number().ok().zip(y.number().ok()))?;
        Some([x, y])
    }

    fn converted(&self, record: &Record, place: Place, crs: &Crs) -> Option<Vec<(usize, String)>> {
        let wkt = |point| crs.to_degrees(point).map(|[lon, lat]| format!("{lon} {lat}"));
        match place {
            Place::Pair(columns) => {
                let degrees = crs.to_degrees(self.pair(record, columns)?)?;
                Some(columns.into_iter().zip(degrees.map(|angle| angle.to_string())).collect())
            }
            Place::Shape(column) => {
                let text = record.cells.get(column)?;
                let piece = |piece: &str| {
                    let numbers = piece.trim_end_matches(BRACKETS_AND_COMMA);
                    wkt_pair(numbers).map_or(Some(piece.into()), |point| Some(wkt(point)? + &piece[numbers.len()..]))
                };
                let text = match bare_pair(text) {
                    Some(point) => format!("POINT ({})", wkt(point)?),
                    None => text.split_inclusive(BRACKETS_AND_COMMA).map(piece).collect::<Option<String>>()?,
                };
                Some(vec![(column, text)])
            }
        }
    }
}

const BRACKETS_AND_COMMA: [char; 3] = ['(', ')', ','];

fn wkt_pair(text: &str) -> Option<Position> {
    let mut numbers = text.split_whitespace().map(str::parse);
    Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
}

/// `x, y` in one cell. Degrees come the other way round, and are left to the row's reader.
fn bare_pair(text: &str) -> Option<Position> {
    let (x, y) = text.trim_matches(['(', ')', '[', ']']).split_once([',', ';', ' '])?;
    Some([x.trim().parse().ok()?, y.trim().parse().ok()?])
        .filter(|pair: &Position| pair.iter().any(|value| value.abs() > 360.0))
}

/// Suggests the depot's UTM zone, and says whether that would fit.
fn advice([x, y]: Position, depot: Option<Position>) -> String {
    const NEARBY_METRES: f64 = 100_000.0;
    let cause = format!("x {x} and y {y} are not degrees and may be projected, or have lost their decimal mark");
    let remedy = "name their system under [tables], or export them as WGS 84 (EPSG:4326)";
    let Some(depot) = depot else { return format!("{cause}; {remedy}. A system is named like crs = \"EPSG:25830\"") };
    let (zone, code) = utm_zone(depot);
    let metres = Crs::parse(&code).ok().and_then(|crs| crs.to_degrees([x, y])).map(|there| earth::metres(depot, there));
    let verdict = match metres.filter(|&metres| metres < NEARBY_METRES) {
        Some(metres) => format!("which puts this row {:.1} km from the depot", metres / 1000.0),
        None => "but that puts this row far from the depot, so ask the publisher".into(),
    };
    format!("{cause}; {remedy}. The depot's UTM zone, {zone}, is crs = \"{code}\", {verdict}")
}

/// The name and the EPSG code of the UTM zone around a place.
fn utm_zone([lon, lat]: Position) -> (String, String) {
    let zone = (((lon + 180.0) / 6.0) as u32).min(59) + 1;
    let (half, first) = if lat < 0.0 { ('S', 32700) } else { ('N', 32600) };
    (format!("{zone}{half}"), format!("EPSG:{}", first + zone))
}
