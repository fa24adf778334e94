//! The table that all projects give, and how each fix fares under one fitted without its project.

use super::corpus::Project;
use super::logit::{self, Choice};
use super::weights;
use crate::costs::Table;
use crate::error::{Error, Result};
use rayon::prelude::*;

/// The projects are dealt into so many groups, and each is held out in turn.
const FOLDS: usize = 5;

/// Weights, with the nats that a unit of their cost is worth.
pub struct Model {
    pub weights: Vec<f64>,
    pub scale: f64,
}

/// How a table rates a fix among the candidates of its statement.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Score {
    pub cost: f64,
    pub loss: f64,
    pub rank: f64,
}

impl Model {
    fn score(&self, choice: &Choice) -> Score {
        Score {
            cost: choice.chosen_cost(&self.weights),
            loss: choice.loss(&self.weights, self.scale),
            rank: choice.rank(&self.weights),
        }
    }
}

pub struct Fitted {
    pub projects: Vec<Project>,
    pub table: Table,
    /// The built-in table, at the scale that suits it best.
    pub(super) before: Model,
    /// For each fold.
    held_out: Vec<Model>,
}

impl Fitted {
    pub fn to(projects: Vec<Project>) -> Result<Self> {
        let outside = |fold: Option<usize>| -> Vec<&Choice> {
            let others =
                (projects.iter().enumerate()).filter(|(index, _)| Some(index % FOLDS) != fold);
            let cases = others.flat_map(|(_, project)| project.cases());
            cases.filter_map(|case| case.choice.as_ref()).collect()
        };
        let all = outside(None);
        if all.is_empty() {
            let mined: usize = projects.iter().map(|project| project.fixes.len()).sum();
            return Err(Error::new(
                format!(
                    "nothing to fit: no small fix is among NetRep's candidates ({mined} found)"
                ),
                "Name Java projects with longer histories. A shallow clone needs `git fetch --unshallow`.",
            ));
        }
        let held_out = (0..FOLDS.min(projects.len()))
            .into_par_iter()
            .map(|fold| Model {
                weights: weights::of(&weights::fit_on_level(&outside(Some(fold)))),
                scale: crate::costs::NATS,
            });
        let present = weights::of(Table::built_in());
        Ok(Self {
            held_out: held_out.collect(),
            table: weights::fit_on_level(&all),
            before: Model {
                scale: logit::best_scale(&all, &present),
                weights: present,
            },
            projects,
        })
    }

    /// Under the built-in table, and under the one that was fitted without the project at an index.
    pub(super) fn scores(&self, project: usize, choice: &Choice) -> [Score; 2] {
        [&self.before, &self.held_out[project % FOLDS]].map(|model| model.score(choice))
    }
}
