//! Parsers of the values that several options take.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser, ValueParser};
use dustcart_core::campaign::{MAX_EFFORT, MAX_TIME, Method};

/// A bare number is seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let bare = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let parsed =
        bare.or_else(|| humantime::parse_duration(text).ok()).filter(|time| !time.is_zero() && *time <= MAX_TIME);
    parsed.ok_or_else(|| "give a time above zero and up to a year, such as 30s, 5min or 1h".into())
}

/// Also takes `2_000_000` and `2e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let number = text.replace('_', "").parse::<f64>().ok();
    let number = number.filter(|number| (1.0..=MAX_EFFORT as f64).contains(number) && number.fract() == 0.0);
    number.map(|number| number as u64).ok_or_else(|| "give a whole number from 1 to 1e15, such as 500000 or 2e6".into())
}

/// One of several values, by its name.
pub fn named<T: Clone + Send + Sync + 'static>(values: impl Into<Vec<(&'static str, T)>>) -> ValueParser {
    let values = values.into();
    let names = PossibleValuesParser::new(values.iter().map(|&(name, _)| name));
    let value = move |given: String| values.iter().find(|(name, _)| *name == given).map(|(_, value)| value.clone());
    names.try_map(move |given| value(given).ok_or("unknown")).into()
}

pub fn method(among: &[Method]) -> ValueParser {
    named(Vec::from_iter(among.iter().map(|&method| (method.name(), method))))
}

pub fn cost(text: &str) -> Result<f64, String> {
    let cost = text.parse().ok().filter(|cost: &f64| cost.is_finite() && *cost > 0.0);
    cost.ok_or_else(|| "give a cost above zero".into())
}

/// `10%` or `0.1`.
pub fn percentage(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share =
        number.trim().parse().ok().map(|number: f64| number / whole).filter(|share| (0.0..=1.0).contains(share));
    share.ok_or_else(|| "give a share from 0 to 100%, such as 10% or 0.1".into())
}
