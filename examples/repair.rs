//! Repairs a project through the library: `cargo run --example repair -- DIR`.

use netrep::{Options, Overrides, Silent};
use std::path::PathBuf;

fn main() -> netrep::Result<()> {
    netrep::serve_if_worker();
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or_else(|| ".".into()));
    let project = netrep::find_project(&folder, &Overrides::default())?;
    let mut options = Options::default();
    options.max_patches = 2;
    let outcome = netrep::repair(&project, &options, &Silent)?;
    for patch in &outcome.patches {
        println!("{}\n{}", patch.summary, patch.diff);
    }
    Ok(())
}
