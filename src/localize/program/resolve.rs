//! Finds what a call runs on an object of a given type: real code, a model's, or neither.

use super::kind::Model;
use super::{Code, Kind, Manner, Origin, Program, Signature, Target, library};
use crate::frontend::{ClassFile, MethodDef};
use crate::ir::{ClassName, Descriptor, Dynamic, DynamicKind, MethodRef, Name, Type};
use crate::localize::observe::tag;
use std::rc::Rc;
use std::sync::Arc;

impl Program {
    pub fn signature(&mut self, method: &MethodRef) -> Rc<Signature> {
        if let Some(known) = self.signatures.get(method) {
            return known.clone();
        }
        let descriptor = method.descriptor.as_str();
        let signature = Rc::new(Signature {
            id: self.signatures.len() as u32,
            method: method.clone(),
            owner: self.kind_named(&method.class),
            tag: tag(&method.name),
            declaration: (self.view).resolve_method(&method.class, &method.name, descriptor),
        });
        self.signatures.insert(method.clone(), signature.clone());
        signature
    }

    pub fn signature_of(&mut self, class: &str, name: &str, descriptor: &str) -> Rc<Signature> {
        self.signature(&MethodRef {
            class: ClassName::new(class),
            name: Name::new(name),
            descriptor: Descriptor::parse(descriptor).expect("the encoder's descriptors parse"),
        })
    }

    /// An `invokedynamic` instruction as if it were a static call, without a declaration.
    pub fn dynamic_signature(&mut self, dynamic: &Dynamic) -> Rc<Signature> {
        let (class, name) = match dynamic.kind {
            DynamicKind::Concat(_) => ("java/lang/String", "concat"),
            _ => ("java/lang/Record", dynamic.name.as_str()),
        };
        Rc::new(Signature {
            id: u32::MAX,
            method: MethodRef {
                class: ClassName::new(class),
                name: Name::new(name),
                descriptor: dynamic.descriptor.clone(),
            },
            owner: self.kind_named(class),
            tag: 0,
            declaration: None,
        })
    }

    /// With `dispatch`, `owner` is the receiver's type; otherwise it is the signature's owner.
    pub fn target(&mut self, owner: &Kind, signature: &Signature, dispatch: bool) -> Rc<Target> {
        let key = (owner.id, signature.id, dispatch);
        if let Some(known) = self.targets.get(&key) {
            return known.clone();
        }
        let target = Rc::new(self.resolve(owner, signature, dispatch));
        self.targets.insert(key, target.clone());
        target
    }

    fn resolve(&mut self, owner: &Kind, signature: &Signature, dispatch: bool) -> Target {
        let named = &signature.method;
        let class = match owner.class {
            Some(_) => owner.name(),
            None if owner.element.is_some() => "java/lang/Object",
            None => signature.owner.name(),
        };
        let mut real = match &signature.declaration {
            Some(declared) if dispatch => self.view.dispatch(class, declared),
            declared => declared.clone(),
        };
        // A model's private methods are never meant for the real class.
        let is_own = signature.owner.origin == Origin::Model
            && real.as_ref().is_some_and(|real| {
                real.access.is_private() || real.access.is_static() || named.is_constructor()
            });
        let mut model = None;
        for above in self.view.superclasses(class).iter().filter(|_| !is_own) {
            let found = self.models.get(&above.name).cloned();
            if let Some(found) =
                found.filter(|found| found.replaces || found.class.name != above.name)
            {
                model = self.model_method(&found, signature);
                if found.replaces && !signature.is_static() {
                    real = real.filter(|real| real.class.name == "java/lang/Object");
                }
                if found.replaces || model.is_some() {
                    break;
                }
            }
            if real
                .as_ref()
                .is_some_and(|real| real.class.name == above.name)
            {
                break;
            }
        }
        let chosen = model.as_ref().or(real.as_ref());
        let intrinsic = chosen.and_then(|method| library::intrinsic(&method.id));
        let mut manner = library::manner(owner, named);
        if manner == Manner::Function && real.as_ref().is_some_and(|m| self.code(m).is_project()) {
            manner = Manner::Pure;
        }
        let followed = |code: &Rc<Code>| {
            let is_worth_it = match manner {
                _ if code.owner.origin != Origin::Library => true,
                Manner::Function | Manner::Pure if owner.value => {
                    !code.has_loop() && library::is_arithmetic(&code.method.id)
                }
                Manner::Silent | Manner::Function => false,
                Manner::Pure if named.name.starts_with("getLog") => false,
                Manner::Pure if library::is_stream(code.owner.name()) => true,
                Manner::Pure => code.owner.frozen || owner.extends("java/lang/Throwable"),
                _ => !library::is_off_limits(&code.owner),
            };
            code.body.is_some() && is_worth_it
        };
        Target {
            real: real.map(|real| self.code(&real)).filter(followed),
            model: (model.map(|model| self.code(&model))).filter(|code| code.body.is_some()),
            intrinsic,
            manner,
        }
    }

