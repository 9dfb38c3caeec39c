//! The rules. Each gives a message for every place that breaks it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use serde_json::Value;

use crate::imports::{Crate, Import, Target};
use crate::modules::Segments;

/// The toolkit's layers. Each may import only itself and those of a lower rank.
const RANKS: [(&str, u8); 6] =
    [("base", 0), ("instance", 1), ("read", 2), ("show", 2), ("engine", 3), ("jobs", 4)];

/// For each child of a module, the children that it imports, each with one such import.
type Graph<'a> = BTreeMap<Segments, BTreeMap<Segments, &'a Import>>;

/// The shortest circle of imports through each folder that is on one.
///
/// Circles are sought among the children of each module, whose own items count as one more file.
pub fn circles(code: &Crate) -> Vec<String> {
    let imports = code.imports();
    let mut messages = Vec::new();
    for parent in code.modules.keys() {
        let child = |module: &Segments| {
            let child = module.get(..=parent.len()).filter(|it| !code.modules[*it].is_inline);
            module.starts_with(parent).then(|| child.unwrap_or(parent).to_vec())
        };
        let mut graph = Graph::new();
        for import in imports.iter().filter(|import| !import.is_reexport) {
            if let Some(from) = child(&import.from)
                && let Some(to) = import.target.module().and_then(child)
                && from != to
            {
                graph.entry(from).or_default().entry(to).or_insert(import);
            }
        }
        for folder in graph.keys().filter(|it| *it != parent && code.modules[*it].is_folder) {
            if let Some(circle) = shortest_circle(&graph, folder) {
                let steps: Vec<_> = circle.iter().map(|import| code.describe(import)).collect();
                let name = folder.join("::");
                messages.push(format!("a circle through {name}:\n  {}", steps.join("\n  ")));
            }
        }
    }
    messages
}

fn shortest_circle<'a>(graph: &Graph<'a>, start: &Segments) -> Option<Vec<&'a Import>> {
    let mut queue = VecDeque::from([(start, Vec::new())]);
    let mut seen = BTreeSet::new();
    while let Some((node, steps)) = queue.pop_front() {
        for (next, import) in graph.get(node).into_iter().flatten() {
            let steps = [steps.as_slice(), &[*import]].concat();
            if next == start {
                return Some(steps);
            }
            if seen.insert(next) {
                queue.push_back((next, steps));
            }
        }
    }
    None
}

/// The imports, and re-exports, against the order of the toolkit's layers.
pub fn disorder(toolkit: &Crate) -> Vec<String> {
    let mut messages = BTreeSet::new();
    for (path, module) in &toolkit.modules {
        if path.len() == 1 && !module.is_inline && rank(path).is_none() {
            messages.insert(format!("{} is in no layer", module.file.display()));
        }
    }
    for import in toolkit.imports() {
        // Neither the definition nor the module that is named for it may be out of reach.
        let mut named = import.path.clone();
        named.pop();
        named.push("self".into());
        let named = toolkit.resolve(&import.from, &named);
        let named = named.module().filter(|module| !module.is_empty());
        let mut modules = import.target.module().into_iter().chain(named);
        let reason = modules.find_map(|to| forbids(toolkit, &import.from, to));
        if let Some(reason) = reason.or(reads_with_the_core(&import)) {
            messages.insert(format!("{}: {reason}", toolkit.describe(&import)));
        }
    }
    messages.into_iter().collect()
}

fn rank(module: &Segments) -> Option<u8> {
    let layer = module.first()?;
    RANKS.iter().find(|(name, _)| name == layer).map(|(_, rank)| *rank)
}

fn forbids(toolkit: &Crate, from: &Segments, to: &Segments) -> Option<&'static str> {
    let job = |module: &Segments| {
        let folder = module.get(..2).filter(|it| it[0] == "jobs" && toolkit.modules[*it].is_folder);
        folder.map(<[String]>::to_vec)
    };
    // `lib.rs` has no rank: it is above all layers.
    let own = rank(from)?;
    if from.first() != to.first() && rank(to).is_none_or(|other| other >= own) {
        return Some("a layer imports only those below it");
    }
    (job(from)? != job(to)?).then_some("a job imports no other job")
}

fn reads_with_the_core(import: &Import) -> Option<&'static str> {
    let Target::Foreign(path) = &import.target else { return None };
    let is_solver = path[0] == "minisum_core" && !path.iter().any(|segment| segment == "Point");
    (is_solver && import.from.first()? == "read").then_some("read takes only Point from the core")
}

/// The dependencies that a crate must not have, from the output of `cargo metadata`.
pub fn forbidden_dependencies(metadata: &Value) -> Vec<String> {
    let packages = metadata["packages"].as_array().unwrap();
    let name = |value: &Value| value["name"].as_str().unwrap().to_owned();
    let ours: Vec<_> = packages.iter().map(name).collect();
    let of_the_command = ["indicatif", "ctrlc", "minisum"].map(String::from).to_vec();
    let mut messages = Vec::new();
    for (package, forbidden) in
        [("minisum-core", &ours), ("minisum-verifier", &ours), ("minisum-toolkit", &of_the_command)]
    {
        let Some(package) = packages.iter().find(|it| it["name"] == package) else {
            messages.push(format!("{package} is not in the workspace"));
            continue;
        };
        let manifest = package["manifest_path"].as_str().unwrap();
        let dependencies = package["dependencies"].as_array().unwrap().iter().map(name);
        let found = dependencies.filter(|dependency| forbidden.contains(dependency));
        messages.extend(found.map(|dependency| format!("{manifest} depends on {dependency}")));
    }
    messages
}
