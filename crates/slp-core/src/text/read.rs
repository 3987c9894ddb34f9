use std::io::{BufRead, Read};

use super::cursor::Cursor;
use super::{BYTES_DIRECTIVE, FILE_DIRECTIVE, Fault, ReadError};
use crate::{Alphabet, Builder, Dictionary, MAX_LINE, Slp, VarId};

/// Reads a text grammar without expanding it, in time linear in the file.
///
/// The items of a rule and the characters of a string become balanced trees of pairs.
///
/// # Errors
/// If the reader fails, or the grammar is malformed or passes a limit. The error gives the line.
pub fn read(mut reader: impl BufRead) -> Result<Slp, ReadError> {
    let mut parser = Parser::default();
    let mut buffer = Vec::new();
    let mut line = 0;
    while reader.by_ref().take(MAX_LINE as u64 + 1).read_until(b'\n', &mut buffer)? != 0 {
        if buffer.len() > MAX_LINE {
            return Err(ReadError::Line { line: line + 1, fault: Fault::LongLine });
        }
        // A carriage return ends a line too, so a comment cannot swallow the rules after it.
        let text = buffer.strip_suffix(b"\n").unwrap_or(&buffer);
        for text in text.strip_suffix(b"\r").unwrap_or(text).split(|&byte| byte == b'\r') {
            line += 1;
            parser.line(text, line).map_err(|fault| ReadError::Line { line, fault })?;
        }
        buffer.clear();
    }
    let root = parser.definitions.last().ok_or(ReadError::NoRules)?.variable;
    let alphabet = if parser.bytes { Alphabet::bytes() } else { Alphabet::chars() };
    let slp = parser.builder.finish(root, alphabet);
    Ok(if parser.is_file_copy { slp.into_file_copy() } else { slp })
}

struct Definition {
    variable: Option<VarId>,
    line: u64,
}

#[derive(Default)]
struct Parser {
    builder: Builder,
    /// A name's symbol is its index in `definitions`.
    names: Dictionary,
    definitions: Vec<Definition>,
    bytes: bool,
    is_file_copy: bool,
}

impl Parser {
    fn line(&mut self, text: &[u8], line: u64) -> Result<(), Fault> {
        let text = str::from_utf8(text).map_err(|_| Fault::NotUtf8)?;
        let mut cursor = Cursor::new(text.strip_prefix('\u{FEFF}').unwrap_or(text));
        for (directive, flag) in
            [(BYTES_DIRECTIVE, &mut self.bytes), (FILE_DIRECTIVE, &mut self.is_file_copy)]
        {
            if self.definitions.is_empty() && cursor.eat(directive) {
                *flag = true;
                if !cursor.at_end() {
                    return Err(cursor.unexpected("the end of the line after the directive"));
                }
            }
        }
        if cursor.at_end() { Ok(()) } else { self.rule(&mut cursor, line) }
    }

    fn rule(&mut self, cursor: &mut Cursor<'_>, line: u64) -> Result<(), Fault> {
        let name = cursor.name().ok_or_else(|| cursor.unexpected("a rule's name"))?;
        if !cursor.eat("->") {
            return Err(cursor.unexpected("`->` after the rule's name"));
        }
        if let Some(earlier) = self.definition(name) {
            return Err(Fault::Redefined { name: name.to_owned(), first: earlier.line });
        }
        let mut items = Vec::from_iter(self.item(cursor)?);
        while !cursor.at_end() {
            items.extend(self.item(cursor)?);
        }
        let variable = self.builder.concat(&items)?;
        self.names.intern(name.as_bytes())?;
        self.definitions.push(Definition { variable, line });
        Ok(())
    }

    fn item(&mut self, cursor: &mut Cursor<'_>) -> Result<Option<VarId>, Fault> {
        let base = if cursor.eat("\"") {
            self.string(cursor)?
        } else {
            let name =
                cursor.name().ok_or_else(|| cursor.unexpected("a name or a quoted string"))?;
            self.definition(name).ok_or_else(|| Fault::Undefined(name.to_owned()))?.variable
        };
        if !cursor.eat("^") {
            return Ok(base);
        }
        let count = cursor.count()?;
        Ok(base.map_or(Ok(None), |base| self.builder.power(base, count))?)
    }

    fn string(&mut self, cursor: &mut Cursor<'_>) -> Result<Option<VarId>, Fault> {
        let mut terminals = Vec::new();
        while let Some(c) = cursor.string_char()? {
            if self.bytes && u8::try_from(c).is_err() {
                return Err(Fault::NotAByte(c));
            }
            terminals.push(self.builder.terminal(c.into()));
        }
        Ok(self.builder.concat(&terminals)?)
    }

    fn definition(&self, name: &str) -> Option<&Definition> {
        self.names.get(name.as_bytes()).map(|symbol| &self.definitions[symbol.0 as usize])
    }
}
