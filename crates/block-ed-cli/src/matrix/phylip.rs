//! Names that programs for trees can read.

use std::collections::{HashMap, HashSet};

/// The columns that the original format gives a name.
const WIDTH: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Names {
    /// Names of any length
    Relaxed,
    /// Names cut to ten characters, as PHYLIP's own programs need
    Strict,
}

/// Distinct labels, padded to the width. They hold no blanks, and nothing that Newick reserves.
pub(super) fn labels(names: &[String], style: Names) -> Vec<String> {
    let most = if style == Names::Strict { WIDTH } else { usize::MAX };
    let clean = |name: &String| -> String {
        let is_safe = |at: usize, c: char| {
            c.is_ascii_graphic() && !"()[]:;,'\"".contains(c) && (at > 0 || !"=+-@".contains(c))
        };
        let kept = name.char_indices().map(|(at, c)| if is_safe(at, c) { c } else { '_' });
        if name.is_empty() { "_".to_owned() } else { kept.take(most).collect() }
    };
    let cleaned: Vec<String> = names.iter().map(clean).collect();
    let mut taken: HashSet<String> = cleaned.iter().cloned().collect();
    let mut uses: HashMap<&str, usize> = HashMap::new();
    let mut labels = Vec::new();
    for name in &cleaned {
        let count = uses.entry(name).or_default();
        let label = loop {
            *count += 1;
            if *count == 1 {
                break name.clone();
            }
            let suffix = format!("_{count}");
            let label = format!("{}{suffix}", &name[..name.len().min(most - suffix.len())]);
            if taken.insert(label.clone()) {
                break label;
            }
        };
        labels.push(format!("{label:WIDTH$}"));
    }
    labels
}
