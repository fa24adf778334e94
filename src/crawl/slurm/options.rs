//! What a user can choose about a crawl on Slurm.

use crate::error::{Error, Result};

#[derive(Clone)]
pub struct SlurmOptions {
    pub partition: Option<String>,
    pub array_size: Option<usize>,
    pub at_once: Option<usize>,
    pub sbatch_args: Vec<String>,
}

impl SlurmOptions {
    /// Refuses to submit to another cluster: its jobs would never show in this one's queue, so
    /// they would count as killed while they run, and could not be cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        let mut arguments = self.sbatch_args.iter().map(String::as_str);
        // sbatch takes `--cluster` as well, and has `--cluster-constraint` for federations.
        let chosen = arguments.find(|it| it.starts_with("--cluster") || it.starts_with("-M"));
        let variable = Some("SBATCH_CLUSTERS")
            .filter(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
        match chosen.or(variable) {
            None => Ok(()),
            Some(choice) => Err(Error::new(
                format!(
                    "a crawl follows its jobs on the local cluster only, and {choice} chooses another"
                ),
                "Leave it out, and start the crawl on a login node of that cluster.",
            )),
        }
    }
}
