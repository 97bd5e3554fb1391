//! Types and type parameters.

use std::sync::Arc;

use super::Encoder;
use crate::binary::tag::order;
use crate::binary::tag::ty::*;
use crate::kernel::{
    FunctionType, InterfaceType, LibraryRef, Modifier, Nullability, RecordType, Symbol, Type,
    TypeParameter,
};

impl Encoder<'_> {
    pub(super) fn ty(&mut self, ty: &Type) {
        let tag = self.tag(tag_of(ty));
        if tag == INTERSECTION {
            // The tree has `X` for a promoted `X & B`.
            self.ty(ty);
            return self.aside(|_| {});
        }
        if !matches!(tag, INVALID | DYNAMIC | VOID | NULL) {
            self.nullability(ty.nullability());
        }
        // A platform's own file may name these two as classes.
        match ty {
            Type::Null if tag != NULL => self.class(LibraryRef::core().class("Null")),
            Type::FutureOr(inner, _) if tag == INTERFACE => {
                self.class(LibraryRef::asynchronous().class("FutureOr"));
                self.types(std::slice::from_ref(inner));
            }
            Type::Interface(interface, _) => {
                self.class(interface.class);
                if tag == INTERFACE {
                    self.types(&interface.arguments);
                }
            }
            Type::FutureOr(inner, _) => self.ty(inner),
            Type::Function(function, _) if tag == SIMPLE_FUNCTION => {
                self.types(&function.positional);
                self.ty(&function.return_type);
            }
            Type::Function(function, _) => self.scoped(|it| it.function_type(function)),
            Type::Record(record, _) => {
                self.types(&record.positional);
                self.list(&record.named, |it, (name, ty)| it.named_type(*name, ty, true));
            }
            Type::Parameter(variable, _) => {
                let index = self.type_variables.iter().rposition(|it| it == variable);
                self.index(index, format_args!("the type parameter {}", variable.name()));
            }
            Type::Extension(extension, _) => {
                self.extension(extension.declared.class);
                self.types(&extension.declared.arguments);
                self.ty(&extension.erasure);
            }
            Type::Dynamic | Type::Void | Type::Invalid | Type::Null | Type::Never(_) => {}
        }
    }

    pub(super) fn types(&mut self, types: &[Type]) {
        self.list(types, Self::ty);
    }

    pub(super) fn supertype(&mut self, supertype: &InterfaceType) {
        self.ty(&supertype.clone().into());
    }

    fn nullability(&mut self, mark: Nullability) {
        if mark == Nullability::Legacy && !self.is_kept() {
            self.refuse("a type without null safety, such as `int*`");
        }
        self.one_of(order::NULLABILITIES, mark);
    }

    fn function_type(&mut self, function: &FunctionType) {
        self.type_parameters(&function.type_parameters);
        self.number(function.required_count);
        self.number(function.positional.len() + function.named.len());
        self.types(&function.positional);
        self.list(&function.named, |it, named| {
            it.named_type(named.name, &named.ty, named.is_required);
        });
        self.ty(&function.return_type);
    }

    fn named_type(&mut self, name: Symbol, ty: &Type, is_required: bool) {
        self.symbol(name);
        self.ty(ty);
        self.aside(|it| it.byte(is_required));
    }

    /// Brings them into scope.
    pub(super) fn type_parameters(&mut self, parameters: &[TypeParameter]) {
        self.type_variables.extend(parameters.iter().map(|parameter| parameter.variable));
        self.list(parameters, |it, TypeParameter { variable, modifiers, bound, default }| {
            it.byte(modifiers.has(Modifier::CovariantByClass));
            it.aside(|it| {
                let variance = order::VARIANCES.iter().flatten().find(|&&it| modifiers.has(it));
                it.annotations(&[]);
                it.one_of(order::VARIANCES, variance.copied());
                it.symbol(variable.name());
            });
            it.ty(bound);
            it.ty(default);
        });
    }
}

pub(super) fn record(positional: Vec<Type>, named: Vec<(Symbol, Type)>) -> Type {
    Type::Record(Arc::new(RecordType { positional, named }), Nullability::NonNullable)
}

fn tag_of(ty: &Type) -> u8 {
    match ty {
        Type::Dynamic => DYNAMIC,
        Type::Void => VOID,
        Type::Invalid => INVALID,
        Type::Null => NULL,
        Type::Never(_) => NEVER,
        Type::Interface(interface, _) if interface.arguments.is_empty() => SIMPLE_INTERFACE,
        Type::Interface(..) => INTERFACE,
        Type::FutureOr(..) => FUTURE_OR,
        Type::Function(function, _)
            if function.type_parameters.is_empty()
                && function.named.is_empty()
                && function.required_count == function.positional.len() =>
        {
            SIMPLE_FUNCTION
        }
        Type::Function(..) => FUNCTION,
        Type::Record(..) => RECORD,
        Type::Parameter(..) => PARAMETER,
        Type::Extension(..) => EXTENSION,
    }
}
