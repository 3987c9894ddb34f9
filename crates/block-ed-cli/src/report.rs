//! How a comparison went, for people (`--explain`) and for programs (`--json`).

use std::time::Duration;

use block_ed::{Bounds, Report, Value};
use block_ed_io::Loaded;
use serde_json::{Map, Number, json};

use crate::output;

/// What a command with many values says if some are only those of good paths.
pub(crate) const NOT_ALL_PROVEN: &str =
    "note: some values are approximate: each is that of a real script, but may not be the best";

/// The result, or the maximum that it is above.
pub(crate) type Answer = Result<Value, Value>;

pub(crate) fn spell(answer: Answer) -> String {
    answer.map_or_else(|max| format!(">{max}"), |value| value.to_string())
}

/// Everything known about one comparison but its answer.
pub(crate) struct Account {
    pub(crate) sides: [Loaded; 2],
    pub(crate) is_score: bool,
    pub(crate) reading: Duration,
    pub(crate) report: Report,
}

impl Account {
    pub(crate) fn explanation(&self) -> String {
        let row = |(label, side): (&str, &Loaded)| {
            (
                label.to_owned(),
                format!("{} ({})", crate::names::visible(&side.file), side.layout.format),
            )
        };
        explanation(&self.report, ["A", "B"].into_iter().zip(&self.sides).map(row), self.reading)
    }

    /// Says which strand and which rotation of B the answer is for, where there was a choice.
    pub(crate) fn note_how_b_lies(&self) {
        match self.report.is_reverse {
            Some(true) => output::remark(
                "note: this is for the reverse complement of B, and positions count along that",
            ),
            Some(false) => output::remark(
                "note: this is for B as it is given, since its other strand is no better",
            ),
            None => {}
        }
        if let Some(rotation) = self.report.rotation {
            output::remark(format!(
                "note: B is rotated by {rotation}, to start at its symbol {}",
                rotation + 1
            ));
        }
    }

    /// The answer goes under `"distance"` or `"score"` as the nearest JSON number, and under
    /// `"value"` as it prints.
    pub(crate) fn json(&self, answer: Answer) -> serde_json::Value {
        let key = if self.is_score { "score" } else { "distance" };
        let report = &self.report;
        let number = answer.ok().map(json_number);
        let [a, b] = self.sides.each_ref().map(|side| {
            json!({
                "name": *side.file,
                "format": side.layout.format.to_string(),
                "length": side.content.len(),
            })
        });
        let figures = report.figures.iter().map(|(name, n)| (name.to_string(), json!(n)));
        let seconds = phases(report, self.reading)
            .map(|(name, time)| (name.to_owned(), json!(time.as_secs_f64())));
        let mut object = json!({ key: number,
            "value": spell(answer),
            "exact": matches!(answer, Ok(Value::Exact(_))) && report.is_proven,
            "a": a,
            "b": b,
            "engine": report.engine.name(),
            "reason": report.reason,
            "decisions": report.decisions,
            "kernel": report.kernel,
            "figures": Map::from_iter(figures),
            "seconds": Map::from_iter(seconds), });
        if let Some(Bounds { lower, upper, .. }) = report.bounds {
            object["bounds"] = json!({ "lower": json_number(lower), "upper": json_number(upper) });
        }
        if let Some(rotation) = report.rotation {
            object["rotation"] = json!(answer.is_ok().then_some(rotation));
        }
        if let Some(is_reverse) = report.is_reverse {
            object["strand"] = json!(answer.is_ok().then_some(if is_reverse { "-" } else { "+" }));
        }
        object
    }
}

/// The nearest JSON number.
pub(crate) fn json_number(value: Value) -> serde_json::Value {
    let whole = value.as_integer().and_then(Number::from_i128);
    whole.or_else(|| Number::from_f64(value.to_f64())).into()
}

fn phases(report: &Report, reading: Duration) -> impl Iterator<Item = (&str, Duration)> {
    std::iter::once(("read", reading)).chain(report.phases.iter().copied())
}

/// A report for people, with rows about the `inputs`.
pub(crate) fn explanation(
    report: &Report,
    inputs: impl IntoIterator<Item = (String, String)>,
    reading: Duration,
) -> String {
    let mut rows = vec![("engine".to_owned(), format!("{} ({})", report.engine, report.reason))];
    rows.extend(report.decisions.iter().map(|decision| ("decision".to_owned(), decision.clone())));
    rows.extend(report.kernel.clone().map(|kernel| ("kernel".to_owned(), kernel)));
    rows.extend(inputs);
    rows.extend(report.figures.iter().map(|(name, n)| (name.to_string(), n.to_string())));
    let time = |(name, time): (&str, Duration)| (format!("time: {name}"), format!("{time:.2?}"));
    rows.extend(phases(report, reading).map(time));
    table(&rows)
}

/// Labels and values in two columns.
pub(crate) fn table(rows: &[(String, String)]) -> String {
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
    let lines = rows.iter().map(|(label, value)| format!("{label:width$}  {value}"));
    lines.collect::<Vec<_>>().join("\n")
}
