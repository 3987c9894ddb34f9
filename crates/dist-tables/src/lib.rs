//! Edit cost models and DIST tables: build, merge and apply.
