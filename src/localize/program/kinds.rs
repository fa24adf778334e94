//! Links each type once: its supertypes, its origin and its model.

use super::{Kind, Origin, Program, library};
use crate::frontend::ClassFile;
use crate::ir::{ClassName, Type};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

impl Program {
    pub fn kind(&mut self, ty: &Type) -> Rc<Kind> {
        self.generated_kind(ty, &[])
    }

    pub fn kind_named(&mut self, name: &str) -> Rc<Kind> {
        self.kind(&Type::class(name))
    }

    /// The type of the lambdas that implement an interface.
    pub fn lambda_kind(&mut self, interface: &Type) -> Rc<Kind> {
        let parents: Vec<_> = interface.class_name().cloned().into_iter().collect();
        let name = format!("{}$$Lambda", parents.first().map_or("", ClassName::as_str));
        self.generated_kind(&Type::class(&name), &parents)
    }

    /// `parents` are the direct supertypes, which matter when there is no class file.
    pub fn generated_kind(&mut self, ty: &Type, parents: &[ClassName]) -> Rc<Kind> {
        if let Some(known) = self.kinds.get(ty) {
            return known.clone();
        }
        let element = ty.element().map(|element| self.kind(element));
        let name = ty.class_name().map_or("", ClassName::as_str);
        let class = ty.class_name().and_then(|name| self.view.class(name));
        let origin = class.as_ref().map_or(Origin::Library, |c| self.origin(c));
        let model = self.models.get(name).cloned();
        let supertypes = self.supertypes(ty, parents);
        let value = origin == Origin::Library
            && (library::is_value(name) || model.as_ref().is_some_and(|model| model.value));
        let is_marked = |class: &Arc<ClassFile>| {
            let mut names = class.annotations.iter().map(|a| a.class.simple());
            names.any(|name| name.eq_ignore_ascii_case("network"))
        };
        let kind = Rc::new(Kind {
            id: self.kinds.len() as u32,
            ty: ty.clone(),
            frozen: value
                || library::is_immutable(name)
                || supertypes.contains("java/lang/Enum")
                || self.is_all_final(name),
            network: self.abstraction
                && (self.network_classes.contains(name) || class.as_ref().is_some_and(is_marked)),
            class,
            element,
            origin,
            model,
            value,
            supertypes,
        });
        self.kinds.insert(ty.clone(), kind.clone());
        kind
    }

    /// A class and its model count as subtypes of each other, so that models can cast.
    fn supertypes(&self, ty: &Type, parents: &[ClassName]) -> FxHashSet<ClassName> {
        let mut roots = parents.to_vec();
        match ty {
            Type::Class(name) => roots.push(name.clone()),
            Type::Array(_) => {
                roots.extend(["java/lang/Cloneable", "java/io/Serializable"].map(ClassName::new));
            }
            _ => return FxHashSet::default(),
        }
        let above = |name: &ClassName| {
            let classes = self.view.supertypes(name).into_iter();
            classes.map(|class| class.name.clone())
        };
        let mut all: FxHashSet<_> = roots.iter().flat_map(above).collect();
        for name in all.clone() {
            match self.models.get(&name) {
                Some(model) if model.class.name != name => {
                    all.extend(above(&model.class.name).filter(|c| self.models.contains_key(c)));
                }
                Some(model) if ty.class_name() == Some(&name) => {
                    all.extend(model.of.iter().take(1).flat_map(above));
                }
                _ => {}
            }
        }
        all.extend(roots);
        all.insert(ClassName::new("java/lang/Object"));
        all
    }

    fn is_all_final(&self, name: &str) -> bool {
        let chain = self.view.superclasses(name);
        let is_settled = |class: &Arc<ClassFile>| {
            let mut fields = class.fields.iter().map(|field| field.access);
            fields.all(|access| access.is_static() || access.is_final())
        };
        !chain.is_empty() && chain.iter().all(is_settled)
    }

    pub(super) fn origin(&self, class: &ClassFile) -> Origin {
        let file = || format!("{}.class", class.name.as_str());
        let is_model = |name: &str| (self.models.get(name)).is_some_and(|m| m.class.name == name);
        let outer = class.name.split('$').next().unwrap_or_default();
        if class.name.starts_with("java/") {
            Origin::Library
        } else if outer.starts_with(library::MODELS) || is_model(outer) || is_model(&class.name) {
            Origin::Model
        } else if (self.folders.iter()).any(|folder| folder.join(file()).is_file()) {
            Origin::Project
        } else {
            Origin::Library
        }
    }
}
