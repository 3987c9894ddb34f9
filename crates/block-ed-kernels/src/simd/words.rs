//! Vectors of words, for the bit-parallel kernels.

/// Vectors of 64-bit words.
pub(crate) trait Words: Copy + Send + Sync + 'static {
    type Vector: Copy;
    const LANES: usize;

    /// Narrower vectors, where those are faster on few words. Otherwise it is `Self`.
    type Narrow: Words;
    fn narrow(self) -> Self::Narrow;

    /// Runs `work` compiled for this instruction set. Mark it `#[inline(always)]`.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, word: u64) -> Self::Vector;
    /// Reads the first `LANES` words.
    fn load(self, words: &[u64]) -> Self::Vector;
    /// Writes the first `LANES` words.
    fn store(self, vector: Self::Vector, words: &mut [u64]);
    /// Takes lane `l` from the vector `source(l)`.
    fn pick(self, source: impl Fn(usize) -> Self::Vector) -> Self::Vector;

    /// Takes `RUN` lanes from `x`, the next `RUN` from `y`, and so on.
    #[inline(always)]
    fn alternate<const RUN: usize>(self, x: Self::Vector, y: Self::Vector) -> Self::Vector {
        self.pick(
            #[inline(always)]
            |lane| if lane & RUN == 0 { x } else { y },
        )
    }

    fn and(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn or(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn xor(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// `x & !y`.
    fn without(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;

    /// Shifts each word left by its own count, which is below 64.
    fn shift_left(self, x: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// The same to the right.
    fn shift_right(self, x: Self::Vector, counts: Self::Vector) -> Self::Vector;

    /// Each word's top bit, as 0 or 1.
    fn top_bit(self, x: Self::Vector) -> Self::Vector;

    /// Moves each lane up by one, and puts `word` into the first.
    fn shift_in(self, x: Self::Vector, word: u64) -> Self::Vector;
    /// The low byte of the last lane.
    fn last_byte(self, x: Self::Vector) -> u8;
}
