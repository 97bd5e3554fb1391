//! Reified types: instantiating them, and testing values against them.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Activation, Flow, Interrupt, Stepper};
use crate::kernel::subtyping::{Subtyping, Supertypes};
use crate::kernel::{
    Cast, ClassRef, InterfaceType, Nullability, RecordType, Substitution, Type, Types,
};
use crate::machine::cell::Cell;
use crate::machine::code::{Slot, TypeCode, TypeList, TypeSource};
use crate::machine::image::{ClassCode, Image};
use crate::machine::outcome::Cause;
use crate::machine::rule::Rule;
use crate::machine::runtime_type;
use crate::machine::value::Value;

/// Polymorphic recursion and nested records build types of any size, and the host recurses on them.
const MAX_TYPE_PARTS: usize = 1000;

impl<'p> Stepper<'_, 'p> {
    /// A type literal is the type with the current type arguments.
    pub(super) fn type_literal(&mut self, ty: &'p TypeCode) -> Flow {
        let value = self.allocate(Cell::Type(self.resolve(ty)?.into_owned()));
        self.gives(Rule::TypeLiteral, value)
    }

    #[inline(never)]
    pub(super) fn is_expression(&mut self, value: Value, ty: &'p TypeCode) -> Flow {
        let tested = self.tested_value(value, ty)?;
        let is_instance = self.is_instance(tested, &*self.resolve(ty)?)?;
        self.gives(Rule::IsExpression, Value::bool(is_instance))
    }

    /// `as` passes its value on, or throws if that is not of the type.
    #[inline(never)]
    pub(super) fn as_expression(&mut self, value: Value, ty: &'p TypeCode, cast: Cast) -> Flow {
        self.rule(Rule::AsExpression);
        if !cast.is_unchecked {
            let tested = self.tested_value(value, ty)?;
            let ty = self.resolve(ty)?;
            if !self.is_assignable(tested, &ty)? {
                let context = if cast.is_type_error { "" } else { " in type cast" };
                return Err(self.type_error(value, &ty, context));
            }
        }
        Ok(value)
    }

    #[inline(always)]
    fn tested_value(&mut self, value: Value, ty: &'p TypeCode) -> Flow {
        match value {
            Value::Term(_) => {
                let ty = self.resolve(ty)?.into_owned();
                self.tested_for(value, &ty)
            }
            _ => Ok(value),
        }
    }

    #[cold]
    pub(super) fn type_error(&self, value: Value, expected: &Type, context: &str) -> Interrupt {
        self.runtime_type(value).map_or_else(
            |interrupt| interrupt,
            |actual| {
                let (actual, expected) =
                    (runtime_type::text(&actual), runtime_type::text(expected));
                let message =
                    format!("type '{actual}' is not a subtype of type '{expected}'{context}");
                self.type_failure(message)
            },
        )
    }

    /// As `is`. Null may be assigned to a legacy type, but is no instance of most.
    pub fn is_instance(&self, value: Value, ty: &Type) -> Flow<bool> {
        if value == Value::Null && ty.nullability() == Nullability::Legacy {
            let unmarked = ty.clone().with_nullability(Nullability::NonNullable);
            return Ok(ty.is_top()
                || matches!(ty, Type::Never(_))
                || self.is_instance(value, &unmarked)?);
        }
        self.is_assignable(value, ty)
    }

    /// As `as`.
    #[inline]
    pub fn is_assignable(&self, value: Value, ty: &Type) -> Flow<bool> {
        match (value, ty) {
            (_, Type::Dynamic) => Ok(true),
            (Value::Int(_), Type::Interface(it, _)) if it.class == self.image.runtime.int => {
                Ok(true)
            }
            _ => self.has_type(value, ty),
        }
    }

    #[inline(never)]
    fn has_type(&self, value: Value, ty: &Type) -> Flow<bool> {
        if ty.is_top() {
            return Ok(true);
        }
        match (self.state.store.cell(value), ty) {
            (Some(Cell::Record { names, fields }), Type::Record(record, _)) => {
                let types = record.positional.iter().chain(record.named.iter().map(|(_, ty)| ty));
                let has_shape = fields.len() == types.clone().count()
                    && names.iter().eq(record.named.iter().map(|(name, _)| name));
                let mut fields = fields.iter().zip(types);
                fields.try_fold(has_shape, |fits, (&field, ty)| {
                    Ok(fits && self.is_assignable(field, ty)?)
                })
            }
            (Some(Cell::Vector(_)), _) => Ok(is_vector_type(ty)),
            (None, _) if matches!(value, Value::Term(_)) => self.is_term_assignable(value, ty),
            (None, _) if value == Value::Null && ty.nullability() == Nullability::Nullable => {
                Ok(true)
            }
            // Most tests need only the class.
            (cell, Type::Interface(wanted, _)) if value != Value::Null => {
                let class = &self.image.classes[self.class_of(value)?];
                let is_exact = class.reference == wanted.class;
                if !is_exact && !class.supertypes.contains_key(&wanted.class) {
                    let lacking = class.lacking_supertype;
                    return lacking.map_or(Ok(false), |it| Err(self.stop(Cause::unsupported(it))));
                }
                Ok(wanted.arguments.iter().all(Type::is_top)
                    || is_exact && cell.is_some_and(|it| *type_arguments(it) == *wanted.arguments)
                    || self.is_subtype(&self.runtime_type(value)?, ty)?)
            }
            _ => self.is_subtype(&self.runtime_type(value)?, ty),
        }
    }

    pub fn is_subtype(&self, sub: &Type, sup: &Type) -> Flow<bool> {
        let classes = KnownClasses { image: self.image, lacking: None.into() };
        let holds = Subtyping::new(&classes).holds(sub, sup);
        match classes.lacking.get() {
            Some(lacking) if !holds => Err(self.stop(Cause::unsupported(lacking))),
            _ => Ok(holds),
        }
    }

    /// The type arguments with which `ty` implements `class`, if it is known to.
    pub fn arguments_as(&self, ty: &InterfaceType, class: ClassRef) -> Option<Types> {
        KnownClasses { image: self.image, lacking: None.into() }.arguments_as(ty, class)
    }

    pub fn runtime_type(&self, value: Value) -> Flow<Type> {
        self.runtime_type_within(value, &mut { MAX_TYPE_PARTS })
    }

    fn runtime_type_within(&self, value: Value, budget: &mut usize) -> Flow<Type> {
        *budget =
            budget.checked_sub(1).ok_or_else(|| self.stop(Cause::TypeSize(MAX_TYPE_PARTS)))?;
        let arguments = match self.state.store.cell(value) {
            None if value == Value::Null => return Ok(Type::Null),
            Some(Cell::Closure(closure)) => return self.closure_type(closure),
            Some(Cell::Record { names, fields }) => {
                let types = fields.iter().map(|&field| self.runtime_type_within(field, budget));
                let mut positional = types.collect::<Result<Vec<_>, _>>()?;
                let named = positional.split_off(fields.len() - names.len());
                let record =
                    RecordType { positional, named: names.iter().copied().zip(named).collect() };
                return Ok(Type::Record(Arc::new(record), Nullability::NonNullable));
            }
            Some(Cell::Instance { type_arguments, .. } | Cell::Array { type_arguments, .. }) => {
                type_arguments.clone()
            }
            _ => Types::default(),
        };
        let class = self.image.classes[self.class_of(value)?].reference;
        Ok(InterfaceType { class, arguments }.into())
    }

    /// The type with the current type arguments.
    #[inline(always)]
    pub(super) fn resolve<'t>(&'t self, code: &'t TypeCode) -> Flow<Cow<'t, Type>> {
        self.resolve_in(code, self.activation)
    }

    #[inline]
    pub(super) fn resolve_all(&self, list: &TypeList) -> Flow<Types> {
        match list {
            TypeList::Closed(types) => Ok(types.clone()),
            TypeList::Open(codes) => self.resolve_open(codes),
        }
    }

    #[inline(never)]
    fn resolve_open(&self, codes: &[TypeCode]) -> Flow<Types> {
        let mut failure = None;
        // An iterator of a known length fills the list without a copy.
        let types = Types::from_iter(codes.iter().map(|code| {
            self.resolve(code)
                .map(Cow::into_owned)
                .map_err(|it| failure = Some(it))
                .unwrap_or_default()
        }));
        failure.map_or(Ok(types), Err)
    }

    #[inline(always)]
    pub(super) fn resolve_in<'t>(
        &'t self,
        code: &'t TypeCode,
        activation: Activation,
    ) -> Flow<Cow<'t, Type>> {
        self.resolve_with(code, |slot| self.held_in(activation, slot))
    }

    #[inline(always)]
    pub(super) fn resolve_with<'t>(
        &'t self,
        code: &'t TypeCode,
        slots: impl Fn(Slot) -> Value,
    ) -> Flow<Cow<'t, Type>> {
        use Nullability::{NonNullable, Undetermined};
        match (&code.ty, &code.variables[..]) {
            (ty, []) => Ok(Cow::Borrowed(ty)),
            (Type::Parameter(_, NonNullable | Undetermined), [(_, source)]) => {
                Ok(self.type_argument(source, slots(source.slot())).unwrap_or_default())
            }
            _ => self.substitute(code, &slots).map(Cow::Owned),
        }
    }

    #[inline(never)]
    fn substitute(&self, code: &TypeCode, slots: &dyn Fn(Slot) -> Value) -> Flow<Type> {
        let ty = code.ty.substitute(&|variable| {
            let (_, source) = code.variables.iter().find(|(free, _)| *free == variable)?;
            Some(self.type_argument(source, slots(source.slot())).unwrap_or_default().into_owned())
        });
        if !matches!(code.ty, Type::Parameter(..))
            && !runtime_type::fits(&ty, &mut { MAX_TYPE_PARTS })
        {
            return Err(self.stop(Cause::TypeSize(MAX_TYPE_PARTS)));
        }
        Ok(ty)
    }

    /// `held` is what the source's slot holds.
    #[inline]
    fn type_argument(&self, source: &TypeSource, held: Value) -> Option<Cow<'_, Type>> {
        let &TypeSource::Receiver { class: owner, index, .. } = source else {
            return self.state.store.ty(held).map(Cow::Borrowed);
        };
        let class = &self.image.classes[self.class_of(held).ok()?];
        let arguments = self.state.store.cell(held).map_or(&[][..], type_arguments);
        if class.reference == owner {
            return arguments.get(index).map(Cow::Borrowed);
        }
        inherited_argument(class, arguments, owner, index)
    }
}

