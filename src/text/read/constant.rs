//! Constants, in the table at the end of a dump and inline.

use rustc_hash::FxHashMap;

use super::outline::Declared;
use super::types::Owner;
use super::{Reader, Result};
use crate::kernel::{
    Arguments, Composite, Constant, Expr, ExprKind, InterfaceType, LibraryRef, Name, Symbol,
};
use crate::text::spelling::{UNNAMED, is_numbered};
use crate::text::token::Kind;

#[derive(Default)]
pub(super) struct Table<'s> {
    entries: FxHashMap<&'s str, Entry>,
    /// The libraries of the URIs in private symbols.
    libraries: FxHashMap<&'s str, LibraryRef>,
    /// Whether an `eval` entry is being read, whose parts need not be constants.
    is_unevaluated: bool,
}

struct Entry {
    /// A constant, or the expression of one that the front end left unevaluated.
    value: ExprKind,
    height: usize,
    /// How many nodes a use copies.
    size: usize,
}

impl Table<'_> {
    pub fn get(&self, name: &str) -> Option<Constant> {
        match &self.entries.get(name)?.value {
            ExprKind::Constant(constant) => Some(constant.clone()),
            _ => None,
        }
    }
}

impl<'s> Reader<'s> {
    pub(super) fn constants_table(&mut self) -> Result<()> {
        let Some(open) = self.outline.constants else { return Ok(()) };
        self.at = open + 1;
        while !self.eat("}") {
            if !is_numbered(self.token().text, "#C") {
                return Err(self.expected("a constant's name, such as `#C1`"));
            }
            let name = self.advance();
            self.expect("=")?;
            let entry = self.nested(Self::entry)?;
            self.constants.entries.insert(name, entry);
        }
        self.at = 0;
        Ok(())
    }

    fn entry(&mut self) -> Result<Entry> {
        let before = self.at + self.limits.expansion;
        self.constants.is_unevaluated = self.eat("eval");
        let (value, size) = if self.constants.is_unevaluated {
            let value = if self.is_instance() { self.instance()? } else { self.expression()?.kind };
            (value, self.at + self.limits.expansion - before)
        } else {
            (ExprKind::Constant(self.constant()?), 0)
        };
        self.constants.is_unevaluated = false;
        Ok(Entry { value, height: self.limits.height(), size })
    }

    pub(super) fn table_entry(&mut self) -> Result<ExprKind> {
        let Some(entry) = self.constants.entries.get(self.token().text) else {
            let error = self.expected("a constant that the table defines");
            return Err(error.with_remedy("the table ends a dump; is the file truncated?"));
        };
        let value = entry.value.clone();
        self.expand(entry.height, entry.size)?;
        self.advance();
        Ok(value)
    }

    /// A constant where nothing else can stand, so that it needs no `const`.
    fn constant(&mut self) -> Result<Constant> {
        let start = self.at;
        let kind = self.nested(|reader| match reader.token().kind {
            Kind::Symbol => reader.table_symbol(),
            _ if reader.is_instance() => reader.instance(),
            _ if reader.is("(") || reader.is("<") => reader.constant_expression(),
            _ if reader.token().text.starts_with("#C") => reader.table_entry(),
            _ => reader.primary(),
        })?;
        self.evaluated(kind).ok_or_else(|| self.expected_at(start, "a constant"))
    }

    /// What follows `const`.
    pub(super) fn constant_expression(&mut self) -> Result<ExprKind> {
        let start = self.at;
        let literal = match self.token().text {
            "(" => {
                let Arguments { positional, named, .. } = self.record_fields()?;
                ExprKind::RecordLiteral { positional, named }
            }
            "<" | "[" => self.collection()?,
            _ if self.is_instance() => return self.instance(),
            _ => return self.constant_invocation(),
        };
        match self.evaluated(literal.clone()) {
            Some(constant) => Ok(ExprKind::Constant(constant)),
            None if self.outline.is_dump => Ok(literal),
            None => Err(self.expected_at(start, "only constants in this literal")),
        }
    }

