//! The files of `matrix --join`. What joins must print well in every format.
#![no_main]

use block_ed_cli::matrix::{self, Names, Style};
use block_ed_io::shards::Joiner;
use slp_core::budget::Account;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // A NUL separates files. Each gets the right checksum, unless it has a last line already.
    let mut joiner = Joiner::new(&Account::new(Some(1 << 24)));
    for shard in data.splitn(3, |&byte| byte == 0) {
        let has_end = shard.windows(4).any(|start| start == b"\nend");
        let end = format!("end\t{:08x}\n", crc32fast::hash(shard));
        let file = [shard, if has_end { b"" } else { end.as_bytes() }].concat();
        let Ok(()) = joiner.add("a shard", &file[..]) else { return };
    }
    let Ok(joined) = joiner.finish() else { return };
    for style in
        [Style::Tsv, Style::Phylip(Names::Relaxed), Style::Phylip(Names::Strict), Style::Json]
    {
        let mut out = Vec::new();
        matrix::write_joined(&mut out, style, &joined).unwrap();
        if !joined.heading().is_square() {
            continue;
        } else if let Style::Json = style {
            serde_json::from_slice::<serde_json::Value>(&out).unwrap();
        } else {
            let lines = out.iter().filter(|&&byte| byte == b'\n').count();
            assert_eq!(lines, joined.heading().names.len() + 1);
        }
    }
});
