//! `diff` is minimal, and `patch` and git take what it writes.

use std::io::{BufRead, BufReader};
use std::process::Command;

use fastrand::Rng;
use rstest::rstest;

use crate::folder::{Folder, gzip};

fn diff(folder: &Folder, arguments: &str) -> (i32, String) {
    let output = folder.run(&format!("diff {arguments}"), b"");
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn tool(folder: &Folder, program: &str, arguments: &[&str]) -> Vec<u8> {
    let mut command = Command::new(program);
    command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
    let output = command
        .args(arguments)
        .current_dir(folder.path(""))
        .output()
        .unwrap_or_else(|error| panic!("the tests need `{program}`: {error}"));
    assert!(output.status.success(), "{program} {arguments:?}: {output:?}");
    output.stdout
}

fn common_lines(a: &[u8], b: &[u8]) -> usize {
    let [a, b] = [a, b].map(|file| Vec::from_iter(file.split_inclusive(|&byte| byte == b'\n')));
    let mut row = vec![0; b.len() + 1];
    for x in &a {
        let above = row.clone();
        (0..b.len()).for_each(|j| {
            row[j + 1] = if *x == b[j] { above[j] + 1 } else { above[j + 1].max(row[j]) }
        });
    }
    row[b.len()]
}

#[test]
fn patch_turns_a_into_b_with_the_fewest_lines() {
    let parts: [&[u8]; 12] = [
        b"a\n",
        b"a\n",
        b"b\n",
        b"\n",
        b"a\r\n",
        b"\r",
        b"--- x\n",
        b"@@ -1 +1 @@\n",
        b"\\ x\n",
        b"\xFF\n",
        b"\xEF\xBB\xBF",
        b"end",
    ];
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let a = Vec::from_iter((0..rng.usize(..60) >> rng.u8(..5)).map(|_| parts[rng.usize(..12)]));
        let mut b = a.clone();
        for _ in 0..rng.u8(1..6) {
            let at = rng.usize(..=b.len());
            b.splice(
                at..b.len().min(at + rng.usize(..3)),
                Vec::from_iter((0..rng.u8(..3)).map(|_| parts[rng.usize(..12)])),
            );
        }
        let [a, b] = [a.concat(), b.concat()];
        let folder = Folder::new().with("a", &a).with("b", &b);
        let output = folder.run(&format!("diff a b -U {}", rng.u8(..5)), b"");
        assert_eq!(output.status.code(), Some(i32::from(a != b)), "seed {seed}");
        let marked = output
            .stdout
            .split(|&byte| byte == b'\n')
            .skip(2)
            .filter(|line| matches!(line, [b'+' | b'-', ..]))
            .count();
        assert_eq!(
            marked,
            common_lines(&a, &a) + common_lines(&b, &b) - 2 * common_lines(&a, &b),
            "seed {seed}"
        );
        if a != b {
            let folder = folder.with("script", &output.stdout);
            tool(&folder, "patch", &["-s", "--binary", "-F0", "-o", "patched", "a", "script"]);
            assert_eq!(std::fs::read(folder.path("patched")).unwrap(), b, "seed {seed}");
        }
    }
}

#[test]
fn git_runs_it_and_applies_what_it_writes() {
    let folder = Folder::new().with("kept file", "one\ntwo\n").with("gone", "old\n");
    let git = |arguments: &[&str]| {
        tool(
            &folder,
            "git",
            &[&["-c", "user.name=A", "-c", "user.email=a@example.org"], arguments].concat(),
        )
    };
    git(&["init", "-q"]);
    git(&["add", "-A"]);
    git(&["commit", "-qm", "first"]);
    std::fs::write(folder.path("kept file"), "one\nthree").unwrap();
    std::fs::write(folder.path("new"), "young\n").unwrap();
    std::fs::remove_file(folder.path("gone")).unwrap();
    git(&["add", "-A"]);
    let tree = git(&["write-tree"]);
    let external = format!("diff.external='{}' diff", env!("CARGO_BIN_EXE_block-ed"));
    std::fs::write(folder.path(".git/script"), git(&["-c", &external, "diff", "--cached"]))
        .unwrap();
    git(&["reset", "-q", "--hard"]);
    git(&["apply", "--index", ".git/script"]);
    assert_eq!(git(&["write-tree"]), tree);
}

