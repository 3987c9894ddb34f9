//! Draws the cost so far and the drift along A, which show where similar strings part.

use std::fmt::{self, Formatter};

use super::picture::Plot;
use crate::path::Counts;

/// The height of each of the two charts, and the room above it.
const CHART: f64 = 80.0;
const GUTTER: f64 = 30.0;

pub(super) const HEIGHT: f64 = 2.0 * (GUTTER + CHART) + 16.0;

impl Plot {
    pub(super) fn panel(&self, f: &mut Formatter<'_>, width: f64) -> fmt::Result {
        let [replace, delete, insert] = self.prices.unwrap_or([1.0; 3]);
        let cost = |edits: &Counts| {
            replace * edits.replaced as f64
                + delete * edits.deleted as f64
                + insert * edits.inserted as f64
        };
        let drift = |edits: &Counts| {
            (i128::from(self.origin[1] + edits.inserted)
                - i128::from(self.origin[0] + edits.deleted)) as f64
        };
        let name = if self.prices.is_some() { "Cost so far" } else { "Edits so far" };
        self.chart(f, [GUTTER, width], (name, "#b8430f"), &cost)?;
        self.chart(
            f,
            [2.0 * GUTTER + CHART, width],
            ("Drift: position in B less position in A", "#1769aa"),
            &drift,
        )?;
        let (y, end) = (HEIGHT - 2.0, self.lengths[0]);
        writeln!(
            f,
            r#"<g font-size="11"><text y="{y}">0</text><text x="{}" y="{y}" text-anchor="middle">position in A</text>"#,
            width / 2.0
        )?;
        writeln!(f, r#"<text x="{width}" y="{y}" text-anchor="end">{end}</text></g>"#)
    }

    fn chart(
        &self,
        f: &mut Formatter<'_>,
        [top, width]: [f64; 2],
        (name, colour): (&str, &str),
        value: &dyn Fn(&Counts) -> f64,
    ) -> fmt::Result {
        let [least, most] =
            [f64::min, f64::max].map(|pick| self.path.iter().map(value).fold(0.0, pick));
        writeln!(f, r#"<g transform="translate(0 {top})"><text y="-6">{name}</text>"#)?;
        writeln!(f, r##"<rect width="{width}" height="{CHART}" fill="none" stroke="#888"/>"##)?;
        for (y, bound) in [(10.0, most), (CHART, least)] {
            writeln!(
                f,
                r#"<text x="{}" y="{y}" font-size="11">{}</text>"#,
                width + 6.0,
                (bound * 1e3).round() / 1e3
            )?;
        }
        write!(f, r#"<path fill="none" stroke="{colour}" stroke-width="1.5" d="M"#)?;
        for edits in &self.path {
            let x = width * (self.origin[0] + edits.lengths()[0]) as f64
                / self.lengths[0].max(1) as f64;
            let y =
                if most > least { CHART * (most - value(edits)) / (most - least) } else { CHART };
            write!(f, "{x:.1},{y:.1} ")?;
        }
        writeln!(f, r#""/></g>"#)
    }
}
