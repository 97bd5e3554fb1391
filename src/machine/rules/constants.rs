//! Putting constants in the store, each once, when it is first used.

use std::fmt::Display;

use super::{Flow, Stepper};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::Immediate;
use crate::machine::constant_pool::{ConstantCode, ConstantId};
use crate::machine::outcome::Cause;

impl<'p> Stepper<'_, 'p> {
    #[inline]
    pub(super) fn immediate(&mut self, constant: &Immediate) -> Flow {
        match constant {
            Immediate::Value(value) => Ok(*value),
            Immediate::String(text) => Ok(self.new_string(text.clone())),
            Immediate::Constant(id) => match self.state.roots.constants.get(id) {
                Some(&value) => Ok(value),
                None => self.store_constant(*id),
            },
        }
    }

    /// Stores the parts of a constant before the constant itself, without recursion.
    fn store_constant(&mut self, wanted: ConstantId) -> Flow {
        let mut pending = vec![wanted];
        while let Some(&id) = pending.last() {
            let (code, stored) = (self.image.constant(id), &self.state.roots.constants);
            if !stored.contains_key(&id)
                && let Some(twin) = self.image.twin_of(id)
            {
                let value = self.immediate(&Immediate::Constant(twin))?;
                self.state.roots.constants.insert_mut(id, value);
                continue;
            }
            let waiting = pending.len();
            pending.extend(code.parts().iter().filter_map(|part| match part {
                Immediate::Constant(part) if !stored.contains_key(part) => Some(*part),
                _ => None,
            }));
            if pending.len() == waiting {
                pending.pop();
                if !stored.contains_key(&id) {
                    let value = self.new_constant(code)?;
                    self.state.roots.constants.insert_mut(id, value);
                }
            }
        }
        self.immediate(&Immediate::Constant(wanted))
    }

    fn new_constant_of_program(&mut self, code: &ConstantCode, name: &dyn Display) -> Flow {
        match self.image.constant_of_program(code) {
            Some(ConstantCode::Instance { class, type_arguments, fields }) => {
                let fields =
                    fields.iter().map(|it| self.immediate(it)).collect::<Result<_, _>>()?;
                Ok(self.allocate(Cell::Instance { class, type_arguments, fields }))
            }
            Some(ConstantCode::StaticTearOff(function)) => {
                Ok(self.new_closure(Closure::Static(self.image.function(function))))
            }
            _ => Err(self.stop(Cause::unsupported(name))),
        }
    }

    fn new_constant(&mut self, code: &'p ConstantCode) -> Flow {
        let parts = code.parts().iter().map(|part| self.immediate(part));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match code {
            ConstantCode::Instance { class, type_arguments, .. } => self.allocate(Cell::Instance {
                class: *class,
                type_arguments: type_arguments.clone(),
                fields: parts.into(),
            }),
            ConstantCode::List { element_type, .. } => {
                self.new_array(self.classes().immutable_list, element_type.clone(), parts)
            }
            ConstantCode::Record { names, .. } => {
                self.allocate(Cell::Record { names: names[..].into(), fields: parts.into() })
            }
            ConstantCode::Type(ty) => self.allocate(Cell::Type(ty.clone())),
            ConstantCode::StaticTearOff(function) => {
                self.new_closure(Closure::Static(self.image.function(*function)))
            }
            ConstantCode::ConstructorTearOff { class, constructor, ty } => {
                let function = self.image.function(*constructor);
                self.new_closure(Closure::Constructor { function, class: *class, ty })
            }
            ConstantCode::Instantiation { parameters, type_arguments, .. } => {
                let (target, type_arguments) = (parts[0], type_arguments.clone());
                self.new_closure(Closure::Instantiation { target, parameters, type_arguments })
            }
            ConstantCode::InstanceOfProgram { class, .. } => {
                self.new_constant_of_program(code, class)?
            }
            ConstantCode::TearOffOfProgram(member) => self.new_constant_of_program(code, member)?,
            ConstantCode::Inconclusive(cause) => return Err(self.stop(cause.clone())),
        })
    }
}
