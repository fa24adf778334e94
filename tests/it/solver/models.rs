//! Each shipped model against its real class, on seeded operations.
//!
//! A test runs its script on the real classes, and again behind a gate that is shut. The gate is
//! feasible only if the models alone, with no tape to go by, give the digest of the real run.

use super::Suspects;
use crate::support::{JUNIT_4, Sandbox, installed_jdks};

#[test]
fn models_behave_as_the_real_classes() {
    let jars = [
        JUNIT_4,
        "io.netty:netty-all:4.1.65.Final",
        "org.onosproject:openflowj:3.2.0.onos",
    ];
    let project = Sandbox::of("solver/models").with_jars(&jars);
    let jdks = installed_jdks();
    for seed in super::soundness::seeds(1) {
        for jdk in &jdks {
            let home = format!("--java-home={}", jdk.home.display());
            for (class, gates) in [("CollectionsTest", 5), ("ValuesTest", 5), ("WireTest", 5)] {
                let seed = format!("--jvm-arg=-Dseed={seed}");
                let suspects = Suspects::of(&project, &["--test", class, &seed, &home]);
                assert_eq!(suspects.0.len(), gates);
                assert_eq!(
                    suspects.count("feasible"),
                    gates,
                    "{home} {seed}: {suspects:#?}"
                );
            }
        }
    }
}
