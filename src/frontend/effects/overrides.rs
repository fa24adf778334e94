//! Finds the project's own implementations of a virtual method.

use super::analysis;
use super::target::Target;
use crate::frontend::{Container, MethodDef, View};
use crate::ir::{ClassName, DynamicKind, Expr, MethodRef, Name, StatementKind, Type};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::sync::OnceLock;

pub(super) struct Overrides<'a> {
    view: &'a View,
    classes: Vec<ClassName>,
    /// The project's classes that can be instantiated, under each of their supertypes.
    concrete: FxHashMap<ClassName, Vec<ClassName>>,
    /// By the name of the method that they implement, with their interface.
    lambdas: OnceLock<FxHashMap<Name, Vec<(ClassName, Target)>>>,
}

impl<'a> Overrides<'a> {
    pub fn new(view: &'a View, class_dirs: &[PathBuf]) -> Self {
        let containers = class_dirs
            .iter()
            .filter_map(|dir| Container::open(dir, 0).ok());
        let entries = containers.flat_map(|container| container.entries().unwrap_or_default());
        let classes: Vec<_> = entries.map(|entry| ClassName::new(entry.name)).collect();
        classes.par_iter().for_each(|name| drop(view.class(name)));
        let mut concrete = FxHashMap::<_, Vec<_>>::default();
        for name in &classes {
            if view
                .class(name)
                .is_some_and(|class| !class.access.is_abstract())
            {
                for supertype in view.supertypes(name) {
                    concrete
                        .entry(supertype.name.clone())
                        .or_default()
                        .push(name.clone());
                }
            }
        }
        let lambdas = OnceLock::new();
        Self {
            view,
            classes,
            concrete,
            lambdas,
        }
    }

    /// What the call runs on the project's subclasses of the class that it names.
    pub fn methods(&self, call: &MethodRef, resolved: &MethodDef) -> Vec<MethodRef> {
        let receivers = self.concrete.get(&call.class).into_iter().flatten();
        let found = receivers.filter_map(|receiver| self.view.dispatch(receiver, resolved));
        let mut methods: Vec<_> = found.map(|method| method.id.clone()).collect();
        methods.sort_unstable();
        methods.dedup();
        methods
    }

    /// The bodies of the project's lambdas and method references that the call may run.
    pub fn lambdas(&self, call: &MethodRef, resolved: &MethodDef) -> Vec<Target> {
        let mut open = resolved
            .class
            .methods
            .iter()
            .filter(|it| it.access.is_abstract());
        let is_functional = resolved.class.access.is_interface()
            && resolved.access.is_abstract()
            && open.all(|it| it.id.name == call.name || it.id.name == "equals");
        if !is_functional {
            return Vec::new();
        }
        let named = self
            .lambdas
            .get_or_init(|| self.find_lambdas())
            .get(&call.name);
        let fitting = named
            .into_iter()
            .flatten()
            .filter(|it| self.view.is_subtype(&it.0, &call.class));
        fitting.map(|(_, target)| target.clone()).collect()
    }

    fn find_lambdas(&self) -> FxHashMap<Name, Vec<(ClassName, Target)>> {
        let mut lambdas = FxHashMap::<_, Vec<_>>::default();
        let classes = self.classes.iter().filter_map(|name| self.view.class(name));
        for class in classes.filter(|class| class.has_call_sites()) {
            let bodies = (0..class.methods.len()).filter_map(|index| class.lift(index)?.ok());
            for statement in bodies.flat_map(|body| body.statements) {
                if let StatementKind::Assign {
                    value: Expr::Dynamic(dynamic),
                    ..
                } = &statement.kind
                    && let DynamicKind::Lambda { .. } = dynamic.kind
                    && let Some(Type::Class(interface)) = dynamic.descriptor.result()
                    && let Some((kind, method)) = analysis::callee(&statement.kind)
                {
                    let lambda = (interface.clone(), Target::new(kind, method));
                    lambdas
                        .entry(dynamic.name.clone())
                        .or_default()
                        .push(lambda);
                }
            }
        }
        lambdas
    }
}