/// Runs a script in which `git diff` is ours, and `undo` goes back to the last commit.
#[cfg(unix)]
fn under_git(init: &str, script: &str) -> String {
    let start = format!(
        "set -e; git init -q {init} repo; cd repo; git config user.name A; git config user.email a@example.org
        git config diff.external \"'{}' diff\"; undo() {{ git reset -q --hard; git clean -qfd; }}",
        env!("CARGO_BIN_EXE_block-ed")
    );
    let folder = Folder::new().with("a.gz", gzip("x\n"));
    String::from_utf8(tool(&folder, "sh", &["-c", &format!("{start}\n{script}")])).unwrap()
}

#[cfg(unix)]
#[rstest]
fn under_git_a_patch_is_gits_own_for_every_kind_of_file(
    #[values("sha1", "sha256")] hash: &str,
    #[values("", "--cached", "HEAD")] against: &str,
) {
    let script = r#"
        git config core.abbrev 12; git config core.quotePath false
        set -- ./- ./-h ./-- ./--raw ./-notes 'a "b"' é.grammar x.slp x.R 'two words'
        for name; do seq 3 > "$name"; done
        seq 100 200 > moved; seq 300 400 > edited; echo a > mode; echo b > retyped; : > empty; : > empty.gz
        ln -s a link; printf 'a\0b' > binary; cp ../a.gz .; printf 'a\r\n' > crlf
        git init -q $INIT sub; step() { git -C sub -c user.name=A -c user.email=a@example.org commit -q --allow-empty -m "$1"; }
        step 1; git add -A 2> /dev/null; git commit -qm first
        for name in "$@" empty.gz binary a.gz edited crlf; do echo more >> "$name"; done
        git mv moved there; git mv edited 'else where'; chmod +x mode; step 2
        rm retyped empty link; ln -s b link; ln -s c retyped; echo new > new; git add -N new
        if [ "$AGAINST" = --cached ]; then git add -A; fi
        git diff $AGAINST > ../ours; git diff $AGAINST --no-ext-diff; echo CUT; cat ../ours"#;
    let init = format!("--object-format={hash}");
    let printed = under_git(&init, &format!("INIT={init}; AGAINST={against}; {script}"));
    let (gits, ours) = printed.split_once("CUT\n").unwrap();
    // Git ends the label of a quoted name with a tab, if that has a space. Nothing needs it.
    assert_eq!(ours, gits.replace("\"\t\n", "\"\n"));
    assert!(
        ours.contains("Binary files a/a.gz and b/a.gz differ\n") && ours.contains("+Subproject")
    );
}

#[cfg(unix)]
#[test]
fn under_git_a_patch_merges_and_names_a_new_file_of_a_folder() {
    let script = "seq 20 > text; git add -A; git commit -qm first
        seq 20 | sed s/10/ten/ > text; git diff > ../patch; undo
        seq 20 | sed s/^8/eight/ > text; git commit -qam second; git apply --3way ../patch
        sed -n 8,10p text; mkdir old new; : > new/empty; git diff --no-index --ext-diff old new || true";
    let header =
        "diff --git a/new/empty b/new/empty\nnew file mode 100644\nindex 0000000..e69de29\n";
    assert_eq!(under_git("", script), format!("eight\n9\nten\n{header}"));
}

