//! Regular expressions, on `regress`.

use std::cell::RefCell;
use std::rc::Rc;

use regress::{Flags, Regex};
use rustc_hash::FxHashMap;

use super::Table;
use super::letter_case::is_irregular;
use super::world::text_of;
use crate::kernel::{DartString, Type};
use crate::machine::outcome::Cause;
use crate::machine::rules::{Flow, Stepper};
use crate::machine::value::Value;

pub(super) const VM: Table = primitives! {
    "dart:core" {
        "_RegExp::_groupsOf" => (m, [source, flags]) groups_of(m, Pattern::of(m, source, flags)?),
        "_RegExp::_match" => (m, [source, flags, input, start, is_sticky]) {
            let pattern = Pattern { is_sticky: is_sticky == Value::True, ..Pattern::of(m, source, flags)? };
            find(m, &pattern, input, start.as_index()?)
        },
    }
};

const MAX_REMEMBERED_PATTERNS: usize = 512;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    source: DartString,
    flags: String,
    is_sticky: bool,
}

impl Pattern {
    fn of(machine: &Stepper, source: Value, flags: Value) -> Option<Pattern> {
        let source = machine.state.store.string(source)?.clone();
        Some(Pattern { source, flags: text_of(machine, flags)?, is_sticky: false })
    }

    fn is_unicode(&self) -> bool {
        self.flags.contains('u')
    }

    /// The engine cannot be told to try one place only. With an empty last alternative it stops
    /// there anyway, and that one's group says if it failed. The group would change what an
    /// escape such as `\1` means in a pattern that has too few.
    fn has_empty_alternative(&self) -> bool {
        let is_numbered =
            |pair: &[u16]| pair[0] == u16::from(b'\\') && (0x31..=0x39).contains(&pair[1]);
        self.is_sticky && !self.source.units().windows(2).any(is_numbered)
    }

    /// What is remembered depends only on the pattern, so it is no part of any state.
    fn compiled(&self) -> Result<Rc<Regex>, regress::Error> {
        thread_local!(static REMEMBERED: RefCell<FxHashMap<Pattern, Rc<Regex>>> = RefCell::default());
        REMEMBERED.with_borrow_mut(|remembered| {
            if let Some(known) = remembered.get(self) {
                return Ok(known.clone());
            }
            if remembered.len() == MAX_REMEMBERED_PATTERNS {
                remembered.clear();
            }
            let regex = Rc::new(self.compile()?);
            remembered.insert(self.clone(), regex.clone());
            Ok(regex)
        })
    }

    fn compile(&self) -> Result<Regex, regress::Error> {
        let (open, close) = if self.has_empty_alternative() { ("(?:", ")|()") } else { ("", "") };
        let source = self.respelled()?;
        let units = open.encode_utf16().chain(source).chain(close.encode_utf16());
        let code_point = |it: Result<char, std::char::DecodeUtf16Error>| {
            it.map_or_else(|error| error.unpaired_surrogate().into(), u32::from)
        };
        let characters: Vec<u32> = match self.is_unicode() {
            true => char::decode_utf16(units).map(code_point).collect(),
            false => units.map(u32::from).collect(),
        };
        Regex::from_unicode(characters.into_iter(), Flags::from(&*self.flags))
    }

    /// The source, without the escapes that the engine reads in another way than the VM.
    fn respelled(&self) -> Result<Vec<u16>, regress::Error> {
        let (mut rest, mut units, mut is_in_class) = (self.source.units(), Vec::new(), false);
        while let Some(&first) = rest.first() {
            let ahead = String::from_utf16_lossy(&rest[..rest.len().min(6)]);
            let escaped = ahead.strip_prefix("\\u").filter(|_| !self.is_unicode());
            let unit = escaped.and_then(|digits| u16::from_str_radix(digits, 16).ok());
            let (length, spelling) = match (ahead.as_bytes(), unit) {
                // The engine would join two of these, and take `\u{…}` for a code point.
                (_, Some(surrogate @ 0xD800..=0xDFFF)) => (6, Some(surrogate)),
                ([_, _, b'{', ..], _) if escaped.is_some() => (2, Some(b'u'.into())),
                ([b'\\', b'b' | b'B', b'*' | b'+' | b'?', ..], _) if !is_in_class => {
                    return Err(regress::Error { text: "Nothing to repeat".into() });
                }
                ([b'\\', _, ..], _) => (2, None),
                ([bracket @ (b'[' | b']'), ..], _) => {
                    is_in_class = *bracket == b'[';
                    (1, None)
                }
                _ => (1, Some(first)),
            };
            units.extend(spelling.as_ref().map_or(&rest[..length], std::slice::from_ref));
            rest = &rest[length..];
        }
        Ok(units)
    }

