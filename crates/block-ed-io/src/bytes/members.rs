//! Reads the members of an archive one after another, past the zeros that tapes and `dd` pad with.

use std::io::{self, BufRead, Read};

use super::stream::Stream;

pub(super) struct Members<'a, D> {
    current: Option<D>,
    /// Starts a decoder of one member, and takes the rest of the stream back from it.
    open: fn(Stream<'a>) -> io::Result<D>,
    close: fn(D) -> Stream<'a>,
}

impl<'a, D> Members<'a, D> {
    pub(super) fn new(
        source: Stream<'a>,
        open: fn(Stream<'a>) -> io::Result<D>,
        close: fn(D) -> Stream<'a>,
    ) -> io::Result<Self> {
        Ok(Self { current: Some(open(source)?), open, close })
    }
}

impl<D: Read> Read for Members<'_, D> {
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
