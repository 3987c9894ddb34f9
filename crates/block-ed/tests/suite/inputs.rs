//! Kinds of input, and what is refused.

use std::time::Duration;

use block_ed::{
    Alphabet, Comparer, CostError, CostModel, Engine, Error, Input, Side, Symbol, Unit,
};
use slp_core::{Builder, Dictionary, Slp};

fn words(text: &str) -> (Vec<Symbol>, Alphabet) {
    let mut dictionary = Dictionary::new();
    let symbols = text.split(' ').map(|word| dictionary.intern(word.as_bytes()).unwrap()).collect();
    (symbols, Alphabet::tokens(Unit::Word, dictionary))
}

fn run_of(symbol: char, count: u64) -> Slp {
    let mut builder = Builder::new();
    let base = builder.terminal(symbol.into());
    let root = builder.power(base, count).unwrap();
    builder.finish(root, Alphabet::chars())
}

fn distance<'a>(a: impl Into<Input<'a>>, b: impl Into<Input<'a>>) -> Result<i128, Error> {
    Comparer::new().distance(a, b).map(|outcome| outcome.value.as_integer().unwrap())
}

#[test]
fn separate_dictionaries_agree_by_spelling() {
    let ((a, alphabet_a), (b, alphabet_b)) =
        (words("to be or not to be"), words("not to be or to see"));
    assert_eq!(
        distance(Input::symbols(&a, alphabet_a), Input::symbols(&b, alphabet_b)).unwrap(),
        3
    );
}

#[test]
fn a_dictionary_of_characters_agrees_with_text() {
    let mut dictionary = Dictionary::new();
    let symbols = ["n", "é", "e"].map(|token| dictionary.intern(token.as_bytes()).unwrap());
    let input = Input::symbols(&symbols, Alphabet::tokens(Unit::Char, dictionary));
    assert_eq!(distance(input, "nées").unwrap(), 1);
}

#[test]
fn symbols_without_a_spelling_are_refused() {
    let [a, b] = [&[Symbol(7)], &[Symbol(8)]].map(|symbols| Input::symbols(symbols, words("a").1));
    assert!(matches!(distance(a, b), Err(Error::UnknownSymbol(Symbol(7)))));
}

#[test]
fn large_ids_are_symbols_like_any_other() {
    let (a, b) = ([u32::MAX, 5, 1 << 30].map(Symbol), [5, 1 << 30, u32::MAX].map(Symbol));
    let ids = Alphabet::ids;
    assert_eq!(distance(Input::symbols(&a, ids()), Input::symbols(&b, ids())).unwrap(), 2);
}

#[test]
fn ascii_is_both_bytes_and_characters() {
    assert_eq!(distance(b"cafe", "café").unwrap(), 1);
    assert_eq!(distance(&run_of('a', 40), b"aab").unwrap(), 38);
    assert!(matches!(distance("café".as_bytes(), "café"), Err(Error::Units { .. })));
    let (symbols, alphabet) = words("a");
    assert!(matches!(distance(Input::symbols(&symbols, alphabet), "a"), Err(Error::Units { .. })));
}

#[test]
fn a_missing_symbol_is_named() {
    let model = CostModel::from_costs("a\na 0".parse().unwrap(), Some(1.into())).unwrap();
    let error = Comparer::new().costs(model).distance("aa", "aΩ").unwrap_err();
    let Error::Costs(CostError::MissingSymbol { symbol, side }) = error else { panic!("{error}") };
    assert_eq!((symbol.as_str(), side), ("Ω", Side::B));
}

#[test]
fn budgets_and_limits_end_a_job() {
    let direct = Comparer::new().engine(Engine::Direct);
    let (a, b) = (run_of('a', 1 << 50), run_of('b', 1 << 50));
    assert!(matches!(direct.distance(&a, &b), Err(Error::Memory { .. })));
    let hurried = direct.clone().timeout(Duration::ZERO);
    assert!(matches!(hurried.distance("ab", "ba"), Err(Error::TimedOut { .. })));
    let dear = direct.costs("1e17,1,3".parse().unwrap());
    assert!(matches!(dear.distance(&run_of('a', 50), "ab"), Err(Error::Overflow)));
}
