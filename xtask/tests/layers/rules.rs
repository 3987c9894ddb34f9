//! What imports must not do.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use crate::imports::{Import, imports};
use crate::modules::Modules;

/// A message for each circle and, where the crate has `layers`, for each breach of their order.
pub(crate) fn faults(modules: &Modules, layers: Option<&[&str]>) -> Vec<String> {
    let imports = imports(modules);
    let mut faults = layers.map_or_else(Vec::new, |layers| breaches(modules, &imports, layers));
    // A circle among files is also one among the children of the folder that holds them all.
    let mut graph = Graph::new();
    for import in imports {
        let (from, to) = children_apart(import);
        graph.entry(from).or_default().entry(to).or_insert(import);
    }
    let mut reported = BTreeSet::new();
    for start in graph.keys() {
        let Some(circle) = shortest_circle(&graph, start) else { continue };
        let lines: Vec<_> = circle.iter().map(|import| format!("\n    {import}")).collect();
        if reported.insert(lines.iter().cloned().collect::<BTreeSet<_>>()) {
            let folder = Path::new("src").join(start);
            faults.push(format!(
                "a circle in {}:{}",
                folder.parent().unwrap().display(),
                lines.concat()
            ));
        }
    }
    faults
}

/// For each file or folder, the siblings that it imports from, each with one import as evidence.
type Graph<'a> = BTreeMap<PathBuf, BTreeMap<PathBuf, Import<'a>>>;

/// The two children that the import joins, of the deepest folder that holds both its files.
fn children_apart(import: Import<'_>) -> (PathBuf, PathBuf) {
    // `a.rs` belongs to a folder `a`, as `a/mod.rs` does.
    let [from, to] = [import.from, import.to].map(|file| file.with_extension("").join("mod"));
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    (from.iter().take(shared + 1).collect(), to.iter().take(shared + 1).collect())
}

fn shortest_circle<'a>(graph: &Graph<'a>, start: &PathBuf) -> Option<Vec<Import<'a>>> {
    let mut seen = BTreeSet::new();
    let mut queue = VecDeque::from([(start, Vec::new())]);
    while let Some((node, trail)) = queue.pop_front() {
        for (next, &import) in graph.get(node).into_iter().flatten() {
            let trail = [&trail[..], &[import]].concat();
            if next == start {
                return Some(trail);
            } else if seen.insert(next) {
                queue.push_back((next, trail));
            }
        }
    }
    None
}

fn breaches(modules: &Modules, imports: &[Import<'_>], layers: &[&str]) -> Vec<String> {
    let top = |file: &Path| file.with_extension("").iter().next().unwrap().display().to_string();
    // The height of a file's layer, or `None` in a folder that is no layer.
    let height = |file: &Path| {
        let listed = layers.iter().position(|&layer| layer == top(file));
        listed.or((file.iter().count() == 1).then_some(layers.len()))
    };
    let files = modules.iter().map(|(_, module)| &*module.file);
    let strays: BTreeSet<_> = files.filter(|file| height(file).is_none()).map(top).collect();
    let mut faults: Vec<_> =
        strays.iter().map(|name| format!("the folder {name} is not a layer")).collect();
    let name = |height: usize| layers.get(height).copied().unwrap_or("the front door");
    for import in imports {
        if let (Some(from), Some(to)) = (height(import.from), height(import.to))
            && from < to
        {
            faults.push(format!("{import}, but {} lies below {}", name(from), name(to)));
        }
    }
    faults
}