    /// `const` comes before the calls of factories, such as `bool.fromEnvironment`, too.
    fn constant_invocation(&mut self) -> Result<ExprKind> {
        let ExprKind::New { constructor: target, arguments, .. } = self.creation(true)? else {
            return Err(self.expected("a constructor"));
        };
        let name = target.name.text.as_str();
        let class = target.class.map_or("", Symbol::as_str);
        let declared = self.outline.declared(
            target.library,
            class,
            if name.is_empty() { UNNAMED } else { name },
        );
        let is_factory =
            declared.map_or(name.ends_with("Environment"), |it| it == Declared::Factory);
        Ok(if is_factory {
            ExprKind::StaticInvoke { target, arguments }
        } else {
            ExprKind::New { constructor: target, arguments, is_const: true }
        })
    }

    /// The constant that a literal is, if all its parts are constants.
    fn evaluated(&self, literal: ExprKind) -> Option<Constant> {
        let all = |parts: &[Expr]| parts.iter().map(constant_of).collect::<Option<Vec<_>>>();
        let composite = match literal {
            ExprKind::Constant(constant) => return Some(constant),
            ExprKind::ListLiteral { element_type, elements } => {
                Composite::List { element_type, elements: all(&elements)? }
            }
            ExprKind::SetLiteral { element_type, elements } => {
                Composite::Set { element_type, elements: all(&elements)? }
            }
            ExprKind::MapLiteral { key_type, value_type, entries } => {
                let entries =
                    entries.iter().map(|(key, value)| constant_of(key).zip(constant_of(value)));
                Composite::Map { key_type, value_type, entries: entries.collect::<Option<_>>()? }
            }
            ExprKind::RecordLiteral { positional, named } => {
                let mut named = constant_fields(&named)?;
                named.sort_by_key(|(name, _)| *name);
                Composite::Record { positional: all(&positional)?, named }
            }
            _ => return None,
        };
        Some(composite.into())
    }

    fn is_instance(&self) -> bool {
        let next = self.at + 1;
        let open = if self.peek(1).is_attached("<") { self.tokens.after(next) } else { next };
        let open = self.tokens.get(open);
        self.token().is_name() && !self.token().text.starts_with('#') && open.text == "{"
    }

    /// `Class<T> {field: value}`.
    fn instance(&mut self) -> Result<ExprKind> {
        let start = self.at;
        let ty = self.supertype()?;
        self.expect("{")?;
        let (mut fields, mut effects) = (Vec::new(), Vec::new());
        self.each_until("}", |reader| {
            if reader.peek(1).text == ":" {
                let name = reader.name("a field's name")?;
                reader.advance();
                fields.push((reader.symbol(name), reader.expression()?));
            } else if reader.eat("assert") {
                effects.extend(reader.arguments()?.positional);
            } else {
                effects.push(reader.expression()?);
            }
            Ok(())
        })?;
        match constant_fields(&fields) {
            Some(fields) if effects.is_empty() => {
                Ok(ExprKind::Constant(Composite::Instance { ty, fields }.into()))
            }
            _ if self.constants.is_unevaluated => Ok(unevaluated_instance(ty, fields, effects)),
            _ => Err(self.expected_at(start, "only constants in the fields of this instance")),
        }
    }

    /// The constants that start with a keyword.
    pub(super) fn keyword_constant(&mut self) -> Result<Option<Constant>> {
        let (word, next) = (self.token().text, self.peek(1));
        let composite = match word {
            "TypeLiteralConstant" if next.text == "(" && self.eat(word) => {
                Composite::Type(self.between("(", ")", Self::ty)?)
            }
            "static-tearoff" | "tearoff" if next.is_name() && self.eat(word) => {
                Composite::StaticTearOff(self.member_reference()?)
            }
            "constructor-tearoff" | "redirecting-factory-tearoff" if self.eat(word) => {
                Composite::ConstructorTearOff(self.constructor_reference()?)
            }
            "instantiation" if next.is_name() && self.eat(word) => {
                let function = self.instantiated()?;
                self.expect("<")?;
                Composite::Instantiation {
                    function,
                    type_arguments: self.list_until(">", Self::ty)?,
                }
            }
            "typedef-tearoff" if self.eat(word) => self.scoped(|reader| {
                let parameters = reader.type_parameters(Owner::None)?;
                reader.expect(".")?;
                reader.between("(", ")", |reader| {
                    let (function, type_arguments) =
                        (reader.instantiated()?, reader.type_arguments()?);
                    Ok(Composite::TypedefTearOff { parameters, function, type_arguments })
                })
            })?,
            _ => return Ok(None),
        };
        Ok(Some(composite.into()))
    }

