//! Types and type parameters.

use std::sync::Arc;

use super::outline::Declared;
use super::reference::Path;
use super::{MAX_DEPTH, Reader, Result};
use crate::kernel::{
    ExtensionType, FunctionType, InterfaceType, LibraryRef, Modifier, Modifiers, NamedType,
    Nullability, RecordType, Substitution, Type, TypeParameter, TypeVariable,
};
use crate::text::spelling::{implied_default, is_synthetic};
use crate::text::token::ERASURE;

/// What declares a type parameter. The SDK qualifies its uses with that name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner<'s> {
    None,
    /// A class or a top-level member.
    TopLevel(&'s str),
    InClass(&'s str),
}

#[derive(Clone, Copy)]
pub(super) struct Binding<'s> {
    variable: TypeVariable,
    owner: Owner<'s>,
    /// The mark of a use that the short form writes without one.
    mark: Nullability,
}

/// The definition of a typedef or an extension type.
#[derive(Clone)]
pub(super) struct Alias(Arc<(Vec<TypeParameter>, Type)>);

impl<'s> Reader<'s> {
    pub(super) fn ty(&mut self) -> Result<Type> {
        self.nested(|reader| {
            let ty = reader.shared_type()?;
            // `T & Bound` is a `T` at run time.
            if matches!(ty, Type::Parameter(..)) && reader.eat("&") {
                reader.ty()?;
            }
            Ok(ty)
        })
    }

    fn shared_type(&mut self) -> Result<Type> {
        /// Longer types are rare, and hashing each level of one would take quadratic time.
        const MAX_TOKENS: usize = 32;
        let (start, expansion) = (self.at, self.limits.expansion);
        let ty = self.type_operand()?;
        let is_small = self.at - start <= MAX_TOKENS && self.limits.expansion == expansion;
        Ok(if is_small { self.types.share(ty) } else { ty })
    }

    pub(super) fn type_operand(&mut self) -> Result<Type> {
        let simple = match self.token().text {
            "dynamic" => Type::Dynamic,
            "void" => Type::Void,
            "invalid-type" => Type::Invalid,
            "Null" => Type::Null,
            "Never" => Type::Never(Nullability::NonNullable),
            "<" if self.eat_all(&["<", "BottomType", ">"]) => return Ok(Type::Null),
            "(" if self.tokens.text(self.tokens.after(self.at)) != "->" => {
                return self.record_type();
            }
            "(" | "<" => return self.scoped(Self::function_type),
            _ => {
                let path = self.path("a type")?;
                return self.named_type(&path);
            }
        };
        self.advance();
        Ok(self.marked(simple))
    }

    fn mark(&mut self) -> Option<Nullability> {
        let mark = match self.token().text {
            _ if !self.token().is_attached => return None,
            "?" => Nullability::Nullable,
            "*" => Nullability::Legacy,
            "%" => Nullability::Undetermined,
            _ => return None,
        };
        self.advance();
        Some(mark)
    }

    fn marked(&mut self, ty: Type) -> Type {
        match self.mark() {
            Some(mark) => ty.with_nullability(mark),
            None => ty,
        }
    }

    /// The type arguments that follow a name, if any do.
    pub(super) fn type_arguments(&mut self) -> Result<Vec<Type>> {
        if self.eat_attached("<") { self.list_until(">", Self::ty) } else { Ok(Vec::new()) }
    }

    pub(super) fn supertype(&mut self) -> Result<InterfaceType> {
        let start = self.at;
        let path = self.path("a class")?;
        match (self.declared(&path), &path.segments[..]) {
            (Some(Declared::Typedef(_)), _) => match self.named_type(&path)? {
                Type::Interface(interface, _) => Ok(interface),
                _ => Err(self.expected_at(start, "a class")),
            },
            (_, [name]) => {
                Ok(InterfaceType::new(self.class_in(path.library, name), self.type_arguments()?))
            }
            _ => Err(self.expected_at(start, "a class")),
        }
    }

