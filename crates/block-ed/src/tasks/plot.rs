//! A picture of the grid as SVG, with panels for the cost so far and the drift along A.

use std::fmt::{self, Display, Formatter};

use crate::Value;
use crate::budget::{Budget, Canvas, RESOLUTION, Region};
use crate::problem::Problem;
use crate::script::{Alignment, Counts};
use crate::terms::Both;

/// The path has about this many vertices for each point of the canvas that it passes.
const PATH_DETAIL: u64 = 2;

/// How each region of the grid was solved, and an optimal path through it. Its size does not depend
/// on the strings' lengths.
///
/// ```
/// let plot = block_ed::Comparer::new().plot("kitten", "sitting")?.value;
/// assert!(plot.svg("first.txt", "second.txt").starts_with("<svg"));
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plot {
    value: Value,
    is_score: bool,
    lengths: [u64; 2],
    /// Samples of the grid, row by row, and how many lie along each string.
    regions: Vec<Region>,
    size: [usize; 2],
    /// The edits before each vertex of the path.
    path: Vec<Counts>,
    /// Its first vertex.
    origin: [u64; 2],
    /// The cost of a replacement, a deletion and an insertion, if each has one.
    prices: Option<[f64; 3]>,
}

impl Plot {
    pub(crate) fn new(problem: &Problem<'_>, budget: &Budget, alignment: &Alignment) -> Self {
        let lengths = [problem.a.len(), problem.b.len()];
        let grain = lengths.both(|len| (len / (PATH_DETAIL * RESOLUTION)).max(1));
        let canvas = budget.canvas();
        Self {
            value: alignment.value,
            is_score: problem.weights.is_score(),
            lengths,
            regions: canvas.map(Canvas::regions).unwrap_or_default(),
            size: canvas.map_or([0; 2], |canvas| canvas.size),
            path: alignment.script.outline(grain),
            origin: alignment.script.origin,
            prices: problem.weights.prices(),
        }
    }

    /// The distance or, with similarities, the score.
    pub fn value(&self) -> Value {
        self.value
    }
}

/// The longer side of the grid, and the least that the other is drawn as.
const SIDE: f64 = 480.0;
const LEAST_SIDE: f64 = 300.0;
const MARGIN: f64 = 44.0;
const LEGEND_WIDTH: f64 = 250.0;
const LEGEND_ROW: f64 = 40.0;
const PATH_COLOUR: &str = "#111";

/// A longer name loses its start.
const LONGEST_NAME: usize = 24;

impl Plot {
    /// The picture with its legend, where A runs down and B across under these names.
    pub fn svg(&self, name_a: &str, name_b: &str) -> String {
        Svg { plot: self, names: [name_a, name_b] }.to_string()
    }
}

struct Svg<'a> {
    plot: &'a Plot,
    names: [&'a str; 2],
}