#[cfg(unix)]
#[test]
fn under_git_an_unmerged_path_may_look_like_an_option() {
    let script = "echo a > ./-h; git add -A; git commit -qm first; git checkout -qb other
        echo b > ./-h; git commit -qam other; git checkout -q -; echo c > ./-h; git commit -qam own
        git merge other > /dev/null || git diff --cached";
    assert_eq!(under_git("", script), "* Unmerged path -h\n");
}

#[test]
fn a_closed_pipe_leaves_the_status_of_files_that_differ() {
    let folder = Folder::new().with("a", "line\n".repeat(100_000)).with("b", "");
    let mut child = folder.command("diff a b").spawn().unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
        "--- a"
    );
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[rstest]
#[case("Ab\n", "aB\n", "-i")]
#[case("a  b \n", "a\tb", "-b")]
#[case(" a b\n", "ab\r\n", "-w")]
#[case("a \n", "a\n", "-Z")]
#[case("a\r\n", "a\n", "--strip-trailing-cr")]
#[case("101 x 10:00\r\n", "7 x 11:30\r\n", r"--mask ^\d+ --mask \d\d:\d\d$")]
fn an_option_overlooks_a_difference(#[case] a: &str, #[case] b: &str, #[case] option: &str) {
    let folder = Folder::new()
        .with("a", format!("x\n{a}"))
        .with("b", format!("x\n{b}"))
        .with("c", format!("y\n{b}"));
    assert_eq!(
        (diff(&folder, "a b").0, diff(&folder, &format!("a b {option}"))),
        (1, (0, String::new()))
    );
    assert_eq!(
        diff(&folder, &format!("a c {option}")).1,
        format!("--- a\n+++ c\n@@ -1,2 +1,2 @@\n-x\n+y\n {a}")
    );
}

#[test]
fn it_reads_archives_and_grammars_and_names_binary_files() {
    let folder = Folder::new()
        .with("a.gz", gzip("x\ny\n"))
        .with("b.grammar", r#"S -> "x\n" "y\n"^2"#)
        .with("bin", "x\0")
        .with("bin2", "y\0");
    assert_eq!(
        diff(&folder, "a.gz b.grammar -U0 --label old"),
        (1, "--- old\n+++ b.grammar\n@@ -2,0 +3 @@\n+y\n".into())
    );
    assert_eq!(diff(&folder, "a.gz b.grammar -q"), (1, "Files a.gz and b.grammar differ\n".into()));
    assert_eq!(diff(&folder, "bin bin2"), (1, "Binary files bin and bin2 differ\n".into()));
    assert_eq!(diff(&folder, "bin a.gz").1, "Binary files bin and a.gz differ\n");
    assert_eq!(diff(&folder, "bin . -s"), (0, "Files bin and ./bin are identical\n".into()));
    assert!(diff(&folder, "bin bin2 -a").1.contains("-x\0\n"));
    folder.fails("diff bin missing", 2, &["missing"]);
    folder.fails("diff bin", 2, &["two files"]);
    folder.fails("diff bin bin --mask (", 2, &["unclosed group"]);
}

#[test]
fn a_view_folds_a_loop_and_shows_the_lines_unmasked() {
    let rounds = String::from_iter((0..100).map(|round| format!("{round} read\n{round} write\n")));
    let folder = Folder::new()
        .with("a", format!("0 open\n{rounds}1 close\n"))
        .with("b", "5 open\n6 close\n");
    let shown = folder.prints(r"align a b --unit line --mask ^\d+ --fold");
    assert_eq!(
        shown,
        "200\n 0 open\n@@ 100 times @@\n-0 read\n-0 write\n@@ end of the 100 times, at 201 of A and 1 of B @@\n 1 close\n"
    );
    assert!(
        folder
            .prints(r"align a b --unit line --mask ^\d+ --stat --json")
            .contains(r#""regions":[{"a":[1,201],"b":[1,1]"#)
    );
    folder.fails("distance a b --mask x", 2, &["--unit"]);
    assert_eq!(folder.prints("distance --literal Éa éA --ignore-case"), "0\n");
}
