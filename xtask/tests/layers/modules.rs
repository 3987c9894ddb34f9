//! Reads what each module of a crate defines, brings in and names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, Lit, Meta, Token, UseTree, Visibility};

/// A path as written, such as `super::a::B`.
pub(crate) type Segments = Vec<String>;
/// The text of a file, by its path from the folder of the crate's root.
type Sources<'a> = &'a dyn Fn(&Path) -> Option<String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ModuleId(usize);

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) file: PathBuf,
    pub(crate) parent: Option<ModuleId>,
    /// Alternatives under `cfg` may share a name.
    pub(crate) children: BTreeMap<String, Vec<ModuleId>>,
    pub(crate) items: BTreeSet<String>,
    pub(crate) macros: BTreeSet<String>,
    /// Whether it calls a macro that may define more items.
    pub(crate) has_unseen_items: bool,
    /// What each name of a `use` stands for, also inside functions.
    pub(crate) aliases: BTreeMap<String, Vec<Segments>>,
    pub(crate) globs: Vec<Segments>,
    /// The paths in its code and its private `use`s.
    pub(crate) mentions: BTreeSet<Segments>,
    /// The macros that it calls by a bare name.
    pub(crate) calls: BTreeSet<String>,
}

pub(crate) struct Modules(Vec<Module>);

impl Modules {
    pub(crate) const ROOT: ModuleId = ModuleId(0);

    pub(crate) fn read(root: &Path, sources: Sources<'_>) -> Self {
        let mut modules = Self(vec![Module { file: root.into(), ..Module::default() }]);
        modules.fill(Self::ROOT, &parse(root, sources), Path::new(""), sources);
        modules
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (ModuleId, &Module)> {
        self.0.iter().enumerate().map(|(index, module)| (ModuleId(index), module))
    }

    pub(crate) fn get(&self, id: ModuleId) -> &Module {
        &self.0[id.0]
    }

    /// The files of the module's children lie in `folder`.
    fn fill(&mut self, id: ModuleId, items: &[Item], folder: &Path, sources: Sources<'_>) {
        for item in items.iter().filter(|item| !is_for_tests(item)) {
            let Item::Mod(child) = item else {
                self.0[id.0].define(item);
                self.0[id.0].visit_item(item);
                continue;
            };
            let (name, own_file) = (child.ident.to_string(), &self.get(id).file);
            let folder = folder.join(&name);
            let file = match (&child.content, path_attribute(&child.attrs)) {
                (Some(_), _) => own_file.clone(),
                (None, Some(path)) => own_file.with_file_name(path),
                _ if sources(&folder.join("mod.rs")).is_some() => folder.join("mod.rs"),
                _ => folder.with_extension("rs"),
            };
            let items =
                child.content.clone().map_or_else(|| parse(&file, sources), |inline| inline.1);
            let new = ModuleId(self.0.len());
            self.0.push(Module { file, parent: Some(id), ..Module::default() });
            self.0[id.0].children.entry(name).or_default().push(new);
            self.fill(new, &items, &folder, sources);
        }
    }
}

impl Module {
    fn define(&mut self, item: &Item) {
        let name = match item {
            Item::Const(item) => &item.ident,
            Item::Enum(item) => &item.ident,
            Item::Fn(item) => &item.sig.ident,
            Item::Static(item) => &item.ident,
            Item::Struct(item) => &item.ident,
            Item::Trait(item) => &item.ident,
            Item::Type(item) => &item.ident,
            Item::Union(item) => &item.ident,
            Item::Macro(item) => {
                self.has_unseen_items |= item.ident.is_none();
                return self.macros.extend(item.ident.iter().map(ToString::to_string));
            }
            _ => return,
        };
        self.items.insert(name.to_string());
    }

    fn bring_in(&mut self, tree: &UseTree, mut path: Segments, is_private: bool) {
        let (last, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.bring_in(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|t| self.bring_in(t, path.clone(), is_private));
            }
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if last != "self" {
            path.push(last.to_string());
        }
        if is_private {
            self.mentions.insert(path.clone());
        }
        let alias = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.aliases.entry(alias).or_default().push(path);
    }

    /// Finds the paths in a macro's tokens, which have no grammar.
    fn scan(&mut self, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let is = |at: usize, mark| matches!(tokens.get(at), Some(TokenTree::Punct(p)) if p.as_char() == mark);
        let is_joint =
            |at: usize| matches!(&tokens[at], TokenTree::Punct(p) if p.spacing() == Spacing::Joint);
        let is_separator = |at| is(at, ':') && is_joint(at) && is(at + 1, ':');
        let mut path = Segments::new();
        for (at, token) in tokens.iter().enumerate() {
            let follows = |mark| at > 0 && is(at - 1, mark);
            match token {
                // A field, a method, or a variable of the macro.
                TokenTree::Ident(_) if follows('.') && !(at > 1 && is(at - 2, '.')) => path.clear(),
                TokenTree::Ident(name) if follows('$') && name != "crate" => path.clear(),
                TokenTree::Ident(name) => {
                    path.push(name.to_string());
                    if !is_separator(at + 1) {
                        self.mentions.insert(std::mem::take(&mut path));
                    }
                }
                TokenTree::Punct(mark) if mark.as_char() == ':' => {}
                _ if path.is_empty() => {}
                _ => _ = self.mentions.insert(std::mem::take(&mut path)),
            }
            if let TokenTree::Group(group) = token {
                self.scan(group.stream());
            }
        }
    }
}

macro_rules! skip_tests {
    ($($method:ident: $node:ident),*) => {$(
        fn $method(&mut self, node: &syn::$node) {
            if !is_for_tests(node) {
                visit::$method(self, node);
            }
        }
    )*};
}

impl Visit<'_> for Module {
    skip_tests!(visit_impl_item: ImplItem, visit_trait_item: TraitItem, visit_stmt: Stmt,
        visit_field: Field, visit_field_value: FieldValue, visit_variant: Variant, visit_arm: Arm);

    fn visit_attribute(&mut self, _: &Attribute) {}

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if item.leading_colon.is_none() {
            self.bring_in(&item.tree, Vec::new(), matches!(item.vis, Visibility::Inherited));
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            self.mentions.insert(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.calls.extend(call.path.get_ident().map(ToString::to_string));
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }
}

fn parse(file: &Path, sources: Sources<'_>) -> Vec<Item> {
    let text = sources(file).unwrap_or_else(|| panic!("cannot read {}", file.display()));
    let parsed =
        syn::parse_file(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    if parsed.attrs.iter().any(asks_for_tests) { Vec::new() } else { parsed.items }
}

fn path_attribute(attributes: &[Attribute]) -> Option<String> {
    let attribute = attributes.iter().find(|attribute| attribute.path().is_ident("path"))?;
    match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(path), .. }) => Some(path.value()),
        _ => None,
    }
}

fn is_for_tests(node: &impl ToTokens) -> bool {
    let attributes = |input: ParseStream<'_>| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    attributes.parse2(node.to_token_stream()).unwrap().iter().any(asks_for_tests)
}

fn asks_for_tests(attribute: &Attribute) -> bool {
    fn needs_test(condition: &Meta) -> bool {
        match condition {
            Meta::List(list) if list.path.is_ident("cfg") || list.path.is_ident("all") => list
                .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
                .is_ok_and(|conditions| conditions.iter().any(needs_test)),
            _ => condition.path().is_ident("test"),
        }
    }
    needs_test(&attribute.meta)
}
