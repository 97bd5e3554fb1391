//! Local variables and static fields, and the rules that `late` adds to them.

use super::{Flow, Interrupt, RuntimeError, Stepper};
use crate::kernel::Symbol;
use crate::machine::cell::Cell;
use crate::machine::code::{ClosureCode, Expression, LateVariable, Slot};
use crate::machine::continuation::Frame;
use crate::machine::image::{FieldId, FunctionId};
use crate::machine::rule::Rule;
use crate::machine::value::{Location, Value};
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    #[inline(always)]
    pub(super) fn read(&self, slot: Slot) -> Value {
        match self.held(slot) {
            Value::Shared(location) => self.read_shared(location),
            value => value,
        }
    }

    #[inline(never)]
    fn read_shared(&self, location: Location) -> Value {
        match self.state.store.get(location) {
            Cell::Variable(value) => *value,
            _ => Value::Null,
        }
    }

    /// A captured variable that is assigned anywhere is always shared.
    #[inline(always)]
    pub(super) fn assign(&mut self, slot: Slot, value: Value) {
        if let Value::Shared(location) = self.held(slot) {
            self.assign_shared(location, value);
        } else if let Slot::Local(index) = slot
            && let Some(local) = self.stack.get_mut(self.activation.base + index as usize)
        {
            *local = value;
        }
    }

    #[inline(never)]
    fn assign_shared(&mut self, location: Location, value: Value) {
        if let Cell::Variable(variable) = self.state.store.get_mut(location) {
            *variable = value;
        }
    }

    /// The value of an assignment is its right side.
    #[inline(always)]
    pub(super) fn set_variable(&mut self, slot: Slot, value: Value) -> Flow {
        self.assign(slot, value);
        self.gives(Rule::VariableSet, value)
    }

    /// A declaration binds its variable for the rest of the block.
    #[inline(always)]
    pub(super) fn declare_variable(&mut self, slot: u32, value: Value) -> Flow<()> {
        self.declare(slot, value);
        self.goes_on(Rule::VariableDeclaration)
    }

    /// `let` binds its variable for its body.
    #[inline(always)]
    pub(super) fn let_in(&mut self, slot: u32, value: Value, body: &'p Expression) -> Flow {
        self.declare(slot, value);
        self.rule(Rule::Let);
        self.eval(body)
    }

    /// A late variable has no value at first. Its initializer is kept as a closure.
    #[inline(never)]
    pub(super) fn declare_late(
        &mut self,
        slot: u32,
        initializer: Option<&'p ClosureCode>,
    ) -> Flow<()> {
        self.declare(slot, Value::Unassigned);
        if let Some(initializer) = initializer {
            let initializer = self.close_over(initializer);
            self.declare(slot + 1, initializer);
        }
        self.goes_on(Rule::LateDeclaration)
    }

    /// An initializer runs at every read until one run of it has finished.
    #[inline(never)]
    pub(super) fn get_late_variable(&mut self, variable: &'p LateVariable) -> Flow {
        self.rule(Rule::LateVariableGet);
        match (self.read(variable.slot), variable.initializer) {
            (Value::Unassigned, Some(initializer)) => {
                let value = self.call_for(Frame::LateVariableEK(variable), |it| {
                    let arguments = it.arguments([it.read(initializer)]);
                    it.call_value(&arguments)
                })?;
                self.initialize_late_variable(variable, value)
            }
            (Value::Unassigned, None) => Err(self.late_error(Hook::UnassignedLocal, variable.name)),
            (value, _) => Ok(value),
        }
    }

    pub(super) fn initialize_late_variable(
        &mut self,
        variable: &LateVariable,
        value: Value,
    ) -> Flow {
        self.rule(Rule::LateVariableInitialized);
        self.store_late_variable(variable, value, Hook::LocalAssignedByItsInitializer)
    }

    #[inline(never)]
    pub(super) fn set_late_variable(&mut self, variable: &LateVariable, value: Value) -> Flow {
        self.rule(Rule::LateVariableSet);
        self.store_late_variable(variable, value, Hook::ReassignedLocal)
    }

    /// A late final variable is assigned only once.
    fn store_late_variable(&mut self, variable: &LateVariable, value: Value, error: Hook) -> Flow {
        if variable.is_final && self.read(variable.slot) != Value::Unassigned {
            return Err(self.late_error(error, variable.name));
        }
        self.assign(variable.slot, value);
        Ok(value)
    }

    #[inline]
    pub(super) fn get_static(&mut self, field: FieldId) -> Flow {
        self.rule(Rule::StaticGet);
        match self.state.roots.statics.get(&field) {
            Some(&value) => Ok(value),
            None => self.first_read_of_static(field),
        }
    }

    /// A static field's initializer runs at the first read, in an empty environment. If it throws,
    /// or reads the field itself, it runs again, as that of a late field does.
    #[inline(never)]
    fn first_read_of_static(&mut self, field: FieldId) -> Flow {
        let code = self.image.field(field);
        match &code.lazy_initializer {
            Some(initializer) => {
                let value = self.call_for(Frame::StaticGetEK(field), |it| {
                    let arguments = it.arguments([]);
                    it.enter_static(initializer, &arguments)
                })?;
                self.initialize_static(field, value)
            }
            None if code.is_late => Err(self.late_error(Hook::UnassignedField, code.name)),
            None => self.test_field(field, Value::Null),
        }
    }

    pub(super) fn initialize_static(&mut self, field: FieldId, value: Value) -> Flow {
        self.rule(Rule::StaticInitialized);
        self.store_static(field, value, Hook::FieldAssignedByItsInitializer)
    }

    #[inline(never)]
    pub(super) fn set_static(&mut self, field: FieldId, value: Value) -> Flow {
        self.rule(Rule::StaticSet);
        self.store_static(field, value, Hook::ReassignedField)
    }

    /// A final static field is assigned only once.
    fn store_static(&mut self, field: FieldId, value: Value, error: Hook) -> Flow {
        self.test_field(field, value)?;
        let (code, statics) = (self.image.field(field), &mut self.state.roots.statics);
        match statics.get_mut(&field) {
            Some(_) if code.is_final => return Err(self.late_error(error, code.name)),
            Some(place) => *place = value,
            None => statics.insert_mut(field, value),
        }
        Ok(value)
    }

    /// The value of an assignment is its right side, whatever a setter returns.
    #[inline(never)]
    pub(super) fn call_static_setter(&mut self, setter: FunctionId, value: Value) -> Flow {
        self.rule(Rule::StaticSetter);
        self.call_giving(value, |it| it.call_static(setter, [value]))
    }

    #[cold]
    pub(super) fn late_error(&self, hook: Hook, name: Symbol) -> Interrupt {
        self.stop(RuntimeError::Late(hook, name))
    }
}
