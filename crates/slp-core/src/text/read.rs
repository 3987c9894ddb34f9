use std::io::{BufRead, Read};

use super::cursor::Cursor;
use super::{BYTES_DIRECTIVE, FILE_DIRECTIVE, Fault, ReadError};
use crate::budget::Watch;
use crate::{Alphabet, Builder, Dictionary, MAX_LINE, Slp, VarId};

/// The most rules of one power: a square and a product for each bit of its count.
const RULES_OF_A_POWER: usize = 128;

/// Reads a text grammar without expanding it, in time linear in the file.
///
/// The items of a rule and the characters of a string become balanced trees of pairs.
///
/// # Errors
/// If the reader fails, or the grammar is malformed or passes a limit. The error gives the line.
pub fn read(reader: impl BufRead) -> Result<Slp, ReadError> {
    Watch::unheard(|watch| watch.read_text(reader))
}

impl Watch<'_> {
    /// [`text::read`](read).
    pub fn read_text(&mut self, reader: impl BufRead) -> Result<Slp, ReadError> {
        let mut parser = Parser::new(self.beside(0));
        let line = parser.lines(reader)?;
        let root = parser.definitions.last().ok_or(ReadError::NoRules)?.variable;
        // The block drops the rest of the parser.
        let Parser { builder, bytes, is_file_copy, .. } = { parser };
        let alphabet = if bytes { Alphabet::bytes() } else { Alphabet::chars() };
        let slp = self
            .finish(builder, root, alphabet)
            .map_err(|error| ReadError::Line { line, fault: error.into() })?;
        Ok(if is_file_copy { slp.into_file_copy() } else { slp })
    }
}

struct Definition {
    variable: Option<VarId>,
    line: u64,
}

struct Parser<'w> {
    /// It counts the lists. Each figure adds the builder and the names.
    watch: Watch<'w>,
    builder: Builder,
    /// A name's symbol is its index in `definitions`.
    names: Dictionary,
    definitions: Vec<Definition>,
    /// The items of the current rule, and then the characters of the current string.
    parts: Vec<VarId>,
    bytes: bool,
    is_file_copy: bool,
}

impl<'w> Parser<'w> {
    fn new(watch: Watch<'w>) -> Self {
        Self {
            watch,
            builder: Builder::new(),
            names: Dictionary::new(),
            definitions: Vec::new(),
            parts: Vec::new(),
            bytes: false,
            is_file_copy: false,
        }
    }

    /// Parses every line, and returns their number.
    fn lines(&mut self, mut reader: impl BufRead) -> Result<u64, ReadError> {
        let (mut buffer, mut line) = (Vec::new(), 0);
        loop {
            let in_next_line = |fault| ReadError::Line { line: line + 1, fault };
            self.watch.reserve(&mut buffer, 1).map_err(|error| in_next_line(error.into()))?;
            let room = buffer.capacity().min(MAX_LINE + 1) - buffer.len();
            let is_end = reader.by_ref().take(room as u64).read_until(b'\n', &mut buffer)? == 0;
            if buffer.len() > MAX_LINE {
                return Err(in_next_line(Fault::LongLine));
            }
            if !is_end && !buffer.ends_with(b"\n") {
                continue;
            }
            // A carriage return ends a line too, so a comment cannot swallow the rules after it.
            let text = buffer.strip_suffix(b"\n").unwrap_or(&buffer);
            for text in text.strip_suffix(b"\r").unwrap_or(text).split(|&byte| byte == b'\r') {
                line += 1;
                self.line(text, line).map_err(|fault| ReadError::Line { line, fault })?;
            }
            if is_end {
                return Ok(line);
            }
            buffer.clear();
        }
    }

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
        loop {
            if let Some(item) = self.item(cursor)? {
                self.push(item)?;
            }
            if cursor.at_end() {
                break;
            }
        }
        let variable = self.concat_from(0)?;
        self.watch.beside(self.builder.bytes()).intern(&mut self.names, name.as_bytes())?;
        self.watch.tell(self.builder.bytes() + self.names.bytes())?;
        self.watch.reserve(&mut self.definitions, 1)?;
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
        self.builder.keep_room(RULES_OF_A_POWER, self.names.bytes(), &mut self.watch)?;
        Ok(base.map_or(Ok(None), |base| self.builder.power(base, count))?)
    }

    fn string(&mut self, cursor: &mut Cursor<'_>) -> Result<Option<VarId>, Fault> {
        let (start, names) = (self.parts.len(), self.names.bytes());
        while let Some(c) = cursor.string_char()? {
            if self.bytes && u8::try_from(c).is_err() {
                return Err(Fault::NotAByte(c));
            }
            self.builder.keep_room(1, names, &mut self.watch)?;
            let terminal = self.builder.terminal(c.into());
            self.push(terminal)?;
        }
        self.concat_from(start)
    }

    fn push(&mut self, part: VarId) -> Result<(), Fault> {
        self.watch.reserve(&mut self.parts, 1)?;
        self.parts.push(part);
        Ok(())
    }

    /// Takes the parts from `start` on, and joins them.
    fn concat_from(&mut self, start: usize) -> Result<Option<VarId>, Fault> {
        let whole = self.watch.concat(&mut self.builder, &self.parts[start..], self.names.bytes());
        self.parts.truncate(start);
        Ok(whole?)
    }

    fn definition(&self, name: &str) -> Option<&Definition> {
        self.names.get(name.as_bytes()).map(|symbol| &self.definitions[symbol.0 as usize])
    }
}
