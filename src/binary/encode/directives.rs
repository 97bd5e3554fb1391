//! Imports, exports and parts, which the tree has as text.

use super::Encoder;

/// An import or an export.
pub(super) struct Dependency<'t> {
    is_export: bool,
    is_deferred: bool,
    uri: &'t str,
    pub prefix: &'t str,
    /// Each is `show` or `hide`, and names.
    combinators: Vec<Vec<&'t str>>,
}

impl<'t> Dependency<'t> {
    fn parse(directive: &'t str) -> Option<Self> {
        let [keyword, uri, rest] = Vec::from_iter(directive.splitn(3, ['"', '\'']))[..] else {
            return None;
        };
        let is_export = keyword.trim() == "export";
        let words = Vec::from_iter(rest.split([' ', ',', ';']).filter(|word| !word.is_empty()));
        let is_combinator = |word: &str| matches!(word, "show" | "hide");
        let (head, tail) = match words[..] {
            ["deferred", "as", _, ..] => words.split_at(3),
            ["as", _, ..] => words.split_at(2),
            _ => words.split_at(0),
        };
        (is_export || keyword.trim() == "import").then(|| Dependency {
            is_export,
            is_deferred: head.len() == 3,
            uri,
            prefix: head.last().unwrap_or(&""),
            combinators: tail.chunk_by(|_, next| !is_combinator(next)).map(Vec::from).collect(),
        })
    }
}

impl<'c> Encoder<'c> {
    pub(super) fn directives(&mut self, directives: &'c [String]) {
        // The SDK cannot follow a reference to a library that is not there.
        let is_at_hand = |uri| self.context.uris.values().any(|it| it.as_str() == uri);
        let dependencies = directives.iter().filter_map(|it| Dependency::parse(it));
        let dependencies =
            Vec::from_iter(dependencies.filter(|it| self.is_kept() || is_at_hand(it.uri)));
        self.prefixes = dependencies.iter().map(|it| it.prefix).collect();
        self.aside(|it| {
            it.list(&dependencies, Self::dependency);
            it.empty_list();
            it.list(directives.iter().filter_map(|it| it.strip_prefix("part ")), |it, uri| {
                it.empty_list();
                it.text(uri.trim_matches([';', '"', '\'', ' ']));
            });
        });
    }

    fn dependency(&mut self, dependency: &Dependency) {
        self.no_offset();
        self.flags([dependency.is_export, dependency.is_deferred]);
        self.empty_list();
        self.path(&[dependency.uri]);
        self.text(dependency.prefix);
        self.list(&dependency.combinators, |it, words| {
            it.byte(words[0] == "show");
            it.list(&words[1..], |it, name| it.text(name));
        });
    }
}
