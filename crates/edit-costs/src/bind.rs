//! Binds a cost model to the alphabet of two strings.

use std::fmt;

use num_integer::Integer;
use num_rational::Ratio;
use num_traits::CheckedMul;

use super::bases::may_be_equal;
use super::bound::{EdgeTable, Edges};
use super::error::MOST_LETTERS;
use super::matrix::Labels;
use super::model::{GAP_LABEL, StatedCosts};
use super::{CostError, CostModel, Costs, Letter, Matrix, Side, Value, Weight};

/// Scaled costs stay below this, so that a few of them add up within an `i64`.
const LARGEST_SCALED: u128 = 1 << 60;

type Namer<'a> = Box<dyn Fn(Letter, Side) -> Option<String> + 'a>;

/// The alphabet that a [`CostModel`] is bound to.
pub struct Letters<'a> {
    count: u32,
    name: Namer<'a>,
}

impl<'a> Letters<'a> {
    /// Letters `0..count`. `name` gives a letter's label in a matrix, or `None` if the letter does
    /// not occur on that side. Uniform costs never call it.
    pub fn new(count: u32, name: impl Fn(Letter, Side) -> Option<String> + 'a) -> Self {
        Self { count, name: Box::new(name) }
    }

    /// Letter `i` has the label `names[i]`, and may occur on both sides.
    pub fn named(names: &'a [&str]) -> Self {
        let count = names.len().try_into().expect("an alphabet has under 2^32 letters");
        Self::new(count, |letter, _| Some(names[letter.index()].to_owned()))
    }

    /// The letters that occur on `side`, each with its label.
    fn on(&self, side: Side) -> impl Iterator<Item = (Letter, String)> {
        (0..self.count)
            .map(Letter)
            .filter_map(move |letter| Some((letter, (self.name)(letter, side)?)))
    }

    /// The letters that occur on `side`, each with its position among `labels`.
    fn locate(
        &self,
        side: Side,
        labels: &Labels,
        gap: Option<usize>,
    ) -> Result<Vec<(Letter, usize)>, CostError> {
        self.on(side)
            .map(|(letter, symbol)| match labels.position(&symbol) {
                Some(position) if Some(position) != gap => Ok((letter, position)),
                _ => Err(CostError::MissingSymbol { symbol, side }),
            })
            .collect()
    }
}

impl fmt::Debug for Letters<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Letters").field("count", &self.count).finish_non_exhaustive()
    }
}

impl CostModel {
    /// Exact weights for these letters.
    pub fn exact(&self, letters: &Letters<'_>) -> Result<Costs<i64>, CostError> {
        let stated = self.stated(letters)?;
        let ratio = |value: Value| match value {
            Value::Exact(exact) => Ok(exact.0),
            Value::Float(_) => Err(CostError::Limit),
        };
        let mut denominator: i128 = 1;
        for value in stated.values().chain(self.extras()) {
            let next = *ratio(value)?.denom();
            let factor = next / next.gcd(&denominator);
            denominator = i128::checked_mul(denominator, factor).ok_or(CostError::Limit)?;
        }
        // A factor of 2 keeps half of the largest score whole.
        let scale = if self.is_score() { 2 } else { 1 };
        let denominator = i128::checked_mul(denominator, scale).ok_or(CostError::Limit)?;
        let scale = |value: Value| {
            let whole = ratio(value)?.checked_mul(&Ratio::from_integer(denominator));
            let small =
                whole.map(|whole| whole.to_integer()).filter(|w| w.unsigned_abs() < LARGEST_SCALED);
            small.map(|small| small as i64).ok_or(CostError::Limit)
        };
        let [opening, equal] = self.extras().map(scale);
        let (opening, (edges, score)) =
            (opening?, self.to_costs(stated.try_map(scale)?, equal?, |largest| largest / 2));
        Costs {
            edges,
            opening,
            unit: Ratio::new(1, denominator),
            score_per_symbol: score,
            gives_floats: false,
        }
        .reduced()
    }

    /// The most bytes that binding to these letters takes, with the gains and one more copy.
    ///
    /// ```
    /// use edit_costs::{CostModel, Letters};
    ///
    /// // Uniform costs need no table.
    /// assert_eq!(CostModel::levenshtein().bytes_to_bind(&Letters::named(&["a", "b"])), 0);
    /// ```
    pub fn bytes_to_bind(&self, letters: &Letters<'_>) -> u64 {
        let is_table = (self.is_ambiguous
            || !matches!(
                self.stated,
                StatedCosts::Uniform { .. } | StatedCosts::UniformScores { .. }
            ))
            && letters.count <= MOST_LETTERS;
        let each = size_of::<Value>() + (2 + 2 * usize::from(self.is_affine())) * size_of::<i64>();
        if is_table { u64::from(letters.count).pow(2) * each as u64 } else { 0 }
    }

