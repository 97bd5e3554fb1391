//! Tables of expected results, as programs.
//!
//! A row is `EXPRESSION ==> TEXT`, or `{ BODY } ==> TEXT`. The text is the value as it prints, or
//! `throws` and the error; then `after` and whatever was passed to `note`. Any other line is part of
//! a declaration.

const PRELUDE: &str = include_str!("prelude.kernel");

/// The code and the expected text of each row.
pub fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.lines().filter_map(|line| line.split_once(" ==> "))
}

/// A program that prints one line for each row.
pub fn source(table: &str, declarations: &str) -> String {
    let own: Vec<_> = table.lines().filter(|line| rows(line).next().is_none()).collect();
    let statement = |(code, _): (&str, _)| {
        let arrow = if code.starts_with('{') { "" } else { "=>" };
        format!("row(() -> dynamic {arrow} {code});\n")
    };
    let main: String = rows(table).map(statement).collect();
    format!("{PRELUDE}{declarations}\n{}\nmethod main() {{\n{main}}}", own.join("\n"))
}
