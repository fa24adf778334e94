//! Any bytes as a jar, a jmod or a runtime image.

#![no_main]

use netrep_fuzz::frontend::Container;
use std::{env, fs, process};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = env::temp_dir().join(format!("netrep-fuzz-{}", process::id()));
    fs::write(&path, bytes).expect("a temporary file");
    let container = Container::open(&path, 17);
    fs::remove_file(&path).expect("the file that was just written");
    let Ok(container) = container else { return };
    for entry in container.entries().unwrap_or_default() {
        if let Ok(class) = container.load(&entry) {
            netrep_fuzz::lift_all(&class);
        }
    }
});
