//! Closures, and the vectors that closure conversion replaces them with.

use std::rc::Rc;

use super::{Flow, Interrupt, Stepper};
use crate::kernel::{FunctionType, Type};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{Capture, ClosureCode, Slot, TypeCode, TypeList};
use crate::machine::image::FunctionId;
use crate::machine::rule::Rule;
use crate::machine::value::Value;

impl<'p> Stepper<'_, 'p> {
    pub fn new_closure(&mut self, closure: Closure<'p>) -> Value {
        self.allocate(Cell::Closure(Rc::new(closure)))
    }

    /// A closure takes the variables that it uses from the environment.
    pub(super) fn close_over(&mut self, code: &'p ClosureCode) -> Value {
        let captured = code.captures.iter().map(|&capture| self.capture(capture)).collect();
        let above = self.activation.context.above;
        self.new_closure(Closure::Local { function: &code.function, captured, above })
    }

    /// A variable that may still change moves to the store, where both sides see the changes.
    fn capture(&mut self, Capture { slot, is_shared }: Capture) -> Value {
        let held = self.held(slot);
        if !is_shared || matches!(held, Value::Shared(_)) {
            return held;
        }
        let shared = Value::Shared(self.state.store.allocate(Cell::Variable(held)));
        self.assign(slot, shared);
        shared
    }

    /// A local function is in scope in its own body.
    #[inline(never)]
    pub(super) fn declare_function(&mut self, slot: u32, code: &'p ClosureCode) -> Flow<()> {
        self.declare(slot, Value::Null);
        let closure = self.close_over(code);
        self.assign(Slot::Local(slot), closure);
        self.goes_on(Rule::FunctionDeclaration)
    }

    /// The bounds are checked now, because a tear-off's may be narrower than its static type's.
    #[inline(never)]
    pub(super) fn instantiate(&mut self, target: Value, type_arguments: &'p TypeList) -> Flow {
        self.rule(Rule::Instantiation);
        let type_arguments = self.resolve_all(type_arguments)?;
        match self.runtime_type(target)? {
            Type::Function(ty, _) if ty.type_parameters.len() == type_arguments.len() => {
                self.check_bounds(&ty, &type_arguments)?;
            }
            _ => return Err(self.stuck("what is instantiated is not such a generic function")),
        }
        let closure = Closure::Instantiation { target, parameters: &[], type_arguments };
        Ok(self.new_closure(closure))
    }

    /// `MakeClosure` pairs a static function with the context that it is to be called with.
    #[inline(never)]
    pub(super) fn create_closure(
        &mut self,
        function: FunctionId,
        context: Value,
        ty: &'p TypeCode,
        type_arguments: &'p TypeList,
    ) -> Flow {
        let closure = self.new_closure(Closure::Converted {
            function: self.image.function(function),
            context,
            type_arguments: self.resolve_all(type_arguments)?,
            ty: self.resolve(ty)?.into_owned(),
        });
        self.gives(Rule::ClosureCreation, closure)
    }

    pub fn closure_type(&self, closure: &Closure<'p>) -> Flow<Type> {
        Ok(match closure {
            Closure::Local { function, captured, .. } => {
                let held = |slot| match slot {
                    Slot::Captured(index) => captured[index as usize],
                    Slot::Local(_) => Value::Null,
                };
                self.resolve_with(&function.signature, held)?.into_owned()
            }
            Closure::Method { function, receiver, .. } => {
                self.resolve_with(&function.signature, |_| *receiver)?.into_owned()
            }
            Closure::Static(function) => function.signature.ty.clone(),
            Closure::Constructor { ty, .. } => (*ty).clone(),
            Closure::Converted { ty, .. } | Closure::Forwarding { ty, .. } => ty.clone(),
            Closure::Instantiation { target, parameters, type_arguments } => {
                let Type::Function(generic, _) = self.runtime_type(*target)? else {
                    return Err(self.stuck("what is instantiated is not a function"));
                };
                let type_parameters = parameters.to_vec();
                FunctionType { type_parameters, ..generic.instantiate(type_arguments) }.into()
            }
            Closure::LibraryLoaded(_) => Type::function(Vec::new(), Type::Void),
        })
    }

    /// A new vector holds nulls.
    #[inline(never)]
    pub(super) fn create_vector(&mut self, length: usize) -> Flow {
        self.reserve(length.saturating_mul(size_of::<Value>()))?;
        let vector =
            self.allocate(Cell::Vector(std::iter::repeat_n(Value::Null, length).collect()));
        self.gives(Rule::VectorCreation, vector)
    }

    /// No rule reads or writes beyond the end of a vector.
    #[inline(never)]
    pub(super) fn vector_get(&mut self, vector: Value, index: usize) -> Flow {
        let element = *self.vector(vector)?.get(index).ok_or_else(|| self.out_of_bounds(index))?;
        self.gives(Rule::VectorGet, element)
    }

    #[inline(never)]
    pub(super) fn vector_set(&mut self, first: usize, index: usize) -> Flow {
        let [vector, value] = self.pair(first)?;
        self.vector(vector)?.get(index).ok_or_else(|| self.out_of_bounds(index))?;
        if let Some(Cell::Vector(elements)) = self.state.store.cell_mut(vector) {
            Rc::make_mut(elements)[index] = value;
        }
        self.stack.truncate(first);
        self.gives(Rule::VectorSet, value)
    }

    /// A copy has the same elements, and an identity of its own.
    #[inline(never)]
    pub(super) fn vector_copy(&mut self, vector: Value) -> Flow {
        let copy = self.allocate(Cell::Vector(self.vector(vector)?.clone()));
        self.gives(Rule::VectorCopy, copy)
    }

    fn vector(&self, value: Value) -> Flow<&Rc<[Value]>> {
        match self.state.store.cell(value) {
            Some(Cell::Vector(elements)) => Ok(elements),
            _ => Err(self.stuck("what is used as a vector is not one")),
        }
    }

    fn out_of_bounds(&self, index: usize) -> Interrupt {
        self.stuck(format!("the vector index {index} is out of bounds"))
    }
}
