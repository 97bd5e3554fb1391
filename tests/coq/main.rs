//! The Coq model, the export to it, and the notes beside it.

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod checking;
mod command;
mod notes;
mod passes;
mod refusals;

use std::path::PathBuf;

/// A path inside the project.
fn path(relative: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn contents(relative: &str) -> String {
    std::fs::read_to_string(path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}"))
}

/// The name after each `prefix` in `text`.
fn names_after<'t>(text: &'t str, prefix: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(prefix)
        .skip(1)
        .filter_map(|rest| rest.split(|it: char| !it.is_alphanumeric()).next())
}

/// The constructors of the inductive type `name`, which the model's `file` defines.
fn constructors(file: &str, name: &str) -> Vec<String> {
    let text = contents(&format!("proofs-notes/model/{file}"));
    let (_, rest) = text.split_once(&format!("Inductive {name} :=")).expect("the type is defined");
    let definition = rest.split("\n\n").next().unwrap_or_default();
    names_after(definition, "| ").map(str::to_owned).collect()
}
