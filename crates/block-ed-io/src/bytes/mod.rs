//! The readers: from a file or a pipe to unpacked, decoded bytes.

pub(crate) mod blank_end;
pub(crate) mod decode;
pub(crate) mod decompress;
pub(crate) mod gzip;
mod lz4;
mod members;
pub(crate) mod source;
pub(crate) mod stream;
mod window;
#[cfg(feature = "xz")]
mod xz;
#[cfg(feature = "zstd")]
mod zstd;