#[inline(always)]
fn type_arguments<'c>(cell: &'c Cell) -> &'c [Type] {
    match cell {
        Cell::Instance { type_arguments, .. } | Cell::Array { type_arguments, .. } => {
            type_arguments
        }
        _ => &[],
    }
}

/// A type argument with which `class<arguments>` implements `owner`. Most often that is one of
/// `arguments` itself.
#[inline(never)]
fn inherited_argument<'t>(
    class: &'t ClassCode,
    arguments: &'t [Type],
    owner: ClassRef,
    index: usize,
) -> Option<Cow<'t, Type>> {
    let declared = class.supertypes.get(&owner)?.get(index)?;
    if let Type::Parameter(variable, Nullability::NonNullable | Nullability::Undetermined) =
        declared
        && let Some(index) = class.type_parameters.iter().position(|it| it.variable == *variable)
    {
        return arguments.get(index).map(Cow::Borrowed);
    }
    Some(Cow::Owned(Substitution::new(&class.type_parameters, arguments).apply(declared)))
}

fn is_vector_type(ty: &Type) -> bool {
    matches!(ty, Type::Interface(interface, _) if interface.class.name.as_str() == "Vector")
}

/// Answers for the classes that we have, and notes when an answer depends on one that we lack.
struct KnownClasses<'p> {
    image: &'p Image,
    lacking: std::cell::Cell<Option<ClassRef>>,
}

impl Supertypes for KnownClasses<'_> {
    fn arguments_as(&self, ty: &InterfaceType, supertype: ClassRef) -> Option<Types> {
        let Some(class) = self.image.class_id(ty.class) else {
            self.lacking.set(Some(ty.class));
            return None;
        };
        let class = &self.image.classes[class];
        let Some(arguments) = class.supertypes.get(&supertype) else {
            self.lacking.set(self.lacking.get().or(class.lacking_supertype));
            return None;
        };
        let substitution = Substitution::new(&class.type_parameters, &ty.arguments);
        Some(arguments.iter().map(|argument| substitution.apply(argument)).collect())
    }
}
