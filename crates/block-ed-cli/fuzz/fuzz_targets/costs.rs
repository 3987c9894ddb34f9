//! Numbers and the argument of `--costs`.
#![no_main]

use block_ed::{Comparer, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(value) = text.parse::<Value>() {
        let (found, expected) = (value.to_string().parse::<Value>().unwrap(), value.to_f64());
        assert!((found.to_f64() - expected).abs() <= 1e-12 * expected.abs(), "{found}, {value}");
        if let Ok(outcome) = Comparer::new().threads(1).distance_within("kitten", "sitting", value)
        {
            assert!(if outcome.value.is_some() { expected >= 3.0 } else { expected <= 3.0 });
        }
    }
    if let Ok(model) = text.parse() {
        block_ed_fuzz::check_model(model);
    }
});
