//! The pictures and numbers of docs/ideas.md are those that the libraries give.

use std::collections::HashSet;

use dist_tables::{CostModel, Gains, Letter, Letters, SuccinctTable, SuccinctWorkspace};

const PAGE: &str = include_str!("../../docs/ideas.md");
const A: &str = "abcabcabc";
const B: &str = "cabcabcab";

#[track_caller]
fn assert_says(text: &str) {
    assert!(PAGE.replace('\n', " ").contains(&text.replace('\n', " ")), "the page lacks\n{text}");
}

fn cost(row: usize, column: usize) -> usize {
    block_ed::distance(&A[..row], &B[..column]) as usize
}

fn gain(row: usize, column: usize) -> usize {
    row + column - cost(row, column)
}

fn picture(vertex: impl Fn(usize, usize) -> String) -> String {
    let line = |(row, symbol)| {
        let vertices = (0..=B.len()).map(|column| format!("{:>3}", vertex(row, column)));
        format!("{symbol}{}\n", String::from_iter(vertices))
    };
    format!(" {A}").chars().enumerate().map(line).collect()
}

fn digits(steps: &[u8]) -> String {
    steps.iter().map(u8::to_string).collect()
}

/// The table of `abc` against `cab`.
fn table(model: CostModel) -> SuccinctTable {
    let gains = Gains::new(&model.exact(&Letters::named(&["a", "b", "c"])).unwrap());
    let [a, b] = [[0, 1, 2], [2, 0, 1]].map(|letters| letters.map(Letter));
    SuccinctTable::build(&a, &b, &gains, &mut SuccinctWorkspace::new()).unwrap()
}

/// The left and top sides of each block, row after row.
fn inputs(copies: usize) -> Vec<String> {
    let (table, mut workspace) = (table(CostModel::levenshtein()), SuccinctWorkspace::new());
    let (mut tops, mut inputs) = (vec![[0; 3]; copies], Vec::new());
    for mut left in vec![[0; 3]; copies] {
        for top in &mut tops {
            inputs.push(format!("{} {}", digits(&left), digits(top)));
            table.apply(&mut left, top, &mut workspace);
        }
    }
    inputs
}

#[test]
fn gains_and_steps() {
    assert_says(&picture(|row, column| gain(row, column).to_string()));
    assert_says(&format!("{} - {} = {}", A.len() + B.len(), gain(9, 9), cost(9, 9)));
    let steps = Vec::from_iter((0..9).map(|column| (gain(9, column + 1) - gain(9, column)) as u8));
    assert_says(&format!("steps `{}`, which add up to {}", digits(&steps), gain(9, 9)));
}

#[test]
fn the_band_and_its_bounds() {
    let band = |bound| {
        picture(|row, column| {
            if cost(row, column) + row.abs_diff(column) <= bound { "#" } else { "." }.into()
        })
    };
    let size = |bound| band(bound).matches('#').count();
    let straight = A.chars().zip(B.chars()).filter(|(a, b)| a != b).count();
    assert_says(&band(2));
    assert_says(&format!("they are {} of the 100", size(2)));
    assert_says(&format!("bound of {straight} they would be {}.", size(straight)));

    let other = "cbacbacba";
    let missing = (0..3).filter(|seed| !other.contains(&A[3 * seed..][..3])).count();
    assert_says(&format!("at least {missing}; it is {}.", block_ed::distance(A, other)));
}

#[test]
fn the_memo() {
    let distinct = |copies| HashSet::<String>::from_iter(inputs(copies)).len();
    assert_says(&Vec::from_iter(inputs(3).chunks(3).map(|row| row.join("   "))).join("\n"));
    assert_says(&format!("Only {} of the 9 differ", distinct(3)));
    assert_says(&format!("10,000 blocks, and still {} that differ", distinct(100)));
}

#[test]
fn a_seaweed_table() {
    let (mut drawn, mut columns, mut ends) = (String::new(), [3, 4, 5], [0; 6]);
    for (start, a) in (0..3).rev().zip(A.chars()) {
        let (mut seaweed, mut cells) = (start, String::new());
        for (other, b) in columns.iter_mut().zip(B.chars()) {
            let turns = a == b || seaweed > *other;
            cells += if a == b {
                " ="
            } else if turns {
                " )"
            } else {
                " +"
            };
            if turns {
                std::mem::swap(&mut seaweed, other);
            }
        }
        drawn += &format!("{start} {a} {cells}  {seaweed}\n");
        ends[seaweed] = 3 + start as u32;
    }
    columns.iter().zip(0..).for_each(|(&seaweed, end)| ends[seaweed] = end);
    assert_says(&format!("{drawn}     {} {} {}", columns[0], columns[1], columns[2]));

    let table = table(CostModel::indel());
    assert_eq!(table.seaweeds().ends(), ends);
    assert_says(&format!("so the gain is {}:", table.gain(3, 3).unwrap()));
}
