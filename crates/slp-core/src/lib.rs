//! Straight-line programs: building, checking, access and grammar files.
