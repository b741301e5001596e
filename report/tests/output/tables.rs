use calamine::{Data, Reader, Xlsx};
use dustcart_core::Engine;
use dustcart_core::model::{Break, Demand, Stop, Window};
use dustcart_formats::annotations::Annotations;
use dustcart_formats::plan_file;

use crate::town::{TIP, Town, Written, plan, serve, two_trucks};

pub fn column(written: &Written, file: &str, title: &str) -> Vec<String> {
    let text = written.text(file);
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let place = reader.headers().unwrap().iter().position(|found| found == title).unwrap();
    reader.records().map(|row| row.unwrap()[place].to_owned()).collect()
}

#[test]
fn stops_have_times_loads_and_streets_in_marked_utf8() {
    let expected = [
        "\u{feff}truck,truck_type,trip,order,action,id,street,lat,lon,arrives,starts,leaves,load,on_board,distance,stop",
        "1,loader,1,0,start,,,41.15,-8.6,06:00:00,06:00:00,06:00:00,,0,0,",
        "1,loader,1,1,collect,007,Rua de São João,41.15,-8.5988,06:00:20,06:00:20,06:01:20,3,3,100,1",
        "1,loader,1,2,collect,b1,Rua de São João,41.15,-8.5976,06:01:40,06:01:40,06:02:40,2,5,200,2",
        "1,loader,1,3,collect,b2,Rua de São João,41.15,-8.5976,06:01:40,06:01:40,06:02:40,4,9,200,2",
        "1,loader,1,4,unload,tip,,41.15,-8.5952,06:03:20,06:03:20,06:08:20,9,0,400,",
        "1,loader,2,5,collect,c,Rua de São João,41.15,-8.5964,06:08:40,06:08:40,06:09:40,5,5,500,3",
        "1,loader,2,6,unload,tip,,41.15,-8.5952,06:10:00,06:10:00,06:15:00,5,0,600,",
        "1,loader,2,7,return,,,41.15,-8.6,06:16:20,06:16:20,06:16:20,,0,1000,",
        "",
    ];
    assert_eq!(Town::new().write().text("stops.csv"), expected.join("\r\n"));
}

#[test]
fn stops_read_back_as_the_plan_they_were_written_from() {
    let mut town = Town::new();
    town.solution.plans = vec![two_trucks()];
    let mut formula = Town::new();
    formula.annotations.places[1].containers[1].id = "=1+1".into();
    for town in [town, formula] {
        let (written, engine) = (town.write(), Engine::new(town.problem.clone()).unwrap());
        let read = plan_file::read(&written.folder.path().join("stops.csv"), &engine, &town.annotations);
        assert_eq!(read.unwrap()[0].plan, town.solution.plans[0]);
    }
}

#[test]
fn waiting_and_the_break_show_in_the_times() {
    let mut town = Town::new();
    town.problem.tasks[0].windows = vec![Window { opens: 7 * 3600, closes: 8 * 3600 }];
    town.problem.rest = Some(Break { window: Window { opens: 7 * 3600, closes: 8 * 3600 }, duration: 1800 });
    town.solution.plans = vec![plan(&[&[serve(0), Stop::Break, serve(1), TIP]])];
    let written = town.write();
    let [action, arrives, starts] = ["action", "arrives", "starts"].map(|title| column(&written, "stops.csv", title));
    assert_eq!(action[1..4], ["collect", "break", "collect"]);
    assert_eq!(arrives[1..4], ["06:00:20", "07:01:00", "07:31:20"]);
    assert_eq!(starts[1], "07:00:00");
}

#[test]
fn a_benchmark_keeps_its_own_ids_and_units() {
    let mut town = Town::new();
    town.annotations =
        Annotations { port_names: ["a", "b", "c", "d", "e"].map(String::from).into(), ..Annotations::default() };
    (town.problem.units.load, town.problem.units.time) = (10.0, 100.0);
    let written = town.write();
    let second_stop = |title| column(&written, "stops.csv", title).remove(2);
    assert_eq!(["id", "from", "load", "on_board", "arrives"].map(second_stop), ["b1", "c", "0.6", "0.9", "217"]);
}

#[test]
fn a_formula_stays_text_in_every_column() {
    for name in ["=1+1", "@SUM(A1)", "-2+3", "x\",=1+1", "x;=1+1", "x\n=1+1"] {
        let text = Town::named(name).write().text("stops.csv");
        assert_eq!(text.lines().count(), 9);
        for delimiter in [b',', b';', b'\t'] {
            let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(text.as_bytes());
            for cell in reader.records().flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>()) {
                assert!(!cell.starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok(), "{cell:?} would run");
            }
        }
    }
    let written = Town::named("=1+1").write();
    for (title, row) in [("truck", 0), ("truck_type", 0), ("day", 0), ("id", 1), ("street", 1), ("id", 4)] {
        assert_eq!(column(&written, "stops.csv", title)[row], "'=1+1");
    }
    assert_eq!(written.json("plan.json")["routes"][0]["stops"][0]["task"], "=1+1");
}

#[test]
fn the_workbook_keeps_ids_and_formulas_as_text_and_times_as_times() {
    let mut town = Town::new();
    town.annotations.places[1].containers[0].id = "=1+1".into();
    let written = town.write();
    let mut workbook: Xlsx<_> = calamine::open_workbook(written.folder.path().join("stops.xlsx")).unwrap();
    assert!(workbook.worksheet_formula("stops").unwrap().is_empty());
    let cells = workbook.worksheet_range("stops").unwrap();
    assert_eq!([&cells[(0, 5)], &cells[(2, 5)], &cells[(3, 5)]], ["id", "007", "=1+1"]);
    assert!(matches!(cells[(1, 9)], Data::DateTime(time) if time.as_f64() == 0.25), "{:?}", cells[(1, 9)]);

    let engine = Engine::new(town.problem.clone()).unwrap();
    let read = plan_file::read(&written.folder.path().join("stops.xlsx"), &engine, &town.annotations);
    assert_eq!(read.unwrap()[0].plan, town.solution.plans[0]);
}

#[test]
fn the_front_table_has_a_row_for_each_plan_of_the_front() {
    let mut town = Town::with_front();
    let rows = "\u{feff}plan,cost,longest,trucks,distance,unserved\r\n1,1000,980,1,1000,0\r\n2,1600,580,2,1600,0\r\n";
    assert_eq!(town.write().text("front.csv"), rows);

    town.problem.demand = Some(Demand::Poisson);
    let written = town.write();
    for title in ["cost", "risk", "expected_cost"] {
        let in_json = written.json("front.json")["plans"][1][title].to_string();
        assert_eq!(column(&written, "front.csv", title)[1], in_json);
    }
}
