//! The crates depend on one another exactly as docs/architecture.md draws them.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use serde_json::Value;

const ALLOWED: [(&str, &[&str]); 10] = [
    ("smawk", &[]),
    ("slp-core", &[]),
    ("slp-compress", &["slp-core"]),
    ("xy-partition", &["slp-core"]),
    ("edit-costs", &[]),
    ("dist-tables", &["edit-costs", "smawk"]),
    ("block-ed-kernels", &["dist-tables", "edit-costs"]),
    (
        "block-ed",
        &[
            "block-ed-kernels",
            "dist-tables",
            "edit-costs",
            "slp-compress",
            "slp-core",
            "smawk",
            "xy-partition",
        ],
    ),
    ("block-ed-io", &["block-ed", "edit-costs", "slp-compress", "slp-core"]),
    ("block-ed-py", &["block-ed", "block-ed-io"]),
];

/// Each member's dependencies of every kind.
fn dependencies() -> BTreeMap<String, BTreeSet<String>> {
    let arguments = ["metadata", "--no-deps", "--format-version=1", "--offline"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let name = |item: &Value| item["name"].as_str().unwrap().to_owned();
    let needs =
        |package: &Value| package["dependencies"].as_array().unwrap().iter().map(name).collect();
    metadata["packages"].as_array().unwrap().iter().map(|p| (name(p), needs(p))).collect()
}

#[test]
fn libraries_depend_only_on_those_below_them() {
    let members = dependencies();
    for (library, allowed) in ALLOWED {
        for needed in members[library].iter().filter(|needed| members.contains_key(*needed)) {
            assert!(allowed.contains(&needed.as_str()), "{library} must not depend on {needed}");
        }
    }
}

#[test]
fn every_member_has_a_place() {
    let placed = ALLOWED.iter().map(|entry| entry.0).chain(["block-ed-cli", "benches", "xtask"]);
    assert!(dependencies().keys().eq(placed.collect::<BTreeSet<_>>()));
}

#[test]
fn libraries_pull_in_nothing_of_the_command_line() {
    let members = dependencies();
    for (library, _) in ALLOWED {
        for tool in ["anyhow", "clap", "indicatif", "serde_json"] {
            // A shard starts with a line of JSON.
            let is_allowed = (library, tool) == ("block-ed-io", "serde_json");
            assert!(
                is_allowed || !members[library].contains(tool),
                "{library} must not depend on {tool}"
            );
        }
    }
}
