//! Fills the `{{ holes }}` of the page.

use crate::VERSION;

const TEMPLATE: &str = include_str!("page/report.html");
const STYLE: &str = include_str!("page/style.css");
/// One module, in which each file may use what those before it define.
const SCRIPT: &str = concat!(
    include_str!("page/data.js"),
    include_str!("page/format.js"),
    include_str!("page/elements.js"),
    include_str!("page/chart.js"),
    include_str!("page/totals.js"),
    include_str!("page/changes.js"),
    include_str!("page/front.js"),
    include_str!("page/uncertainty.js"),
    include_str!("page/routes.js"),
    include_str!("page/timeline.js"),
    include_str!("page/shapes.js"),
    include_str!("page/painter.js"),
    include_str!("page/map.js"),
    include_str!("page/main.js"),
);

const OSM_LINK: &str = "\n  (<a href=\"https://www.openstreetmap.org/copyright\">openstreetmap.org/copyright</a>)";

/// `data` must be safe inside a script element.
pub(super) fn fill(name: &str, credit: Option<&str>, data: &str) -> String {
    let credit = credit.filter(|credit| !credit.is_empty()).map(escaped);
    let link = |credit: &str| if credit.contains("OpenStreetMap contributors") { OSM_LINK } else { "" };
    let value = |hole: &str| match (hole, &credit) {
        ("name", _) => escaped(name),
        ("version", _) => VERSION.into(),
        ("style", _) => STYLE.into(),
        ("script", _) => SCRIPT.into(),
        ("data", _) => data.into(),
        ("map_credit", Some(credit)) => format!(r#"<div id="map-credit">{credit}</div>"#),
        ("footer_credit", Some(credit)) => format!("Map data: {credit}{}.", link(credit)),
        _ => String::new(),
    };
    // One pass over the template, so that a name which looks like a hole stays a name.
    let filled = |part: &str| part.split_once(" }}").map_or_else(|| part.into(), |(hole, rest)| value(hole) + rest);
    TEMPLATE.trim_end().split("{{ ").map(filled).collect()
}

fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#x27;"), ('/', "&#x2f;")];
    entities.iter().fold(text.into(), |text, &(sign, entity)| text.replace(sign, entity))
}
