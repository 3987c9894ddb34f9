//! What every format of a matrix is written from.

use block_ed::Value;

/// The entry of a whole square in a row and a column.
pub(super) type Entries<'a> = dyn Fn(usize, usize) -> Value + 'a;

/// Appends `value` as `distance` prints it.
pub(super) fn spell(value: Value, out: &mut String) {
    // Going through a formatter would take longer than computing a short pair.
    match value.as_integer() {
        Some(small @ 0..100) => out.extend(
            [small / 10, small % 10][usize::from(small < 10)..]
                .iter()
                .map(|&digit| char::from(b'0' + digit as u8)),
        ),
        _ => out.push_str(&value.to_string()),
    }
}

/// The same, with a fraction as the nearest decimal. Returns whether it was one.
pub(super) fn spell_decimal(value: Value, out: &mut String) -> bool {
    let start = out.len();
    spell(value, out);
    let is_fraction = out[start..].contains('/');
    if is_fraction {
        out.replace_range(start.., &value.to_f64().to_string());
    }
    is_fraction
}
