//! Compressed streams are unwrapped whole, or refused.

use std::io::{Read, Write};

use rstest::rstest;

use crate::folder::{Folder, gzip};

fn pack(extension: &str, content: &[u8]) -> Vec<u8> {
    let mut encoder: Box<dyn Read> = match extension {
        "gz" => return gzip(content),
        "bz2" => Box::new(bzip2::read::BzEncoder::new(content, bzip2::Compression::fast())),
        #[cfg(feature = "xz")]
        "xz" => Box::new(liblzma::read::XzEncoder::new(content, 1)),
        #[cfg(feature = "zstd")]
        "zst" => {
            let mut encoder = zstd::stream::read::Encoder::new(content, 1).unwrap();
            encoder.include_checksum(true).unwrap();
            Box::new(encoder)
        }
        _ => panic!("this build lacks {extension}"),
    };
    let mut packed = Vec::new();
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

#[rstest]
#[case("gz")]
#[case("bz2")]
#[cfg_attr(feature = "xz", case("xz"))]
#[cfg_attr(feature = "zstd", case("zst"))]
fn an_archive_is_whole_or_an_error(#[case] extension: &str) {
    let members = [&b">x\nGAT"[..], b"", b"TACA\n"].map(|part| pack(extension, part)).concat();
    let folder = Folder::new().with("whole", &members);
    assert_eq!(folder.prints("expand whole"), "GATTACA");

    let mut child = folder.command("expand -").spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    for byte in &members {
        pipe.write_all(&[*byte]).and_then(|()| pipe.flush()).unwrap();
        std::thread::yield_now();
    }
    drop(pipe);
    assert_eq!(child.wait_with_output().unwrap().stdout, b"GATTACA");

    let (mut packed, name) = (pack(extension, b">x\nGATTACA\n"), format!("f.{extension}"));
    for len in 0..packed.len() {
        Folder::new().with(&name, &packed[..len]).fails(
            &format!("info {name}"),
            2,
            &[&name, "cut off"],
        );
    }
    let late = packed.len() - 3;
    packed[late] ^= 1;
    Folder::new().with(&name, packed).fails(&format!("info {name}"), 2, &[&name, "damaged"]);
}

#[test]
fn bgzf_without_its_empty_block_gets_a_note() {
    let block = |content: &[u8]| {
        let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = builder.write(Vec::new(), flate2::Compression::default());
        encoder.write_all(content).unwrap();
        encoder.finish().unwrap()
    };
    let blocks = [block(b"ab"), block(b""), block(b"c"), block(b"")];
    let folder = Folder::new().with("whole", blocks.concat()).with("cut", blocks[..3].concat());
    assert_eq!(folder.notes("expand whole", &[]), "abc");
    assert_eq!(folder.notes("expand cut", &["BGZF", "cut off"]), "abc");
    assert_eq!(folder.notes("search -e bc cut --lines", &["BGZF"]), "0\t1\t3\t1\n");
    let mixed = [blocks.concat(), gzip("d"), blocks.concat(), gzip("e")].concat();
    assert_eq!(folder.with("mixed", mixed).notes("expand mixed", &[]), "abcdabce");
}

#[cfg(not(all(feature = "xz", feature = "zstd")))]
#[rstest]
#[cfg_attr(not(feature = "xz"), case("xz", b"\xfd7zXZ\0\0\x04"))]
#[cfg_attr(not(feature = "zstd"), case("zstd", b"\x28\xb5\x2f\xfd\x20\0\x01\0\0"))]
fn an_archive_that_the_build_cannot_read_names_the_feature(
    #[case] feature: &str,
    #[case] start: &[u8],
) {
    Folder::new().with("a", start).fails("expand a", 2, &[feature, "feature"]);
}

fn lz4(content: &[u8]) -> Vec<u8> {
    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn lz4_is_read_in_all_its_frames_and_never_in_part() {
    let (skipped, block) = (b"\x51\x2A\x4D\x18\x02\0\0\0hi", lz4_flex::compress(b"old"));
    let legacy = [&b"\x02\x21\x4C\x18"[..], &(block.len() as u32).to_le_bytes(), &block].concat();
    let frames = [skipped, &lz4(b"one ")[..], &lz4(b""), skipped, &lz4(b"two"), skipped].concat();
    let folder = Folder::new().with("frames", frames).with("legacy", &legacy);
    assert_eq!(
        [folder.prints("expand frames"), folder.prints("expand legacy")],
        ["one two", "old"]
    );
    let mixed = [&legacy[..], &legacy, &lz4(b" new "), &legacy, skipped, &legacy, &[0; 6]].concat();
    assert_eq!(Folder::new().with("mixed", mixed).prints("expand mixed"), "oldold new oldold");
    for len in 5..legacy.len() {
        Folder::new().with("cut", &legacy[..len]).fails("expand cut", 2, &["LZ4", "cut off"]);
    }
    let whole = lz4(b"some text");
    for len in 4..whole.len() {
        Folder::new().with("cut", &whole[..len]).fails("expand cut", 2, &["LZ4", "cut off"]);
    }
}

#[test]
fn lzma_is_read_and_must_be_whole() {
    let options = liblzma::stream::LzmaOptions::new_preset(1).unwrap();
    let state = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
    let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), state);
    encoder.write_all(b"some text").unwrap();
    let whole = encoder.finish().unwrap();
    let folder = Folder::new().with("whole", &whole).with("cut", &whole[..whole.len() - 2]);
    assert_eq!(folder.prints("expand whole"), "some text");
    folder.fails("expand cut", 2, &["LZMA", "cut off"]);
    folder.with("twice", whole.repeat(2)).fails("expand twice", 2, &["LZMA", "damaged"]);
}

#[test]
fn zeros_may_pad_an_archive_and_nothing_else_may() {
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(b"text").unwrap();
    for member in [gzip("text"), bzip2.finish().unwrap()] {
        let padded = [member, vec![0; 70_000]].concat();
        let folder = Folder::new().with("twice", padded.repeat(2));
        assert_eq!(folder.prints("expand twice"), "texttext");
        let stained = [&padded[..], b"and some other bytes"].concat();
        folder.with("stained", stained).fails("expand stained", 2, &["damaged"]);
    }
}
