//! Reads the members of an archive one after another, past the zeros that tapes and `dd` pad with.

use std::io::{self, BufRead, Read};

use super::stream::Stream;

pub(super) struct Members<'a, D, O> {
    current: Option<D>,
    /// Starts a decoder of one member, and takes the rest of the stream back from it.
    open: O,
    close: fn(D) -> Stream<'a>,
}

impl<'a, D, O: Fn(Stream<'a>) -> io::Result<D>> Members<'a, D, O> {
    pub(super) fn new(source: Stream<'a>, open: O, close: fn(D) -> Stream<'a>) -> io::Result<Self> {
        Ok(Self { current: Some(open(source)?), open, close })
    }
}

impl<'a, D: Read, O: Fn(Stream<'a>) -> io::Result<D>> Read for Members<'a, D, O> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.current.take_if(|_| !buffer.is_empty()) {
            match member.read(buffer) {
                Ok(0) => {}
                outcome => {
                    self.current = Some(member);
                    return outcome;
                }
            }
            let mut rest = (self.close)(member);
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.current = (!rest.head().is_empty()).then(|| (self.open)(rest)).transpose()?;
        }
        Ok(0)
    }
}
