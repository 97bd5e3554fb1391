//! Every construct that a program can have: its topic, weight, guard and builder.

use std::sync::LazyLock;

use super::Generator as G;
use super::objects::{Owner, Use};
use super::ty::{Container, Ty};
use crate::kernel::{Expr, Stmt};

/// Whether the synchronous core of the Coq model has the construct.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tier {
    Core,
    Full,
}

/// Where a construct stands, with its guard and its builder.
pub(super) enum Rule {
    Type(fn(&G) -> bool, fn(&mut G) -> Ty),
    /// Both are given the wanted type.
    Expression(fn(&G, &Ty) -> bool, fn(&mut G, &Ty) -> Expr),
    Statement(fn(&G) -> bool, fn(&mut G)),
    /// A jump.
    Exit(fn(&G) -> bool, fn(&mut G) -> Stmt),
    /// A variation that other builders ask for. Its weight is a percentage.
    Option,
}

pub(super) struct Row {
    pub topic: Topic,
    pub tier: Tier,
    pub weight: usize,
    pub rule: Rule,
}

macro_rules! constructs {
    ($($topic:ident { $($name:ident: $tier:ident $weight:literal $rule:expr;)* })*) => {
        /// Constructs that a program has or lacks together. Every program has the basics.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Topic {
            $($topic,)*
        }

        impl Topic {
            pub(super) const ALL: &[Topic] = &[$(Topic::$topic,)*];
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Construct {
            $($($name,)*)*
        }

        impl Construct {
            pub(super) const ALL: &[Construct] = &[$($(Construct::$name,)*)*];

            pub(super) fn row(self) -> &'static Row {
                use Rule::{Exit, Expression, Option, Statement, Type};
                static ROWS: &[Row] = &[$($(
                    Row { topic: Topic::$topic, tier: Tier::$tier, weight: $weight, rule: $rule },
                )*)*];
                &ROWS[self as usize]
            }
        }
    };
}

/// A use of an instance member.
macro_rules! slot {
    ($owner:ident, $usage:ident) => {
        Rule::Expression(
            |g, ty| g.has_slot(Owner::$owner, Use::$usage, ty),
            |g, ty| g.use_slot(Owner::$owner, Use::$usage, ty),
        )
    };
}

