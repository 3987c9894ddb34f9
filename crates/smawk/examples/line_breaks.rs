//! Breaks a paragraph into lines of even length, in time linear in its words.
#![allow(clippy::print_stdout)]

const TEXT: &str = "A greedy line breaker fills each line as far as it can, and so may leave \
    the next one nearly empty. Charging each line the square of its slack evens them out. \
    That cost is a convex function of a difference, which makes its matrix Monge.";
const WIDTH: f64 = 40.0;

fn main() {
    let words: Vec<&str> = TEXT.split_whitespace().collect();
    let mut offsets = vec![0.0];
    for (index, word) in words.iter().enumerate() {
        offsets.push(offsets[index] + word.len() as f64 + 1.0);
    }

    // The best cost of the words before `end`, if their last line begins at `start`.
    let best = smawk::online_minima(0.0, offsets.len(), |best, start, end| {
        let slack = WIDTH - (offsets[end] - offsets[start] - 1.0);
        if slack < 0.0 { f64::INFINITY } else { best[start].value + slack * slack }
    });

    let (mut lines, mut end) = (Vec::new(), words.len());
    while end > 0 {
        let start = best[end].index;
        lines.push(words[start..end].join(" "));
        end = start;
    }
    for line in lines.iter().rev() {
        println!("{line}");
    }
}
