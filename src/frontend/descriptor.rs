//! Reads `module-info.class`.

use cafebabe::attributes::AttributeData;

/// The binary names of the services that a module provides, each with those of its providers.
pub fn provided_services(class_file: &[u8]) -> Vec<(String, Vec<String>)> {
    let Ok(class) = cafebabe::parse_class(class_file) else {
        return Vec::new();
    };
    let binary = |name: &str| name.replace('/', ".");
    let mut services = Vec::new();
    for attribute in &class.attributes {
        if let AttributeData::Module(module) = &attribute.data {
            services.extend(module.provides.iter().map(|entry| {
                (
                    binary(&entry.service_interface_name),
                    entry
                        .provides_with
                        .iter()
                        .map(|name| binary(name))
                        .collect(),
                )
            }));
        }
    }
    services
}
