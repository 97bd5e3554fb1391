//! Closures, and the vectors that closure conversion replaces them with.

use std::rc::Rc;

use super::{Interrupt, Next, Stepper, stuck};
use crate::kernel::{FunctionType, Type};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{Capture, ClosureCode, Slot, TypeCode};
use crate::machine::environment::Environment;
use crate::machine::image::FunctionId;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;

impl<'p> Stepper<'_, 'p> {
    pub fn new_closure(&mut self, closure: Closure<'p>) -> Value {
        self.allocate(Cell::Closure(Rc::new(closure)))
    }

    pub(super) fn close_over(&mut self, code: &'p ClosureCode) -> Value {
        let captures = Some(&code.captures).filter(|captures| !captures.is_empty());
        let captured = captures.map(|it| it.iter().map(|&capture| self.capture(capture)).collect());
        let above = self.state.roots.environment.above;
        self.new_closure(Closure::Local { function: &code.function, captured, above })
    }

    /// A variable that may still change moves to the store, where both sides see the changes.
    fn capture(&mut self, Capture { slot, is_shared }: Capture) -> Value {
        let held = self.state.roots.environment.get(slot);
        if !is_shared || matches!(held, Value::Shared(_)) {
            return held;
        }
        let shared = Value::Shared(self.state.store.allocate(Cell::Variable(held)));
        self.assign(slot, shared);
        shared
    }

    pub(super) fn declare_function(&mut self, slot: u32, code: &'p ClosureCode) -> Next<'p> {
        self.state.roots.environment.declare(slot, Value::Null);
        let closure = self.close_over(code);
        self.assign(Slot::Local(slot), closure);
        self.goes_on(Rule::FunctionDeclaration)
    }

    /// The bounds are checked now, because a tear-off's may be narrower than its static type's.
    pub(super) fn instantiate(
        &mut self,
        target: Value,
        type_arguments: &'p [TypeCode],
    ) -> Next<'p> {
        self.rule(Rule::Instantiation);
        let type_arguments = self.resolve_all(type_arguments.iter())?;
        match self.runtime_type(target)? {
            Type::Function(ty, _) if ty.type_parameters.len() == type_arguments.len() => {
                self.check_bounds(&ty, &type_arguments)?;
            }
            _ => return Err(stuck("what is instantiated is not such a generic function")),
        }
        let closure = Closure::Instantiation { target, parameters: &[], type_arguments };
        Ok(Configuration::ValuePassing(self.new_closure(closure)))
    }

    pub(super) fn create_closure(
        &mut self,
        function: FunctionId,
        context: Value,
        ty: &'p TypeCode,
        type_arguments: &'p [TypeCode],
    ) -> Next<'p> {
        let closure = self.new_closure(Closure::Converted {
            function: self.image.function(function),
            context,
            type_arguments: self.resolve_all(type_arguments.iter())?,
            ty: self.resolve(ty)?.into_owned(),
        });
        self.gives(Rule::ClosureCreation, closure)
    }

    pub fn closure_type(&self, closure: &Closure<'p>) -> Result<Type, Interrupt> {
        Ok(match closure {
            Closure::Local { function, captured, .. } => {
                let around = Environment { captured: captured.clone(), ..Environment::default() };
                self.resolve_in(&function.signature, &around)?.into_owned()
            }
            Closure::Method { function, receiver, .. } => {
                self.resolve_with(&function.signature, &|_| *receiver)?.into_owned()
            }
            Closure::Static(function) => function.signature.ty.clone(),
            Closure::Constructor { ty, .. } => (*ty).clone(),
            Closure::Converted { ty, .. } | Closure::Forwarding { ty, .. } => ty.clone(),
            Closure::Instantiation { target, parameters, type_arguments } => {
                let Type::Function(generic, _) = self.runtime_type(*target)? else {
                    return Err(stuck("what is instantiated is not a function"));
                };
                let type_parameters = parameters.to_vec();
                FunctionType { type_parameters, ..generic.instantiate(type_arguments) }.into()
            }
            Closure::LibraryLoaded(_) => Type::function(Vec::new(), Type::Void),
        })
    }

    pub(super) fn create_vector(&mut self, length: usize) -> Next<'p> {
        self.reserve(length.saturating_mul(size_of::<Value>()))?;
        let vector =
            self.allocate(Cell::Vector(std::iter::repeat_n(Value::Null, length).collect()));
        self.gives(Rule::VectorCreation, vector)
    }

    pub(super) fn vector_get(&mut self, vector: Value, index: usize) -> Next<'p> {
        let element = *self.vector(vector)?.get(index).ok_or_else(|| out_of_bounds(index))?;
        self.gives(Rule::VectorGet, element)
    }

    pub(super) fn vector_set(&mut self, vector: Value, index: usize, value: Value) -> Next<'p> {
        let Some(Cell::Vector(elements)) = self.state.store.cell_mut(vector) else {
            return Err(not_a_vector());
        };
        *Rc::make_mut(elements).get_mut(index).ok_or_else(|| out_of_bounds(index))? = value;
        self.gives(Rule::VectorSet, value)
    }

    pub(super) fn vector_copy(&mut self, vector: Value) -> Next<'p> {
        let copy = self.allocate(Cell::Vector(self.vector(vector)?.clone()));
        self.gives(Rule::VectorCopy, copy)
    }

    fn vector(&self, value: Value) -> Result<&Rc<[Value]>, Interrupt> {
        match self.state.store.cell(value) {
            Some(Cell::Vector(elements)) => Ok(elements),
            _ => Err(not_a_vector()),
        }
    }
}

fn not_a_vector() -> Interrupt {
    stuck("what is used as a vector is not one")
}

fn out_of_bounds(index: usize) -> Interrupt {
    stuck(format!("the vector index {index} is out of bounds"))
}
