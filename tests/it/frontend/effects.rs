//! Which calls are pure, which change state, and which are dangerous.

use super::junit_jar;
use crate::support::{JUNIT_4, Sandbox};
use netrep::frontend::{Effects, View};
use netrep::ir::Effect;
use netrep::jvm::Jdk;

#[test]
fn each_method_has_the_effect_that_its_name_says_in_any_order_of_asking() {
    let project = Sandbox::of("frontend/effects").with_jars(&[JUNIT_4]);
    project.javac(&["."], "classes", &[]);
    let jdk = Jdk::find(None).unwrap();
    let classpath = [project.path("classes"), junit_jar()];
    let view = View::new(&classpath, &jdk.home, jdk.version).unwrap();
    let class = view.class("Cases").unwrap();
    let words = [
        ("pure", Effect::Pure),
        ("mutates", Effect::Mutates),
        ("dangerous", Effect::Dangerous),
    ];
    let mut cases: Vec<_> = class
        .methods
        .iter()
        .filter_map(|it| {
            Some((
                &it.id,
                words.iter().find(|word| it.id.name.starts_with(word.0))?.1,
            ))
        })
        .collect();
    assert!(cases.len() > 50);

    for _ in 0..2 {
        let effects = Effects::new(&view, &classpath[..1]);
        let mut wrong = cases.clone();
        wrong.retain(|(id, effect)| {
            effects.of("Cases", &id.name, id.descriptor.as_str()) != *effect
        });
        assert_eq!(
            wrong
                .iter()
                .map(|it| it.0.name.as_str())
                .collect::<Vec<_>>(),
            [""; 0]
        );
        assert_eq!(
            effects.of("Cases$Holder", "<init>", "(Ljava/lang/Object;)V"),
            Effect::Pure
        );
        assert_eq!(
            effects.of("Cases$Registering", "<init>", "(Ljava/util/List;)V"),
            Effect::Mutates
        );
        assert_eq!(
            effects.of("java/lang/System", "exit", "(I)V"),
            Effect::Dangerous
        );
        cases.reverse();
    }
}
