//! `diff` of two folders.

use std::fs;

use rstest::rstest;

use crate::folder::{Folder, gzip};

fn trees() -> Folder {
    let folder = Folder::new();
    for path in ["a/sub", "b/sub", "a/gone", "a/kind"] {
        fs::create_dir_all(folder.path(path)).unwrap();
    }
    let files = [
        ("a/same", "1\n"),
        ("b/same", "1\n"),
        ("a/sub/f g", "1\n"),
        ("b/sub/f g", "2\n"),
        ("a/gone/g", "x\n"),
        ("b/sub.o", "o\n"),
        ("b/kind", ""),
    ];
    files.into_iter().fold(folder, |folder, (name, text)| folder.with(name, text))
}

const KIND: &str = "File a/kind is a directory while file b/kind is a regular file\n";

#[rstest]
#[case("", "Only in a: gone\nKINDCommon subdirectories: a/sub and b/sub\nOnly in b: sub.o\n")]
#[case("-rq", "Only in a: gone\nKINDFiles a/sub/f g and b/sub/f g differ\nOnly in b: sub.o\n")]
#[case(
    "-r -x *.o -x [gk]*",
    "diff -r -x '*.o' -x '[gk]*' \"a/sub/f g\" \"b/sub/f g\"\n--- \"a/sub/f g\"\n+++ \"b/sub/f g\"\n@@ -1 +1 @@\n-1\n+2\n"
)]
#[case(
    "-rN -x s*",
    "diff -rN -x 's*' a/gone/g b/gone/g\n--- a/gone/g\n+++ b/gone/g\t1970-01-01 00:00:00.000000000 +0000\n@@ -1 +0,0 @@\n-x\nKIND"
)]
fn the_output_is_that_of_gnu_diff(#[case] options: &str, #[case] expected: &str) {
    let output = trees().run(format!("diff a b {options}").trim(), b"");
    assert_eq!(
        (String::from_utf8(output.stdout).unwrap(), output.status.code()),
        (expected.replace("KIND", KIND), Some(1))
    );
}

#[test]
fn many_files_come_in_order_whatever_their_size() {
    let folder = trees();
    for number in 0..600 {
        let text = format!("{number}\n").repeat(if number % 100 == 0 { 100_000 } else { 1 });
        fs::write(folder.path(&format!("a/sub/{number:03}")), &text).unwrap();
        fs::write(folder.path(&format!("b/sub/{number:03}")), text + ["more\n", ""][number % 2])
            .unwrap();
    }
    let diff = String::from_utf8(folder.run("diff -r a/sub b/sub -x f*", b"").stdout).unwrap();
    let names =
        diff.lines().filter_map(|line| line.strip_prefix("--- a/sub/")?.parse::<usize>().ok());
    assert!(names.eq((0..600).step_by(2)));
    assert_eq!(folder.prints("diff -r a a"), "");
}

#[test]
fn archives_in_folders_are_binary_files() {
    let output = trees()
        .with("a/sub/z.gz", gzip("1\n"))
        .with("b/sub/z.gz", gzip("2\n"))
        .run("diff a/sub b/sub -x f*", b"");
    assert_eq!(output.stdout, b"Binary files a/sub/z.gz and b/sub/z.gz differ\n");
}

#[cfg(unix)]
#[test]
fn a_bad_link_is_reported_and_the_rest_goes_on() {
    let folder = trees();
    for (target, link) in
        [("..", "a/sub/again"), ("..", "b/sub/again"), ("nowhere", "a/lost"), ("same", "b/lost")]
    {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let output = folder.run("diff -rq a b", b"");
    let [said, complaints] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(
        said.contains("f g differ") && !said.contains("lost") && output.status.code() == Some(2),
        "{said}"
    );
    assert!(
        complaints.contains("a/lost: No such")
            && complaints.contains("a/sub/again: its links form a loop")
    );
}

#[cfg(unix)]
#[test]
fn a_special_file_on_one_side_is_never_taken_as_new() {
    let folder = trees();
    let _socket = std::os::unix::net::UnixListener::bind(folder.path("a/sub/s")).unwrap();
    assert_eq!(folder.run("diff -N -x f* a/sub b/sub", b"").stdout, b"Only in a/sub: s\n");
}
