//! Decodes zstd, and charges each frame's window before it is allocated.

use std::io::{self, Read};
use std::sync::Arc;

use zstd::stream::raw::{self, DParameter, InBuffer, Operation, OutBuffer, WriteBuf};
use zstd::stream::zio;

use super::stream::Stream;
use super::window::Windows;

const LONGEST_HEADER: usize = 18;

pub(super) fn decoder(source: Stream<'_>, windows: Arc<Windows>) -> io::Result<impl Read + Send> {
    let mut state = raw::Decoder::new()?;
    // The most that `zstd --long` writes.
    state.set_parameter(DParameter::WindowLogMax(31.min(usize::BITS - 2)))?;
    Ok(zio::Reader::new(source, Metered { state, header: Some(Vec::new()), widest: 0, windows }))
}

struct Metered {
    state: raw::Decoder<'static>,
    /// The start of the current frame, until its window is known.
    header: Option<Vec<u8>>,
    widest: u64,
    windows: Arc<Windows>,
}

impl Operation for Metered {
    fn run<C: WriteBuf + ?Sized>(
        &mut self,
        input: &mut InBuffer<'_>,
        output: &mut OutBuffer<'_, C>,
    ) -> io::Result<usize> {
        if let Some(header) = &mut self.header {
            // The decoder takes all of an unfinished header, so no byte is seen twice.
            header.extend(input.src[input.pos()..].iter().take(LONGEST_HEADER));
            if let Some(window) = window(header) {
                self.windows.widen("zstd", window.saturating_sub(self.widest))?;
                (self.header, self.widest) = (None, window.max(self.widest));
            }
        }
        self.state.run(input, output)
    }

    fn reinit(&mut self) -> io::Result<()> {
        self.header = Some(Vec::new());
        self.state.reinit()
    }

    fn finish<C: WriteBuf + ?Sized>(
        &mut self,
        output: &mut OutBuffer<'_, C>,
        finished_frame: bool,
    ) -> io::Result<usize> {
        self.state.finish(output, finished_frame)
    }
}

/// The history that a frame needs, by RFC 8878, or `None` if more of its header must be seen.
fn window(header: &[u8]) -> Option<u64> {
    if header.first_chunk()? != b"\x28\xB5\x2F\xFD" {
        return Some(0);
    }
    let flags = usize::from(*header.get(4)?);
    let is_one_segment = flags & 0x20 != 0;
    let start = 5 + usize::from(!is_one_segment) + [0, 1, 2, 4][flags & 3];
    let field = header.get(start..start + [usize::from(is_one_segment), 2, 4, 8][flags >> 6])?;
    let content = match field.iter().rfold(0, |high, &low| high << 8 | u64::from(low)) {
        _ if field.is_empty() => u64::MAX,
        size if field.len() == 2 => size + 256,
        size => size,
    };
    let stated = || (8 + u64::from(header[5] & 7)) << (7 + (header[5] >> 3));
    Some(if is_one_segment { content } else { content.min(stated()) })
}
