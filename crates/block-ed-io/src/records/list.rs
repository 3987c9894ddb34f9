//! All records of a file, in little more memory than their text.

use std::io::BufRead;

use block_ed::{Alphabet, Input, Symbol, Unit};
use slp_core::Dictionary;
use slp_core::budget::{Account, Charge};

use super::{Records, Rest};
use crate::content::Content;
use crate::error::{Cause, Error, Result};
use crate::loaded::Loaded;
use crate::memory;
use crate::parse::nfc::composed;

/// A record of more symbols or bytes stays as it was read.
const LONGEST: usize = 1 << 11;

/// The strings of a file and their names. A [`Loaded`] takes a thousand bytes, and a short record here its own and 20 more.
///
/// ```
/// use block_ed_io::{List, Options, Reader};
///
/// let options = Options::new().line_records(true);
/// let list = List::read(Reader::new("names", &b"Ann\nBob\nEve\n"[..], &options).records()?, options.account(), &mut |_| {})?;
/// assert_eq!(Vec::from_iter(list.names()), ["Ann", "Bob", "Eve"]);
/// let found = block_ed::Comparer::new().nearest("Rob", list.inputs(), 1, None)?.value;
/// assert_eq!(found[0].column, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct List {
    /// The names end to end, and likewise the strings that are not their own names, as they are compared.
    names: Vec<u8>,
    text: Vec<u8>,
    words: Vec<Symbol>,
    /// Where each record's name ends, and where its string is.
    records: Vec<(usize, Place)>,
    alphabet: Alphabet,
    /// The first record, and the long ones.
    whole: Vec<Loaded>,
    charge: Charge,
}

/// Which store has a string, and how long it is there.
#[derive(Clone, Copy, Debug)]
enum Place {
    Name,
    Chars(u16),
    Bytes(u16),
    Words(u16),
    Whole,
}

impl List {
    /// Reads all records, within the budget of `account`. `see` is shown at least the first, and each that has notes.
    ///
    /// # Errors
    /// The first among the records, or if memory runs out.
    pub fn read(
        mut records: Records<'_>,
        account: &Account,
        see: &mut dyn FnMut(&Loaded),
    ) -> Result<Self, Error> {
        let (names, text, words, places, whole) = Default::default();
        let mut list = Self {
            names,
            text,
            words,
            records: places,
            alphabet: Alphabet::ids(),
            whole,
            charge: account.open(),
        };
        let (mut dictionary, for_dictionary) = (Dictionary::new(), account.open());
        while let Some(record) = records.next() {
            let record = record?;
            see(&record);
            let file = record.file.clone();
            let add = || {
                list.add(record, (&mut dictionary, &for_dictionary))?;
                let is_between_lines = records.ready.is_empty() && records.end_line()?;
                if is_between_lines && records.ready.is_empty() {
                    records.plain_lines(&mut list)
                } else {
                    Ok(())
                }
            };
            add().map_err(|cause| Error { file: file.to_string(), cause })?;
        }
        if let Some(first) = list.whole.first() {
            drop(for_dictionary);
            list.charge
                .add(dictionary.bytes())
                .map_err(|lack| Error { file: first.file.to_string(), cause: lack.into() })?;
            list.alphabet = Alphabet::tokens(
                first
                    .compared()
                    .alphabet()
                    .unit()
                    .filter(|&unit| unit == Unit::Line)
                    .unwrap_or(Unit::Word),
                dictionary,
            );
        }
        Ok(list)
    }

    fn add(
        &mut self,
        record: Loaded,
        (dictionary, charge): (&mut Dictionary, &Charge),
    ) -> Result<()> {
        let name = record.title()?;
        let place = match record.compared() {
            _ if self.whole.is_empty() => Place::Whole,
            Content::Chars(text) if *text == name => Place::Name,
            Content::Chars(text) if text.len() <= LONGEST => {
                Place::Chars(append(&mut self.text, text.as_bytes(), &self.charge)?)
            }
            Content::Bytes(bytes) if bytes.len() <= LONGEST => {
                Place::Bytes(append(&mut self.text, bytes, &self.charge)?)
            }
            Content::Tokens(words, alphabet) if words.len() <= LONGEST => {
                let spelled = words.iter().filter_map(|&word| alphabet.dictionary()?.token(word));
                let own = spelled
                    .map(|word| memory::intern(dictionary, word, charge))
                    .collect::<Result<Vec<_>>>()?;
                Place::Words(append(&mut self.words, &own, &self.charge)?)
            }
            _ => Place::Whole,
        };
        self.push(&name, place)?;
        self.whole.extend(matches!(place, Place::Whole).then_some(record));
        Ok(())
    }

