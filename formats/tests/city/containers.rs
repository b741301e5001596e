//! Tables of containers as cities publish them: their ids, places, columns and rows.

use dustcart_formats::Input;

use crate::folder::*;

fn read(table: &str, top: &str) -> Result<Input, String> {
    Folder::new().with("bins", table).read_bins(top, "start = 6")
}

#[track_caller]
fn ids(table: &str, top: &str) -> Vec<String> {
    read(table, top).unwrap().problem.tasks.into_iter().map(|task| task.id).collect()
}

#[track_caller]
fn warnings(table: &str, top: &str) -> String {
    read(table, top).unwrap().warnings.join("\n")
}

/// Two containers with these cells in one more column.
fn with(heading: &str, [one, other]: [&str; 2]) -> String {
    format!("id,lat,lon,{heading}\na,0.001,10.001,{one}\nb,0.002,10.003,{other}\n")
}

#[test]
fn a_name_is_the_id_only_where_it_is_unique() {
    let table = |other: &str| format!("name,lat,lon\nMill Lane,0.001,10.001\n{other},0.002,10.003\n");
    assert_eq!(ids(&table("Mill Lane"), ""), ["1", "2"]);
    assert_eq!(ids(&table("Mill Lane"), "skip_bad_rows = true"), ["1", "2"]);
    assert_says(&warnings(&table("Mill Lane"), ""), &["line 3: \"Mill Lane\" is repeated", "numbered from 1"]);
    assert_eq!(ids(&table("Quay"), ""), ["Mill Lane", "Quay"]);
    assert_says(&warnings(&table("Quay"), ""), &["took \"name\" as id"]);
    assert_eq!(ids(&table(""), ""), ["Mill Lane", "row 2"]);
    assert_eq!(ids("name,lat,lon,OBJECTID\nQuay,0.001,10.001,7\nQuay,0.002,10.003,9\n", ""), ["7", "9"]);
    assert_says(&read(&table("Mill Lane"), "[columns]\nid = 'name'").unwrap_err(), &["duplicate", "id = false"]);
}

#[test]
fn rows_without_ids_are_numbered() {
    let table = "Bins\nlat;lon\n0,001;10,001\n\n0,002;10,003\n";
    assert_eq!(ids(table, ""), ["1", "2"]);
    assert_says(&warnings(table, ""), &["bins: no column is the id, so the rows are numbered from 1"]);
    assert_eq!(ids(&with("note", ["", ""]), "[columns]\nid = false"), ["1", "2"]);
}

#[test]
fn both_coordinates_may_share_a_cell() {
    let place = |table: &str, top| read(table, top).map(|input| input.annotations.places[0].containers[0].position);
    let cells = ["POINT (10.001 0.002)", "SRID=4326;Point Z(10.001 0.002 7)", "MULTIPOINT ((10.001 0.002))"];
    for cell in cells.into_iter().chain(["0.002,10.001", "(0.002, 10.001)", "0,002; 10,001", "0.002 10.001"]) {
        assert_eq!(place(&format!("Title\nwo,id\n\"{cell}\",a\n"), ""), Ok([10.001, 0.002]), "{cell}");
        assert_eq!(place(&format!("wo\n\"{cell}\"\n"), ""), Ok([10.001, 0.002]), "{cell}");
    }
    assert_eq!(place("id;lon_lat\na;10.001,0.002\n", ""), Ok([10.001, 0.002]));
    let both = with("geom", ["\"0.1,10\"", "POINT (10 0)"]);
    assert_eq!(place(&both, ""), Ok([10.001, 0.001]));
    assert_eq!(place(&both, "[columns]\nposition = 'geom'"), Ok([10.0, 0.1]));
    let error = place("id,wo\na,\"MULTIPOINT (10 0, 10.1 0)\"\nb,POINT (10 0)\n", "").unwrap_err();
    assert_says(&error, &["bins:2", "is not one point"]);
}

#[test]
fn a_frequency_may_be_a_rate() {
    let visits = |cells, top| {
        let tasks = read(&with("frequency", cells), top)?.problem.tasks;
        Ok::<_, String>([0, 1].map(|task| tasks[task].frequency()))
    };
    assert_eq!(visits(["weekly", "Daily"], ""), Ok([1, 1]));
    assert_eq!(visits(["twice a week", "3x/week"], "[period]\ndays = 5"), Ok([2, 3]));
    assert_eq!(visits(["weekly", "fortnightly"], "[period]\ndays = 14"), Ok([2, 1]));
    assert_says(&visits(["weekly", "1"], "[period]\ndays = 10").unwrap_err(), &["does not fit a period of 10"]);
    assert_says(&visits(["on call", "1"], "").unwrap_err(), &["bins:2", "set frequency = false under [columns]"]);
    assert_eq!(visits(["on call", "1"], "[columns]\nfrequency = false"), Ok([1, 1]));
    assert!(!warnings(&with("frequency", ["on call", ""]), "[columns]\nfrequency = false").contains("frequency"));
}

#[test]
fn a_container_that_is_always_open_has_no_window() {
    let tasks = read(&with("hours", ["24/7", "8-9"]), "").unwrap().problem.tasks;
    assert_eq!([tasks[0].windows.len() == 1, tasks[1].windows.len() == 1], [false, true]);
    assert!(Folder::new().with("bins", with("hours", ["24/7", "24 h"])).read_bins("", "").is_ok());
}

