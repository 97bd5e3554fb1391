//! Libraries, and the declarations in them other than members.

use rustc_hash::FxHashMap;

use super::cursor::push_tightly;
use super::outline::Section;
use super::types::Owner;
use super::{Reader, Result};
use crate::kernel::{
    Class, ClassRef, Expr, Extension, Library, MemberRef, Modifier, Modifiers, Position, Program,
    Symbol, Type, TypeParameter, Typedef,
};
use crate::text::token::{Kind, REPRESENTATION};

impl<'s> Reader<'s> {
    pub(super) fn program(mut self) -> Result<Program> {
        let mut program = Program::default();
        self.constants_table()?;
        if self.eat_all(&["main", "="]) {
            if !self.eat_all(&["<", "No", "Member", ">"]) {
                program.declared_main = Some(self.member_reference()?);
            }
            self.expect(";")?;
        }
        let mut indices = FxHashMap::default();
        let sections = &self.outline.sections;
        for (number, section) in sections.iter().enumerate() {
            let index = *indices.entry(section.library).or_insert_with(|| {
                program.libraries.push(Library::new(section.library));
                program.libraries.len() - 1
            });
            let next = sections.get(number + 1).map(|next| next.header.start);
            self.section(section, next, &mut program.libraries[index])?;
        }
        if self.token().kind != Kind::End {
            return Err(self.expected("a library"));
        }
        self.keep_other_metadata(&mut program);
        self.privacy.settle(&mut program);
        self.shadows.settle(&mut program)?;
        program.has_compile_errors = self.tokens.has_compile_errors;
        Ok(program)
    }

    /// Reads up to the annotations of the header at `next`, or to the end.
    fn section(
        &mut self,
        section: &Section,
        next: Option<usize>,
        library: &mut Library,
    ) -> Result<()> {
        (self.library, self.name_library) = (section.library, section.library);
        library.name = library.name.or(section.name.as_deref().map(Symbol::new));
        library.uri = library.uri.or(section.uri.map(Symbol::new));
        if !section.header.is_empty() {
            while self.is("import") {
                library.directives.push(self.directive()?);
            }
            library.annotations.extend(self.annotations()?);
            if self.at != section.header.start {
                return Err(self.expected("`library`"));
            }
            self.at = section.header.end;
        }
        let mut is_open = section.has_braces;
        while self.token().kind != Kind::End {
            let start = self.at;
            let annotations = self.annotations()?;
            if Some(self.at) == next {
                self.at = start;
                break;
            } else if is_open && self.eat("}") {
                is_open = false;
            } else {
                self.declaration_in(library, annotations)?;
            }
        }
        Ok(())
    }

    fn declaration_in(&mut self, library: &mut Library, annotations: Vec<Expr>) -> Result<()> {
        let position = self.position();
        match self.token().text {
            _ if self.token().kind == Kind::Part => library.directives.push(self.advance().into()),
            "import" | "export" | "part" => {
                let binds_prefix = !self.outline.is_dump && self.peek(2).text == "as";
                let directive = self.directive()?;
                library.directives.extend((!binds_prefix).then_some(directive));
            }
            "additionalExports" if self.eat_all(&["additionalExports", "="]) => self.skip_group(),
            "constants" if self.outline.constants == Some(self.at + 1) => {
                self.at = self.tokens.after(self.at + 1);
            }
            "typedef" => library.typedefs.push(self.typedef(annotations)?),
            "extension" | "inline" => library.extensions.push(self.extension(annotations)?),
            _ => {
                let modifiers = self.modifiers();
                if self.eat("class") {
                    let class = self.scoped(|reader| reader.class(modifiers, position))?;
                    push_tightly(&mut library.classes, Class { annotations, ..class });
                } else {
                    let modifiers = modifiers.with(Modifier::Static);
                    if let Some(member) = self.member(annotations, modifiers, position)? {
                        push_tightly(&mut library.members, member);
                    }
                }
            }
        }
        Ok(())
    }

    fn directive(&mut self) -> Result<String> {
        let start = self.at;
        self.advance();
        if self.token().kind != Kind::String {
            return Err(self.expected("a URI in quotes"));
        }
        self.advance();
        while self.token().is_name() && !self.token().starts_line || self.is(",") {
            self.advance();
        }
        self.expect(";")?;
        Ok(self.tokens.spell(start..self.at))
    }

