//! From a grammar of lines or words to one of their text.

use super::utf8::{characters, decoded};
use crate::budget::Watch;
use crate::splice::Copier;
use crate::{Alphabet, Builder, Error, Rule, Slp, Symbol, Unit, VarId};

impl Slp {
    /// The text of a grammar of lines or words, as a grammar over bytes if `as_bytes`, and otherwise
    /// over characters. Any other grammar is returned as it is.
    ///
    /// Each line ends in a line feed, and a space stands between two words. Nothing is expanded. Among
    /// characters, a byte that is not UTF-8 becomes U+DC00 plus its value.
    ///
    /// ```
    /// use slp_core::budget::Watch;
    /// use slp_core::{Alphabet, Builder, Dictionary, Unit};
    ///
    /// let (mut words, mut builder) = (Dictionary::new(), Builder::new());
    /// let word = builder.terminal(words.intern(b"no")?);
    /// let root = builder.power(word, 3)?;
    /// let slp = builder.finish(root, Alphabet::tokens(Unit::Word, words));
    /// let text = Watch::unheard(|watch| slp.spell_out(false, watch))?;
    /// assert!(text.symbols().eq("no no no".chars().map(Into::into)));
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text passes a limit on length or rules, or `watch` stops the work.
    pub fn spell_out(&self, as_bytes: bool, watch: &mut Watch<'_>) -> Result<Self, Error> {
        let Some(tokens) = self.alphabet().dictionary() else { return Ok(self.clone()) };
        if !as_bytes && tokens.long_tokens().next().is_some() {
            let bytes = self.spell_out(true, watch)?;
            return decoded(&bytes, &mut watch.beside(bytes.bytes()));
        }
        let mut copier = None;
        let is_lines = self.alphabet().unit() == Some(Unit::Line);
        let (mut builder, mut images, mut parts) = (Builder::new(), Vec::new(), Vec::new());
        let building = &mut watch.beside(0);
        building.reserve::<Option<VarId>>(&mut images, self.rule_count())?;
        for variable in self.variables() {
            images.push(match self.rule(variable) {
                Rule::Pair(left, right) => {
                    builder.keep_room(3, 0, building)?;
                    let space = (!is_lines).then(|| builder.terminal(b' '.into()));
                    let left = builder.join(images[left.index()], space)?;
                    builder.join(left, images[right.index()])?
                }
                Rule::Terminal(symbol) if tokens.place_of(symbol).is_some() => {
                    let (nodes, range) = tokens.place_of(symbol).expect("it stays rules");
                    let copier = copier.get_or_insert_with(|| Copier::new(nodes));
                    let token = copier.copy(range, &mut builder, building)?;
                    let feed = is_lines.then(|| builder.terminal(b'\n'.into()));
                    builder.join(token, feed)?
                }
                Rule::Terminal(symbol) => {
                    let token = tokens.token(symbol).unwrap_or_default();
                    parts.clear();
                    building.reserve(&mut parts, token.len() + 1)?;
                    let mut add = |symbol| {
                        builder.keep_room(1, 0, building)?;
                        parts.push(builder.terminal(symbol));
                        Ok::<(), Error>(())
                    };
                    if as_bytes {
                        token.iter().copied().map(Symbol::from).try_for_each(&mut add)?;
                    } else {
                        characters(token).try_for_each(&mut add)?;
                    }
                    is_lines.then_some(b'\n'.into()).into_iter().try_for_each(add)?;
                    building.concat(&mut builder, &parts, 0)?
                }
            });
        }
        let root = images.pop().flatten();
        drop((images, parts, copier));
        watch.finish(builder, root, if as_bytes { Alphabet::bytes() } else { Alphabet::chars() })
    }
}