    fn model_method(&self, model: &Model, signature: &Signature) -> Option<MethodDef> {
        let named = &signature.method;
        let inherits = model.replaces && !named.is_constructor() && !signature.is_static();
        let chain = self.view.superclasses(&model.class.name);
        let mut own = chain.iter().take(if inherits { usize::MAX } else { 1 });
        let own = own.find_map(|class| match self.origin(class) {
            Origin::Model => self.lookalike(class, signature),
            _ => MethodDef::declared(class, &named.name, named.descriptor.as_str()),
        });
        let descriptor = named.descriptor.as_str();
        own.or_else(|| {
            let default = (self.view).resolve_method(&model.class.name, &named.name, descriptor);
            default.filter(|_| inherits)
        })
    }

    /// A model cannot name every real type, so its `Object` and its own classes match any class.
    fn lookalike(&self, class: &Arc<ClassFile>, signature: &Signature) -> Option<MethodDef> {
        let wanted = signature.method.descriptor.parameters();
        let stands_for = |mine: &Type, real: &Type| match (mine, real) {
            (Type::Class(mine), Type::Class(real)) => {
                let is_model_of = |model: &Rc<Model>| model.of.contains(real);
                *mine == "java/lang/Object" || self.models.get(mine).is_some_and(is_model_of)
            }
            _ => false,
        };
        let distance = |method: &crate::ir::Method| {
            let mine = method.descriptor().parameters();
            let mut inexact = mine.iter().zip(wanted).filter(|(a, b)| a != b);
            let count = inexact.clone().count();
            let fits = method.id.name == signature.method.name
                && method.access.is_static() == signature.is_static()
                && !method.access.is_bridge()
                && mine.len() == wanted.len()
                && inexact.all(|(a, b)| stands_for(a, b));
            fits.then_some(count)
        };
        let methods = class.methods.iter();
        let (_, best) = (methods.filter_map(|m| Some((distance(m)?, m)))).min_by_key(|m| m.0)?;
        MethodDef::declared(class, &best.id.name, best.descriptor().as_str())
    }

    /// The chosen methods of a class and of its supertypes in the project.
    pub fn methods_of(
        &mut self,
        kind: &Kind,
        chosen: impl Fn(&MethodRef) -> bool,
    ) -> Vec<Rc<Code>> {
        if kind.origin != Origin::Project {
            return Vec::new();
        }
        let mut codes = Vec::new();
        for class in self.view.supertypes(kind.name()) {
            let methods = class.methods.iter().filter(|method| chosen(&method.id));
            codes.extend(methods.filter_map(|method| self.declared(&method.id)));
        }
        codes.retain(|code| code.is_project());
        codes
    }

    /// The project's methods that a call on an object of this class can run when it names a
    /// supertype of the given origins, other than `Object`.
    pub fn overriders(&mut self, kind: &Kind, origins: impl Fn(Origin) -> bool) -> Vec<Rc<Code>> {
        let mut above = self.view.supertypes(kind.name());
        above.retain(|class| {
            class.name != kind.name()
                && class.name != "java/lang/Object"
                && origins(self.kind_named(&class.name).origin)
        });
        self.methods_of(kind, |id| {
            let declares = |class: &Arc<ClassFile>| {
                let method = class.method(&id.name, id.descriptor.as_str());
                method.is_some_and(|method| !method.access.is_static())
            };
            !id.is_constructor() && above.iter().any(declares)
        })
    }

    /// The other methods that a call could name, with the same receiver: those that take like
    /// arguments, and its overloads, whatever they take.
    pub fn siblings(&mut self, signature: &Signature, keeps_result: bool) -> Vec<Rc<Signature>> {
        let named = &signature.method;
        let is_integral =
            |ty: &Type| *ty == Type::Long || (ty.is_int_like() && *ty != Type::Boolean);
        let alike = |a: &Type, b: &Type| match a.is_reference() {
            true => self.view.is_assignable(a, b) || self.view.is_assignable(b, a),
            false => a == b || (is_integral(a) && is_integral(b)),
        };
        let mut found: Vec<MethodRef> = Vec::new();
        let mut classes = self.view.supertypes(&named.class);
        classes.retain(|class| !named.is_constructor() || class.name == named.class);
        for class in classes {
            let is_ours = self.origin(&class) == Origin::Project;
            for method in &class.methods {
                let (mine, theirs) = (&named.descriptor, method.descriptor());
                let results = mine.result().zip(theirs.result());
                let id = MethodRef {
                    class: named.class.clone(),
                    ..method.id.clone()
                };
                let takes_the_like = !id.name.starts_with('<')
                    && !named.is_constructor()
                    && mine.parameters().len() == theirs.parameters().len()
                    && (mine.parameters().iter().zip(theirs.parameters()))
                        .all(|(a, b)| alike(a, b));
                let fits = class.name != "java/lang/Object"
                    && (is_ours
                        || method.access.is_public()
                        || (named.is_constructor() && method.access.is_protected()))
                    && method.access.is_static() == signature.is_static()
                    && !method.access.is_synthetic()
                    && (id.name == named.name
                        || takes_the_like
                            && (!keeps_result || results.is_some_and(|(a, b)| alike(a, b))));
                if fits && id != *named && !found.contains(&id) {
                    found.push(id);
                }
            }
        }
        found.iter().map(|id| self.signature(id)).collect()
    }
}
