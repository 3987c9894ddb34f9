//! Turns counts of 1s, one for each cell of a boundary, into bits, one for each seaweed, and back.
//!
//! With one or two bits a cell, as indel and Levenshtein costs have, eight cells go at once.

const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// Writes each cell's count of 1s as `blow_up` bits. The 1s come last, which is the lowest line
/// between the cell's two vertices. Cells of one or two bits must fill whole words.
#[inline(always)]
pub(super) fn spell(ones: &[u8], blow_up: usize, bits: &mut Vec<u64>) {
    bits.clear();
    bits.resize(ones.len() * blow_up / 64 + 2, 0);
    if blow_up <= 2 {
        for (word, ones) in bits.iter_mut().zip(ones.chunks_exact(64 / blow_up)) {
            for (at, &eight) in ones.as_chunks().0.iter().enumerate() {
                *word |= gather(u64::from_le_bytes(eight), blow_up) << (8 * blow_up * at);
            }
        }
    } else {
        let all = u64::MAX >> (64 - blow_up);
        for (cell, &ones) in ones.iter().enumerate() {
            let field = all ^ (all >> (ones / 2) >> ones.div_ceil(2));
            let (word, shift) = (cell * blow_up / 64, cell * blow_up % 64);
            bits[word] |= field << shift;
            bits[word + 1] |= field >> 1 >> (63 - shift);
        }
    }
}

/// Counts the 1s in each cell's `blow_up` bits, where both are as long as for [`spell`].
#[inline(always)]
pub(super) fn count(bits: &[u64], blow_up: usize, ones: &mut [u8]) {
    if blow_up <= 2 {
        let table = &COUNTS[blow_up - 1];
        for (word, ones) in bits.iter().zip(ones.chunks_exact_mut(64 / blow_up)) {
            for (byte, ones) in
                word.to_le_bytes().into_iter().zip(ones.chunks_exact_mut(8 / blow_up))
            {
                ones.copy_from_slice(&table[usize::from(byte)][..ones.len()]);
            }
        }
    } else {
        for (cell, ones) in ones.iter_mut().enumerate() {
            let (word, shift) = (cell * blow_up / 64, cell * blow_up % 64);
            let field = bits[word] >> shift | bits[word + 1] << 1 << (63 - shift);
            *ones = (field << (64 - blow_up)).count_ones() as u8;
        }
    }
}

/// The bits of eight cells, whose counts are a byte each.
#[inline(always)]
fn gather(ones: u64, blow_up: usize) -> u64 {
    if blow_up == 1 {
        return lowest_bits(ones);
    }
    // Counts of 0, 1 and 2 become 00, 10 and 11.
    let fields = ones + ((ones | ones >> 1) & LOW_BITS);
    let pairs = (fields | fields >> 6) & 0x000f_000f_000f_000f;
    pairs.wrapping_mul(0x0001_0010_0100_1000) >> 48
}

/// The lowest bit of each byte, side by side.
#[inline(always)]
pub(super) fn lowest_bits(bytes: u64) -> u64 {
    (bytes & LOW_BITS).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// The counts of the cells in a byte, at one bit a cell and at two.
static COUNTS: [[[u8; 8]; 256]; 2] = {
    let (mut tables, mut at) = ([[[0; 8]; 256]; 2], 0);
    while at < 256 * 8 {
        let (byte, bit) = (at / 8, at % 8);
        let one = (byte >> bit & 1) as u8;
        tables[0][byte][bit] = one;
        tables[1][byte][bit / 2] += one;
        at += 1;
    }
    tables
};
