//! Which hunks `diff` shows, where it puts them, and how.

use std::process::Command;

use rstest::rstest;

use crate::folder::Folder;

/// The diff without its two labels, where a space in a text ends a line.
fn hunks(a: &str, b: &str, options: &str) -> String {
    let lines = |text: &str| text.replace(' ', "\n").replace('_', " ") + "\n";
    let output = Folder::new()
        .with("a", lines(a))
        .with("b", lines(b))
        .run(&format!("diff a b {options}"), b"");
    let diff = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some((!diff.is_empty()).into()));
    diff.lines().skip(2).map(|line| line.to_owned() + "|").collect()
}

#[rstest]
#[case("1 2", "1  2", "-B", "")]
#[case("1 2", "1 _ 2", "-B -U0", "@@ -1,0 +2 @@|+ |")]
#[case("1 2", "1 _ 2", "-Bb", "")]
#[case("1 2 3", "1  2 4", "-B -U0", "@@ -3 +4 @@|-3|+4|")]
#[case("1 2 3", "1  2 4", "-B -U1", "@@ -1,3 +1,4 @@| 1|+| 2|-3|+4|")]
#[case("x a b", "a  b y", "-B -U1", "@@ -1,2 +1 @@|-x| a|@@ -2,2 +1,4 @@| a|+| b|+y|")]
#[case("f(1) x", "f(2) x", "-I ^f([0-9])$", "")]
#[case("on x", "off x", r"-I ^\(on\|off\) -q", "")]
#[case(r"a] x", r"a\ x", r"-I a[]\]", "")]
#[case("on x", "of x", "-I on -U0", "@@ -1 +1 @@|-on|+of|")]
#[case("main() _1 _2 _3", "main() _1 _2 _4", "-p -U1 -U0", "@@ -3,2 +3,2 @@ main()|  2|- 3|+ 4|")]
#[case("s r h e 1 2 3 x", "s r h r h e 1 2 3 y", "--first -U0", "@@ -3,0 +4,2 @@|+r|+h|")]
#[case("1 2", "1 2", "--first", "")]
#[case("1a2", "3a4", "--mask ^?[0-9]", "")]
#[case("1a2", "3a4", "--mask ^x|[0-9]", "")]
#[case("1a2", "3a4", "--mask ^[0-9]", "@@ -1 +1 @@|-1a2|+3a4|")]
#[case("1 2", "1 3 4", "--first", "@@ -1,2 +1,3 @@| 1|-2|+3|+4|")]
#[case("1 x 2 x 3 z", "1 y 2 y 3 w", "--fold -U0", "@@ -2 +2 @@ 2 times|-x|+y|@@ -6 +6 @@|-z|+w|")]
#[case(
    "k the_red_door a_b_c",
    "k the_blue_door a_c",
    "--word-diff",
    "@@ -1,3 +1,3 @@|k|the [-red-]{+blue+} door|a[-b-] c|"
)]
#[case(
    "10:00:01_got_3",
    "11:30:00_got_5",
    "--word-diff --mask-common",
    "@@ -1 +1 @@|11:30:00 got [-3-]{+5+}|"
)]
fn options_choose_and_shape_the_hunks(
    #[case] a: &str,
    #[case] b: &str,
    #[case] options: &str,
    #[case] expected: &str,
) {
    assert_eq!(hunks(a, b, options), expected);
}

#[test]
fn colours_mark_changed_words_and_dim_masked_parts() {
    let diff = hunks("t1_got_3", "t2_got_5", "--color=always --mask t[0-9]");
    assert!(diff.ends_with("\x1b[32m+\x1b[2mt2\x1b[22m got \x1b[7m5\x1b[27m\x1b[0m|"), "{diff:?}");
}

#[rstest]
#[case(
    "4101  09:15:02.118204 mmap(NULL) = 0x7f31c2a4b000 <0.000012>",
    "52877 17:40:55.902990 mmap(NULL)  = 0x7fa90e713000 <0.000017>",
    true
)]
#[case(
    "Jan  2 07:39:20 host cron[411]: /tmp/ccX1b2Qa.s in 1.5s",
    "Mar 14 11:00:01 host cron[9]: /tmp/cc77HhaZ.s in 2m 3s",
    true
)]
#[case(
    "2026-03-04T09:15:02.201Z 3f2b8c1e-9a47-4d10-8e55-0b6f1c2d7a90",
    "\x1b[1m2026-03-05T17:40:56+01:00 c81d44aa-02fe-4b6b-a1c3-77e0d95b3f18",
    true
)]
#[case("getpid() = 12", "getpid() = 13", true)]
#[case("read(3) = 12", "read(3) = 13", false)]
#[case("12 passed", "13 passed", false)]
#[case("flags 0x10", "flags 0x20", false)]
#[case("/tmp/run/a.txt", "/tmp/run/b.txt", false)]
fn the_common_masks_hide_only_noise(#[case] a: &str, #[case] b: &str, #[case] is_noise: bool) {
    let output = Folder::new().with("a", a).with("b", b).run("diff a b --mask-common", b"");
    assert_eq!(output.status.success(), is_noise);
}

#[test]
fn the_first_hunk_and_its_function_are_found_in_a_giant_log() {
    let log = |middle: &str, end: &str| {
        format!(
            "S -> \"main\\n\" \" tick\\n\"^1000000000000 \"{middle}\" \"1\\n2\\n3\\n\" \"{end}\\n\"^1000000000000"
        )
    };
    let folder =
        Folder::new().with("a.grammar", log("", "x")).with("b.grammar", log("new\\n", "y"));
    let diff = folder.run("diff a.grammar b.grammar --first -p -U0", b"").stdout;
    assert!(diff.ends_with(b"\n@@ -1000000000001,0 +1000000000002 @@ main\n+new\n"));
}

#[test]
fn a_block_goes_where_git_puts_it() {
    let (rng, folder) = (&mut fastrand::Rng::with_seed(1), Folder::new());
    for _ in 0..60 {
        let kinds = ["\n", "#[test]\n", "}\n", "    step();\n", "\t\tdeep();\n", "    }\n"];
        let mut lines = Vec::from_iter((0..rng.usize(4..30)).map(|_| kinds[rng.usize(..6)]));
        std::fs::write(folder.path("a"), lines.concat()).unwrap();
        // A copy of the lines before it can slide.
        let at = rng.usize(1..=lines.len());
        let copy = lines[rng.usize(..at)..at].to_vec();
        lines.splice(at..at, ["new();\n"].into_iter().chain(copy));
        std::fs::write(folder.path("b"), lines.concat()).unwrap();
        for pair in ["a b", "b a"] {
            let options = "diff --no-index --no-ext-diff --no-color --indent-heuristic -U1";
            let git = Command::new("git")
                .args(options.split(' ').chain(pair.split(' ')))
                .current_dir(folder.path(""))
                .output()
                .unwrap();
            let [theirs, ours] = [git, folder.run(&format!("diff -U1 -p {pair}"), b"")]
                .map(|output| String::from_utf8(output.stdout).unwrap());
            assert_eq!(ours.split_once("@@").unwrap().1, theirs.split_once("@@").unwrap().1);
        }
    }
}

#[test]
fn an_option_of_gnu_diff_that_is_lacking_gets_the_nearest_way() {
    Folder::new().fails("diff -y a b", 2, &["GNU diff", "--word-diff"]);
    Folder::new().fails("diff --context=5 a b", 2, &["GNU diff", "-U"]);
}
