//! The input of both `smawk` crates: entry (i, j) is the squared distance between two points.

/// The points of the rows and of the columns, each in ascending order.
pub(crate) fn sorted(size: usize) -> [Vec<i64>; 2] {
    let mut state: u64 = 1;
    let mut draw = |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 34) as i64
    };
    [(); 2].map(|()| {
        let mut points: Vec<i64> = (0..size).map(&mut draw).collect();
        points.sort_unstable();
        points
    })
}
