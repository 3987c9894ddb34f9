use rustc_hash::FxHashMap;
use slp_core::budget::Watch;
use slp_core::{Alphabet, Slp, Symbol, VarId};

use super::output::{Output, define};
use crate::Error;
use crate::error::check_symbols;

/// Makes a grammar from a dictionary of words, and a parse or a text to parse.
///
/// ```
/// use slp_core::{Alphabet, Symbol};
///
/// let symbols = |text: &str| text.chars().map(Symbol::from).collect::<Vec<_>>();
/// let mut book = slp_compress::encoded::Phrasebook::new(Alphabet::chars());
/// let to_be = book.define(&symbols("to be"))?;
/// book.push(to_be)?;
/// book.push_text(&symbols(" or not to be"))?;
/// assert!(book.finish()?.symbols().eq(symbols("to be or not to be")));
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Phrasebook {
    output: Output,
    words: Vec<Option<VarId>>,
    trie: Trie,
}

/// The words, by their symbols. Node 0 is the root.
#[derive(Clone, Debug)]
struct Trie {
    edges: FxHashMap<(usize, Symbol), usize>,
    word_at: Vec<Option<VarId>>,
}

impl Trie {
    fn insert(&mut self, word: &[Symbol], variable: Option<VarId>) {
        let mut node = 0;
        for &symbol in word {
            node = *self.edges.entry((node, symbol)).or_insert_with(|| {
                self.word_at.push(None);
                self.word_at.len() - 1
            });
        }
        self.word_at[node] = variable;
    }

    fn longest_prefix(&self, text: &[Symbol]) -> Option<VarId> {
        let path = text.iter().scan(0, |node, &symbol| {
            *node = *self.edges.get(&(*node, symbol))?;
            Some(*node)
        });
        path.filter_map(|node| self.word_at[node]).last()
    }
}

impl Phrasebook {
    /// The empty string over `alphabet`, and no words.
    pub fn new(alphabet: Alphabet) -> Self {
        let trie = Trie { edges: FxHashMap::default(), word_at: vec![None] };
        Self { output: Output::new(alphabet), words: Vec::new(), trie }
    }

    /// Adds `word`, which may be empty, and returns its number. Numbers count up from 0.
    ///
    /// # Errors
    /// If the alphabet lacks one of its symbols, or a limit is passed.
    pub fn define(&mut self, word: &[Symbol]) -> Result<u32, Error> {
        let terminals = word.iter().map(|&symbol| self.output.terminal(symbol));
        let terminals = terminals.collect::<Result<Vec<_>, _>>()?;
        let variable = self.output.builder.concat(&terminals)?;
        self.trie.insert(word, variable);
        define(&mut self.words, variable)
    }

    /// Appends the word numbered `word`.
    ///
    /// # Errors
    /// If it is not defined yet, or a limit is passed.
    pub fn push(&mut self, word: u32) -> Result<(), Error> {
        let variable = self.output.look_up(&self.words, 0, word)?;
        self.output.push(variable)
    }

    /// Appends `text`, taking at each step the longest word that matches, or else one symbol.
    ///
    /// A step can read ahead as far as the longest word is long.
    ///
    /// # Errors
    /// If the alphabet lacks one of its symbols, or a limit is passed.
    pub fn push_text(&mut self, mut text: &[Symbol]) -> Result<(), Error> {
        Watch::unheard(|watch| check_symbols(text, &self.output.alphabet, watch))?;
        while let Some(&first) = text.first() {
            let word = self.trie.longest_prefix(text);
            let phrase = word.unwrap_or_else(|| self.output.builder.terminal(first));
            text = &text[self.output.builder.len_of(phrase) as usize..];
            self.output.push(Some(phrase))?;
        }
        Ok(())
    }

    /// The grammar of the string so far.
    ///
    /// # Errors
    /// If the limit on rules is passed.
    pub fn finish(self) -> Result<Slp, Error> {
        self.output.finish()
    }
}
