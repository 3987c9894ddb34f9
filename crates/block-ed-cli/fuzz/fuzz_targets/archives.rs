//! Any bytes behind the start of an archive, and whole archives that are padded or cut.
#![no_main]

use std::io::Write;

use block_ed_io::{Content, Format, Options, Reader};

const STARTS: [&[u8]; 6] = [
    b"\x04\x22\x4D\x18",
    b"\x02\x21\x4C\x18",
    b"\x50\x2A\x4D\x18",
    b"\x5D\0\0\x01\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0",
    b"\x1F\x8B\x08",
    b"BZh11AY&SY",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, share, rest @ ..] = data else { return };
    let _ = unpacked(&[STARTS[usize::from(*choice) % STARTS.len()], rest].concat());

    // The first byte keeps the content from being an archive itself.
    let content = [b" ", rest].concat();
    let member = if choice & 8 == 0 {
        let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
        encoder.write_all(&content).unwrap();
        encoder.finish().unwrap()
    } else {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&content).unwrap();
        encoder.finish().unwrap()
    };
    let padded = [&member[..], &vec![0; usize::from(*share)]].concat();
    assert_eq!(unpacked(&padded.repeat(2)), Some(content.repeat(2)));
    assert_eq!(unpacked(&member[..4 + (member.len() - 4) * usize::from(*share) / 256]), None);
});

fn unpacked(file: &[u8]) -> Option<Vec<u8>> {
    let options = Options::new().format(Format::Binary).memory(1 << 23);
    match Reader::new("file", file, &options).read().ok()?.content {
        Content::Bytes(bytes) => Some(bytes),
        _ => None,
    }
}
