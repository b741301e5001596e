//! A mixed-integer programme that knows nothing of trucks, and its files.

mod linear;
mod lp;
mod mps;
pub(crate) mod values;

pub(crate) use linear::{Linear, Variable};

/// Minimises over variables that lie between zero and a finite limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// Lines of plain ASCII for the head of a file.
    pub comments: Vec<String>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub cost: f64,
    pub most: f64,
    pub is_whole: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub name: String,
    pub terms: Vec<(Variable, f64)>,
    /// Or else the terms add up to at most the limit.
    pub is_equation: bool,
    pub limit: f64,
}

impl Program {
    pub fn real(&mut self, name: String, most: f64) -> Variable {
        self.columns.push(Column { name, cost: 0.0, most, is_whole: false });
        Variable(self.columns.len() - 1)
    }

    pub fn whole(&mut self, name: String, most: f64) -> Variable {
        self.columns.push(Column { name, cost: 0.0, most, is_whole: true });
        Variable(self.columns.len() - 1)
    }

    pub fn binary(&mut self, name: String) -> Variable {
        self.whole(name, 1.0)
    }

    pub fn at_most(&mut self, name: String, less: impl Into<Linear>, more: impl Into<Linear>) {
        self.row(name, less.into() - more, false);
    }

    pub fn equal(&mut self, name: String, one: impl Into<Linear>, other: impl Into<Linear>) {
        self.row(name, one.into() - other, true);
    }

    pub fn minimise(&mut self, objective: Linear) {
        objective.merged().0.into_iter().for_each(|(variable, cost)| self.columns[variable.0].cost = cost);
    }

    pub fn objective(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum()
    }

    fn row(&mut self, name: String, difference: Linear, is_equation: bool) {
        let (mut terms, constant) = difference.merged();
        if terms.is_empty() {
            if constant == 0.0 || constant < 0.0 && !is_equation {
                return;
            }
            // No file can hold a row without a variable, and this one makes the programme infeasible.
            terms.push((self.real(format!("never_{name}"), 0.0), 1.0));
        }
        self.rows.push(Row { name, terms, is_equation, limit: 0.0 - constant });
    }
}
