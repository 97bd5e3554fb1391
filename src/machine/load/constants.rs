//! Loads constants, so that equal ones are one, and types, so that they can be instantiated.

use std::sync::Arc;

use super::Loader;
use super::scope::Binding;
use crate::kernel::{
    Composite, Constant, FunctionType, InterfaceType, MemberRef, Name, Nullability, Symbol, Type,
    TypeParameter, TypeVariable, Types, Usage,
};
use crate::machine::code::{Immediate, TypeCode, TypeSource};
use crate::machine::image::{ClassId, ConstantCode, MemberId};
use crate::machine::outcome::Cause;
use crate::machine::runtime_type::normalized;
use crate::machine::value::Value;

const NULL: Immediate = Immediate::Value(Value::Null);

impl Loader<'_> {
    pub(super) fn constant(&mut self, constant: &Constant) -> Immediate {
        match constant {
            Constant::Null => NULL,
            Constant::Bool(value) => Immediate::Value(Value::bool(*value)),
            Constant::Int(value) => Immediate::Value(Value::Int(*value)),
            Constant::Double(value) => Immediate::Value(Value::Double(*value)),
            Constant::String(text) => Immediate::String(text.clone()),
            Constant::Composite(composite) => {
                if let Some(known) = self.composites.get(&Arc::as_ptr(composite)) {
                    return known.clone();
                }
                let code = self.composite(composite);
                let loaded = self.intern(code);
                self.composites.insert(Arc::as_ptr(composite), loaded.clone());
                loaded
            }
        }
    }

    pub(super) fn intern(&mut self, code: ConstantCode) -> Immediate {
        Immediate::Constant(self.image.constant_id(&code).unwrap_or_else(|| {
            let id = self.image.constants.push(code.clone());
            self.image.constant_ids.insert(code, id);
            id
        }))
    }

    fn composite(&mut self, composite: &Composite) -> ConstantCode {
        let runtime = self.image.runtime;
        match composite {
            Composite::Symbol(name) => self.symbol(*name),
            Composite::Type(ty) => ConstantCode::Type(normalized(&self.erased(ty))),
            Composite::List { element_type, elements } => self.list(element_type, elements),
            Composite::Set { element_type, elements } => {
                let elements = self.list(element_type, elements);
                let fields = [("_elements".into(), self.intern(elements))];
                self.instance(runtime.const_set, std::slice::from_ref(element_type), fields)
            }
            Composite::Map { key_type, value_type, entries } => {
                let keys = self.list(key_type, entries.iter().map(|(key, _)| key));
                let values = self.list(value_type, entries.iter().map(|(_, value)| value));
                let fields =
                    [("_keys".into(), self.intern(keys)), ("_values".into(), self.intern(values))];
                self.instance(runtime.const_map, &[key_type.clone(), value_type.clone()], fields)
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
                let Some(class) = self.image.class_id(ty.class) else { return lacking(ty.class) };
                let fields: Vec<_> =
                    fields.iter().map(|(name, value)| (*name, self.constant(value))).collect();
                self.instance(class, &self.erased_interface(ty).arguments, fields)
            }
            Composite::StaticTearOff(target) => match self.static_method(*target) {
                Some(function) => ConstantCode::StaticTearOff(function),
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

    fn symbol(&mut self, name: Name) -> ConstantCode {
        let runtime = self.image.runtime;
        let text = |text: &str| Immediate::String(text.into());
        let fields = [
            (runtime.symbol_name.text, text(name.text.as_str())),
            (runtime.symbol_library.text, name.library.map_or(NULL, |it| text(it.as_str()))),
        ];
        self.instance(runtime.symbol, &[], fields)
    }

    fn list<'c>(
        &mut self,
        element_type: &Type,
        elements: impl IntoIterator<Item = &'c Constant>,
    ) -> ConstantCode {
        let elements = elements.into_iter().map(|element| self.constant(element)).collect();
        ConstantCode::List { element_type: normalized(&self.erased(element_type)), elements }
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
        let mut fields = vec![None; code.fields.len()];
        for (name, value) in given {
            let mut places = code.fields.iter().zip(&mut fields).rev();
            match places.find(|(field, place)| field.name.text == name && place.is_none()) {
                Some((_, place)) => *place = Some(value),
                None => return lacking(format_args!("the field {}::{name}", code.reference)),
            }
        }
        let fields = fields.into_iter().map(|field| field.unwrap_or(NULL)).collect();
        ConstantCode::Instance { class, type_arguments: self.closed(type_arguments), fields }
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
        Some(ConstantCode::ConstructorTearOff { class, constructor, ty: self.erased(&ty.into()) })
    }

    fn instantiation(
        &mut self,
        function: &Constant,
        parameters: &[TypeParameter],
        type_arguments: &[Type],
    ) -> ConstantCode {
        ConstantCode::Instantiation {
            function: self.constant(function),
            parameters: self.erased_parameters(parameters),
            type_arguments: self.closed(type_arguments),
        }
    }

    fn closed(&self, types: &[Type]) -> Types {
        types.iter().map(|ty| normalized(&self.erased(ty))).collect()
    }

    /// A type variable that is not in scope, which the verifier reports, stands for `dynamic`.
    pub(super) fn ty(&mut self, ty: &Type) -> TypeCode {
        let mut ty = self.erased(ty);
        let mut variables = Vec::new();
        for variable in ty.free_variables() {
            match self.type_source(variable) {
                Some(source) => variables.push((variable, source)),
                None => ty = ty.substitute(&|it| (it == variable).then_some(Type::Dynamic)),
            }
        }
        TypeCode { ty, variables: variables.into() }
    }

    pub(super) fn types(&mut self, types: &[Type]) -> Box<[TypeCode]> {
        types.iter().map(|ty| self.ty(ty)).collect()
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

    /// The type as it is at run time: without extension types, and with every type argument.
    fn erased(&self, ty: &Type) -> Type {
        match ty {
            Type::Extension(extension, mark) => self.erased(&extension.erasure).marked(*mark),
            Type::Interface(interface, mark) => {
                Type::Interface(self.erased_interface(interface), *mark)
            }
            Type::Parameter(variable, Nullability::Undetermined) => {
                Type::Parameter(*variable, Nullability::NonNullable)
            }
            _ => ty.map_parts(&mut |part| self.erased(part)),
        }
    }

    pub(super) fn erased_interface(&self, interface: &InterfaceType) -> InterfaceType {
        let class = self.hierarchy.class(interface.class);
        match class.map(|class| &class.type_parameters) {
            Some(parameters) if parameters.len() != interface.arguments.len() => {
                // Erasing a default could go on for ever, and a dump leaves no arguments out.
                let open = |parameter: &TypeParameter| {
                    parameter.default.substitute(&|_| Some(Type::Dynamic))
                };
                InterfaceType::new(interface.class, parameters.iter().map(open))
            }
            _ => interface.map_arguments(&mut |argument| self.erased(argument)),
        }
    }

    pub(super) fn erased_parameters(&self, parameters: &[TypeParameter]) -> Vec<TypeParameter> {
        let erased = |parameter: &TypeParameter| TypeParameter {
            bound: self.erased(&parameter.bound),
            default: self.erased(&parameter.default),
            ..parameter.clone()
        };
        parameters.iter().map(erased).collect()
    }
}

fn lacking(what: impl std::fmt::Display) -> ConstantCode {
    ConstantCode::Inconclusive(Cause::unsupported(what))
}
