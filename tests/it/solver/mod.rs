//! The solver's verdicts and constants, through `netrep localize` and `netrep repair`.

mod containers;
mod generator;
mod models;
mod objects;
mod random;
mod soundness;
mod verdicts;

use crate::support::{JUNIT_4, Sandbox};
use serde_json::Value;

/// The result of `netrep localize`.
#[derive(Debug)]
struct Suspects(Vec<Value>);

impl Suspects {
    fn of(project: &Sandbox, arguments: &[&str]) -> Self {
        let fixed = ["localize", "--format", "json", "--jobs", "1"];
        let run = project.netrep(&[&fixed, arguments].concat()).expect(0);
        assert!(!run.stderr.contains("solver stopped"), "{}", run.stderr);
        Self(run.json()["suspects"].as_array().unwrap().clone())
    }

    /// The position of the first suspect whose code starts so.
    #[track_caller]
    fn rank(&self, code: &str) -> usize {
        let is_it = |suspect: &Value| suspect["code"].as_str().unwrap().starts_with(code);
        let rank = self.0.iter().position(is_it);
        rank.unwrap_or_else(|| panic!("{code} is no suspect: {self:#?}"))
    }

    /// Checks a suspect's verdict, and gives its explanation.
    #[track_caller]
    fn expect(&self, code: &str, verdict: &str) -> &str {
        let suspect = &self.0[self.rank(code)];
        assert_eq!(suspect["verdict"], verdict, "{suspect:#}");
        suspect["explanation"].as_str().unwrap()
    }

    fn count(&self, verdict: &str) -> usize {
        self.0.iter().filter(|it| it["verdict"] == verdict).count()
    }
}

fn project(name: &str) -> Sandbox {
    Sandbox::of(&format!("solver/{name}")).with_jars(&[JUNIT_4])
}
