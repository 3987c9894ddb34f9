//! Cost models: parsing, printing, binding and gains.

use edit_costs::{CostError, CostModel, Gains, Letter, Letters, Matrix, MatrixError, Side, Value};
use rstest::rstest;

const A: Letter = Letter(0);
const B: Letter = Letter(1);

fn matrix(text: &str) -> Matrix {
    text.parse().unwrap()
}

#[rstest]
#[case("3", "3")]
#[case("+3.50", "3.5")]
#[case("-0.125", "-0.125")]
#[case("\u{2212}.5", "-0.5")]
#[case("2/6", "1/3")]
#[case("0.5/3", "1/6")]
#[case("2E-3", "0.002")]
#[case("1e3", "1000")]
#[case("0.30000000000000004", "0.30000000000000004")]
fn numbers_parse_exactly(#[case] text: &str, #[case] printed: &str) {
    let value: Value = text.parse().unwrap();
    assert!(matches!(value, Value::Exact(_)));
    assert_eq!(value.to_string(), printed);
}

#[rstest]
fn other_text_is_no_number(
    #[values("", "nan", "inf", "1/0", "1/inf", "1/2/3", "1e999")] text: &str,
) {
    assert!(text.parse::<Value>().unwrap_err().to_string().contains(text));
}

#[test]
fn too_many_digits_serve_only_as_floats() {
    let model: CostModel = "1e-50,1,1".parse().unwrap();
    let letters = Letters::named(&["a"]);
    assert_eq!(model.exact(&letters), Err(CostError::Limit));
    assert_eq!(model.float(&letters).unwrap().insert(A), 1e-50);
}

#[test]
fn uniform_costs_scale_to_coprime_numbers() {
    let model: CostModel = "2/3,4/3,2/7".parse().unwrap();
    let costs = model.exact(&Letters::named(&["a", "b"])).unwrap();
    assert_eq!(
        [costs.insert(A), costs.delete(A), costs.replace(A, B), costs.replace(B, B)],
        [7, 14, 3, 0]
    );
    assert_eq!(costs.value(5, 0).unwrap().to_string(), "10/21");
    let gains = Gains::new(&costs);
    assert_eq!((gains.uniform(), gains.unit()), (Some((7, 6)), 3));
}

#[test]
fn a_matrix_gives_each_symbol_its_gap() {
    let model = CostModel::from_costs(matrix("a b -\na 1 9 2\nb 3 0 4\n- 5 6 0"), None).unwrap();
    let costs = model.exact(&Letters::named(&["a", "b"])).unwrap();
    assert_eq!([costs.delete(A), costs.delete(B), costs.insert(A), costs.insert(B)], [2, 4, 5, 6]);
    assert_eq!([costs.replace(A, A), costs.replace(A, B), costs.replace(B, A)], [1, 9, 3]);
    let gains = Gains::new(&costs);
    assert_eq!(
        [gains.gain(A, A), gains.gain(A, B), gains.gain(B, A), gains.gain(B, B)],
        [3, 0, 3, 5]
    );
    assert_eq!((gains.uniform(), gains.unit(), gains.largest()), (None, 2, 5));
}

#[test]
fn scores_come_back_from_weights() {
    let model = CostModel::from_scores(matrix("a b\na 5 -4\nb -4 -1"), 1.5).unwrap();
    let letters = Letters::named(&["a", "b"]);
    let (exact, float) = (model.exact(&letters).unwrap(), model.float(&letters).unwrap());
    let weight = exact.replace(A, A) + exact.replace(B, B) + exact.insert(A);
    assert_eq!(exact.value(weight.into(), 5).unwrap(), Value::from(2.5));
    let weight = float.replace(A, B) + float.delete(B);
    assert_eq!(float.value(weight, 3).unwrap(), Value::from(-5.5));
}

#[test]
fn a_symbol_needs_only_the_side_it_occurs_on() {
    let model = CostModel::from_costs(matrix("b\na 2"), Some(3.into())).unwrap();
    let apart = Letters::new(2, |letter, side| match (letter, side) {
        (A, Side::A) => Some("a".into()),
        (B, Side::B) => Some("b".into()),
        _ => None,
    });
    assert_eq!(model.exact(&apart).unwrap().replace(A, B), 2);
    let missing = CostError::MissingSymbol { symbol: "b".into(), side: Side::A };
    assert_eq!(model.exact(&Letters::named(&["a", "b"])), Err(missing));
}

#[test]
fn bad_models_name_their_fault() {
    assert!("-1,1,1".parse::<CostModel>().unwrap_err().to_string().contains("insertion"));
    assert!(matches!("1,1".parse::<CostModel>(), Err(CostError::UnknownModel(_))));
    assert!(CostModel::uniform(1, 1, f64::NAN).is_err());
    assert_eq!(CostModel::from_costs(matrix("a\na 0"), None), Err(CostError::MissingGap));
    assert!(matches!("a b\na 0".parse::<Matrix>(), Err(MatrixError::Line { line: 2, .. })));
    assert_eq!(matrix("a A\na 0 1").to_uppercase(), Err(MatrixError::RepeatedLabel("A".into())));
}

#[test]
fn a_gap_cost_may_not_contradict_the_matrix() {
    let (costs, scores) = (matrix("a -\na 0 9\n- 9 0"), matrix("a -\na 2 -9\n- -9 0"));
    assert_eq!(CostModel::from_costs(costs.clone(), Some(1.into())), Err(CostError::GapConflict));
    assert_eq!(CostModel::from_scores(scores.clone(), 1), Err(CostError::GapConflict));
    assert_eq!(CostModel::from_scores(matrix("a -\na 2 -9"), 1), Err(CostError::GapConflict));
    assert!(CostModel::from_costs(costs, Some(9.into())).is_ok());
    assert!(CostModel::from_scores(scores, 9).is_ok());

    let one_sided = CostModel::from_costs(matrix("a -\na 0 9"), Some(1.into())).unwrap();
    let costs = one_sided.exact(&Letters::named(&["a"])).unwrap();
    assert_eq!((costs.delete(A), costs.insert(A)), (9, 1));
}

#[test]
fn a_precision_rounds_a_value_and_never_cuts_its_digits() {
    let [decimal, fraction, whole] =
        ["3938.16", "2/3", "1234"].map(|text| text.parse::<Value>().unwrap());
    assert_eq!(format!("{decimal:.1} {fraction:.2} {whole:7.1}"), "3938.2 0.67  1234.0");
}
