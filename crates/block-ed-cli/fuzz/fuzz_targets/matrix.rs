//! Matrix files, bound to letters as costs and as scores.
#![no_main]

use block_ed::{CostModel, Matrix};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(matrix) = text.parse::<Matrix>() else { return };
    let _ = matrix.to_uppercase();
    let models = [
        CostModel::from_costs(matrix.clone(), None),
        CostModel::from_costs(matrix.clone(), Some(2.into())),
        CostModel::from_scores(matrix, 3),
    ];
    models.into_iter().flatten().for_each(block_ed_fuzz::check_model);
});
