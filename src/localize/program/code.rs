//! Methods and fields, linked once for all the replays that use them.

use super::{Kind, Origin, Program, Signature};
use crate::frontend::MethodDef;
use crate::ir::{Body, ClassName, Constant, MethodRef, Name, StatementKind, Type};
use crate::localize::observe::tag;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

/// What a statement's reference to a member turned out to name.
#[derive(Debug, Default)]
pub struct Link {
    pub field: OnceCell<Option<Rc<Field>>>,
    pub signature: OnceCell<Rc<Signature>>,
    pub kind: OnceCell<Rc<Kind>>,
    /// For the head of a loop, the last statement that jumps back to it.
    pub loop_end: Option<usize>,
    /// For a jump that decides whether a loop goes on, the loop's head.
    pub decides_loop: Option<usize>,
    pub has_handler: bool,
    pub has_typed_handler: bool,
}

#[derive(Debug)]
pub struct Code {
    pub id: u32,
    pub method: MethodDef,
    pub owner: Rc<Kind>,
    pub body: Option<Arc<Body>>,
    /// One for each statement of the body.
    pub links: Vec<Link>,
}

impl Code {
    pub fn has_loop(&self) -> bool {
        self.links.iter().any(|link| link.loop_end.is_some())
    }

    pub fn is_project(&self) -> bool {
        self.owner.origin == Origin::Project
    }
}

#[derive(Debug)]
pub struct Field {
    /// The same for all references to one field. No field has slot 0.
    pub slot: u32,
    pub owner: Rc<Kind>,
    pub name: Name,
    pub tag: i32,
    pub ty: Type,
    pub is_final: bool,
    pub constant: Option<Constant>,
}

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
