//! Compares two tandem repeats of 10¹² symbols, and lists the first edits between them.
#![allow(clippy::print_stdout)]

use block_ed::{Comparer, Edit, slp_core::text};

const A: &str = r#"S -> "GATTACAGGC"^100000000000"#;
const B: &str = r#"
Unit -> "GATTACAGGC"
S    -> Unit^30000000000 "GATTTACAGGC" Unit^69999999998 "GATCACAGGC"
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (a, b) = (text::read(A.as_bytes())?, text::read(B.as_bytes())?);
    println!("{} and {} symbols", a.len(), b.len());

    let outcome = Comparer::new().align(&a, &b)?;
    println!("distance {}, by the {} engine", outcome.value.value(), outcome.report.engine);
    for run in outcome.value.runs().filter(|run| run.edit != Edit::Match).take(10) {
        println!("{:?} at {:?} of A and {:?} of B", run.edit, run.a, run.b);
    }
    Ok(())
}
