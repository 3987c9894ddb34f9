//! Decodes xz and `.lzma`, and charges each window before it is allocated.

use std::io::{self, BufRead, Read};
use std::sync::Arc;

use liblzma::stream::{self, Action, Status};

use super::stream::Stream;
use super::window::Windows;

/// The decoder does not say how much it needs, so its limit is raised in steps until it is content.
const STEP: u64 = 1 << 18;

pub(super) struct Decoder<'a> {
    name: &'static str,
    source: Stream<'a>,
    state: stream::Stream,
    windows: Arc<Windows>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(
        name: &'static str,
        source: Stream<'a>,
        windows: Arc<Windows>,
    ) -> io::Result<Self> {
        windows.widen(name, STEP)?;
        // It takes `.lzma` too, and refuses whatever follows that.
        let state = stream::Stream::new_auto_decoder(STEP, stream::CONCATENATED)?;
        Ok(Self { name, source, state, windows })
    }

    fn raise_limit(&mut self) -> io::Result<()> {
        let mut limit = self.state.memlimit();
        loop {
            self.windows.widen(self.name, STEP)?;
            limit += STEP;
            if self.state.set_memlimit(limit).is_ok() {
                return Ok(());
            }
        }
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            let input = self.source.fill_buf()?;
            let (is_last, before) =
                (input.is_empty(), (self.state.total_in(), self.state.total_out()));
            let action = if is_last { Action::Finish } else { Action::Run };
            let status = self.state.process(input, buffer, action);
            let taken = (self.state.total_in() - before.0) as usize;
            let written = (self.state.total_out() - before.1) as usize;
            self.source.consume(taken);
            match status {
                Err(stream::Error::MemLimit) => self.raise_limit()?,
                Err(error) => return Err(error.into()),
                Ok(Status::StreamEnd) => return Ok(written),
                Ok(_) if written > 0 => {}
                Ok(_) if is_last => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(_) if taken == 0 => return Err(io::Error::other("corrupt xz stream")),
                Ok(_) => {}
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
