//! The sections of a component, and the tables that its code refers to by index.

use std::ops::Range;
use std::sync::OnceLock;

use super::cursor::Cursor;
use super::error::{Error, Result};
use super::format::{Change, Format};
use crate::kernel::claim::tag;
use crate::kernel::{DartString, Symbol};

pub(super) const MAGIC: [u8; 4] = [0x90, 0xAB, 0xCD, 0xEF];
pub(super) const SDK_HASH_BYTES: usize = 10;

/// All offsets count from the start of the file.
pub(super) struct Component {
    pub format: Format,
    /// What the offsets within the component are relative to.
    pub start: usize,
    pub sdk_hash: [u8; SDK_HASH_BYTES],
    pub problems: Range<usize>,
    pub has_errors: bool,
    pub libraries: Vec<Range<usize>>,
    pub sources: Vec<Source>,
    pub constants: Vec<Range<usize>>,
    /// Each canonical name's parent, counted from 1, and its last part.
    pub names: Vec<(usize, usize)>,
    /// The metadata that claims are read from, and the rest, each in the order of its nodes.
    pub claims: Vec<Metadata>,
    pub metadata: Vec<Metadata>,
    /// The strings that name the kinds of metadata, in the file's order.
    pub metadata_tags: Vec<usize>,
    pub payloads: Range<usize>,
    pub has_argument_claims: bool,
    /// The canonical name of `main`, counted from 1.
    pub main: usize,
    /// How sound its null safety is, in the formats that say so.
    pub compilation_mode: Option<usize>,
    strings: Vec<(Range<usize>, OnceLock<Symbol>)>,
}

pub(super) struct Source {
    pub uri: String,
    /// All of its entry in the table.
    pub bytes: Range<usize>,
    pub text: Range<usize>,
    /// Where the list of the lines' lengths is.
    pub lines: Range<usize>,
}

/// What a compiler has attached to one node.
pub(super) struct Metadata {
    /// The index of the string that names its kind.
    pub tag: usize,
    pub node: usize,
    pub payload: Range<usize>,
}

/// The components of a file, in order. Each ends with its own size.
pub(super) fn split(file: &[u8]) -> Result<Vec<Range<usize>>> {
    let (mut parts, mut end) = (Vec::new(), file.len());
    while end > 0 {
        let size = Cursor::new(file, 0..end).word_from_end(0).ok().filter(|&size| size >= 8);
        let start = size.and_then(|size| end.checked_sub(size));
        let Some(start) = start.filter(|&start| file[start..].starts_with(&MAGIC)) else {
            let cause = "the file is truncated, or has something after its end";
            return Err(Error::new(cause, "compile it again, or copy it whole").at(end));
        };
        parts.push(start..end);
        end = start;
    }
    parts.reverse();
    Ok(parts)
}

/// Whether a list of problems holds an error, and not only warnings.
pub(super) fn has_errors(cursor: &mut Cursor) -> Result<bool> {
    let is_error = |problem: &[u8]| String::from_utf8_lossy(problem).contains("Error: ");
    (0..cursor.count()?).try_fold(false, |found, _| Ok(found | is_error(cursor.byte_string()?)))
}

