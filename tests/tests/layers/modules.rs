//! The modules of a crate, and the paths that each of them names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, UseTree, Visibility};

/// The segments of a path. That of a module counts from the crate's root.
pub type Segments = Vec<String>;

/// Gives the text of a file, if there is one.
pub type Files<'a> = &'a dyn Fn(&Path) -> Option<String>;

#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    /// Whether it is written in its parent's file.
    pub is_inline: bool,
    pub is_folder: bool,
    pub defined: BTreeSet<String>,
    pub uses: Vec<Use>,
    /// The paths in its code, outside `use`.
    pub mentions: BTreeSet<Segments>,
}

pub struct Use {
    pub path: Segments,
    /// The name that it brings in, or `None` for a glob.
    pub name: Option<String>,
    pub is_reexport: bool,
}

/// Every module that is reached from a `lib.rs` or a `main.rs`, without the code for tests.
pub fn read(root: &Path, files: Files) -> BTreeMap<Segments, Module> {
    let mut modules = BTreeMap::new();
    let mut reader = Reader { files, modules: &mut modules, path: Vec::new(), root };
    reader.read_file(root.to_owned());
    modules
}

struct Reader<'a> {
    files: Files<'a>,
    root: &'a Path,
    modules: &'a mut BTreeMap<Segments, Module>,
    /// The module that is being read.
    path: Segments,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        self.modules.entry(self.path.clone()).or_default()
    }

    fn read_file(&mut self, file: PathBuf) {
        let text = (self.files)(&file).unwrap_or_else(|| panic!("{} is missing", file.display()));
        let syntax = syn::parse_file(&text).unwrap_or_else(|e| panic!("{}: {e}", file.display()));
        self.module().is_folder = file.ends_with("mod.rs");
        self.module().file = file;
        self.visit_file(&syntax);
    }

    fn add_use(&mut self, mut path: Segments, tree: &UseTree, is_reexport: bool) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree, is_reexport);
            }
            UseTree::Group(group) => {
                let add = |tree| self.add_use(path.clone(), tree, is_reexport);
                return group.items.iter().for_each(add);
            }
            UseTree::Glob(_) => ("self".to_owned(), None),
            UseTree::Name(name) if name.ident == "self" => ("self".into(), path.last().cloned()),
            UseTree::Name(name) => (name.ident.to_string(), Some(name.ident.to_string())),
            UseTree::Rename(it) => (it.ident.to_string(), Some(it.rename.to_string())),
        };
        // A final `self` stays, to say that the segment before it is no function.
        path.push(last);
        self.module().uses.push(Use { path, name, is_reexport });
    }

    /// Finds the paths in a macro's tokens. Each continues `prefix`, as in `prefix::{a, b}`.
    fn scan(&mut self, tokens: TokenStream, prefix: &[String]) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut path = Segments::new();
        for (at, token) in tokens.iter().enumerate() {
            let follows = |text: &str| {
                let before = tokens[at.saturating_sub(text.len())..at].iter();
                before.map(ToString::to_string).collect::<String>() == text
            };
            let is_colon = matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':');
            if !is_colon && !follows("::") {
                self.mention(std::mem::replace(&mut path, prefix.to_vec()));
            }
            match token {
                TokenTree::Ident(name) => {
                    let is_field = follows(".") && !follows("..");
                    let is_variable = follows("$") && name != "crate";
                    // No item is named `?`, so such a path leads nowhere.
                    path.push(if is_field || is_variable { "?".into() } else { name.to_string() });
                }
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    self.scan(group.stream(), &std::mem::take(&mut path));
                }
                TokenTree::Group(group) => self.scan(group.stream(), &[]),
                _ => {}
            }
        }
        self.mention(path);
    }

    fn mention(&mut self, path: Segments) {
        if !path.is_empty() {
            self.module().mentions.insert(path);
        }
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = match item {
            Item::Const(it) => (&it.attrs, Some(&it.ident)),
            Item::Enum(it) => (&it.attrs, Some(&it.ident)),
            Item::Fn(it) => (&it.attrs, Some(&it.sig.ident)),
            Item::Macro(it) => (&it.attrs, it.ident.as_ref()),
            Item::Static(it) => (&it.attrs, Some(&it.ident)),
            Item::Struct(it) => (&it.attrs, Some(&it.ident)),
            Item::Trait(it) => (&it.attrs, Some(&it.ident)),
            Item::Type(it) => (&it.attrs, Some(&it.ident)),
            Item::Union(it) => (&it.attrs, Some(&it.ident)),
            Item::Impl(it) => (&it.attrs, None),
            Item::Mod(it) => (&it.attrs, None),
            Item::Use(it) => (&it.attrs, None),
            _ => (&Vec::new(), None),
        };
        if !is_for_tests(attributes) {
            self.module().defined.extend(name.map(ToString::to_string));
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_for_tests(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let file = self.module().file.clone();
        self.module().is_folder |= item.content.is_none();
        self.path.push(item.ident.to_string());
        if item.content.is_some() {
            *self.module() = Module { file, is_inline: true, ..Module::default() };
            visit::visit_item_mod(self, item);
        } else {
            let stem = self.root.with_file_name(self.path.join("/"));
            let plain = stem.with_extension("rs");
            let is_plain = (self.files)(&plain).is_some();
            self.read_file(if is_plain { plain } else { stem.join("mod.rs") });
        }
        self.path.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(Vec::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone(), &[]);
    }

    fn visit_meta_list(&mut self, attribute: &syn::MetaList) {
        self.scan(attribute.tokens.clone(), &[]);
    }

    /// `pub(in crate::a)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.filter(|list| list.path.is_ident("cfg")).any(|list| {
        let condition = list.tokens.to_string().replace(' ', "");
        condition == "test" || condition.starts_with("all(test,")
    })
}
