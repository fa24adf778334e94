//! A lazy, cached view of all the classes that a program can load.

use super::{ClassFile, Container};
use crate::error::Result;
use crate::ir::{Body, ClassName, Field, Method, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

/// Classes are named in internal form. One that is missing or damaged is simply not found.
pub struct View {
    runtime: Container,
    classpath: Vec<(PathBuf, OnceLock<Option<Container>>)>,
    release: u32,
    classes: RwLock<FxHashMap<ClassName, Option<Arc<ClassFile>>>>,
}

/// A method and the class that declares it. Dereferences to the [`Method`].
#[derive(Debug, Clone)]
pub struct MethodDef {
    pub class: Arc<ClassFile>,
    index: usize,
}

/// A field and the class that declares it. Dereferences to the [`Field`].
#[derive(Debug, Clone)]
pub struct FieldDef {
    pub class: Arc<ClassFile>,
    index: usize,
}

impl View {
    /// The runtime classes of the JDK at `java_home`, then the jars and folders of `classpath`.
    /// `release` is that JDK's version, which chooses among the classes of a multi-release jar.
    pub fn new(classpath: &[PathBuf], java_home: &Path, release: u32) -> Result<Self> {
        Ok(Self {
            runtime: Container::open(&java_home.join("lib/modules"), release)?,
            classpath: classpath
                .iter()
                .map(|path| (path.clone(), OnceLock::new()))
                .collect(),
            release,
            classes: RwLock::default(),
        })
    }

    pub fn class(&self, name: &str) -> Option<Arc<ClassFile>> {
        let classes = self.classes.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = classes.get(name) {
            return known.clone();
        }
        drop(classes);
        let loaded = self.load(name).map(Arc::new);
        let mut classes = self.classes.write().unwrap_or_else(PoisonError::into_inner);
        classes
            .entry(ClassName::new(name))
            .or_insert(loaded)
            .clone()
    }

    fn load(&self, name: &str) -> Option<ClassFile> {
        let classpath = self.classpath.iter().filter_map(|(path, container)| {
            container
                .get_or_init(|| Container::open(path, self.release).ok())
                .as_ref()
        });
        let mut containers = [&self.runtime].into_iter().chain(classpath);
        let class = containers.find_map(|container| container.find(name))?;
        class.ok().filter(|class| class.name == name)
    }

    /// Whether the class is one of the JDK's own.
    pub fn is_runtime(&self, name: &str) -> bool {
        self.runtime.contains(name)
    }

    /// The class itself, then its superclasses from the nearest on.
    pub fn superclasses(&self, name: &str) -> Vec<Arc<ClassFile>> {
        let mut chain: Vec<Arc<ClassFile>> = Vec::new();
        let mut next = self.class(name);
        while let Some(class) = next.filter(|class| chain.iter().all(|c| c.name != class.name)) {
            next = class.superclass.as_ref().and_then(|name| self.class(name));
            chain.push(class);
        }
        chain
    }

    /// [`Self::superclasses`], then all the interfaces of those, nearer ones first.
    pub fn supertypes(&self, name: &str) -> Vec<Arc<ClassFile>> {
        let mut all = self.superclasses(name);
        let mut seen: FxHashSet<_> = all.iter().map(|class| class.name.clone()).collect();
        let mut next = 0;
        while let Some(class) = all.get(next).cloned() {
            let unseen = class
                .interfaces
                .iter()
                .filter(|&name| seen.insert(name.clone()));
            all.extend(unseen.filter_map(|name| self.class(name)));
            next += 1;
        }
        all
    }

    /// Whether `class` is, extends or implements `ancestor`.
    pub fn is_subtype(&self, class: &str, ancestor: &str) -> bool {
        let names_it = |class: &Arc<ClassFile>| class.direct_supertypes().any(|s| *s == ancestor);
        class == ancestor
            || ancestor == "java/lang/Object"
            || self.supertypes(class).iter().any(names_it)
    }

    /// Whether `instanceof` holds for a value of type `from`. A primitive type fits only itself.
    pub fn is_assignable(&self, from: &Type, to: &Type) -> bool {
        match (from, to) {
            (Type::Class(from), Type::Class(to)) => self.is_subtype(from, to),
            (Type::Array(from), Type::Array(to)) => self.is_assignable(from, to),
            (Type::Array(_), Type::Class(to)) => matches!(
                to.as_str(),
                "java/lang/Object" | "java/lang/Cloneable" | "java/io/Serializable"
            ),
            _ => from == to,
        }
    }

    /// The declaration that a reference to a method of `class` names (JVMS 5.4.3.3).
    pub fn resolve_method(&self, class: &str, name: &str, descriptor: &str) -> Option<MethodDef> {
        self.superclasses(class)
            .iter()
            .find_map(|class| MethodDef::declared(class, name, descriptor))
            .or_else(|| self.interface_method(class, name, descriptor))
    }

    /// The method that a virtual call of `resolved` runs on an object of class `receiver`
    /// (JVMS 5.4.6).
    pub fn dispatch(&self, receiver: &str, resolved: &MethodDef) -> Option<MethodDef> {
        if resolved.access.is_private() {
            return Some(resolved.clone());
        }
        let (name, descriptor) = (&resolved.id.name, resolved.descriptor().as_str());
        // From the root down, since a package-private method is overridden from another package
        // only through an override that widens its access.
        let mut selected: Option<MethodDef> = None;
        for class in self.superclasses(receiver).iter().rev() {
            if let Some(method) = MethodDef::declared(class, name, descriptor)
                && method.overrides(selected.as_ref().unwrap_or(resolved))
            {
                selected = Some(method);
            }
        }
        selected.or_else(|| self.interface_method(receiver, name, descriptor))
    }

    /// The most specific declaration among the interfaces of a class; a default method if any is.
    fn interface_method(&self, class: &str, name: &str, descriptor: &str) -> Option<MethodDef> {
        let declared: Vec<_> = self
            .supertypes(class)
            .iter()
            .filter(|class| class.access.is_interface())
            .filter_map(|class| MethodDef::declared(class, name, descriptor))
            .filter(|method| !method.access.is_static() && !method.access.is_private())
            .collect();
        let is_overridden = |method: &MethodDef| {
            let owner = &method.class.name;
            let others = declared.iter().map(|other| &other.class.name);
            others
                .filter(|&other| other != owner)
                .any(|other| self.is_subtype(other, owner))
        };
        let specific = declared.iter().filter(|method| !is_overridden(method));
        specific
            .min_by_key(|method| method.access.is_abstract())
            .cloned()
    }

    /// The declaration that a reference to a field of `class` names (JVMS 5.4.3.2).
    pub fn resolve_field(&self, class: &str, name: &str) -> Option<FieldDef> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![ClassName::new(class)];
        while let Some(next) = pending.pop() {
            let Some(class) = self.class(&next).filter(|_| seen.insert(next)) else {
                continue;
            };
            if let Some(index) = class.fields.iter().position(|field| field.id.name == name) {
                return Some(FieldDef { class, index });
            }
            pending.extend(
                class
                    .superclass
                    .iter()
                    .chain(class.interfaces.iter().rev())
                    .cloned(),
            );
        }
        None
    }
}

impl MethodDef {
    /// The method that `class` itself declares.
    pub fn declared(class: &Arc<ClassFile>, name: &str, descriptor: &str) -> Option<Self> {
        let index = class.methods.iter().position(|m| m.is(name, descriptor))?;
        let class = Arc::clone(class);
        Some(Self { class, index })
    }

    /// `None` when the method is opaque: abstract, native or beyond lifting.
    pub fn body(&self) -> Option<&Arc<Body>> {
        self.class.body(self.index)
    }

    fn overrides(&self, other: &Self) -> bool {
        let is_visible = other.access.is_public()
            || other.access.is_protected()
            || other.class.name.package() == self.class.name.package();
        is_visible && !self.access.is_private() && !self.access.is_static()
    }
}

impl Deref for MethodDef {
    type Target = Method;

    fn deref(&self) -> &Method {
        &self.class.methods[self.index]
    }
}

impl Deref for FieldDef {
    type Target = Field;

    fn deref(&self) -> &Field {
        &self.class.fields[self.index]
    }
}
