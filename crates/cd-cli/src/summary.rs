//! What a command prints: for a person, or as JSON.

use std::fmt;

use climate_diagnostics::Result;
use climate_diagnostics::array::DataArray;
use climate_diagnostics::cf::TimeAxis;
use climate_diagnostics::cf::internal::describe_selection;
use climate_diagnostics::chunking::{Block, Engine};
use serde_json::{Map, Value, json};

use crate::terminal;

/// A heading and labelled rows, with the same facts by key.
#[derive(Default)]
pub(crate) struct Summary {
    heading: String,
    rows: Vec<(String, String)>,
    facts: Map<String, Value>,
}

/// A number to four significant digits.
pub(crate) fn short(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "missing".to_owned(),
        0.0 => "0".to_owned(),
        size @ 1e-3..1e7 => format!("{value:.*}", (3.0 - size.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.3e}"),
    }
}

/// The least and the greatest of the values that are not missing.
pub(crate) fn span(values: &[f64]) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick))
}

/// Units as they follow a number, which a pure one needs none of.
fn shown(units: &str) -> &str {
    if units == "1" { "" } else { units }
}

impl Summary {
    pub(crate) fn new(heading: impl Into<String>) -> Self {
        Self {
            heading: heading.into(),
            ..Self::default()
        }
    }

    /// A summary of `what` was done to the variable `name`, whose result is labelled as `result`.
    pub(crate) fn of(what: &str, name: &str, result: &DataArray) -> Self {
        let selection = describe_selection(result);
        let place = if selection.is_empty() {
            String::new()
        } else {
            format!(": {selection}")
        };
        let mut summary = Self::new(format!("{what} of {name}{place}"));
        summary.fact("variable", name).fact("selection", selection);
        summary
    }

    pub(crate) fn heading(&self) -> &str {
        &self.heading
    }

    /// A row for people only.
    pub(crate) fn row(&mut self, label: impl Into<String>, text: impl Into<String>) -> &mut Self {
        self.rows.push((label.into(), text.into()));
        self
    }

    /// A fact for programs only. NaN becomes null.
    pub(crate) fn fact(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.facts.insert(key.to_owned(), value.into());
        self
    }

    /// A fact that reads the same to both.
    pub(crate) fn both(&mut self, key: &str, value: impl Into<Value> + ToString) -> &mut Self {
        self.row(key, value.to_string()).fact(key, value)
    }

    /// A number with whatever follows it for people.
    pub(crate) fn number(&mut self, key: &str, value: f64, after: &str) -> &mut Self {
        self.row(key, format!("{} {}", short(value), shown(after)).trim_end())
            .fact(key, value)
    }

    /// The number of steps of `series`, and their dates.
    pub(crate) fn steps(&mut self, series: &DataArray) -> &mut Self {
        let axis = TimeAxis::of(series).ok();
        let Some((axis, dates)) = axis.as_ref().and_then(|axis| Some((axis, axis.extent()?)))
        else {
            return self
                .row("size", series.sizes())
                .fact("steps", series.shape().first().copied().unwrap_or(1));
        };
        let [first, last] =
            [dates.start(), dates.end()].map(|date| date.with_millisecond_of_day(0));
        let text = match axis.len() {
            1 => format!("1, on {first}"),
            steps => format!("{steps}, {}, {first} to {last}", axis.cadence()),
        };
        self.row("steps", text).fact("steps", axis.len());
        self.fact("start", format!("{:#}", dates.start()))
            .fact("end", format!("{:#}", dates.end()))
    }

    /// The shape of a result, its gaps and its range, or its one value.
    pub(crate) fn values(&mut self, result: &DataArray, engine: &Engine) -> Result<&mut Self> {
        let (mut missing, mut ends) = (0, [f64::NAN; 2]);
        let scan = |block: Block| {
            let values = block.values.into_vec::<f64>()?;
            Ok((
                values.iter().filter(|value| value.is_nan()).count(),
                span(&values),
            ))
        };
        engine.stream(result, scan, |(gaps, own)| {
            (missing, ends) = (missing + gaps, span([ends, own].as_flattened()));
            Ok(())
        })?;
        let units = result.attrs().text("units").unwrap_or_default();
        self.fact("dims", result.dims())
            .fact("shape", result.shape());
        if result.dims().is_empty() {
            self.number("value", ends[0], units)
                .fact("missing", missing);
            return Ok(self.fact("range", json!({ "min": ends[0], "max": ends[1] })));
        }
        Ok(self
            .row("result", result.sizes())
            .both("missing", missing)
            .range("range", &ends, units))
    }

    /// The units, the steps and the values of a result that has steps.
    pub(crate) fn field(&mut self, result: &DataArray, engine: &Engine) -> Result<&mut Self> {
        let units = result.attrs().text("units").unwrap_or_default();
        self.fact("units", units)
            .steps(result)
            .values(result, engine)
    }

    /// How many cells pass the field test, or the p-value of a single series.
    pub(crate) fn significance(
        &mut self,
        p_value: &DataArray,
        significant: &DataArray,
        fdr: f64,
    ) -> Result<&mut Self> {
        let flags = significant.to_vec::<f64>()?;
        let [tested, passed] =
            [0.0, 1.0].map(|least| flags.iter().filter(|&&flag| flag >= least).count());
        match p_value.to_vec::<f64>()?[..] {
            [only] => self.number("p_value", only, ""),
            _ if tested == 0 => self.row("significant", "not tested"),
            _ => self.row(
                "significant",
                format!("{passed} of {tested} at a false discovery rate of {fdr}"),
            ),
        };
        Ok(self.fact("significant", passed).fact("fdr", fdr))
    }

    /// The one value of `result` under `key`, or else its range.
    pub(crate) fn quantity(&mut self, key: &str, result: &DataArray) -> Result<&mut Self> {
        let units = result.attrs().text("units").unwrap_or_default();
        Ok(match &result.to_vec::<f64>()?[..] {
            [only] => self.number(key, *only, units),
            values => self.range(key, values, units),
        })
    }

    /// The least and the greatest of `values`, as a row under `key` and as facts with that prefix.
    pub(crate) fn range(&mut self, key: &str, values: &[f64], units: &str) -> &mut Self {
        let [low, high] = span(values);
        let text = match (short(low), short(high)) {
            (missing, _) if low.is_nan() => missing,
            (low, high) if low == high => format!("{low} {}", shown(units)),
            (low, high) => format!("{low} to {high} {}", shown(units)),
        };
        self.row(key, text.trim_end());
        self.fact(key, json!({ "min": low, "max": high }))
    }

    pub(crate) fn into_json(mut self) -> Value {
        self.fact("notes", terminal::notes());
        Value::Object(self.facts)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self
            .rows
            .iter()
            .map(|(label, _)| label.chars().count())
            .max()
            .unwrap_or(0);
        let mut text = self.heading.clone();
        for (label, row) in &self.rows {
            text.push_str(format!("\n  {label:width$}  {row}").trim_end_matches(' '));
        }
        f.write_str(&terminal::printable(&text))
    }
}
