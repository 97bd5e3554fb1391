//! Getting and setting the properties of an object.

use super::{Arguments, Flow, Interrupt, Stepper};
use crate::kernel::Name;
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{Lookup, SelectorCode, Slot};
use crate::machine::continuation::Frame;
use crate::machine::image::{ClassCode, ClassId, FieldCode, FieldId, FunctionId, MemberId, Target};
use crate::machine::rule::Rule;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// The class whose members `value` has. A vector is no object, and has none.
    #[inline(always)]
    pub fn class_of(&self, value: Value) -> Flow<ClassId> {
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
                    return Err(self.stuck("a vector is used as an object"));
                }
            },
            Value::Term(_) | Value::Template(_) => return self.class_of_symbolic(value),
            Value::Shared(_) | Value::Unassigned => {
                return Err(self.stuck("a variable has no value"));
            }
        })
    }

    /// The class in which a lookup starts.
    #[inline(always)]
    pub(super) fn searched(&self, lookup: Lookup, receiver: Value) -> Flow<&'p ClassCode> {
        let class = match lookup {
            Lookup::Instance | Lookup::Dynamic => self.class_of(receiver)?,
            Lookup::Super => self.activation.context.above,
            Lookup::Direct(class) => self.layer_of(receiver, class)?,
        };
        Ok(&self.image.classes[class])
    }

    /// Where the receiver's class has the members of `class`. For a mixin, that depends on the
    /// application.
    #[inline(never)]
    fn layer_of(&self, receiver: Value, class: ClassId) -> Flow<ClassId> {
        let wanted = self.image.classes[class].reference;
        let layer = self.image.classes[self.class_of(receiver)?].layers.get(&wanted).copied();
        layer.ok_or_else(|| self.stuck(format!("a member of {wanted} is used on another object")))
    }

    /// Reading a property uses the member that its name has in the searched class.
    #[inline(never)]
    pub(super) fn property_get(&mut self, selector: &'p SelectorCode, receiver: Value) -> Flow {
        self.test_read(selector, receiver)?;
        self.rule(match selector.lookup {
            Lookup::Instance | Lookup::Dynamic => Rule::PropertyGet,
            Lookup::Super => Rule::SuperPropertyGet,
            Lookup::Direct(_) => Rule::DirectPropertyGet,
        });
        match self.searched(selector.lookup, receiver)?.getters.get(&selector.name) {
            Some(target) => self.get_member(target, receiver),
            None => self.get_undeclared(selector, receiver),
        }
    }

    #[inline(never)]
    fn get_undeclared(&mut self, selector: &SelectorCode, receiver: Value) -> Flow {
        if let Some(value) = self.built_in_property(receiver, selector.name) {
            return Ok(value);
        }
        let arguments = self.arguments([receiver]);
        self.no_such_method(selector, Hook::NoSuchGetter, &arguments)
    }

    /// A record's fields, and the `call` of a function, which is the function itself.
    pub(super) fn built_in_property(&mut self, receiver: Value, name: Name) -> Option<Value> {
        match self.state.store.cell(receiver)? {
            Cell::Closure(_) if name == self.selectors().call.name => Some(receiver),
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

    /// A field is read, a getter is called, and a method is torn off.
    #[inline(always)]
    pub(super) fn get_member(&mut self, target: &Target, receiver: Value) -> Flow {
        match target.member {
            MemberId::Field(field) => {
                match self.state.store.field(receiver, target.offset as usize) {
                    Some(Value::Unassigned) => self.get_late_field(receiver, field, target),
                    Some(value) if target.has_claims => {
                        self.test_field(field, value).and_then(|it| self.gives(Rule::FieldGet, it))
                    }
                    Some(value) => self.gives(Rule::FieldGet, value),
                    None => Err(self.no_such_field()),
                }
            }
            MemberId::Accessor(getter) => {
                let arguments = self.arguments([receiver]);
                self.enter(self.image.function(getter), target.above, &arguments)
            }
            MemberId::Method(method) | MemberId::Constructor(method) => {
                self.tear_off(method, receiver, target.above)
            }
        }
    }

    #[inline(never)]
    fn tear_off(&mut self, method: FunctionId, receiver: Value, above: ClassId) -> Flow {
        // Tear-offs are compared, and hashed, by their receivers.
        let (function, receiver) = (self.image.function(method), self.pin(receiver));
        let closure = self.new_closure(Closure::Method { function, receiver, above });
        self.rule_for(Rule::TearOff, function);
        Ok(closure)
    }

    /// A late field without a value runs its initializer, or throws if it has none.
    #[inline(never)]
    fn get_late_field(&mut self, object: Value, field: FieldId, target: &Target) -> Flow {
        self.rule(Rule::LateFieldGet);
        let (code, offset) = (self.image.field(field), target.offset);
        let initializer = code.lazy_initializer.as_ref();
        let initializer =
            initializer.ok_or_else(|| self.late_error(Hook::UnassignedField, code.name))?;
        let value = self.call_for(Frame::LateFieldEK { object, field, offset }, |it| {
            let arguments = it.arguments([object]);
            it.enter(initializer, target.above, &arguments)
        })?;
        self.initialize_late_field(object, field, offset, value)
    }

    pub(super) fn initialize_late_field(
        &mut self,
        object: Value,
        field: FieldId,
        offset: u32,
        value: Value,
    ) -> Flow {
        self.rule(Rule::LateFieldInitialized);
        let code = self.image.field(field);
        self.store_field(object, code, offset, value, Hook::FieldAssignedByItsInitializer)
    }

    /// The value of an assignment is its right side, whatever a setter returns.
    #[inline(never)]
    pub(super) fn property_set(&mut self, selector: &'p SelectorCode, sides: Arguments) -> Flow {
        let [receiver, value] = self.pair(sides.first)?;
        self.test_write(selector, &sides)?;
        self.rule(match selector.lookup {
            Lookup::Instance | Lookup::Dynamic => Rule::PropertySet,
            Lookup::Super => Rule::SuperPropertySet,
            Lookup::Direct(_) => Rule::DirectPropertySet,
        });
        let is_checked = matches!(selector.lookup, Lookup::Dynamic);
        let target = self.searched(selector.lookup, receiver)?.setters.get(&selector.name);
        if let Some(&Target { member: MemberId::Field(field), offset, .. }) = target {
            self.rule(Rule::FieldSet);
            let code = self.image.field(field);
            if is_checked || code.is_covariant {
                let ty = self.resolve_with(&code.ty, |_| receiver)?;
                self.check_argument(value, &ty, "value")?;
            }
            self.stack.truncate(sides.first);
            return self.store_field(receiver, code, offset, value, Hook::ReassignedField);
        }
        let arguments = Arguments { is_checked, ..sides };
        self.call_giving(value, |it| match target {
            Some(&Target { member: MemberId::Accessor(setter), above, .. }) => {
                it.enter_if_fitting(it.image.function(setter), above, &arguments)
            }
            _ => it.no_such_method(selector, Hook::NoSuchSetter, &arguments),
        })
    }

    /// A late final field is assigned only once.
    #[inline]
    fn store_field(
        &mut self,
        object: Value,
        field: &'p FieldCode,
        offset: u32,
        value: Value,
        late_final_error: Hook,
    ) -> Flow {
        if let Some(claims) = &field.claims {
            self.test_value(claims, value)?;
        }
        match self.state.store.field_mut(object, offset as usize) {
            Some(place) if !field.is_final || *place == Value::Unassigned => *place = value,
            Some(_) => return Err(self.late_error(late_final_error, field.name)),
            None => return Err(self.no_such_field()),
        }
        Ok(value)
    }

    /// In a constructor, whose first slot holds the new object.
    #[inline(never)]
    pub(super) fn initialize_field(&mut self, offset: usize, value: Value) -> Flow<()> {
        match self.state.store.field_mut(self.read(Slot::Local(0)), offset) {
            Some(place) => *place = value,
            None => return Err(self.no_such_field()),
        }
        self.goes_on(Rule::FieldInitializer)
    }

    #[cold]
    fn no_such_field(&self) -> Interrupt {
        self.stuck("a field is used on an object that does not have it")
    }
}
