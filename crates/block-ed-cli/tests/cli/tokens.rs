//! Words, lines, zstd, and input that is compressed as it is read.

use rstest::rstest;

use crate::folder::{Folder, gzip};

#[cfg(feature = "zstd")]
fn zstd(content: impl AsRef<[u8]>) -> Vec<u8> {
    zstd::encode_all(content.as_ref(), 1).unwrap()
}

#[rstest]
#[case("line", "a\nb\n", "a\r\nb", "0")]
#[case("line", "a\n\nb\n", "b\n", "2")]
#[case("line", "", "\n", "1")]
#[case("word", " to  be\n", "to\u{3000}be", "0")]
#[case("word", "to be or", "or to bee", "3")]
fn distances(#[case] unit: &str, #[case] a: &str, #[case] b: &str, #[case] expected: &str) {
    let folder = Folder::new().with("a", a).with("b", gzip(b));
    assert_eq!(folder.prints(&format!("distance a b --unit {unit}")).trim(), expected);
    folder.prints(&format!("compress a -o a.grammar --unit {unit}"));
    assert_eq!(folder.prints(&format!("distance a.grammar b --unit {unit}")).trim(), expected);
}

#[test]
fn ranges_count_tokens() {
    let folder = Folder::new().with("a", "x y\nz\nw");
    assert_eq!(folder.prints("expand a --unit line --range 1.."), "z\nw\n");
    assert_eq!(folder.prints("expand a --unit word --range 1..3"), "y z");
}

#[cfg(feature = "zstd")]
#[test]
fn zstd_frames_join_and_a_cut_one_is_refused() {
    let frames = [zstd("one "), zstd("two")].concat();
    let folder = Folder::new().with("a", &frames).with("cut", &frames[..frames.len() - 1]);
    assert_eq!(folder.prints("expand a"), "one two");
    folder.fails("expand cut", 2, &["zstd", "cut off"]);
}

#[rstest]
fn repetitive_input_streams_inside_the_budget(#[values("byte", "char", "line")] unit: &str) {
    let text = "é1\n22\n😀\n".repeat(500_000) + "end\n";
    let folder = Folder::new().with("a", gzip(&text));
    assert!(folder.prints(&format!("expand a --unit {unit} --memory 3M")) == text);
    folder.fails(&format!("info a --unit {unit} --memory 3M --scheme rle"), 3, &["--memory"]);
}

#[test]
fn input_that_stops_repeating_comes_back_whole() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..2_000_000).map(|_| rng.alphanumeric()).collect();
    let text = "é loop\n".repeat(600_000) + &noise;
    let folder = Folder::new().with("a", &text).with("noise", noise);
    assert!(folder.prints("expand a") == text);
    folder.fails("expand noise --memory 1M", 3, &["noise", "limit"]);
}
