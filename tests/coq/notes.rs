//! The notes say what the sources do.

use lockstep::machine::Rule;

use crate::{constructors, contents, names_after, path, support};

/// The name and the text of each source file in `folder`.
fn sources(folder: &str, extension: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(extension));
    names.sort();
    names.into_iter().map(|name| (name.clone(), contents(&format!("{folder}/{name}")))).collect()
}

/// The files that use `rule`, as a cell of the table.
fn users(files: &[(String, String)], prefix: &str, rule: Rule) -> String {
    let users =
        files.iter().filter(|(_, text)| names_after(text, prefix).any(|it| it == rule.name()));
    let names: Vec<_> = users.map(|(name, _)| name.as_str()).collect();
    if names.is_empty() { "–".to_owned() } else { names.join(", ") }
}

#[test]
fn the_rule_table_matches_the_machine_and_the_model() {
    const NOTES: &str = "proofs-notes/rules.md";
    const HEAD: &str = "|---|---|---|---|---|\n";
    let mut rust = Vec::new();
    for folder in ["rules", "primitives"] {
        let files = sources(&format!("src/machine/{folder}"), ".rs").into_iter();
        rust.extend(files.map(|(name, text)| (format!("{folder}/{name}"), text)));
    }
    let coq = sources("proofs-notes/model", ".v");
    let notes = contents(NOTES);
    let (introduction, table) = notes.split_once(HEAD).unwrap();

    let mut expected = String::new();
    for &rule in Rule::ALL {
        let start = format!("| `{rule}` |");
        let row = table.lines().find(|row| row.starts_with(&start));
        let papers = row.and_then(|row| row.rsplit('|').nth(3)).map_or("?", str::trim);
        let (in_rust, in_coq) = (users(&rust, "Rule::", rule), users(&coq, "Rule.", rule));
        assert_ne!(in_rust, "–", "the machine never uses {rule}");
        let summary = rule.summary().replace('|', "\\|");
        expected += &format!("{start} {summary} | {papers} | {in_rust} | {in_coq} |\n");
    }
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        std::fs::write(path(NOTES), format!("{introduction}{HEAD}{expected}")).unwrap();
    } else if table != expected {
        let stale = expected.lines().find(|row| !table.contains(row)).unwrap_or("no other rows");
        panic!("{NOTES} should have\n{stale}\nUPDATE_EXPECT=1 rewrites it.");
    }
    assert!(!expected.contains("| ? |"), "a rule in {NOTES} lacks its place in the papers");
}

#[test]
fn the_model_uses_the_names_of_the_machine() {
    for (file, ty, suffix, rust) in [
        ("Rule.v", "t", "", "rule.rs"),
        ("State.v", "configuration", "", "state.rs"),
        ("State.v", "frame", "", "continuation.rs"),
        ("Syntax.v", "application_k", "A", "code.rs"),
    ] {
        let source = contents(&format!("src/machine/{rust}"));
        let mut names = constructors(file, ty);
        // In the machine these are members of the platform, a block, and frames for one operand.
        let others = "PrintLineA ExitWithUncaughtA ThrowWithStackTraceA ForVariablesSK ForInEK SwitchEK ReturnEK";
        names.retain(|name| !others.split(' ').any(|it| it == name));
        assert!(!names.is_empty(), "{ty}");
        for name in names {
            let name = name.strip_suffix(suffix).unwrap();
            assert!(names_after(&source, "    ").any(|it| it == name), "{rust} has no {name}");
        }
    }
}

#[test]
fn the_errata_print_what_they_say() {
    let errata = contents("proofs-notes/errata.md");
    let sections: Vec<_> = errata.split("\n## ").skip(1).collect();
    assert!(!sections.is_empty());
    for section in sections {
        let title = section.lines().next().unwrap();
        let block = |language: &str| {
            let (_, rest) = section.split_once(&format!("```{language}\n")).expect(title);
            rest.split_once("\n```").expect(title).0
        };
        assert_eq!(support::run(block("kernel")), block("text"), "{title}");
    }
}

#[test]
fn every_pass_is_proved_or_has_its_notes() {
    let notes = contents("proofs-notes/passes.md");
    let proofs = contents("proofs-notes/proofs/Assumptions.v");
    for name in lockstep::transforms::passes().map(|pass| pass.name()) {
        let is_proved =
            proofs.contains(&format!("Print Assumptions {}_correct.", name.replace('-', "_")));
        assert!(is_proved || notes.contains(&format!("\n## `{name}`")), "{name}");
    }
}
