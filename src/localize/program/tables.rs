//! All that has been linked so far. The other files of this folder fill the tables on demand.

use super::kind::Model;
use super::{Code, Field, Kind, Signature, Target};
use crate::frontend::View;
use crate::ir::{ClassName, MethodRef, Name, Type};
use crate::localize::SolverOptions;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::rc::Rc;

pub struct Program {
    pub(super) view: View,
    /// The class folders of the project and its tests.
    pub(super) folders: Vec<PathBuf>,
    pub(super) abstraction: bool,
    pub(super) network_classes: FxHashSet<ClassName>,
    /// By the name of a class that it stands for, and by its own.
    pub(super) models: FxHashMap<ClassName, Rc<Model>>,
    pub(super) kinds: FxHashMap<Type, Rc<Kind>>,
    pub(super) codes: FxHashMap<MethodRef, Rc<Code>>,
    pub(super) fields: FxHashMap<(ClassName, Name), Option<Rc<Field>>>,
    pub(super) slots: FxHashMap<(ClassName, Name), u32>,
    /// For each slot: whether it holds references, and whether the project declares it.
    pub(super) slot_facts: Vec<(bool, bool)>,
    pub(super) signatures: FxHashMap<MethodRef, Rc<Signature>>,
    pub(super) targets: FxHashMap<(u32, u32, bool), Rc<Target>>,
    pub(super) harmless: FxHashMap<(u32, u32, bool), bool>,
}

impl Program {
    /// `view` holds the `models` too. Of two models for one class, the later one counts.
    pub fn new(
        view: View,
        folders: Vec<PathBuf>,
        models: &[ClassName],
        options: &SolverOptions,
    ) -> Self {
        let mut by_name = FxHashMap::default();
        for class in models.iter().filter_map(|name| view.class(name)) {
            let wanted = |model: &Model| options.abstraction || model.essential;
            if let Some(model) = Model::declared_by(&class).filter(wanted).map(Rc::new) {
                for name in model.of.iter().chain([&class.name]) {
                    by_name.insert(name.clone(), model.clone());
                }
            }
        }
        let network_classes = options.network_classes.iter();
        Self {
            view,
            folders,
            abstraction: options.abstraction,
            network_classes: network_classes
                .map(|name| ClassName::new(name.replace('.', "/")))
                .collect(),
            models: by_name,
            kinds: FxHashMap::default(),
            codes: FxHashMap::default(),
            fields: FxHashMap::default(),
            slots: FxHashMap::default(),
            slot_facts: vec![(false, false)],
            signatures: FxHashMap::default(),
            targets: FxHashMap::default(),
            harmless: FxHashMap::default(),
        }
    }
}
