//! The walk over an alignment that all layouts share.

use std::io;

use block_ed::{Alignment, Edit};
use block_ed_io::Content;

use super::cursor::Cursor;

/// A way to lay an alignment out.
pub(super) trait Layout {
    /// The equal symbols that it keeps beside a change, unless told.
    const CONTEXT: u64;

    /// Shows `count` edits, and takes their symbols from the cursors.
    fn show(&mut self, edit: Edit, count: u64, sides: &mut [Cursor<'_>; 2]) -> io::Result<()>;

    /// Stands for `count` matches, which end at `next`.
    fn fold(&mut self, count: u64, next: [u64; 2]) -> io::Result<()>;

    fn finish(&mut self) -> io::Result<()>;
}

pub(super) fn lay_out<L: Layout>(
    mut layout: L,
    alignment: &Alignment,
    sides: [&Content; 2],
    context: Option<u64>,
) -> io::Result<()> {
    let (context, cursors) = (context.unwrap_or(L::CONTEXT), &mut sides.map(Cursor::new));
    let (mut runs, mut is_first) = (alignment.runs().peekable(), true);
    while let Some(run) = runs.next() {
        let before = if std::mem::take(&mut is_first) { 0 } else { context };
        let after = if runs.peek().is_some() { context } else { 0 };
        let hidden = run.count.saturating_sub(before).saturating_sub(after);
        // A fold takes room too, so it must save some.
        if run.edit == Edit::Match && hidden > context.min(L::CONTEXT).max(1) {
            layout.show(Edit::Match, before, cursors)?;
            layout.fold(hidden, cursors.each_mut().map(|cursor| cursor.skip(hidden)))?;
            layout.show(Edit::Match, after, cursors)?;
        } else {
            layout.show(run.edit, run.count, cursors)?;
        }
    }
    layout.finish()
}
