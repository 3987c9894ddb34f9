//! Levenshtein distances of many short strings at once, with several strings in each word.
//!
//! ```text
//!   | guard | the string's rows | padding | guard | ...      A *field* for each string
//! ```
//!
//! Myers' recurrence runs on whole words. The guard bit stops carries and shifts, and the padding passes
//! the first row on unchanged. A second word counts each field's bound less its distance, so that a hit
//! shows in one bit. Eight words are a *group*, and several groups, or texts, are in flight at a time.

use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::simd::{Words, with_isa};

const WORDS: usize = 8;

/// Columns between looks for hits.
const TILE: usize = 32;

/// The least field, which has room to count [`PackedLanes::LONGEST_TEXT`].
const LEAST_FIELD: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct PackedLine([u64; WORDS]);

/// A group of strings and the text that it crosses, by the classes of its symbols.
#[derive(Clone, Copy)]
pub struct Crossing<'t> {
    /// The number of the group of strings.
    pub group: usize,
    /// The classes of the text's letters.
    pub text: &'t [u8],
}

/// Short strings, several in each word, under Levenshtein's costs.
pub struct PackedLanes {
    isa: Isa,
    field: usize,
    /// The lowest bit of each field.
    lowest: u64,
    classes: usize,
    /// By group, and then by class.
    masks: Vec<PackedLine>,
    /// For each group, the bits that are rows, and the counters before any text.
    rows: Vec<PackedLine>,
    counters: Vec<PackedLine>,
    /// Each string's length and bound.
    strings: Vec<(u8, u16)>,
}

/// The bits that are the same in every word.
#[derive(Clone, Copy)]
struct Fields<V> {
    lowest: V,
    body: V,
    last_row: V,
}

impl PackedLanes {
    /// What it is, for reports.
    pub const NAME: &str = "bit-parallel Levenshtein, with short strings packed into lanes";
    /// The most letters in a string.
    pub const LONGEST: usize = 63;
    /// For a whole distance. A search has no limit.
    pub(crate) const LONGEST_TEXT: usize = 1 << 13;
    /// The crossings that run at once, to hide the latency of the recurrence.
    pub const IN_FLIGHT: usize = 4;

    /// The memory for so many strings over so many classes of letters.
    pub fn bytes(strings: usize, classes: usize) -> u128 {
        (strings.div_ceil(WORDS) * (classes + 2) * size_of::<PackedLine>() + 4 * strings) as u128
    }

    /// Packs strings of these lengths. `rows(string, class)` has a bit for each row that the class
    /// matches. In a search an occurrence may start anywhere. Every bound starts at 0.
    pub fn new(
        lengths: &[usize],
        classes: usize,
        rows: impl Fn(usize, usize) -> u64,
        is_search: bool,
        isa: Isa,
    ) -> Self {
        let mut lanes = Self::unmatched(lengths, classes, 0, isa);
        for (string, &len) in lengths.iter().enumerate() {
            let ((group, word, shift), padding) = (lanes.place(string), lanes.field - 1 - len);
            for class in 0..classes {
                let free = (u64::from(is_search) << padding) - u64::from(is_search);
                lanes.masks[group * classes + class].0[word] |=
                    (rows(string, class) << padding | free) << shift;
            }
        }
        lanes
    }

    /// Packs strings over so many letters, for whole distances.
    pub fn of_strings(strings: &[&[Letter]], letters: usize, isa: Isa) -> Self {
        let lengths = Vec::from_iter(strings.iter().map(|string| string.len()));
        let mut lanes = Self::unmatched(&lengths, letters, Self::LONGEST_TEXT, isa);
        for (number, string) in strings.iter().enumerate() {
            let (group, word, shift) = lanes.place(number);
            for (bit, letter) in (shift + lanes.field - 1 - string.len()..).zip(*string) {
                lanes.masks[group * letters + letter.index()].0[word] |= 1 << bit;
            }
        }
        lanes
    }

