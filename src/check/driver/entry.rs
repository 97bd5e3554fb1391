//! The driver's function for one entry: its receivers, type arguments and calls.

use super::calls::{Call, as_function, assigned_type, instance_use, static_use};
use super::mocks::forwarding_constructor;
use super::samples::literals;
use super::type_arguments::instantiations;
use super::{
    Driver, call_harness, functions, harness_field, list, need_private_access, new_harness,
    procedure, spelling, thunk, type_literal,
};
use crate::check::entries::Entry;
use crate::check::reach::{Code, Reached};
use crate::kernel::subtyping::Supertypes;
use crate::kernel::{
    Arguments, Class, ClassRef, Expr, Function, InterfaceType, LibraryRef, Member, MemberKind,
    Modifier, Name, Stmt, Substitution, Type, Types, Usage, Variable, VariableDeclaration,
};

const MAX_RECEIVERS: usize = 6;
pub(super) const MAX_PRELUDES: usize = 6;

/// What is known about the code that one entry may run.
struct Context<'c, 'p> {
    entry: &'c Entry<'p>,
    reached: &'c [Code],
    /// The assignments that may come first, to the statics that the entry uses.
    static_preludes: Vec<Function>,
    /// Whether an earlier call of a static entry may change what a later one shows.
    may_repeat: bool,
}

