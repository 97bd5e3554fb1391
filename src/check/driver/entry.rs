//! The driver's method for one entry: its receivers, type arguments and calls.

use super::calls::{Call, as_function, assigned_type, instance_use, static_use};
use super::made_up::forwarding_constructor;
use super::samples::{literals, tested_types};
use super::type_arguments::instantiations;
use super::{Driver, call_harness, functions, list, new_harness, procedure, thunk, type_literal};
use crate::check::entries::Entry;
use crate::check::reach::Code;
use crate::kernel::subtyping::Supertypes;
use crate::kernel::{
    Arguments, Class, ClassRef, Expr, ExprKind, Function, InterfaceType, Member, MemberKind,
    MemberRef, Modifier, Stmt, Substitution, Type, Types, Usage, Variable, VariableDeclaration,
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
    /// Adds the static method that runs `entry`, which may run the code in `reached`.
    pub fn add_entry(&mut self, entry: &Entry<'p>, reached: &[Code], is_all: bool) -> MemberRef {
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
            let run = call_harness(
                "runEntry",
                [
                    self.plan(reached, statics),
                    Expr::bool(self.reach.is_asynchronous),
                    Expr::bool(uses_hidden),
                    functions(self.static_preludes(&self.late_statics(entry, reached))),
                    functions(variants),
                ],
            );
            if is_runnable { run } else { Expr::null() }
        };
        self.add_method(&format!("entry{}", self.library.members.len()), procedure([run.into()]))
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
            [Expr::string(self.library.reference.as_str()), own("makers"), own("describe")]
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
            let calls = Call::all_of(&function).into_iter().enumerate().map(|(index, call)| {
                prepared(&call, &close, |values| {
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
            procedure([perform(context, Vec::new(), context.may_repeat, calls.collect())])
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
        let owner_types = self.arguments_as(receiver, owner.reference);
        let outer = Substitution::new(&owner.type_parameters, &owner_types);
        let variant = |types: Vec<Type>| {
            let close = |ty: &Type| {
                outer.apply(&Substitution::new(&function.type_parameters, &types).apply(ty))
            };
            let calls = Call::all_of(&function).into_iter().map(|call| {
                prepared(&call, &close, |values| {
                    instance_use(
                        this.into(),
                        declaration,
                        usage,
                        call.arguments(types.clone(), values),
                    )
                })
            });
            let ty = Type::interface(receiver.instantiated, receiver.types.clone());
            let made = this.define(Type::Dynamic, call_harness("receiver", [type_literal(ty)]));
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
            let value = call_harness(
                "make",
                [type_literal(ty), Expr::string(&format!("this.{}", setter.name))],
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
            let name = Expr::string(target.name.text.as_str());
            let value = call_harness("make", [type_literal(assigned_type(setter)), name]).into();
            let assignment = Expr::from(ExprKind::StaticSet { target, value });
            (!target.name.is_private()).then(|| procedure([assignment.into()]))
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

/// `() { make the arguments; return () => the call; }`.
fn prepared(
    call: &Call,
    close: &dyn Fn(&Type) -> Type,
    invoke: impl FnOnce(Vec<Expr>) -> Expr,
) -> Function {
    let made = |parameter: &VariableDeclaration| {
        let maker =
            if parameter.modifiers.is_covariant() { "covariantArgument" } else { "argument" };
        let name = parameter.variable.name();
        let value =
            call_harness(maker, [type_literal(close(&parameter.ty)), Expr::string(name.as_str())]);
        Variable::fresh(name).define(Type::Dynamic, value)
    };
    let arguments: Vec<_> = call.parameters().map(made).collect();
    let invocation = invoke(arguments.iter().map(|argument| argument.variable.into()).collect());
    procedure(
        arguments.into_iter().map(Stmt::from).chain([Stmt::returning(thunk(invocation).into())]),
    )
}

/// `main` takes the command line, and then a message that is null.
fn main_call(entry: &Entry) -> Function {
    let count = entry.declaration.function().map_or(0, |main| main.positional.len());
    let types = [("arguments", Type::core("List", [Type::string()])), ("message", Type::Null)];
    let positional: Vec<_> =
        types.into_iter().take(count).map(|(name, ty)| Variable::fresh(name).declare(ty)).collect();
    let call = Call { positional: &positional, named: Vec::new() };
    prepared(&call, &Type::clone, |values| Expr::static_invoke(entry.member, values))
}
