//! Which library of a program stands for which of an earlier version, in text and binary alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Library, LibraryRef, Program};

/// The URI of a program's main library.
#[derive(Clone, Copy)]
pub(crate) enum Main<'u> {
    /// The user named its file, so it stands for the original's main library in any case.
    Named(&'u str),
    /// A pass may have put a new `main` around the old one, so a match by URI comes first.
    Found(&'u str),
}

/// For each of `uris` that has one, its library in `original`: that of the same URI, or else of
/// the same path from the main library.
pub(crate) fn counterparts<'u>(
    uris: &[&'u str],
    main: Option<Main<'u>>,
    original: &Program,
) -> FxHashMap<&'u str, LibraryRef> {
    let (known, mains) = (by_uri(original), main.zip(main_library(original)));
    let mut candidates =
        Vec::from_iter(uris.iter().filter_map(|&uri| Some((uri, *known.get(uri)?))));
    if let Some((main @ (Main::Named(new) | Main::Found(new)), old)) = mains {
        let place = if matches!(main, Main::Named(_)) { 0 } else { candidates.len() };
        candidates.insert(place, (new, old.reference));
        let old = old.uri.map_or("", |uri| uri.as_str());
        let by_path = |&uri| Some((uri, *known.get(&*moved(uri, new, old)?)?));
        candidates.extend(uris.iter().filter_map(by_path));
    }
    let (mut matched, mut taken) = (FxHashMap::default(), FxHashSet::default());
    for (uri, reference) in candidates {
        if !matched.contains_key(uri) && taken.insert(reference) {
            matched.insert(uri, reference);
        }
    }
    matched
}

/// The binary reader, which alone knows language versions, has put it first.
fn main_library(program: &Program) -> Option<&Library> {
    let first = program.libraries.first()?;
    let main = program.main().filter(|_| first.language_version.is_none());
    let has_main = |it: &&Library| main.is_some_and(|main| main.library == it.reference);
    program.libraries.iter().find(has_main).or(Some(first))
}

/// The URI that has the same path from `to` as `uri` has from `from`.
fn moved(uri: &str, from: &str, to: &str) -> Option<String> {
    let mut folders = folders_around(from).zip(folders_around(to));
    folders.find_map(|(from, to)| Some(to.to_owned() + uri.strip_prefix(from)?))
}

/// Innermost first. The last is empty.
fn folders_around(uri: &str) -> impl Iterator<Item = &str> {
    uri.rmatch_indices('/').map(|(slash, _)| &uri[..=slash]).chain([""])
}

/// A URI that two libraries have tells nothing.
fn by_uri(program: &Program) -> FxHashMap<&'static str, LibraryRef> {
    let mut owners = FxHashMap::default();
    for library in &program.libraries {
        if let Some(uri) = library.uri {
            let owner = owners.entry(uri.as_str());
            owner.and_modify(|it| *it = None).or_insert(Some(library.reference));
        }
    }
    owners.into_iter().filter_map(|(uri, owner)| Some((uri, owner?))).collect()
}
