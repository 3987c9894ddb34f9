//! Regular expressions for the parts of a line that do not count.

use std::ops::Range;
use std::str::FromStr;
use std::sync::LazyLock;

use regex::bytes::Regex;
use regex_syntax::hir::{HirKind, Look, Repetition};

/// What differs in any two runs of a program.
const COMMON: &[&str] = &[
    r"\b[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}\b",
    // Dates, times of day, and seconds since 1970 or since booting.
    r"\b\d{4}[-/]\d\d[-/]\d\d(?:T|\b)",
    r"\b\d\d?/\d\d?/\d{4}\b",
    r"\b(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?(?:\d\d?[ /-])?(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[ /-] ?\d{1,4}\b",
    r"\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?",
    r"\b1[5-9]\d{8}(?:\.\d+|(?:\d{3}){1,3})?\b",
    r"\[ *\d+\.\d{3,}\]",
    // Durations.
    r"^\d* +\d+\.\d{6} ",
    r"\b(?:\d+m ?)?\d+(?:\.\d+)? ?(?:ns|us|\xC2\xB5s|ms|s|secs?|seconds?|mins?|minutes?)\b",
    r"<\d+\.\d+>",
    r"\b(?:tv_[nu]?sec|st_[acm]time(?:_nsec)?|si_[us]time|st_ino)=\d+",
    // Addresses, and strace's random bytes, system load and padding.
    r"\b0x[[:xdigit:]]{6,}\b",
    r#"\bgetrandom\("(?:[^"\\]|\\.)*""#,
    r"\bsysinfo\(\{[^}]*\}",
    r"\) += ",
    // Process ids.
    r"(?:\b|_)(?i:p?pid|tid)[ =:]+\d+",
    r"/proc/\d+",
    r"^==\d+==",
    // Temporary names.
    r"/tmp/[\w.-]+",
    r"/\.?tmp[._]?\w{6,10}\b",
    r"\bpytest-\d+",
    COLOUR,
];
const COLOUR: &str = r"\x1b\[[0-9;?]*[A-Za-z]";

/// The same where only the surroundings tell a process id. What is in a group is masked.
const COMMON_IN_CONTEXT: &[&str] = &[
    r"^(\d+ +)(?:\d+[:.]\d|\w+\(|\+\+\+|---|<\.\.\.)",
    r"\w\[(\d+)\]:",
    r"' \((\d+)\) panicked",
    r"\b(?:t?g?kill|wait4|getpgid)\((\d+)",
];
const RETURNED_ID: &str =
    r"\b(?:getp?pid|gettid|getpgrp|set_tid_address|v?fork|clone3?|wait4)\b.* = (\d+)";

/// A regular expression, in the syntax of the `regex` crate.
#[derive(Clone, Debug)]
pub struct Mask {
    regex: Regex,
    /// Whether it masks only the first group that took part in a match.
    is_by_group: bool,
    /// If it is a first field, such as `^\S+`, whether each byte is an ASCII member of its class. That makes a diff of
    /// logs without their times 1.5 times faster.
    first_field: Option<Box<[bool; 256]>>,
}

/// Text that is no regular expression.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct MaskError(String);

impl FromStr for Mask {
    type Err = MaskError;

    fn from_str(text: &str) -> Result<Self, MaskError> {
        let regex = Regex::new(text).map_err(|error| MaskError(error.to_string()))?;
        let is_member = |byte: usize| {
            byte < 128 && regex.find(&[byte as u8]).is_some_and(|found| !found.is_empty())
        };
        let first_field = is_first_field(text).then(|| Box::new(std::array::from_fn(is_member)));
        Ok(Self { regex, is_by_group: false, first_field })
    }
}

/// Whether a pattern takes all that it can of one class from the start on.
fn is_first_field(pattern: &str) -> bool {
    let Ok(HirKind::Concat(parts)) = regex_syntax::parse(pattern).map(|parsed| parsed.into_kind())
    else {
        return false;
    };
    let [start, field] = &parts[..] else { return false };
    matches!(start.kind(), HirKind::Look(Look::Start))
        && matches!(field.kind(), HirKind::Repetition(Repetition { min: 0 | 1, max: None, greedy: true, sub }) if matches!(sub.kind(), HirKind::Class(_)))
}

