//! Any text as a descriptor: what parses must print as it was written.

#![no_main]

use netrep_fuzz::ir::{Descriptor, Type};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(ty) = Type::parse(text) {
        assert_eq!(ty.descriptor(), text);
    }
    if let Some(descriptor) = Descriptor::parse(text) {
        let parameters: String = descriptor
            .parameters()
            .iter()
            .map(Type::descriptor)
            .collect();
        let result = descriptor.result().map_or("V".into(), Type::descriptor);
        assert_eq!(format!("({parameters}){result}"), text);
    }
});
