//! `--method exact`, `export`, `import` and `bound`.

use crate::scratch::{CARPLIB, Printed, Scratch, VRPTW, swap};

const EXACT: &str = "solve input --method exact --solver microlp --time 10min";
const HIGHS: &str = include_str!("fixtures/square-highs.sol");

fn cost(scratch: &Scratch) -> f64 {
    scratch.json("out/plan.json")["cost"].as_f64().unwrap()
}

#[test]
fn exact_proves_its_plan() {
    for input in [CARPLIB, VRPTW] {
        let scratch = Scratch::with(input);
        assert!(scratch.run(EXACT, 0).out.contains("optimal   proven"));
        let run = scratch.json("out/run.json");
        assert_eq!((run["lower_bound"].as_f64(), &run["optimal"]), (Some(cost(&scratch)), &true.into()));
        assert_eq!(run["settings"]["method"], "exact");
        scratch.run("check input out/plan.json", 0);
    }
}

#[test]
fn a_shortcut_through_a_site_withholds_the_proof_and_keeps_the_start() {
    let scratch = Scratch::new();
    scratch.write("bins.csv", "id,demand\nA,4\n");
    let places = "containers = 'bins.csv'\nmatrix = 'legs.csv'\n[depot]\nname = 'depot'\n[[disposal]]\nname = 'tip'\n";
    scratch.write("town.toml", format!("{places}[[trucks]]\nname = 't'\ncapacity = 10\n"));
    scratch.write("start.json", r#"{"routes": [{"stops": [{"unload": "tip"}, {"task": "A"}, {"unload": "tip"}]}]}"#);
    let legs = "from,to,distance,time\ndepot,tip,100,10\ntip,depot,100,10\ntip,A,100,10\nA,tip,100,10\nA,depot,200,20";
    for (direct, is_optimal) in [("1000,20", false), ("200,1000", false), ("200,20", true)] {
        scratch.write("legs.csv", format!("{legs}\ndepot,A,{direct}\n"));
        for start in ["", "--start start.json"] {
            let Printed { out, err } = scratch.run(&format!("{} {start}", swap(EXACT, "input", "town.toml")), 0);
            assert!(!out.contains("-0.00%"), "{out}");
            let run = scratch.json("out/run.json");
            assert_eq!(run["optimal"], is_optimal, "{direct}");
            assert_eq!(err.contains("a way through a disposal site"), !is_optimal, "{err}");
            assert!(run["lower_bound"].as_f64().unwrap() <= 400.0, "{run}");
        }
        assert_eq!(cost(&scratch), 400.0);
    }
}

/// The order that is shortest on stored legs is not the shortest on unrounded ones.
#[test]
fn the_bound_allows_for_the_rounding_of_legs() {
    let scratch = Scratch::with(
        "NAME : r\nTYPE : CVRP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\nNODE_COORD_SECTION\n1 0 0\n\
         2 9.9995983 5.0003689\n3 10.0007940 -4.9995633\n4 3.0001429 0.0002499\n\
         DEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nDEPOT_SECTION\n1\n-1\nEOF\n",
    );
    scratch.run(&format!("{EXACT} --round none"), 0);
    let (run, least) = (scratch.json("out/run.json"), 32.78288);
    assert!((least - 0.01..=least).contains(&run["lower_bound"].as_f64().unwrap()) && run["optimal"] == true, "{run}");
}

#[test]
fn what_exact_cannot_do_is_refused_by_name() {
    let scratch = Scratch::with(CARPLIB);
    scratch.run("generate carp --tasks 400 --out large", 0);
    for (arguments, complaint) in [
        (
            "solve input --method exact --demand poisson --balance 5%",
            "cannot express random demand, a limit on balance",
        ),
        ("solve input --method exact --effort 100", "give --time"),
        ("solve input --method exact --objectives cost,longest,trucks", "two of cost, longest and trucks"),
        ("solve input --method exact --checkpoint kept", "leave out --coordinator and --checkpoint"),
        ("solve large --method exact", "641601 binary variables"),
        ("export large --out model.lp", "large: the exact model would have"),
        ("export input --objective longest", "give --out FILE.lp"),
    ] {
        let err = scratch.run(arguments, 2).err;
        assert!(err.contains(complaint), "{arguments}: {err}");
    }
}

#[test]
fn no_id_breaks_a_model_file() {
    let scratch = Scratch::new();
    let long = "x".repeat(400);
    scratch.write("links.csv", format!("id,from,to,length,demand\n\"a\nEnd <= é\\\",1,2,50,1\n{long},2,3,60,1\n"));
    scratch.write(
        "town.toml",
        "streets = \"links.csv\"\n[depot]\nnode = 1\n[[trucks]]\nname = \"*\\nENDATA\"\ncapacity = 5\n",
    );
    for (file, comment, last) in [("model.lp", '\\', "End"), ("model.mps", '*', "ENDATA")] {
        assert!(scratch.run(&format!("export town.toml --out {file}"), 0).err.contains("building the model"));
        let text = scratch.read(file);
        assert!(text.is_ascii() && text.lines().all(|line| line.len() < 255), "{text}");
        let (head, body): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.starts_with(comment));
        assert!(head.concat().contains("xxx") && !body.concat().contains("xxx"), "{text}");
        assert_eq!(body.iter().position(|line| line.starts_with(last)), Some(body.len() - 1), "{text}");
    }
}

