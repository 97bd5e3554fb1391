//! The client's own classes: subclasses that override members, and classes that only implement.

use rustc_hash::FxHashSet;

use super::numbers;
use super::operations::Operation;
use crate::check::driver::calls::Call;
use crate::check::driver::mocks::forwarding_constructor;
use crate::check::driver::{
    Driver, call_harness, label, list, opaque, spelling, thunk, type_literal,
};
use crate::check::pair::is_readable;
use crate::kernel::subtyping::Supertypes;
use crate::kernel::{
    Arguments, Class, ClassRef, Constant, Expr, ExprKind, Function, Initializer, InterfaceType,
    Member, Modifier, Name, ProcedureKind, Selector, Stmt, Substitution, Type, TypeParameter,
    Usage, Variable, VariableDeclaration,
};

/// The platform's interfaces that a client implements, as it has no other way to an instance.
const PLATFORM_INTERFACES: &[&str] =
    &["Comparable", "Sink", "StringSink", "EventSink", "StreamSink", "StreamConsumer", "Match"];

impl<'p> Driver<'_, 'p> {
    /// Declares a subclass, if a client can, and gives an operation for each of its constructors.
    pub(super) fn subclass_constructors(&mut self, class: ClassRef) -> Vec<(&'p Member, usize)> {
        let pair = self.pair;
        let is_mixin = |class: &Class| class.modifiers.has(Modifier::MixinDeclaration);
        let is_usable = |class: &&'p Class| {
            let mut constructors = pair.generative_constructors(class);
            pair.original().is_own(class.reference.library)
                && pair.is_extendable(class)
                && (is_mixin(class) || constructors.any(|it| !it.name.is_private()))
        };
        let Some(class) = pair.original().class(class).filter(is_usable) else { return Vec::new() };
        let Some(subclass) = self.declare_mock(class, "My") else { return Vec::new() };
        let overrides = self.overrides(class, subclass.class);
        let mut names = Vec::from_iter(overrides.iter().map(|it| it.name.text.as_str()));
        names.dedup();
        self.library.classes.last_mut().expect("it has just been added").members.extend(overrides);

        let base = Substitution::new(&subclass.base.type_parameters, &subclass.base_types);
        let mut operations = Vec::new();
        for &constructor in subclass.constructors.iter().filter(|it| !it.name.is_private()) {
            for (index, call) in
                constructor.function().into_iter().flat_map(Call::all_of).enumerate().take(2)
            {
                let required = |parameter: &VariableDeclaration| {
                    let mut copy =
                        parameter.variable.declare(pair.shared_type(&base.apply(&parameter.ty)));
                    copy.modifiers = Modifier::Required.into();
                    copy
                };
                let values = Vec::from_iter(call.parameters().map(|it| it.variable.into()));
                let target = forwarding_constructor(subclass.class, constructor.name, index);
                let members = list(Type::string(), names.iter().copied().map(Expr::string));
                let choice = call_harness(
                    "chooseOverrides",
                    [Expr::string(subclass.class.name.as_str()), members],
                );
                let made = Expr::construct(
                    target,
                    Arguments::generic(class.this_type().arguments.to_vec(), values),
                );
                let body = Stmt::block([choice.into(), Stmt::returning(made)]);
                let mut function = Function::new(
                    call.positional.iter().map(required).collect(),
                    Type::Dynamic,
                    body,
                );
                function.named = call.named.iter().copied().map(required).collect();
                let template = spelling::template(
                    subclass.class.member_named(constructor.name),
                    constructor,
                    Usage::Construct,
                    "",
                    "‹›",
                );
                operations.push((constructor, self.add_construction(class, template, function)));
            }
        }
        operations
    }

    /// For each class that a client can implement, the operation that makes such an object.
    pub(super) fn add_implementer_tables(&mut self) {
        use Modifier::{Base, Enum, Final, Sealed};
        let pair = self.pair;
        let classes =
            self.interface.subtyped.clone().into_iter().filter_map(|it| pair.original().class(it));
        let is_open = |class: &&Class| {
            pair.is_open(class, &[Base, Enum, Final, Sealed])
                && (pair.original().is_own(class.reference.library)
                    || PLATFORM_INTERFACES.contains(&class.reference.name.as_str()))
        };
        for class in classes.filter(is_open) {
            let operation = self.implementer(class);
            self.add_table_for("Implementers", class.reference, move |_| {
                thunk(numbers([operation]))
            });
        }
    }

    fn implementer(&mut self, class: &'p Class) -> usize {
        let object = InterfaceType::new(ClassRef::object(), []);
        let mut own = self.new_class(class, object, "Fake");
        own.interfaces.push(class.this_type());
        own.members = self.opaque_members(class, ClassRef::object());
        own.members.retain(|member| !member.name.is_private());
        let lacking =
            call_harness("lacksPrivateMember", [Expr::string(own.reference.name.as_str())]);
        let invocation = Variable::fresh("invocation").declare(Type::Dynamic);
        let no_such_method = Function::new(vec![invocation], Type::Dynamic, lacking.into());
        own.members.push(Member::procedure(
            "noSuchMethod".into(),
            ProcedureKind::Method,
            no_such_method,
        ));
        let initializers =
            vec![Initializer::Super(ClassRef::object().member(""), Arguments::default())];
        own.members.push(Member::constructor(
            "".into(),
            Function::new(Vec::new(), Type::Void, Stmt::block([])),
            initializers,
        ));

        let made = Expr::construct(
            own.reference.member(""),
            Arguments::generic(class.this_type().arguments.to_vec(), []),
        );
        let made = call_harness(
            "implemented",
            [made, Expr::string(&spelling::variable_for(class.reference))],
        );
        let template = format!("{}‹›(…)", own.reference.name);
        self.library.classes.push(own);
        self.add_construction(class, template, thunk(made))
    }

    /// `function` returns an instance of `class`, and may use its type parameters.
    fn add_construction(
        &mut self,
        class: &Class,
        template: String,
        mut function: Function,
    ) -> usize {
        function.type_parameters.clone_from(&class.type_parameters);
        function.return_type = class.this_type().into();
        let operation = Operation {
            name: format!("a subtype of {}", class.reference),
            template,
            owner: None,
            receiver: None,
            signature: function.signature(),
            parameters: function
                .positional
                .iter()
                .map(|it| spelling::parameter(it.variable.name().as_str()))
                .collect(),
            function: function.into(),
            is_tear_off: false,
        };
        self.add_table(move |it| it.table_of(operation.clone()))
    }

    fn overrides(&self, class: &'p Class, subclass: ClassRef) -> Vec<Member> {
        let (original, mut seen) = (self.pair.original(), FxHashSet::default());
        let layers = original.superclasses(class.reference).flat_map(|it| original.with_mixins(it));
        let members =
            layers.filter(|it| it.reference != ClassRef::object()).flat_map(|it| &it.members);
        let is_overridable = |member: &&Member| {
            member.is_instance_member()
                && !member.name.is_private()
                && member.name != "noSuchMethod".into()
        };
        let uses = members
            .filter(is_overridable)
            .flat_map(|member| member.usages().map(|usage| (member.name, usage)));
        uses.filter(|&it| seen.insert(it))
            .filter_map(|(name, usage)| self.overriding(class, subclass, name, usage))
            .collect()
    }

    /// `if (overrides(name) && !callsSuper(…)) return anything; return super.name(…);`.
    fn overriding(
        &self,
        class: &Class,
        subclass: ClassRef,
        name: Name,
        usage: Usage,
    ) -> Option<Member> {
        let [(owner, member), (_, counterpart)] =
            self.pair.dispatched(class.reference, name, usage)?;
        let defaults = default_values(member)
            .filter(|own| default_values(counterpart).as_ref() == Some(own))?;
        let types = self.pair.original().arguments_as(&class.this_type(), owner.reference)?;
        let mut overriding = opaque::implementation(
            subclass,
            member,
            usage,
            Substitution::new(&owner.type_parameters, &types),
        );
        let function = overriding.function_mut()?;
        let signature = function.signature().into();
        (self.pair.shared_type(&signature) == signature).then_some(())?;
        for (parameter, default) in function.parameters_mut().zip(defaults) {
            parameter.initializer = default.map(|it| Expr::from(it.clone()).into());
        }
        let shown = label(subclass.member_named(name), usage == Usage::Set);
        let [values, names] = opaque::passed(None, function);
        let calls_super = call_harness("callsSuper", [Expr::string(&shown), values, names]);
        let own_result = call_harness(
            "opaqueResult",
            [Expr::string(&shown), type_literal(function.return_type.clone())],
        );
        let is_overridden = call_harness("overrides", [Expr::string(name.text.as_str())]);
        let own_way = Stmt::if_then(
            is_overridden,
            Stmt::if_then(calls_super.negated(), Stmt::returning(own_result)),
        );
        function.body = Some(
            Stmt::block([own_way, Stmt::returning(super_use(member, usage, function))]).into(),
        );
        Some(overriding)
    }
}

/// One for each parameter, unless some default is not known.
fn default_values(member: &Member) -> Option<Vec<Option<&Constant>>> {
    let parameters = member.function().into_iter().flat_map(Function::parameters);
    let defaults =
        parameters.map(|parameter| match parameter.initializer.as_ref().map(|it| &it.kind) {
            Some(ExprKind::Constant(constant)) => Some(Some(constant)),
            Some(_) => None,
            None => Some(None),
        });
    defaults.collect()
}

/// Hands the parameters of `function` to the member that it overrides.
fn super_use(member: &Member, usage: Usage, function: &Function) -> Expr {
    let selector = Box::new(Selector::from(member.name));
    let call = Call { positional: &function.positional, named: function.named.iter().collect() };
    let mut values = Vec::from_iter(call.parameters().map(|it| Expr::from(it.variable)));
    match usage {
        Usage::Set => {
            ExprKind::SuperSet { selector, value: values.pop().unwrap_or_else(Expr::null).into() }
        }
        _ if is_readable(member) => ExprKind::SuperGet(selector),
        _ => {
            let types = function.type_parameters.iter().map(TypeParameter::as_type).collect();
            ExprKind::SuperInvoke { selector, arguments: call.arguments(types, values) }
        }
    }
    .into()
}