    /// Floating-point weights for these letters.
    ///
    /// # Errors
    /// If a matrix lacks a letter, or two scores differ by more than the largest `f64`.
    pub fn float(&self, letters: &Letters<'_>) -> Result<Costs<f64>, CostError> {
        let stated = self.stated(letters)?.try_map(|value| Ok(value.to_f64()))?;
        let [opening, equal] = self.extras().map(Value::to_f64);
        let (edges, score_per_symbol) = self.to_costs(stated, equal, |largest| largest / 2.0);
        if self.is_score() && !edges.values().all(f64::is_finite) {
            return Err(CostError::FloatLimit);
        }
        Ok(Costs {
            edges,
            opening,
            unit: Ratio::from_integer(1),
            score_per_symbol,
            gives_floats: true,
        })
    }

    /// The numbers that are no edges: the cost of opening a gap, and the score of equal symbols.
    fn extras(&self) -> [Value; 2] {
        [
            self.opening,
            if let StatedCosts::UniformScores { equal, .. } = self.stated {
                equal
            } else {
                0.into()
            },
        ]
    }

    /// The model's own numbers for these letters.
    fn stated(&self, letters: &Letters<'_>) -> Result<Edges<Value>, CostError> {
        match &self.stated {
            &StatedCosts::Uniform { insert, delete, replace } if self.is_ambiguous => {
                by_codes([insert, delete], [replace, 0.into()], letters).map(Edges::Table)
            }
            &StatedCosts::Uniform { insert, delete, replace } => {
                Ok(Edges::Uniform { insert, delete, replace })
            }
            &StatedCosts::UniformScores { equal, unequal, gap } if self.is_ambiguous => {
                by_codes([gap; 2], [unequal, equal], letters).map(Edges::Table)
            }
            &StatedCosts::UniformScores { unequal, gap, .. } => {
                Ok(Edges::Uniform { insert: gap, delete: gap, replace: unequal })
            }
            StatedCosts::Costs { matrix, gap } => {
                select(matrix, gaps_of(matrix), gap.unwrap_or(0.into()), letters).map(Edges::Table)
            }
            StatedCosts::Partial { matrix, others } => {
                filled(matrix, *others, letters).map(Edges::Table)
            }
            StatedCosts::Scores { matrix, gap: Some(gap) } => {
                select(matrix, [None, None], *gap, letters).map(Edges::Table)
            }
            StatedCosts::Scores { matrix, gap: None } => {
                let mut table = select(matrix, gaps_of(matrix), 0.into(), letters)?;
                table
                    .insert
                    .iter_mut()
                    .chain(&mut table.delete)
                    .for_each(|gap| *gap = gap.negated());
                Ok(Edges::Table(table))
            }
        }
    }

    /// Turns similarities into costs: with M the largest score, a replacement costs M less its
    /// score, and a gap M/2 more. Every path then weighs M/2 a symbol, less its score.
    fn to_costs<W: Weight>(
        &self,
        edges: Edges<W>,
        equal: W,
        half: fn(W) -> W,
    ) -> (Edges<W>, Option<W>) {
        match edges {
            Edges::Table(mut table) if self.is_score() => {
                let scores = table.replace.iter().copied();
                let largest = scores.fold(W::ZERO, |most, w| if w > most { w } else { most });
                let width = table.insert.len();
                for a in &table.in_a {
                    table.delete[a.index()] = table.delete[a.index()] + half(largest);
                    for b in &table.in_b {
                        let entry = &mut table.replace[a.index() * width + b.index()];
                        *entry = largest - *entry;
                    }
                }
                for b in &table.in_b {
                    table.insert[b.index()] = table.insert[b.index()] + half(largest);
                }
                (Edges::Table(table), Some(half(largest)))
            }
            Edges::Uniform { insert, delete, replace } if self.is_score() => {
                let [insert, delete] = [insert, delete].map(|gap| gap + half(equal));
                (Edges::Uniform { insert, delete, replace: equal - replace }, Some(half(equal)))
            }
            costs => (costs, None),
        }
    }
}

