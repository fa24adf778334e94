//! Imports point one way: between the folders of `src`, and between the files of each folder.

use crate::support::files_under;
use regex::Regex;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module may import those of earlier rows only.
const LAYERS: [&[&str]; 18] = [
    &["error", "costs"],
    &["folder", "text_file", "platform", "ir"],
    &["term", "frontend", "git"],
    &["localize", "source"],
    &["options", "outcome", "jvm", "synthesize", "history"],
    &["progress"],
    &["clock", "worker", "project", "validate", "report"],
    &["workspace", "evidence"],
    &["baseline"],
    &["suspects", "diagnosis"],
    &["trials"],
    &["search"],
    &["repair"],
    &["crawl", "review"],
    &["prior"],
    &["cli"],
    &["lib"],
    &["main"],
];

type Module = Vec<String>;

/// Each module's code, without comments, tests and what only keeps released paths alive.
fn modules() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let ignored =
        r"(?m)//.*$|pub use (super::)?released::[^;]*;|(?s:#\[cfg\(test\)\]\s*mod \w+ \{.*)";
    let ignored = Regex::new(ignored).unwrap();
    let mut modules = BTreeMap::new();
    for file in files_under(&root) {
        let path = file.strip_prefix(&root).unwrap().to_str().unwrap();
        let Some(name) = path.strip_suffix(".rs") else {
            continue;
        };
        if name != "process" && !name.split('/').any(|part| part == "released") {
            let parts = name.split('/').filter(|part| *part != "mod");
            let code = fs::read_to_string(&file).unwrap();
            modules.insert(
                parts.map(String::from).collect(),
                ignored.replace_all(&code, "").into(),
            );
        }
    }
    modules
}

/// The paths in the tree that begins a text, such as `a::{b, c::d}`, and the rest of the text.
fn paths_in(text: &str) -> (Vec<Module>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        loop {
            if let Some(after) = rest.trim_start().strip_prefix('}') {
                return (all, after);
            }
            let (paths, after) = paths_in(rest);
            all.extend(paths);
            let (end, after) = after.split_at(after.find([',', '}']).unwrap() + 1);
            if end.ends_with('}') {
                return (all, after);
            }
            rest = after;
        }
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
    let (word, rest) = text.split_at(end.unwrap_or(text.len()));
    let (tails, rest) = (rest.strip_prefix("::")).map_or((vec![Vec::new()], rest), paths_in);
    let head = Some(word).filter(|word| !["", "self"].contains(word));
    let join = |tail: Module| head.map(String::from).into_iter().chain(tail).collect();
    (tails.into_iter().map(join).collect(), rest)
}

/// The absolute paths that a module's code names after the words that `start` matches.
fn named(modules: &BTreeMap<Module, String>, module: &Module, start: &Regex) -> Vec<Module> {
    let code = &modules[module];
    let paths = start
        .find_iter(code)
        .flat_map(|found| paths_in(&code[found.end()..]).0);
    let absolute = |path: Module| {
        let mut whole = module.clone();
        for part in path {
            match part.as_str() {
                "crate" => whole.clear(),
                "super" => drop(whole.pop()),
                _ => whole.push(part),
            }
        }
        whole
    };
    paths.map(absolute).collect()
}

/// From each module to those that define what it names.
fn imports() -> BTreeSet<(Module, Module)> {
    let mut modules = modules();
    let uses = Regex::new(r"\buse |@").unwrap();
    // Marks the paths that stand outside a `use`.
    let inline = Regex::new(r"([^:\w])((?:crate|super)::)").unwrap();
    let visibility = Regex::new(r"pub\(in [^)]*\)").unwrap();
    for code in modules.values_mut() {
        *code = inline
            .replace_all(&visibility.replace_all(code, ""), "$1@$2")
            .into();
    }
    let home = |path: &Module| {
        let length = (0..=path.len())
            .rev()
            .find(|length| modules.contains_key(&path[..*length]));
        path[..length.unwrap_or(0)].to_vec()
    };
    let paths: BTreeMap<&Module, Vec<Module>> = modules
        .keys()
        .map(|module| (module, named(&modules, module, &uses)))
        .collect();
    let definer = |path: &Module| {
        let holder = home(path);
        let name = path.get(holder.len()).filter(|_| !holder.is_empty());
        let reexport = name.and_then(|name| {
            let is_below =
                |other: &&Module| other.last() == Some(name) && home(other).len() > holder.len();
            paths[&holder].iter().find(is_below).map(home)
        });
        reexport.unwrap_or(holder)
    };
    let edges = modules.keys().flat_map(|module| {
        let targets = paths[module].iter().map(&definer);
        targets.map(move |target| (module.clone(), target))
    });
    edges
        .filter(|(from, to)| from != to && !to.is_empty())
        .collect()
}

#[test]
fn folders_import_only_lower_layers() {
    let layer = |module: &Module| {
        let row = LAYERS
            .iter()
            .position(|row| row.contains(&module[0].as_str()));
        row.unwrap_or_else(|| panic!("{} has no layer", module[0]))
    };
    let imports = imports();
    assert!(
        imports
            .iter()
            .any(|(from, to)| from[0] == "repair" && to[0] == "search")
    );
    let wrong: Vec<_> = (imports.iter())
        .filter(|(from, to)| from[0] != to[0] && layer(from) <= layer(to))
        .map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::")))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_folder_has_a_cycle() {
    // An import counts between the two files or subfolders of the deepest folder that holds both ends.
    let mut edges = BTreeSet::new();
    for (from, to) in imports() {
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let member = |module: &Module| module[..module.len().min(shared + 1)].join("::");
        if shared > 0 {
            edges.insert((member(&from), member(&to)));
        }
    }
    assert!(edges.contains(&("search::strategy".into(), "search::oracle".into())));
    loop {
        let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| targets.contains(from) && sources.contains(to));
        if edges.len() == before {
            break;
        }
    }
    let cycles: Vec<_> = edges
        .iter()
        .map(|(from, to)| format!("{from} -> {to}"))
        .collect();
    assert!(cycles.is_empty(), "{cycles:#?}");
}
