//! Finding what a call calls.

use super::{Flow, Interrupt, Stepper};
use crate::kernel::{LibraryRef, Substitution, Symbol, Type, Types};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{FunctionCode, Lookup, SelectorCode, Shape, TypeList};
use crate::machine::continuation::{Frame, PendingCall};
use crate::machine::image::{ClassId, FunctionId, MemberId, Target};
use crate::machine::outcome::Cause;
use crate::machine::rule::Rule;
use crate::machine::value::Value;
use crate::platform::Hook;

/// The evaluated arguments of a call.
#[derive(Clone, Copy)]
pub(in crate::machine) struct Arguments<'a> {
    /// The values are those on the stack from here on: the receiver or callee, if there is one,
    /// then the positional and the named arguments.
    pub first: usize,
    /// The names of the last values.
    pub names: &'a [Symbol],
    pub types: &'a [Type],
    /// The call is dynamic, so the callee must check the arguments' types.
    pub is_checked: bool,
    /// It is a dynamic call of a function value, whose type has the named parameters in sorted order.
    pub is_of_value: bool,
    /// The type arguments have been checked, or are defaults, which are not.
    pub has_trusted_types: bool,
}

impl From<usize> for Arguments<'_> {
    #[inline(always)]
    fn from(first: usize) -> Self {
        let (is_checked, is_of_value, has_trusted_types) = Default::default();
        Arguments { first, names: &[], types: &[], is_checked, is_of_value, has_trusted_types }
    }
}

