//! How far each annealer ends from the optimum.

use dustcart_core::Engine;
use dustcart_core::campaign::{Method, Settings};
use rayon::prelude::*;

use crate::optima::EFFORT;
use crate::oracle::{self, Figures};
use crate::problems;
use crate::trial::{search, seeds, settings};

const METHODS: [Method; 6] =
    [Method::Default, Method::SaArc, Method::SaTrips, Method::Sa1, Method::Sa2, Method::SavingsSa];

/// The default runs as it does in the tests. A published annealing takes thousands of moves and is
/// cut short with its unit, so those methods get more effort in fewer units.
fn budget(method: Method) -> Settings {
    match method {
        Method::Default => settings(EFFORT),
        _ => Settings { method, width: Some(1), ..settings(20 * EFFORT) },
    }
}

/// A gap is defined only where a method serves as much as the optimum. The other runs are counted
/// under "serves less", or under "no plan" if the method refused the problem or failed.
#[test]
#[ignore = "prints a table; run it with --ignored --nocapture"]
fn gaps_of_the_annealers() {
    let solved = |seed: u64| {
        let engine = Engine::new(problems::operations(seed)).unwrap();
        (oracle::front(engine.problem())[0].0, engine)
    };
    let problems: Vec<(Figures, Engine)> = seeds(200).into_par_iter().map(solved).collect();
    let [own, published] = [Method::Default, Method::SaArc].map(|method| budget(method).limit);
    println!("{} problems; {own:?} for the default, {published:?} for the others\n", problems.len());
    println!("| Method | Mean gap | Worst gap | Optimal | Serves less | No plan |\n|---|---|---|---|---|---|");
    for method in METHODS {
        let run = |(best, engine): &(Figures, Engine)| Ok((*best, search(engine, budget(method))?[0].0));
        let runs: Vec<Result<(Figures, Figures), String>> = problems.par_iter().map(run).collect();
        let planned: Vec<&(Figures, Figures)> = runs.iter().flatten().collect();
        assert!(planned.iter().all(|(best, found)| (best.unserved, best.cost) <= (found.unserved, found.cost)));
        let gaps: Vec<f64> = (planned.iter().filter(|(best, found)| best.unserved == found.unserved))
            .map(|(best, found)| 100.0 * (found.cost - best.cost) as f64 / best.cost.max(1) as f64)
            .collect();
        println!(
            "| `{method}` | {:.2}% | {:.1}% | {:.1}% | {} | {} |",
            gaps.iter().sum::<f64>() / gaps.len() as f64,
            gaps.iter().copied().fold(f64::NAN, f64::max),
            100.0 * gaps.iter().filter(|&&gap| gap == 0.0).count() as f64 / runs.len() as f64,
            planned.len() - gaps.len(),
            runs.len() - planned.len(),
        );
        if let Some(cause) = runs.iter().find_map(|run| run.as_ref().err()) {
            eprintln!("{method}: {cause}");
        }
    }
}
