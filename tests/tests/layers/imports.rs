//! From the paths that a module names to the modules that define them.

use std::collections::BTreeMap;
use std::path::Path;

use crate::modules::{self, Files, Module, Segments};

/// What a path leads to.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Module(Segments),
    /// An item that this module defines.
    ItemOf(Segments),
    /// A path that starts outside the crate.
    Foreign(Segments),
}

impl Target {
    pub fn module(&self) -> Option<&Segments> {
        match self {
            Self::Module(module) | Self::ItemOf(module) => Some(module),
            Self::Foreign(_) => None,
        }
    }
}

pub struct Import {
    pub from: Segments,
    /// The path as it is written.
    pub path: Segments,
    pub target: Target,
    /// Whether the module only passes the name on.
    pub is_reexport: bool,
}

pub struct Crate {
    pub modules: BTreeMap<Segments, Module>,
}

/// The names that are being looked up, each in its module, so that no search goes round for ever.
type Pending = Vec<(Segments, String)>;

impl Crate {
    pub fn read(root: &Path, files: Files) -> Self {
        Self { modules: modules::read(root, files) }
    }

    pub fn imports(&self) -> Vec<Import> {
        let mut imports = Vec::new();
        for (from, module) in &self.modules {
            let uses = module.uses.iter().map(|it| (&it.path, Some(it.is_reexport)));
            for (path, in_use) in uses.chain(module.mentions.iter().map(|path| (path, None))) {
                let target = self.resolve(from, path);
                let is_idle = match &target {
                    // `super::*` is no import by itself, and a lone name in code is no module.
                    Target::Module(to) => from.starts_with(to) || in_use.is_none(),
                    Target::ItemOf(to) => from == to,
                    Target::Foreign(path) => path.len() == 1 && in_use.is_none(),
                };
                if !is_idle {
                    let is_reexport = in_use == Some(true);
                    let (from, path) = (from.clone(), path.clone());
                    imports.push(Import { from, path, target, is_reexport });
                }
            }
        }
        imports
    }

    /// The file that makes an import, the path, and the file that defines it.
    pub fn describe(&self, import: &Import) -> String {
        let file = |module: &Segments| self.modules[module].file.display();
        let path = import.path.join("::");
        let origin = import.target.module().map(|to| format!(" from {}", file(to)));
        let path = path.trim_end_matches("::self");
        format!("{} imports {path}{}", file(&import.from), origin.unwrap_or_default())
    }

    /// Follows a path, through any re-exports.
    pub fn resolve(&self, from: &Segments, path: &[String]) -> Target {
        self.follow(from, path, &mut Pending::new())
    }

    fn follow(&self, from: &Segments, path: &[String], pending: &mut Pending) -> Target {
        let mut target = Target::Module(from.clone());
        for (at, name) in path.iter().enumerate() {
            target = match (target, name.as_str()) {
                (target, "self") => target,
                (Target::Module(_), "crate") => Target::Module(Vec::new()),
                (Target::Module(mut module), "super") => {
                    module.pop();
                    Target::Module(module)
                }
                (Target::Module(module), _) => {
                    match self.look_up(&module, name, at + 1 == path.len(), pending) {
                        Some(found) => found,
                        None if at == 0 => Target::Foreign(vec![name.clone()]),
                        // A macro must have defined it.
                        None => Target::ItemOf(module),
                    }
                }
                (Target::Foreign(path), _) => Target::Foreign([path, vec![name.clone()]].concat()),
                (item, _) => item,
            };
        }
        target
    }

    /// A module and a function may share a name. It means the function only at a path's end.
    fn look_up(
        &self,
        within: &Segments,
        name: &str,
        is_last: bool,
        pending: &mut Pending,
    ) -> Option<Target> {
        let child = [within.clone(), vec![name.to_owned()]].concat();
        let child = self.modules.contains_key(&child).then_some(Target::Module(child));
        let key = (within.clone(), name.to_owned());
        if child.is_some() && !is_last || pending.contains(&key) {
            return child;
        }
        let module = &self.modules[within];
        if module.defined.contains(name) {
            return Some(Target::ItemOf(within.clone()));
        }
        pending.push(key);
        let named = module.uses.iter().find(|it| it.name.as_deref() == Some(name));
        let found =
            named.map(|it| self.follow(within, &it.path, pending)).or(child).or_else(|| {
                let mut globs = module.uses.iter().filter(|it| it.name.is_none());
                globs.find_map(|glob| match self.follow(within, &glob.path, pending) {
                    Target::Module(other) => self.look_up(&other, name, is_last, pending),
                    _ => None,
                })
            });
        pending.pop();
        found
    }
}
