//! Resolution and dispatch over a classpath and the JDK's own classes.

use crate::support::Sandbox;
use netrep::frontend::View;
use netrep::ir::{AnnotationValue, Constant, Type};
use netrep::jvm::Jdk;
use std::sync::Arc;

#[test]
fn members_resolve_as_in_the_jvm() {
    let project = Sandbox::of("frontend/hierarchy");
    project.javac(&["a", "b"], "classes", &[]);
    project.write("classes/Damaged.class", [0xca, 0xfe]);
    let jdk = Jdk::find(None).unwrap();
    let classpath = [project.path("missing.jar"), project.path("classes")];
    let view = View::new(&classpath, &jdk.home, jdk.version).unwrap();

    assert!(view.class("Damaged").is_none() && view.class("a/Missing").is_none());
    assert!(view.is_runtime("java/util/List") && !view.is_runtime("a/Base"));
    assert!(
        view.is_subtype("b/Derived", "java/lang/Iterable")
            && !view.is_subtype("a/Base", "b/Derived")
    );
    let array = |class| Type::class(class).array();
    assert!(view.is_assignable(&array("b/Derived"), &array("a/Sized")));
    assert!(!view.is_assignable(&Type::Int.array(), &array("java/lang/Object")));

    let method = |class, name, descriptor| view.resolve_method(class, name, descriptor).unwrap();
    let runs = |name, descriptor| {
        let selected = view
            .dispatch("b/Derived", &method("a/Base", name, descriptor))
            .unwrap();
        selected.class.name.binary()
    };
    assert_eq!(runs("size", "()I"), "b.Derived");
    assert_eq!(runs("local", "()V"), "a.Base");
    assert_eq!(runs("bits", "()I"), "a.Sized$Wide");
    assert_eq!(runs("isEmpty", "()Z"), "java.util.AbstractCollection");
    assert_eq!(
        runs("stream", "()Ljava/util/stream/Stream;"),
        "java.util.Collection"
    );
    assert!(method("java/util/List", "size", "()I").body().is_none());
    let size = || method("b/Derived", "size", "()I").body().cloned().unwrap();
    assert!(Arc::ptr_eq(&size(), &size()));

    let field = |name| view.resolve_field("b/Derived", name).unwrap();
    assert_eq!(field("shared").class.name, "a/Base");
    assert_eq!(field("UNIT").constant, Some(Constant::Int(8)));
    assert_eq!(field("LIMIT").constant, Some(Constant::Long(1 << 40)));

    let marked = &view.class("a/Base").unwrap().annotations[0];
    assert_eq!(marked.class.simple(), "Marked");
    assert_eq!(
        marked.element("bits"),
        Some(&AnnotationValue::Constant(Constant::Int(48)))
    );
}
