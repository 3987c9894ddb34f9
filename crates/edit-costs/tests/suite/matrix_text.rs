//! Matrices as other tools write them.

use edit_costs::{CostError, CostModel, Letters, Matrix, Value};
use rstest::rstest;

#[rstest]
#[case::ncbi("# made by hand\n#\n   A   C   -\nA  0 1.5   2 \nC 1.5  0   3 \n-  2   3   0 \n")]
#[case::tabs("\tA\tC\t-\nA\t0\t1.5\t2\nC\t1.5\t0\t3\n-\t2\t3\t0")]
#[case::tabs_that_align("\tA\t\tC\t-\nA\t0\t\t1.5\t2\nC\t1.5\t\t0\t3\n-\t2\t\t3\t0")]
#[case::excel("\u{feff},A,C,-\r\nA,0,1.5,2\r\nC,1.5,0,3\r\n-,2,3,0\r\n,,,\r\n")]
#[case::old_mac(",A,C,-\rA,0,1.5,2\rC,1.5,0,3\r-,2,3,0\r")]
#[case::padded(" , A , C , -,\nA , 0, 1.5, 2,\nC , 1.5, 0, 3,\n- , 2, 3, 0,")]
#[case::german("sep=;\n;A;C;-\nA;0;1,5;2\nC;1,500;0;3\n-;2;3;0")]
#[case::tabs_and_commas("\tA\tC\t-\nA\t0\t1,5\t2\nC\t1,5\t0\t3\n-\t2\t3\t0")]
#[case::quoted("\"\",\"A\",\"C\",\"-\"\n\"A\",0,\"1,5\",2\n\"C\",\"1,5\",0,3\n\"-\",2,3,0")]
#[case::r("\"A\" \"C\" \"-\"\n\"A\" 0 1.5 2\n\"C\" 1.5 0 3\n\"-\" 2 3 0")]
#[case::no_corner("A,C,-\nA,0,1.5,2\nC,1.5,0,3\n-,2,3,0")]
#[case::named_corner("from/to,A,C,-\nA,0,1.5,2\nC,1.5,0,3\n-,2,3,0")]
#[case::gap_in_the_corner("- A C -\nA 0 1.5 2\nC 1.5 0 3\n- 2 3 0")]
#[case::titles("Table 1\nA and C; costs, by - us\n\n A C -\nA 0 3/2 2\nC 1.5 0 3\n- 2 3 0")]
#[case::away_from_the_corner("Costs,,,,\n,,,,\n,,A,C,-\n,A,0,1.5,2\n,C,1.5,0,3\n,-,2,3,")]
#[case::fenced("```\n A C -\nA 0 1.5 2\nC 1.5 0 3\n- 2 3 0\n```")]
#[case::lower(" A C -\nA 0\nC 1.5 0\n- 2 3 0")]
#[case::lower_in_cells(",A,C,-\nA,0,,\nC,1.5,0,\n-,2,3,0")]
#[case::labels_below("A 0\nC 1.5 0\n- 2 3 0\n  A C -")]
#[case::upper(" A C -\nA 0 1.5 2\nC 0 3\n- 0")]
#[case::upper_in_cells(";A;C;-\nA;0;1,5;2\nC;;0;3\n-;;;0")]
fn every_dialect_gives_one_matrix(#[case] text: &str) {
    let labels = ["A", "C", "-"];
    let values = [0.0, 1.5, 2.0, 1.5, 0.0, 3.0, 2.0, 3.0, 0.0];
    assert_eq!(text.parse(), Matrix::new(labels, labels, values));
}

#[rstest]
#[case("\tread 1\twrite 2\nread 1\t0\t7\nwrite 2\t5\t0", "read 1", "write 2")]
#[case(",\"a, b\",\"say \"\"hi\"\"\"\n\"a, b\",0,7\n\"say \"\"hi\"\"\",5,0", "a, b", "say \"hi\"")]
#[case("\" \" \"#\"\n\" \" 0 7\n\"#\" 5 0", " ", "#")]
#[case(" , ;\n, 0 7\n; 5 0", ",", ";")]
#[case(" \" *\n\" 0 7\n* 5 0", "\"", "*")]
#[case("Digits\n 0 1\n0 0 7\n1 5 0", "0", "1")]
#[case("Words\n cat dog\nchat 0 7", "chat", "dog")]
fn labels_can_be_anything(#[case] text: &str, #[case] row: &str, #[case] column: &str) {
    assert_eq!(text.parse::<Matrix>().unwrap().get(row, column), Some(Value::from(7)));
}

#[rstest]
#[case("", "empty")]
#[case("# nothing\n A C", "empty")]
#[case(" A C G\nA 0 1 2\nC 1 0\nG 2 1 0", "line 3: row \"C\" has 2 values")]
#[case(" A C G\nA 0 1\nC 1 0\nG 2 1", "line 2: row \"A\" has 2 values")]
#[case(" A C G\nA 0\nC 1 0 4\nG 2 1 0", "line 3: row \"C\" has 3 values")]
#[case(",A,C\nA,0,1,5\nC,1,5,0", "a decimal comma needs quotes")]
#[case(",A,C,G\nA,0,1,2\nC,1,,2\nG,2,1,0", "line 3: row \"C\", column \"C\": the cell is empty")]
#[case(" A C\nA 0 NaN\nC 1 0", "line 2: row \"A\", column \"C\": \"NaN\" is not a finite number")]
#[case(";A;C\nA;0;1\nC;inf;0", "line 3: row \"C\", column \"A\"")]
#[case("A,C,G,T\n0,1,2,3\n1,0,1,2\n2,1,0,1\n0,2,1,0", "line 3: row \"1\" has 3 values")]
#[case(" A A\nA 0 1\nC 1 0", "line 1: the column label \"A\" is repeated")]
#[case(" A C\nA 0 1\nC 1 0\nA 0 1", "line 4: the row label \"A\" is repeated")]
#[case(" A C G\nA\nC 1\nG 2 1", "line 2: the row has no values; a triangle needs its diagonal")]
#[case("\tA\tC\nA\t0\t1,000\nC\t2\t0", "line 2: \"1,000\" could have a decimal mark")]
#[case(";A;C\nA;0;1.000\nC;2,5;0", "line 2: \"1.000\" could have a decimal mark")]
fn faults_name_their_place(#[case] text: &str, #[case] expected: &str) {
    let message = text.parse::<Matrix>().unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_wide_matrix_is_refused_before_it_is_squared() {
    let names: Vec<String> = (0..100_000).map(|n| n.to_string()).collect();
    let matrix = Matrix::new(["0"], &names, vec![1; names.len()]).unwrap();
    let letters = Letters::new(100_000, |letter, side| {
        (side == edit_costs::Side::B || letter.0 == 0).then(|| letter.0.to_string())
    });
    let error = CostModel::from_costs(matrix, Some(1.into())).unwrap().exact(&letters).unwrap_err();
    assert_eq!(error, CostError::TooManySymbols(100_000));
}
