//! Any bytes as a class file.

#![no_main]

use netrep_fuzz::frontend::ClassFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(class) = ClassFile::parse(bytes.to_vec()) {
        netrep_fuzz::lift_all(&class);
    }
});