#[test]
fn loads_may_name_one_unit() {
    let loads =
        |heading, cells| read(&with(heading, cells), "").map(|input| [0, 1].map(|task| input.problem.tasks[task].load));
    assert_eq!(loads("volume", ["1100 L", "240litres"]), Ok([1100, 240]));
    assert_says(&warnings(&with("volume", ["1100 L", "240"]), ""), &["demand is in l", "took \"volume\" as demand"]);
    assert_says(&loads("volume", ["1100 L", "3 m³"]).unwrap_err(), &["bins:3", "is not in l"]);
    assert_says(&loads("Volume (m3)", ["1100 L", "3"]).unwrap_err(), &["bins:2", "is not in m3"]);
    assert_says(&loads("volume", ["1.100 L", "240 L"]).unwrap_err(), &["bins:2", "ambiguous"]);
}

#[test]
fn only_the_wanted_rows_are_planned() {
    let table = with("Status", ["Active.", "removed"]) + "a,,,planned\n```\n";
    let only = |values: &str| format!("[tables]\nwhere = {{ status = {values} }}");
    assert_eq!(ids(&table, &only("'active'")), ["a"]);
    assert_eq!(ids(&table, &only("['active', 'removed']")), ["a", "b"]);
    assert_eq!(read(&table, &only("'active'")).unwrap().annotations.unwanted, ["b", "a"]);
    assert_says(&read(&table, &only("'activ'")).unwrap_err(), &["no row is left", "\"Active.\", \"planned\""]);
    assert_says(&read(&with("state", ["", ""]), &only("''")).unwrap_err(), &["no column \"status\"", "lon | state"]);
    assert_says(&warnings(&with("Status", ["active", "removed"]), ""), &["where = { \"Status\" = \"active\" }"]);
}

#[test]
fn a_row_stands_for_several_containers_on_request() {
    let (table, top) = (with("bins", ["4", "0"]), "demand = 2\nservice_time = 30\nspread = 1\n");
    let input = read(&table, &format!("{top}[columns]\ncount = 'bins'")).unwrap();
    let [task] = &input.problem.tasks[..] else { panic!("b has no container") };
    assert_eq!((task.stops, task.load, task.approaches[0].time, task.spread), (4, 8, 12_000, 2.0));
    assert_eq!(read(&table, top).unwrap().problem.tasks[0].load, 2);
    assert_says(&warnings(&table, top), &["add count = \"bins\" under [columns]"]);
}

#[test]
fn totals_are_passed_over_but_no_container_is() {
    for footer in ["Total,,,5", "TOTAL: 2 bins", ",,,5", "Sum,0.003,20.004,5"] {
        let table = with("demand", ["2", "3"]) + footer;
        assert_eq!(ids(&table, ""), ["a", "b"], "{footer}");
        assert_says(&warnings(&table, ""), &["line 4: passed over as a row of totals"]);
    }
    assert_eq!(ids(&(with("demand", ["2", "3"]) + "Total,0.003,10.004,5"), ""), ["a", "b", "Total"]);
    assert_says(&read(&(with("demand", ["2", "3"]) + "c,,,5"), "").unwrap_err(), &["bins:4", "lat is missing"]);
}

#[test]
fn an_unused_column_that_looks_like_a_field_gets_its_line() {
    let table = with("Time Windows", ["8-9", ""]);
    assert_says(&warnings(&table, ""), &["add window = \"Time Windows\" under [columns]"]);
    assert!(read(&table, "").unwrap().problem.tasks[0].windows.is_empty());
    assert!(read(&table, "[columns]\nwindow = \"Time Windows\"").unwrap().problem.tasks[0].windows.len() == 1);
}

#[test]
fn all_headings_are_listed() {
    let headings: Vec<String> = (1..=40).map(|number| format!("heading {number}")).collect();
    assert_says(&read(&headings.join(";"), "").unwrap_err(), &[&headings.join(" | ")]);
    assert_says(&warnings(&with(&headings.join(","), ["", ""]), ""), &[&headings.join(", ")]);
}

#[test]
fn a_cell_that_is_used_has_a_limit() {
    let table = |length| format!("id,lat,lon\n{},0,10\n", "é".repeat(length));
    assert_eq!(ids(&table(1000), "").len(), 1);
    let error = read(&table(1001), "skip_bad_rows = true").unwrap_err();
    assert_eq!(error, "bins:2: id is over the limit of 1000 characters for a cell; shorten it");
    assert_eq!(ids(&with("notes", [&"x".repeat(5000), ""]), ""), ["a", "b"]);
    // Nor is the table read again from a row above that would do as a header without ids.
    assert_says(&read(&format!("lat,lon\n{}", table(1001)), "").unwrap_err(), &["bins:3: id is over the limit"]);
}

#[test]
fn no_scenario_is_drafted_for_a_table_without_rows() {
    let folder = Folder::new().with("bins", "id,lat,lon\n");
    let [scenario, bins] = ["city.toml", "bins"].map(|name| folder.0.path().join(name));
    let error = dustcart_formats::Draft::new(&scenario, &bins, None).err().unwrap();
    assert_says(&error.to_string(), &["bins:1", "no container below the header; add a row"]);
}