    /// Strings that match no class yet.
    fn unmatched(lengths: &[usize], classes: usize, bound: usize, isa: Isa) -> Self {
        let field = lengths.iter().map(|len| len + 1).fold(LEAST_FIELD, usize::max);
        let groups = lengths.len().div_ceil(WORDS * (64 / field));
        let lines = |count: usize| vec![PackedLine::default(); count];
        let strings = lengths.iter().map(|&len| (len as u8, 0)).collect();
        let mut lanes = Self {
            isa,
            field,
            lowest: (0..64 / field).fold(0, |word, number| word | 1 << (number * field)),
            classes,
            masks: lines(groups * classes),
            rows: lines(groups),
            counters: Vec::new(),
            strings,
        };
        // The counter of an empty field is too far below its top bit to reach it.
        lanes.counters = vec![PackedLine([lanes.in_each_field(1 << (field - 2)); WORDS]); groups];
        for (string, &len) in lengths.iter().enumerate() {
            let ((group, word, shift), padding) = (lanes.place(string), field - 1 - len);
            lanes.rows[group].0[word] |= ((1 << len) - 1) << padding << shift;
            lanes.set_bound(string, bound);
        }
        lanes
    }

    /// How many groups of strings it has. A crossing takes one group.
    pub fn groups(&self) -> usize {
        self.rows.len()
    }

    /// The most strings in a group.
    pub fn group_size(&self) -> usize {
        WORDS * (64 / self.field)
    }

    /// Makes distances up to `bound` hits.
    pub fn set_bound(&mut self, string: usize, bound: usize) {
        let ((group, word, shift), own) = (self.place(string), &mut self.strings[string]);
        own.1 = bound.min(Self::LONGEST_TEXT) as u16;
        let counter = (1 << (self.field - 1)) + u64::from(own.1) - u64::from(own.0);
        let word = &mut self.counters[group].0[word];
        *word = *word & !(u64::MAX >> (64 - self.field) << shift) | counter << shift;
    }

    fn place(&self, string: usize) -> (usize, usize, usize) {
        let in_group = string % self.group_size();
        (string / self.group_size(), in_group % WORDS, in_group / WORDS * self.field)
    }

    fn in_each_field(&self, bits: u64) -> u64 {
        self.lowest * bits
    }

    /// Tells `found` each string of a group that is within its bound, in order, and its distance.
    #[inline(always)]
    fn hits(
        &self,
        group: usize,
        counters: &PackedLine,
        guards: u64,
        mut found: impl FnMut(usize, usize),
    ) {
        let any = counters.0.iter().fold(0, |any, word| any | word) & guards;
        for shift in (0..64 / self.field * self.field)
            .step_by(self.field)
            .filter(|shift| any >> shift >> (self.field - 1) & 1 != 0)
        {
            for (word, counters) in counters.0.iter().map(|word| word >> shift).enumerate() {
                let string = group * self.group_size() + shift / self.field * WORDS + word;
                if counters >> (self.field - 1) & 1 != 0 {
                    found(
                        string,
                        usize::from(self.strings[string].1)
                            - (counters & ((1 << (self.field - 1)) - 1)) as usize,
                    );
                }
            }
        }
    }

    /// Tells `found` each hit of up to [`Self::IN_FLIGHT`] crossings: the crossing's number, the string,
    /// the end and the distance. The ends of one crossing come in order.
    pub fn search(
        &self,
        crossings: &[Crossing<'_>],
        found: &mut dyn FnMut(usize, usize, usize, usize),
    ) {
        let slots: [Crossing<'_>; Self::IN_FLIGHT] =
            std::array::from_fn(|slot| crossings[slot.min(crossings.len() - 1)]);
        let (mut states, guards) =
            (self.start(slots.map(|slot| slot.group)), self.in_each_field(1 << (self.field - 1)));
        let mut history = [[PackedLine::default(); Self::IN_FLIGHT]; TILE];
        let longest = slots.iter().map(|slot| slot.text.len()).max().unwrap_or(0);
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || for at in (0..longest).step_by(TILE) {
                let mut tiles = [[0; TILE]; Self::IN_FLIGHT];
                for (tile, slot) in tiles.iter_mut().zip(&slots) {
                    let rest = slot.text.get(at..).unwrap_or(&[]);
                    match rest.first_chunk() {
                        Some(whole) => *tile = *whole,
                        None => tile[..rest.len()].copy_from_slice(rest),
                    }
                }
                let (texts, history) = (
                    tiles.each_ref().map(|tile| &tile[..]),
                    &mut history[..TILE.min(longest - at)],
                );
                let seen = self.cross::<_, true>(
                    simd,
                    slots.map(|slot| slot.group),
                    texts,
                    &mut states,
                    history,
                );
                for (number, slot) in
                    crossings.iter().enumerate().filter(|slot| seen[slot.0] & guards != 0)
                {
                    for (end, counters) in (at + 1..=slot.text.len()).zip(&*history) {
                        self.hits(slot.group, &counters[number], guards, |string, distance| {
                            found(number, string, end, distance)
                        });
                    }
                }
            }
        ));
    }

