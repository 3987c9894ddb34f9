//! Grids of log-log plots, as SVG.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

const PANEL_SIZE: (u32, u32) = (340, 260);
/// The room for the title and the legend.
const HEAD: u32 = 70;
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(213, 94, 0),
    RGBColor(86, 180, 233),
];

/// Panels with one legend. Those with the same label on an axis share its range.
pub(crate) struct Figure {
    pub(crate) title: String,
    pub(crate) legend: Vec<String>,
    pub(crate) columns: usize,
    pub(crate) panels: Vec<Panel>,
}

/// One plot.
pub(crate) struct Panel {
    pub(crate) title: String,
    /// Of the horizontal axis, then the vertical one.
    pub(crate) labels: [&'static str; 2],
    /// A line of positive points for each entry of the legend. It may be empty.
    pub(crate) lines: Vec<Vec<[f64; 2]>>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

impl Figure {
    pub(crate) fn to_svg(&self) -> Result<String> {
        let rows = self.panels.len().div_ceil(self.columns);
        let size = (PANEL_SIZE.0 * self.columns as u32, HEAD + PANEL_SIZE.1 * rows as u32);
        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            root.fill(&WHITE)?;
            let (head, body) = root.split_vertically(HEAD);
            self.draw_head(&head)?;
            for (panel, area) in self.panels.iter().zip(body.split_evenly((rows, self.columns))) {
                self.draw_panel(panel, &area)?;
            }
            root.present()?;
        }
        Ok(svg)
    }

    fn draw_head(&self, area: &Area<'_>) -> Result<()> {
        area.draw(&Text::new(self.title.as_str(), (20, 12), (FONT, 22)))?;
        let mut left = 20;
        for (name, colour) in self.legend.iter().zip(COLOURS.iter().cycle()) {
            area.draw(&PathElement::new([(left, 52), (left + 24, 52)], colour.stroke_width(3)))?;
            area.draw(&Text::new(name.as_str(), (left + 30, 46), (FONT, 17)))?;
            left += 60 + 8 * name.chars().count() as i32;
        }
        Ok(())
    }

    fn draw_panel(&self, panel: &Panel, area: &Area<'_>) -> Result<()> {
        let [across, up] = [0, 1].map(|axis| self.range(axis, panel.labels[axis]).log_scale());
        let mut chart = ChartBuilder::on(area)
            .caption(&panel.title, (FONT, 17))
            .margin(10)
            .x_label_area_size(38)
            .y_label_area_size(58)
            .build_cartesian_2d(across, up)?;
        chart
            .configure_mesh()
            .x_desc(panel.labels[0])
            .y_desc(panel.labels[1])
            .x_labels(6)
            .y_labels(6)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .label_style((FONT, 14))
            .bold_line_style(BLACK.mix(0.15))
            .light_line_style(BLACK.mix(0.04))
            .draw()?;
        // Dots alternate in size, so that a line shows under the next where they coincide.
        let styles = COLOURS.iter().cycle().zip([5, 3].into_iter().cycle());
        for (line, (colour, dot)) in panel.lines.iter().zip(styles) {
            let points = line.iter().map(|&[x, y]| (x, y));
            chart.draw_series(
                LineSeries::new(points, colour.filled().stroke_width(2)).point_size(dot),
            )?;
        }
        Ok(())
    }

    /// Holds every point on the axes with this label, and at least a decade, so that it has a tick.
    fn range(&self, axis: usize, label: &str) -> Range<f64> {
        let panels = self.panels.iter().filter(|panel| panel.labels[axis] == label);
        let values = panels.flat_map(|panel| panel.lines.iter().flatten()).map(|point| point[axis]);
        let least = values.clone().reduce(f64::min).unwrap_or(1.0);
        let most = values.fold(least, f64::max);
        let margin = (10.0 * least / most).sqrt().max(1.3);
        least / margin..most * margin
    }
}

fn tick(value: &f64) -> String {
    // Rounds away the error of the logarithmic scale.
    let value = *value as f32;
    if (1e-3..1e6).contains(&value) { value.to_string() } else { format!("{value:e}") }
}
