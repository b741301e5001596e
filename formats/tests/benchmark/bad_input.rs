//! A damaged file is refused with its line and the cause.

use crate::samples::*;

#[test]
fn each_fault_names_its_line_and_cause() {
    for (clean, old, new, expected) in [
        (CARPLIB, "ARISTAS_REQ : 4", "ARISTAS_REQ : 6", ":4: ARISTAS_REQ is 6, but the file has 4"),
        (CARPLIB, "( 2, 3)", "( 2, 9)", ":12: node 9 is unknown"),
        (CARPLIB, "( 2, 3)", "( 2, 0)", ":12: node 0 is unknown"),
        (CARPLIB, "DEPOSITO : 1", "DEPOSITO : 5", ":17: node 5 is unknown"),
        (CARPLIB, "coste 4", "coste -4", ":12: coste is \"-4\", which is negative"),
        (CARPLIB, "coste 4", "coste 99999999999999999999", ":12: coste is \"99999999999999999999\", beyond the limit"),
        (CARPLIB, "demanda 3", "demanda NaN", ":12: demanda is \"NaN\", not a number"),
        (CARPLIB, " demanda 3", "", ":12: the row has no demand"),
        (CARPLIB, "coste 6", "coste 6 demanda 1", ":16: \"demanda\" does not belong"),
        (
            CARPLIB,
            "VERTICES : 4",
            "VERTICES : 1000000000",
            ":3: VERTICES is \"1000000000\", beyond the limit of 20000000",
        ),
        (CARPLIB, "VEHICULOS : 1", "CAPACIDAD : 9", ":7: CAPACIDAD was already given on line 6"),
        (CARPLIB, "VEHICULOS : 1", "TURN PENALTY : 9 s", ":6: \"TURN_PENALTY\" is not a supported key"),
        (MCARPTIF, "-30,-40\n", "-30,-50\n", ":21: node -50 is unknown"),
        (MCARPTIF, "(-40,-20)", "(-40,-21)", ":19: NODES is 4, but the file names 5 nodes, of which node -21"),
        (NEARP, "#Edges:\t2", "#Edges:\t0", ":7: #EDGES is 0, but the file has 2 edges"),
        (NEARP, "N3\t", "N4\t", ":14: node 4 is unknown"),
        (NEARP, "\t3\t60", "\t3", ":17: the row has 5 values"),
        (
            VRPTW,
            "DIMENSION : 4",
            "DIMENSION : 6",
            ":18: DIMENSION is 6, but DEMAND_SECTION has 4 rows and lacks node 5",
        ),
        (VRPTW, "DIMENSION : 4", "DIMENSION : 1000000000", ":3: DIMENSION is \"1000000000\", beyond the limit"),
        (VRPTW, "3 3 0", "7 3 0", ":12: node 7 is unknown"),
        (VRPTW, "3 3 0", "2 3 0", ":12: node 2 has a second row"),
        (VRPTW, "2 4.5", "2 4,5", ":16: the demand is \"4,5\", not a number"),
        (VRPTW, "4 50 60", "4 60 50", ":23: the window closes before it opens"),
        (VRPTW, "EOF", "BACKHAUL_SECTION\n2 1", ":27: \"BACKHAUL_SECTION\" is not a supported key"),
        (VRPTW, "EUC_2D", "GEO", ":8: EDGE_WEIGHT_TYPE \"GEO\" is not supported"),
        (VRPTW, ": VRPTW", ": PDPTW", ":2: TYPE \"PDPTW\" is not supported"),
        (VRPTW, "1\n-1", "1\n2\n-1", ":26: DEPOT_SECTION has too many values"),
        (HFVRP, "VEHICLES: 3", "VEHICLES: 2", ":17: vehicle 3 is unknown"),
        (DEPOTS, "2 2\n", "2 3\n", ":26: node 3 is no depot"),
        (BARRED, "2 2 3", "2 2 4", ":18: node 4 is unknown"),
        (PERIODIC, "\"demand\": 3", "\"demand\": -3", ":5: -3 is not from 0"),
        (PERIODIC, "\"frequency\": 2", "\"frequency\": 3", ": feature 1: 3 visits cannot be spread evenly"),
        (PERIODIC, "\"frequency\": 2", "\"frequency\": 0", ": feature 1: 0 visits"),
        (PERIODIC, ", [5, 9, 0]", "", ": \"duration\" is not 3 by 3"),
        (KIM, "8 0 10560", "7 0 10560", ":10: stop 7 was already given on line 9"),
        (KIM, "3.5 1", "3.5 4", ":10: the stop's type is \"4\""),
        (KIM, "3.5 1", "3.5 0", ":10: this is a second depot"),
        (KIM, "40 //", "0 //", ":5: the speed is too low"),
        (KIM, "3600 // lunch in seconds\n", "", ":5: the length of lunch is missing"),
    ] {
        let message = read(&edited(clean, old, new)).expect_err(expected).to_string();
        assert!(message.starts_with(&format!("sample{expected}")), "{message}");
    }
}

#[test]
fn a_matrix_is_counted_before_it_is_allocated() {
    let demands: String = (1..=20_000).map(|node| format!("{node} 0\n")).collect();
    let text = format!(
        "DIMENSION : 20000\nCAPACITY : 5\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n\
         EDGE_WEIGHT_SECTION\n0 1\nDEMAND_SECTION\n{demands}DEPOT_SECTION\n1\n"
    );
    assert!(read(&text).unwrap_err().to_string().starts_with("sample:6: EDGE_WEIGHT_SECTION has 2 entries"));
}

/// Kim files state no count, so only a cut inside a row shows.
#[test]
fn a_file_cut_at_any_line_is_refused_or_has_lost_nothing() {
    for clean in [CARPLIB, MCARPTIF, NEARP, VRPTW, HFVRP, DEPOTS, BARRED, PRIZES] {
        let whole = read(clean).unwrap().problem;
        for (end, _) in clean.match_indices('\n') {
            match read(&clean[..end]) {
                Ok(input) => assert_eq!(input.problem, whole, "{}", &clean[..end]),
                Err(error) => assert!(error.to_string().split(':').nth(1).unwrap().parse::<u32>().is_ok(), "{error}"),
            }
        }
    }
}

#[test]
fn no_cut_or_stray_text_causes_a_panic() {
    let mut refused = 0;
    for clean in ALL.into_iter().chain([PERIODIC]) {
        for place in 0..clean.len() {
            let (before, after) = clean.split_at(place);
            for stray in ["-", "0", "99999999", "1e400", ".5", "\n", "é", ":", "("] {
                match read(&format!("{before}{stray}{after}")) {
                    Ok(input) => assert_eq!(input.problem.validate(), Ok(())),
                    Err(_) => refused += 1,
                }
            }
            refused += usize::from(read(before).is_err());
        }
    }
    assert!(refused > 1000);
}
