//! The program as the encoder sees it: linked classes and methods, with models in their places.

mod code;
mod harmless;
mod kinds;
mod library;
mod resolve;

pub use code::{Code, Field};
pub use kinds::{Kind, Origin};
pub use library::{ANSWERS, Intrinsic, Manner};
pub use resolve::{Signature, Target};

use crate::frontend::View;
use crate::ir::{ClassName, MethodRef, Name, Type};
use crate::localize::SolverOptions;
use kinds::Model;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::rc::Rc;

pub struct Program {
    view: View,
    /// The class folders of the project and its tests.
    folders: Vec<PathBuf>,
    abstraction: bool,
    network_classes: FxHashSet<ClassName>,
    /// By the name of a class that it stands for, and by its own.
    models: FxHashMap<ClassName, Rc<Model>>,
    kinds: FxHashMap<Type, Rc<Kind>>,
    codes: FxHashMap<MethodRef, Rc<Code>>,
    fields: FxHashMap<(ClassName, Name), Option<Rc<Field>>>,
    slots: FxHashMap<(ClassName, Name), u32>,
    /// For each slot: whether it holds references, and whether the project declares it.
    slot_facts: Vec<(bool, bool)>,
    signatures: FxHashMap<MethodRef, Rc<Signature>>,
    targets: FxHashMap<(u32, u32, bool), Rc<Target>>,
    harmless: FxHashMap<(u32, u32, bool), bool>,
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
