//! Cost models and their text form.

mod costs;
mod matrix_text;
