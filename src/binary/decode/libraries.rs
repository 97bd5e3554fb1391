//! Libraries, and the declarations in them other than members.

use super::{Decoder, Deferred, Extent};
use crate::binary::component::has_errors;
use crate::binary::cursor::Cursor;
use crate::binary::error::Result;
use crate::binary::format::{Change, Flagged};
use crate::binary::original::{Asides, Part};
use crate::binary::tag::{self, order};
use crate::kernel::{
    Class, Extension, Library, Member, MemberRef, Metadata, Program, Symbol, Typedef,
};

impl Decoder<'_> {
    /// The library's URI, and that of its file.
    pub fn identity(mut self) -> Result<(Symbol, String)> {
        let (library, file) = self.header()?;
        Ok((library.uri.unwrap_or(file.into()), file.to_owned()))
    }

    pub fn add_library(
        mut self,
        extent: Extent,
        program: &mut Program,
        deferred: &mut Deferred,
    ) -> Result<Asides> {
        let (mut library, _) = self.header()?;
        program.has_compile_errors |= self.aside(|it| has_errors(&mut it.cursor))?;
        library.annotations = self.annotations()?;
        library.directives = self.aside(Self::directives)?;
        library.typedefs = self.list(|it| it.part(Self::typedef, Part::typedef))?;

        let procedure_ends = self.index_before(self.bytes.end)?;
        let class_ends = self.index_before(self.bytes.end - 4 * (procedure_ends.len() + 2))?;
        self.expect_count(class_ends.len())?;
        for &end in &class_ends {
            let class = |it: &mut Self| it.nested(|it| it.class_until(end, extent, deferred));
            library.classes.push(self.part(|it| it.scoped(class), Part::class)?);
        }
        for is_type in [false, true] {
            let extension = |it: &mut Self| it.scoped(|it| it.extension(is_type));
            library.extensions.extend(self.list(|it| it.part(extension, Part::extension))?);
        }
        library.members = self.members(None, Self::field)?;
        library.members.extend(self.procedures(None, &procedure_ends, extent, deferred)?);
        let _sources = self.aside(|it| it.list(Self::number))?;
        self.cursor.take(4 * (class_ends.len() + procedure_ends.len() + 5))?;
        self.cursor.expect_at(self.bytes.end, "a library")?;

        if extent == Extent::Whole {
            program.metadata.extend(self.metadata(&library)?);
        }
        program.libraries.push(library);
        self.asides.insert(Part::Library, self.open_asides);
        Ok(self.asides)
    }

    fn metadata(&self, library: &Library) -> Result<Vec<Metadata>> {
        let all = &self.component.metadata;
        let [start, end] =
            [self.bytes.start, self.bytes.end].map(|at| all.partition_point(|it| it.node < at));
        let entries = all[start..end].iter().chain(self.undecoded.iter().copied());
        let entries = entries.map(|entry| {
            Ok(Metadata {
                tag: self.symbol_at(entry.tag)?,
                library: library.reference,
                node_offset: entry.node,
                payload: self.context.dill.bytes[entry.payload.clone()].to_vec(),
            })
        });
        entries.collect()
    }

    fn header(&mut self) -> Result<(Library, &str)> {
        let _flags = self.aside(Self::byte)?;
        let language_version = Some((self.number()? as u32, self.number()? as u32));
        let (uri, name) = (self.library_uri()?, self.symbol()?);
        let library = Library {
            name: Some(name).filter(|name| !name.as_str().is_empty()),
            uri: Some(uri),
            language_version,
            ..Library::new(self.library_called(uri))
        };
        Ok((library, self.file()?))
    }

    fn directives(&mut self) -> Result<Vec<String>> {
        let mut directives = self.list(Self::dependency)?;
        let _exported = self.list(Self::number)?;
        let part =
            |it: &mut Self| it.annotations().and_then(|_| Ok(format!("part {};", it.symbol()?)));
        directives.extend(self.list(part)?);
        Ok(directives)
    }

    fn dependency(&mut self) -> Result<String> {
        let (_offset, flags, _annotations) = (self.number()?, self.byte()?, self.annotations()?);
        let (uri, prefix) = (self.library_uri()?, self.symbol()?);
        self.prefixes.push(prefix);
        let keyword = if flags & 1 != 0 { "export" } else { "import" };
        let mut words = vec![format!("{keyword} \"{uri}\"")];
        words.extend((flags & 2 != 0).then(|| "deferred".to_owned()));
        words.extend((!prefix.as_str().is_empty()).then(|| format!("as {prefix}")));
        words.extend(self.list(|it| {
            let keyword = if it.byte()? & 1 != 0 { "show" } else { "hide" };
            let names = it.list(|it| it.symbol().map(Symbol::as_str))?;
            Ok(format!("{keyword} {}", names.join(", ")))
        })?);
        Ok(words.join(" ") + ";")
    }

    fn typedef(&mut self) -> Result<Typedef> {
        let _reference_and_place = self.aside(|it| Ok((it.number()?, it.file()?, it.number()?)))?;
        let (name, annotations) = (self.symbol()?, self.annotations()?);
        self.scoped(|it| {
            Ok(Typedef { name, annotations, type_parameters: it.type_parameters()?, ty: it.ty()? })
        })
    }

    /// Reads the index that ends at `end`: where each of some declarations ends.
    fn index_before(&self, end: usize) -> Result<Vec<usize>> {
        let index = Cursor::new(&self.context.dill.bytes, self.cursor.at..end.min(self.bytes.end));
        let count = index.word_from_end(0)?;
        index.word_from_end(count + 1)?;
        (1..=count)
            .rev()
            .map(|back| Ok(self.component.start + index.word_from_end(back)?))
            .collect()
    }

    fn expect_count(&mut self, indexed: usize) -> Result<()> {
        match self.number()? {
            count if count == indexed => Ok(()),
            _ => self.cursor.corrupt("a list is not as long as its index"),
        }
    }

    fn members(
        &mut self,
        class: Option<Symbol>,
        member: fn(&mut Self) -> Result<Member>,
    ) -> Result<Vec<Member>> {
        self.list(|it| it.part(member, |member| Part::member(class, member)))
    }

    fn procedures(
        &mut self,
        class: Option<Symbol>,
        ends: &[usize],
        extent: Extent,
        deferred: &mut Deferred,
    ) -> Result<Vec<Member>> {
        self.expect_count(ends.len())?;
        let procedure = |&end: &usize| {
            let start = self.cursor.at;
            let (reference, procedure) =
                self.part(|it| it.procedure(extent), |(_, it)| Part::member(class, it))?;
            if extent == Extent::Outline {
                self.cursor.take(end.wrapping_sub(self.cursor.at))?;
                let bytes = (self.component_index, start..end);
                deferred.extend(procedure.usages().map(|it| ((reference, it), bytes.clone())));
            }
            self.cursor.expect_at(end, "a procedure")?;
            Ok(procedure)
        };
        ends.iter().map(procedure).collect()
    }

    fn class_until(
        &mut self,
        end: usize,
        extent: Extent,
        deferred: &mut Deferred,
    ) -> Result<Class> {
        let procedure_ends = self.index_before(end)?;
        self.expect_tag(tag::CLASS, "class")?;
        let (reference, position, flags) = (self.class()?, self.place(true)?, self.number()?);
        let (_name, owner) = (self.number()?, Some(reference.name));
        let mut class = Class {
            reference,
            modifiers: self.component.format.modifiers(Flagged::Class, flags),
            annotations: self.annotations()?,
            type_parameters: self.type_parameters()?,
            superclass: self.optional(Self::supertype)?,
            mixin: self.optional(Self::supertype)?,
            interfaces: self.list(Self::supertype)?,
            members: self.members(owner, Self::field)?,
            position,
        };
        class.members.extend(self.members(owner, Self::constructor)?);
        class.members.extend(self.procedures(owner, &procedure_ends, extent, deferred)?);
        if !self.has(Change::NoRedirectingFactories) {
            self.list(Self::redirecting_factory)?;
        }
        self.cursor.take(4 * (procedure_ends.len() + 2))?;
        self.cursor.expect_at(end, "a class")?;
        Ok(class)
    }

    fn extension(&mut self, is_type: bool) -> Result<Extension> {
        self.expect_tag(if is_type { tag::EXTENSION_TYPE } else { tag::EXTENSION }, "extension")?;
        let (_reference, name, annotations) = (self.number()?, self.symbol()?, self.annotations()?);
        let _place_and_flags = self.aside(|it| Ok((it.file()?, it.number()?, it.byte()?)))?;
        let (type_parameters, on) = (self.type_parameters()?, self.ty()?);
        let representation = is_type.then(|| self.symbol()).transpose()?;
        let interfaces = if is_type { self.types()? } else { Vec::new() };
        if is_type {
            // They are abstract, and only give the representation an interface target.
            self.given(Change::ExtensionTypeProcedures, |it| {
                it.aside(|it| it.list(|it| it.procedure(Extent::Whole)))
            })?;
        } else if !self.has(Change::NoShowHide) {
            self.optional(Self::show_hide_clause)?;
        }
        let members = self.aside(|it| it.list(|it| it.extension_member(is_type)))?.concat();
        Ok(Extension {
            name,
            annotations,
            type_parameters,
            on,
            representation,
            interfaces,
            members,
        })
    }

    /// Of an experiment that was never released: the types and four kinds of member, twice.
    fn show_hide_clause(&mut self) -> Result<()> {
        (0..2).try_for_each(|_| {
            self.types()?;
            (0..4).try_for_each(|_| self.list(Self::number).map(drop))
        })
    }

    /// What it declares, as Kernel text says it, for the member and for its tear-off.
    fn extension_member(&mut self, is_of_type: bool) -> Result<Vec<(String, MemberRef)>> {
        let name = self.name()?;
        let kind = match self.one_of(order::extension_members(is_of_type), "kind of member")? {
            "tearoff" if self.has(Change::PairedTearOffs) => "redirecting-factory",
            kind => kind,
        };
        let is_static = if self.byte()? & 1 != 0 { "static " } else { "" };
        let member = self.optional_member()?;
        let tear_off = self.given(Change::PairedTearOffs, Self::optional_member)?.flatten();
        let listed = [("", member), (" tearoff", tear_off)].into_iter();
        let described = |(role, member)| Some((format!("{is_static}{kind}{role} {name}"), member?));
        Ok(listed.filter_map(described).collect())
    }
}
