//! Follows each path, through re-exports and globs, to the file that defines its item.

use std::collections::BTreeMap;
use std::fmt;
use std::iter::successors;
use std::path::Path;

use crate::modules::{ModuleId, Modules};

#[derive(Clone, Copy)]
pub(crate) struct Import<'a> {
    pub(crate) from: &'a Path,
    pub(crate) to: &'a Path,
    item: &'a str,
}

impl fmt::Display for Import<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |file: &Path| file.to_string_lossy().replace('\\', "/");
        write!(f, "{} takes `{}` from {}", name(self.from), self.item, name(self.to))
    }
}

/// What a name stands for.
#[derive(Clone, Copy)]
enum Meaning<'a> {
    Module(ModuleId),
    Item(ModuleId, &'a str),
    OtherCrate,
}

/// One import for each two files that have any.
pub(crate) fn imports(modules: &Modules) -> Vec<Import<'_>> {
    let mut resolver = Resolver { modules, open: Vec::new() };
    let mut imports = BTreeMap::new();
    for (id, module) in modules.iter() {
        let mut meanings: Vec<_> =
            module.mentions.iter().flat_map(|path| resolver.path(id, path)).collect();
        for name in module.calls.iter().filter(|&name| !module.aliases.contains_key(name)) {
            // A macro reaches the modules below its own with no `use`.
            let mut scopes = successors(Some(id), |&scope| modules.get(scope).parent);
            let home = scopes.find(|&scope| modules.get(scope).macros.contains(name));
            meanings.extend(home.map(|home| Meaning::Item(home, name)));
        }
        for meaning in meanings {
            if let Meaning::Item(home, item) = meaning {
                let (from, to) = (&*module.file, &*modules.get(home).file);
                imports.entry((from, to)).or_insert(Import { from, to, item });
            }
        }
    }
    imports.into_values().filter(|import| import.from != import.to).collect()
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The names being looked up, since globs and aliases may lead back to themselves.
    open: Vec<(ModuleId, &'a str)>,
}

impl<'a> Resolver<'a> {
    /// One name can be a module and an item at once, or differ by `cfg`.
    fn path(&mut self, scope: ModuleId, path: &'a [String]) -> Vec<Meaning<'a>> {
        let mut meanings = self.name(scope, &path[0]);
        for name in &path[1..] {
            let modules: Vec<_> = meanings.iter().filter_map(as_module).collect();
            if modules.is_empty() {
                // The rest names a variant or a method.
                break;
            }
            meanings.clear();
            for module in modules {
                let found = self.name(module, name);
                if found.is_empty() && self.modules.get(module).has_unseen_items {
                    meanings.push(Meaning::Item(module, name));
                }
                meanings.extend(found);
            }
        }
        meanings
    }

    fn name(&mut self, scope: ModuleId, name: &'a str) -> Vec<Meaning<'a>> {
        let module = self.modules.get(scope);
        let mut meanings: Vec<_> = match name {
            "crate" => return vec![Meaning::Module(Modules::ROOT)],
            "self" => return vec![Meaning::Module(scope)],
            "super" => return module.parent.map(Meaning::Module).into_iter().collect(),
            _ => module
                .children
                .get(name)
                .into_iter()
                .flatten()
                .copied()
                .map(Meaning::Module)
                .collect(),
        };
        if module.items.contains(name) || module.macros.contains(name) {
            meanings.push(Meaning::Item(scope, name));
        }
        if self.open.contains(&(scope, name)) {
            return meanings;
        }
        self.open.push((scope, name));
        for path in module.aliases.get(name).into_iter().flatten() {
            let found = self.path(scope, path);
            meanings.extend(if found.is_empty() { vec![Meaning::OtherCrate] } else { found });
        }
        if meanings.is_empty() {
            for glob in &module.globs {
                for source in self.path(scope, glob).iter().filter_map(as_module) {
                    meanings.extend(self.name(source, name));
                }
            }
        }
        self.open.pop();
        meanings
    }
}

fn as_module(meaning: &Meaning<'_>) -> Option<ModuleId> {
    match *meaning {
        Meaning::Module(module) => Some(module),
        _ => None,
    }
}
