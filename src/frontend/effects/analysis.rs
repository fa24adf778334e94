//! Summarizes one body from the summaries of what it calls, ignoring the order of its statements.

use super::rules::{is_immutable, locks};
use super::summary::{Origins, PARAMETERS, SITES, Summary};
use crate::ir::{
    Body, CallKind, Constant, DynamicKind, Expr, FieldRef, Method, MethodHandle, MethodRef,
    Operand, Place, StatementKind, Var,
};

const THIS: Operand = Operand::Var(Var(0));

/// The method that a statement calls, or that the lambda it makes will call.
pub(super) fn callee(statement: &StatementKind) -> Option<(CallKind, &MethodRef)> {
    match statement {
        StatementKind::Call { call, .. } => Some((call.kind, &call.method)),
        StatementKind::Assign {
            value: Expr::Dynamic(dynamic),
            ..
        } => match &dynamic.kind {
            DynamicKind::Lambda { implementation, .. } => match implementation {
                MethodHandle::Method(kind, method) => Some((*kind, method)),
                MethodHandle::Constructor(method) => Some((CallKind::Special, method)),
                MethodHandle::Field { .. } => None,
            },
            _ => None,
        },
        _ => None,
    }
}

/// `callees` has a summary for each statement that has a [`callee`].
pub(super) fn summarize(method: &Method, body: &Body, callees: &[Summary]) -> Summary {
    let mut analysis = Analysis {
        method,
        body,
        origins: vec![Origins::NONE; body.variables.len()],
        held: [Origins::NONE; SITES],
        summary: Summary::default(),
        changed: true,
    };
    for parameter in body.parameters() {
        analysis.assign(parameter, Origins::argument(parameter.index()));
    }
    // Like `synchronized`, a lock that the method both takes and releases is no write.
    let locking = |statement: &StatementKind| locks(callee(statement)?.1);
    let does = |taking| analysis.statements().any(|it| locking(it) == Some(taking));
    let is_balanced = does(true) && does(false);
    while std::mem::take(&mut analysis.changed) {
        let mut callees = callees.iter();
        let mut sites = (0..).map(Origins::site);
        for statement in &body.statements {
            let called = callee(&statement.kind).and_then(|_| callees.next());
            if is_balanced && locking(&statement.kind).is_some() {
                continue;
            }
            analysis.visit(&statement.kind, called, || sites.next().unwrap_or_default());
        }
    }
    analysis.finish()
}

struct Analysis<'a> {
    method: &'a Method,
    body: &'a Body,
    /// For each variable.
    origins: Vec<Origins>,
    /// What the objects of each allocation site refer to.
    held: [Origins; SITES],
    summary: Summary,
    changed: bool,
}

