//! The checker itself, on crates of a few lines.

use std::path::Path;

use crate::modules::Modules;
use crate::rules::faults;

fn check(files: &[(&str, &str)], layers: Option<&[&str]>) -> Vec<String> {
    let read = |path: &Path| files.iter().find(|file| path == file.0).map(|file| file.1.to_owned());
    faults(&Modules::read("lib.rs".as_ref(), &read), layers)
}

/// The faults of a crate in which `b.rs` uses `a.rs`, whose text ends with `code`.
fn with_a(code: &str) -> Vec<String> {
    let root = "mod a; mod b; mod hub; pub use b::B as Renamed; pub use hub::*;";
    let b = "use crate::a::A; pub struct B; pub fn b() {} thread_local!(pub static UNSEEN: u8 = 0);
        macro_rules! shout { () => {} } pub(crate) use shout; pub use std::fmt::Debug;";
    let a = format!("pub struct A; {code}");
    let hub = "pub use crate::b::*; pub use crate::*;";
    check(&[("lib.rs", root), ("a.rs", &a), ("b.rs", b), ("hub.rs", hub)], None)
}

#[test]
fn every_way_to_name_an_item_closes_the_circle() {
    for (code, item) in [
        ("use crate::b::B;", "B"),
        ("use super::{b::{self, B as _}};", "B"),
        ("use crate::Renamed;", "B"),
        ("use crate::B;", "B"),
        ("use crate::b::*; fn f(_: Vec<B>) {}", "B"),
        ("use crate::b as other; fn f() { other::b() }", "b"),
        ("pub use crate::b::B; fn f(_: B) {}", "B"),
        ("fn f() { use crate::hub::B; }", "B"),
        ("fn f() { self::super::b::B::new::<u8>(); }", "B"),
        ("fn f() { let _ = <A as crate::b::B>::X; }", "B"),
        ("fn f() { assert!(x.y(0..crate::b::b::<u8>())); }", "b"),
        ("macro_rules! m { () => { $crate::Renamed } }", "B"),
        ("fn f() { crate::b::shout!(); }", "shout"),
        ("fn f() { crate::b::UNSEEN.get(); }", "UNSEEN"),
        ("mod inner { use super::super::b::B; }", "B"),
        ("#[cfg(not(test))] use crate::b::B;", "B"),
        ("#[cfg(any(test, unix))] use crate::b::B;", "B"),
    ] {
        let circle = format!(
            "a circle in src:\n    a.rs takes `{item}` from b.rs\n    b.rs takes `A` from a.rs"
        );
        assert_eq!(with_a(code), [circle], "{code}");
    }
}

#[test]
fn some_mentions_import_nothing() {
    for code in [
        "pub use crate::b::B;",
        "/// See [`crate::b::B`].\n fn f() { let _ = \"crate::b::B\"; }",
        "#[cfg(test)] mod tests { use crate::b::B; }",
        "#[cfg(all(unix, test))] mod no_such_file;",
        "impl A { #[cfg(test)] fn f(_: crate::b::B) {} }",
        "fn f() { #[cfg(test)] crate::b::b(); }",
        "use crate::b::Debug;",
        "use crate::b::*; struct B; fn f(_: B) { assert!(x.b()); }",
        "use other_crate::b::B;",
    ] {
        assert_eq!(with_a(code), [""; 0], "{code}");
    }
}

#[test]
fn a_parent_that_uses_its_child_must_not_lend_to_it() {
    for parent in ["p.rs", "p/mod.rs"] {
        for (child, item) in [("use super::P;", "P"), ("fn f() { m!() }", "m")] {
            let files = |text| [("lib.rs", "mod p;"), (parent, text), ("p/c.rs", child)];
            assert_eq!(
                check(&files("macro_rules! m { () => {} } mod c; struct P;"), None),
                [""; 0]
            );
            let mut files = files("macro_rules! m { () => {} } mod c; struct P(c::C);");
            let child = format!("{child} pub struct C;");
            files[2].1 = &child;
            let faults = check(&files, None);
            assert_eq!(faults.len(), 1);
            assert!(faults[0].contains(&format!("p/c.rs takes `{item}` from {parent}")));
            assert!(faults[0].contains(&format!("{parent} takes `C` from p/c.rs")));
        }
    }
}

#[test]
fn folders_can_form_a_circle_that_their_files_do_not() {
    let files = [
        ("lib.rs", "mod x; mod y; mod z;"),
        ("x/mod.rs", "pub mod high; pub mod low;"),
        ("x/high.rs", "use crate::y::Y;"),
        ("x/low.rs", "pub struct Low;"),
        ("y.rs", "pub struct Y(crate::z::Z);"),
        ("z/mod.rs", "pub struct Z(crate::x::low::Low);"),
    ];
    let circle = "a circle in src:
    x/high.rs takes `Y` from y.rs
    y.rs takes `Z` from z/mod.rs
    z/mod.rs takes `Low` from x/low.rs";
    assert_eq!(check(&files, None), [circle]);
}

#[test]
fn layers_keep_their_order() {
    let files = [
        ("lib.rs", "mod door; mod high; mod low; mod stray; pub use door::Door;"),
        ("door.rs", "pub struct Door;"),
        ("high/mod.rs", "pub struct High(crate::Door);"),
        ("low.rs", "use crate::high::High;"),
        ("stray/mod.rs", ""),
    ];
    let door = "high/mod.rs takes `Door` from door.rs, but high lies below the front door";
    let low = "low.rs takes `High` from high/mod.rs, but low lies below high";
    assert_eq!(
        check(&files, Some(&["low", "high"])),
        ["the folder stray is not a layer", door, low]
    );
    assert_eq!(check(&files, Some(&["high", "low", "stray"])), [door]);
}
