//! `.Z` files, with and without their magic number.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for file in [data, &[&[0x1f, 0x9d], data].concat()] {
        if let Ok(slp) = slp_compress::foreign::read_unix_compress(file) {
            block_ed_fuzz::check_grammar(&slp);
        }
    }
});
