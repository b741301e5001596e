//! Damaged files end with exit code 2, and files that are only typed differently do not.

use crate::scratch::*;

#[test]
fn a_damaged_file_is_named_with_its_line_and_cause() {
    let cut = |text: &str, at: &str| text[..text.find(at).unwrap()].to_string();
    for (text, expected) in [
        (cut(CARPLIB, "( 3, 4)"), "input:4: ARISTAS_REQ is 4, but the file has 2"),
        (cut(CARPLIB, "anda 3"), "input:12: \"dem\" does not belong"),
        (cut(MCARPTIF, "DUMPING_SITES"), "input:20: the file ends without DUMPING_SITES"),
        (cut(NEARP, "NrA1"), "input:8: #ARCS is 2, but the file has 1"),
        (cut(VRPTW, "4 7"), "input:17: the file ends without TIME_WINDOW_SECTION"),
        (cut(KIM, "3.5 1"), "input:10: the row has 6 values"),
        (String::new(), "input:1: the file ends without a sign of its format"),
        (swap(MCARPTIF, "REQ_ARCS : 1", "REQ_ARCS : 3"), "input:5: REQ_ARCS is 3, but the file has 1"),
        (swap(CARPLIB, "( 2, 3)", "( 2, 9)"), "input:12: node 9 is unknown"),
        (swap(VRPTW, "4 7", "4 -7"), "input:18: the demand is \"-7\", which is negative"),
        (
            swap(NEARP, "\t20", "\t18446744073709551616"),
            "input:20: the travel cost is \"18446744073709551616\", beyond",
        ),
        (swap(CARPLIB, ": 4", ": 1000000000"), "input:3: VERTICES is \"1000000000\", beyond the limit of 20000000"),
        (swap(VRPTW, ": 4", ": 1000000000"), "input:3: DIMENSION is \"1000000000\", beyond the limit of 1000000"),
        (swap(HFVRP, "EOF", "BACKHAUL_SECTION\n1 0"), "input:28: \"BACKHAUL_SECTION\" is not a supported"),
    ] {
        let scratch = Scratch::with(text);
        let printed = scratch.run("solve input --effort 100 --out out", 2);
        assert!(printed.err.contains(expected), "{}", printed.err);
        assert!(!scratch.path("out/plan.json").exists());
    }
}

#[test]
fn a_files_own_text_cannot_drive_the_terminal() {
    let printed = Scratch::with(swap(CARPLIB, "coste 4", "coste \u{1b}[2J")).run("solve input --effort 100", 2);
    assert!(printed.err.contains("[2J") && !printed.err.contains('\u{1b}'), "{}", printed.err);
}

#[test]
fn marks_line_ends_tabs_colons_order_and_case_change_nothing() {
    for clean in [CARPLIB, MCARPTIF, NEARP, VRPTW] {
        let mut lines: Vec<&str> = clean.lines().collect();
        lines[..7].reverse();
        let retyped = lines.join("\r\n").replace(' ', "\t").replace("_SECTION", "_SECTION:").to_lowercase();
        let utf16: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let expected = Scratch::with(clean).solve(0);
        assert_eq!(Scratch::with(format!("\u{feff}{retyped}")).solve(0), expected);
        assert_eq!(Scratch::with(utf16).solve(0), expected);
    }
}

#[test]
fn a_task_that_cannot_be_served_is_named_with_its_reason() {
    let island = swap(&swap(CARPLIB, "( 3, 4) coste 7", "( 5, 6) coste 7"), "VERTICES : 4", "VERTICES : 6");
    for (text, task, reason) in [
        (swap(CARPLIB, "demanda 3", "demanda 6"), "2", "over the largest capacity of 5"),
        (island, "4", "unreachable"),
        (swap(MCARPTIF, "serv_cost 13", "serv_cost 190"), "3", "too far"),
        (swap(VRPTW, "2 0 16", "2 0 14"), "2", "window cannot be met"),
    ] {
        let scratch = Scratch::with(text);
        let printed = scratch.run("solve input --effort 500 --out out", 3);
        assert!((printed.out + &printed.err).contains(reason), "{reason}");
        let plan = scratch.json("out/plan.json");
        let unserved = plan["unserved"].as_array().unwrap();
        assert_eq!((unserved.len(), unserved[0]["task"].as_str()), (1, Some(task)));
        assert!(unserved[0]["reason"].as_str().unwrap().contains(reason));
    }
}

#[test]
fn a_timed_run_ends_even_if_no_plan_serves_everything() {
    let scratch = Scratch::with(CARPLIB);
    scratch.run("solve input --vehicles 1 --time 300ms --out out", 3);
    assert_eq!(scratch.json("out/plan.json")["unserved"].as_array().unwrap().len(), 2);
}

#[test]
fn wrong_usage_is_exit_code_2() {
    let scratch = Scratch::with(CARPLIB);
    for (arguments, complaint) in [
        ("solve absent.dat", "absent.dat: cannot be read"),
        ("solve", "not provided:\n  <INPUT>"),
        ("solve input --round up", "nearest, none, dimacs"),
        ("solve input --effort 0", "give a whole number from 1"),
        ("check input", "not provided:\n  <PLAN>"),
        ("generate carp --tasks 0", "give from 1 to"),
    ] {
        let err = scratch.run(arguments, 2).err;
        assert!(err.contains(complaint), "{arguments}: {err}");
    }
}
