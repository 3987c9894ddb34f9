//! The Python package. It converts arguments and results, and leaves all work to `block-ed` and `block-ed-io`.

mod alignment;
mod arguments;
mod array;
mod compare;
mod containers;
mod costs;
mod diff;
mod errors;
mod items;
mod keys;
mod lists;
mod nearest;
mod numbering;
mod numbers;
mod options;
mod pace;
mod reading;
mod results;
mod running;
mod search;
mod shown;
mod simple;
mod strings;
mod table;
mod text;
mod text_methods;
mod units;
mod witness;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::alignment::{Alignment, Plot};
    #[pymodule_export]
    use crate::compare::{align, distance, measure, plot, similarity};
    #[pymodule_export]
    use crate::diff::diff;
    #[pymodule_export]
    use crate::lists::{close_pairs, pairs};
    #[pymodule_export]
    use crate::nearest::nearest;
    #[pymodule_export]
    use crate::reading::{compress, grammar, read, read_records};
    #[pymodule_export]
    use crate::search::{Hits, search, search_all};
    #[pymodule_export]
    use crate::table::cdist;
    #[pymodule_export]
    use crate::text::Text;

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