    /// How many strings a word holds.
    pub fn strings_in_a_word(&self) -> usize {
        64 / self.field
    }

    /// The other way round, for a few strings: one word of them from the `first` on, and another text in each lane.
    /// Tells `found` the text's number, the string, the end and the distance of each hit. `classes` has each byte's.
    pub fn search_texts(
        &self,
        first: usize,
        classes: &[u8; 256],
        texts: &[&[u8]],
        found: &mut dyn FnMut(usize, usize, usize, usize),
    ) {
        let strings = first..self.strings.len().min(first + self.strings_in_a_word());
        let (field, guards) =
            (u64::MAX >> (64 - self.field), self.in_each_field(1 << (self.field - 1)));
        let word = |empty: u64, line: &dyn Fn(usize) -> PackedLine| {
            strings.clone().fold(empty, |all, string| {
                let ((group, word, shift), to) =
                    (self.place(string), (string - first) * self.field);
                all & !(field << to) | (line(group).0[word] >> shift & field) << to
            })
        };
        let by_class = Vec::from_iter(
            (0..self.classes)
                .map(|class| word(0, &|group| self.masks[group * self.classes + class])),
        );
        let masks = classes.map(|class| by_class[usize::from(class)]);
        let start = [
            word(0, &|group| self.rows[group]),
            0,
            word(guards >> 1, &|group| self.counters[group]),
        ];
        // Each column's matches, and then its counters.
        let mut tile = [[PackedLine::default(); Self::IN_FLIGHT]; TILE];
        for (batch, texts) in texts.chunks(Self::IN_FLIGHT * WORDS).enumerate() {
            let mut states = [start.map(|word| PackedLine([word; WORDS])); Self::IN_FLIGHT];
            for at in (0..texts.iter().map(|text| text.len()).max().unwrap_or(0)).step_by(TILE) {
                for (lane, text) in texts.iter().enumerate() {
                    let mut fill = |bytes: &[u8]| {
                        for (column, &byte) in tile.iter_mut().zip(bytes) {
                            column[lane / WORDS % Self::IN_FLIGHT].0[lane % WORDS] =
                                masks[usize::from(byte)];
                        }
                    };
                    // A length that is known unrolls the loop.
                    let rest = text.get(at..).unwrap_or(&[]);
                    rest.first_chunk::<TILE>()
                        .map(|whole| fill(whole))
                        .unwrap_or_else(|| fill(rest));
                }
                let seen = with_isa!(self.isa, |simd| simd.enter(
                    #[inline(always)]
                    || self.cross_tile(simd, &mut states, &mut tile)
                ));
                for (lane, text) in texts
                    .iter()
                    .enumerate()
                    .filter(|own| seen[own.0 / WORDS].0[own.0 % WORDS] & guards != 0)
                {
                    for (end, column) in (at + 1..=text.len()).zip(&tile) {
                        for string in strings.clone() {
                            let counter = column[lane / WORDS].0[lane % WORDS]
                                >> ((string - first) * self.field)
                                & field;
                            if let Some(spare) = counter.checked_sub(field / 2 + 1) {
                                let distance = usize::from(self.strings[string].1) - spare as usize;
                                found(
                                    batch * Self::IN_FLIGHT * WORDS + lane,
                                    string,
                                    end,
                                    distance,
                                );
                            }
                        }
                    }
                }
            }
        }
    }

