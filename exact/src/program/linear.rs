//! Sums of variables, written as arithmetic.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

/// Less than this is what is left when two coefficients cancel.
const NOISE: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Variable(pub usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    terms: Vec<(Variable, f64)>,
    constant: f64,
}

impl Linear {
    /// Each variable once, and the constant.
    pub fn merged(mut self) -> (Vec<(Variable, f64)>, f64) {
        self.terms.sort_by_key(|&(variable, _)| variable);
        let alike = self.terms.chunk_by(|one, other| one.0 == other.0);
        let terms = alike.map(|terms| (terms[0].0, terms.iter().map(|term| term.1).sum::<f64>()));
        (terms.filter(|term| term.1.abs() > NOISE).collect(), self.constant)
    }
}

impl From<f64> for Linear {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<Variable> for Linear {
    fn from(variable: Variable) -> Self {
        variable * 1.0
    }
}

impl From<&Linear> for Linear {
    fn from(linear: &Linear) -> Self {
        linear.clone()
    }
}

impl Mul<f64> for Variable {
    type Output = Linear;

    fn mul(self, factor: f64) -> Linear {
        Linear { terms: vec![(self, factor)], constant: 0.0 }
    }
}

impl Mul<f64> for Linear {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        Self { constant: self.constant * factor, ..self }
    }
}

impl<T: Into<Linear>> AddAssign<T> for Linear {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant += other.constant;
    }
}

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self += other;
        self
    }
}

impl<T: Into<Linear>> Sub<T> for Linear {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + other.into() * -1.0
    }
}

impl<T: Into<Linear>> Sum<T> for Linear {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