    /// The type parameter in scope that `path` names.
    pub(super) fn type_variable(&self, path: &Path<'s>) -> Option<Binding<'s>> {
        let (name, owner) = match path.segments[..] {
            [name] if path.is_bare => (name, Owner::None),
            [owner, name] => (name, Owner::TopLevel(owner)),
            [_, owner, name] => (name, Owner::InClass(owner)),
            _ => return None,
        };
        let mut candidates = self.type_variables.all(name);
        candidates.find(|binding| path.is_bare || binding.owner == owner).copied()
    }

    /// The rest of the type whose name, `path`, was just read.
    pub(super) fn named_type(&mut self, path: &Path<'s>) -> Result<Type> {
        if let Some(Binding { variable, mark, .. }) = self.type_variable(path) {
            let mark = if self.outline.is_dump { Nullability::NonNullable } else { mark };
            return Ok(self.marked(Type::Parameter(variable, mark)));
        }
        let name = path.segments[path.segments.len() - 1];
        let declared = self.declared(path);
        let is_unbound = path.is_bare
            && declared.is_none()
            && (name.len() <= 2 || is_synthetic(name) || self.token().is_attached("%"));
        if is_unbound || path.segments.len() > 1 {
            let unbound = self.unbound_type_variables.entry(self.tokens.text(self.at - 1));
            let variable = *unbound.or_insert_with(|| TypeVariable::fresh(name));
            return Ok(self.marked(Type::Parameter(variable, Nullability::NonNullable)));
        }
        let arguments = self.type_arguments()?;
        let mark = self.mark().unwrap_or(Nullability::NonNullable);
        if let Some(Declared::Typedef(definition)) = declared {
            return Ok(self.expand_alias(path.library, definition, &arguments)?.marked(mark));
        }
        let is_in = |library| path.library == library || path.is_bare && declared.is_none();
        if name == "FutureOr" && is_in(LibraryRef::asynchronous()) {
            let value = arguments.into_iter().next().unwrap_or_default();
            return Ok(Type::FutureOr(Arc::new(value), mark));
        } else if name == "Null" && is_in(LibraryRef::core()) {
            return Ok(Type::Null);
        }
        let interface = InterfaceType::new(self.class_in(path.library, name), arguments);
        let erasure = match declared {
            _ if self.is(ERASURE) => self.between(ERASURE, "*/", Self::erasure)?,
            Some(Declared::ExtensionType(definition)) => {
                self.expand_alias(path.library, definition, &interface.arguments)?.erased()
            }
            _ => return Ok(Type::Interface(interface, mark)),
        };
        Ok(Type::Extension(Arc::new(ExtensionType { declared: interface, erasure }), mark))
    }

    /// Newer dumps add the declared nullability, which the erasure already reflects.
    fn erasure(&mut self) -> Result<Type> {
        let erasure = self.ty()?;
        if self.eat_all(&[",", "declared", "="]) {
            self.advance();
        }
        Ok(erasure)
    }

    /// Instantiates the typedef or extension type whose name is the token at `definition`. One
    /// that is defined by itself is invalid.
    fn expand_alias(
        &mut self,
        library: LibraryRef,
        definition: usize,
        arguments: &[Type],
    ) -> Result<Type> {
        if !self.aliases.contains_key(&definition) {
            self.aliases.insert(definition, None);
            let place = (self.at, self.library, std::mem::take(&mut self.type_variables));
            (self.at, self.library) = (definition + 1, library);
            let (parameters, ty, _) = self.nested(Self::alias_definition)?;
            (self.at, self.library, self.type_variables) = place;
            self.aliases.insert(definition, Some(Alias(Arc::new((parameters, ty)))));
        }
        let Some(Alias(alias)) = self.aliases[&definition].clone() else {
            return Ok(Type::Invalid);
        };
        let (parameters, ty) = &*alias;
        let defaults: Vec<_> = parameters.iter().map(|it| it.default.clone()).collect();
        let arguments = if arguments.is_empty() { &defaults } else { arguments };
        let ty = Substitution::new(parameters, arguments).apply(ty);
        self.charge_for(&ty, 0)?;
        Ok(ty)
    }

    /// Counts a type that was not written out against the limits.
    fn charge_for(&mut self, ty: &Type, height: usize) -> Result<()> {
        self.expand(height.min(MAX_DEPTH + 1), 1)?;
        let mut result = Ok(());
        ty.for_each_part(|part| {
            if result.is_ok() {
                result = self.charge_for(part, height + 1);
            }
        });
        result
    }

    fn function_type(&mut self) -> Result<Type> {
        let type_parameters = self.type_parameters(Owner::None)?;
        let mut function = FunctionType { type_parameters, ..FunctionType::default() };
        self.parameter_types(&mut function)?;
        self.expect("->")?;
        let mark = self.mark().unwrap_or(Nullability::NonNullable);
        function.return_type = self.ty()?;
        Ok(Type::Function(Arc::new(function), mark))
    }

    fn record_type(&mut self) -> Result<Type> {
        let mut fields = FunctionType::default();
        self.parameter_types(&mut fields)?;
        let named = fields.named.into_iter().map(|named| (named.name, named.ty)).collect();
        let record = Arc::new(RecordType { positional: fields.positional, named });
        Ok(self.marked(Type::Record(record, Nullability::NonNullable)))
    }

    fn parameter_types(&mut self, function: &mut FunctionType) -> Result<()> {
        self.expect("(")?;
        self.each_until(")", |reader| {
            if reader.eat("[") {
                function.positional.extend(reader.list_until("]", Self::parameter_type)?);
            } else if reader.eat("{") {
                function.named.extend(reader.list_until("}", Self::named_parameter_type)?);
            } else {
                function.positional.push(reader.parameter_type()?);
                function.required_count = function.positional.len();
            }
            Ok(())
        })?;
        function.named.sort_by_key(|named| named.name);
        Ok(())
    }

    /// An old typedef declares its parameters in full if one of them is annotated.
    fn parameter_type(&mut self) -> Result<Type> {
        self.annotations()?;
        let ty = self.ty()?;
        self.at += usize::from(self.token().is_name());
        Ok(ty)
    }

    fn named_parameter_type(&mut self) -> Result<NamedType> {
        self.annotations()?;
        let is_required = self.peek(1).text != ":" && self.eat("required");
        let (name, ty) = if self.peek(1).text == ":" {
            let name = self.name("a parameter's name")?;
            self.advance();
            (name, self.ty()?)
        } else {
            let ty = self.ty()?;
            (self.name("a parameter's name")?, ty)
        };
        Ok(NamedType { name: self.symbol(name), ty, is_required })
    }

    /// Reads `<T extends Bound = Default, …>` if it is there, and brings it into scope.
    pub(super) fn type_parameters(&mut self, owner: Owner<'s>) -> Result<Vec<TypeParameter>> {
        if !self.is("<") {
            return Ok(Vec::new());
        }
        self.bind_type_parameters(owner);
        self.advance();
        let mut implied = Vec::new();
        let mut parameters = self.list_until(">", |reader| {
            let (parameter, has_bound_alone) = reader.type_parameter()?;
            implied.push(has_bound_alone);
            Ok(parameter)
        })?;
        for index in (0..parameters.len()).filter(|&index| implied[index]) {
            parameters[index].default = implied_default(&parameters[index].bound, &parameters);
            self.charge_for(&parameters[index].default, 0)?;
        }
        Ok(parameters)
    }

    /// A bound may mention any parameter of its list, so all names are bound first.
    fn bind_type_parameters(&mut self, owner: Owner<'s>) {
        let tokens = self.tokens;
        let (mut index, mut wants_name) = (self.at + 1, true);
        while index < tokens.closer(self.at).unwrap_or(0) {
            let (name, next) = (tokens.text(index), tokens.text(index + 1));
            if wants_name && matches!(next, "extends" | "=" | "," | ">") {
                let has_bound = next == "extends";
                let mark =
                    if has_bound { Nullability::NonNullable } else { Nullability::Undetermined };
                let variable = TypeVariable::fresh(self.symbol(name));
                self.type_variables.bind(name, Binding { variable, owner, mark });
                wants_name = false;
            }
            wants_name |= name == ",";
            index = tokens.after(index);
        }
    }

    fn type_parameter(&mut self) -> Result<(TypeParameter, bool)> {
        let mut modifiers = Modifiers::NONE;
        self.annotations()?;
        while let Some(modifier) = Modifier::from_spelling(self.token().text)
            && !matches!(self.peek(1).text, "extends" | "=" | "," | ">")
        {
            modifiers = modifiers.with(modifier);
            self.advance();
            self.annotations()?;
        }
        let name = self.name("a type parameter")?;
        let Some(&Binding { variable, .. }) = self.type_variables.get(name) else {
            return Err(self.expected("`extends`, `,` or `>`"));
        };
        let bound = if self.eat("extends") { Some(self.ty()?) } else { None };
        let default = if self.eat("=") { Some(self.ty()?) } else { None };
        let has_bound_alone = bound.is_some() && default.is_none();
        let bound = bound.unwrap_or_else(|| Type::object().nullable());
        let parameter =
            TypeParameter { variable, modifiers, bound, default: default.unwrap_or_default() };
        if let Some(binding) = self.type_variables.get_mut(name) {
            binding.mark = parameter.as_type().nullability();
        }
        Ok((parameter, has_bound_alone))
    }
}
