//! Which library of a program stands for which of an earlier version, in text and binary alike.

use rustc_hash::FxHashMap;

use super::{Library, LibraryRef, Program};

/// For each of `uris` that has one, its library in `original`: that of the same URI, or else of
/// the same path from the main library. `main`, the main library's URI, matches in any case.
pub(crate) fn counterparts<'u>(
    uris: &[&'u str],
    main: Option<&'u str>,
    original: &Program,
) -> FxHashMap<&'u str, LibraryRef> {
    let mut unmatched = by_uri(original);
    let mut matched: FxHashMap<_, _> =
        uris.iter().filter_map(|&uri| Some((uri, unmatched.remove(uri)?))).collect();

    let has_main = |it: &&Library| original.main().is_some_and(|main| main.library == it.reference);
    let counterpart = original.libraries.iter().find(has_main).or(original.libraries.first());
    let (Some(main), Some(counterpart)) = (main, counterpart) else { return matched };
    if !matched.contains_key(main) && !matched.values().any(|&it| it == counterpart.reference) {
        unmatched.retain(|_, &mut reference| reference != counterpart.reference);
        matched.insert(main, counterpart.reference);
    }
    let old_folder = counterpart.uri.map_or("", |uri| folder_of(uri.as_str()));
    for &uri in uris {
        let moved = uri.strip_prefix(folder_of(main)).map(|path| old_folder.to_owned() + path);
        if !matched.contains_key(uri)
            && let Some(reference) = moved.and_then(|uri| unmatched.remove(&*uri))
        {
            matched.insert(uri, reference);
        }
    }
    matched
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

fn folder_of(uri: &str) -> &str {
    uri.trim_end_matches(|character| character != '/')
}
