//! Cuts a string of over 10¹² symbols at several block sizes. Few of the pieces are distinct.
#![allow(clippy::print_stdout)]

use xy_partition::{Method, Partition, slp_core};

const GRAMMAR: &str = r#"
Unit  -> "GATTACA"
Block -> Unit^999 "GATCACA"
S     -> Block^200000000
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let slp = slp_core::text::read(GRAMMAR.as_bytes())?;
    println!("{} symbols in {} rules", slp.len(), slp.rule_count());
    println!("{:>8}{:>16}{:>10}", "x", "pieces", "distinct");
    for x in [10, 100, 1000, 10_000, 100_000] {
        let partition = Partition::new(&slp, x, Method::Joined)?;
        println!("{x:>8}{:>16}{:>10}", partition.piece_count(), partition.distinct().len());
    }
    Ok(())
}
