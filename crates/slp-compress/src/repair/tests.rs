use slp_core::Rule;

use super::*;

fn replace_from_the_left(text: &[VarId], pair: [VarId; 2], variable: VarId) -> Vec<VarId> {
    let mut rewritten = Vec::new();
    for &next in text {
        rewritten.push(next);
        if rewritten.ends_with(&pair) {
            rewritten.truncate(rewritten.len() - 2);
            rewritten.push(variable);
        }
    }
    rewritten
}

#[test]
fn every_round_agrees_with_the_definition() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..400 {
        let (letters, longest_run) = (rng.u32(1..6), rng.usize(1..6));
        let mut text = Vec::new();
        for _ in 0..rng.usize(0..60) {
            text.extend(vec![Symbol(rng.u32(0..letters)); rng.usize(1..=longest_run)]);
        }
        let mut builder = Builder::new();
        let mut state = Watch::unheard(|watch| RePair::new(&text, &mut builder, watch)).unwrap();
        let mut naive: Vec<VarId> = text.iter().map(|&s| builder.terminal(s)).collect();
        loop {
            let count = |pair: &[VarId]| naive.windows(2).filter(|&w| w == pair).count();
            let highest = naive.windows(2).map(count).max().unwrap_or(0);
            let round = Watch::unheard(|watch| state.round(&mut builder, watch));
            let Some(variable) = round.unwrap() else {
                assert!(highest < 2, "stopped early on {text:?}");
                break;
            };
            let Rule::Pair(left, right) = builder.rule(variable) else { panic!("not a pair") };
            assert!(highest >= 2);
            assert_eq!(count(&[left, right]), highest, "on {text:?}");
            naive = replace_from_the_left(&naive, [left, right], variable);
            let letters = state.sequence.letters(7).flatten();
            assert!(letters.map(|l| state.variables[l as usize]).eq(naive.iter().copied()));
        }
    }
}
