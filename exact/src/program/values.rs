//! The values in a solution file of HiGHS, CBC, SCIP or Gurobi.

use crate::Error;

pub(crate) struct Value<'a> {
    pub line: usize,
    pub name: &'a str,
    pub value: f64,
}

/// Of the variables that are wanted. In all of these formats a variable has a line of its own.
pub(crate) fn read(text: &str, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Value<'_>>, Error> {
    // HiGHS goes on to name each variable again, with its dual value and its place in the basis.
    let primal = text.lines().take_while(|line| !matches!(line.trim(), "# Dual solution values" | "# Basis"));
    let (mut values, mut table_column) = (Vec::new(), None);
    for (line, content) in (1..).zip(primal) {
        let words: Vec<&str> = content.split_whitespace().collect();
        if words.first() == Some(&"Index") && words.last() == Some(&"Name") {
            // The table of HiGHS leaves its status and dual cells empty for integer programmes.
            table_column = Some(3);
        }
        let Some(place) = words.iter().position(|word| is_wanted(word)) else { continue };
        let (name, cell) = (words[place], words.get(table_column.unwrap_or(place + 1)));
        let Some(value) = cell.and_then(|cell| cell.parse().ok()).filter(|value: &f64| value.is_finite()) else {
            let message = format!("{name} has no value; give a solution file as HiGHS, CBC, SCIP or Gurobi writes it");
            return Err(Error::Solution { line: Some(line), message });
        };
        values.push(Value { line, name, value });
    }
    Ok(values)
}
