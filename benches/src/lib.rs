//! Criterion benchmarks and the inputs that they run on.
