//! Cuts a straight-line program into pieces that its variables generate.
