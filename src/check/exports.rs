//! What each name means to a client that imports a library.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::entries::name_in;
use super::pair::Pair;
use super::visibility::is_private;
use crate::kernel::{Library, LibraryRef, Program};

/// The library that declares each name. An export of a library that the program does not hold
/// stands for itself.
type Scope<'p> = BTreeMap<&'p str, Option<LibraryRef>>;

#[derive(Default)]
pub(super) struct Exports {
    /// What a library no longer passes on.
    pub lost: Vec<String>,
    /// The names that mean another library's declaration, with which they were not compared.
    pub moved: Vec<String>,
}

impl Exports {
    pub fn compare(pair: &Pair) -> Exports {
        let mut exports = Exports::default();
        let [old, new] = pair.programs.map(Libraries::of);
        let is_exporting =
            |both: &[&Library; 2]| both.iter().any(|it| directives(it).next().is_some());
        for [before, after] in pair.libraries().filter(is_exporting) {
            let kept = scope(&new, after, &mut Vec::new());
            for (name, owner) in scope(&old, before, &mut Vec::new()) {
                let list = match kept.get(name) {
                    None if owner != Some(before.reference) => &mut exports.lost,
                    Some(&other) if other != owner => &mut exports.moved,
                    _ => continue,
                };
                list.push(name_in(pair, before.reference, name));
            }
        }
        exports
    }
}

/// A program's libraries, by each path that their URIs end in. The first of several wins.
struct Libraries<'p>(FxHashMap<&'p str, &'p Library>);

impl<'p> Libraries<'p> {
    fn of(program: &'p Program) -> Self {
        let endings = program.libraries.iter().rev().flat_map(|library| {
            let uri = library.uri.map(|uri| uri.as_str());
            let endings = std::iter::successors(uri, |uri| Some(uri.split_once('/')?.1));
            endings.map(move |ending| (ending, library))
        });
        Libraries(endings.collect())
    }
}

/// `path` holds the libraries that export this one, since exports may form a cycle.
fn scope<'p>(
    libraries: &Libraries<'p>,
    library: &'p Library,
    path: &mut Vec<LibraryRef>,
) -> Scope<'p> {
    const MAX_DEPTH: usize = 8;
    let mut names = Scope::new();
    path.push(library.reference);
    for (directive, uri, combinators) in directives(library) {
        match libraries.0.get(uri) {
            Some(exported) if path.contains(&exported.reference) => {}
            Some(exported) if path.len() < MAX_DEPTH => {
                names.extend(
                    scope(libraries, exported, path)
                        .into_iter()
                        .filter(|(name, _)| is_let_through(name, combinators)),
                );
            }
            _ => _ = names.insert(directive.trim_end_matches(';'), None),
        }
    }
    path.pop();
    let members = library.members.iter().map(|it| it.name.text);
    let types = library
        .classes
        .iter()
        .map(|it| it.reference.name)
        .chain(library.typedefs.iter().map(|it| it.name));
    let own = members
        .chain(types)
        .chain(library.extensions.iter().map(|it| it.name))
        .map(|it| it.as_str());
    names.extend(
        own.filter(|it| !is_private(it) && !it.contains('|'))
            .map(|it| (it, Some(library.reference))),
    );
    names
}

/// Each `export` directive, with its URI and what follows that.
fn directives(library: &Library) -> impl Iterator<Item = (&str, &str, &str)> {
    library.directives.iter().filter_map(|directive| {
        let (uri, combinators) = directive.strip_prefix("export \"")?.split_once('"')?;
        Some((&**directive, uri, combinators))
    })
}

fn is_let_through(name: &str, combinators: &str) -> bool {
    let words = Vec::from_iter(combinators.split([' ', ',', ';']).filter(|word| !word.is_empty()));
    let mut clauses = words.chunk_by(|_, next| !matches!(*next, "show" | "hide"));
    clauses.all(|clause| clause[1..].contains(&name) == (clause[0] == "show"))
}
