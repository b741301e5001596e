//! The input file, and the options that change the problem in it.

use std::path::{Path, PathBuf};

use clap::Args;
use dustcart_core::model::{Budget, Demand, Rounding};
use dustcart_formats::study::ROUNDINGS;
use dustcart_planner::{Failure, Loaded, Overrides, Source};

use super::values::{named, percentage};
use crate::api::Problem;
use crate::terminal::Stderr;

#[derive(Args, Clone, Debug)]
pub struct InputOptions {
    /// A city scenario or a benchmark file; the format is recognised from the content
    pub input: PathBuf,
    #[command(flatten)]
    pub rules: RuleOptions,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Problem")]
pub struct RuleOptions {
    /// At most this many routes a day
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    pub vehicles: Option<u32>,
    /// How VRPLIB distances are rounded; dimacs truncates to one decimal
    #[arg(long, default_value = "nearest", value_parser = named(ROUNDINGS))]
    pub round: Rounding,
    /// Protect capacity: each load may exceed its value by this share, such as 0.1
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub deviation: Option<f64>,
    /// The chance that a protected trip does not overflow [default: 0.95]
    #[arg(long, value_name = "P", conflicts_with = "gamma", allow_negative_numbers = true)]
    pub service_level: Option<f64>,
    /// Protect each trip against this many deviations, whatever its length
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    pub gamma: Option<f64>,
    /// Plan for random loads
    #[arg(long, value_parser = named([("poisson", Demand::Poisson), ("normal", Demand::Normal)]))]
    pub demand: Option<Demand>,
    /// Standard deviation of a normal load, as a share of its mean [default: the input's, or 0.2]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    pub spread: Option<f64>,
    /// Keep each truck to an area of its own
    #[arg(long)]
    pub compact: bool,
    /// Keep a day's longest and shortest route within this share of the mean duration, such as 10%
    #[arg(long, value_name = "SHARE", value_parser = percentage, allow_hyphen_values = true)]
    pub balance: Option<f64>,
}

impl InputOptions {
    pub fn source(&self) -> Source {
        self.rules.source(&self.input)
    }

    /// Reads the file and prints its warnings.
    pub fn load(&self) -> Result<Loaded, Failure> {
        self.source().load(&Stderr)
    }

    pub fn problem(&self) -> Result<Problem, Failure> {
        self.load().map(Problem::of)
    }
}

impl RuleOptions {
    pub fn source(&self, path: &Path) -> Source {
        let overrides = Overrides {
            vehicles: self.vehicles,
            deviation: self.deviation,
            budget: self.gamma.map(Budget::Gamma).or(self.service_level.map(Budget::ServiceLevel)),
            demand: self.demand.clone(),
            spread: self.spread,
            compact: self.compact,
            balance: self.balance,
        };
        Source { path: path.into(), rounding: self.round, overrides }
    }
}
