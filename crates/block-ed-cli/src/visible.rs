//! Spells input so that none of it can steer a terminal.

/// Control characters, and those that reorder text or hide in it.
pub(crate) fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Appends `bytes`, with escapes for hidden characters and for what is not UTF-8.
pub(crate) fn push(bytes: &[u8], out: &mut String) {
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                _ if !is_hidden(character) => out.push(character),
                '\0'..='\x7f' => out.extend((character as u8).escape_ascii().map(char::from)),
                _ => out.extend(character.escape_unicode()),
            }
        }
        out.extend(chunk.invalid().escape_ascii().map(char::from));
    }
}

pub(crate) fn text(text: &str) -> String {
    let mut out = String::new();
    push(text.as_bytes(), &mut out);
    out
}
