//! JSON results. Keys may be added, but none is ever removed or changed in meaning.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::graph::Summary;
use super::source::Place;
use super::{Checked, Source, Status, Tally};
use crate::check::{
    ClaimCounts, EntryReport, Exploration, Finding, Moment, Scope, Verdict, Witness,
};
use crate::kernel::Position;
use crate::machine::ClaimKind;

pub(crate) const SCHEMA: u32 = 1;

pub(crate) fn check(checked: &Checked) -> Value {
    with(pair(checked), "schema", SCHEMA)
}

fn with(mut object: Value, key: &str, value: impl Into<Value>) -> Value {
    object[key] = value.into();
    object
}

pub(super) fn pair(checked: &Checked) -> Value {
    let Checked { report, sources, .. } = checked;
    let coverage = &report.coverage;
    let missed = coverage
        .missed
        .iter()
        .map(|&(side, at)| with(place(checked.source(side), at), "side", side.to_string()));
    let problems = report
        .problems
        .iter()
        .map(|it| with(place(&sources[1], it.position), "message", &*it.message));
    let one_sided = report
        .one_sided
        .iter()
        .map(|(side, name)| json!({ "side": side.to_string(), "name": name }));
    let entries = report.entries.iter().map(|found| {
        let mut json = entry(found, sources);
        if let Finding::Different(witness) = &found.finding {
            json["witness"]["replay"] = checked.replay(witness).into();
        }
        json
    });
    json!({
        "verdict": report.verdict().to_string(),
        "scope": report.scope().map(|scope| scope.to_string()),
        "cause": report.reason().map(ToString::to_string),
        "before": sources[0].name,
        "after": sources[1].name,
        "platforms": platforms(sources),
        "pass_at_fault": report.pass_at_fault,
        "problems": Value::from_iter(problems),
        "entries": Value::from_iter(entries),
        "bounds": report.bounds,
        "whole_program": report.whole_program.as_ref().map(|it| json!({
            "automatic": it.is_automatic,
            "environment": it.environment,
            "removed": it.removed,
        })),
        "claims": claims(&report.claims),
        "one_sided": Value::from_iter(one_sided),
        "coverage": {
            "changed": coverage.changed,
            "executed": coverage.executed(),
            "missed": Value::from_iter(missed),
        },
    })
}

fn claims(counts: &ClaimCounts) -> Value {
    let by_kind = |counts: &BTreeMap<ClaimKind, usize>| {
        Value::from_iter(counts.iter().map(|(kind, count)| (kind.to_string(), *count)))
    };
    json!({
        "made": counts.made,
        "tested": by_kind(&counts.tested),
        "tested_in_platform": by_kind(&counts.tested_in_platform),
        "not_understood": counts.not_understood,
    })
}

fn platforms(sources: &[Source]) -> Value {
    sources.iter().map(|source| &*source.platform).collect()
}

fn entry(entry: &EntryReport, sources: &[Source]) -> Value {
    let json = json!({
        "name": entry.name,
        "verdict": entry.finding.verdict().to_string(),
        "paths": entry.paths,
        "states": entry.states,
        "series": entry.series,
        "bounds": entry.bounds,
    });
    match &entry.finding {
        Finding::Equivalent(scope) => with(json, "scope", scope.to_string()),
        Finding::Different(found) => with(json, "witness", witness(found, sources)),
        Finding::Inconclusive(reason) => with(json, "cause", reason.to_string()),
    }
}

fn witness(witness: &Witness, sources: &[Source]) -> Value {
    let moment =
        |moment: &Moment, source| with(place(source, moment.position), "event", &*moment.event);
    json!({
        "entry": witness.entry,
        "mismatch": witness.mismatch.to_string(),
        "claim": witness.claim.as_ref().map(|it| json!({
            "kind": it.kind.to_string(),
            "annotation": it.annotation,
            "value": it.value,
            "member": it.member,
        })),
        "choices": witness.choices,
        "inputs": witness.inputs,
        "calls": witness.calls,
        "agreed": witness.agreed,
        "before": moment(&witness.before, &sources[0]),
        "after": moment(&witness.after, &sources[1]),
    })
}

fn place(source: &Source, position: Position) -> Value {
    let Place { file, position, .. } = source.locate(position);
    let known = |number: u32| position.is_known().then_some(number);
    json!({ "file": file, "line": known(position.line), "column": known(position.column) })
}

/// The statuses of a folder's `files`. What is not understood counts as an error.
pub(crate) fn tally(files: &[Value]) -> Tally {
    let status = |file: &Value| Status::ALL.into_iter().find(|it| file["verdict"] == it.word());
    files.iter().map(|file| status(file).unwrap_or(Status::Error)).collect()
}

pub(crate) fn folder(files: Vec<Value>) -> Value {
    let tally = tally(&files);
    let scopes =
        [Scope::Bounded, Scope::Exhaustive, Scope::Identical].map(|scope| scope.to_string());
    let scope = scopes.into_iter().find(|scope| files.iter().any(|file| file["scope"] == *scope));
    let counts = Status::ALL.map(|status| (status.word(), tally.count(status)));
    json!({
        "schema": SCHEMA,
        "verdict": tally.verdict().to_string(),
        "scope": scope.filter(|_| tally.verdict() == Verdict::Equivalent),
        "counts": Value::from_iter(counts),
        "files": files,
    })
}

pub(crate) fn exploration(found: &Exploration, sources: &[Source]) -> Value {
    let summary = Summary::of(found);
    let mut json = json!({
        "schema": SCHEMA,
        "entry": found.report.name,
        "edges": summary.edges,
        "cycles": summary.cycles,
        "outcomes": summary.outcomes,
        "stuck": summary.stuck,
        "platforms": platforms(sources),
    });
    if let Value::Object(fields) = entry(&found.report, sources) {
        // One program alone is not equivalent to anything.
        let is_wanted =
            |key: &str| key != "name" && (sources.len() > 1 || !matches!(key, "verdict" | "scope"));
        fields
            .into_iter()
            .filter(|(key, _)| is_wanted(key))
            .for_each(|(key, value)| json[key] = value);
    }
    json
}
