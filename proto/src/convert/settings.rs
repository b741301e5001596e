//! Settings. Methods and objectives are matched by name, so each list is written once.

use std::str::FromStr;
use std::time::Duration;

use dustcart_core::campaign::{Limit, MAX_EFFORT, MAX_TIME, Method, Objective, Parameters, Settings, SettingsError};

use super::{Malformed, known, required};
use crate::v1;
use crate::v1::extend_job_request::More;
use crate::v1::settings::Limit as WireLimit;

const MOST_SECONDS: f64 = MAX_TIME.as_secs_f64();
/// Stands for a choice that the `.proto` lacks, so that it is refused and never taken for another.
const UNKNOWN: i32 = -1;

fn wire_name(prefix: &str, name: &str) -> String {
    format!("{prefix}{}", name.to_uppercase().replace('-', "_"))
}

fn choice<T: FromStr<Err = SettingsError>>(prefix: &str, wire_name: &str) -> Result<T, Malformed> {
    let name = wire_name.trim_start_matches(prefix).to_lowercase().replace('_', "-");
    name.parse().map_err(|SettingsError(complaint)| Malformed(complaint))
}

impl From<&Settings> for v1::Settings {
    fn from(settings: &Settings) -> Self {
        let Settings { limit, seed, width, method, ref parameters, ref objectives } = *settings;
        let objective = |objective: &Objective| {
            v1::Objective::from_str_name(&wire_name("OBJECTIVE_", objective.name())).map_or(UNKNOWN, i32::from)
        };
        Self {
            limit: Some(match limit {
                Limit::Effort(effort) => WireLimit::Effort(effort),
                Limit::Time(time) => WireLimit::Seconds(time.as_secs_f64()),
            }),
            seed: Some(seed),
            width,
            method: v1::Method::from_str_name(&wire_name("METHOD_", method.name())).map_or(UNKNOWN, i32::from),
            parameters: Some(parameters.clone().into()),
            objectives: objectives.iter().map(objective).collect(),
        }
    }
}

impl TryFrom<WireLimit> for Limit {
    type Error = Malformed;

    fn try_from(limit: WireLimit) -> Result<Self, Malformed> {
        match limit {
            WireLimit::Effort(effort @ 1..=MAX_EFFORT) => Ok(Self::Effort(effort)),
            WireLimit::Seconds(seconds @ 1e-9..=MOST_SECONDS) => Ok(Self::Time(Duration::from_secs_f64(seconds))),
            _ => Err(Malformed("give an effort from 1 to 1e15, or a time above zero and up to a year".into())),
        }
    }
}

impl TryFrom<&v1::ExtendJobRequest> for Limit {
    type Error = Malformed;

    fn try_from(request: &v1::ExtendJobRequest) -> Result<Self, Malformed> {
        match required(request.more, "ExtendJobRequest.more")? {
            More::Effort(effort) => WireLimit::Effort(effort).try_into(),
            More::Seconds(seconds) => WireLimit::Seconds(seconds).try_into(),
        }
    }
}

impl TryFrom<v1::Settings> for Settings {
    type Error = Malformed;

    fn try_from(settings: v1::Settings) -> Result<Self, Malformed> {
        let limit = required(settings.limit, "Settings.limit")?.try_into()?;
        let method: Method = choice("METHOD_", known::<v1::Method>(settings.method, "method")?.as_str_name())?;
        let objective =
            |&number: &i32| choice("OBJECTIVE_", known::<v1::Objective>(number, "objective")?.as_str_name());
        let objectives: Vec<Objective> = settings.objectives.iter().map(objective).collect::<Result<_, _>>()?;
        let defaults = Self::new(limit);
        Ok(Self {
            limit,
            seed: settings.seed.unwrap_or(defaults.seed),
            width: settings.width,
            method,
            parameters: settings.parameters.map_or(defaults.parameters, Into::into),
            objectives: if objectives.is_empty() { method.objectives() } else { objectives },
        })
    }
}

same_fields!(
    Parameters: temperature, final_temperature, cooling, moves_per_level, boltzmann, starts, nearest, alpha, chain,
    omega, scenarios
);