constructs! {
    Basics {
        IntType:        Core 30 Type(always, |_| Ty::Int);
        BoolType:       Core  4 Type(always, |_| Ty::Bool);
        StringType:     Core  4 Type(always, |_| Ty::String);
        Literal:        Core 10 Expression(any, G::literal);
        ReadLocal:      Core 14 Expression(|g, t| value(g, t) && g.has_local(t, false), G::read_local);
        AssignLocal:    Core  9 Expression(|g, t| g.has_local(t, true), G::assign_local);
        Shown:          Core 10 Expression(int, G::shown);
        Arithmetic:     Core  8 Expression(number, G::arithmetic);
        Comparison:     Core 12 Expression(boolean, G::comparison);
        Equality:       Core  6 Expression(boolean, G::equality);
        Interpolation:  Core  8 Expression(string, G::interpolation);
        CallKnown:      Core  6 Expression(|g, t| g.callables(t).next().is_some(), G::call_known_function);
        CallNew:        Core  3 Expression(|g, t| g.has_room() && t.is_closed(), G::call_new_function);
        Marker:         Core  4 Statement(always, G::print_marker);
        Observe:        Core 10 Statement(always, G::observe_any);
        ObserveLocal:   Core  6 Statement(|g| g.has_local(&Ty::Void, false), G::observe_local);
        Effect:         Core  8 Statement(always, G::effect);
        Assign:         Core  5 Statement(|g| g.has_local(&Ty::Void, true), G::assignment);
        UseFunction:    Core  3 Statement(G::has_room, G::use_function);
        Declare:        Core  7 Statement(G::has_room, G::declare_local);
        If:             Core  6 Statement(G::has_room, G::if_statement);
        ConditionalExit: Core 6 Statement(always, G::conditional_exit);
        Return:         Core 10 Exit(|g| g.scope.exits.returns.is_some(), G::return_statement);
        Break:          Core 12 Exit(|g| !g.scope.exits.labels.is_empty(), G::break_statement);
        // Only a generator's body can have these, so they need no topic of their own.
        Yield:          Full 25 Statement(|g| g.scope.exits.generator.is_some(), G::yield_value);
        YieldStar:      Full  8 Statement(|g| g.scope.exits.generator.is_some(), G::yield_all);
        // A generator or an `async` function is the likeliest source of its type of value.
        CallProducer:   Full 20 Expression(|g, t| producible(g, t) && t.is_closed(), G::call_new_function);
    }
    Constants {
        DoubleType:     Full  5 Type(always, |_| Ty::Double);
        EdgeInteger:    Core 12 Option;
        IntegerOperator: Full 3 Expression(int, G::integer_operator);
        Negation:       Core  2 Expression(number, G::negation);
        Identity:       Full  2 Expression(boolean, G::identity);
        Foldable:       Full  5 Expression(|g, t| number(g, t) || scalar(g, t), G::constant_expression);
        ConstantCollection: Full 2 Expression(G::has_constants, G::constant_collection);
        ConstantObjects: Full 1 Statement(G::has_room, G::constant_objects);
        SpentLoop:      Core  2 Statement(G::can_loop, G::spent_loop);
    }
    Types {
        ObjectType:     Core  3 Type(always, |_| Ty::Object);
        DynamicType:    Core  2 Type(always, |_| Ty::Dynamic);
        NullableType:   Core  4 Type(always, G::nullable_type);
        ParameterType:  Full 12 Type(|g| g.type_parameters_in_scope().next().is_some(), G::parameter_type);
        GenericFunction: Full 25 Option;
        GenericClass:   Full 45 Option;
        BoundedParameter: Full 35 Option;
        Instantiation:  Full 50 Option;
        NullTest:       Core  2 Expression(boolean, G::null_test);
        NullCheck:      Core  1 Expression(scalar, G::null_check);
        IfNull:         Core  2 Expression(scalar, G::if_null);
        TypeTest:       Core  4 Expression(boolean, G::type_test);
        Cast:           Core  3 Expression(plain, G::cast);
        Reflection:     Full  2 Statement(always, G::print_reflection);
    }
    Logic {
        Not:            Core  4 Expression(boolean, G::not);
        Logical:        Core 10 Expression(boolean, G::logical);
        Conditional:    Core  4 Expression(any, G::conditional);
    }
    Sequencing {
        AfterEffect:    Core  6 Expression(any, G::after_effect);
        Let:            Core  2 Expression(any, G::let_in);
        BlockExpression: Core 2 Expression(|g, _| g.has_room(), G::block_expression);
        Cascade:        Core  6 Expression(|_, t| matches!(t, Ty::Class(..)), G::cascade);
    }
    Statics {
        ReadStatic:     Core  4 Expression(|g, t| value(g, t) && storable(g, t), G::read_static);
        AssignStatic:   Core  3 Expression(storable, G::assign_static);
        UseStatic:      Core  3 Statement(G::has_room, G::exercise_static);
        StaticAccessor: Core 20 Option;
    }
    Late {
        LateLocal:      Full  5 Statement(G::has_room, G::declare_late_local);
        Reentry:        Full  1 Statement(G::has_room, G::reentrant_initializer);
        LateField:      Full 35 Option;
    }
    Parameters {
        NamedParameters: Full 35 Option;
        NamedFirst:     Full 50 Option;
        OptionalParameters: Full 30 Option;
    }
    Closures {
        FunctionType:   Core  5 Type(G::has_room, G::function_type);
        CallLocal:      Core 10 Expression(|g, t| g.function_locals(t).next().is_some(), G::call_local);
        CallClosure:    Core  1 Expression(|g, _| g.has_room(), G::call_new_closure);
        TearOff:        Core  4 Expression(|g, t| function(g, t) && t.is_closed(), G::tear_off);
        Instantiated:   Full  3 Expression(function, G::instantiated_closure);
        Postpone:       Full  6 Expression(void, G::postpone);
        LocalFunction:  Core  3 Statement(G::has_room, G::local_function);
        Recursion:      Core  1 Statement(G::can_loop, G::recursive_function);
        MethodTearOff:  Core 15 Option;
        ConstructorTearOff: Full 10 Option;
    }
    Vectors {
        VectorGet:      Full  3 Expression(|g, t| int(g, t) && g.has_local(&Ty::Vector, false), G::vector_get);
        VectorSet:      Full  5 Expression(|g, t| void(g, t) && g.has_local(&Ty::Vector, false), G::vector_set);
        VectorCopy:     Full  6 Expression(|_, t| *t == Ty::Vector, G::vector_copy);
        DeclareVector:  Full  2 Statement(G::has_room, G::declare_vector);
        MakeClosure:    Full  1 Statement(G::has_room, G::make_closure);
    }
    Jumps {
        LabeledBlock:   Core  4 Statement(G::has_room, G::labeled_block);
    }
    Loops {
        For:            Core  6 Statement(G::can_loop, G::for_loop);
        While:          Core  2 Statement(G::can_loop, G::while_loop);
        Do:             Core  2 Statement(G::can_loop, G::do_loop);
        Endless:        Core  1 Statement(G::can_loop, G::endless_loop);
        AdvanceCounter: Core  2 Expression(|g, t| g.fits(&Ty::Int, t) && g.counters().next().is_some(), G::advance_counter);
    }
    ForIn {
        ForIn:          Full  4 Statement(G::can_loop, G::for_in);
        ForInVariable:  Core  3 Statement(G::can_loop, G::for_in_variable);
        ForInOwn:       Core  2 Statement(G::can_loop, G::for_in_user_iterable);
        UserIterable:   Full  8 Expression(|g, t| iterable(g, t) && t.is_closed(), G::user_iterable);
        LazyIterable:   Full  3 Expression(iterable, G::lazy_iterable);
    }
    Switch {
        Switch:         Core  6 Statement(G::can_loop, G::switch);
        ContinueCase:   Core 14 Exit(|g| !g.scope.exits.cases.is_empty(), G::continue_statement);
    }
    Exceptions {
        TryCatch:       Core  7 Statement(G::can_try, G::try_catch);
        Throw:          Core  6 Exit(always, G::throw_statement);
        Rethrow:        Core 20 Exit(|g| g.scope.exits.is_in_catch, G::rethrow_statement);
        ThrowOrValue:   Core  1 Expression(any, G::throw_or);
        UncaughtThrow:  Core 10 Option;
        TypedCatch:     Core 50 Option;
        ErrorObject:    Full 15 Option;
        ThrowingInitializer: Core 20 Option;
    }
    Finally {
        TryFinally:     Core  7 Statement(G::can_try, G::try_finally);
    }
    Asserts {
        Assert:         Full  3 Statement(always, G::assert_statement);
        AssertBlock:    Full  1 Statement(G::has_room, G::assert_block);
        AssertInitializer: Full 10 Option;
    }
    Collections {
        ListType:       Full  5 Type(always, |g| g.container_type(Container::List));
        SetType:        Full  1 Type(always, |g| g.container_type(Container::Set));
        MapType:        Full  3 Type(always, |g| g.container_type(Container::Map));
        RecordType:     Full  2 Type(always, |g| g.container_type(Container::Record));
        ListElement:    Core  1 Expression(plain, G::list_element);
        MapEntry:       Full  4 Expression(|_, t| t.is(Container::Nullable), G::map_entry);
        RecordField:    Full  1 Expression(plain, G::record_field);
        Length:         Full  1 Expression(int, G::length);
        Mutate:         Core 14 Expression(|g, t| void(g, t) && g.collections().next().is_some(), G::mutate_collection);
    }
    Classes {
        ClassType:      Core  3 Type(G::can_have_classes, G::class_type);
        UseObject:      Core  8 Statement(|g| g.has_room() && g.can_have_classes(), G::exercise_object);
        Get:            Core  3 slot!(Any, Get);
        Set:            Core  2 slot!(Any, Set);
        Invoke:         Core  4 slot!(Any, Invoke);
        ThisGet:        Core 12 slot!(This, Get);
        ThisSet:        Core  8 slot!(This, Set);
        ThisInvoke:     Core 12 slot!(This, Invoke);
        SuperGet:       Core 16 slot!(Super, Get);
        SuperSet:       Core 16 slot!(Super, Set);
        SuperCall:      Core  8 slot!(Super, Invoke);
        Subclass:       Core 80 Option;
        Implementation: Core 20 Option;
        Accessor:       Core 35 Option;
        Operator:       Core 15 Option;
        PrivateName:    Core 15 Option;
        ToString:       Core 40 Option;
        EqualsOperator: Core 20 Option;
        Factory:        Core 20 Option;
        RedirectingConstructor: Core 20 Option;
        LocalInitializer: Core 15 Option;
    }
    Mixins {
        Mixin:          Core 55 Option;
    }
    Dynamic {
        DynamicDispatch: Core 20 Option;
        DirectDispatch: Core 20 Option;
        Misuse:         Full  3 Statement(|g| g.allows(Construct::ClassType) && g.can_have_classes(), G::misuse);
        MistypedCall:   Full  1 Statement(G::has_room, G::mistyped_call);
    }
    SyncStar {
        IterableType:   Full  3 Type(G::has_room, |g| g.container_type(Container::Iterable));
        UseSyncStar:    Full  6 Statement(G::has_room, |g| g.observe_new_function(Container::Iterable));
        SyncStarBody:   Full 90 Option;
    }
    Async {
        FutureType:     Full  3 Type(G::has_room, |g| g.container_type(Container::Future));
        AsyncMain:      Full 75 Option;
        AsyncBody:      Full 90 Option;
        AsyncCall:      Full  6 Statement(G::has_room, G::async_call);
        Await:          Full 12 Expression(|g, t| g.scope.can_await && (plain(g, t) || void(g, t)), G::await_value);
        AwaitStatement: Full  6 Statement(|g| g.scope.can_await, G::await_statement);
        FutureConstructor: Full 6 Expression(future, G::future_constructor);
        ChainedFuture:  Full  3 Expression(future, G::chained_future);
        Completer:      Full  1 Expression(future, G::completer);
        Microtask:      Full  1 Statement(G::has_room, G::microtask);
        Timer:          Full  1 Statement(G::has_room, G::timer);
        Ticker:         Full  2 Statement(G::has_room, G::ticker);
        // A prefix belongs to one library, and a mixin's code may be copied to another.
        DeferredImport: Full  1 Statement(|g| g.has_room() && !g.allows(Construct::OtherLibrary), G::deferred_import);
    }
    Streams {
        StreamType:     Full  1 Type(G::has_room, |g| g.container_type(Container::Stream));
        UseAsyncStar:   Full  6 Statement(G::has_room, |g| g.observe_new_function(Container::Stream));
        AsyncStarBody:  Full 90 Option;
        AwaitFor:       Full  5 Statement(|g| g.scope.can_await && g.can_loop(), G::await_for);
        Controller:     Full  8 Expression(|_, t| t.is(Container::Stream), G::controlled_stream);
    }
    Libraries {
        OtherLibrary:   Full 50 Option;
    }
    Extensions {
        UseExtension:   Full  3 Statement(G::has_room, G::use_extension);
        ExtensionType:  Full  4 Type(always, G::extension_type);
        Representation: Full  2 Expression(|g, t| g.wrappers_of(t).next().is_some(), G::representation);
        UseTypedef:     Full  1 Statement(|g| g.has_room() && g.has_classes(), G::use_typedef);
    }
    Patterns {
        IfCase:         Full  2 Statement(G::has_room, G::if_case);
        PatternSwitch:  Full  2 Statement(G::has_room, G::pattern_switch);
        Destructure:    Full  2 Statement(G::has_room, G::destructure);
        SwitchExpression: Full 1 Expression(|g, t| g.has_room() && plain(g, t), G::switch_expression);
    }
}