    /// Crosses columns whose matches are given, puts the counters in their place, and returns all the bits of those.
    #[inline(always)]
    fn cross_tile<W: Words>(
        &self,
        simd: W,
        states: &mut [[PackedLine; 3]; Self::IN_FLIGHT],
        tile: &mut [[PackedLine; Self::IN_FLIGHT]; TILE],
    ) -> [PackedLine; Self::IN_FLIGHT] {
        let (fields, mut seen) = (self.fields(simd), [PackedLine::default(); Self::IN_FLIGHT]);
        for word in (0..WORDS).step_by(W::LANES) {
            let (mut vectors, mut any) =
                (load(simd, states, word), [simd.splat(0); Self::IN_FLIGHT]);
            for column in tile.iter_mut() {
                for slot in 0..Self::IN_FLIGHT {
                    advance::<W, true>(
                        simd,
                        fields,
                        simd.load(&column[slot].0[word..]),
                        &mut vectors[slot],
                    );
                    simd.store(vectors[slot][2], &mut column[slot].0[word..]);
                    any[slot] = simd.or(any[slot], vectors[slot][2]);
                }
            }
            store(simd, (vectors, any), (states, &mut seen), word);
        }
        seen
    }

    #[inline(always)]
    fn fields<W: Words>(&self, simd: W) -> Fields<W::Vector> {
        Fields {
            lowest: simd.splat(self.lowest),
            body: simd.splat(self.lowest.wrapping_mul((1 << (self.field - 1)) - 1)),
            last_row: simd.splat(self.field as u64 - 2),
        }
    }

    /// Tells `found` each string of these groups that is within `most` of the whole text, in order. What it returns
    /// is the next `most`. The lanes must be [of strings](Self::of_strings).
    #[inline]
    pub fn distances(
        &self,
        groups: std::ops::Range<usize>,
        text: &[u8],
        mut most: u64,
        mut found: impl FnMut(usize, usize) -> u64,
    ) {
        let guards = self.in_each_field(1 << (self.field - 1));
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || for first in groups.clone().step_by(Self::IN_FLIGHT) {
                let slots = std::array::from_fn(|slot| (first + slot).min(groups.end - 1));
                let mut states = self.start(slots);
                self.cross::<_, false>(simd, slots, [text; Self::IN_FLIGHT], &mut states, &mut []);
                for (group, [.., counters]) in (first..groups.end).zip(&states) {
                    let cut = (Self::LONGEST_TEXT as u64).saturating_sub(most);
                    let lowered = PackedLine(counters.0.map(|word| word - self.in_each_field(cut)));
                    if lowered.0.iter().fold(0, |any, word| any | word) & guards != 0 {
                        self.hits(group, &lowered, guards, |string, distance| {
                            most = found(string, distance - cut as usize);
                        });
                    }
                }
            }
        ));
    }

    /// Writes each string's distance from the whole text. The lanes must be [of strings](Self::of_strings).
    pub fn all_distances(&self, text: &[u8], distances: &mut [[u8; 4]]) {
        let low_bits = (1 << (self.field - 1)) - 1;
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || for (first, distances) in (0..)
                .step_by(Self::IN_FLIGHT)
                .zip(distances.chunks_mut(Self::IN_FLIGHT * self.group_size()))
            {
                let slots = std::array::from_fn(|slot| (first + slot).min(self.groups() - 1));
                let mut states = self.start(slots);
                self.cross::<_, false>(simd, slots, [text; Self::IN_FLIGHT], &mut states, &mut []);
                for ([.., counters], distances) in
                    states.iter().zip(distances.chunks_mut(self.group_size()))
                {
                    for (field, distances) in distances.chunks_mut(WORDS).enumerate() {
                        let all = counters.0.map(|word| {
                            (Self::LONGEST_TEXT as u32)
                                .wrapping_sub((word >> (field * self.field) & low_bits) as u32)
                                .to_ne_bytes()
                        });
                        match distances.first_chunk_mut() {
                            Some(whole) => *whole = all,
                            None => distances.copy_from_slice(&all[..distances.len()]),
                        }
                    }
                }
            }
        ));
    }

    /// For each group, the rows where the distance rises, those where it falls, and the counters.
    #[inline(always)]
    fn start(&self, groups: [usize; Self::IN_FLIGHT]) -> [[PackedLine; 3]; Self::IN_FLIGHT] {
        // `map` would not be inlined, and would copy them all again.
        let mut states = [[PackedLine::default(); 3]; Self::IN_FLIGHT];
        for ([rises, _, counters], group) in states.iter_mut().zip(groups) {
            (*rises, *counters) = (self.rows[group], self.counters[group]);
        }
        states
    }

    /// In a search it crosses as many columns as `history` has room for, and returns all the bits that
    /// each slot's counters had. Otherwise it crosses the texts, which have one length.
    #[inline(always)]
    fn cross<W: Words, const IS_SEARCH: bool>(
        &self,
        simd: W,
        groups: [usize; Self::IN_FLIGHT],
        texts: [&[u8]; Self::IN_FLIGHT],
        states: &mut [[PackedLine; 3]; Self::IN_FLIGHT],
        history: &mut [[PackedLine; Self::IN_FLIGHT]],
    ) -> [u64; Self::IN_FLIGHT] {
        let fields = self.fields(simd);
        let masks = groups.map(|group| &self.masks[group * self.classes..][..self.classes]);
        let mut seen = [PackedLine::default(); Self::IN_FLIGHT];
        for word in (0..WORDS).step_by(W::LANES) {
            let (mut vectors, mut any) =
                (load(simd, states, word), [simd.splat(0); Self::IN_FLIGHT]);
            for column in 0..if IS_SEARCH { history.len() } else { texts[0].len() } {
                for slot in 0..Self::IN_FLIGHT {
                    let matches =
                        simd.load(&masks[slot][usize::from(texts[slot][column])].0[word..]);
                    advance::<W, IS_SEARCH>(simd, fields, matches, &mut vectors[slot]);
                    if IS_SEARCH {
                        simd.store(vectors[slot][2], &mut history[column][slot].0[word..]);
                        any[slot] = simd.or(any[slot], vectors[slot][2]);
                    }
                }
            }
            store(simd, (vectors, any), (states, &mut seen), word);
        }
        seen.map(|line| line.0.iter().fold(0, |any, word| any | word))
    }
}

