//! Relative links lead to a file, and to a heading in it.

use crate::page::{self, Page};

/// A heading's anchor, as code hosts make it.
fn anchor(heading: &str) -> String {
    let is_kept = |c: &char| c.is_alphanumeric() || ['-', '_'].contains(c);
    heading.to_lowercase().replace(' ', "-").chars().filter(is_kept).collect()
}

fn resolves(page: &Page, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target =
        if file.is_empty() { page.path.clone() } else { page.path.with_file_name("").join(file) };
    if fragment.is_empty() || !page::is_markdown(&target) {
        return target.exists();
    }
    target.exists() && Page::read(target).headings.iter().any(|heading| anchor(heading) == fragment)
}

#[test]
fn relative_links_resolve() {
    let pages = page::all();
    let links = pages.iter().flat_map(|page| page.links.iter().map(move |link| (page, link)));
    let relative = Vec::from_iter(links.filter(|(_, link)| !link.contains(':')));
    assert!(!relative.is_empty(), "no links were found");
    let broken = relative.iter().filter(|(page, link)| !resolves(page, link));
    let broken = Vec::from_iter(broken.map(|(page, link)| format!("{:?}: {link}", page.path)));
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn a_missing_file_or_heading_is_noticed() {
    let page = Page::read(page::root().join("docs/command-line.md"));
    assert!(resolves(&page, "#exit-status") && resolves(&page, "../README.md"));
    assert!(!resolves(&page, "#no-such-heading") && !resolves(&page, "README.md"));
}
