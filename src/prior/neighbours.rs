//! Chooses the files of a commit that javac must see to type one method.
//!
//! With a source path javac would read and check all that the file's imports reach, which in a large
//! project takes seconds. A few dozen stubs take a small part of one.

use super::mine::{self, Fix};
use super::stub::{Declares, Stub, is_class_name};
use crate::error::Result;
use crate::git::{Objects, Repository};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const MOST_FILES: usize = 70;
/// So many steps from the fixed file the types of members are followed. Supertypes always are.
const DEEPEST: usize = 2;

/// From the name of a class to the path and the id of each file that is called so.
type Files<'a> = FxHashMap<&'a str, Vec<(&'a str, &'a str)>>;

pub struct Neighbours<'a> {
    repository: &'a Repository,
    /// By the id of the file.
    stubs: FxHashMap<String, Rc<Stub>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(repository: &'a Repository) -> Self {
        let stubs = FxHashMap::default();
        Self { repository, stubs }
    }

    /// The stubs for the fixed file, whose text is given, and for a method that has these words.
    pub fn of(
        &mut self,
        objects: &mut Objects,
        fix: &Fix,
        text: &str,
        words: &[&str],
    ) -> Result<Vec<(PathBuf, Rc<Stub>)>> {
        let listing = (self.repository).run(["ls-tree", "-r", "-z", "--full-tree", &fix.parent])?;
        let listing = String::from_utf8_lossy(&listing);
        let (files, own_path) = (java_files(&listing), fix.path.to_string_lossy());
        let mut seen = FxHashSet::from_iter([&*own_path]);
        let mut next = VecDeque::from([(Rc::new(Stub::of(text)), 0)]);
        let mut found = Vec::new();
        while let Some((stub, depth)) = next.pop_front() {
            for (name, steps) in wanted(&stub, depth, words) {
                let place = locate(&files, &stub, name, &own_path);
                let Some((path, id)) = place.filter(|(path, _)| seen.insert(path)) else {
                    continue;
                };
                let Some(other) = self.stub(objects, path, id)? else {
                    continue;
                };
                found.push((path.into(), other.clone()));
                if found.len() == MOST_FILES {
                    return Ok(found);
                }
                match steps {
                    0 => next.push_front((other, depth.max(1))),
                    _ => next.push_back((other, depth + steps)),
                }
            }
        }
        Ok(found)
    }

    fn stub(&mut self, objects: &mut Objects, path: &str, id: &str) -> Result<Option<Rc<Stub>>> {
        if !self.stubs.contains_key(id)
            && let Some(source) = mine::source(objects, Path::new(path), id)?
        {
            (self.stubs).insert(id.into(), Rc::new(Stub::of(&source.text)));
        }
        Ok(self.stubs.get(id).cloned())
    }
}

fn java_files(listing: &str) -> Files<'_> {
    let mut files = Files::default();
    for row in listing.split('\0').filter(|row| row.ends_with(".java")) {
        if let Some((entry, path)) = row.split_once('\t')
            && let Some((_, id)) = entry.rsplit_once(' ')
            && let Some(name) = path.trim_end_matches(".java").rsplit('/').next()
        {
            files.entry(name).or_default().push((path, id));
        }
    }
    files
}

/// The names in a stub that matter to the method, each with how much further away it is.
fn wanted<'s>(stub: &'s Stub, depth: usize, words: &[&'s str]) -> Vec<(&'s str, usize)> {
    let mut names = Vec::new();
    if depth == 0 {
        names.extend(words.iter().map(|word| (*word, 1)));
        let all_static = (stub.imports.iter()).filter(|import| import.is_static);
        names.extend(all_static.filter_map(|import| match &import.names[..] {
            [.., class, last] if last == "*" => Some((class.as_str(), 1)),
            _ => None,
        }));
    }
    for declaration in &stub.declarations {
        let steps = match &declaration.what {
            Declares::Type => 0,
            Declares::Field(_) if depth == 0 => 1,
            Declares::Field(name) | Declares::Method(name)
                if depth <= DEEPEST && words.contains(&name.as_str()) =>
            {
                1
            }
            _ => continue,
        };
        names.extend(
            declaration
                .classes
                .iter()
                .map(|name| (name.as_str(), steps)),
        );
    }
    names
}

/// The file that declares what a name stands for in a stub. Of several, the nearest to `near`.
fn locate<'f>(
    files: &Files<'f>,
    stub: &Stub,
    name: &str,
    near: &str,
) -> Option<(&'f str, &'f str)> {
    let in_package = |package: &[String], class: &str| {
        let named = files.get(class)?;
        let end = format!("{}/{class}.java", package.join("/"));
        let nearness = |path: &str| {
            path.bytes()
                .zip(near.bytes())
                .take_while(|(a, b)| a == b)
                .count()
        };
        (named.iter().copied())
            .filter(|(path, _)| package.is_empty() || path.ends_with(&end))
            .max_by_key(|(path, _)| nearness(path))
    };
    let imports = || (stub.imports.iter()).map(|import| &import.names[..]);
    let names_it = |names: &&[String]| {
        matches!(names, [.., last] if last == name)
            || matches!(names, [.., class, last] if class == name && last == "*")
    };
    if let Some(names) = imports().find(names_it) {
        let top = names.iter().position(|name| is_class_name(name))?;
        return in_package(&names[..top], &names[top]);
    }
    let whole_packages = imports().filter_map(|names| match names {
        [package @ .., last] if last == "*" => Some(package),
        _ => None,
    });
    ([&stub.package[..]].into_iter().chain(whole_packages))
        .find_map(|package| in_package(package, name))
}
