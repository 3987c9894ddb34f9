//! Paths through the tables of the block engines, and paths in `f64`.

use crate::common::{
    Table, assert_close, expanded, fibonacci, grammar, levels, mutated, pair, random_text, text,
    thue_morse,
};
use block_ed::{Comparer, CostModel, Edit, Engine, Error, Matrix};
use fastrand::Rng;
use rstest::rstest;

/// Their colours in a plot.
const TABLE: &str = "#0b8f6b";
const KERNEL: &str = "#e8862a";

#[rstest]
#[case::dense(Engine::Dense, 1 << 40, 24)]
#[case::succinct(Engine::Succinct, 5, 300)]
#[case::narrow_lanes(Engine::FourRussians, 9, 10)]
#[case::wide_lanes(Engine::FourRussians, 1 << 30, 3)]
#[case::whole_lanes(Engine::FourRussians, 1 << 48, 3)]
#[case::masek_paterson(Engine::MasekPaterson, 3, 2)]
#[case::wide_steps(Engine::MasekPaterson, 200, 1)]
#[case::reference(Engine::Reference, 1 << 40, 1)]
fn any_costs_with_and_without_a_band(
    #[case] engine: Engine,
    #[case] most_cost: i64,
    #[case] largest: u64,
) {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, most_cost), pair(rng, 700));
        let comparer = Comparer::new().engine(engine).costs(table.model());
        let comparer = comparer.block_size(rng.u64(1..=largest)).threads(rng.usize(1..4));
        let distance = table.distance(&a, &b);
        let found = match seed % 2 {
            0 => comparer.align(&a, &b).unwrap().value,
            _ => comparer.align_within(&a, &b, distance).unwrap().value.unwrap(),
        };
        assert_eq!(found.value(), distance.into(), "seed {seed}");
        assert_eq!(table.replay(&found, &a, &b), distance, "seed {seed}");
    }
}

#[rstest]
fn a_narrow_band_stays_narrow(
    #[values(Engine::Dense, Engine::Succinct, Engine::FourRussians, Engine::MasekPaterson)]
    engine: Engine,
) {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let (table, a) = (Table::uniform(2, 1, 2), text(rng, 3000));
        let b = [&a[..900], &random_text(rng, 40, 5), &a[900..2000], &a[2050..]].concat();
        let distance = table.distance(&a, &b);
        let comparer = Comparer::new().engine(engine).costs(table.model()).block_size(2);
        let found = comparer.align_within(&a, &b, distance).unwrap();
        assert_eq!(table.replay(&found.value.unwrap(), &a, &b), distance, "seed {seed}");
        let alone = comparer.distance_within(&a, &b, distance).unwrap();
        let [found, alone] =
            [found.report, alone.report].map(|r| r.figure("tables applied").unwrap());
        assert!(alone < found && found < 3 * alone, "{found} and {alone} tables, seed {seed}");
    }
}

/// The least memory, to within a fifth, makes the lattice coarse and leaves few tables of halves.
#[rstest]
fn large_succinct_blocks_in_any_memory(#[values(1500, 20_000)] x: u64) {
    let [a, b] = [&fibonacci(22), &thue_morse(14)].map(expanded);
    let (b, table) = (mutated(&mut Rng::with_seed(x), &b, 3), Table::uniform(1, 2, 2));
    let comparer = Comparer::new().costs(table.model());
    let distance = comparer.clone().engine(Engine::Direct).distance(&a, &b).unwrap().value;
    let comparer = comparer.engine(Engine::Succinct).block_size(x);
    let budgets = std::iter::successors(Some(1 << 18), |bytes| Some(bytes + bytes / 5));
    let attempts = budgets.map(|bytes| comparer.clone().memory(bytes).align(&a, &b));
    let fitting = attempts.filter(|outcome| !matches!(outcome, Err(Error::Memory { .. })));
    for found in fitting.take(3).chain([comparer.align(&a, &b)]) {
        assert_eq!(distance, table.replay(&found.unwrap().value, &a, &b).into());
    }
}

#[test]
fn one_succinct_block_of_ten_billion_cells() {
    let (a, b) = (grammar("S -> \"abc\"^40000"), grammar("S -> \"abd\"^40000"));
    let comparer = Comparer::new().engine(Engine::Succinct).block_size(200_000);
    let found = comparer.costs(Table::uniform(2, 2, 3).model()).align(&a, &b).unwrap().value;
    assert_eq!(found.to_string(), "2=1X".repeat(40_000));
}

