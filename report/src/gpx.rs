//! `gpx/`: a GPX 1.1 file for each route, with a waypoint for each stop and a segment for each trip.

use std::io::{self, Write};

use dustcart_formats::annotations::Position;
use dustcart_formats::text::{printable, tidy};
use quick_xml::escape::escape;
use rayon::prelude::*;

use super::itinerary::{Action, Itinerary};
use super::manifest::{File, TRACKS};
use super::{Results, VERSION, names};

pub(super) fn files(results: Results<'_>, itineraries: &[Itinerary]) -> io::Result<Vec<File>> {
    let file = |itinerary: &Itinerary| Ok(File::new(TRACKS.file(&itinerary.stem), document(results, itinerary)?));
    itineraries.par_iter().map(file).collect()
}

/// XML has no way at all to hold control characters, or the last two of the basic plane.
fn text(text: &str) -> String {
    escape(printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}

/// Leaves the tag open.
fn open_point(xml: &mut Vec<u8>, tag: &str, [lon, lat]: Position) -> io::Result<()> {
    write!(xml, r#"<{tag} lat="{}" lon="{}""#, tidy(lat), tidy(lon))
}

fn document(results: Results<'_>, itinerary: &Itinerary) -> io::Result<Vec<u8>> {
    let (mut xml, title) = (Vec::new(), text(&names::title(results, itinerary.shift)));
    writeln!(xml, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(xml, r#"<gpx version="1.1" creator="Dustcart {VERSION}" xmlns="http://www.topografix.com/GPX/1/1">"#)?;
    let credit = results.annotations.credit.as_ref().map(|credit| format!(r#"<copyright author="{}"/>"#, text(credit)));
    writeln!(xml, "<metadata><name>{title}</name>{}</metadata>", credit.unwrap_or_default())?;
    for visit in &itinerary.visits {
        let Some(position) = visit.position else { continue };
        let name = if matches!(visit.action, Action::Start | Action::Return) { "Depot" } else { visit.id };
        let street = visit.street.map(|street| format!(", {}", text(street))).unwrap_or_default();
        open_point(&mut xml, "wpt", position)?;
        let (name, starts) = (text(name), results.clock(visit.starts));
        let what = match (visit.stop, visit.action) {
            (Some(stop), _) => &format!("Stop {stop}"),
            (None, Action::Start) => "Start",
            (None, Action::Unload) => "Unload",
            (None, _) => "Return",
        };
        write!(xml, "><name>{name}</name><desc>{what} at {starts}{street}</desc>")?;
        writeln!(xml, "<type>{}</type></wpt>", visit.action.name())?;
    }
    writeln!(xml, "<trk><name>{title}</name>")?;
    for line in itinerary.trip_lines() {
        writeln!(xml, "<trkseg>")?;
        for position in line {
            open_point(&mut xml, "trkpt", position)?;
            xml.extend(b"/>\n");
        }
        writeln!(xml, "</trkseg>")?;
    }
    writeln!(xml, "</trk>\n</gpx>")?;
    Ok(xml)
}
