//! Fills HTML templates. Every value is escaped, and each page is one file that loads nothing.

use crate::error::{Error, Result};
use minijinja::{Environment, UndefinedBehavior, Value};
use serde_json::Value as Json;
use std::collections::BTreeMap;

/// The template extends `page.html`; `macros.html` has the macro that shows [`super::diff::lines`].
pub fn render(template: &str, data: &Json) -> Result<String> {
    let render = || {
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.add_filter("fixed", |value: f64, digits: usize| {
            format!("{value:.digits$}")
        });
        environment.add_global("version", env!("CARGO_PKG_VERSION"));
        environment.add_template("page.html", include_str!("templates/page.html"))?;
        environment.add_template("macros.html", include_str!("templates/macros.html"))?;
        environment.add_template("page.css", include_str!("templates/page.css"))?;
        // The name's ending turns escaping on.
        environment.render_named_str("content.html", template, value(data))
    };
    render().map_err(Error::internal)
}

fn value(json: &Json) -> Value {
    match json {
        Json::Null => Value::from(()),
        Json::Bool(truth) => Value::from(*truth),
        Json::Number(number) => number
            .as_i64()
            .map_or_else(|| Value::from(number.as_f64()), Value::from),
        Json::String(text) => Value::from(text.as_str()),
        Json::Array(items) => items.iter().map(value).collect(),
        Json::Object(fields) => {
            let fields = fields.iter().map(|(key, json)| (key.clone(), value(json)));
            Value::from(fields.collect::<BTreeMap<_, _>>())
        }
    }
}
