//! Changes the unit of a grammar on its rules: between bytes and characters, and between those and words or lines.

mod long_tokens;
mod spell_out;
mod split;
mod utf8;

use split::Cut;

use crate::budget::Watch;
use crate::{Error, Slp, Unit};

impl Slp {
    /// The same text with other symbols. Nothing is expanded, so the cost follows the rules.
    ///
    /// Bytes are UTF-8. Among characters, a byte that is not becomes U+DC00 plus its value. A line feed ends a
    /// line, and white space parts words. Lines and words turn into text as in [`spell_out`](Self::spell_out).
    /// Those that are far longer than the grammar [stay rules](crate::Dictionary::token).
    ///
    /// ```
    /// use slp_core::Unit;
    ///
    /// let log = slp_core::text::read(r#"S -> "start\n" "disk full\n"^1000000000000"#.as_bytes())?;
    /// let (lines, words) = (log.to_unit(Unit::Line)?, log.to_unit(Unit::Word)?);
    /// assert_eq!((lines.len(), words.len()), (1_000_000_000_001, 2_000_000_000_001));
    /// assert!(lines.to_unit(Unit::Char)?.same_string(&log)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoText`] if its symbols are bare numbers, or if the result passes a limit on length or rules.
    pub fn to_unit(&self, unit: Unit) -> Result<Self, Error> {
        Watch::unheard(|watch| watch.change_unit(self, unit))
    }
}

impl Watch<'_> {
    /// [`Slp::to_unit`].
    pub fn change_unit(&mut self, slp: &Slp, unit: Unit) -> Result<Slp, Error> {
        match (slp.alphabet().unit().ok_or(Error::NoText)?, unit) {
            (own, _) if own == unit => Ok(slp.clone()),
            (Unit::Word | Unit::Line, _) => {
                let text = slp.spell_out(matches!(unit, Unit::Byte | Unit::Line), self)?;
                self.beside(text.bytes()).change_unit(&text, unit)
            }
            (_, Unit::Byte) => utf8::encoded(slp, self),
            (_, Unit::Char) => utf8::decoded(slp, self),
            (_, Unit::Line) => split::split(slp, Cut::Lines, self),
            (Unit::Char, Unit::Word) => split::split(slp, Cut::Words, self),
            (Unit::Byte, Unit::Word) => {
                let chars = utf8::decoded(slp, self)?;
                split::split(&chars, Cut::Words, &mut self.beside(chars.bytes()))
            }
        }
    }

    /// The lines of a grammar over bytes or characters, as a diff needs them. A last line that no line feed ends
    /// differs from every other, since its token holds one.
    ///
    /// ```
    /// let text = slp_core::text::read(r#"S -> "same\nsame""#.as_bytes())?;
    /// let lines = slp_core::budget::Watch::unheard(|watch| watch.exact_lines(&text))?;
    /// assert_ne!(lines.get(0), lines.get(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Slp::to_unit`], and [`Error::NoText`] for any other grammar.
    pub fn exact_lines(&mut self, slp: &Slp) -> Result<Slp, Error> {
        match slp.alphabet().unit() {
            Some(Unit::Byte | Unit::Char) => split::split(slp, Cut::ExactLines, self),
            _ => Err(Error::NoText),
        }
    }
}
