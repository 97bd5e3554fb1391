//! Checks a table against its expected results.

use crate::rows::{rows, source};
use crate::support;

pub fn check(table: &str) {
    let failures = failing_rows(table, "");
    assert!(failures.is_empty(), "{failures}");
}

/// Checks the table once for each of `kinds`, which stands for `KIND` in `declaration`.
pub fn check_each(table: &str, declaration: &str, kinds: &[&str]) {
    let failures = |kind: &&str| {
        let failures = failing_rows(table, &declaration.replace("KIND", kind));
        (!failures.is_empty()).then(|| format!("\nwith {kind}:{failures}"))
    };
    let failures: String = kinds.iter().filter_map(failures).collect();
    assert!(failures.is_empty(), "{failures}");
}

fn failing_rows(table: &str, declaration: &str) -> String {
    let output = support::run(&source(table, declaration));
    let results = rows(table).zip(output.lines());
    let wrong = results.filter(|((_, expected), actual)| expected != actual);
    let describe = |((code, expected), actual): ((&str, &str), &str)| {
        format!("\n{code}\n  expected {expected}\n  but got  {actual}")
    };
    let mut failures: String = wrong.map(describe).collect();
    if output.lines().count() != rows(table).count().max(1) {
        failures += &format!("\nthe run ended with: {}", output.lines().last().unwrap_or_default());
    }
    failures
}