/// A table of these gaps, and of two values: for symbols that are unequal, and that may be equal.
fn by_codes(
    [insert, delete]: [Value; 2],
    pairs: [Value; 2],
    letters: &Letters<'_>,
) -> Result<EdgeTable<Value>, CostError> {
    let [rows, columns] = [Side::A, Side::B].map(|side| Vec::from_iter(letters.on(side)));
    let mut table = EdgeTable::zeros(letters.count, &rows, &columns)?;
    let width = table.insert.len();
    for (a, row) in &rows {
        table.delete[a.index()] = delete;
        for (b, column) in &columns {
            let is_alike = a == b
                || matches!((row.as_bytes(), column.as_bytes()), (&[a], &[b]) if may_be_equal(a, b));
            table.replace[a.index() * width + b.index()] = pairs[usize::from(is_alike)];
        }
    }
    columns.iter().for_each(|(b, _)| table.insert[b.index()] = insert);
    Ok(table)
}

/// The entries of `matrix` where it has them, and these costs elsewhere.
fn filled(
    matrix: &Matrix,
    [insert, delete, replace]: [Value; 3],
    letters: &Letters<'_>,
) -> Result<EdgeTable<Value>, CostError> {
    let [gap_row, gap_column] = gaps_of(matrix);
    let [rows, columns] =
        [(Side::A, &matrix.rows), (Side::B, &matrix.columns)].map(|(side, labels)| {
            let place = |label: String| labels.position(&label).filter(|_| label != GAP_LABEL);
            Vec::from_iter(letters.on(side).map(|(letter, label)| (letter, place(label))))
        });
    let entry =
        |row: Option<usize>, column, other| row.zip(column).map_or(other, |(r, c)| matrix.at(r, c));
    let mut table = EdgeTable::zeros(letters.count, &rows, &columns)?;
    let width = table.insert.len();
    for &(a, row) in &rows {
        table.delete[a.index()] = entry(row, gap_column, delete);
        for &(b, column) in &columns {
            let other = if a == b { 0.into() } else { replace };
            table.replace[a.index() * width + b.index()] = entry(row, column, other);
        }
    }
    columns
        .iter()
        .for_each(|&(b, column)| table.insert[b.index()] = entry(gap_row, column, insert));
    Ok(table)
}

impl EdgeTable<Value> {
    fn zeros<T>(
        letters: u32,
        rows: &[(Letter, T)],
        columns: &[(Letter, T)],
    ) -> Result<Self, CostError> {
        if letters > MOST_LETTERS {
            return Err(CostError::TooManySymbols(letters));
        }
        let (width, zeros) = (letters as usize, |count: usize| vec![Value::from(0); count]);
        Ok(Self {
            insert: zeros(width),
            delete: zeros(width),
            replace: zeros(width * width),
            in_a: rows.iter().map(|row| row.0).collect(),
            in_b: columns.iter().map(|column| column.0).collect(),
        })
    }
}

/// Its row and its column for gaps.
fn gaps_of(matrix: &Matrix) -> [Option<usize>; 2] {
    [&matrix.rows, &matrix.columns].map(|side| side.position(GAP_LABEL))
}

/// The part of `matrix` that these letters use.
fn select(
    matrix: &Matrix,
    [gap_row, gap_column]: [Option<usize>; 2],
    gap: Value,
    letters: &Letters<'_>,
) -> Result<EdgeTable<Value>, CostError> {
    let rows = letters.locate(Side::A, &matrix.rows, gap_row)?;
    let columns = letters.locate(Side::B, &matrix.columns, gap_column)?;
    let mut table = EdgeTable::zeros(letters.count, &rows, &columns)?;
    let width = table.insert.len();
    for &(a, row) in &rows {
        table.delete[a.index()] = gap_column.map_or(gap, |column| matrix.at(row, column));
        for &(b, column) in &columns {
            table.replace[a.index() * width + b.index()] = matrix.at(row, column);
        }
    }
    for &(b, column) in &columns {
        table.insert[b.index()] = gap_row.map_or(gap, |row| matrix.at(row, column));
    }
    Ok(table)
}

impl Costs<i64> {
    /// The same with no common factor in its weights.
    fn reduced(self) -> Result<Self, CostError> {
        let weights = self.edges.values().chain(self.score_per_symbol).chain([self.opening]);
        let divisor = weights.fold(0, |all, next| next.gcd(&all)).max(1);
        Ok(Self {
            edges: self.edges.try_map(|weight| Ok(weight / divisor))?,
            opening: self.opening / divisor,
            unit: self.unit * i128::from(divisor),
            score_per_symbol: self.score_per_symbol.map(|score| score / divisor),
            ..self
        })
    }
}

/// The share of a weight in `f64` that is only the noise of the arithmetic.
const NOISE: f64 = 2e-15;

