//! `lockstep check DIR`.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::FxBuildHasher;

use super::error::{Error, Exit, Result};
use super::flags::ReportFlags;
use super::input::Input;
use super::output::{colours, note, require_own_files, say, say_json, write_file};
use super::pair::{After, check_pair};
use super::supervisor::{self, Job};
use super::transformer::Transformer;
use crate::check::{Options, Verdict, has_entry};
use crate::report::{self, Case, Status, Tally};

/// Pairs are `X.expect` and `X.transformed.expect`, or the same with `.dill`.
const EXTENSIONS: [&str; 2] = ["expect", "dill"];
const TRANSFORMED: &str = "transformed";
/// With `--whole-program`, `X.aot.dill` comes before `X.transformed.dill`.
const RELEASE: &str = "aot";

pub(super) fn check(
    root: &Path,
    flags: &ReportFlags,
    transformer: Option<&Transformer>,
    options: &Options,
) -> Result<Exit> {
    if flags.supervised {
        return supervisor::serve(|job| {
            check_one(job, transformer, options)
                .unwrap_or_else(|error| Case::failed(job.name.clone(), error.to_string()))
        });
    }
    let (dumps, unreadable) = dumps_below(root);
    let inputs: Vec<&Path> = dumps.iter().map(|dump| &**dump).collect();
    require_own_files([&flags.html, &flags.junit], &inputs)?;
    let partner = |original: &Path| {
        let release = options.whole_program.then(|| marked(original, RELEASE));
        release.filter(|it| dumps.contains(it)).unwrap_or_else(|| marked(original, TRANSFORMED))
    };
    let is_release = |dump: &Path| options.whole_program && unmarked(dump, RELEASE).is_some();
    let originals = dumps.iter().filter(|dump| is_original(dump) && !is_release(dump));
    let (pairs, unpaired): (Vec<_>, Vec<_>) =
        originals.partition(|dump| transformer.is_some() || dumps.contains(&partner(dump)));
    if pairs.is_empty() {
        let wanted = "X.expect and X.transformed.expect, or X.dill and X.transformed.dill,";
        return Err(Error::new(format!("{}: there is no pair {wanted} below it", root.display())));
    }
    let is_orphan =
        |dump: &&PathBuf| unmarked(dump, TRANSFORMED).is_some_and(|it| !dumps.contains(&it));
    for extension in EXTENSIONS {
        let is_of_kind = |dump: &&PathBuf| dump.extension().is_some_and(|it| it == extension);
        let (original, transformed) =
            (format!("X.{extension}"), format!("X.{TRANSFORMED}.{extension}"));
        if let count @ 1.. = unpaired.iter().copied().filter(is_of_kind).count() {
            note(&format!("{count} files {original} have no {transformed}, and are left out"));
        }
        if let count @ 1.. = dumps.iter().filter(is_of_kind).filter(is_orphan).count() {
            note(&format!("{count} files {transformed} have no {original}, and are left out"));
        }
    }
    let name = |path: &Path| path.strip_prefix(root).unwrap_or(path).display().to_string();
    let names: Vec<_> = pairs.iter().map(|path| name(path)).collect();
    let work = FxBuildHasher.hash_one((names, transformer.map(Transformer::name), &options.entry));
    let count = pairs.len();
    let is_mine = |number: &u64| flags.shard.is_none_or(|shard| shard.has(*number));
    let mine: Vec<_> =
        (0..).zip(pairs).filter(|(number, _)| is_mine(number)).map(|(_, it)| it).collect();
    let job = |original: &PathBuf| Job {
        name: name(original),
        original: original.into(),
        transformed: partner(original).into(),
        pairs: count,
    };
    let mut cases = supervisor::supervise(&Vec::from_iter(mine.into_iter().map(job)))?;
    let unreadable = unreadable.into_iter().filter(|_| is_mine(&0));
    cases.extend(unreadable.map(|(folder, error)| Case::failed(name(&folder), error)));
    if let Some(file) = &flags.junit {
        write_file(file, &report::junit(&cases), &inputs)?;
    }
    if let Some(file) = &flags.html {
        write_file(file, &report::html::folder(root.display().to_string(), &cases), &inputs)?;
    }
    let tally: Tally = cases.iter().map(|case| case.status).collect();
    if flags.json {
        let mut json = report::json::folder(cases.into_iter().map(|case| case.json).collect());
        if let Some(shard) = flags.shard {
            json["shard"] = [shard.index, shard.count].into();
            json["work"] = format!("{work:016x}").into();
        }
        say_json(&json)?;
    } else {
        say(&report::terminal::folder(&cases, colours()))?;
    }
    Ok(exit(&tally))
}

/// A difference outranks a bad file, which outranks an inconclusive one.
pub(super) fn exit(tally: &Tally) -> Exit {
    match tally.verdict() {
        Verdict::Inconclusive if tally.count(Status::Error) > 0 => Exit::BadInput,
        verdict => verdict.into(),
    }
}

fn check_one(job: &Job, transformer: Option<&Transformer>, options: &Options) -> Result<Case> {
    let (name, original) = (job.name.clone(), Path::new(&job.original));
    let after = transformer.map_or(After::File(job.transformed.as_ref()), After::Made);
    let before = Input::read_well_formed(original)?;
    if let Some(entry) =
        options.entry.as_ref().filter(|entry| !has_entry(&before.program, &before.platform, entry))
    {
        return Ok(Case::skipped(name, format!("it has no entry `{entry}`")));
    }
    let options = Options { pairs: job.pairs, ..options.clone() };
    Ok(Case::checked(name, &check_pair(before, original, after, &options)?.0))
}

/// The SDK's tests also keep outlines of Dart source in `.expect` files.
fn is_original(dump: &Path) -> bool {
    let name = dump.file_name().unwrap_or_default().to_string_lossy();
    unmarked(dump, TRANSFORMED).is_none() && !name.contains(".textual_outline")
}

fn marked(original: &Path, mark: &str) -> PathBuf {
    let extension = original.extension().unwrap_or_default().to_string_lossy();
    original.with_extension(format!("{mark}.{extension}"))
}

fn unmarked(transformed: &Path, mark: &str) -> Option<PathBuf> {
    let stem = transformed.with_extension("");
    (stem.extension()? == mark).then_some(stem.with_extension(transformed.extension()?))
}

/// The dumps below `root`, and the folders that cannot be listed. Links to folders are not
/// followed, since they may loop.
fn dumps_below(root: &Path) -> (BTreeSet<PathBuf>, Vec<(PathBuf, String)>) {
    let (mut dumps, mut unreadable, mut folders) =
        (BTreeSet::new(), Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        match folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>) {
            Ok(entries) => {
                for entry in entries {
                    if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        folders.push(entry.path());
                    } else if EXTENSIONS
                        .iter()
                        .any(|it| entry.path().extension() == Some(it.as_ref()))
                    {
                        dumps.insert(entry.path());
                    }
                }
            }
            Err(error) => unreadable.push((folder, format!("cannot list this folder: {error}"))),
        }
    }
    unreadable.sort();
    (dumps, unreadable)
}