/// Each fixture is what that solver wrote for the exported model.
#[test]
fn each_solvers_solution_is_imported() {
    let scratch = Scratch::with(CARPLIB);
    scratch.run(EXACT, 0);
    let optimum = cost(&scratch);
    let others = [include_str!("fixtures/square-cbc.sol"), include_str!("fixtures/square-scip.sol")];
    for solution in [HIGHS, &HIGHS.replace('\n', "\r\n")].into_iter().chain(others) {
        scratch.write("found.sol", solution);
        scratch.run("import input found.sol --out imported", 0);
        assert_eq!(scratch.json("imported/plan.json")["cost"].as_f64(), Some(optimum));
        scratch.run("check input imported/plan.json", 0);
    }
}

#[test]
fn a_bad_solution_is_refused_with_its_line() {
    let scratch = Scratch::with(CARPLIB);
    for (solution, code, complaint) in [
        ("Model status\nInfeasible\n", 2, "found.sol: holds no solution"),
        ("\ndrive_d1_k1_depot_t1a one\n", 2, "found.sol:2: drive_d1_k1_depot_t1a has no value"),
        ("drive_d1_k1_depot_t1a 0.5\n", 2, "found.sol:1: drive_d1_k1_depot_t1a is 0.5"),
        ("drive_d1_k1_depot_t99a 1\n", 2, "found.sol:1: drive_d1_k1_depot_t99a is not in this problem's model"),
        ("drive_d1_k1_depot_t1a 1\ndrive_d1_k1_depot_t1a 0\n", 2, "found.sol:2: drive_d1_k1_depot_t1a is given twice"),
        ("drive_d1_k1_depot_t1a 1\n", 2, "is on no route"),
        ("drive_d1_k1_depot_t1a 1\ndrive_d1_k1_t1a_depot 1\n", 1, "task \"2\" is not served"),
    ] {
        scratch.write("found.sol", solution);
        let err = scratch.run("import input found.sol", code).err;
        assert!(err.contains(complaint) && !scratch.path("out").exists(), "{err}");
    }
}

#[test]
fn an_optional_task_is_either_served_or_skipped() {
    let scratch = Scratch::new();
    scratch.write("bins.csv", "id,demand,skip_cost\nA,6,5000\n");
    scratch.write("legs.csv", "from,to,distance,time\ndepot,A,100,10\nA,depot,100,10\n");
    let places =
        "containers = 'bins.csv'\nmatrix = 'legs.csv'\n[columns]\nskip_cost = 'skip_cost'\n[depot]\nname = 'depot'";
    scratch.write("town.toml", format!("{places}\n[[trucks]]\nname = 't'\ncapacity = 10\n"));
    let served = "drive_d1_k1_depot_t1a 1\ndrive_d1_k1_t1a_depot 1\n";
    for (solution, code, complaint) in [
        ("drive_d1_k1_depot_t1a 0\n", 2, "found.sol: task \"A\" must be either served or skipped"),
        (&format!("{served}skip_t1 1\n"), 2, "either served or skipped"),
        ("skip_t999 1\n", 2, "found.sol:1: skip_t999 is not in this problem's model"),
        ("skip_t1 1\n", 0, ""),
        (served, 0, ""),
    ] {
        scratch.write("found.sol", solution);
        let err = scratch.run("import town.toml found.sol", code).err;
        assert!(err.contains(complaint), "{err}");
    }
}