#[rstest]
#[case(Engine::Auto, 900)]
#[case(Engine::Dense, 500)]
#[case(Engine::FourRussians, 500)]
#[case(Engine::Reference, 900)]
#[case(Engine::Direct, 60)]
#[case(Engine::Direct, 4000)]
fn floats(#[case] engine: Engine, #[case] longest: usize) {
    let levels = levels();
    for seed in 0..48 {
        let rng = &mut Rng::with_seed(seed);
        let (mut table, (a, b)) = (Table::random(rng, 9), pair(rng, longest));
        // `f64` cannot hold sevenths.
        let mut model = table.model_with(|cost| cost as f64 / 7.0);
        if seed % 4 == 0 {
            let [insert, delete, replace] = [(); 3].map(|()| rng.i64(0..5));
            table = Table::uniform(insert, delete, replace);
            let [insert, delete, replace] = [insert, delete, replace].map(|cost| cost as f64 / 7.0);
            model = CostModel::uniform(insert, delete, replace).unwrap();
        }
        let comparer = Comparer::new().engine(engine).costs(model).float(true);
        let comparer = comparer.simd(levels[rng.usize(..levels.len())]).block_size(rng.u64(..11));
        let distance = table.distance(&a, &b);
        let found = match rng.bool() {
            true => comparer.align(&a, &b).unwrap().value,
            false => comparer.align_within(&a, &b, distance as f64 / 7.0).unwrap().value.unwrap(),
        };
        assert_close(found.value(), distance as f64 / 7.0);
        assert_eq!(table.replay(&found, &a, &b), distance, "seed {seed}");
    }
}

#[rstest]
fn tiny_costs_beside_huge_ones(
    #[values(Engine::Dense, Engine::FourRussians, Engine::Direct, Engine::Reference)]
    engine: Engine,
) {
    let a = b"abcab".repeat(120);
    let b = [&a[..256], b"e", &a[257..]].concat();
    let model = CostModel::uniform(1e9 / 7.0, 1e9 / 3.0, 1e-12).unwrap();
    let found =
        Comparer::new().engine(engine).costs(model).float(true).align(&a, &b).unwrap().value;
    assert_close(found.value(), 1e-12);
    assert_eq!(found.to_string(), "256=1X343=");
}

#[rstest]
#[case(Engine::Dense, true)]
#[case(Engine::FourRussians, true)]
#[case(Engine::Direct, true)]
#[case(Engine::Reference, true)]
#[case(Engine::Dense, false)]
#[case(Engine::Succinct, false)]
#[case(Engine::MasekPaterson, false)]
fn similarities(#[case] engine: Engine, #[case] float: bool) {
    let matrix: Matrix = "a b\na 3 -2\nb -1 0.5".parse().unwrap();
    let comparer = Comparer::new().costs(CostModel::from_scores(matrix, 1).unwrap());
    let found = comparer.engine(engine).float(float).align("abab", "aab").unwrap().value;
    let edits: Vec<_> = found.runs().map(|run| (run.edit, run.count)).collect();
    assert_eq!(edits, [(Edit::Match, 1), (Edit::Delete, 1), (Edit::Match, 2)]);
    assert_eq!(found.value().to_f64(), 5.5);
}

#[rstest]
#[case(Engine::Dense, TABLE)]
#[case(Engine::Succinct, TABLE)]
#[case(Engine::FourRussians, TABLE)]
#[case(Engine::MasekPaterson, TABLE)]
#[case(Engine::Reference, KERNEL)]
#[case(Engine::Direct, KERNEL)]
fn a_plot_shows_how_the_grid_was_solved(#[case] engine: Engine, #[case] colour: &str) {
    let (a, b) = (b"abcab".repeat(60), b"abd".repeat(90));
    let comparer = Comparer::new().engine(engine).float(engine == Engine::Direct);
    let svg = comparer.plot(&a, &b).unwrap().value.svg("a", "b");
    let painted: Vec<_> = svg.split("<path stroke=\"").skip(1).map(|rest| &rest[..7]).collect();
    assert_eq!(painted, [colour]);
}

#[test]
fn a_plot_shows_the_band_even_if_a_guide_was_a_best_path() {
    let rng = &mut Rng::with_seed(1);
    let a = random_text(rng, 60_000, 4);
    let b = Vec::from_iter(
        a.iter().map(|&own| if rng.u8(..8) == 0 { a[rng.usize(..99)] } else { own }),
    );
    let svg = Comparer::new().plot(&a, &b).unwrap().value.svg("a", "b");
    assert!(svg.contains(&format!("<path stroke=\"{KERNEL}")));
}