impl<'p> Driver<'_, 'p> {
    /// Adds to the library what the [function](Driver::entry_function) of `entry` will refer to.
    pub fn declare_entry(&mut self, entry: &Entry<'p>) {
        self.needs_makers |= self.takes_inputs(entry);
        let Some(class) = self.class_of(entry) else { return };
        let has_no_instances = match entry.declaration.kind {
            MemberKind::Constructor { .. } => !self.pair.is_concrete(class),
            _ if entry.declaration.is_static() => false,
            _ => self.concrete_receivers(entry, class).next().is_none(),
        };
        if has_no_instances {
            self.require_mock(class);
        }
    }

    /// The function that runs `entry`. It can make series of calls only if the entry has a
    /// [client](Driver::declare_client).
    pub fn entry_function(&self, entry: &Entry<'p>, reached: &Reached) -> Function {
        let configure = call_harness("configure", []).into();
        if entry.is_main {
            let plan = self.plan(entry, reached, None);
            let run = call_harness("runMain", [plan, main_call(entry).into()]);
            return procedure([configure, run.into()]);
        }
        let statics = self.watched_statics(reached);
        let uses_one_sided = !reached.is_complete && !self.one_sided.is_empty()
            || reached.code.iter().any(|code| self.one_sided.contains(code));
        // Only a second call shows whether a result is a constant.
        let may_repeat = statics.is_some()
            || uses_one_sided
            || reached.summaries.iter().any(|it| it.constant_objects[0] != it.constant_objects[1]);
        let static_preludes = self.assignments(reached.code.iter().filter_map(|it| it.as_static()));
        let context = Context { entry, reached: &reached.code, static_preludes, may_repeat };
        let variants = if entry.declaration.is_instance_member() {
            self.instance_variants(&context)
        } else {
            self.static_variants(&context)
        };

        let (plan, is_asynchronous) =
            (Variable::fresh("plan"), Expr::bool(!self.reach.totals.asynchronous.is_empty()));
        let planned = plan.define(Type::Dynamic, self.plan(entry, reached, statics));
        let series = self.interface(entry, reached).map(|interface| {
            let run = call_harness("runClient", [plan.into(), is_asynchronous.clone(), interface]);
            Stmt::if_then(harness_field("isClient"), Stmt::returning(run))
        });
        let samples = (!variants.is_empty()).then(|| {
            let bounds = self.left_out(entry, &reached.code, uses_one_sided).map(Expr::string);
            let (bounds, set_up) = (list(Type::string(), bounds), self.set_up(entry, reached));
            let arguments =
                [plan.into(), is_asynchronous, bounds, functions(set_up), functions(variants)];
            call_harness("runEntry", arguments).into()
        });
        procedure([configure, planned.into()].into_iter().chain(series).chain(samples))
    }

    fn takes_inputs(&self, entry: &Entry) -> bool {
        !entry.is_main
            || self.has_externals
            || entry.declaration.function().is_some_and(|it| !it.positional.is_empty())
    }

    fn class_of(&self, entry: &Entry) -> Option<&'p Class> {
        self.pair.original().class(entry.member.class_ref()?)
    }

    /// The bounds that the calls of `entry` have, whatever their inputs.
    fn left_out(
        &self,
        entry: &Entry,
        reached: &[Code],
        uses_one_sided: bool,
    ) -> impl Iterator<Item = &'static str> {
        let function = as_function(entry.declaration, entry.usage);
        let class = self.class_of(entry);
        let is_generic = !function.type_parameters.is_empty()
            || !entry.declaration.is_static()
                && class.is_some_and(|it| !it.type_parameters.is_empty());
        let is_overridable = matches!(entry.declaration.kind, MemberKind::Constructor { .. })
            && class.is_some_and(|class| self.pair.is_extendable(class));
        let zone = LibraryRef::asynchronous().class("Zone");
        let is_of_zone =
            |code: &Code| matches!(code, Code::Static(it) if it.class_ref() == Some(zone));
        let bounds = [
            (
                uses_one_sided,
                "fields that only one program has are compared through what a client sees of them",
            ),
            (reached.iter().any(is_of_zone), "the client runs in the root zone"),
            (is_generic, "type arguments are samples"),
            (!Call::are_all_tried(&function), "some sets of optional arguments are tried"),
            (is_overridable, "a client's subclasses are samples"),
        ];
        bounds.into_iter().filter_map(|(applies, bound)| applies.then_some(bound))
    }

    fn plan(&self, entry: &Entry, reached: &Reached, statics: Option<Expr>) -> Expr {
        let summaries = if self.takes_inputs(entry) { &reached.summaries[..] } else { &[] };
        let lazily = |list| thunk(list).into();
        let fields = [
            Expr::string(self.library.reference.as_str()),
            lazily(list(Type::object(), literals(summaries))),
            lazily(list(Type::core("Type", []), self.tested_types(summaries))),
            lazily(statics.unwrap_or_else(|| list(Type::Dynamic, []))),
        ];
        new_harness("Plan", fields)
    }

    fn static_variants(&self, context: &Context<'_, 'p>) -> Vec<Function> {
        let Entry { member, usage, declaration, .. } = *context.entry;
        let function = as_function(declaration, usage);
        let class = self.class_of(context.entry);
        let constructed =
            class.filter(|_| matches!(declaration.kind, MemberKind::Constructor { .. }));
        let subclass = match constructed.filter(|class| !self.pair.is_concrete(class)) {
            Some(class) => match self.mock_of(class) {
                Some(mock) => Some(mock.class),
                None => return Vec::new(),
            },
            None => None,
        };
        let parameters =
            constructed.map_or(&function.type_parameters, |class| &class.type_parameters);
        let variant = |types: Vec<Type>| {
            let close = |ty: &Type| Substitution::new(parameters, &types).apply(ty);
            let template = spelling::template(
                member,
                declaration,
                usage,
                "",
                &spelling::type_arguments(&types),
            );
            let calls = Call::all_of(&function).into_iter().enumerate().map(|(index, call)| {
                prepared(&call, &template, &close, |values| {
                    if let Some(subclass) = subclass {
                        let constructor = forwarding_constructor(subclass, member.name, index);
                        return Expr::construct(
                            constructor,
                            Arguments::generic(types.clone(), values),
                        );
                    }
                    static_use(member, declaration, usage, call.arguments(types.clone(), values))
                })
            });
            let is_closed = subclass.and(class).is_some_and(|it| !self.pair.is_extendable(it));
            let perform = perform(context, Vec::new(), context.may_repeat, calls.collect());
            procedure(need_private_access(is_closed).into_iter().chain([perform]))
        };
        instantiations(self.pair, parameters, Substitution::new(&[], &[]))
            .into_iter()
            .map(variant)
            .collect()
    }

    /// The classes that run this very member of `owner`, in at least one of the programs.
    fn concrete_receivers(&self, entry: &Entry, owner: &Class) -> impl Iterator<Item = &'p Class> {
        let inherits = move |class: &&Class| {
            self.pair.hierarchies.iter().any(|hierarchy| {
                let found =
                    |it: &Class| hierarchy.dispatch(it.reference, entry.member.name, entry.usage);
                found(class)
                    .zip(found(owner))
                    .is_some_and(|(own, wanted)| std::ptr::eq(own.1, wanted.1))
            })
        };
        let subtypes = self.pair.concrete_subtypes(owner.reference);
        subtypes.iter().copied().filter(inherits).take(MAX_RECEIVERS)
    }

    fn instance_variants(&self, context: &Context<'_, 'p>) -> Vec<Function> {
        let Some(owner) = self.class_of(context.entry) else { return Vec::new() };
        let concrete = self.concrete_receivers(context.entry, owner);
        let mut receivers = Vec::from_iter(concrete.map(|it| (it, it.reference)));
        if receivers.is_empty() {
            receivers.extend(self.mock_of(owner).map(|mock| (owner, mock.class)));
        }
        let mut variants = Vec::new();
        for (index, &(class, instantiated)) in receivers.iter().enumerate() {
            let closed = Substitution::new(&[], &[]);
            let all = instantiations(self.pair, &class.type_parameters, closed);
            for (rank, types) in all.into_iter().enumerate().take(if index == 0 { 3 } else { 1 }) {
                let is_enum = class.modifiers.has(Modifier::Enum);
                let types = if is_enum { vec![Type::Dynamic; types.len()] } else { types };
                let receiver = Receiver { class, instantiated, types };
                variants.extend(self.calls_on(context, &receiver, index == 0 && rank == 0));
            }
        }
        variants
    }

    fn calls_on(
        &self,
        context: &Context,
        receiver: &Receiver<'p>,
        varies_types: bool,
    ) -> Vec<Function> {
        let Entry { member, usage, .. } = *context.entry;
        let class = receiver.class.reference;
        let promised =
            || self.pair.callable(class, member.name, usage).map(|[original, _]| original);
        let Some((owner, declaration)) =
            self.pair.original().dispatch(class, member.name, usage).or_else(promised)
        else {
            return Vec::new();
        };
        let (function, this) = (as_function(declaration, usage), Variable::fresh("receiver"));
        let variable = spelling::variable_for(class);
        let owner_types = self.arguments_as(receiver, owner.reference);
        let outer = Substitution::new(&owner.type_parameters, &owner_types);
        let variant = |types: Vec<Type>| {
            let close = |ty: &Type| {
                outer.apply(&Substitution::new(&function.type_parameters, &types).apply(ty))
            };
            let template = spelling::template(
                member,
                declaration,
                usage,
                &variable,
                &spelling::type_arguments(&types),
            );
            let calls = Call::all_of(&function).into_iter().map(|call| {
                prepared(&call, &template, &close, |values| {
                    instance_use(
                        this.into(),
                        declaration,
                        usage,
                        call.arguments(types.clone(), values),
                    )
                })
            });
            let ty = Type::interface(receiver.instantiated, receiver.types.clone());
            let made = this.define(
                Type::Dynamic,
                call_harness("receiver", [type_literal(ty), Expr::string(&variable)]),
            );
            let preludes = self.instance_preludes(context, receiver, this);
            procedure([made.into(), perform(context, preludes, true, calls.collect())])
        };
        let all = instantiations(self.pair, &function.type_parameters, outer);
        all.into_iter().take(if varies_types { 3 } else { 1 }).map(variant).collect()
    }

    fn arguments_as(&self, receiver: &Receiver, class: ClassRef) -> Types {
        let own = InterfaceType::new(receiver.class.reference, receiver.types.clone());
        self.pair.original().arguments_as(&own, class).unwrap_or_default()
    }

    /// Assignments to the receiver's public properties that the entry uses.
    fn instance_preludes(
        &self,
        context: &Context,
        receiver: &Receiver<'p>,
        this: Variable,
    ) -> Vec<Function> {
        let class = receiver.class.reference;
        let setters = self.public_setters(class).iter().copied();
        let used = setters.filter(|&name| context.reached.contains(&Code::Instance(name)));
        let used = used.filter_map(|name| self.pair.original().dispatch(class, name, Usage::Set));
        let prelude = |(owner, setter): (&Class, &Member)| {
            let types = self.arguments_as(receiver, owner.reference);
            let ty =
                Substitution::new(&owner.type_parameters, &types).apply(&assigned_type(setter));
            let value = assigned(
                ty,
                &format!("this.{}", setter.name),
                &format!("{}.{}", spelling::variable_for(receiver.class.reference), setter.name),
            );
            procedure([Expr::from(this).set(setter.name, value).into()])
        };
        used.take(MAX_PRELUDES).map(prelude).collect()
    }

    fn public_setters(&self, class: ClassRef) -> &[Name] {
        let names = |class| {
            let setters = self.pair.instance_members(class, Usage::Set).into_iter();
            setters.map(|[(_, it), _]| it.name).filter(|name| !name.is_private()).collect()
        };
        let of_all = || self.pair.classes().map(|it| (it.reference, names(it))).collect();
        self.setters.get_or_init(of_all).get(&class).map_or(&[], Vec::as_slice)
    }
}

