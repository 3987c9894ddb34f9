//! The experiments run on small inputs, and leave their tables and plots.

use std::fs;
use std::process::Command;

/// The rows of a task's table below its header, and its plot.
fn run(task: &str, options: &[&str]) -> (Vec<String>, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output = command.arg(task).args(options).arg("--out").arg(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let read = |kind| fs::read_to_string(folder.path().join(task).with_extension(kind)).unwrap();
    let table = read("md");
    (
        table.lines().filter(|line| line.starts_with('|')).skip(2).map(Into::into).collect(),
        read("svg"),
    )
}

#[test]
fn only_look_up_tables_refuse_real_costs() {
    let (rows, plot) = run("four-russians", &["--lengths", "1,70", "--alphabets", "2,26"]);
    assert_eq!(rows.len(), 3 * 2 * 2);
    for row in rows {
        assert_eq!(row.matches("refuses").count(), usize::from(row.contains("real")), "{row}");
    }
    assert!(plot.contains("real costs, 26 letters") && plot.contains("masek-paterson"));
}

#[test]
fn every_variant_gets_its_exponents() {
    let (rows, plot) = run("scaling", &["--dense-order", "9", "--succinct-order", "9"]);
    assert_eq!(rows.len(), 2 * 4);
    assert!(
        rows.iter().all(|row| row.matches(" N^").count() >= 2 && !row.contains("NaN")),
        "{rows:?}"
    );
    assert!(plot.contains("succinct, key vertices"));
}
