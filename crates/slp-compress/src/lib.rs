//! Compresses text into straight-line programs.