    fn push(&mut self, name: &str, place: Place) -> Result<()> {
        append(&mut self.names, name.as_bytes(), &self.charge)?;
        append(&mut self.records, &[(self.names.len(), place)], &self.charge).map(drop)
    }

    /// The first record, which tells the file's name and format.
    pub fn first(&self) -> Option<&Loaded> {
        self.whole.first()
    }

    /// The [title](Loaded::title) of each record.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        let (all, mut start) = (as_text(&self.names), 0);
        self.records.iter().map(move |&(end, _)| &all[std::mem::replace(&mut start, end)..end])
    }

    /// Each string, as it is compared.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = Input<'_>> + Clone {
        let (mut text, mut words, mut whole) = (&self.text[..], &self.words[..], self.whole.iter());
        self.names().zip(&self.records).map(move |(name, &(_, place))| match place {
            Place::Name => name.into(),
            Place::Chars(len) => as_text(next(&mut text, len)).into(),
            Place::Bytes(len) => next(&mut text, len).into(),
            Place::Words(len) => Input::symbols(next(&mut words, len), self.alphabet.clone()),
            Place::Whole => whole.next().expect("each such record is kept").input(),
        })
    }

    /// Whether some symbol is spelled like this.
    pub fn holds(&self, spelling: &str) -> bool {
        let has = |text: &[u8]| memchr::memmem::find(text, spelling.as_bytes()).is_some();
        let are_lines = self.first().is_some_and(|first| first.is_line);
        has(&self.text)
            || are_lines && has(&self.names)
            || self.whole.iter().any(|record| record.content.holds(spelling))
    }
}

fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("only text was stored there")
}

fn next<'a, T>(store: &mut &'a [T], len: u16) -> &'a [T] {
    store.split_off(..usize::from(len)).unwrap_or_default()
}

/// Returns the low bits of their number.
fn append<T: Copy>(store: &mut Vec<T>, items: &[T], charge: &Charge) -> Result<u16> {
    memory::reserve(store, items.len(), charge)?;
    store.extend_from_slice(items);
    Ok(items.len() as u16)
}

impl Records<'_> {
    /// Makes the line that has been read ready, if plain lines may follow it, and says whether they may.
    fn end_line(&mut self) -> Result<bool> {
        let Some(Rest::Lines(stream, nfc)) = &mut self.rest else { return Ok(false) };
        if !nfc.is_drained() {
            return Ok(false);
        }
        // The line feed of a CRLF is passed over.
        let mut chunk = stream.fill_buf()?;
        if chunk.len() > 1
            && chunk[0] == b'\n'
            && !nfc.next.is_between_lines(chunk)
            && nfc.next.is_between_lines(b".")
        {
            stream.consume(1);
            chunk = stream.fill_buf()?;
        }
        let may_follow = !chunk.is_empty()
            && nfc.next.is_between_lines(chunk)
            && nfc.next.next.ends_before_plain_lines()?;
        self.ready.extend(nfc.next.next.done.drain(..).map(Ok));
        Ok(may_follow)
    }

    /// Takes lines from the buffer as they stand, which spares the cost of making a record of each. It leaves
    /// the last one, which may be cut.
    fn plain_lines(&mut self, list: &mut List) -> Result<()> {
        let Some(Rest::Lines(stream, nfc)) = &mut self.rest else { return Ok(()) };
        let (chunk, mut done) = (stream.fill_buf().map_err(Cause::from)?, 0);
        while let Some(len) =
            memchr::memchr2(b'\n', b'\r', &chunk[done..]).filter(|len| done + len + 2 < chunk.len())
        {
            let line = composed(&chunk[done..done + len]);
            let Some(line) = str::from_utf8(&line).ok().filter(|_| len <= LONGEST) else { break };
            list.push(line, Place::Name)?;
            nfc.next.skip(1);
            done += len + 1 + usize::from(chunk[done + len..].starts_with(b"\r\n"));
        }
        stream.consume(done);
        Ok(())
    }
}