impl Component {
    pub fn parse(file: &[u8], part: Range<usize>, format: Format) -> Result<Component> {
        let (start, mut header) = (part.start, Cursor::new(file, part.clone()));
        header.take(MAGIC.len() + 4)?;
        let (sdk_hash, problems) = (header.array()?, header.at);
        let (has_errors, problems) = (has_errors(&mut header)?, problems..header.at);

        let library_count = header.word_from_end(1)?;
        let has_mode = !format.has(Change::NoCompilationMode);
        let after_main = library_count + 3 + usize::from(has_mode);
        let main = header.word_from_end(after_main)?;
        let compilation_mode =
            has_mode.then(|| header.word_from_end(after_main - 1)).transpose()?;
        let libraries = (0..=library_count).rev().map(|back| back + 2);
        let sections = (1..=8).rev().map(|back| back + after_main);
        let mut offsets = vec![header.at];
        for back in libraries.chain(sections) {
            offsets.push(start + header.word_from_end(back)?);
        }
        offsets.push(part.end - 4 * (after_main + 9));
        if !offsets.is_sorted() {
            return Err(Error::corrupt(part.end, "the sections are out of order"));
        }
        let ranges = Vec::from_iter(offsets.windows(2).map(|pair| pair[0]..pair[1]));
        let [
            before,
            libraries @ ..,
            after,
            sources,
            constants,
            constant_index,
            names,
            payloads,
            mappings,
            strings,
            padding,
        ] = &ranges[..]
        else {
            return header.corrupt("the index is incomplete");
        };
        if !before.is_empty() || !after.is_empty() || padding.len() >= 8 {
            return Err(Error::corrupt(part.end, "there are bytes that belong to no section"));
        }

        let tables = Tables(file);
        let (metadata, metadata_tags) = tables.metadata(start, payloads, mappings)?;
        let component = Component {
            format,
            start,
            sdk_hash,
            problems,
            has_errors,
            libraries: libraries.to_vec(),
            sources: tables.sources(sources)?,
            constants: tables.constants(constants, constant_index)?,
            names: tables.names(names)?,
            claims: Vec::new(),
            metadata,
            metadata_tags,
            payloads: payloads.clone(),
            has_argument_claims: false,
            main,
            compilation_mode,
            strings: tables.strings(strings)?,
        };
        Ok(component.with_claims_apart(file))
    }

    fn with_claims_apart(mut self, file: &[u8]) -> Component {
        let mut all = std::mem::take(&mut self.metadata);
        all.sort_by_key(|entry| entry.node);
        let tag_of = |entry: &Metadata| self.symbol(file, entry.tag).map_or("", Symbol::as_str);
        let has_argument_claims = all.iter().any(|it| tag_of(it) == tag::ARGUMENT);
        let (claims, metadata) = all.into_iter().partition(|it| tag::is_understood(tag_of(it)));
        Component { claims, metadata, has_argument_claims, ..self }
    }

    pub fn string_bytes<'b>(&self, file: &'b [u8], index: usize) -> Option<&'b [u8]> {
        file.get(self.strings.get(index)?.0.clone())
    }

    pub fn symbol(&self, file: &[u8], index: usize) -> Option<Symbol> {
        let (range, symbol) = self.strings.get(index)?;
        Some(*symbol.get_or_init(|| Symbol::new(&String::from_utf8_lossy(&file[range.clone()]))))
    }
}

/// Strings are UTF-8, extended to unpaired surrogates.
pub(super) fn decode_string(mut bytes: &[u8]) -> Option<DartString> {
    let mut units = Vec::with_capacity(bytes.len());
    while let Some(chunk) = bytes.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        bytes = match &bytes[chunk.valid().len()..] {
            [] => &[],
            [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, rest @ ..] => {
                units.push(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F));
                rest
            }
            _ => return None,
        };
    }
    Some(units[..].into())
}

pub(super) fn encode_string(text: &DartString) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.units().len());
    for decoded in char::decode_utf16(text.units().iter().copied()) {
        match decoded.map_err(|error| error.unpaired_surrogate()) {
            Ok(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Err(unit) => {
                bytes.extend([0xED, 0x80 | (unit >> 6) as u8 & 0x3F, 0x80 | unit as u8 & 0x3F]);
            }
        }
    }
    bytes
}

struct Tables<'b>(&'b [u8]);

