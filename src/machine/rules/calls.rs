//! Finding what a call calls.

use super::{Interrupt, Next, Stepper, stuck};
use crate::kernel::{LibraryRef, MemberRef, Name, Substitution, Type, Types, Usage};
use crate::machine::cell::{Cell, Closure};
use crate::machine::code::{FunctionCode, Lookup, SelectorCode, Shape};
use crate::machine::continuation::{Arguments, Frame};
use crate::machine::image::{ClassId, FunctionId, MemberId, Target};
use crate::machine::outcome::Cause;
use crate::machine::rule::Rule;
use crate::machine::state::Configuration;
use crate::machine::value::Value;
use crate::platform::Hook;

impl<'p> Stepper<'_, 'p> {
    /// Makes the state the initial one.
    pub fn start(&mut self, entry: MemberRef) {
        let next = match self.image.member_id(entry, Usage::Get) {
            Some(MemberId::Method(main)) if !self.image.function(main).has_receiver => {
                let main = self.image.function(main);
                let list = self.new_array(self.classes().fixed_list, Type::string(), []);
                let mut values = self.values([list, Value::Null]);
                values.truncate(main.positional.len());
                self.enter_static(main, values.into())
            }
            _ => Err(Cause::unsupported(format_args!("{entry} as an entry point")).into()),
        };
        self.state.roots.configuration = next.unwrap_or_else(|interrupt| self.recover(interrupt));
    }

    #[inline]
    pub(super) fn arguments(
        &self,
        shape: &'p Shape,
        values: Vec<Value>,
    ) -> Result<Arguments<'p>, Interrupt> {
        let types = self.resolve_all(shape.types.iter())?;
        Ok(Arguments { values, names: shape.names[..].into(), types, ..Arguments::default() })
    }

    #[inline]
    pub(super) fn static_invocation(
        &mut self,
        rule: Rule,
        function: FunctionId,
        shape: &'p Shape,
        values: Vec<Value>,
    ) -> Next<'p> {
        self.rule(rule);
        let arguments = self.arguments(shape, values)?;
        self.enter_static(self.image.function(function), arguments)
    }

    pub(super) fn call_hook<const N: usize>(
        &mut self,
        hook: Hook,
        types: Types,
        values: [Value; N],
    ) -> Next<'p> {
        let arguments = Arguments { types, ..self.values(values).into() };
        self.enter_static(self.image.function(self.image.runtime.hook(hook)), arguments)
    }

    pub(super) fn call_static<const N: usize>(
        &mut self,
        function: FunctionId,
        values: [Value; N],
    ) -> Next<'p> {
        let arguments = self.values(values).into();
        self.enter_static(self.image.function(function), arguments)
    }

    #[inline]
    pub(super) fn enter_static(
        &mut self,
        function: &'p FunctionCode,
        arguments: Arguments<'p>,
    ) -> Next<'p> {
        self.enter_if_fitting(function, function.above, arguments)
    }

    /// For calls that the verifier can check, so that a misfit is no Dart exception.
    #[inline]
    pub(super) fn enter_if_fitting(
        &mut self,
        function: &'p FunctionCode,
        above: ClassId,
        arguments: Arguments<'p>,
    ) -> Next<'p> {
        if !function.fits(&arguments) {
            return Err(misfit(function));
        }
        self.enter(function, None, above, arguments)
    }

    #[inline]
    pub fn new_instance(
        &mut self,
        class: ClassId,
        type_arguments: Types,
    ) -> Result<Value, Interrupt> {
        let code = &self.image.classes[class];
        if let Some(superclass) = code.lacking_superclass {
            return Err(Cause::unsupported(superclass).into());
        }
        let fields = code.fields.iter();
        let fields =
            fields.map(|field| if field.is_late { Value::Unassigned } else { Value::Null });
        Ok(self.allocate(Cell::Instance { class, type_arguments, fields: fields.collect() }))
    }

    pub(super) fn construct(
        &mut self,
        class: ClassId,
        constructor: &'p FunctionCode,
        mut arguments: Arguments<'p>,
    ) -> Next<'p> {
        self.rule(Rule::Constructor);
        let object = self.new_instance(class, std::mem::take(&mut arguments.types))?;
        arguments.values.insert(0, object);
        self.push(Frame::ResultEK(object));
        self.enter_static(constructor, arguments)
    }

    #[inline]
    pub(super) fn method_invocation(
        &mut self,
        selector: &'p SelectorCode,
        shape: &'p Shape,
        values: Vec<Value>,
    ) -> Next<'p> {
        self.rule(match selector.lookup {
            Lookup::Instance => Rule::InstanceMethod,
            Lookup::Dynamic => Rule::DynamicMethod,
            Lookup::Super => Rule::SuperMethod,
            Lookup::Direct(_) => Rule::DirectMethod,
        });
        if let Some(result) = self.try_arithmetic(selector, &values)
            && self.admits(selector, values[0])
        {
            self.recycle(values);
            return Ok(Configuration::ValuePassing(result));
        }
        let is_checked = selector.lookup == Lookup::Dynamic;
        let arguments = Arguments { is_checked, ..self.arguments(shape, values)? };
        self.test_call(selector, &arguments)?;
        self.invoke(selector, arguments)
    }

    pub(super) fn invoke_named(&mut self, name: Name, receiver: Value) -> Next<'p> {
        let arguments = self.values([receiver]).into();
        self.invoke(&SelectorCode::new(name, Lookup::Instance), arguments)
    }

    /// A method is called. A getter or a field is read, and its value is called.
    pub(super) fn invoke(&mut self, selector: &SelectorCode, arguments: Arguments<'p>) -> Next<'p> {
        let receiver = arguments.values[0];
        match self.searched(selector.lookup, receiver)?.getters.get(&selector.name) {
            Some(&Target { member: MemberId::Method(method), above, .. }) => {
                let method = self.image.function(method);
                if method.fits(&arguments) {
                    self.enter(method, None, above, arguments)
                } else if method.is_platform && !arguments.is_checked {
                    Err(misfit(method))
                } else {
                    self.no_such_method(selector, Hook::NoSuchMethod, arguments)
                }
            }
            Some(&target) => {
                self.push(Frame::CallEK(arguments.into()));
                self.get_member(target, receiver)
            }
            None => match self.built_in_property(receiver, selector.name) {
                Some(function) => {
                    self.push(Frame::CallEK(arguments.into()));
                    Ok(Configuration::ValuePassing(function))
                }
                None => self.no_such_method(selector, Hook::NoSuchMethod, arguments),
            },
        }
    }

    pub(super) fn call_gotten(
        &mut self,
        function: Value,
        mut arguments: Arguments<'p>,
    ) -> Next<'p> {
        self.rule(Rule::GetterInvocation);
        arguments.values[0] = function;
        self.call_value(Arguments { is_checked: true, ..arguments })
    }

    pub(super) fn function_invocation(&mut self, shape: &'p Shape, values: Vec<Value>) -> Next<'p> {
        self.rule(Rule::FunctionInvocation);
        let arguments = self.arguments(shape, values)?;
        self.call_value(arguments)
    }

    /// Calls the first of the values with the others.
    pub fn call_value(&mut self, mut arguments: Arguments<'p>) -> Next<'p> {
        let call = SelectorCode::new(self.image.runtime.call, Lookup::Instance);
        let callee = arguments.values[0];
        let Some(closure) = self.state.store.closure(callee).cloned() else {
            return self.invoke(&call, Arguments { is_checked: true, ..arguments });
        };
        if !self.accepts(&closure, &mut arguments)? {
            return self.no_such_method(&call, Hook::NoSuchMethod, arguments);
        }
        match closure {
            Closure::Local { function, captured, above } => {
                self.enter(function, captured, above, arguments)
            }
            Closure::Method { function, receiver, above } => {
                arguments.values[0] = receiver;
                self.enter(function, None, above, arguments)
            }
            Closure::Static(function) => {
                arguments.values.remove(0);
                self.enter_static(function, arguments)
            }
            Closure::Constructor { function, class, .. } => {
                arguments.values.remove(0);
                self.construct(class, function, arguments)
            }
            Closure::Instantiation { target, parameters, type_arguments } => {
                let substitution = Substitution::new(parameters, &arguments.types);
                arguments.types = type_arguments.iter().map(|it| substitution.apply(it)).collect();
                arguments.values[0] = target;
                self.call_value(arguments)
            }
            Closure::Converted { function, context, type_arguments, .. } => {
                arguments.types = type_arguments.iter().chain(&*arguments.types).cloned().collect();
                arguments.values[0] = context;
                arguments.has_trusted_types = true;
                self.enter_static(function, arguments)
            }
            Closure::Forwarding { ty, handler } => self.forward_call(&ty, handler, arguments),
            Closure::LibraryLoaded(prefix) => {
                self.state.roots.loaded.insert_mut(prefix);
                Ok(Configuration::ValuePassing(Value::Null))
            }
        }
    }

    fn forward_call(&mut self, ty: &Type, handler: Value, arguments: Arguments<'p>) -> Next<'p> {
        let Type::Function(function, _) = ty else { return Err(stuck("a non-function is called")) };
        let result = self.allocate(Cell::Type(function.instantiate(&arguments.types).return_type));
        let list = self.classes().fixed_list;
        let names: Vec<_> = arguments.names.iter().map(|it| self.new_string(it.as_str())).collect();
        let names = self.new_array(list, Type::string(), names);
        let values = self.new_array(list, Type::Dynamic, arguments.values[1..].iter().copied());
        self.call_value(vec![handler, result, values, names].into())
    }

    /// `arguments` start with the receiver.
    pub(super) fn no_such_method(
        &mut self,
        selector: &SelectorCode,
        hook: Hook,
        arguments: Arguments<'p>,
    ) -> Next<'p> {
        if let Some(member) = selector.lacking {
            return Err(Cause::unsupported(member).into());
        }
        if let Some(class) =
            self.searched(Lookup::Instance, arguments.values[0])?.lacking_superclass
        {
            return Err(Cause::unsupported(class).into());
        }
        self.rule(Rule::NoSuchMethod);
        let Arguments { values, names, types, .. } = arguments;
        let (positional, named) = values[1..].split_at(values.len() - 1 - names.len());
        let suffix = if matches!(hook, Hook::NoSuchSetter) { "=" } else { "" };
        let name =
            self.new_symbol(&format!("{}{suffix}", selector.name.text), selector.name.library)?;
        let types = types.iter().map(|ty| self.allocate(Cell::Type(ty.clone()))).collect();
        // The VM passes named arguments in the order of their names.
        let mut named = Vec::from_iter(names.iter().map(|it| it.as_str()).zip(named));
        named.sort_by_key(|&(name, _)| name);
        let names = named.iter().map(|it| self.new_symbol(it.0, None)).collect::<Result<_, _>>()?;
        let lists = [
            (Type::core("Type", []), types),
            (Type::Dynamic, positional.to_vec()),
            (Type::core("Symbol", []), names),
            (Type::Dynamic, named.iter().map(|it| *it.1).collect()),
        ];
        let class = self.classes().immutable_list;
        let [types, positional, names, named] = lists.map(|(ty, it)| self.new_array(class, ty, it));
        self.call_hook(hook, Types::default(), [values[0], name, types, positional, names, named])
    }

    fn new_symbol(&mut self, text: &str, library: Option<LibraryRef>) -> Result<Value, Interrupt> {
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
}

/// The SDK's version of a platform member may take more than ours does.
#[cold]
fn misfit(function: &FunctionCode) -> Interrupt {
    if function.is_platform {
        Cause::unsupported(format_args!("{} with these arguments", function.member)).into()
    } else {
        stuck(format!("the arguments do not fit {}", function.member))
    }
}
