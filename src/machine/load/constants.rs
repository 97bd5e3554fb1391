//! Loads constants, so that equal ones are one, and types, so that they can be instantiated.

use std::sync::Arc;

use super::Loader;
use super::scope::Binding;
use crate::kernel::{
    Composite, Constant, FunctionType, MemberRef, Symbol, Type, TypeParameter, TypeVariable, Types,
    Usage,
};
use crate::machine::code::{Immediate, TypeCode, TypeList, TypeSource};
use crate::machine::constant_pool::ConstantCode;
use crate::machine::image::{ClassId, MemberId};
use crate::machine::outcome::Cause;
use crate::machine::runtime_type::normalized;
use crate::machine::value::Value;
use crate::platform::ConstantMap;

const NULL: Immediate = Immediate::Value(Value::Null);

impl Loader<'_> {
    pub(super) fn constant(&mut self, constant: &Constant) -> Immediate {
        match constant {
            Constant::Null => NULL,
            Constant::Bool(value) => Immediate::Value(Value::bool(*value)),
            Constant::Int(value) => Immediate::Value(Value::Int(*value)),
            Constant::Double(value) => Immediate::Value(Value::Double(*value)),
            Constant::String(text) => Immediate::String(text.clone().into()),
            Constant::Composite(composite) => {
                if let Some((known, _)) = self.composites.get(&Arc::as_ptr(composite)) {
                    return known.clone();
                }
                let code = self.composite(composite);
                let loaded = self.intern(code);
                self.composites.insert(Arc::as_ptr(composite), (loaded.clone(), composite.clone()));
                loaded
            }
        }
    }

    pub(super) fn intern(&self, code: ConstantCode) -> Immediate {
        Immediate::Constant(self.image.constants.intern(code))
    }

    fn composite(&mut self, composite: &Composite) -> ConstantCode {
        let runtime = &self.image.runtime;
        match composite {
            Composite::Symbol(name) => self.instance(
                runtime.classes.symbol,
                &[],
                runtime.symbol_fields(name.text.as_str(), name.library),
            ),
            Composite::Type(ty) => ConstantCode::Type(normalized(&self.hierarchy.erased(ty))),
            Composite::List { element_type, elements } => self.list(element_type, elements),
            Composite::Set { element_type, elements } => {
                let elements = self.list(element_type, elements);
                let fields = [(runtime.representation.constant_set.into(), self.intern(elements))];
                self.instance(runtime.classes.const_set, std::slice::from_ref(element_type), fields)
            }
            Composite::Map { key_type, value_type, entries } => {
                let fields = self.map_fields([key_type, value_type], entries);
                self.instance(
                    runtime.classes.const_map,
                    &[key_type.clone(), value_type.clone()],
                    fields,
                )
            }
            Composite::Record { positional, named } => {
                let mut named: Vec<_> = named.iter().collect();
                named.sort_by_key(|(name, _)| *name);
                let fields = positional.iter().chain(named.iter().map(|(_, field)| field));
                let fields = fields.map(|field| self.constant(field)).collect();
                ConstantCode::Record {
                    names: named.iter().map(|(name, _)| *name).collect(),
                    fields,
                }
            }
            Composite::Instance { ty, fields } => {
                let fields: Vec<_> =
                    fields.iter().map(|(name, value)| (*name, self.constant(value))).collect();
                let arguments = self.hierarchy.erased_interface(ty).arguments;
                match self.image.class_id(ty.class) {
                    Some(class) => self.instance(class, &arguments, fields),
                    None if self.is_loading_platform() => {
                        let (names, fields): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                        let type_arguments = self.closed(&arguments);
                        ConstantCode::InstanceOfProgram {
                            class: ty.class,
                            type_arguments,
                            names: names.into(),
                            fields: fields.into(),
                        }
                    }
                    None => lacking(ty.class),
                }
            }
            Composite::StaticTearOff(target) => match self.static_method(*target) {
                Some(function) => ConstantCode::StaticTearOff(function),
                None if self.is_loading_platform() => ConstantCode::TearOffOfProgram(*target),
                None => lacking(target),
            },
            Composite::ConstructorTearOff(target) => {
                self.constructor_tear_off(*target).unwrap_or_else(|| lacking(target))
            }
            Composite::Instantiation { function, type_arguments } => {
                self.instantiation(function, &[], type_arguments)
            }
            Composite::TypedefTearOff { parameters, function, type_arguments } => {
                self.instantiation(function, parameters, type_arguments)
            }
        }
    }

    fn map_fields(
        &mut self,
        [key, value]: [&Type; 2],
        entries: &[(Constant, Constant)],
    ) -> Vec<(Symbol, Immediate)> {
        let lists = match self.image.runtime.representation.constant_map {
            ConstantMap::Apart { keys, values } => vec![
                (keys, self.list(key, entries.iter().map(|(key, _)| key))),
                (values, self.list(value, entries.iter().map(|(_, value)| value))),
            ],
            ConstantMap::Alternating(field) => {
                vec![(
                    field,
                    self.list(&Type::Dynamic, entries.iter().flat_map(|(key, value)| [key, value])),
                )]
            }
        };
        lists.into_iter().map(|(field, list)| (field.into(), self.intern(list))).collect()
    }

    fn list<'c>(
        &mut self,
        element_type: &Type,
        elements: impl IntoIterator<Item = &'c Constant>,
    ) -> ConstantCode {
        let elements = elements.into_iter().map(|element| self.constant(element)).collect();
        ConstantCode::List {
            element_type: normalized(&self.hierarchy.erased(element_type)),
            elements,
        }
    }

    fn instance(
        &self,
        class: ClassId,
        type_arguments: &[Type],
        given: impl IntoIterator<Item = (Symbol, Immediate)>,
    ) -> ConstantCode {
        let code = &self.image.classes[class];
        if let Some(superclass) = code.lacking_superclass {
            return lacking(superclass);
        }
        match code.arranged(given) {
            Ok(fields) => ConstantCode::Instance {
                class,
                type_arguments: self.closed(type_arguments),
                fields,
            },
            Err(name) => lacking(format_args!("the field {}::{name}", code.reference)),
        }
    }

    fn constructor_tear_off(&self, target: MemberRef) -> Option<ConstantCode> {
        let constructor = match self.image.member_id(target, Usage::Construct)? {
            MemberId::Constructor(constructor) => constructor,
            _ => return self.static_method(target).map(ConstantCode::StaticTearOff),
        };
        let class = self.hierarchy.class(target.class_ref()?)?;
        let ty = FunctionType {
            type_parameters: class.type_parameters.clone(),
            return_type: class.this_type().into(),
            ..self.hierarchy.member(target, Usage::Construct)?.function()?.signature()
        };
        let class = self.image.class_id(class.reference)?;
        Some(ConstantCode::ConstructorTearOff {
            class,
            constructor,
            ty: self.hierarchy.erased(&ty.into()),
        })
    }

    fn instantiation(
        &mut self,
        function: &Constant,
        parameters: &[TypeParameter],
        type_arguments: &[Type],
    ) -> ConstantCode {
        ConstantCode::Instantiation {
            function: self.constant(function),
            parameters: self.hierarchy.erased_parameters(parameters),
            type_arguments: self.closed(type_arguments),
        }
    }

    fn closed(&self, types: &[Type]) -> Types {
        types.iter().map(|ty| normalized(&self.hierarchy.erased(ty))).collect()
    }

    /// A type variable that is not in scope, which the verifier reports, stands for `dynamic`.
    pub(super) fn ty(&mut self, ty: &Type) -> TypeCode {
        let mut ty = self.hierarchy.erased(ty);
        let mut variables = Vec::new();
        for variable in ty.free_variables() {
            match self.type_source(variable) {
                Some(source) => variables.push((variable, source)),
                None => ty = ty.substitute(&|it| (it == variable).then_some(Type::Dynamic)),
            }
        }
        TypeCode { ty: self.types.share(ty), variables: variables.into() }
    }

    pub(super) fn types(&mut self, types: &[Type]) -> TypeList {
        let codes: Box<[_]> = types.iter().map(|ty| self.ty(ty)).collect();
        match codes.iter().all(|code| code.variables.is_empty()) {
            true => TypeList::Closed(codes.into_iter().map(|code| code.ty).collect()),
            false => TypeList::Open(codes),
        }
    }

    fn type_source(&mut self, variable: TypeVariable) -> Option<TypeSource> {
        if let Some(slot) = self.scope.resolve(Binding::TypeArgument(variable)) {
            return Some(TypeSource::Slot(slot));
        }
        let class = self.scope.class?;
        let index = class.type_parameters.iter().position(|it| it.variable == variable)?;
        let this = self.scope.resolve(Binding::This)?;
        Some(TypeSource::Receiver { this, class: class.reference, index })
    }
}

fn lacking(what: impl std::fmt::Display) -> ConstantCode {
    ConstantCode::Inconclusive(Cause::unsupported(what))
}