impl Tables<'_> {
    fn cursor(&self, section: &Range<usize>) -> Cursor<'_> {
        Cursor::new(self.0, section.clone())
    }

    fn sources(&self, section: &Range<usize>) -> Result<Vec<Source>> {
        let mut cursor = self.cursor(section);
        let mut sources = Vec::new();
        for _ in 0..cursor.word()? {
            let start = cursor.at;
            let uri = String::from_utf8_lossy(cursor.byte_string()?).into_owned();
            let length = cursor.byte_string()?.len();
            let (text, lines) = (cursor.at - length..cursor.at, cursor.at);
            (0..cursor.count()?).try_for_each(|_| cursor.number().map(drop))?;
            let (lines, _import_uri) = (lines..cursor.at, cursor.byte_string()?);
            let evaluated_constructors = cursor.count()?;
            (0..evaluated_constructors).try_for_each(|_| cursor.number().map(drop))?;
            sources.push(Source { uri, bytes: start..cursor.at, text, lines });
        }
        cursor.take(4 * sources.len())?;
        cursor.expect_at(section.end, "the table of sources")?;
        Ok(sources)
    }

    fn constants(&self, table: &Range<usize>, index: &Range<usize>) -> Result<Vec<Range<usize>>> {
        let (mut entries, mut cursor) = (self.cursor(table), self.cursor(index));
        let starts = (0..entries.count()?).map(|_| Ok(table.start + cursor.word()?));
        let mut starts = starts.collect::<Result<Vec<_>>>()?;
        cursor.word()?;
        cursor.expect_at(index.end, "the index of constants")?;
        starts.push(table.end);
        entries.expect_at(starts[0], "the count of constants")?;
        if !starts.is_sorted() {
            return cursor.corrupt("the constants are out of order");
        }
        Ok(starts.windows(2).map(|pair| pair[0]..pair[1]).collect())
    }

    fn names(&self, section: &Range<usize>) -> Result<Vec<(usize, usize)>> {
        let mut cursor = self.cursor(section);
        let names = (0..cursor.count()?).map(|_| Ok((cursor.number()?, cursor.number()?)));
        let names = names.collect::<Result<_>>()?;
        match section.end - cursor.at {
            ..8 => Ok(names),
            _ => cursor.corrupt("the table of names ends early"),
        }
    }

    /// The entries, and their tags. The mappings are read backwards, since each list has its length last.
    fn metadata(
        &self,
        start: usize,
        payloads: &Range<usize>,
        mappings: &Range<usize>,
    ) -> Result<(Vec<Metadata>, Vec<usize>)> {
        let (cursor, mut read) = (self.cursor(mappings), 0);
        let mut previous_word = || {
            read += 1;
            cursor.word_from_end(read - 1)
        };
        let (mut all, mut tags) = (Vec::new(), Vec::new());
        for _ in 0..previous_word()? {
            let first = all.len();
            for _ in 0..previous_word()? {
                let payload = payloads.start + previous_word()?;
                all.push(Metadata { tag: 0, node: start + previous_word()?, payload: payload..0 });
            }
            let tag = previous_word()?;
            all[first..].iter_mut().for_each(|entry| entry.tag = tag);
            tags.push(tag);
        }
        tags.reverse();
        // A payload runs up to the next one.
        all.sort_by_key(|entry| entry.payload.start);
        let mut next = payloads.end..payloads.end;
        for entry in all.iter_mut().rev() {
            if entry.payload.start > payloads.end {
                return cursor.corrupt("some metadata is outside its section");
            } else if entry.payload.start < next.start {
                next = entry.payload.start..next.start;
            }
            entry.payload = next.clone();
        }
        Ok((all, tags))
    }

    fn strings(&self, section: &Range<usize>) -> Result<Vec<(Range<usize>, OnceLock<Symbol>)>> {
        let mut cursor = self.cursor(section);
        let ends = (0..cursor.count()?).map(|_| cursor.number()).collect::<Result<Vec<_>>>()?;
        let first = cursor.at;
        let mut strings = Vec::with_capacity(ends.len());
        for end in ends {
            let start = cursor.at;
            cursor.take((first + end).wrapping_sub(start))?;
            strings.push((start..cursor.at, OnceLock::new()));
        }
        cursor.expect_at(section.end, "the table of strings")?;
        Ok(strings)
    }
}
