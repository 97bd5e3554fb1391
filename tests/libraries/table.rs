//! Tables of expected results.
//!
//! A row is `EXPRESSION ==> TEXT`, or `{ BODY } ==> TEXT`. The text is the value as it prints, or
//! `throws` and the error; then `after` and whatever was passed to `note`. Any other line is part of
//! a declaration.

use crate::support;

const PRELUDE: &str = include_str!("prelude.kernel");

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
    let mut source = format!("{PRELUDE}{declaration}\n");
    let (mut rows, mut main) = (Vec::new(), String::new());
    for line in table.lines() {
        let Some((code, expected)) = line.split_once(" ==> ") else {
            source += &format!("{line}\n");
            continue;
        };
        let arrow = if code.starts_with('{') { "" } else { "=>" };
        main += &format!("row(() -> dynamic {arrow} {code});\n");
        rows.push((code, expected));
    }
    assert!(!rows.is_empty(), "the table has no rows");
    let output = support::run(&format!("{source}method main() {{\n{main}}}"));
    let results = rows.iter().zip(output.lines());
    let wrong = results.filter(|((_, expected), actual)| expected != actual);
    let describe = |((code, expected), actual): (&(&str, &str), &str)| {
        format!("\n{code}\n  expected {expected}\n  but got  {actual}")
    };
    let mut failures: String = wrong.map(describe).collect();
    if output.lines().count() != rows.len() {
        failures += &format!("\nthe run ended with: {}", output.lines().last().unwrap_or_default());
    }
    failures
}