    /// The function before type arguments: a constant, or in older dumps a member.
    fn instantiated(&mut self) -> Result<Constant> {
        if self.token().text.starts_with("#C") {
            return self.constant();
        }
        match self.nested(Self::keyword_constant)? {
            Some(constant) => Ok(constant),
            None => Ok(Composite::StaticTearOff(self.member_reference()?).into()),
        }
    }

    /// `#name`, `#prefix::_name`, `#+`, or with the name in quotes.
    pub(super) fn inline_symbol(&mut self) -> Result<ExprKind> {
        let word = &self.advance()[1..];
        let (library, text) = match word.rsplit_once("::") {
            Some(("", text)) => (None, text),
            Some((prefix, text)) => (Some(self.prefix(prefix)?), text),
            None => (Some(self.name_library), word),
        };
        let text = match text {
            "" if self.token().kind == Kind::String => self.string_piece()?.to_string()[..].into(),
            "" => self.selector_text()?.into(),
            _ => Symbol::new(text),
        };
        let library = library.filter(|_| text.as_str().starts_with('_'));
        Ok(ExprKind::Constant(Composite::Symbol(Name { text, library }).into()))
    }

    /// `#name` or `#uri::_name`, where the name may be any text.
    fn table_symbol(&mut self) -> Result<ExprKind> {
        if self.token().text.ends_with('"') {
            return Err(self.expected("a symbol without quotes"));
        }
        let word = &self.advance()[1..];
        let name = match word.rsplit_once("::").filter(|(_, text)| text.starts_with('_')) {
            Some((uri, text)) => Name { text: text.into(), library: Some(self.library_at(uri)) },
            None => word.into(),
        };
        Ok(ExprKind::Constant(Composite::Symbol(name).into()))
    }

    /// The library with this URI or prefix. A dump need not give the URIs of its own libraries, so
    /// one that fits none goes to the first library that has none yet.
    fn library_at(&mut self, uri: &'s str) -> LibraryRef {
        let (outline, taken) = (self.outline, &self.constants.libraries);
        if let Some(library) = taken.get(uri).copied().or_else(|| outline.bound_prefix(uri)) {
            return library;
        }
        let ends_with = |known: &str| {
            let known = known.trim_start_matches("../");
            uri.strip_suffix(known).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
        };
        let sections = || outline.sections.iter().map(|it| (it.library, it.uri.or(it.imported_as)));
        let library = (sections().find(|(_, known)| known.is_some_and(ends_with)).map(|it| it.0))
            .or_else(|| outline.imported().find(|library| ends_with(library.as_str())))
            .or_else(|| {
                let is_free = |library| !taken.values().any(|other| *other == library);
                let unknown = sections().find(|(library, uri)| uri.is_none() && is_free(*library));
                unknown.map(|it| it.0).filter(|_| !uri.starts_with("dart:"))
            })
            .unwrap_or_else(|| LibraryRef::new(uri));
        self.constants.libraries.insert(uri, library);
        library
    }
}

fn constant_of(expr: &Expr) -> Option<Constant> {
    match &expr.kind {
        ExprKind::Constant(constant) => Some(constant.clone()),
        _ => None,
    }
}

fn constant_fields(fields: &[(Symbol, Expr)]) -> Option<Vec<(Symbol, Constant)>> {
    fields.iter().map(|(name, value)| Some((*name, constant_of(value)?))).collect()
}

/// The tree has no node for an instance whose fields depend on the environment. It becomes a call
/// that keeps all its parts, of a function that no platform has, so running it is inconclusive.
fn unevaluated_instance(
    ty: InterfaceType,
    named: Vec<(Symbol, Expr)>,
    positional: Vec<Expr>,
) -> ExprKind {
    let target = LibraryRef::core().member("_unevaluatedConstant");
    ExprKind::StaticInvoke {
        target,
        arguments: Arguments { types: vec![ty.into()], positional, named },
    }
}