    /// The engine and the VM agree on which letters are alike, but for a few rare ones.
    fn may_fold_otherwise(&self, input: &[u16]) -> bool {
        let source = self.source.units();
        let is_rare =
            |&unit: &u16| unit > 0xFF && char::from_u32(unit.into()).is_some_and(is_irregular);
        self.flags.contains('i')
            && (source.iter().any(|&unit| unit > 0xFF)
                || source.windows(2).any(|pair| pair == [b'\\', b'u'].map(u16::from))
                || input.iter().any(is_rare))
    }

    /// The name of each capturing group, if it has one. `None` for syntax that is newer than some
    /// SDKs: a group with flags, or two groups with one name.
    fn groups(&self) -> Option<Vec<Option<String>>> {
        let source = self.source.to_string();
        let (mut groups, mut characters, mut is_in_class) = (Vec::new(), source.chars(), false);
        while let Some(character) = characters.next() {
            match character {
                '\\' => _ = characters.next(),
                '[' | ']' => is_in_class = character == '[',
                '(' if !is_in_class => match characters.as_str().strip_prefix('?') {
                    None => groups.push(None),
                    Some(rest)
                        if [":", "=", "!", "<=", "<!"].iter().any(|it| rest.starts_with(it)) => {}
                    Some(rest) => {
                        let name = Some(rest.strip_prefix('<')?.split_once('>')?.0.to_owned());
                        let is_plain = !groups.contains(&name) && !name.as_ref()?.contains('\\');
                        groups.push(is_plain.then_some(name)?);
                    }
                },
                _ => {}
            }
        }
        Some(groups)
    }
}

fn groups_of(machine: &mut Stepper, pattern: Pattern) -> Option<Flow> {
    if let Err(error) = pattern.compiled() {
        return Some(Ok(machine.new_string(&*error.text)));
    }
    let Some(groups) = pattern.groups() else {
        return Some(Err(
            machine.stop(Cause::unsupported(format_args!("the pattern {}", pattern.source)))
        ));
    };
    let name = |name: Option<String>| name.map_or(Value::Null, |it| machine.new_string(&*it));
    let names = Vec::from_iter(groups.into_iter().map(name));
    Some(Ok(machine.new_list(Type::Dynamic, names)))
}

fn find(machine: &mut Stepper, pattern: &Pattern, input: Value, start: usize) -> Option<Value> {
    let (regex, input) = (pattern.compiled().ok()?, machine.state.store.string(input)?.clone());
    let input = input.units();
    if pattern.may_fold_otherwise(input) {
        machine.note_bound("a pattern that ignores case may take other letters to be alike");
    }
    // A match by code points does not start within one.
    let around = input.get(start.saturating_sub(1)..=start);
    let splits_a_pair = matches!(around, Some([0xD800..=0xDBFF, 0xDC00..=0xDFFF]));
    let start = start - usize::from(pattern.is_unicode() && splits_a_pair);
    let found = match pattern.is_unicode() {
        _ if start > input.len() => None,
        true => regex.find_from_utf16(input, start).next(),
        false => regex.find_from_ucs2(input, start).next(),
    };
    let Some(mut found) = found.filter(|it| !pattern.is_sticky || it.start() == start) else {
        return Some(Value::Null);
    };
    if pattern.has_empty_alternative() && found.captures.pop()?.is_some() {
        return Some(Value::Null);
    }
    let ends = found
        .groups()
        .flat_map(|group| group.map_or([-1, -1], |it| [it.start as i64, it.end as i64]));
    Some(machine.new_list(Type::int(), ends.map(Value::Int)))
}
