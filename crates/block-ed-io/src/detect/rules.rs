//! Tells a text grammar from a log whose lines have arrows.

use std::collections::HashSet;

use super::lines::{filled, is_cut};
use crate::error::{Cause, Result};
use crate::format::Format;

/// What a rule's line holds.
#[derive(Default)]
struct RuleLine<'a> {
    name: &'a [u8],
    /// The rules that it uses.
    uses: Vec<&'a [u8]>,
    strings: usize,
    has_power: bool,
}

/// A grammar, or the doubt about it, if the first line after any comments is a rule.
pub(super) fn guess(head: &[u8]) -> Option<Result<Format>> {
    let lines = filled(head).filter(|line| line[0] != b'#');
    let first = lines.clone().next()?;
    if matches!(first, b"%bytes" | b"%file") {
        return Some(Ok(Format::Grammar));
    }
    // A first rule has no rules above it, so it must start with a string.
    let first = rule(first).filter(|rule| rule.strings > 0 && rule.uses.is_empty())?;
    let rules = Vec::from_iter(lines.map_while(rule));
    let (mut defined, used) = (
        HashSet::new(),
        HashSet::<&[u8]>::from_iter(rules.iter().flat_map(|rule| rule.uses.clone())),
    );
    let mut builds = |rule: &RuleLine<'_>| {
        let joins = rule.uses.len() + rule.strings > 1
            && rule.uses.iter().any(|name| defined.contains(*name));
        defined.insert(rule.name.to_vec());
        joins || rule.has_power
    };
    // `compress` numbers its rules, and a lone rule is called S.
    let is_conventional = match &rules[..] {
        [_] => matches!(first.name, b"S" | b"X0"),
        _ => rules
            .iter()
            .enumerate()
            .all(|(number, rule)| rule.name == format!("X{number}").as_bytes()),
    };
    let is_dropped = |rule: &RuleLine<'_>| rule.uses.is_empty() && !used.contains(rule.name);
    let drops_text = !is_cut(head) && rules[..rules.len() - 1].iter().any(is_dropped);
    let is_sure = (is_conventional || rules.iter().any(&mut builds)) && !drops_text;
    Some(if is_sure { Ok(Format::Grammar) } else { Err(Cause::Doubtful(Format::Grammar)) })
}

fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(
        text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count(),
    )
}

/// It checks no more than detection needs.
fn rule(line: &[u8]) -> Option<RuleLine<'_>> {
    let (name @ [_, ..], rest) = split_name(line) else { return None };
    let (mut rest, mut rule) =
        (rest.trim_ascii_start().strip_prefix(b"->")?, RuleLine { name, ..RuleLine::default() });
    loop {
        rest = match rest.trim_ascii_start() {
            [b'"', inside @ ..] => {
                let mut is_escaped = false;
                let is_end = |&byte: &u8| {
                    let was_escaped = std::mem::replace(&mut is_escaped, false);
                    is_escaped = byte == b'\\' && !was_escaped;
                    byte == b'"' && !was_escaped
                };
                rule.strings += 1;
                &inside[inside.iter().position(is_end).map_or(inside.len(), |end| end + 1)..]
            }
            [b'^', count @ ..] => {
                rule.has_power = true;
                split_name(count.trim_ascii_start()).1
            }
            other => match split_name(other) {
                (name @ [_, ..], rest) => {
                    rule.uses.push(name);
                    rest
                }
                _ => return Some(rule),
            },
        };
    }
}