impl Analysis<'_> {
    fn visit(
        &mut self,
        statement: &StatementKind,
        called: Option<&Summary>,
        mut new_site: impl FnMut() -> Origins,
    ) {
        match statement {
            StatementKind::Assign { target, value } => {
                let origins = self.evaluate(value, called, new_site);
                self.assign(*target, origins);
            }
            StatementKind::Store { place, value } => {
                let object = match place {
                    Place::Static(_) => Origins::GLOBAL,
                    Place::Field(object, field) if *object == THIS && self.is_cache(field) => {
                        return;
                    }
                    Place::Field(object, _) | Place::Element { array: object, .. } => {
                        self.of(object)
                    }
                };
                self.write(object, self.of(value));
            }
            StatementKind::Call { result, call } => {
                let arguments: Vec<_> = call.arguments.iter().map(|it| self.of(it)).collect();
                let returned = called.map(|called| self.call(called, &arguments, new_site()));
                if let (Some(result), Some(returned)) = (result, returned) {
                    self.assign(*result, returned);
                }
            }
            StatementKind::Return(Some(value)) => self.summary.returns |= self.of(value),
            _ => {}
        }
    }

    fn evaluate(
        &mut self,
        value: &Expr,
        called: Option<&Summary>,
        mut new_site: impl FnMut() -> Origins,
    ) -> Origins {
        match value {
            Expr::Use(operand) | Expr::Cast(operand, _) => self.of(operand),
            Expr::Load(Place::Static(field)) if is_console(field) => Origins::NONE,
            Expr::Load(Place::Static(_)) | Expr::Caught => Origins::GLOBAL,
            Expr::Load(Place::Field(object, field)) => {
                let own = (*object == THIS).then(|| self.initialized(field)).flatten();
                own.unwrap_or_else(|| self.inside(self.of(object)))
            }
            Expr::Load(Place::Element { array, .. }) => self.inside(self.of(array)),
            Expr::New(_) | Expr::NewArray { .. } => new_site(),
            Expr::Dynamic(dynamic) => match (&dynamic.kind, called) {
                // A lambda counts as called where it is made, on arguments from anywhere.
                (DynamicKind::Lambda { implementation, .. }, Some(called)) => {
                    let site = new_site();
                    let is_new = matches!(implementation, MethodHandle::Constructor(_));
                    let captured = dynamic.arguments.iter().map(|it| self.of(it));
                    let mut arguments: Vec<_> =
                        is_new.then_some(site).into_iter().chain(captured).collect();
                    arguments.resize(arguments.len().max(PARAMETERS), Origins::GLOBAL);
                    self.call(called, &arguments, site);
                    site
                }
                (DynamicKind::Other(_), _) => {
                    self.summary.writes |= Origins::GLOBAL;
                    Origins::GLOBAL
                }
                _ => Origins::NONE,
            },
            _ => Origins::NONE,
        }
    }

    /// Applies a callee's summary and returns the origins of its result.
    fn call(&mut self, called: &Summary, arguments: &[Origins], site: Origins) -> Origins {
        let translate = |analysis: &Self, origins: Origins| {
            let mut translated = origins & Origins::GLOBAL;
            if origins.meets(Origins::FRESH) {
                translated |= site;
            }
            for (index, &argument) in arguments.iter().enumerate() {
                if origins.meets(Origins::argument(index)) {
                    translated |= argument;
                }
                if origins.meets(Origins::argument(index).inside()) {
                    translated |= analysis.inside(argument);
                }
            }
            translated
        };
        self.summary.is_dangerous |= called.is_dangerous;
        self.summary.sends |= translate(self, called.sends);
        self.write(
            translate(self, called.writes),
            translate(self, called.stores),
        );
        self.write(site, translate(self, called.result_holds));
        translate(self, called.returns)
    }

    fn of(&self, operand: &Operand) -> Origins {
        operand
            .var()
            .map_or(Origins::NONE, |var| self.origins[var.index()])
    }

    /// All that these objects refer to. A site also stands for the parts that a callee gave it.
    fn inside(&self, objects: Origins) -> Origins {
        let mut found = (objects - Origins::ARGUMENTS) | objects.inside();
        loop {
            let held = found.sites().map(|site| self.held[site].and_inside());
            let grown = held.fold(found, |all, held| all | held);
            if grown == found {
                return found;
            }
            found = grown;
        }
    }

    fn assign(&mut self, var: Var, origins: Origins) {
        let known = &mut self.origins[var.index()];
        if origins - *known != Origins::NONE && !is_immutable(&self.body[var].ty) {
            *known |= origins;
            self.changed = true;
        }
    }

    fn write(&mut self, objects: Origins, value: Origins) {
        if objects - Origins::FRESH != Origins::NONE {
            self.summary.writes |= objects - Origins::FRESH;
            self.summary.stores |= value;
        }
        for site in objects.sites() {
            self.changed |= value - self.held[site] != Origins::NONE;
            self.held[site] |= value;
        }
    }

    fn statements(&self) -> impl Iterator<Item = &StatementKind> {
        self.body.statements.iter().map(|statement| &statement.kind)
    }

    /// What a constructor puts into a field of its own object, if it sets the field.
    fn initialized(&self, field: &FieldRef) -> Option<Origins> {
        if !self.method.id.is_constructor() {
            return None;
        }
        let stored = self.statements().filter_map(|statement| match statement {
            StatementKind::Store {
                place: Place::Field(object, stored),
                value,
            } if *object == THIS && **stored == *field => Some(self.of(value)),
            _ => None,
        });
        stored.reduce(|one, other| one | other)
    }

    /// Whether the method fills a hash or a cache in its receiver after finding it empty.
    fn is_cache(&self, field: &FieldRef) -> bool {
        let name = field.name.to_lowercase();
        let is_named_so = matches!(self.method.id.name.as_str(), "hashCode" | "toString")
            || name.contains("cache")
            || name.contains("hash");
        let is_tested = |var: Var| {
            self.statements().any(|statement| {
                matches!(statement, StatementKind::If {
                    left: Operand::Var(left),
                    right: Operand::Constant(Constant::Null | Constant::Int(0) | Constant::Long(0)),
                    ..
                } if *left == var)
            })
        };
        is_named_so
            && !self.method.access.is_static()
            && self.method.descriptor().parameters().is_empty()
            && self.method.descriptor().result().is_some()
            && self.statements().any(|statement| {
                matches!(statement, StatementKind::Assign {
                    target,
                    value: Expr::Load(Place::Field(_, loaded)),
                } if **loaded == *field && is_tested(*target))
            })
    }

    fn finish(self) -> Summary {
        let Summary {
            sends,
            stores,
            returns,
            ..
        } = self.summary;
        Summary {
            sends: sends - Origins::FRESH,
            stores: stores | self.inside(stores & Origins::FRESH),
            result_holds: self.inside(returns & Origins::FRESH) - Origins::FRESH,
            ..self.summary
        }
    }
}

/// Printing to the console counts as logging.
fn is_console(field: &FieldRef) -> bool {
    field.class == "java/lang/System" && matches!(field.name.as_str(), "out" | "err")
}
