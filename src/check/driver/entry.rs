//! The driver's method for one entry: its receivers, type arguments and calls.

use super::calls::{Call, as_function, assigned_type, instance_use, static_use};
use super::made_up::forwarding_constructor;
use super::samples::{literals, tested_types};
use super::type_arguments::instantiations;
use super::{
    Driver, call_harness, functions, harness_field, label, list, need_private_access, new_harness,
    procedure, spelling, thunk, type_literal,
};
use crate::check::entries::Entry;
use crate::check::reach::Code;
use crate::kernel::subtyping::Supertypes;
use crate::kernel::{
    Arguments, Class, ClassRef, Expr, ExprKind, Function, InterfaceType, LibraryRef, Member,
    MemberKind, MemberRef, Modifier, Stmt, Substitution, Type, Types, Usage, Variable,
    VariableDeclaration,
};

const MAX_RECEIVERS: usize = 6;
const MAX_PRELUDES: usize = 6;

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
    /// Adds the static method that runs `entry`, which may run the code in `reached`. Only if it
    /// `has_client` can it make series of calls.
    pub fn add_entry(
        &mut self,
        entry: &Entry<'p>,
        reached: &[Code],
        is_all: bool,
        has_client: bool,
    ) -> MemberRef {
        let mut statements = vec![call_harness("configure", []).into()];
        let run = if entry.is_main {
            self.needs_makers |=
                entry.declaration.function().is_some_and(|it| !it.positional.is_empty());
            call_harness("runMain", [self.plan(reached, Vec::new()), main_call(entry).into()])
        } else {
            self.needs_makers = true;
            let statics = self.watched_statics(reached, is_all);
            let uses_hidden = !is_all && !self.hidden.is_empty()
                || reached.iter().any(|code| self.hidden.contains(code));
            let mut mentions = reached.iter().filter_map(|&code| self.reach.mentions(code));
            // Only a second call shows whether a result is a constant.
            let may_repeat = !statics.is_empty()
                || uses_hidden
                || mentions.any(|it| it.constant_objects[0] != it.constant_objects[1]);
            let static_preludes = self.static_preludes(reached);
            let context = Context { entry, reached, static_preludes, may_repeat };
            let variants = if entry.declaration.is_instance_member() {
                self.instance_variants(&context)
            } else {
                self.static_variants(&context)
            };
            let is_runnable = !variants.is_empty();
            let plan = self.plan(reached, statics);
            let plan = self.add_method(&format!("plan{}", self.library.members.len()), thunk(plan));
            let (plan, is_asynchronous) =
                (Expr::static_invoke(plan, []), Expr::bool(self.reach.is_asynchronous));
            if has_client {
                let run = call_harness(
                    "runClient",
                    [plan.clone(), is_asynchronous.clone(), self.interface(entry, reached)],
                );
                statements.push(Stmt::if_then(harness_field("isClient"), Stmt::returning(run)));
            }
            let run = call_harness(
                "runEntry",
                [
                    plan,
                    is_asynchronous,
                    list(
                        Type::string(),
                        self.left_out(entry, reached, uses_hidden).map(Expr::string),
                    ),
                    functions(self.static_preludes(&self.late_statics(entry, reached))),
                    functions(variants),
                ],
            );
            if is_runnable { run } else { Expr::null() }
        };
        statements.push(run.into());
        self.add_method(&format!("entry{}", self.library.members.len()), procedure(statements))
    }

    /// The bounds that the calls of `entry` have, whatever their inputs.
    fn left_out(
        &self,
        entry: &Entry,
        reached: &[Code],
        uses_hidden: bool,
    ) -> impl Iterator<Item = &'static str> {
        let function = as_function(entry.declaration, entry.usage);
        let class = entry.member.class_ref().and_then(|class| self.pair.original().class(class));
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
                uses_hidden,
                "fields that only one program has are compared through what a client sees of them",
            ),
            (reached.iter().any(is_of_zone), "the client runs in the root zone"),
            (is_generic, "type arguments are samples"),
            (!Call::are_all_tried(&function), "some sets of optional arguments are tried"),
            (is_overridable, "a client's subclasses are samples"),
        ];
        bounds.into_iter().filter_map(|(applies, bound)| applies.then_some(bound))
    }

    fn plan(&self, reached: &[Code], statics: Vec<Expr>) -> Expr {
        let own = |name| Expr::from(ExprKind::StaticGet(self.library.reference.member(name)));
        let mentions: Vec<_> =
            reached.iter().filter_map(|&code| self.reach.mentions(code)).collect();
        let samples =
            self.needs_makers.then(|| (literals(&mentions), tested_types(self.pair, &mentions)));
        let (literals, types) = samples.unwrap_or_default();
        let lists =
            [(Type::object(), literals), (Type::core("Type", []), types), (Type::Dynamic, statics)]
                .map(|(ty, elements)| thunk(list(ty, elements)).into());
        new_harness(
            "Plan",
            [Expr::string(self.library.reference.as_str()), own("makers")]
                .into_iter()
                .chain(lists)
                .collect::<Vec<_>>(),
        )
    }

    fn static_variants(&mut self, context: &Context<'_, 'p>) -> Vec<Function> {
        let Entry { member, usage, declaration, .. } = *context.entry;
        let function = as_function(declaration, usage);
        let class = member.class_ref().and_then(|class| self.pair.original().class(class));
        let constructed =
            class.filter(|_| matches!(declaration.kind, MemberKind::Constructor { .. }));
        let subclass = match constructed.filter(|class| !self.pair.is_concrete(class)) {
            Some(class) => match self.made_up(class) {
                Some(made_up) => Some(made_up.class),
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

    /// The receivers are the classes that run this very member, in at least one of the programs.
    fn instance_variants(&mut self, context: &Context<'_, 'p>) -> Vec<Function> {
        let (pair, &Entry { member, usage, .. }) = (self.pair, context.entry);
        let Some(owner) = member.class_ref().and_then(|class| pair.original().class(class)) else {
            return Vec::new();
        };
        let inherits = |class: &&Class| {
            pair.hierarchies.iter().any(|hierarchy| {
                let found = |class: &Class| hierarchy.dispatch(class.reference, member.name, usage);
                found(class)
                    .zip(found(owner))
                    .is_some_and(|(own, wanted)| std::ptr::eq(own.1, wanted.1))
            })
        };
        let real = pair.concrete_subtypes(owner.reference).iter().copied().filter(inherits);
        let mut receivers: Vec<_> = real.take(MAX_RECEIVERS).map(|it| (it, it.reference)).collect();
        if receivers.is_empty() {
            receivers.extend(self.made_up(owner).map(|made_up| (owner, made_up.class)));
        }
        let mut variants = Vec::new();
        for (index, &(class, instantiated)) in receivers.iter().enumerate() {
            let closed = Substitution::new(&[], &[]);
            let all = instantiations(pair, &class.type_parameters, closed);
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
        let setters = self.pair.instance_members(receiver.class, Usage::Set).into_iter();
        let used = setters.map(|[original, _]| original).filter(|(_, setter)| {
            !setter.name.is_private() && context.reached.contains(&Code::Instance(setter.name))
        });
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

    /// The late statics without an initializer that the entry, or its receiver's constructor, may read.
    fn late_statics(&self, entry: &Entry, reached: &[Code]) -> Vec<Code> {
        let is_needed =
            |code: &&Code| entry.declaration.is_instance_member() || reached.contains(code);
        self.late_statics.iter().filter(is_needed).copied().collect()
    }

    fn static_preludes(&self, reached: &[Code]) -> Vec<Function> {
        let prelude = |code: &Code| {
            let Code::Static(target) = *code else { return None };
            let [setter, _] = self.pair.declared(target, Usage::Set)?;
            let value =
                assigned(assigned_type(setter), target.name.text.as_str(), &label(target, false))
                    .into();
            let assignment = Expr::from(ExprKind::StaticSet { target, value }).into();
            let guard = need_private_access(!self.pair.visibility.can_use(target, setter));
            (!target.name.is_private()).then(|| procedure(guard.into_iter().chain([assignment])))
        };
        reached.iter().filter_map(prelude).take(MAX_PRELUDES).collect()
    }
}

struct Receiver<'p> {
    /// The class whose members it has.
    class: &'p Class,
    /// That class, or the subclass that was made up for it.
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
fn assigned(ty: Type, name: &str, target: &str) -> Expr {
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