impl Mask {
    /// One in POSIX's basic syntax, as grep and GNU diff take it: `(`, `|`, `+`, `?` and `{` act only after a backslash.
    ///
    /// ```
    /// assert!(block_ed_io::Mask::basic(r"^\(built\|run\) (").is_ok());
    /// ```
    ///
    /// # Errors
    /// If it is malformed, or refers back to a group.
    pub fn basic(text: &str) -> Result<Self, MaskError> {
        let (mut out, mut rest, mut is_first) = (String::new(), text, true);
        while let Some(own) = rest.chars().next() {
            rest = &rest[own.len_utf8()..];
            let was_first = std::mem::take(&mut is_first);
            match (own, rest.chars().next()) {
                ('\\', Some(next)) => {
                    rest = &rest[next.len_utf8()..];
                    is_first = matches!(next, '(' | '|');
                    out.extend(
                        (!"()|+?{}".contains(next)).then_some('\\').into_iter().chain([next]),
                    );
                }
                ('[', _) => rest = copy_class(rest, &mut out),
                ('^', _) if was_first => (is_first, _) = (true, out.push('^')),
                ('$', _)
                    if rest.is_empty() || rest.starts_with(r"\)") || rest.starts_with(r"\|") =>
                {
                    out.push('$')
                }
                ('*', _) if !was_first => out.push('*'),
                ('.', _) => out.push('.'),
                _ => out += &regex::escape(own.encode_utf8(&mut [0; 4])),
            }
        }
        out.parse()
    }

    pub(crate) fn common() -> [Self; 3] {
        static ALL: LazyLock<[Mask; 3]> = LazyLock::new(|| {
            [(COMMON, false), (COMMON_IN_CONTEXT, true), (&[RETURNED_ID], true)].map(
                |(all, is_by_group)| {
                    // A colour code ends in a letter, and so would hide the start of a word.
                    let widened = |one: &&str| {
                        one.strip_prefix(r"\b")
                            .map_or(one.to_string(), |rest| format!(r"(?:{COLOUR}|\b){rest}"))
                    };
                    let all = Vec::from_iter(all.iter().map(widened));
                    let regex = Regex::new(&format!("(?-u){}", all.join("|")))
                        .expect("they are well formed");
                    Mask { regex, is_by_group, first_field: None }
                },
            )
        });
        ALL.clone()
    }

    pub(crate) fn is_match(&self, text: &[u8]) -> bool {
        self.regex.is_match(text)
    }

    /// Appends what it masks in `text`.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], masked: &mut Vec<Range<usize>>) {
        if let Some(is_member) = &self.first_field
            && let end = text.iter().take_while(|&&byte| is_member[usize::from(byte)]).count()
            && text.get(end).is_none_or(u8::is_ascii)
        {
            masked.extend((end > 0).then_some(0..end));
        } else if !self.is_by_group {
            self.regex.find_iter(text).for_each(|found| masked.push(found.range()));
        } else if self.is_match(text) {
            let groups = self
                .regex
                .captures_iter(text)
                .filter_map(|groups| groups.iter().skip(1).flatten().next());
            masked.extend(groups.map(|group| group.range()));
        }
    }
}

/// Copies a bracket expression from after its `[`, and returns what follows it. In there a backslash is itself.
fn copy_class<'t>(mut rest: &'t str, out: &mut String) -> &'t str {
    out.push('[');
    let first = rest.len() - usize::from(rest.starts_with('^'));
    while let Some(own) = rest.chars().next() {
        let name = rest.strip_prefix("[:").and_then(|name| name.find(":]")).map(|len| len + 4);
        let (is_end, len) = (own == ']' && rest.len() < first, name.unwrap_or(own.len_utf8()));
        out.extend((name.is_none() && !is_end && r"\[]&~".contains(own)).then_some('\\'));
        out.push_str(&rest[..len]);
        rest = &rest[len..];
        if is_end {
            break;
        }
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_first_field_masks_what_its_expression_matches() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let letters: [&[u8]; 8] =
            [b"a", b"K", b"7", b" ", b"\t", "é".as_bytes(), "\u{a0}".as_bytes(), b"\xff"];
        for (pattern, is_field) in [
            (r"^\S+", true),
            (r"^\d*", true),
            ("(?i)^[a-k]+", true),
            (r"^\S+?", false),
            (r"^\S{2,}", false),
            (r"^\w+|7", false),
        ] {
            let mask: Mask = pattern.parse().unwrap();
            assert_eq!(mask.first_field.is_some(), is_field, "{pattern}");
            for _ in 0..500 {
                let text =
                    Vec::from_iter((0..rng.usize(..5)).map(|_| letters[rng.usize(..8)])).concat();
                let mut masked = Vec::new();
                mask.find(&text, &mut masked);
                masked.retain(|range| !range.is_empty());
                let matches = mask.regex.find_iter(&text).filter(|found| !found.is_empty());
                assert_eq!(
                    masked,
                    Vec::from_iter(matches.map(|found| found.range())),
                    "{pattern} in {text:?}"
                );
            }
        }
    }
}
