//! The names of files in the header of a diff.

use super::style::Unified;

impl Unified {
    /// A file's name as git writes it in a label, which `patch` and git read back. It cannot steer a terminal.
    ///
    /// ```
    /// use block_ed_io::Unified;
    ///
    /// assert_eq!(Unified::label("café".as_bytes()), "café".as_bytes());
    /// assert_eq!(Unified::label(b"two\nlines\xFF"), br#""two\012lines\377""#);
    /// ```
    pub fn label(name: &[u8]) -> Vec<u8> {
        let octal = |bytes: &[u8]| String::from_iter(bytes.iter().map(|b| format!("\\{b:03o}")));
        let mut escaped = String::new();
        for chunk in name.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '"' | '\\' => escaped.extend(['\\', character]),
                    _ if is_printable(character) => escaped.push(character),
                    _ => escaped += &octal(character.to_string().as_bytes()),
                }
            }
            escaped += &octal(chunk.invalid());
        }
        if escaped.as_bytes() != name {
            format!("\"{escaped}\"").into()
        } else if name.contains(&b' ') {
            [name, b"\t"].concat()
        } else {
            name.to_vec()
        }
    }

    /// The same as GNU diff writes it.
    ///
    /// ```
    /// assert_eq!(block_ed_io::Unified::gnu_label("é\tb c".as_bytes()), br#""\303\251\tb c""#);
    /// ```
    pub fn gnu_label(name: &[u8]) -> Vec<u8> {
        let escape = |&byte: &u8| match byte {
            7..=13 => format!("\\{}", char::from(b"abtnvfr"[usize::from(byte - 7)])),
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            b' '..=b'~' => char::from(byte).into(),
            _ => format!("\\{byte:03o}"),
        };
        let escaped = String::from_iter(name.iter().map(escape));
        if escaped.len() > name.len() || name.contains(&b' ') {
            format!("\"{escaped}\"")
        } else {
            escaped
        }
        .into()
    }
}

/// Whether it is neither a control character nor one that hides or reorders text.
fn is_printable(character: char) -> bool {
    // After a letter, the standard library escapes only those, and quotes.
    character == '\'' || String::from_iter(['a', character]).escape_debug().count() == 2
}
