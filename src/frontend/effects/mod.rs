//! Decides whether a call is pure, changes state, or may do harm outside the JVM.
//!
//! Summaries are computed over the part of the call graph that a question reaches, to a fixed
//! point, and kept. No answer depends on the order of the questions.

mod analysis;
mod overrides;
mod rules;
mod summary;
mod target;

use super::{MethodDef, View};
use crate::ir::{Body, ClassName, Descriptor, Effect, MethodRef, Name};
use overrides::Overrides;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use summary::Summary;
use target::Target;

pub struct Effects<'a> {
    view: &'a View,
    overrides: Overrides<'a>,
    graph: Mutex<Graph>,
}

#[derive(Default)]
struct Graph {
    indexes: FxHashMap<Target, usize>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    summary: Summary,
    rule: Rule,
    /// The nodes whose summaries the rule reads.
    inputs: Vec<usize>,
    dependents: Vec<usize>,
}

#[derive(Default)]
enum Rule {
    /// The summary is fixed from the start.
    #[default]
    Given,
    /// The inputs are what the statements call.
    Body(MethodDef, Arc<Body>),
    /// The call runs one of the inputs. Those from `lambdas` on take other arguments than it does.
    Dispatch { lambdas: usize },
}

impl<'a> Effects<'a> {
    /// The classes in `project_class_dirs`, which must be in `view`, are the ones searched for
    /// overrides.
    pub fn new(view: &'a View, project_class_dirs: &[PathBuf]) -> Self {
        Self {
            view,
            overrides: Overrides::new(view, project_class_dirs),
            graph: Mutex::default(),
        }
    }

    /// Whether a class, named in internal form, is part of a logging library.
    pub(crate) fn is_logger(class: &str) -> bool {
        rules::is_logger(class)
    }

    /// The effect of calling a method of `class`, named in internal form, or any override of it.
    pub fn of(&self, class: &str, name: &str, descriptor: &str) -> Effect {
        let Some(descriptor) = Descriptor::parse(descriptor) else {
            return Effect::Dangerous;
        };
        let (class, name) = (ClassName::new(class), Name::new(name));
        let method = MethodRef {
            class,
            name,
            descriptor,
        };
        let is_constructor = method.is_constructor();
        let mut graph = self.graph.lock().unwrap_or_else(PoisonError::into_inner);
        let known = graph.nodes.len();
        let mut unexplored = Vec::new();
        let root = graph.node(
            Target {
                method,
                is_virtual: true,
            },
            &mut unexplored,
        );
        while let Some((index, target)) = unexplored.pop() {
            let (summary, rule, inputs) = self.explore(&target);
            for input in inputs {
                let input = graph.node(input, &mut unexplored);
                graph.nodes[index].inputs.push(input);
                graph.nodes[input].dependents.push(index);
            }
            (graph.nodes[index].summary, graph.nodes[index].rule) = (summary, rule);
        }
        graph.settle(known);
        graph.nodes[root].summary.effect(is_constructor)
    }

    /// What is known of a target at once, and how the rest follows from other targets.
    fn explore(&self, target: &Target) -> (Summary, Rule, Vec<Target>) {
        let given = |summary| (summary, Rule::Given, Vec::new());
        let method = &target.method;
        if rules::is_logger(&method.class) {
            return given(Summary::default());
        }
        let descriptor = method.descriptor.as_str();
        let resolved = self
            .view
            .resolve_method(&method.class, &method.name, descriptor);
        if self.view.is_runtime(&method.class) {
            let is_static = resolved.as_ref().is_some_and(|it| it.access.is_static());
            let summary = rules::of_jdk(self.view, method, is_static);
            return match resolved {
                Some(resolved) if target.is_virtual && !rules::has_contract(&method.class) => {
                    self.dispatch(method, &resolved, summary, None)
                }
                _ => given(summary),
            };
        }
        let Some(resolved) = resolved else {
            return given(rules::by_name(method));
        };
        let is_in_jdk = self.view.is_runtime(&resolved.class.name);
        let declared = Target {
            method: resolved.id.clone(),
            is_virtual: false,
        };
        let declared = (is_in_jdk || !resolved.access.is_abstract()).then_some(declared);
        if target.is_virtual || is_in_jdk {
            let (mut summary, rule, mut inputs) =
                self.dispatch(method, &resolved, Summary::default(), declared);
            if !target.is_virtual {
                inputs.truncate(1);
            }
            if inputs.is_empty() {
                summary = rules::by_name(method);
            }
            return (summary, rule, inputs);
        }
        match resolved.body().cloned() {
            Some(body) => {
                let calls = body
                    .statements
                    .iter()
                    .filter_map(|it| analysis::callee(&it.kind));
                let inputs = calls
                    .map(|(kind, method)| Target::new(kind, method))
                    .collect();
                (Summary::default(), Rule::Body(resolved, body), inputs)
            }
            None if resolved.access.is_abstract() => given(rules::by_name(method)),
            // Native code can do anything.
            None => given(Summary::dangerous()),
        }
    }

    fn dispatch(
        &self,
        call: &MethodRef,
        resolved: &MethodDef,
        summary: Summary,
        declared: Option<Target>,
    ) -> (Summary, Rule, Vec<Target>) {
        let mut inputs = Vec::from_iter(declared);
        if !resolved.access.is_static() && !call.is_constructor() {
            let overrides = self.overrides.methods(call, resolved).into_iter();
            inputs.extend(overrides.map(|method| Target {
                method,
                is_virtual: false,
            }));
        }
        let lambdas = inputs.len();
        inputs.extend(self.overrides.lambdas(call, resolved));
        (summary, Rule::Dispatch { lambdas }, inputs)
    }
}

impl Graph {
    fn node(&mut self, target: Target, unexplored: &mut Vec<(usize, Target)>) -> usize {
        *self.indexes.entry(target).or_insert_with_key(|target| {
            unexplored.push((self.nodes.len(), target.clone()));
            self.nodes.push(Node::default());
            self.nodes.len() - 1
        })
    }

    /// Grows the summaries from `first` on until none changes. Earlier ones are final.
    fn settle(&mut self, first: usize) {
        // Callees were found after their callers, so the last node goes first.
        let mut stale: BTreeSet<_> = (first..self.nodes.len()).collect();
        while let Some(index) = stale.pop_last() {
            let node = &self.nodes[index];
            let inputs: Vec<_> = node
                .inputs
                .iter()
                .map(|&it| self.nodes[it].summary)
                .collect();
            let summary = node.summary.join(node.rule.apply(&inputs));
            if summary != node.summary {
                stale.extend(&node.dependents);
                self.nodes[index].summary = summary;
            }
        }
    }
}

impl Rule {
    fn apply(&self, inputs: &[Summary]) -> Summary {
        match self {
            Self::Given => Summary::default(),
            _ if inputs.iter().any(|input| input.is_dangerous) => Summary::dangerous(),
            Self::Body(method, body) => analysis::summarize(method, body, inputs),
            Self::Dispatch { lambdas } => {
                let (methods, lambdas) = inputs.split_at(*lambdas.min(&inputs.len()));
                let lambdas = lambdas.iter().map(|lambda| match lambda.effect(false) {
                    Effect::Pure => Summary::query(),
                    Effect::Mutates => Summary::unknown(),
                    Effect::Dangerous => Summary::dangerous(),
                });
                methods
                    .iter()
                    .copied()
                    .chain(lambdas)
                    .fold(Summary::default(), Summary::join)
            }
        }
    }
}