    fn typedef(&mut self, annotations: Vec<Expr>) -> Result<Typedef> {
        self.advance();
        let name = self.name("the typedef's name")?.into();
        let (type_parameters, ty, _) = self.scoped(Self::alias_definition)?;
        self.expect(";")?;
        Ok(Typedef { name, annotations, type_parameters, ty })
    }

    /// What follows the name of a typedef, extension or extension type: its type parameters, the
    /// type that it stands for, and the name of the representation.
    pub(super) fn alias_definition(
        &mut self,
    ) -> Result<(Vec<TypeParameter>, Type, Option<&'s str>)> {
        let parameters = self.type_parameters(Owner::None)?;
        let (ty, name) = if self.eat("=") || self.eat("on") {
            (self.ty()?, None)
        } else if self.is(REPRESENTATION) {
            (self.between(REPRESENTATION, "*/", Self::ty)?, None)
        } else if self.is("(") {
            self.between("(", ")", |reader| Ok((reader.ty()?, Some(reader.name("a name")?))))?
        } else {
            return Err(self.expected("`=`, `on` or `(`"));
        };
        Ok((parameters, ty, name))
    }

    fn extension(&mut self, annotations: Vec<Expr>) -> Result<Extension> {
        let is_type = self.eat_all(&["inline", "class"])
            || self.peek(2).text != "on" && self.eat_all(&["extension", "type"]);
        if !is_type {
            self.expect("extension")?;
        }
        let name = self.name("the extension's name")?.into();
        self.scoped(|reader| {
            let (type_parameters, on, representation) = reader.alias_definition()?;
            // Before extension types had their present form, a dump did not name it.
            let representation = is_type.then(|| representation.unwrap_or("#it").into());
            let interfaces = reader.interfaces(Self::ty)?;
            while reader.is("show") || reader.is("hide") {
                reader.skip_line_to("{");
            }
            reader.expect("{")?;
            let mut members = Vec::new();
            while !reader.eat("}") {
                members.extend(reader.extension_member()?);
            }
            Ok(Extension {
                name,
                annotations,
                type_parameters,
                on,
                representation,
                interfaces,
                members,
            })
        })
    }

    fn skip_line_to(&mut self, end: &str) {
        self.advance();
        while !self.is(end) && !self.token().starts_line && self.token().kind != Kind::End {
            self.skip_group();
        }
    }

    /// `static get name = get self::Extension|name;`. An extension type also lists abstract
    /// members, which hold no code.
    fn extension_member(&mut self) -> Result<Option<(String, MemberRef)>> {
        let start = self.at;
        let annotations = self.annotations()?;
        let (position, modifiers) = (self.position(), self.modifiers());
        if modifiers.has(Modifier::Abstract) {
            return self.member(annotations, modifiers, position).map(|_| None);
        }
        while !self.is("=") || self.token().is_attached {
            if matches!(self.token().text, ";" | "}" | "") {
                return Err(self.expected("`=`"));
            }
            self.advance();
        }
        let description = self.tokens.spell(start..self.at);
        self.advance();
        let _ = self.eat("get") || self.eat("set");
        let member = self.member_reference()?;
        self.expect(";")?;
        Ok(Some((description, member)))
    }

    fn interfaces<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut interfaces = Vec::new();
        while self.eat(if interfaces.is_empty() { "implements" } else { "," }) {
            interfaces.push(read(self)?);
        }
        Ok(interfaces)
    }

    fn class(&mut self, modifiers: Modifiers, position: Position) -> Result<Class> {
        let name = self.name("the class's name")?;
        let reference = ClassRef { library: self.library, name: self.symbol(name) };
        let mut class = Class { modifiers, position, ..Class::new(reference) };
        class.type_parameters = self.type_parameters(Owner::TopLevel(name))?;
        if self.eat("=") {
            class.superclass = Some(self.supertype()?);
            self.expect("with")?;
            class.mixin = Some(self.supertype()?);
        } else if self.eat("extends") {
            class.superclass = Some(self.supertype()?);
        } else if reference == ClassRef::object() {
            class.superclass = None;
        }
        class.interfaces = self.interfaces(Self::supertype)?;
        while self.token().kind == Kind::Flags {
            let flags = self.advance().split(['/', '*', ',']).filter_map(Modifier::from_spelling);
            class.modifiers = flags.fold(class.modifiers, Modifiers::with);
        }
        self.class_body(&mut class)?;
        Ok(class)
    }
}
