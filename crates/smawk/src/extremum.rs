/// The best entry of a row or a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extremum<T> {
    /// Its column within the row, or its row within the column. The smallest, among equals.
    pub index: usize,
    /// Its value.
    pub value: T,
}
