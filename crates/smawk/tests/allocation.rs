//! A workspace with enough capacity never allocates.

#![allow(unsafe_code, reason = "counting allocations takes an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller owes what `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn searches_within_capacity_do_not_allocate() {
    let mut workspace = smawk::Workspace::with_capacity(500);
    let before = ALLOCATIONS.get();
    assert!(before > 0);
    for columns in [500, 20_000] {
        let matrix = smawk::from_fn(500, columns, |row, column| (row * 30).abs_diff(column));
        workspace.row_minima(&matrix);
        workspace.banded_row_minima(&matrix, |row| row..columns).unwrap();
        workspace.banded_row_minima(&matrix, |row| 0..columns - row).unwrap();
        workspace
            .online_minima(0, 500, |best, from, to| best[from].value + 99 + (to - from).pow(2));
    }
    assert_eq!(ALLOCATIONS.get(), before);
}
