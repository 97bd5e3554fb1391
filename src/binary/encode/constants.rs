//! The table of constants. An entry follows its parts, and equal entries are one.

use std::sync::Arc;

use super::Encoder;
use super::references::Group;
use crate::binary::tag::constant::*;
use crate::kernel::{
    ClassRef, Composite, Constant, Expr, InterfaceType, Member, MemberRef, Symbol, Usage,
};

impl Encoder<'_> {
    /// A reference to the table.
    pub(super) fn constant(&mut self, constant: &Constant) {
        let index = match constant {
            Constant::Composite(shared) => match self.tables.composites.get(&Arc::as_ptr(shared)) {
                Some(&(_, index)) => index,
                None => {
                    let index = self.entry(constant);
                    self.tables.composites.insert(Arc::as_ptr(shared), (shared.clone(), index));
                    index
                }
            },
            _ => self.entry(constant),
        };
        self.number(index);
    }

    fn entry(&mut self, constant: &Constant) -> usize {
        let bytes = self.apart(|it| it.definition(constant));
        self.tables.constants.intern(&bytes[..])
    }

    fn definition(&mut self, constant: &Constant) {
        match constant {
            Constant::Null => self.byte(NULL),
            Constant::Bool(value) => self.out.extend([BOOL, u8::from(*value)]),
            Constant::Int(_) => {
                self.byte(INT);
                self.literal(constant, &Expr::null());
            }
            Constant::Double(value) => {
                self.byte(DOUBLE);
                self.out.extend(value.value().to_le_bytes());
            }
            Constant::String(string) => {
                self.byte(STRING);
                self.string(string);
            }
            Constant::Composite(composite) => self.composite(composite, constant),
        }
    }

    fn composite(&mut self, composite: &Composite, whole: &Constant) {
        match composite {
            Composite::Symbol(name) => {
                self.byte(SYMBOL);
                self.path(name.library.map(|library| self.uri(library)).as_slice());
                self.symbol(name.text);
            }
            Composite::Type(ty) => {
                self.byte(TYPE);
                self.ty(ty);
            }
            Composite::List { element_type, elements }
            | Composite::Set { element_type, elements } => {
                self.byte(if matches!(composite, Composite::List { .. }) { LIST } else { SET });
                self.ty(element_type);
                self.list(elements, Self::constant);
            }
            Composite::Map { key_type, value_type, entries } => {
                self.byte(MAP);
                self.ty(key_type);
                self.ty(value_type);
                self.list(entries, |it, (key, value)| {
                    it.constant(key);
                    it.constant(value);
                });
            }
            Composite::Record { positional, named } => {
                let mut named = Vec::from_iter(named);
                named.sort_by_key(|(name, _)| *name);
                self.byte(RECORD);
                self.list(positional, Self::constant);
                self.list(named, |it, (name, value)| {
                    it.symbol(*name);
                    it.constant(value);
                });
                self.record_type(whole);
            }
            Composite::Instance { ty, fields } => self.instance(ty, fields),
            Composite::StaticTearOff(target) => {
                self.byte(STATIC_TEAR_OFF);
                self.member(*target, &[Group::Methods]);
            }
            Composite::ConstructorTearOff(target) => {
                let declared = self.context.hierarchy.member(*target, Usage::Construct);
                let function = declared.and_then(Member::function);
                let redirects = function.is_some_and(|it| it.redirects_to.is_some());
                self.byte(if redirects {
                    REDIRECTING_FACTORY_TEAR_OFF
                } else {
                    CONSTRUCTOR_TEAR_OFF
                });
                self.member(*target, Group::used_as(Usage::Construct));
            }
            Composite::Instantiation { function, type_arguments } => {
                self.byte(INSTANTIATION);
                self.constant(function);
                self.types(type_arguments);
            }
            Composite::TypedefTearOff { parameters, function, type_arguments } => {
                self.byte(TYPEDEF_TEAR_OFF);
                self.type_parameters(parameters);
                self.constant(function);
                self.types(type_arguments);
            }
        }
    }

    fn record_type(&mut self, record: &Constant) {
        match self.typing.type_of(&record.clone().into()) {
            Some(ty) => self.ty(&ty),
            None => self.refuse("a constant record whose type cannot be told"),
        }
    }

    /// The tree gives a field by its bare name, and a subclass's before a superclass's.
    fn instance(&mut self, ty: &InterfaceType, fields: &[(Symbol, Constant)]) {
        let mut declared = self.instance_fields(ty.class);
        self.byte(INSTANCE);
        self.class(ty.class);
        self.types(&ty.arguments);
        self.list(fields, |it, (name, value)| {
            let field = declared.extract_if(.., |field| field.name.text == *name).next();
            it.member(field.unwrap_or_else(|| ty.class.member(name.as_str())), &[Group::Fields]);
            it.constant(value);
        });
    }

    fn instance_fields(&self, class: ClassRef) -> Vec<MemberRef> {
        let hierarchy = &self.context.hierarchy;
        let classes = hierarchy.superclasses(class).flat_map(|class| hierarchy.with_mixins(class));
        let fields = classes.flat_map(|class| {
            let fields = class.members.iter().filter(|it| Group::of(it) == Group::Fields);
            fields.filter(|it| !it.is_static()).map(|it| class.reference.member_named(it.name))
        });
        fields.collect()
    }
}
