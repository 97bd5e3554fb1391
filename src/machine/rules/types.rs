//! Reified types: instantiating them, and testing values against them.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Interrupt, Next, RuntimeError, Stepper};
use crate::kernel::subtyping::{Subtyping, Supertypes};
use crate::kernel::{
    Cast, ClassRef, InterfaceType, Nullability, RecordType, Substitution, Type, Types,
};
use crate::machine::cell::Cell;
use crate::machine::code::{Slot, TypeCode, TypeSource};
use crate::machine::environment::Environment;
use crate::machine::image::{ClassCode, Image};
use crate::machine::outcome::Cause;
use crate::machine::rule::Rule;
use crate::machine::runtime_type;
use crate::machine::state::Configuration;
use crate::machine::value::Value;

/// Polymorphic recursion and nested records build types of any size, and the host recurses on them.
const MAX_TYPE_PARTS: usize = 1000;

impl<'p> Stepper<'_, 'p> {
    pub(super) fn is_expression(&mut self, value: Value, ty: &'p TypeCode) -> Next<'p> {
        let ty = self.resolve(ty)?;
        let tested = if let Value::Term(_) = value { self.tested_for(value, &ty)? } else { value };
        let is_instance = self.is_instance(tested, &ty)?;
        self.gives(Rule::IsExpression, Value::bool(is_instance))
    }

    pub(super) fn as_expression(&mut self, value: Value, ty: &'p TypeCode, cast: Cast) -> Next<'p> {
        self.rule(Rule::AsExpression);
        if !cast.is_unchecked {
            let ty = self.resolve(ty)?;
            let tested =
                if let Value::Term(_) = value { self.tested_for(value, &ty)? } else { value };
            if !self.is_assignable(tested, &ty)? {
                let context = if cast.is_type_error { "" } else { " in type cast" };
                return Err(self.type_error(value, &ty, context));
            }
        }
        Ok(Configuration::ValuePassing(value))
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
                RuntimeError::Type(message).into()
            },
        )
    }

    /// As `is`. Null may be assigned to a legacy type, but is no instance of most.
    pub fn is_instance(&self, value: Value, ty: &Type) -> Result<bool, Interrupt> {
        if value == Value::Null && ty.nullability() == Nullability::Legacy {
            let unmarked = ty.clone().with_nullability(Nullability::NonNullable);
            return Ok(ty.is_top()
                || matches!(ty, Type::Never(_))
                || self.is_instance(value, &unmarked)?);
        }
        self.is_assignable(value, ty)
    }

    /// As `as`.
    pub fn is_assignable(&self, value: Value, ty: &Type) -> Result<bool, Interrupt> {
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
            // The usual test needs only the class.
            (_, Type::Interface(interface, _))
                if interface.arguments.is_empty() && value != Value::Null =>
            {
                let class = &self.image.classes[self.class_of(value)?];
                match (class.supertypes.contains_key(&interface.class), class.lacking_supertype) {
                    (false, Some(lacking)) => Err(Cause::unsupported(lacking).into()),
                    (is_subclass, _) => Ok(is_subclass),
                }
            }
            _ => self.is_subtype(&self.runtime_type(value)?, ty),
        }
    }

    pub fn is_subtype(&self, sub: &Type, sup: &Type) -> Result<bool, Interrupt> {
        let classes = KnownClasses { image: self.image, lacking: None.into() };
        let holds = Subtyping::new(&classes).holds(sub, sup);
        match classes.lacking.get() {
            Some(lacking) if !holds => Err(Cause::unsupported(lacking).into()),
            _ => Ok(holds),
        }
    }

    /// The type arguments with which `ty` implements `class`, if it is known to.
    pub fn arguments_as(&self, ty: &InterfaceType, class: ClassRef) -> Option<Types> {
        KnownClasses { image: self.image, lacking: None.into() }.arguments_as(ty, class)
    }

    pub fn runtime_type(&self, value: Value) -> Result<Type, Interrupt> {
        self.runtime_type_within(value, &mut { MAX_TYPE_PARTS })
    }

    fn runtime_type_within(&self, value: Value, budget: &mut usize) -> Result<Type, Interrupt> {
        *budget = budget.checked_sub(1).ok_or(Cause::TypeSize(MAX_TYPE_PARTS))?;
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
    #[inline]
    pub(super) fn resolve(&self, code: &'p TypeCode) -> Result<Cow<'p, Type>, Interrupt> {
        self.resolve_in(code, &self.state.roots.environment)
    }

    #[inline]
    pub(super) fn resolve_all(
        &self,
        codes: impl ExactSizeIterator<Item = &'p TypeCode>,
    ) -> Result<Types, Interrupt> {
        if codes.len() == 0 {
            return Ok(Types::default());
        }
        let types: Result<smallvec::SmallVec<[Type; 2]>, _> =
            codes.map(|code| self.resolve(code).map(Cow::into_owned)).collect();
        Ok(types?.into_iter().collect())
    }

    #[inline]
    pub(super) fn resolve_in(
        &self,
        code: &'p TypeCode,
        environment: &Environment,
    ) -> Result<Cow<'p, Type>, Interrupt> {
        self.resolve_with(code, &|slot| environment.get(slot))
    }

    #[inline]
    pub(super) fn resolve_with(
        &self,
        code: &'p TypeCode,
        slots: &dyn Fn(Slot) -> Value,
    ) -> Result<Cow<'p, Type>, Interrupt> {
        if code.variables.is_empty() {
            return Ok(Cow::Borrowed(&code.ty));
        }
        if let (Type::Parameter(_, Nullability::NonNullable), [(_, source)]) =
            (&code.ty, &code.variables[..])
        {
            return Ok(Cow::Owned(self.type_argument(*source, slots).unwrap_or_default()));
        }
        let ty = code.ty.substitute(&|variable| {
            let (_, source) = code.variables.iter().find(|(free, _)| *free == variable)?;
            Some(self.type_argument(*source, slots).unwrap_or_default())
        });
        if !matches!(code.ty, Type::Parameter(..))
            && !runtime_type::fits(&ty, &mut { MAX_TYPE_PARTS })
        {
            return Err(Cause::TypeSize(MAX_TYPE_PARTS).into());
        }
        Ok(Cow::Owned(ty))
    }

    fn type_argument(&self, source: TypeSource, slots: &dyn Fn(Slot) -> Value) -> Option<Type> {
        let (this, owner, index) = match source {
            TypeSource::Slot(slot) => return self.state.store.ty(slots(slot)).cloned(),
            TypeSource::Receiver { this, class, index } => (slots(this), class, index),
        };
        let (class, arguments): (&ClassCode, &[Type]) = match self.state.store.cell(this) {
            Some(
                Cell::Instance { class, type_arguments, .. }
                | Cell::Array { class, type_arguments, .. },
            ) => (&self.image.classes[*class], type_arguments),
            _ => (&self.image.classes[self.class_of(this).ok()?], &[]),
        };
        if class.reference == owner {
            return arguments.get(index).cloned();
        }
        let declared = class.supertypes.get(&owner)?.get(index)?;
        Some(Substitution::new(&class.type_parameters, arguments).apply(declared))
    }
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
