//! RePair's two files. The first byte says how many ids the sequence has.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [ids, files @ ..] = data else { return };
    let (sequence, rules) = files.split_at(files.len().min(4 * usize::from(*ids)));
    if let Ok(slp) = slp_compress::foreign::read_repair(rules, sequence) {
        block_ed_fuzz::check_grammar(&slp);
    }
});
