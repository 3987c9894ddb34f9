//! No import runs in a circle, in any crate, or upwards through the layers of `block-ed`.
//!
//! An import leads from the file that names an item to the file that defines it. `mod x;`, a
//! re-export, a doc link and code under `#[cfg(test)]` import nothing. A method call names no
//! file, so it is not seen.

mod examples;
mod imports;
mod modules;
mod rules;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The top-level modules of `block-ed`, the lowest first. The other files in `src` lie above all.
const BLOCK_ED_LAYERS: &[&str] =
    &["terms", "budget", "problem", "script", "methods", "solve", "tasks"];

/// The package and the root file of each library and binary in the workspace.
fn crates() -> Vec<(String, PathBuf)> {
    let arguments = ["metadata", "--no-deps", "--format-version=1", "--offline"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut crates = Vec::new();
    for package in metadata["packages"].as_array().unwrap() {
        for target in package["targets"].as_array().unwrap() {
            if !matches!(target["kind"][0].as_str().unwrap(), "test" | "bench" | "example") {
                let name = package["name"].as_str().unwrap().to_owned();
                crates.push((name, target["src_path"].as_str().unwrap().into()));
            }
        }
    }
    crates
}

#[test]
fn imports_run_downwards() {
    let crates = crates();
    assert!(crates.iter().any(|(name, _)| name == "block-ed"));
    let mut faults = Vec::new();
    for (name, root) in &crates {
        let read = |file: &Path| std::fs::read_to_string(root.with_file_name(file)).ok();
        let modules = modules::Modules::read(root.file_name().unwrap().as_ref(), &read);
        let layers = (name == "block-ed").then_some(BLOCK_ED_LAYERS);
        faults
            .extend(rules::faults(&modules, layers).iter().map(|fault| format!("{name}: {fault}")));
    }

    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}
