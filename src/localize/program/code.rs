//! Links methods and fields, once for all the replays that use them.

use super::linked::Link;
use super::{Code, Field, Kind, Origin, Program};
use crate::frontend::MethodDef;
use crate::ir::{Body, ClassName, MethodRef, Name, StatementKind};
use crate::localize::observe::tag;
use std::rc::Rc;

impl Program {
    pub fn code(&mut self, method: &MethodDef) -> Rc<Code> {
        if let Some(known) = self.codes.get(&method.id) {
            return known.clone();
        }
        let body = method.body().cloned();
        let code = Rc::new(Code {
            owner: self.kind_named(&method.class.name),
            id: self.codes.len() as u32,
            method: method.clone(),
            links: body.as_deref().map_or_else(Vec::new, links),
            body,
        });
        self.codes.insert(method.id.clone(), code.clone());
        code
    }

    /// The method that the named class itself declares.
    pub fn declared(&mut self, method: &MethodRef) -> Option<Rc<Code>> {
        if let Some(known) = self.codes.get(method) {
            return Some(known.clone());
        }
        let class = self.view.class(&method.class)?;
        let found = MethodDef::declared(&class, &method.name, method.descriptor.as_str())?;
        Some(self.code(&found))
    }

    pub fn field(&mut self, class: &ClassName, name: &Name) -> Option<Rc<Field>> {
        let key = (class.clone(), name.clone());
        if let Some(known) = self.fields.get(&key) {
            return known.clone();
        }
        let field = self.view.resolve_field(class, name).map(|found| {
            let owner = self.kind_named(&found.class.name);
            // A model that keeps the real class's state names that class's fields.
            let kept = (owner.model.as_ref())
                .filter(|model| owner.origin == Origin::Model && !model.replaces)
                .and_then(|model| self.field(model.of.first()?, name));
            kept.unwrap_or_else(|| {
                let next = self.slots.len() as u32 + 1;
                let declaration = (found.class.name.clone(), name.clone());
                let slot = *self.slots.entry(declaration).or_insert(next);
                if slot == next {
                    let is_project = owner.origin == Origin::Project;
                    self.slot_facts
                        .push((found.id.ty.is_reference(), is_project));
                }
                Rc::new(Field {
                    slot,
                    owner,
                    name: name.clone(),
                    tag: tag(name),
                    ty: found.id.ty.clone(),
                    is_final: found.access.is_final(),
                    constant: found.constant.clone(),
                })
            })
        });
        self.fields.insert(key, field.clone());
        field
    }

    pub fn holds_reference(&self, slot: u32) -> bool {
        self.slot_facts[slot as usize].0
    }

    pub fn is_project_slot(&self, slot: u32) -> bool {
        self.slot_facts[slot as usize].1
    }

    /// The fields of a class's objects, inherited ones too.
    pub fn instance_fields(&mut self, kind: &Kind) -> Vec<Rc<Field>> {
        let chain = self.view.superclasses(kind.name());
        let fields = chain.iter().flat_map(|class| &class.fields);
        (fields.filter(|field| !field.access.is_static()))
            .filter_map(|field| self.field(&field.id.class, &field.id.name))
            .collect()
    }

    pub fn enum_constants(&mut self, kind: &Kind) -> Vec<Rc<Field>> {
        let fields = kind.class.iter().flat_map(|class| &class.fields);
        (fields.filter(|field| field.access.is_enum()))
            .filter_map(|field| self.field(&field.id.class, &field.id.name))
            .collect()
    }
}

fn links(body: &Body) -> Vec<Link> {
    let mut links: Vec<Link> = body.statements.iter().map(|_| Link::default()).collect();
    for (id, statement) in body.iter() {
        let link = &mut links[id.index()];
        link.has_handler = body.handlers_at(id).next().is_some();
        link.has_typed_handler = body.handlers_at(id).any(|handler| handler.class.is_some());
        for head in statement.kind.targets().filter(|&target| target <= id) {
            let head = head.index();
            links[head].loop_end = Some(id.index());
            let is_test = |&i: &usize| matches!(body.statements[i].kind, StatementKind::If { .. });
            let test = Some(id.index()).filter(is_test);
            if let Some(test) = test.or_else(|| (head..id.index()).find(is_test)) {
                links[test].decides_loop = Some(head);
            }
        }
    }
    links
}
