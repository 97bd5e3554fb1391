//! Local variables and static fields, and the rules that `late` adds to them.

use super::{Interrupt, Next, RuntimeError, Stepper};
use crate::kernel::Symbol;
use crate::machine::cell::Cell;
use crate::machine::code::{ClosureCode, LateVariable, Slot};
use crate::machine::continuation::Frame;
use crate::machine::image::{FieldId, FunctionId};
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    #[inline]
    pub(super) fn read(&self, slot: Slot) -> Value {
        self.unshared(self.state.roots.environment.get(slot))
    }

    /// The value of a variable, given what its slot holds.
    #[inline]
    pub(super) fn unshared(&self, held: Value) -> Value {
        match held {
            Value::Shared(location) => match self.state.store.get(location) {
                Cell::Variable(value) => *value,
                _ => Value::Null,
            },
            value => value,
        }
    }

    /// A captured variable that is assigned anywhere is always shared.
    #[inline]
    pub(super) fn assign(&mut self, slot: Slot, value: Value) {
        let environment = &mut self.state.roots.environment;
        if let Value::Shared(location) = environment.get(slot) {
            *self.state.store.get_mut(location) = Cell::Variable(value);
        } else if let Slot::Local(index) = slot
            && let Some(local) = environment.locals.get_mut(index as usize)
        {
            *local = value;
        }
    }

    pub(super) fn declare_late(
        &mut self,
        slot: u32,
        initializer: Option<&'p ClosureCode>,
    ) -> Next<'p> {
        self.state.roots.environment.declare(slot, Value::Unassigned);
        if let Some(initializer) = initializer {
            let initializer = self.close_over(initializer);
            self.state.roots.environment.declare(slot + 1, initializer);
        }
        self.goes_on(Rule::LateDeclaration)
    }

    /// An initializer runs at every read until one run of it has finished.
    pub(super) fn get_late_variable(&mut self, variable: &'p LateVariable) -> Next<'p> {
        self.rule(Rule::LateVariableGet);
        match (self.read(variable.slot), variable.initializer) {
            (Value::Unassigned, Some(initializer)) => {
                self.push(Frame::LateVariableEK(variable));
                let arguments = self.values([self.read(initializer)]).into();
                self.call_value(arguments)
            }
            (Value::Unassigned, None) => Err(late_error(Hook::UnassignedLocal, variable.name)),
            (value, _) => Ok(Configuration::ValuePassing(value)),
        }
    }

    pub(super) fn initialize_late_variable(
        &mut self,
        variable: &LateVariable,
        value: Value,
    ) -> Next<'p> {
        self.rule(Rule::LateVariableInitialized);
        self.store_late_variable(variable, value, Hook::LocalAssignedByItsInitializer)
    }

    pub(super) fn set_late_variable(&mut self, variable: &LateVariable, value: Value) -> Next<'p> {
        self.rule(Rule::LateVariableSet);
        self.store_late_variable(variable, value, Hook::ReassignedLocal)
    }

    fn store_late_variable(
        &mut self,
        variable: &LateVariable,
        value: Value,
        error: Hook,
    ) -> Next<'p> {
        if variable.is_final && self.read(variable.slot) != Value::Unassigned {
            return Err(late_error(error, variable.name));
        }
        self.assign(variable.slot, value);
        Ok(Configuration::ValuePassing(value))
    }

    /// A static field's initializer runs at the first read, in an empty environment. If it throws,
    /// or reads the field itself, it runs again, as that of a late field does.
    pub(super) fn get_static(&mut self, field: FieldId) -> Next<'p> {
        self.rule(Rule::StaticGet);
        let code = self.image.field(field);
        match (self.state.roots.statics.get(&field), &code.lazy_initializer) {
            (Some(&value), _) => Ok(Configuration::ValuePassing(value)),
            (None, Some(initializer)) => {
                self.push(Frame::StaticGetEK(field));
                let arguments = self.values([]).into();
                self.enter_static(initializer, arguments)
            }
            (None, None) if code.is_late => Err(late_error(Hook::UnassignedField, code.name)),
            (None, None) => self.test_field(field, Value::Null).map(Configuration::ValuePassing),
        }
    }

    pub(super) fn initialize_static(&mut self, field: FieldId, value: Value) -> Next<'p> {
        self.rule(Rule::StaticInitialized);
        self.store_static(field, value, Hook::FieldAssignedByItsInitializer)
    }

    pub(super) fn set_static(&mut self, field: FieldId, value: Value) -> Next<'p> {
        self.rule(Rule::StaticSet);
        self.store_static(field, value, Hook::ReassignedField)
    }

    fn store_static(&mut self, field: FieldId, value: Value, error: Hook) -> Next<'p> {
        self.test_field(field, value)?;
        let (code, statics) = (self.image.field(field), &mut self.state.roots.statics);
        match statics.get_mut(&field) {
            Some(_) if code.is_final => return Err(late_error(error, code.name)),
            Some(place) => *place = value,
            None => statics.insert_mut(field, value),
        }
        Ok(Configuration::ValuePassing(value))
    }

    pub(super) fn call_static_setter(&mut self, setter: FunctionId, value: Value) -> Next<'p> {
        self.rule(Rule::StaticSetter);
        self.push(Frame::ResultEK(value));
        self.call_static(setter, [value])
    }
}

pub(super) fn late_error(hook: Hook, name: Symbol) -> Interrupt {
    RuntimeError::Late(hook, name).into()
}
