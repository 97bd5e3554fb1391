//! Getting and setting the properties of an object.

use super::variables::late_error;
use super::{Interrupt, Next, Stepper, stuck};
use crate::kernel::Name;
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{Lookup, SelectorCode, Slot};
use crate::machine::continuation::{Arguments, Frame};
use crate::machine::image::{ClassCode, ClassId, FieldId, MemberId, Target};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// The class whose members `value` has. A vector is no object, and has none.
    #[inline]
    pub fn class_of(&self, value: Value) -> Result<ClassId, Interrupt> {
        let classes = self.classes();
        Ok(match value {
            Value::Null => classes.null,
            Value::True | Value::False => classes.bool,
            Value::Int(value) if value << 1 >> 1 == value => classes.small_int,
            Value::Int(_) => classes.large_int,
            Value::Double(_) => classes.double,
            Value::Reference(location) => match self.state.store.get(location) {
                Cell::Instance { class, .. }
                | Cell::Array { class, .. }
                | Cell::Bytes { class, .. } => *class,
                Cell::String(text) if text.is_wide => classes.wide_string,
                Cell::String(_) => classes.narrow_string,
                Cell::Type(_) => classes.ty,
                Cell::Record { .. } => classes.record,
                Cell::Closure(_) => classes.closure,
                Cell::Coroutine(_) => classes.coroutine,
                Cell::StackTrace(_) => classes.stack_trace,
                Cell::Vector(_) | Cell::Variable(_) => {
                    return Err(stuck("a vector is used as an object"));
                }
            },
            Value::Term(_) | Value::Template(_) => return self.class_of_symbolic(value),
            Value::Shared(_) | Value::Unassigned => return Err(stuck("a variable has no value")),
        })
    }

    /// The class in which a lookup starts.
    #[inline]
    pub(super) fn searched(
        &self,
        lookup: Lookup,
        receiver: Value,
    ) -> Result<&'p ClassCode, Interrupt> {
        let class = match lookup {
            Lookup::Instance | Lookup::Dynamic => self.class_of(receiver)?,
            Lookup::Super => self.state.roots.environment.above,
            Lookup::Direct(class) => {
                // The member may be a mixin's, whose place depends on the application.
                let wanted = self.image.classes[class].reference;
                let own = &self.image.classes[self.class_of(receiver)?];
                let missing = || stuck(format!("a member of {wanted} is used on another object"));
                *own.layers.get(&wanted).ok_or_else(missing)?
            }
        };
        Ok(&self.image.classes[class])
    }

    pub(super) fn property_get(&mut self, selector: &SelectorCode, receiver: Value) -> Next<'p> {
        self.rule(match selector.lookup {
            Lookup::Instance | Lookup::Dynamic => Rule::PropertyGet,
            Lookup::Super => Rule::SuperPropertyGet,
            Lookup::Direct(_) => Rule::DirectPropertyGet,
        });
        if let Some(&target) = self.searched(selector.lookup, receiver)?.getters.get(&selector.name)
        {
            return self.get_member(target, receiver);
        }
        if let Some(value) = self.built_in_property(receiver, selector.name) {
            return Ok(Configuration::ValuePassing(value));
        }
        let arguments = self.values([receiver]).into();
        self.no_such_method(selector, Hook::NoSuchGetter, arguments)
    }

    pub(super) fn get_named(&mut self, name: Name, receiver: Value) -> Next<'p> {
        self.property_get(&SelectorCode::new(name, Lookup::Instance), receiver)
    }

    /// A record's fields, and the `call` of a function, which is the function itself.
    pub(super) fn built_in_property(&mut self, receiver: Value, name: Name) -> Option<Value> {
        match self.state.store.cell(receiver)? {
            Cell::Closure(_) if name == self.image.runtime.call => Some(receiver),
            Cell::Record { names, fields } => {
                let (positional, named) = fields.split_at(fields.len() - names.len());
                let field = match names.iter().position(|&it| it == name.text) {
                    Some(index) => named[index],
                    None => {
                        let digits = name.text.as_str().strip_prefix('$');
                        let number: usize =
                            digits.filter(|it| !it.starts_with('0'))?.parse().ok()?;
                        *positional.get(number.checked_sub(1)?)?
                    }
                };
                self.rule(Rule::RecordFieldGet);
                Some(field)
            }
            _ => None,
        }
    }

    pub(super) fn get_member(&mut self, target: Target, receiver: Value) -> Next<'p> {
        match target.member {
            MemberId::Field(field) => {
                match self.state.store.field(receiver, target.offset as usize) {
                    Some(Value::Unassigned) => self.get_late_field(receiver, field, target),
                    Some(value) if target.has_claims => {
                        self.test_field(field, value).and_then(|it| self.gives(Rule::FieldGet, it))
                    }
                    Some(value) => self.gives(Rule::FieldGet, value),
                    None => Err(no_such_field()),
                }
            }
            MemberId::Accessor(getter) => {
                let arguments = self.values([receiver]).into();
                self.enter(self.image.function(getter), None, target.above, arguments)
            }
            MemberId::Method(method) | MemberId::Constructor(method) => {
                let (function, above) = (self.image.function(method), target.above);
                // Tear-offs are compared, and hashed, by their receivers.
                let receiver = self.pin(receiver);
                let closure = self.new_closure(Closure::Method { function, receiver, above });
                self.rule(Rule::TearOff);
                self.recorder.attribute_to(function);
                Ok(Configuration::ValuePassing(closure))
            }
        }
    }

    fn get_late_field(&mut self, object: Value, field: FieldId, target: Target) -> Next<'p> {
        self.rule(Rule::LateFieldGet);
        let code = self.image.field(field);
        let initializer = code.lazy_initializer.as_ref();
        let initializer =
            initializer.ok_or_else(|| late_error(Hook::UnassignedField, code.name))?;
        self.push(Frame::LateFieldEK { object, field, offset: target.offset });
        let arguments = self.values([object]).into();
        self.enter(initializer, None, target.above, arguments)
    }

    pub(super) fn initialize_late_field(
        &mut self,
        object: Value,
        field: FieldId,
        offset: u32,
        value: Value,
    ) -> Next<'p> {
        self.rule(Rule::LateFieldInitialized);
        self.store_field(object, field, offset, value, Hook::FieldAssignedByItsInitializer)
    }

    /// The value of an assignment is its right side, whatever a setter returns.
    pub(super) fn property_set(
        &mut self,
        selector: &SelectorCode,
        receiver: Value,
        value: Value,
    ) -> Next<'p> {
        self.rule(match selector.lookup {
            Lookup::Instance | Lookup::Dynamic => Rule::PropertySet,
            Lookup::Super => Rule::SuperPropertySet,
            Lookup::Direct(_) => Rule::DirectPropertySet,
        });
        let is_checked = selector.lookup == Lookup::Dynamic;
        let target = self.searched(selector.lookup, receiver)?.setters.get(&selector.name);
        if let Some(&Target { member: MemberId::Field(field), offset, .. }) = target {
            self.rule(Rule::FieldSet);
            let code = self.image.field(field);
            if is_checked || code.is_covariant {
                let ty = self.resolve_with(&code.ty, &|_| receiver)?;
                self.check_argument(value, &ty, "value")?;
            }
            return self.store_field(receiver, field, offset, value, Hook::ReassignedField);
        }
        self.push(Frame::ResultEK(value));
        let arguments = Arguments { is_checked, ..self.values([receiver, value]).into() };
        match target {
            Some(&Target { member: MemberId::Accessor(setter), above, .. }) => {
                self.enter_if_fitting(self.image.function(setter), above, arguments)
            }
            _ => self.no_such_method(selector, Hook::NoSuchSetter, arguments),
        }
    }

    fn store_field(
        &mut self,
        object: Value,
        field: FieldId,
        offset: u32,
        value: Value,
        late_final_error: Hook,
    ) -> Next<'p> {
        let code = self.image.field(field);
        self.test_field(field, value)?;
        let place =
            self.state.store.field_mut(object, offset as usize).ok_or_else(no_such_field)?;
        if code.is_final && *place != Value::Unassigned {
            return Err(late_error(late_final_error, code.name));
        }
        *place = value;
        Ok(Configuration::ValuePassing(value))
    }

    /// In a constructor, whose first slot holds the new object.
    pub(super) fn initialize_field(&mut self, offset: usize, value: Value) -> Next<'p> {
        let object = self.read(Slot::Local(0));
        *self.state.store.field_mut(object, offset).ok_or_else(no_such_field)? = value;
        self.goes_on(Rule::FieldInitializer)
    }
}

fn no_such_field() -> Interrupt {
    stuck("a field is used on an object that does not have it")
}
