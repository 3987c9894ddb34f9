//! Text grammars. What parses must survive writing, balancing and reparsing.
#![no_main]

use block_ed_fuzz::{assert_alike, check_grammar};
use slp_core::text;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(slp) = text::read(file) else { return };
    check_grammar(&slp);
    let mut written = Vec::new();
    text::write(&slp, &mut written).unwrap();
    assert_alike(&slp, &text::read(&written[..]).unwrap());
    assert_alike(&slp, &slp.balanced().unwrap());
    assert_alike(&slp, &slp.reparsed().unwrap());
});
