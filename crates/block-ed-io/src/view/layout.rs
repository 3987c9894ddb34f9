//! The walk over an alignment that all layouts share.

use std::io;

use crate::content::Content;
use crate::cursor::Cursor;
use block_ed::{Edit, Run};

/// A way to lay an alignment out.
pub(super) trait Layout {
    /// The equal symbols that it keeps beside a change, unless told.
    const CONTEXT: u64;

    /// Shows `count` edits, and takes their symbols from the cursors.
    fn show(&mut self, edit: Edit, count: u64, sides: &mut [Cursor<'_>; 2]) -> io::Result<()>;

    /// What stands for `count` matches, which end at `next`.
    fn equals(count: u64, next: [u64; 2]) -> String;

    /// Shows words about the alignment, on a line of their own.
    fn remark(&mut self, text: &str) -> io::Result<()>;

    fn finish(&mut self) -> io::Result<()>;
}

pub(super) fn lay_out<L: Layout>(
    mut layout: L,
    stretches: impl Iterator<Item = (Vec<Run>, u64)>,
    sides: [&Content; 2],
    context: Option<u64>,
) -> io::Result<()> {
    let (context, cursors) = (context.unwrap_or(L::CONTEXT), &mut sides.map(Cursor::new));
    let (mut stretches, mut is_first) = (stretches.peekable(), true);
    while let Some((runs, copies)) = stretches.next() {
        if let Some(run) = runs.first().filter(|_| is_first) {
            cursors[0].skip(run.a.start);
            cursors[1].skip(run.b.start);
        }
        let start = cursors.each_ref().map(|cursor| cursor.position);
        if copies > 1 {
            layout.remark(&format!("{copies} times"))?;
        }
        for run in runs {
            let before = if std::mem::take(&mut is_first) { 0 } else { context };
            let after = if copies > 1 || stretches.peek().is_some() { context } else { 0 };
            let hidden = run.count.saturating_sub(before).saturating_sub(after);
            // A remark takes room too, so it must save some.
            if run.edit == Edit::Match && hidden > context.min(L::CONTEXT).max(1) {
                layout.show(Edit::Match, before, cursors)?;
                layout.remark(&L::equals(
                    hidden,
                    cursors.each_mut().map(|cursor| cursor.skip(hidden)),
                ))?;
                layout.show(Edit::Match, after, cursors)?;
            } else {
                layout.show(run.edit, run.count, cursors)?;
            }
        }
        if copies > 1 {
            let [a, b] = [0, 1].map(|side| {
                cursors[side].skip((cursors[side].position - start[side]) * (copies - 1))
            });
            layout.remark(&format!("end of the {copies} times, at {a} of A and {b} of B"))?;
        }
    }
    layout.finish()
}
