//! Man pages and shell completions.

use rstest::rstest;

use crate::folder::Folder;

#[rstest]
fn completions_know_the_options(
    #[values("bash", "elvish", "fish", "powershell", "zsh")] shell: &str,
) {
    assert!(Folder::new().prints(&format!("completions {shell}")).contains("score-matrix"));
}

#[test]
fn a_page_has_the_options_and_an_example_on_each_line() {
    let folder = Folder::new();
    let page = folder.prints("man distance");
    assert!(page.contains(r"\-\-score\-matrix"));
    assert!(page.contains("EXAMPLES\n.nf\n\\&block\\-ed distance \\-\\-literal kitten sitting\n"));
    folder.prints("man --dir man/man1");
    let written = |name| std::fs::read_to_string(folder.path("man/man1").join(name)).unwrap();
    assert_eq!(written("block-ed-distance.1"), page);
    assert!(written("block-ed.1").contains(".SH EXIT STATUS"));
}

#[test]
fn an_unknown_page_or_a_bad_folder_is_an_error() {
    let folder = Folder::new().with("file", "");
    folder.fails("man nothing", 2, &["nothing", "--help"]);
    folder.fails("man --dir file", 2, &["file", "folder"]);
}

#[test]
fn the_options_for_research_are_only_in_the_long_help() {
    let options = ["--engine", "--scheme", "--block-size", "--key-vertices", "--simd"];
    let long = Folder::new().prints("distance --help");
    assert!(options.iter().all(|option| long.contains(option)));
    for command in "distance align diff search matrix pairs plot compress info".split(' ') {
        let short = Folder::new().prints(&format!("{command} -h"));
        assert!(!options.iter().any(|option| short.contains(option)), "{command}");
    }
}
