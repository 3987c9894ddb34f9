//! Improves a path by solving windows of it exactly.
//!
//! A window costs its rows times its loss. So n windows cost about 1/n of the whole, and mend every
//! mistake that fits into one.

use std::ops::Range;

use dist_tables::Letter;

use super::route::{Route, after, gain_of};
use super::window::{in_turn, sweep};
use crate::methods::band::Gain;
use crate::methods::expanded::{Ground, Plain};
use crate::script::Edit;
use crate::terms::Error;
use block_ed_kernels::Step;

/// A window is left alone if its rows could gain less than this share of what the average row could.
const LEAST_PROMISE: f64 = 0.25;

/// A window has at least so many cells, or its edges would be most of it.
const LEAST_CELLS: f64 = 1e6;

/// A stretch of the path.
#[derive(Clone, Default)]
struct Window {
    runs: Range<usize>,
    /// The equal letters of the runs on both sides of those that it takes in.
    lead: usize,
    tail: usize,
    start: [usize; 2],
    size: [usize; 2],
    gain: i64,
}

impl Window {
    fn end(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.start[axis] + self.size[axis])
    }

    fn cells(&self, largest: u64) -> f64 {
        self.rows() * self.width(largest)
    }
    fn rows(&self) -> f64 {
        self.size[0].min(self.size[1]) as f64
    }

    /// The width of its band, in columns.
    fn width(&self, largest: u64) -> f64 {
        (self.size[0] + self.size[1]) as f64 - 2.0 * self.gain as f64 / largest as f64
    }

    /// The most that solving it could gain, in pairs.
    fn promise(&self, largest: u64) -> f64 {
        self.rows() - self.gain as f64 / largest as f64
    }
}

/// A path that is no worse than `route`, which has this gain, from about `count` windows. Also the rows of
/// those that were worth solving.
pub(crate) fn polish<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
    (route, gain): (&Route, Gain),
    count: f64,
) -> Result<(Route, f64), Error> {
    let largest = ground.exact.gains.largest();
    let whole =
        Window { size: strings.map(<[Letter]>::len), gain: gain as i64, ..Window::default() };
    let windows =
        cut(ground, strings, route, (whole.cells(largest) / (count * count)).max(LEAST_CELLS));
    let least = LEAST_PROMISE * whole.promise(largest) / whole.rows();
    let is_promising =
        |window: &Window| window.promise(largest) > least * window.rows() && window.rows() > 0.0;
    let mut better = Route::new(ground.budget);
    in_turn(&windows, ground.budget, &mut better, |window, better| {
        let inner = [0, 1].map(|axis| &strings[axis][window.start[axis]..window.end()[axis]]);
        if !is_promising(window)
            || sweep(&mut Plain::new(ground, inner), window.gain.into(), better)?.is_some()
        {
            better.push(Edit::Match, window.lead)?;
            better.extend(route.part(window.runs.clone()))?;
            better.push(Edit::Match, window.tail)?;
        }
        Ok(())
    })?;
    Ok((better, windows.iter().filter(|window| is_promising(window)).map(Window::rows).sum()))
}

/// Windows of about so many cells. The first is smaller, so that they straddle any earlier ones.
fn cut<S>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
    route: &Route,
    cells: f64,
) -> Vec<Window> {
    let largest = ground.exact.gains.largest();
    let grown = |window: &Window, run: (Edit, usize)| Window {
        size: after(window.size, run),
        gain: window.gain + gain_of(ground, strings, window.end(), run),
        ..window.clone()
    };
    let following = |window: &Window, number: usize, lead: usize| {
        let empty = Window { runs: number..number, lead, start: window.end(), ..Window::default() };
        grown(&empty, (Edit::Match, lead))
    };
    let (mut all, mut open) = (Vec::new(), Window::default());
    for (number, run @ (edit, len)) in route.runs().enumerate() {
        let (next, most) = (grown(&open, run), if all.is_empty() { cells / 4.0 } else { cells });
        if edit == Edit::Match && next.cells(largest) > most {
            // The windows on both sides take in as many equal letters as they may shift by.
            let share = (len / 2).min(next.width(largest) as usize);
            let full = Window { tail: share, ..grown(&open, (edit, share)) };
            let between = following(&full, number + 1, len - 2 * share);
            open = following(&between, number + 1, share);
            all.extend([full, between]);
            continue;
        }
        if next.cells(largest) > 2.0 * most {
            let fresh = grown(&following(&open, number, 0), run);
            all.push(std::mem::replace(&mut open, fresh));
        } else {
            open = next;
        }
        open.runs.end = number + 1;
    }
    all.push(open);
    all
}
