//! Git history to repair jobs, run locally or on Slurm.
