//! The files of `matrix --join`. What joins must print well in every format.
#![no_main]

use std::sync::LazyLock;

use slp_core::budget::{Account};
use block_ed_cli::matrix::{self, Names, Style};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // A NUL separates files. Each gets the right checksum, unless it has a last line already.
    let save = |(number, shard): (usize, &[u8])| {
        let path = FOLDER.path().join(number.to_string());
        let has_end = shard.windows(4).any(|start| start == b"\nend");
        let end = format!("end\t{:08x}\n", crc32fast::hash(shard));
        // Emptying a file in place makes some file systems wait for the disk.
        let _ = std::fs::remove_file(&path);
        std::fs::write(&path, [shard, if has_end { b"" } else { end.as_bytes() }].concat())
            .unwrap();
        path
    };
    let paths: Vec<_> = data.splitn(3, |&byte| byte == 0).enumerate().map(save).collect();
    let Ok(joined) = matrix::join(&paths, &Account::new(Some(1 << 24))) else { return };
    
    for style in
        [Style::Tsv, Style::Phylip(Names::Relaxed), Style::Phylip(Names::Strict), Style::Json]
    {
        let mut out = Vec::new();
        joined.write(&mut out, style).unwrap();
 let is_listing = !joined.suits(Style::Phylip(Names::Strict));
 if is_listing { continue; } else if let Style::Json = style {
            serde_json::from_slice::<serde_json::Value>(&out).unwrap();
        } else {
            let lines = out.iter().filter(|&&byte| byte == b'\n').count();
            assert_eq!(lines, joined.heading().names.len() + 1);
        }
    }
});
