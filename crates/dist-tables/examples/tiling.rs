//! The distance between two periodic strings. Their grid is one block over and over, so one table
//! solves it, and no cell inside a block is visited again.
#![allow(clippy::print_stdout)]

use dist_tables::{CostError, CostModel, DenseTable, DenseWorkspace, Letter, Letters};

const COPIES: usize = 100;

fn main() -> Result<(), CostError> {
    let costs = CostModel::levenshtein().exact(&Letters::new(26, |_, _| None))?;
    let letters = |text: &str| Vec::from_iter(text.bytes().map(|b| Letter(u32::from(b - b'a'))));
    let (a, b) = (letters("thequickbrownfox"), letters("thequackingbrownfox"));
    let table = DenseTable::build(&a, &b, &costs);

    // The staircase between the solved blocks and the rest, with one value for each diagonal. It
    // starts as the grid's left and top sides, where a value is the number of gaps.
    let (rows, columns) = (a.len() * COPIES, b.len() * COPIES);
    let mut front = Vec::from_iter((0..=rows + columns).map(|d| d.abs_diff(rows) as i64));
    let mut workspace = DenseWorkspace::new();
    for block_row in 0..COPIES {
        for block_column in 0..COPIES {
            let first = rows - (block_row + 1) * a.len() + block_column * b.len();
            table.apply(&mut front[first..][..table.vertices()], &mut workspace);
        }
    }

    let distance = costs.value(front[columns].into(), (rows + columns) as u128)?;
    println!("{rows} by {columns} symbols, one table applied {} times", COPIES * COPIES);
    println!("distance {distance}");
    Ok(())
}