struct Receiver<'p> {
    /// The class whose members it has.
    class: &'p Class,
    /// That class, or its mock.
    instantiated: ClassRef,
    types: Vec<Type>,
}

fn perform(
    context: &Context,
    mut preludes: Vec<Function>,
    may_repeat: bool,
    calls: Vec<Function>,
) -> Stmt {
    preludes.extend(context.static_preludes.iter().cloned());
    let name = Expr::string(&context.entry.name);
    call_harness("perform", [name, functions(preludes), Expr::bool(may_repeat), functions(calls)])
        .into()
}

/// Makes the value of an assignment. Events call it `name`, and the client's code `target`.
pub(super) fn assigned(ty: Type, name: &str, target: &str) -> Expr {
    call_harness("assigned", [type_literal(ty), Expr::string(name), Expr::string(target)])
}

/// `() { make the arguments; return () => the call; }`.
fn prepared(
    call: &Call,
    template: &str,
    close: &dyn Fn(&Type) -> Type,
    invoke: impl FnOnce(Vec<Expr>) -> Expr,
) -> Function {
    let made = |parameter: &VariableDeclaration| {
        let maker =
            if parameter.modifiers.is_covariant() { "covariantArgument" } else { "argument" };
        let name = parameter.variable.name();
        let value = call_harness(
            maker,
            [
                type_literal(close(&parameter.ty)),
                Expr::string(name.as_str()),
                Expr::bool(call.is_named(parameter)),
            ],
        );
        Variable::fresh(name).define(Type::Dynamic, value)
    };
    let arguments: Vec<_> = call.parameters().map(made).collect();
    let invocation = invoke(arguments.iter().map(|argument| argument.variable.into()).collect());
    let written = call_harness("writeAs", [Expr::string(&format!("{template};"))]).into();
    let made = arguments.into_iter().map(Stmt::from);
    procedure([written].into_iter().chain(made).chain([Stmt::returning(thunk(invocation).into())]))
}

/// `main` takes the command line, and then a message that is null.
fn main_call(entry: &Entry) -> Function {
    let count = entry.declaration.function().map_or(0, |main| main.positional.len());
    let types = [("arguments", Type::core("List", [Type::string()])), ("message", Type::Null)];
    let positional: Vec<_> =
        types.into_iter().take(count).map(|(name, ty)| Variable::fresh(name).declare(ty)).collect();
    let call = Call { positional: &positional, named: Vec::new() };
    prepared(&call, "main(…)", &Type::clone, |values| Expr::static_invoke(entry.member, values))
}
