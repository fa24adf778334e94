//! Asks headless Chromium about a page.

use netrep::process;
use serde_json::Value;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;

/// The value that `body`, a JavaScript function's, returns on the loaded page. It can use
/// `texts(selector)`, the text of each matching element.
pub fn evaluate(page: &Path, body: &str) -> Value {
    let scratch = tempfile::tempdir().unwrap();
    let probe = format!(
        "<script>
        const texts = selector => [...document.querySelectorAll(selector)].map(e => e.textContent);
        addEventListener('load', () => {{
            const answer = new TextEncoder().encode(JSON.stringify((() => {{ {body} }})()));
            document.documentElement.innerHTML = `<body>answer[${{answer}}]answer`;
        }});
        </script>"
    );
    let copy = scratch.path().join("page.html");
    fs::write(&copy, fs::read_to_string(page).unwrap() + &probe).unwrap();

    let mut chromium = Command::new("chromium");
    chromium
        .args([
            "--headless",
            "--disable-gpu",
            "--no-first-run",
            "--dump-dom",
        ])
        .args([
            "--disable-background-networking",
            "--disable-component-update",
        ])
        .args(["--disable-sync", "--disable-quic"])
        .arg(format!("--user-data-dir={}", scratch.path().display()))
        .env("TMPDIR", scratch.path())
        .arg(&copy);
    if fs::metadata(&copy).unwrap().uid() == 0 {
        // Chromium does not start as root with its sandbox on.
        process::isolate_network(chromium.arg("--no-sandbox"));
    }
    let output = process::output(&mut chromium).expect("chromium is on the PATH");
    let dom = String::from_utf8_lossy(&output.stdout);
    let answer = (dom.split_once("<body>answer[")).and_then(|(_, rest)| rest.split_once(']'));
    let (bytes, _) = answer.unwrap_or_else(|| panic!("no answer in {dom}"));
    let bytes: Vec<u8> = bytes
        .split(',')
        .map(|byte| byte.parse().expect(&dom))
        .collect();
    serde_json::from_slice(&bytes).unwrap()
}
