//! Builds a Fibonacci word of over 10¹⁶ symbols, and reads from its middle.
#![allow(clippy::print_stdout)]

use slp_core::{Alphabet, Builder, binary};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Builder::new();
    let (mut older, mut newer) = (builder.terminal('b'.into()), builder.terminal('a'.into()));
    for _ in 3..=79 {
        (older, newer) = (newer, builder.pair(newer, older)?);
    }
    let slp = builder.finish(Some(newer), Alphabet::chars());
    println!("{} symbols in {} rules", slp.len(), slp.rule_count());

    let (middle, mut spelled) = (slp.len() / 2, Vec::new());
    for symbol in slp.slice(middle..middle + 40)? {
        slp.alphabet().spell(symbol, &mut spelled);
    }
    println!("from {middle}: {}", String::from_utf8(spelled)?);

    let mut file = Vec::new();
    binary::write(&slp, &mut file)?;
    println!("{} bytes as a .slp file", file.len());
    Ok(())
}