impl<'p> Stepper<'_, 'p> {
    /// `main` gets an empty list and null, for as many parameters as it has.
    pub(super) fn call_main(&mut self, main: &'p FunctionCode) -> Flow {
        let list = self.new_array(self.classes().fixed_list, Type::string(), []);
        let arguments = self.arguments([list, Value::Null]);
        self.stack.truncate(arguments.first + main.positional.len());
        self.enter_static(main, &arguments)
    }

    /// Puts the arguments of a call on the program's behalf on the stack.
    #[inline(always)]
    pub fn arguments(&mut self, values: impl IntoIterator<Item = Value>) -> Arguments<'static> {
        let first = self.stack.len();
        for value in values {
            self.stack.push(value);
        }
        first.into()
    }

    /// Makes a call with the operands from `first` on.
    #[inline(always)]
    fn call_shaped(
        &mut self,
        shape: &'p Shape,
        first: usize,
        call: impl FnOnce(&mut Self, Arguments) -> Flow,
    ) -> Flow {
        let open;
        let types = match &shape.types {
            TypeList::Closed(types) => types,
            TypeList::Open(_) => {
                open = self.resolve_all(&shape.types)?;
                &open
            }
        };
        call(self, Arguments { names: &shape.names, types, ..first.into() })
    }

    #[inline(never)]
    pub(super) fn static_invocation(
        &mut self,
        rule: Rule,
        function: FunctionId,
        shape: &'p Shape,
        first: usize,
    ) -> Flow {
        self.rule(rule);
        let function = self.image.function(function);
        self.call_shaped(shape, first, |it, arguments| it.enter_static(function, &arguments))
    }

    #[inline(never)]
    pub(super) fn call_hook<const N: usize>(
        &mut self,
        hook: Hook,
        types: &[Type],
        values: [Value; N],
    ) -> Flow {
        let arguments = Arguments { types, ..self.arguments(values) };
        self.enter_static(self.image.function(self.image.runtime.hook(hook)), &arguments)
    }

    pub(super) fn call_static<const N: usize>(
        &mut self,
        function: FunctionId,
        values: [Value; N],
    ) -> Flow {
        let arguments = self.arguments(values);
        self.enter_static(self.image.function(function), &arguments)
    }

    #[inline(always)]
    pub(super) fn enter_static(
        &mut self,
        function: &'p FunctionCode,
        arguments: &Arguments,
    ) -> Flow {
        self.enter_if_fitting(function, function.above, arguments)
    }

    /// For calls that the verifier can check, so that a misfit is no Dart exception.
    #[inline(always)]
    pub(super) fn enter_if_fitting(
        &mut self,
        function: &'p FunctionCode,
        above: ClassId,
        arguments: &Arguments,
    ) -> Flow {
        if !self.fits(function, arguments) {
            return Err(self.misfit_of(function));
        }
        self.enter(function, above, arguments)
    }

    /// Gives `result`, whatever the call returns.
    #[inline(always)]
    pub(super) fn call_giving(
        &mut self,
        result: Value,
        call: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        self.call_for(Frame::ResultEK(result), call)?;
        self.gives(Rule::Result, result)
    }

    #[inline]
    pub fn new_instance(&mut self, class: ClassId, type_arguments: Types) -> Flow {
        let code = &self.image.classes[class];
        if let Some(superclass) = code.lacking_superclass {
            return Err(self.stop(Cause::unsupported(superclass)));
        }
        let fields = code.fields.iter();
        let fields =
            fields.map(|field| if field.is_late { Value::Unassigned } else { Value::Null });
        Ok(self.allocate(Cell::Instance { class, type_arguments, fields: fields.collect() }))
    }

    #[inline(never)]
    pub(super) fn instance_creation(
        &mut self,
        class: ClassId,
        constructor: FunctionId,
        shape: &'p Shape,
        first: usize,
    ) -> Flow {
        let types = self.resolve_all(&shape.types)?;
        let arguments = Arguments { names: &shape.names, ..first.into() };
        self.construct(class, types, self.image.function(constructor), &arguments)
    }

    /// `new` allocates the object, and passes it to the constructor as its receiver.
    #[inline]
    fn construct(
        &mut self,
        class: ClassId,
        types: Types,
        constructor: &'p FunctionCode,
        arguments: &Arguments,
    ) -> Flow {
        self.rule(Rule::Constructor);
        let object = self.new_instance(class, types)?;
        self.stack.insert(arguments.first, object);
        self.call_giving(object, |it| it.enter_static(constructor, arguments))
    }

    #[inline(never)]
    pub(super) fn method_invocation(
        &mut self,
        selector: &'p SelectorCode,
        shape: &'p Shape,
        first: usize,
    ) -> Flow {
        self.rule(match selector.lookup {
            Lookup::Instance => Rule::InstanceMethod,
            Lookup::Dynamic => Rule::DynamicMethod,
            Lookup::Super => Rule::SuperMethod,
            Lookup::Direct(_) => Rule::DirectMethod,
        });
        self.call_shaped(shape, first, |it, arguments| {
            let is_checked = matches!(selector.lookup, Lookup::Dynamic);
            let arguments = Arguments { is_checked, ..arguments };
            it.test_call(selector, &arguments)?;
            it.invoke(selector, &arguments)
        })
    }

    #[inline(never)]
    pub(super) fn invoke_named(&mut self, selector: &SelectorCode, receiver: Value) -> Flow {
        let arguments = self.arguments([receiver]);
        self.invoke(selector, &arguments)
    }

    /// A method that takes the arguments is called.
    #[inline(always)]
    pub(super) fn invoke(&mut self, selector: &SelectorCode, arguments: &Arguments) -> Flow {
        let class = self.searched(selector.lookup, self.stack[arguments.first])?;
        let target = class.getters.get(&selector.name);
        if let Some(&Target { member: MemberId::Method(method), above, .. }) = target
            && let method = self.image.function(method)
            && self.fits(method, arguments)
        {
            return self.enter(method, above, arguments);
        }
        self.invoke_other(selector, target.copied(), arguments)
    }

    /// A getter or a field is read, and its value is called.
    #[inline(never)]
    fn invoke_other(
        &mut self,
        selector: &SelectorCode,
        target: Option<Target>,
        arguments: &Arguments,
    ) -> Flow {
        let (receiver, end) = (self.stack[arguments.first], self.stack.len());
        let slots = [arguments.first, end].map(|place| (place - self.activation.base) as u32);
        let function = match target {
            Some(Target { member: MemberId::Method(method), .. }) => {
                let method = self.image.function(method);
                if method.is_platform && !arguments.is_checked {
                    return Err(self.misfit_of(method));
                }
                return self.no_such_method(selector, Hook::NoSuchMethod, arguments);
            }
            Some(target) => self.get_member(&target, receiver),
            None => match self.built_in_property(receiver, selector.name) {
                Some(function) => Ok(function),
                None => return self.no_such_method(selector, Hook::NoSuchMethod, arguments),
            },
        };
        let function = function.and_then(|function| self.pass(function));
        if self.has_stopped(&function) {
            let (names, types) =
                (arguments.names.into(), arguments.types.iter().cloned().collect());
            let call = PendingCall { slots: slots[0]..slots[1], names, types };
            self.leave_waiting(Frame::CallEK(call.into()));
        }
        let function = function?;
        self.stack.truncate(end);
        // The value may have a getter `call` in its turn, and so on without end.
        self.nested(|it| it.call_gotten(function, *arguments))
    }

    /// The values of `call` have waited in the slots of the running call.
    pub(super) fn resume_call(&mut self, call: &PendingCall, function: Value) -> Flow {
        self.open_slot(call.slots.end);
        let first = self.place_of(call.slots.start);
        self.call_gotten(
            function,
            Arguments { names: &call.names, types: &call.types, ..first.into() },
        )
    }

    fn call_gotten(&mut self, function: Value, arguments: Arguments) -> Flow {
        self.rule(Rule::GetterInvocation);
        self.stack[arguments.first] = function;
        self.call_value(&Arguments { is_checked: true, is_of_value: true, ..arguments })
    }

    #[inline(never)]
    pub(super) fn function_invocation(&mut self, shape: &'p Shape, first: usize) -> Flow {
        self.rule(Rule::FunctionInvocation);
        self.call_shaped(shape, first, |it, arguments| it.call_value(&arguments))
    }

    /// Calls the first of the values with the others.
    #[inline]
    pub fn call_value(&mut self, arguments: &Arguments) -> Flow {
        let first = arguments.first;
        match self.state.store.closure(self.stack[first]) {
            Some(&Closure::Local { function, above, .. }) if self.fits(function, arguments) => {
                self.enter(function, above, arguments)
            }
            Some(&Closure::Method { function, receiver, above })
                if self.fits(function, arguments) =>
            {
                self.stack[first] = receiver;
                self.enter(function, above, arguments)
            }
            _ => self.call_other_value(arguments),
        }
    }

    /// An object that is no closure has its method `call` called. A closure that stands for
    /// another function gets its type arguments completed and checked here.
    #[inline(never)]
    fn call_other_value(&mut self, arguments: &Arguments) -> Flow {
        let (call, first) = (&self.selectors().call, arguments.first);
        let Some(closure) = self.state.store.closure(self.stack[first]).cloned() else {
            return self
                .invoke(call, &Arguments { is_checked: true, is_of_value: false, ..*arguments });
        };
        let Some(types) = self.types_if_accepted(&closure, arguments)? else {
            return self.no_such_method(call, Hook::NoSuchMethod, arguments);
        };
        match closure {
            Closure::Local { .. } | Closure::Method { .. } => unreachable!("these do not fit"),
            Closure::Static(function) => {
                self.stack.remove(first);
                self.enter_static(function, arguments)
            }
            Closure::Constructor { function, class, .. } => {
                self.stack.remove(first);
                let types = types.iter().cloned().collect();
                self.construct(class, types, function, &Arguments { types: &[], ..*arguments })
            }
            Closure::Instantiation { target, parameters, type_arguments } => {
                let substitution = Substitution::new(parameters, &types);
                let types = Vec::from_iter(type_arguments.iter().map(|it| substitution.apply(it)));
                self.stack[first] = target;
                self.call_value(&Arguments { types: &types, ..*arguments })
            }
            Closure::Converted { function, context, type_arguments, .. } => {
                let types = &[&type_arguments[..], &types].concat();
                self.stack[first] = context;
                self.enter_static(
                    function,
                    &Arguments { types, has_trusted_types: true, ..*arguments },
                )
            }
            Closure::Forwarding { ty, handler } => {
                self.forward_call(&ty, handler, &Arguments { types: &types, ..*arguments })
            }
            Closure::LibraryLoaded(prefix) => {
                self.stack.truncate(first);
                self.state.roots.loaded.insert_mut(prefix);
                Ok(Value::Null)
            }
        }
    }

    fn forward_call(&mut self, ty: &Type, handler: Value, arguments: &Arguments) -> Flow {
        let Type::Function(function, _) = ty else {
            return Err(self.stuck("a non-function is called"));
        };
        let result = self.allocate(Cell::Type(function.instantiate(arguments.types).return_type));
        let list = self.classes().fixed_list;
        let names: Vec<_> = arguments.names.iter().map(|it| self.new_string(it.as_str())).collect();
        let names = self.new_array(list, Type::string(), names);
        let values = self.stack.split_off(arguments.first);
        let values = self.new_array(list, Type::Dynamic, values.into_iter().skip(1));
        let arguments = self.arguments([handler, result, values, names]);
        self.call_value(&arguments)
    }

    /// A failed lookup calls `noSuchMethod`, unless it has failed for what our platform lacks.
    /// `arguments` start with the receiver.
    #[cold]
    pub(super) fn no_such_method(
        &mut self,
        selector: &SelectorCode,
        hook: Hook,
        &Arguments { first, names, types, .. }: &Arguments,
    ) -> Flow {
        if let Some(member) = &selector.lacking {
            return Err(self.stop(Cause::unsupported(member)));
        }
        if let Some(class) = self.searched(Lookup::Instance, self.stack[first])?.lacking_superclass
        {
            return Err(self.stop(Cause::unsupported(class)));
        }
        self.rule(Rule::NoSuchMethod);
        let values = self.stack.split_off(first);
        let (positional, named) = values[1..].split_at(values.len() - 1 - names.len());
        let suffix = if matches!(hook, Hook::NoSuchSetter) { "=" } else { "" };
        let name =
            self.new_symbol(&format!("{}{suffix}", selector.name.text), selector.name.library)?;
        let types = types.iter().map(|ty| self.allocate(Cell::Type(ty.clone()))).collect();
        // The VM passes named arguments in the order of their names.
        let mut named = Vec::from_iter(names.iter().map(|it| it.as_str()).zip(named));
        named.sort_by_key(|&(name, _)| name);
        let names = named.iter().map(|it| self.new_symbol(it.0, None)).collect::<Flow<_>>()?;
        let lists = [
            (Type::core("Type", []), types),
            (Type::Dynamic, positional.to_vec()),
            (Type::core("Symbol", []), names),
            (Type::Dynamic, named.iter().map(|it| *it.1).collect()),
        ];
        let class = self.classes().immutable_list;
        let [types, positional, names, named] = lists.map(|(ty, it)| self.new_array(class, ty, it));
        self.call_hook(hook, &[], [values[0], name, types, positional, names, named])
    }

    fn new_symbol(&mut self, text: &str, library: Option<LibraryRef>) -> Flow {
        let class = self.classes().symbol;
        let symbol = self.new_instance(class, Types::default())?;
        for (name, value) in self.image.runtime.symbol_fields(text, library) {
            let value = self.immediate(&value)?;
            let offset =
                self.image.classes[class].fields.iter().position(|it| it.name.text == name);
            if let Some(field) = offset.and_then(|it| self.state.store.field_mut(symbol, it)) {
                *field = value;
            }
        }
        Ok(symbol)
    }

    /// The SDK's version of a platform member may take more than ours does.
    #[cold]
    fn misfit_of(&self, function: &FunctionCode) -> Interrupt {
        if function.is_platform {
            self.stop(Cause::unsupported(format_args!("{} with these arguments", function.member)))
        } else {
            self.stuck(format!("the arguments do not fit {}", function.member))
        }
    }
}
