//! Fractions: who carries them, and who takes them.

use crate::folder::*;

fn site(rest: &str) -> String {
    format!("[[disposal]]\n{}{rest}\n", keys(0.0, 0.0))
}

#[test]
fn the_column_is_read_once_a_truck_or_a_site_names_a_fraction() {
    let folder = folder("fraction", &["Paper", "glass", "paper"]);
    let dormant = folder.read_bins("", "").unwrap();
    assert!(dormant.problem.fractions.is_empty());
    assert_says(&dormant.warnings[0], &["add fraction = \"fraction\" under [columns]"]);

    let split = "[[trucks]]\ncompartments = { glass = 2, paper = 5 }\n";
    let sites = site("accepts = ['PAPER']\ndaily_capacity = 7") + &site("");
    let problem = folder.read_bins("", &format!("fractions = ['glass']\n{split}{sites}")).unwrap().problem;
    assert_eq!(problem.fractions, ["Paper", "glass"]);
    assert_eq!(Vec::from_iter(problem.tasks.iter().map(|task| task.fraction)), [0, 1, 0]);
    assert_eq!((problem.trucks[0].fractions, &problem.trucks[1].compartments[..]), (Some(0b10), &[5, 2][..]));
    let sites = Vec::from_iter(problem.sites.iter().map(|site| (site.accepts, site.daily_capacity)));
    assert_eq!(sites, [(Some(0b01), Some(7)), (None, None)]);
}

#[test]
fn containers_at_one_spot_share_a_stop_only_within_a_fraction() {
    let spot = at(100.0, 0.0);
    let folder = Folder::new().with("bins", format!("lat,lon,fraction\n{spot},paper\n{spot},glass\n{spot},paper\n"));
    let problem = folder.read_bins("[columns]\nfraction = 'fraction'", "").unwrap().problem;
    assert_eq!(Vec::from_iter(problem.tasks.iter().map(|task| task.stops)), [2, 1]);
}

#[test]
fn contradictions_are_refused_by_name() {
    for (cells, rest, expected) in [
        ("glass,", "fractions = ['paper']", "no truck carries its fraction \"glass\"; add"),
        ("glass,", &site("accepts = ['paper']"), "no disposal site accepts its fraction \"glass\"; add"),
        (",", "fractions = ['paper']", "it has no fraction; give"),
        ("glass,truk", "", "\"truk\" is no truck type; did you mean \"truck\"?"),
        ("glass,truck", "fractions = ['paper']\n[[trucks]]\ncapacity = 5", "none of the trucks that it names carries"),
    ] {
        let refusal = folder("fraction,trucks", &[cells]).read_bins("[columns]\ntrucks = 'trucks'", rest).unwrap_err();
        assert_says(&refusal, &["bins:2", expected]);
    }
}

#[test]
fn a_misspelt_fraction_is_questioned_and_an_unused_one_is_not() {
    let sites = site("accepts = ['papr', 'metal']") + &site("");
    let warnings = folder("fraction", &["paper"]).read_bins("", &sites).unwrap().warnings.join("\n");
    assert_says(&warnings, &["line 8: nothing to collect is \"papr\"; did you mean \"paper\"?"]);
    assert!(!warnings.contains("metal"), "{warnings}");
}
