//! Shows an outcome in the terminal and writes it as JSON, SARIF and HTML.
