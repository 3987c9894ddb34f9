/// One of the two strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The string that is edited: the rows of the grid and of a matrix.
    A,
    /// The string that it becomes: the columns.
    B,
}