/// Its colour, which readers who are colour-blind can tell from the others, its name and meaning.
fn style(region: Region) -> [&'static str; 3] {
    match region {
        Region::Memo => ["#7fc4ec", "Memo", "solved before, and looked up"],
        Region::Table => ["#0b8f6b", "Table", "crossed by a DIST table"],
        Region::Kernel => ["#e8862a", "Kernel", "filled cell by cell"],
        Region::Diagonals => ["#cc79a7", "Diagonals", "searched by sliding"],
        Region::Pruned => ["#ececec", "Pruned", "never computed"],
    }
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let longest = self.plot.lengths[0].max(self.plot.lengths[1]).max(1) as f64;
        let sides =
            self.plot.lengths.both(|len| (SIDE * len as f64 / longest).max(LEAST_SIDE).round());
        let (width, height) =
            (MARGIN + sides[1] + LEGEND_WIDTH, MARGIN + sides[0] + HEIGHT + MARGIN / 2.0);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(f, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
        writeln!(f, r#"<g transform="translate({MARGIN} {MARGIN})">"#)?;
        self.regions(f, sides)?;
        self.path(f, sides)?;
        self.axes(f, sides)?;
        writeln!(f, r#"<g transform="translate(0 {})">"#, sides[0])?;
        self.plot.panel(f, sides[1])?;
        writeln!(f, "</g>")?;
        writeln!(f, r#"<g transform="translate({} 0)">"#, sides[1] + 24.0)?;
        self.legend(f)?;
        writeln!(f, "</g></g></svg>")
    }
}

impl Svg<'_> {
    fn regions(&self, f: &mut Formatter<'_>, [height, width]: [f64; 2]) -> fmt::Result {
        let Plot { regions, size: [rows, columns], .. } = self.plot;
        let background = style(Region::Pruned)[0];
        writeln!(f, r##"<rect width="{width}" height="{height}" fill="{background}"/>"##)?;
        if regions.is_empty() {
            return Ok(());
        }
        let (across, down) = (width / *columns as f64, height / *rows as f64);
        writeln!(
            f,
            r#"<g transform="scale({across:.5} {down:.5}) translate(0 .5)" fill="none" shape-rendering="crispEdges">"#
        )?;
        for region in
            Region::ALL.into_iter().filter(|r| *r != Region::Pruned && regions.contains(r))
        {
            write!(f, r#"<path stroke="{}" d=""#, style(region)[0])?;
            for (y, row) in regions.chunks(*columns).enumerate() {
                let mut x = 0;
                for run in row.chunk_by(Region::eq) {
                    if run[0] == region {
                        write!(f, "M{x} {y}h{}", run.len())?;
                    }
                    x += run.len();
                }
            }
            writeln!(f, r#""/>"#)?;
        }
        writeln!(f, "</g>")
    }

    fn path(&self, f: &mut Formatter<'_>, sides: [f64; 2]) -> fmt::Result {
        write!(
            f,
            r#"<polyline fill="none" stroke="{PATH_COLOUR}" stroke-width="1.5" stroke-linejoin="round" points=""#
        )?;
        for vertex in self.plot.path.iter().map(|edits| edits.lengths()) {
            let [y, x] = [0, 1].both(|axis| {
                sides[axis] * (self.plot.origin[axis] + vertex[axis]) as f64
                    / self.plot.lengths[axis].max(1) as f64
            });
            write!(f, "{x:.1},{y:.1} ")?;
        }
        writeln!(f, r#""/>"#)
    }

    fn axes(&self, f: &mut Formatter<'_>, [height, width]: [f64; 2]) -> fmt::Result {
        writeln!(f, r##"<rect width="{width}" height="{height}" fill="none" stroke="#888"/>"##)?;
        let places = [
            format!("translate(-14 {}) rotate(-90)", height / 2.0),
            format!("translate({} -14)", width / 2.0),
        ];
        for ((place, name), len) in places.iter().zip(self.names).zip(self.plot.lengths) {
            let (name, len) = (escaped(name), grouped(&len.to_string()));
            writeln!(
                f,
                r#"<text transform="{place}" text-anchor="middle">{name}: {len} symbols</text>"#
            )?;
        }
        Ok(())
    }

    fn legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Plot { regions, value, is_score, .. } = self.plot;
        let label = if *is_score { "Score" } else { "Distance" };
        writeln!(
            f,
            r#"<text y="12" font-weight="bold">{label} {}</text>"#,
            grouped(&value.to_string())
        )?;
        let mut y = LEGEND_ROW;
        for region in Region::ALL {
            let count = regions.iter().filter(|&&other| other == region).count();
            if count == 0 && region == Region::Diagonals {
                continue;
            }
            let [colour, name, meaning] = style(region);
            let share = 100.0 * count as f64 / regions.len().max(1) as f64;
            writeln!(
                f,
                r##"<rect y="{y}" width="18" height="18" fill="{colour}" stroke="#888"/>"##
            )?;
            writeln!(f, r#"<text x="26" y="{}">{name}, {share:.1} %</text>"#, y + 9.0)?;
            writeln!(
                f,
                r##"<text x="26" y="{}" font-size="11" fill="#555">{meaning}</text>"##,
                y + 23.0
            )?;
            y += LEGEND_ROW;
        }
        writeln!(f, r#"<path d="M0 {y}l18 18" stroke="{PATH_COLOUR}" stroke-width="1.5"/>"#)?;
        writeln!(f, r#"<text x="26" y="{}">An optimal path</text>"#, y + 13.0)
    }
}

/// A whole number with commas between its thousands, and anything else as it is.
fn grouped(number: &str) -> String {
    if !number.bytes().all(|byte| byte.is_ascii_digit()) {
        return number.to_owned();
    }
    let groups = number.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// The end of a name, as text that XML allows.
fn escaped(name: &str) -> String {
    let excess = name.chars().count().saturating_sub(LONGEST_NAME);
    let mut text = String::from(if excess > 0 { "…" } else { "" });
    for character in name.chars().skip(excess) {
        match character {
            '&' => text.push_str("&amp;"),
            '<' => text.push_str("&lt;"),
            '>' => text.push_str("&gt;"),
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                text.push(char::REPLACEMENT_CHARACTER)
            }
            _ => text.push(character),
        }
    }
    text
}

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
            [f64::min, f64::max].both(|pick| self.path.iter().map(value).fold(0.0, pick));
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
