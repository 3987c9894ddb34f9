//! The release archive holds a binary that runs, with its pages, completions and licences.
#![cfg(unix)]

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Output};

/// Stands in for the command, whose own tests cover its pages and scripts.
const STAND_IN: &str = r#"#!/bin/sh
if [ "$1" = man ]; then mkdir -p "$3" && echo page > "$3/block-ed.1"; else echo "$@"; fi
"#;

fn dist(folder: &Path, script: &str) -> Output {
    let binary = folder.join("binary");
    fs::write(&binary, script).unwrap();
    fs::set_permissions(&binary, fs::Permissions::from_mode(0o755)).unwrap();
    let mut task = Command::new(env!("CARGO_BIN_EXE_xtask"));
    task.arg("dist").arg("--binary").arg(binary).arg("--out").arg(folder.join("out"));
    task.output().unwrap()
}

#[test]
fn the_archive_is_whole_or_absent() {
    let folder = tempfile::tempdir().unwrap();
    let entries = |name| fs::read_dir(folder.path().join(name)).unwrap().map(|e| e.unwrap().path());
    assert!(!dist(folder.path(), "#!/bin/sh\nexit 1\n").status.success());
    assert_eq!(entries("out").count(), 0);

    let output = dist(folder.path(), STAND_IN);
    assert!(output.status.success(), "{output:?}");
    let [archive] = &Vec::from_iter(entries("out"))[..] else { panic!("not one file") };
    let archive = flate2::read::GzDecoder::new(File::open(archive).unwrap());
    tar::Archive::new(archive).unpack(folder.path().join("unpacked")).unwrap();

    let top = entries("unpacked").next().unwrap();
    assert_eq!(Command::new(top.join("block-ed")).arg("runs").output().unwrap().stdout, b"runs\n");
    for (name, phrase) in [
        ("man/man1/block-ed.1", "page"),
        ("completions/_block-ed", "completions zsh"),
        ("docs/command-line.md", "--costs"),
        ("LICENSE-MIT", "Permission is hereby granted"),
        ("LICENSE-APACHE", "Apache License"),
        ("LICENSE-THIRD-PARTY", "==== rayon v"),
        ("LICENSE-THIRD-PARTY", "---- zstd/LICENSE ----"),
    ] {
        assert!(fs::read_to_string(top.join(name)).unwrap().contains(phrase), "{name}: {phrase}");
    }
}
