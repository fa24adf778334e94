//! Writes a crawl's results as JSON lines, as CSV and as a page.

use super::maker::Maker;
use super::record::{Comparison, Record, Row, Status};
use super::store::{CSV, OUR_DIFF, REAL_DIFF, RESULTS, SUMMARY, Store};
use super::{plot, tally};
use crate::error::{Error, Result};
use crate::report::{diff, file, page};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;

/// How many commits got past each stage.
pub fn funnel(records: &[Record]) -> [(&'static str, usize); 5] {
    let count =
        |passes: fn(&Record) -> bool| records.iter().filter(|record| passes(record)).count();
    [
        ("tried", records.len()),
        ("built", count(|record| record.built)),
        (
            "with a revealing test",
            count(|record| !record.revealing_tests.is_empty()),
        ),
        (
            "repaired",
            count(|record| record.status == Status::Repaired),
        ),
        (
            "identical",
            count(|record| record.comparison == Some(Comparison::Identical)),
        ),
    ]
}

pub fn statuses(records: &[Record]) -> Vec<(String, usize)> {
    let mut counts = BTreeMap::<Status, usize>::new();
    for record in records {
        *counts.entry(record.status).or_default() += 1;
    }
    let named = |(status, count): (Status, usize)| (status.name(), count);
    counts.into_iter().map(named).collect()
}

/// How many results each NetRep made.
pub fn makers(rows: &[Row]) -> BTreeMap<&Maker, usize> {
    let mut counts = BTreeMap::new();
    for row in rows {
        *counts.entry(&row.maker).or_default() += 1;
    }
    counts
}

pub fn write_all(store: &Store, name: &str, rows: &[Row], selected: usize) -> Result<()> {
    write_lines(store, rows)?;
    file::write(&store.root.join(CSV), csv(rows).map_err(Error::internal)?)?;
    file::write(
        &store.root.join(SUMMARY),
        html(store, name, rows, selected)?,
    )
}

pub fn write_lines(store: &Store, rows: &[Row]) -> Result<()> {
    let lines: Result<String> = rows.iter().map(tally::json_line).collect();
    file::write(&store.root.join(RESULTS), lines?)
}

fn csv(rows: &[Row]) -> csv::Result<Vec<u8>> {
    const TEXTS: [&str; 7] = [
        "commit",
        "date",
        "status",
        "comparison",
        "subject",
        "reason",
        "weak",
    ];
    const NUMBERS: [&str; 6] = [
        "changed_lines",
        "revealing_tests",
        "seconds",
        "cpu_seconds",
        "peak_memory_mb",
        "schema",
    ];
    // Scripts may count columns, so newer ones come last.
    const LATER: [&str; 4] = ["confidence", "diagnosis", "netrep_version", "netrep_build"];
    // The byte-order mark tells a spreadsheet that the file is UTF-8.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::from("\u{feff}"));
    writer.write_record(TEXTS.iter().chain(&NUMBERS).chain(&LATER))?;
    for row in rows {
        let record = &row.record;
        let fields = json!(record);
        let texts = TEXTS.map(|name| inert(fields[name].as_str().unwrap_or_default()));
        let numbers = [
            record.changed_lines.to_string(),
            record.revealing_tests.len().to_string(),
            record.seconds("total").to_string(),
            record.seconds("cpu").to_string(),
            record.peak_memory_mb.to_string(),
            record.schema.to_string(),
        ];
        let later = [
            (row.confidence.map(|it| it.to_string())).unwrap_or_default(),
            inert(row.diagnosis.as_ref().map_or("", |it| &it.text)),
            inert(&row.maker.netrep_version),
            inert(row.maker.netrep_build.as_deref().unwrap_or_default()),
        ];
        writer.write_record(texts.iter().chain(&numbers).chain(&later))?;
    }
    Ok(writer
        .into_inner()
        .map_err(csv::IntoInnerError::into_error)?)
}

/// One line that a spreadsheet will not run as a formula.
fn inert(text: &str) -> String {
    let line = crate::report::text::one_line(text);
    if line.starts_with(['=', '+', '-', '@']) {
        format!("'{line}")
    } else {
        line
    }
}

fn html(store: &Store, name: &str, rows: &[Row], selected: usize) -> Result<String> {
    let records: &[Record] = &Vec::from_iter(rows.iter().map(|row| row.record.clone()));
    let makers = makers(rows).into_iter();
    let row = |row: &Row| {
        let record = &row.record;
        json!({
            "record": row,
            "short": format!("{:.8}", record.commit),
            "verdict": record.verdict(),
            "seconds": record.seconds("total"),
            "diffs": (!record.revealing_tests.is_empty()).then(|| diffs(store, record)),
        })
    };
    let data = json!({
        "project": name,
        "selected": selected,
        "funnel": funnel(records),
        "statuses": statuses(records),
        "plot": plot::repairs_against_time(records),
        "makers": Vec::from_iter(makers.map(|(maker, count)| (maker.to_string(), count))),
        "rows": rows.iter().map(row).collect::<Vec<_>>(),
    });
    page::render(include_str!("summary.html"), &data)
}

fn diffs(store: &Store, record: &Record) -> Value {
    const SHOWN_LINES: usize = 300;
    let lines = |name| {
        let bytes = fs::read(store.job(&record.commit).join(name)).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let mut lines = diff::lines(&text);
        // Both sides then begin alike.
        lines.retain(|line| line.kind != diff::Kind::Header || line.text.starts_with(['-', '+']));
        let cut = lines.len() > SHOWN_LINES;
        lines.truncate(SHOWN_LINES);
        json!({"file": name, "lines": lines, "cut": cut})
    };
    json!([
        ["NetRep's patch", lines(OUR_DIFF)],
        ["The real fix", lines(REAL_DIFF)]
    ])
}
