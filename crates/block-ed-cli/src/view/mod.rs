//! An alignment for people. It is streamed, and never reads the stretches that it leaves out.

mod layout;
mod lines;
mod palette;
mod rows;
mod stat;
mod words;

use std::io::{self, Write};

use block_ed::{Alignment, Run, Unit};
use block_ed_io::Loaded;
use layout::lay_out;
pub(crate) use palette::Palette;
pub(crate) use stat::Stat;

/// If it `folds`, changes that repeat are shown once.
pub(crate) fn write(
    out: &mut impl Write,
    alignment: &Alignment,
    sides: &[Loaded; 2],
    context: Option<u64>,
    folds: bool,
    palette: Palette,
) -> io::Result<()> {
    let stretches: Box<dyn Iterator<Item = (Vec<Run>, u64)>> = match folds {
        true => Box::new(
            alignment
                .folds(sides[0].input(), sides[1].input())
                .map(|fold| (fold.runs, fold.copies)),
        ),
        false => Box::new(alignment.runs().map(|run| (vec![run], 1))),
    };
    let sides = sides.each_ref().map(|side| &side.content);
    let longer = if sides[0].len() >= sides[1].len() { sides[0] } else { sides[1] };
    match longer.alphabet().unit() {
        Some(Unit::Line) => lay_out(lines::Lines { out, palette }, stretches, sides, context),
        Some(Unit::Word) | None => {
            lay_out(words::Words::new(out, palette), stretches, sides, context)
        }
        _ => lay_out(rows::Rows::new(out, palette, longer.len()), stretches, sides, context),
    }
}