impl Topic {
    /// Those that the core's programs draw from. The later ones have nothing for it.
    pub(super) const OF_CORE: &[Topic] = Topic::ALL.split_at(Topic::Libraries as usize).0;
}

impl Construct {
    /// Whether it is one of the papers' nodes, which today's Kernel lacks.
    pub(super) fn is_of_2017(self) -> bool {
        self.row().topic == Topic::Vectors || self == Construct::DirectDispatch
    }
}

pub(super) static TYPES: Candidates = Candidates::new(|| rows(|it| matches!(it, Rule::Type(..))));
pub(super) static EXITS: Candidates = Candidates::new(|| rows(|it| matches!(it, Rule::Exit(..))));
pub(super) static EXPRESSIONS: Candidates =
    Candidates::new(|| rows(|it| matches!(it, Rule::Expression(..))));
pub(super) static STATEMENTS: Candidates =
    Candidates::new(|| rows(|it| matches!(it, Rule::Statement(..))));

type Candidates = LazyLock<Vec<Construct>>;

fn rows(is_wanted: fn(&Rule) -> bool) -> Vec<Construct> {
    Construct::ALL.iter().copied().filter(|it| is_wanted(&it.row().rule)).collect()
}

fn always(_: &G) -> bool {
    true
}

macro_rules! guards {
    ($($name:ident($g:pat, $ty:pat) = $test:expr;)*) => {
        $(fn $name($g: &G, $ty: &Ty) -> bool { $test })*
    };
}

guards! {
    any(_, _) = true;
    void(_, ty) = *ty == Ty::Void;
    value(_, ty) = *ty != Ty::Void;
    int(_, ty) = *ty == Ty::Int;
    boolean(_, ty) = *ty == Ty::Bool;
    string(_, ty) = *ty == Ty::String;
    number(_, ty) = matches!(ty, Ty::Int | Ty::Double);
    scalar(_, ty) = matches!(ty, Ty::Int | Ty::Bool | Ty::String);
    plain(_, ty) = ty.is_plain();
    storable(g, ty) = g.has_room() && ty.is_closed() && !ty.holds_code();
    function(g, ty) = g.has_room() && ty.signature().is_some();
    iterable(g, ty) = g.has_room() && ty.is(Container::Iterable);
    future(g, ty) = g.has_room() && ty.is(Container::Future);
    producible(g, ty) = g.has_room() && ty.holds_code() && ty.signature().is_none();
}