/// Weights without a common measure are rounded to a multiple of one over this, times a power of two. So the short decimals
/// and small fractions among them lose nothing.
const ROUNDED_DENOMINATOR: i128 = 9 * 15_625 * 7 * 11 * 13;

impl Costs<f64> {
    /// The same in whole numbers under 2 to the power of `bits`, which still give values as `f64`.
    ///
    /// It looks for a common measure of the weights first, so that totals which tie stay equal.
    /// It is `None` if a cost would move by more than this `share` of itself, or a score by more than that of the largest weight.
    ///
    /// ```
    /// use edit_costs::{CostModel, Letters, Value};
    ///
    /// let model: CostModel = "0.1,0.1,0.3".parse()?;
    /// let costs = model.float(&Letters::named(&["a", "b"]))?.rounded(44, 1e-14).unwrap();
    /// assert_eq!((costs.largest(), costs.value(7, 0)?), (3, Value::Float(0.7)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rounded(&self, bits: u32, share: f64) -> Option<Costs<i64>> {
        let largest = self.largest().max(self.opening).max(self.score_per_symbol.unwrap_or(0.0));
        let size = |weight: f64| if self.score_per_symbol.is_some() { largest } else { weight };
        let most = f64::from(bits.min(52)).exp2();
        let by_measure = |error: f64| {
            let mut weights =
                self.edges.values().chain([self.opening]).chain(self.score_per_symbol);
            let parts = weights.try_fold(1.0, |parts: f64, weight| {
                let scale = parts / largest;
                Some(parts * denominator(weight * scale, error * size(weight) * scale)?)
                    .filter(|&parts| parts < most)
            })?;
            let unit = largest / parts;
            let below = denominator(unit, NOISE * unit).filter(|_| unit < most)?;
            Some((parts / largest, Ratio::new((unit * below).round() as i128, below as i128)))
        };
        let by_grid = || {
            let shift = most.log2() - (largest * ROUNDED_DENOMINATOR as f64).log2().floor() - 1.0;
            // Past this, a value's fraction might overflow.
            let power =
                (shift.abs() <= 32.0).then(|| Ratio::from_integer(2_i128).pow(shift as i32))?;
            Some((ROUNDED_DENOMINATOR as f64 * shift.exp2(), (power * ROUNDED_DENOMINATOR).recip()))
        };
        let (scale, unit) =
            by_measure(NOISE).or_else(|| by_measure(share.min(most.recip()))).or_else(by_grid)?;
        let round = |weight: f64| {
            let whole = (weight * scale).round();
            ((whole / scale - weight).abs() <= share * size(weight))
                .then_some(whole as i64)
                .ok_or(CostError::Limit)
        };
        let costs = Costs {
            edges: self.edges.clone().try_map(round).ok()?,
            opening: round(self.opening).ok()?,
            unit,
            score_per_symbol: self.score_per_symbol.map(round).transpose().ok()?,
            gives_floats: true,
        };
        costs.reduced().ok()
    }
}

/// That of the first convergent of a number's continued fraction that is within `error` of it.
fn denominator(number: f64, error: f64) -> Option<f64> {
    let (mut rest, mut before, mut last) = (number.fract(), 0.0, 1.0_f64);
    while last < 2_f64.powi(52) {
        if (number * last - (number * last).round()).abs() <= error * last {
            return Some(last);
        }
        (rest, before, last) = (rest.recip().fract(), last, last * rest.recip().floor() + before);
    }
    None
}

impl<T: Copy> Edges<T> {
    fn values(&self) -> Box<dyn Iterator<Item = T> + '_> {
        match self {
            &Self::Uniform { insert, delete, replace } => {
                Box::new([insert, delete, replace].into_iter())
            }
            Self::Table(table) => {
                Box::new(table.insert.iter().chain(&table.delete).chain(&table.replace).copied())
            }
        }
    }

    fn try_map<U>(self, map: impl Fn(T) -> Result<U, CostError>) -> Result<Edges<U>, CostError> {
        let all = |values: Vec<T>| values.into_iter().map(&map).collect::<Result<Vec<U>, _>>();
        Ok(match self {
            Self::Uniform { insert, delete, replace } => Edges::Uniform {
                insert: map(insert)?,
                delete: map(delete)?,
                replace: map(replace)?,
            },
            Self::Table(table) => Edges::Table(EdgeTable {
                insert: all(table.insert)?,
                delete: all(table.delete)?,
                replace: all(table.replace)?,
                in_a: table.in_a,
                in_b: table.in_b,
            }),
        })
    }
}