/// A script stands in for the solver's program.
#[cfg(unix)]
#[test]
fn an_installed_solver_is_run_and_its_failure_costs_no_plan() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::with(CARPLIB);
    let solve = |script: &str| {
        scratch.write("bin/gurobi_cl", format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(scratch.path("bin/gurobi_cl"), PermissionsExt::from_mode(0o755)).unwrap();
        let mut command = scratch.command("solve input --method exact --objectives cost,longest --time 10min");
        let output = command.env("PATH", scratch.path("bin")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(scratch.json("out/run.json")["optimal"], false);
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    let printed = solve("echo 'Error 10009: No licence'; exit 1");
    assert!(printed.contains("gurobi failed") && printed.contains("No licence"), "{printed}");
    let printed = solve("test -f model.mps && echo 'Time limit reached. Best objective -, best bound 1.0e+00, gap -'");
    assert!(printed.contains("the front is not proven") && !printed.contains("warning"), "{printed}");
}

#[test]
fn a_bound_is_checked_and_a_changed_one_rejected() {
    let scratch = Scratch::with(CARPLIB);
    assert!(scratch.run("bound input --vehicles 9", 0).out.contains("dropped   the size of the fleet"));
    assert!(scratch.run("check input out/bound.json", 1).out.contains("as dropped, and the problem has []"));
    assert!(scratch.run("check input out/bound.json --vehicles 9", 0).out.contains(": proven"));
    let text = scratch.read("out/bound.json");
    for (old, new, code) in [
        ("\"lower_bound\":", "\"lower_bound\":1", 1),
        ("\"multiplier\":", "\"multiplier\":1", 1),
        ("\"crossings\":", "\"crossings\":1", 1),
        ("\"the size of the fleet\"", "", 1),
        ("\"crossings\":", "\"crosings\":", 2),
        ("\"format\":1", "\"format\":2", 2),
    ] {
        scratch.write("changed.json", swap(&text, old, new));
        scratch.run("check input changed.json --vehicles 9", code);
    }
}

#[test]
fn solve_says_how_far_it_can_be_from_the_optimum() {
    let scratch = Scratch::new();
    scratch.run("generate mixed --tasks 12 --one-way 0.4 --out input", 0);
    let out = scratch.run("solve input --bound --effort 500", 0).out;
    let bound = scratch.json("out/bound.json")["lower_bound"].as_f64().unwrap();
    let gap = (1e4 * (cost(&scratch) / bound - 1.0)).ceil() / 100.0;
    assert!(gap > 0.0 && out.contains(&format!("at most {gap:.2}% above the optimum")), "{out}");
    assert_eq!(scratch.json("out/run.json")["lower_bound"], bound);
    assert!(scratch.read("out/report.html").contains(&format!("\"lower_bound\":{bound}")));
}

#[test]
fn a_task_that_fits_no_truck_is_named_as_dropped() {
    let scratch = Scratch::with(
        "NAME : r\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\nNODE_COORD_SECTION\n1 0 0\n\
         2 9 5\n3 3 0\nDEMAND_SECTION\n1 0\n2 1\n3 11\nDEPOT_SECTION\n1\n-1\nEOF\n",
    );
    assert!(scratch.run("bound input", 0).out.contains("tasks that no truck can serve alone"));
}

#[cfg(unix)]
#[test]
fn a_bound_is_known_by_its_cuts_even_in_a_pipe() {
    use std::io::Write;
    use std::process::Stdio;

    let scratch = Scratch::with(CARPLIB);
    scratch.run("solve input --bound --effort 500", 0);
    assert!(scratch.run("check input out/run.json", 2).err.contains("there is no plan in it"));
    for (file, verdict) in [("out/bound.json", ": proven"), ("out/plan.json", ": valid")] {
        let mut command = scratch.command("check input /dev/stdin");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(scratch.read(file).as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(verdict), "{output:?}");
    }
}
