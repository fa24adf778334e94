//! What the repair loop asks the solver, and what it gets back.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Some change to the statement's value passes the encoded tests.
    Feasible,
    /// No change to the statement's value can pass the tests.
    Refuted,
    #[default]
    Unknown,
}

/// A source statement. For `if`, loops and `switch` the lines are those of the header.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Statement {
    /// The methods that hold its code, as (internal class name, name, descriptor).
    pub methods: Vec<(String, String, String)>,
    pub line: u32,
    pub end_line: u32,
    /// Its suspiciousness by coverage, from 0 to 1.
    pub score: f64,
    /// The passing tests that run it, as indices into [`Query::passing`].
    pub passing: Vec<usize>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SolverOptions {
    pub modular: bool,
    pub abstraction: bool,
    /// Binary names of value classes to treat as if they were marked `@Network`.
    pub network_classes: Vec<String>,
    /// Source files or folders with the user's own models.
    pub models: Vec<PathBuf>,
}

impl Default for SolverOptions {
    fn default() -> Self {
        Self {
            modular: true,
            abstraction: true,
            network_classes: Vec::new(),
            models: Vec::new(),
        }
    }
}

/// The tests are those of one module, by the ids that its workers run.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Query {
    /// Failing tests that are believed to share a cause.
    pub failing: Vec<String>,
    /// Passing tests that reach the statements, most similar to the failing ones first.
    pub passing: Vec<String>,
    /// The statements that the failing tests cover, most suspicious first.
    pub statements: Vec<Statement>,
    pub options: SolverOptions,
}

/// A query, and where its worker finds the code.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Job {
    pub query: Query,
    /// Class folders of models. Of two models for one class, the later one counts.
    pub models: Vec<PathBuf>,
    /// Class folders that hide classes of the project.
    pub overlay: Vec<PathBuf>,
    /// The class folders of the project and its tests.
    pub folders: Vec<PathBuf>,
    pub classpath: Vec<PathBuf>,
    pub java_home: PathBuf,
    pub release: u32,
    /// How long a test may block.
    pub millis: u64,
}

/// A constant in a statement whose replacement passes the encoded tests.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SolvedConstant {
    pub old: i64,
    pub new: i64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Finding {
    pub verdict: Verdict,
    /// Which test, what the statement gave and what it would have to give; or why it is unknown.
    pub explanation: String,
    pub constants: Vec<SolvedConstant>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Findings {
    /// One for each of [`Query::statements`], in that order.
    pub statements: Vec<Finding>,
    pub queries: u64,
}
