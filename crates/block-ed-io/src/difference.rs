//! Tells whether two files differ, and reads no further than their first difference.

use std::io::{BufRead, Read};

use block_ed::Unit;
use slp_core::MAX_LINE;

use crate::bytes::stream::Stream;
use crate::error::{Cause, Error};
use crate::format::Format;
use crate::ignore::Keys;
use crate::loaded::Loaded;
use crate::reader::Reader;
use crate::recognise::{Opened, Recognised};

/// What [`difference`] finds.
#[derive(Debug)]
pub enum Difference {
    /// Whether the inputs differ.
    Known(bool),
    /// One is a grammar, or they are not read by exact lines. Their strings are left to be compared.
    Strings(Box<[Loaded; 2]>),
}

/// Whether two inputs differ in their [exact lines](crate::Options::exact_lines), apart from what the first one's
/// options ignore.
///
/// ```
/// use std::io::{Read, repeat};
/// use block_ed_io::{Difference, Options, Reader, difference};
///
/// let endless = |line: &'static [u8]| Reader::new("log", line.chain(repeat(b'\n')), &Options::new().exact_lines());
/// assert!(matches!(difference([endless(b"one"), endless(b"two")])?, Difference::Known(true)));
/// # Ok::<(), block_ed_io::Error>(())
/// ```
///
/// # Errors
/// As for [`Reader::read`], in what is read.
pub fn difference(readers: [Reader<'_>; 2]) -> Result<Difference, Error> {
    let (mut a, mut b) = (readers[0].recognise()?, readers[1].recognise()?);
    let (options, is_exact) =
        (readers[0].options(), readers.iter().all(|one| one.options().exact_lines));
    let (
        Recognised { opened: Opened::Stream(first, first_format), .. },
        Recognised { opened: Opened::Stream(second, second_format), .. },
        true,
    ) = (&mut a, &mut b, is_exact)
    else {
        return Ok(Difference::Strings(
            [readers[0].load_from(a)?, readers[1].load_from(b)?].into(),
        ));
    };
    let (streams, formats) = ([first, second], [*first_format, *second_format]);
    let differ = match formats == [Format::Text; 2] && !options.ignore.is_nothing() {
        true => lines_differ(streams, [(); 2].map(|()| Keys::new(options.ignore.clone()))),
        false => bytes_differ(streams),
    };
    differ.map(Difference::Known).map_err(|(side, cause)| readers[side].blame(cause))
}

/// A failure, after the side that it is on.
type Fault = (usize, Cause);

fn bytes_differ([a, b]: [&mut Stream<'_>; 2]) -> Result<bool, Fault> {
    loop {
        let first = a.fill_buf().map_err(|error| (0, error.into()))?;
        let second = b.fill_buf().map_err(|error| (1, error.into()))?;
        match first.len().min(second.len()) {
            0 => return Ok(first.len() != second.len()),
            len if first[..len] != second[..len] => return Ok(true),
            len => [&mut *a as &mut dyn BufRead, &mut *b]
                .into_iter()
                .for_each(|side| side.consume(len)),
        }
    }
}

fn lines_differ(
    mut streams: [&mut Stream<'_>; 2],
    [mut own, mut other]: [Keys; 2],
) -> Result<bool, Fault> {
    let mut lines = [Vec::new(), Vec::new()];
    loop {
        let mut has_line = [false; 2];
        for (side, (stream, line)) in streams.iter_mut().zip(&mut lines).enumerate() {
            line.clear();
            let read = stream.take(MAX_LINE as u64 + 1).read_until(b'\n', line);
            has_line[side] = read.map_err(|error| (side, error.into()))? > 0;
            // The token of a last line without a line feed is the only one that has one.
            match line.pop_if(|last| *last == b'\n') {
                None if line.len() > MAX_LINE => return Err((side, Cause::LongToken(Unit::Line))),
                None => line.push(b'\n'),
                Some(_) => {}
            }
        }
        if has_line != [true; 2] {
            return Ok(has_line[0] != has_line[1]);
        } else if lines[0] != lines[1] && own.of(&lines[0]) != other.of(&lines[1]) {
            return Ok(true);
        }
    }
}
