//! From a string to a grammar, by any scheme.

use slp_core::budget::{Footprint, Watch};
use slp_core::{Alphabet, Builder, Slp, Symbol, VarId};

use crate::error::{check_indexable, check_symbols};
use crate::{Error, Scheme, local, lz77, lz78, lzw, repair, run_length};

/// The most merges that [`Scheme::Bpe`] learns.
pub(crate) const BPE_MERGES: usize = 1 << 15;

/// A grammar that generates `text`, made by `scheme`.
///
/// It takes linear expected time, and for [`Scheme::Lz77`] O(log N) more for each factor.
///
/// # Errors
/// If `alphabet` lacks a symbol of `text`, or a limit on length or rules is passed.
pub fn compress(text: &[Symbol], alphabet: Alphabet, scheme: Scheme) -> Result<Slp, Error> {
    Watch::unheard(|watch| by_scheme(text, alphabet, scheme, BPE_MERGES, watch))
}

/// [`Scheme::Bpe`] with a vocabulary of the symbols and at most `max_merges` merges.
///
/// # Errors
/// As for [`compress`].
pub fn compress_bpe(text: &[Symbol], alphabet: Alphabet, max_merges: usize) -> Result<Slp, Error> {
    Watch::unheard(|watch| by_scheme(text, alphabet, Scheme::Bpe, max_merges, watch))
}

pub(crate) fn by_scheme(
    text: &[Symbol],
    alphabet: Alphabet,
    scheme: Scheme,
    bpe_merges: usize,
    watch: &mut Watch<'_>,
) -> Result<Slp, Error> {
    if matches!(scheme, Scheme::RePair | Scheme::Bpe | Scheme::Lz77) {
        check_indexable(text.len(), scheme)?;
    }
    check_symbols(text, &alphabet, watch)?;
    let mut builder = Builder::new();
    let phrases = match scheme {
        Scheme::Local => return local::compress(text, alphabet, watch),
        Scheme::RePair => repair::parse(text, usize::MAX, &mut builder, watch)?,
        Scheme::Bpe => repair::parse(text, bpe_merges, &mut builder, watch)?,
        Scheme::Lz77 => return lz77::compress(text, alphabet, watch),
        Scheme::Lz78 => lz78::parse(text, &mut builder, watch)?,
        Scheme::Lzw => lzw::parse(text, &mut builder, watch)?,
        Scheme::RunLength => run_length::parse(text, &mut builder, watch)?,
        Scheme::Naive => terminals(text, &mut builder, watch)?,
    };
    let root = watch.concat(&mut builder, &phrases, phrases.held())?;
    drop(phrases);
    Ok(watch.finish(builder, root, alphabet)?)
}

fn terminals(
    text: &[Symbol],
    builder: &mut Builder,
    watch: &mut Watch<'_>,
) -> Result<Vec<VarId>, Error> {
    watch.tell(text.len() as u64 * size_of::<VarId>() as u64)?;
    let mut terminals = Vec::with_capacity(text.len());
    for stride in text.chunks(Watch::STRIDE) {
        builder.make_room(stride.len(), terminals.held(), watch)?;
        terminals.extend(stride.iter().map(|&symbol| builder.terminal(symbol)));
    }
    Ok(terminals)
}
