//! Independent readers see in JUnit's jar what we see, and its IR is well formed.

use super::{junit_jar, load_all};
use crate::support::{Run, jdk_tool};
use classfile_parser::constant_info::ConstantInfo;
use netrep::frontend::ClassFile;
use netrep::ir::{BlockId, Body, Cfg, Expr, Place, StatementKind};
use regex::Regex;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;

fn bodies(class: &ClassFile) -> impl Iterator<Item = Body> {
    (0..class.methods.len()).filter_map(|index| Some(class.lift(index)?.unwrap()))
}

#[test]
fn classfile_parser_reads_the_same_declarations() {
    let mut jar = zip::ZipArchive::new(File::open(junit_jar()).unwrap()).unwrap();
    let classes = load_all(&junit_jar());
    assert_eq!(classes.len(), 350);
    for ours in classes {
        let mut bytes = Vec::new();
        let path = format!("{}.class", ours.name.as_str());
        jar.by_name(&path).unwrap().read_to_end(&mut bytes).unwrap();
        let (_, theirs) = classfile_parser::class_parser(&bytes).unwrap();
        let constant = |index: u16| &theirs.const_pool[usize::from(index) - 1];
        let text = |index| match constant(index) {
            ConstantInfo::Utf8(text) => text.utf8_string.to_string(),
            other => panic!("{other:?}"),
        };
        let class = |&index: &u16| match constant(index) {
            ConstantInfo::Class(class) => text(class.name_index),
            other => panic!("{other:?}"),
        };

        let supertypes = [&theirs.super_class].into_iter().chain(&theirs.interfaces);
        assert!(
            supertypes
                .map(class)
                .eq(ours.direct_supertypes().map(|it| it.as_str())),
            "{path}"
        );
        assert_eq!(theirs.major_version, ours.version);
        let fields = theirs.fields.iter();
        let fields = fields.map(|it| {
            (
                text(it.name_index),
                text(it.descriptor_index),
                it.access_flags.bits(),
            )
        });
        let our_fields = ours.fields.iter();
        assert!(
            fields.eq(our_fields.map(|it| (
                it.id.name.to_string(),
                it.id.ty.descriptor(),
                it.access.0
            ))),
            "{path}"
        );
        let methods = theirs.methods.iter();
        let methods = methods.map(|it| {
            (
                text(it.name_index),
                text(it.descriptor_index),
                it.access_flags.bits(),
            )
        });
        let our_methods = ours.methods.iter();
        assert!(
            methods.eq(our_methods.map(|it| (
                it.id.name.to_string(),
                it.descriptor().to_string(),
                it.access.0
            ))),
            "{path}"
        );
    }
}

/// The offset, the line and the member of each instruction that names one, method by method.
type Mentions = Vec<Vec<(u32, u32, String)>>;

fn mentions_by_javap(listing: &str) -> Mentions {
    let member =
        Regex::new(r#"(?m)^ +(\d+): .*// (?:Field|\w*Method) (?:\S*\.)?"?([^":]+)"?:(\S+)$"#)
            .unwrap();
    let line = Regex::new(r"(?m)^ +line (\d+): (\d+)$").unwrap();
    let number = |digits: &str| digits.parse::<u32>().unwrap();
    let of_method = |text: &str| {
        let lines: BTreeSet<_> = line
            .captures_iter(text)
            .map(|it| (number(&it[2]), number(&it[1])))
            .collect();
        let mentions = member.captures_iter(text).map(|it| {
            let offset = number(&it[1]);
            let line = lines
                .range(..(offset + 1, 0))
                .next_back()
                .map_or(0, |it| it.1);
            (offset, line, format!("{}:{}", &it[2], &it[3]))
        });
        mentions.collect()
    };
    listing
        .split("    Code:\n")
        .skip(1)
        .map(of_method)
        .collect()
}

fn mentions_in(body: Body) -> Vec<(u32, u32, String)> {
    let mentions = body.statements.iter().filter_map(|statement| {
        let member = match &statement.kind {
            StatementKind::Call { call, .. } => {
                format!("{}:{}", call.method.name, call.method.descriptor)
            }
            StatementKind::Store { place, .. }
            | StatementKind::Assign {
                value: Expr::Load(place),
                ..
            } => match place {
                Place::Static(field) | Place::Field(_, field) => {
                    format!("{}:{}", field.name, field.ty.descriptor())
                }
                Place::Element { .. } => return None,
            },
            _ => return None,
        };
        Some((statement.offset, statement.line, member))
    });
    mentions.collect()
}

#[test]
fn javap_shows_the_same_members_offsets_and_lines() {
    let classes = load_all(&junit_jar());
    let mut javap = jdk_tool("javap");
    javap.args(["-c", "-l", "-p", "-cp"]).arg(junit_jar());
    let listing = Run::of(javap.args(classes.iter().map(|class| class.name.binary()))).expect(0);
    let theirs = mentions_by_javap(&listing.stdout);
    let ours: Mentions = classes.iter().flat_map(bodies).map(mentions_in).collect();
    assert!(ours.len() > 1500 && ours.len() == theirs.len());
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert_eq!(ours, theirs);
    }
}

/// Whether some path from the start reads a variable before it is assigned.
fn reads_unassigned(body: &Body) -> bool {
    let cfg = Cfg::new(body);
    let mut unassigned = vec![None::<BTreeSet<usize>>; cfg.blocks.len()];
    let mut pending = vec![(
        BlockId::ENTRY,
        (body.parameter_count..body.variables.len()).collect::<BTreeSet<_>>(),
    )];
    let mut found = false;
    while let Some((id, mut open)) = pending.pop() {
        let known = &mut unassigned[id.index()];
        if known.as_ref().is_some_and(|known| open.is_subset(known)) {
            continue;
        }
        known.get_or_insert_default().extend(&open);
        pending.extend(
            cfg[id]
                .handlers
                .iter()
                .map(|&handler| (handler, open.clone())),
        );
        for statement in &body.statements[cfg[id].start.index()..cfg[id].end.index()] {
            statement.kind.for_each_operand(|it| {
                found |= it.var().is_some_and(|var| open.contains(&var.index()))
            });
            open.retain(|&var| statement.kind.defined().is_none_or(|it| it.index() != var));
        }
        pending.extend(cfg[id].successors.iter().map(|&next| (next, open.clone())));
    }
    found
}

#[test]
fn variables_are_assigned_before_use_and_handlers_catch_first() {
    for body in load_all(&junit_jar()).iter().flat_map(bodies) {
        assert!(!reads_unassigned(&body), "{body}");
        for handler in &body.handlers {
            let first = &body[handler.target].kind;
            assert!(
                matches!(
                    first,
                    StatementKind::Assign {
                        value: Expr::Caught,
                        ..
                    }
                ),
                "{body}"
            );
        }
        let cfg = Cfg::new(&body);
        assert_eq!(cfg.reverse_postorder().len(), cfg.blocks.len(), "{body}");
    }
}
