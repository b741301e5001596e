//! A CSV with a row for each pair: from, to, distance and time. It is read row by row, since a city has millions.

use std::collections::HashMap;
use std::path::Path;

use super::{Matrix, Point, stored, without_times};
use crate::notation::{Cell, Parsed, shortened};
use crate::origin::Origin;
use crate::table::{Column, Dialect, Layout, Table};
use crate::{InputError, csv_rows};

const COLUMNS: &[Column] = &[
    ("from", "origin source fromid originid sourceid inputid"),
    ("to", "destination target toid destinationid targetid"),
    ("distance", "length dist totaldistance"),
    ("time", "duration traveltime totaltime"),
];

pub(super) fn read(
    path: &Path,
    text: &str,
    points: &[Point],
    (dialect, speed): (Dialect, f64),
    warnings: &mut Vec<String>,
) -> Result<Matrix, InputError> {
    let layout = Layout { columns: COLUMNS, required: &[&["from", "to", "distance"]], dialect, ..Layout::default() };
    let (top, separator) = Table::top(path, text, layout)?;
    let (origin, [from, to, distance, time]) =
        (Origin::file(path), ["from", "to", "distance", "time"].map(|key| top.blank_cell(key)));
    warnings.extend(top.all_warnings());
    warnings.extend(time.is_none().then(|| without_times(&origin, speed)));
    let (metres, seconds) =
        (Figure::new(distance, Cell::metres, separator), Figure::new(time, Cell::duration, separator));
    let mut numbers: HashMap<&str, usize> = HashMap::new();
    for (number, point) in points.iter().enumerate() {
        if *numbers.entry(&point.name).or_insert(number) != number && point.position.is_some() {
            return Err(origin.error(format!(
                "cannot tell apart two places that are both called \"{}\"; rename one",
                shortened(&point.name)
            )));
        }
    }
    let mut legs = vec![Vec::new(); points.len()];
    for (line, row) in
        csv_rows::untrimmed(text, separator).skip_while(|&(line, _)| origin.at_line(line) <= top.origin())
    {
        let cell = |place: &Option<(usize, Cell)>| {
            place.as_ref().and_then(|(column, _)| row.get(*column)).map_or("", str::trim)
        };
        let Some((&from, &to)) = numbers.get(cell(&from)).zip(numbers.get(cell(&to))) else { continue };
        let leg = || {
            if row.iter().skip(top.width()).any(|cell| !cell.trim().is_empty()) {
                return Err("it has more cells than there are headings; quote cells that hold the separator".into());
            }
            let (length, duration) = (metres.read(cell(&metres.place))?, seconds.read(cell(&seconds.place))?);
            let duration = if seconds.place.is_some() { duration } else { length.map(|length| length / speed) };
            length.zip(duration).map(|(metres, seconds)| stored(metres, seconds)).transpose()
        };
        let leg: Parsed<_> = leg();
        legs[from].extend(leg.map_err(|cause| origin.at_line(line).error(cause))?.map(|leg| (to as u32, leg)));
    }
    for (from, row) in legs.iter_mut().enumerate() {
        row.sort_unstable();
        row.dedup();
        if let Some(pair) = row.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let [from, to] = [from, pair[0].0 as usize].map(|point| shortened(&points[point].name));
            return Err(origin.error(format!("gives two different ways from \"{from}\" to \"{to}\"; keep one")));
        }
    }
    let row = |point: &Point| {
        let row = Some(numbers[point.name.as_str()]).filter(|&row| !legs[row].is_empty());
        row.ok_or_else(|| format!("{origin} has no way from it; add its rows, under its id or name"))
    };
    Ok(Matrix { rows: points.iter().map(row).collect(), origin, has_times: seconds.place.is_some(), legs })
}

/// A column of distances or times.
struct Figure {
    place: Option<(usize, Cell)>,
    parse: fn(&Cell) -> Parsed<f64>,
    /// What a bare 1 stands for, if the decimal mark is surely a point.
    unit: Option<f64>,
}

impl Figure {
    fn new(place: Option<(usize, Cell)>, parse: fn(&Cell) -> Parsed<f64>, separator: u8) -> Self {
        let one = place.as_ref().and_then(|(_, cell)| parse(&Cell { text: "1".into(), ..*cell }).ok());
        Self { place, parse, unit: one.filter(|_| separator == b',') }
    }

    /// `None` where the table says that there is no way.
    fn read(&self, text: &str) -> Parsed<Option<f64>> {
        let is_blank = ["", "null", "nan", "na", "none", "inf"].iter().any(|word| text.eq_ignore_ascii_case(word));
        let Some((_, cell)) = self.place.as_ref().filter(|_| !is_blank) else { return Ok(None) };
        let bare = self.unit.zip(text.parse::<f64>().ok()).map(|(unit, number)| unit * number);
        let parsed = bare.map_or_else(|| (self.parse)(&Cell { text: text.into(), ..*cell }), Ok);
        parsed.map(Some).map_err(|cause| format!("\"{}\" {cause}", shortened(text)))
    }
}
