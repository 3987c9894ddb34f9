//! The opposite strand of a pattern.

use dist_tables::bases::complement;

use crate::problem::Input;
use crate::terms::Error;

/// The reverse complement. It has U for T if the pattern does.
pub(super) fn opposite(pattern: &Input<'_>) -> Result<Vec<u8>, Error> {
    let symbols = pattern.content.part(0..pattern.content.len());
    let has = |base: u8| symbols.iter().any(|symbol| symbol.0 | 0x20 == u32::from(base));
    let (is_rna, mut spelling) = (has(b'u') && !has(b't'), Vec::new());
    let base = |&symbol| {
        spelling.clear();
        pattern.alphabet.spell(symbol, &mut spelling);
        let base = spelling
            .first()
            .filter(|_| spelling.len() == 1 && pattern.alphabet.dictionary().is_none())
            .and_then(|&code| complement(code));
        let base =
            base.ok_or_else(|| Error::NotABase(String::from_utf8_lossy(&spelling).into_owned()))?;
        Ok(base + u8::from(is_rna && base.eq_ignore_ascii_case(&b'T')))
    };
    symbols.iter().rev().map(base).collect()
}
