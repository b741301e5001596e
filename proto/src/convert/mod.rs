//! Conversions between messages and the core's types.
//!
//! Towards a message they take the core's type apart field by field, so that a new field does not
//! compile until it travels. Away from one they check its shape; `Engine::new` checks its values.

/// Converts both ways where a message has the name and the fields of the core's type.
macro_rules! same_fields {
    ($name:ident: $($field:ident),*) => {
        impl From<$name> for v1::$name {
            fn from($name { $($field),* }: $name) -> Self {
                Self { $($field),* }
            }
        }

        impl From<v1::$name> for $name {
            fn from(v1::$name { $($field),* }: v1::$name) -> Self {
                Self { $($field),* }
            }
        }
    };
}

mod crews;
mod network;
mod plan;
mod problem;
mod settings;
mod task;
#[cfg(test)]
mod tests;
mod truck;

use dustcart_core::campaign::Settings;
use dustcart_core::model::{Plan, Problem};
use thiserror::Error;

use crate::{Bytes, Message, part_limits, v1};

/// Why a message makes no sense.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct Malformed(pub String);

/// A `Submission` in the core's types.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub problem: Problem,
    pub settings: Settings,
    pub start: Option<Plan>,
    pub attachment: Bytes,
}

impl Order {
    pub fn decode(submission: Bytes) -> Result<Self, Malformed> {
        part_limits::check(&submission)?;
        let submission = v1::Submission::decode(submission).map_err(|error| Malformed(error.to_string()))?;
        Ok(Self {
            problem: required(submission.problem, "Submission.problem")?.try_into()?,
            settings: required(submission.settings, "Submission.settings")?.try_into()?,
            start: submission.start.map(Plan::try_from).transpose()?,
            attachment: submission.attachment,
        })
    }
}

/// Parses a message `M` and converts it.
pub fn decode<M: Message + Default, T: TryFrom<M, Error = Malformed>>(bytes: Bytes) -> Result<T, Malformed> {
    M::decode(bytes).map_err(|error| Malformed(error.to_string()))?.try_into()
}

fn required<T>(field: Option<T>, name: &str) -> Result<T, Malformed> {
    field.ok_or_else(|| Malformed(format!("{name} is missing; set it")))
}

fn known<E: TryFrom<i32>>(number: i32, name: &str) -> Result<E, Malformed> {
    E::try_from(number).map_err(|_| Malformed(format!("{number} is no {name} that this release knows")))
}

fn narrowed<T: TryFrom<u32>>(value: u32, name: &str) -> Result<T, Malformed> {
    T::try_from(value).map_err(|_| Malformed(format!("{name} is {value}, which is out of range")))
}

fn each_into<'a, A, B: From<&'a A>>(items: &'a [A]) -> Vec<B> {
    items.iter().map(B::from).collect()
}

fn each_checked<A, B: TryFrom<A, Error = Malformed>>(items: Vec<A>) -> Result<Vec<B>, Malformed> {
    items.into_iter().map(B::try_from).collect()
}
