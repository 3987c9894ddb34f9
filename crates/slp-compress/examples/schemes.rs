//! Compresses the file that is named, or else a made-up log, with every scheme.
#![allow(clippy::print_stdout)]

use slp_compress::slp_core::{Alphabet, Symbol};
use slp_compress::{Scheme, compress};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bytes = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => (0..5000).flat_map(|i| format!("step {}\n", i * i % 97).into_bytes()).collect(),
    };
    let text: Vec<Symbol> = bytes.into_iter().map(Symbol::from).collect();

    println!("{} symbols\n{:8}{:>10}{:>8}", text.len(), "scheme", "rules", "depth");
    for &scheme in Scheme::ALL {
        let slp = compress(&text, Alphabet::bytes(), scheme)?;
        assert!(slp.symbols().eq(text.iter().copied()));
        println!("{:8}{:>10}{:>8}", scheme.name(), slp.rule_count(), slp.depth());
    }
    Ok(())
}
