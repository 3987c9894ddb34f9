//! Binary grammars, as they come and with a header and a checksum that fit.
#![no_main]

use slp_core::binary;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check(data);
    let [unit, symbols, pairs, len, body @ ..] = data else { return };
    let counts = [(*symbols).into(), (*pairs).into(), (*len).into(), body.len() as u64];
    let counts = counts.map(u64::to_le_bytes);
    let mut file = [&binary::MAGIC[..], &[1, 0, *unit, 0], counts.as_flattened(), body].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    check(&file);
});

fn check(file: &[u8]) {
    if let Ok(slp) = binary::read(file) {
        block_ed_fuzz::check_grammar(&slp);
    }
}
