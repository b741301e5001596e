//! The user's own distances and times.

use dustcart_formats::Input;
use serde_json::{Value, json};

use crate::folder::*;

const PAIRS: &str = "from,to,distance,time\ndepot,1,1200,90\n1,depot,1500,120\n";

/// With a container 1 km east of the depot.
fn read(matrix: impl ToString, truck: &str) -> Result<Input, String> {
    folder("demand", &["1"]).with("ways", matrix.to_string()).read_bins("matrix = 'ways'", truck)
}

fn places(easts: [f64; 2], write: fn(f64) -> Value) -> Value {
    easts.map(|east| write(10.0 + east / 111_195.08)).to_vec().into()
}

/// Its first point is the container's, and each was moved 80 m to a street.
fn osrm(container: f64) -> Value {
    let points = places([container + 80.0, 80.0], |lon| json!({"location": [lon, 0], "distance": 80}));
    json!({"distances": [[0, 1500], [1200, 0]], "durations": [[0, 120], [90, 0]], "sources": points, "destinations": points})
}

#[test]
fn every_form_gives_the_same_ways() {
    let pair = |distance: f64, time: u32| json!({"distance": distance, "time": time});
    let (points, durations) = (places([0.0, 1000.0], |lon| json!({"lat": 0, "lon": lon})), [[0, 90], [120, 0]]);
    let verbose = [[pair(0.0, 0), pair(1.2, 90)], [pair(1.5, 120), pair(0.0, 0)]];
    let concise = json!({"distances": [[0, 0.7456], [0.932, 0]], "durations": durations});
    for matrix in [
        PAIRS.into(),
        "Origin;Destination;Distance (km);Time (min)\ndepot;1;1,2;1,5\n1;depot;1,5;2\nother;1;9;9\n".into(),
        "from,to,distance_km,duration_min\ndepot,1,1.2,1.5\n1,depot,1.5,2\n".into(),
        osrm(1000.0).to_string(),
        json!({"sources": [points], "targets": [points], "sources_to_targets": verbose}).to_string(),
        json!({"units": "miles", "sources_to_targets": concise}).to_string(),
        json!({"metadata": {"query": {"units": "km"}}, "distances": [[0, 1.2], [1.5, 0]], "durations": durations})
            .to_string(),
    ] {
        let input = read(&matrix, "").unwrap();
        assert_eq!([leg(&input, 0, 1), leg(&input, 1, 0)], [[1200, 90], [1500, 120]], "{matrix}");
    }
}

#[test]
fn a_place_that_the_request_left_out_does_not_take_anothers_row_in_silence() {
    assert_eq!(read(osrm(1000.0), "").unwrap().warnings, [""; 0]);
    assert_says(&read(osrm(1040.0), "").unwrap().warnings[0], &["\"1\" takes a point that is 40 m off"]);
    let site = format!("[[disposal]]\n{}", keys(1300.0, 0.0));
    assert_says(&read(osrm(1000.0), &site).unwrap_err(), &["city.toml:8: \"disposal\": ways has no point near it"]);
}

#[test]
fn a_trucks_speed_counts_only_where_the_matrix_has_no_times() {
    let input = read("from,to,distance\ndepot,1,1200\n1,depot,1500\n", "speed = 36").unwrap();
    assert_eq!(leg(&input, 0, 1), [1200, 120]);
    assert_says(&read(PAIRS, "speed = 36").unwrap_err(), &["city.toml:6", "a matrix of its own"]);
}

#[test]
fn a_bad_matrix_is_refused_with_its_remedy() {
    for (matrix, expected) in [
        (PAIRS.replace("1200", "far"), "ways:2: \"far\" is not a number"),
        (PAIRS.replace("1200", "-5"), "ways:2: -5 m in 90 s is negative"),
        (PAIRS.replace("1,depot", "2,depot"), "bins:2: \"1\": ways has no way from it"),
        (format!("{PAIRS}depot,1,7,7\n"), "two different ways from \"depot\" to \"1\""),
        (osrm(1000.0).to_string().replace("1500", "null"), "no way from the depot to it and back"),
        (r#"{"durations": [[0]]}"#.into(), "annotations=distance,duration"),
        (r#"{"durations": [[0, 1]], "distances": [[0, 1]]}"#.into(), "not the same points"),
        (r#"{"code": "TooBig", "message": "Too many"}"#.into(), "a server's error (\"Too many\")"),
    ] {
        assert_says(&read(matrix, "").unwrap_err(), &[expected]);
    }
}
