//! `dustcart generate`.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand};
use dustcart_analysis::generate::benchmark::Recipe;
use dustcart_analysis::generate::city::{self, Recipe as Scenario};
use dustcart_formats::atomic;
use dustcart_planner::Failure;

use crate::options::values::duration;
use crate::terminal::{Exit, say};

#[derive(Args)]
#[command(subcommand_value_name = "RECIPE", subcommand_help_heading = "Recipes")]
pub struct Arguments {
    #[command(subcommand)]
    recipe: Choice,
    /// The same recipe and seed give the same problem
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The file, or a scenario's folder [default: named after the recipe and the seed]
    #[arg(long, global = true, value_name = "PATH")]
    out: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Choice {
    /// Streets with one-ways, disposal sites and a shift, as an MCARPTIF file
    Streets {
        #[command(flatten)]
        network: MixedNetwork,
        /// Disposal sites
        #[arg(long, value_name = "N", default_value_t = 2)]
        sites: usize,
        /// The limit on a route
        #[arg(long, value_name = "TIME", default_value = "8h", value_parser = duration)]
        shift: Duration,
    },
    /// Two-way streets and single trips, as a CARPLIB file
    Carp(Size),
    /// Points, one-way and two-way streets, as a NEARP file
    Mixed(MixedNetwork),
    /// Points in a square, as a VRPLIB file
    Points {
        #[command(flatten)]
        size: Size,
        /// Gather the points in this many clusters; 0 spreads them evenly
        #[arg(long, value_name = "N", default_value_t = 0)]
        clusters: usize,
        /// Give each point a time window
        #[arg(long)]
        windows: bool,
    },
    /// A look-alike of the robust arc routing paper's problem 1 to 10, as a CARPLIB file; with an option below, as a scenario
    RobustArcs {
        #[command(flatten)]
        number: Numbered,
        /// Give each direction of a street a cost of its own; a street is then served in one of them
        #[arg(long)]
        one_way_costs: bool,
        /// What each truck that is used costs
        #[arg(long, value_name = "COST", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
        truck_cost: Option<u32>,
        /// Allow only as many trucks as the paper's problem has
        #[arg(long)]
        fleet_limit: bool,
    },
    /// A town with a street map, containers and two disposal sites, as a scenario
    Town {
        /// Containers to serve
        #[arg(long, value_name = "N", default_value_t = 600)]
        containers: usize,
    },
    /// A district like Sanandaj's, with two clinics to serve first, as a scenario
    Clinics,
    /// A look-alike of the multi-trip paper's problem 1 to 15, as a scenario
    MultiTrip(Numbered),
    /// A look-alike of the mobile disposal paper's problem 1 to 10, as a scenario
    MobileSites(Numbered),
}

#[derive(Args)]
struct Size {
    /// Streets or points to serve
    #[arg(long, value_name = "N", default_value_t = 200)]
    tasks: usize,
}

#[derive(Args)]
struct MixedNetwork {
    #[command(flatten)]
    size: Size,
    /// The share of streets that are one-way, up to 0.4
    #[arg(long, value_name = "SHARE", default_value_t = 0.2)]
    one_way: f64,
}

#[derive(Args)]
struct Numbered {
    /// Which of the paper's sizes
    #[arg(long, value_name = "N", default_value_t = 1)]
    problem: usize,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let file = |recipe| arguments.write_file(recipe);
    let folder = |name: String, recipe| arguments.write_folder(&name, recipe);
    let path = match arguments.recipe {
        Choice::Streets { network: MixedNetwork { size: Size { tasks }, one_way }, sites, shift } => {
            file(Recipe::Streets { tasks, one_way, sites, shift: shift.as_secs() })
        }
        Choice::Carp(Size { tasks }) => file(Recipe::Carp { tasks }),
        Choice::Mixed(MixedNetwork { size: Size { tasks }, one_way }) => file(Recipe::Mixed { tasks, one_way }),
        Choice::Points { size: Size { tasks }, clusters, windows } => file(Recipe::Points { tasks, clusters, windows }),
        Choice::RobustArcs {
            number: Numbered { problem },
            one_way_costs: false,
            truck_cost: None,
            fleet_limit: false,
        } => file(Recipe::RobustArcs { problem }),
        Choice::RobustArcs { number: Numbered { problem }, one_way_costs, truck_cost, fleet_limit } => {
            let recipe =
                Scenario::RobustArcs { problem, one_way_costs, truck_cost: truck_cost.unwrap_or(0), fleet_limit };
            folder(format!("robust-arcs-{problem}"), recipe)
        }
        Choice::Town { containers } => folder(format!("town-{containers}"), Scenario::Town { containers }),
        Choice::Clinics => folder("clinics".into(), Scenario::Clinics),
        Choice::MultiTrip(Numbered { problem }) => {
            folder(format!("multi-trip-{problem}"), Scenario::MultiTrip { problem })
        }
        Choice::MobileSites(Numbered { problem }) => {
            folder(format!("mobile-sites-{problem}"), Scenario::MobileSites { problem })
        }
    }?;
    say(format_args!("wrote {}, a made-up problem", path.display()));
    Ok(Exit::Done)
}

impl Arguments {
    fn write_file(&self, recipe: Recipe) -> Result<PathBuf, Failure> {
        let made = recipe.make(self.seed).map_err(Failure::bad_input)?;
        let path = self.out.clone().unwrap_or_else(|| made.file_name.into());
        atomic::write(&path, made.text)?;
        Ok(path)
    }

    fn write_folder(&self, name: &str, recipe: Scenario) -> Result<PathBuf, Failure> {
        let folder = self.out.clone().unwrap_or_else(|| format!("made-up-{name}-seed-{}", self.seed).into());
        city::write(&folder, recipe, self.seed).map_err(|error| {
            if error.kind() == ErrorKind::InvalidInput { Failure::bad_input(error) } else { error.into() }
        })
    }
}
