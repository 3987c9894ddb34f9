//! Lists of LZ77 factors, whose start is compared with a plain decoding.
#![no_main]

use block_ed_fuzz::{WINDOW, check_grammar};
use slp_compress::foreign::{FieldWidth, read_lz77};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if let Ok(slp) = read_lz77(file, None) {
        check_grammar(&slp);
    }
    for (width, size) in [(FieldWidth::Bits40, 5), (FieldWidth::Bits64, 8)] {
        let Ok(slp) = read_lz77(file, Some(width)) else { continue };
        let (mut text, mut total) = (Vec::new(), 0);
        for factor in file.chunks(2 * size) {
            let [start, len] = [&factor[..size], &factor[size..]]
                .map(|field| field.iter().rfold(0, |high, &low| high << 8 | usize::from(low)));
            for at in 0..len.max(1).min(WINDOW - text.len()) {
                text.push(if len == 0 { start as u32 } else { text[start + at] });
            }
            total += len.max(1) as u64;
        }
        assert_eq!(slp.len(), total);
        assert!(slp.symbols().take(WINDOW).map(|symbol| symbol.0).eq(text));
    }
});