type InFlight<T> = [T; PackedLanes::IN_FLIGHT];

/// The states' vectors from `word` on.
#[inline(always)]
fn load<W: Words>(
    simd: W,
    states: &InFlight<[PackedLine; 3]>,
    word: usize,
) -> InFlight<[W::Vector; 3]> {
    let mut vectors = [[simd.splat(0); 3]; PackedLanes::IN_FLIGHT];
    for slot in 0..PackedLanes::IN_FLIGHT {
        for part in 0..3 {
            vectors[slot][part] = simd.load(&states[slot][part].0[word..]);
        }
    }
    vectors
}

/// The inverse, with the bits that the counters have had.
#[inline(always)]
fn store<W: Words>(
    simd: W,
    (vectors, any): (InFlight<[W::Vector; 3]>, InFlight<W::Vector>),
    (states, seen): (&mut InFlight<[PackedLine; 3]>, &mut InFlight<PackedLine>),
    word: usize,
) {
    for slot in 0..PackedLanes::IN_FLIGHT {
        simd.store(any[slot], &mut seen[slot].0[word..]);
        for part in 0..3 {
            simd.store(vectors[slot][part], &mut states[slot][part].0[word..]);
        }
    }
}

#[inline(always)]
fn advance<W: Words, const IS_SEARCH: bool>(
    simd: W,
    Fields { lowest, body, last_row }: Fields<W::Vector>,
    matches: W::Vector,
    [rises, falls, counters]: &mut [W::Vector; 3],
) {
    let from_left = simd.or(matches, *falls);
    let from_above =
        simd.or(simd.xor(simd.add(simd.and(matches, *rises), *rises), *rises), matches);
    let up = simd.or(*falls, simd.without(body, simd.or(from_above, *rises)));
    let down = simd.and(*rises, from_above);
    let gained = simd.and(simd.shift_right(down, last_row), lowest);
    *counters =
        simd.sub(simd.add(*counters, gained), simd.and(simd.shift_right(up, last_row), lowest));
    let up = if IS_SEARCH { simd.add(up, up) } else { simd.or(simd.add(up, up), lowest) };
    *rises =
        simd.or(simd.and(simd.add(down, down), body), simd.without(body, simd.or(from_left, up)));
    *falls = simd.and(up, from_left);
}
