//! Library prefixes that are no names. The SDK cuts a prefix from the name of the library's file,
//! so it may be `3-n`, `a b` or empty. The lexer gives each a name to go by.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lexer;
use crate::kernel::{Position, Symbol};
use crate::text::Error;
use crate::text::spelling::{is_name_byte, is_plain_prefix};
use crate::text::token::Kind;

/// The SDK keeps four characters and adds a number. The rest is room for wide characters.
const LONGEST: usize = 24;

/// What the SDK may write directly before a prefix.
const BEFORE_A_PREFIX: &[char] = &[' ', '(', '[', '{', '<', '>', '=', '@', '!'];

#[derive(Default)]
pub(super) struct OddPrefixes<'s> {
    names: FxHashMap<&'s str, Symbol>,
    /// The lengths that they have, longest first.
    lengths: Vec<usize>,
    /// Where headers and imports declare them.
    declared_at: FxHashMap<usize, &'s str>,
}

impl<'s> OddPrefixes<'s> {
    pub fn of(source: &'s str) -> Result<Self, Error> {
        let declared = declared_prefixes(source);
        let all: FxHashSet<&str> = declared.iter().map(|it| it.prefix).collect();
        let mut taken = FxHashSet::default();
        let mut odd = OddPrefixes::default();
        for &Declared { prefix, offset, line } in &declared {
            if is_plain_prefix(prefix) {
                continue;
            }
            let mut endings = prefix.match_indices(BEFORE_A_PREFIX).map(|it| &prefix[it.0 + 1..]);
            if let Some(other) = endings.find(|ending| all.contains(ending)) {
                let found = format!("`{prefix}`, which may also be code before `{other}`");
                let position = Position { line, column: 1 };
                return Err(Error::ambiguous(position, "prefixes that can be told apart", found));
            }
            odd.declared_at.insert(offset, prefix);
            odd.lengths.push(prefix.len());
            odd.names.entry(prefix).or_insert_with(|| {
                let kept = |it: u8| if is_name_byte(it) { char::from(it) } else { '_' };
                let mut name = format!("lib{}", String::from_iter(prefix.bytes().map(kept)));
                if all.contains(&*name) || taken.contains(&name) {
                    name += &format!("#{}", taken.len());
                }
                taken.insert(name.clone());
                Symbol::new(&name)
            });
        }
        odd.lengths.sort_by_key(|&length| Reverse(length));
        odd.lengths.dedup();
        Ok(odd)
    }

    /// The length and the name of the odd prefix, followed by `::`, that `text` starts with.
    pub fn at_start_of(&self, text: &[u8]) -> Option<(usize, Symbol)> {
        self.lengths.iter().find_map(|&length| {
            text.get(length..length + 2).filter(|it| it == b"::")?;
            Some((length, *self.names.get(str::from_utf8(&text[..length]).ok()?)?))
        })
    }
}

struct Declared<'s> {
    prefix: &'s str,
    offset: usize,
    line: u32,
}

/// The prefixes of the lines `library … from "…" as PREFIX {` and `import "…" as PREFIX;`.
fn declared_prefixes(source: &str) -> Vec<Declared<'_>> {
    let (mut declared, mut start) = (Vec::new(), 0);
    for (text, line) in source.split_inclusive('\n').zip(1..) {
        let head = match text.as_bytes()[0] {
            b'l' if text.starts_with("library ") => text.trim_end().strip_suffix(" {"),
            b'i' if text.starts_with("import \"") => text.trim_end().strip_suffix(';'),
            _ => None,
        };
        if let Some((before, prefix)) = head.and_then(|head| head.split_once("\" as "))
            && is_cut_from_a_file_name(prefix)
        {
            declared.push(Declared { prefix, offset: start + before.len() + "\" as ".len(), line });
        }
        start += text.len();
    }
    declared
}

/// Tells a prefix from one that more follows, as in `import "a.dart" as a show b;`.
fn is_cut_from_a_file_name(prefix: &str) -> bool {
    let stem = prefix.trim_end_matches(|it: char| it.is_ascii_digit());
    is_plain_prefix(prefix) || prefix.len() <= LONGEST && stem.chars().count() <= 4
}

impl Lexer<'_> {
    /// Reads an odd prefix where it is declared, or the name that starts with one.
    pub(super) fn odd_prefix(&mut self) -> bool {
        if self.odd_prefixes.names.is_empty() {
            return false;
        }
        if let Some(prefix) = self.odd_prefixes.declared_at.remove(&self.at) {
            self.push_as(Kind::Name, prefix.len(), self.odd_prefixes.names[prefix].as_str());
            return true;
        }
        let Some((prefix, name)) = self.odd_prefixes.at_start_of(self.rest().as_bytes()) else {
            return false;
        };
        let length = self.name_length(prefix);
        let text = format!("{name}{}", &self.rest()[prefix..length]);
        self.push_as(Kind::Name, length, Symbol::new(&text).as_str());
        true
    }
}
