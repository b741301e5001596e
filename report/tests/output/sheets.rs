//! The drivers' sheets, and the user's own columns.

use std::fs;

use dustcart_core::Engine;
use dustcart_core::model::{Break, Rounding, Stop, Window};
use dustcart_formats::plan_file;
use tempfile::TempDir;

use crate::report::data;
use crate::tables::column;
use crate::town::{TIP, Town, plan, serve};

/// The text of each row of the tables, with bars between its cells.
fn rows(sheet: &str) -> Vec<String> {
    let plain = |row: &str| {
        let row = row.replace("<td", "|<").replace("<br>", "; ").replace("<small>", " / ").replace('\u{a0}', " ");
        row.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect::<String>().replace("  ", " ")
    };
    sheet.lines().filter(|line| line.starts_with("<tr")).map(plain).collect()
}

#[test]
fn a_sheet_lists_stops_windows_unloadings_and_the_break_with_a_map_for_each_trip() {
    let mut town = Town::new();
    town.problem.tasks[0].windows = vec![Window { opens: 21_600, closes: 25_200 }];
    town.problem.rest = Some(Break { window: Window { opens: 21_600, closes: 30_000 }, duration: 1800 });
    town.solution.plans = vec![plan(&[&[serve(0), serve(1), TIP, Stop::Break, serve(2), TIP]])];
    let sheet = town.write().text("sheets/truck-1.html");
    let expected = [
        "|100 m|1|06:00|Rua de São João · only 06:00–07:00 / 007||1",
        "|100 m|2|06:01|Rua de São João / b1, b2||2",
        "|200 m||06:03|Unload at tip, until 06:08",
        "|||06:08|Break, until 06:38",
        "|100 m|3|06:38|Rua de São João / c||1",
        "|100 m||06:40|Unload at tip, until 06:45",
        "|400 m||06:46|End of the day at the depot",
    ];
    assert_eq!(rows(&sheet), expected);
    assert_eq!([sheet.matches("<svg").count(), sheet.matches("© OpenStreetMap contributors").count()], [2, 2]);
    assert_eq!(data(&town)["sheets"][0], "sheets/truck-1.html");
}

#[test]
fn a_stop_has_one_number_in_the_table_the_geojson_the_track_and_the_sheet() {
    let written = Town::new().write();
    assert_eq!(column(&written, "stops.csv", "stop"), ["", "1", "2", "2", "", "3", "", ""]);
    let last = &written.json("routes.geojson")["features"][4]["properties"];
    assert_eq!((last["id"].as_str(), last["stop"].as_u64()), (Some("c"), Some(3)));
    assert!(written.text("gpx/truck-1.gpx").contains("<name>c</name><desc>Stop 3 at"));
    let sheet = written.text("sheets/truck-1.html");
    assert!(rows(&sheet)[3].contains("|3|") && sheet.contains(">3</text>"));
}

#[test]
fn no_name_can_become_markup() {
    let sheet = |name: &str| {
        let written = Town::named(name).write();
        written.text(written.names.iter().find(|name| name.starts_with("sheets/")).unwrap())
    };
    let found = sheet("</title><img src=x>");
    assert!(!found.contains("<img") && found.contains("&lt;/title&gt;&lt;img src=x&gt;"));
}

/// A depot, a corner and a dead end: 200 m east on High Street, then 200 m north on Mill Lane.
fn corner(containers: &str, more: &str) -> Town {
    let map = r#"<osm><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.0018"/><node id="3" lat="0.0018" lon="0.0018"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="name" v="High Street"/></way>
        <way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="name" v="Mill &lt;Lane"/></way></osm>"#;
    let scenario = format!(
        "streets = 'map.osm'\ncontainers = 'bins.csv'\n[depot]\nlat = 0.00001\nlon = 0\n[[trucks]]\ncapacity = 9\narm = 'right'\n{more}"
    );
    let folder = TempDir::new().unwrap();
    for (name, content) in [("map.osm", map), ("bins.csv", containers), ("town.toml", &scenario)] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let input = dustcart_formats::read(&folder.path().join("town.toml"), Rounding::Nearest).unwrap();
    let mut town =
        Town { problem: input.problem, annotations: input.annotations, warnings: input.warnings, ..Town::new() };
    town.solution.plans = vec![plan(&[&[serve(0), serve(1)]])];
    town
}

#[test]
fn a_driver_is_told_the_turns_the_side_and_the_users_notes() {
    let table = "id,lat,lon,Address,note,ward\na,0.0009,0.00185,1 Mill Lane,<b>dog,North\nb,0.00005,0.0009,,,North\n";
    let town = corner(table, "");
    assert!(town.warnings[0].ends_with("copied to the outputs, and otherwise not used: Address, note, ward"));
    let sheet = town.write().text("sheets/truck-1.html");
    let untimed = |row: &String| {
        row.split('|').enumerate().filter(|cell| cell.0 != 3).map(|cell| cell.1).collect::<Vec<_>>().join("|")
    };
    let expected = [
        "|head east on High Street, 200 m; left into Mill &lt;Lane, 100 m|1|1 Mill Lane / a · note: &lt;b&gt;dog|right|1",
        "|on for 100 m; turn round on Mill &lt;Lane, 200 m; right into High Street, 100 m|2|High Street / b|right|1",
        "|on for 100 m||End of the day at the depot",
    ];
    assert_eq!(rows(&sheet).iter().map(untimed).collect::<Vec<_>>(), expected);
    assert!(sheet.contains("At every stop: ward: North"));
}

#[test]
fn the_users_columns_do_not_keep_the_stops_from_being_read_back() {
    let table = "id,lat,lon,Container,kind,Order (s),Street,Wagen,=note,=note\n\
        a,0.0009,0.00185,b,break,2,x,1,=1+1,\nb,0.00005,0.0009,a,end,1,y,2,,z\n";
    let town = corner(table, "[route_columns]\ntruck = 'Wagen'");
    let (written, engine) = (town.write(), Engine::new(town.problem.clone()).unwrap());
    let titles = ",stop,input_Container,input_kind,input_Order (s),input_Street,input_Wagen,'=note,input_=note\r\n";
    assert!(written.text("stops.csv").contains(titles));
    assert_eq!(column(&written, "stops.csv", "'=note"), ["", "'=1+1", "", ""]);
    for file in ["stops.csv", "stops.xlsx"] {
        let read = plan_file::read(&written.folder.path().join(file), &engine, &town.annotations);
        assert_eq!(read.unwrap()[0].plan, town.solution.plans[0]);
    }
}
