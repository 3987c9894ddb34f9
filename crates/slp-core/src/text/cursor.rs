//! The tokens of one line.

use super::Fault;
use crate::Error;

/// The unread part of a line.
pub(super) struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    pub(super) fn new(line: &'a str) -> Self {
        Self(line.trim_end_matches(['\n', '\r']))
    }

    /// Whether only white space and a comment are left.
    pub(super) fn at_end(&mut self) -> bool {
        self.0 = self.0.trim_start();
        self.0.is_empty() || self.0.starts_with('#')
    }

    /// Takes `token` if it is next, after any white space.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.0 = self.0.trim_start();
        self.0.strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    pub(super) fn unexpected(&self, expected: &'static str) -> Fault {
        Fault::Unexpected { expected, found: self.0.chars().next() }
    }

    pub(super) fn name(&mut self) -> Option<&'a str> {
        self.take_while(is_name_char)
    }

    /// The number after a `^`.
    pub(super) fn count(&mut self) -> Result<u64, Fault> {
        const EXPECTED: &str = "a whole number after `^`";
        match self.take_while(|c| c.is_ascii_digit()) {
            // Were `^1e6` let through, it would read as `^1` and a rule named `e6`.
            Some(digits) if !self.0.starts_with(is_name_char) => {
                digits.parse().map_err(|_| Error::TooLong.into())
            }
            _ => Err(self.unexpected(EXPECTED)),
        }
    }

    /// The next character of an open string, or `None` once its closing quote is taken.
    pub(super) fn string_char(&mut self) -> Result<Option<char>, Fault> {
        match self.take("a closing quote", Some)? {
            '"' => Ok(None),
            '\\' => self.escape().map(Some),
            c => Ok(Some(c)),
        }
    }

    fn escape(&mut self) -> Result<char, Fault> {
        if let Some(rest) = self.0.strip_prefix('u') {
            self.0 = rest;
            return self.unicode_escape();
        }
        self.take(r#"one of " \ / b f n r t u after a backslash"#, |c| match c {
            '"' | '\\' | '/' => Some(c),
            'b' => Some('\u{8}'),
            'f' => Some('\u{c}'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            _ => None,
        })
    }

    fn unicode_escape(&mut self) -> Result<char, Fault> {
        let first = self.code_unit()?;
        if let Some(c) = char::from_u32(first.into()) {
            return Ok(c);
        }
        self.0 = self.0.strip_prefix("\\u").ok_or(Fault::LoneSurrogate(first))?;
        let decoded = char::decode_utf16([first, self.code_unit()?]).next();
        decoded.and_then(Result::ok).ok_or(Fault::LoneSurrogate(first))
    }

    fn code_unit(&mut self) -> Result<u16, Fault> {
        (0..4).try_fold(0, |unit, _| {
            let digit = self.take("four hexadecimal digits after \\u", |c| c.to_digit(16))?;
            Ok(unit << 4 | digit as u16)
        })
    }

    /// Takes one character, if `accept` gives it a value.
    fn take<T>(
        &mut self,
        expected: &'static str,
        accept: impl FnOnce(char) -> Option<T>,
    ) -> Result<T, Fault> {
        let mut chars = self.0.chars();
        let value = chars.next().and_then(accept).ok_or_else(|| self.unexpected(expected))?;
        self.0 = chars.as_str();
        Ok(value)
    }

    /// Takes one or more characters of a kind, after any white space.
    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> Option<&'a str> {
        let text = self.0.trim_start();
        let (taken, rest) = text.split_at(text.find(|c| !accept(c)).unwrap_or(text.len()));
        self.0 = rest;
        (!taken.is_empty()).then_some(taken)
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
