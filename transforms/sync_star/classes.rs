//! The two classes that run the state machines of one library.
//!
//! ```text
//! class _SyncStarIterable<T> extends Iterable<T> {
//!   field _start;
//!   constructor(start) : _start = start, super();
//!   get iterator() => new _SyncStarIterator<T>(this._start);
//! }
//! class _SyncStarIterator<T> implements Iterator<T> {
//!   field _step; field _current; field int _state = 0;
//!   constructor(start) : super() { this._step = start(this); }
//!   get current() => this._current as T;
//!   method _yield(value, int state) { this._current = value; this._state = state; }
//!   method moveNext() {
//!     if (this._state == RUNNING) throw new StateError("The generator is already running");
//!     if (this._state == ENDED) return false;
//!     int state = this._state;
//!     this._state = RUNNING;
//!     try { this._step(state); }
//!     finally { if (this._state == RUNNING) this._yield(null, ENDED); }
//!     return this._state != ENDED;
//!   }
//! }
//! ```
//!
//! They are named like the platform's own, because a program can see the name of a class.

use crate::kernel::{
    Arguments, Class, ClassRef, Expr, Function, Initializer, InterfaceType, LibraryRef, Member,
    Modifier, ProcedureKind, Stmt, Type, TypeParameter, Variable,
};
use crate::transforms::casts::known_as;
use crate::transforms::names::Names;

const RUNNING: i64 = -1;
const ENDED: i64 = -2;

#[derive(Clone, Copy)]
pub(super) struct Classes {
    iterable: ClassRef,
    iterator: ClassRef,
}

impl Classes {
    pub(super) fn named(library: LibraryRef, names: &mut Names) -> Classes {
        Classes {
            iterable: library.class(&names.fresh("_SyncStarIterable")),
            iterator: library.class(&names.fresh("_SyncStarIterator")),
        }
    }

    /// `start` is given a new `iterator`, and returns the step function of a new machine.
    pub(super) fn new_iterable(self, element: Type, iterator: Variable, start: Stmt) -> Expr {
        let iterator = iterator.declare(Type::interface(self.iterator, [element.clone()]));
        let start = Function::new(vec![iterator], step_type(), start).into();
        Expr::construct(self.iterable.member(""), Arguments::generic(vec![element], [start]))
    }

    /// Makes `value` the current element, and `state` the one in which to go on.
    pub(super) fn yield_to(self, iterator: Expr, value: Expr, state: Expr) -> Expr {
        iterator.invoke(self.iterator.member("_yield"), [value, state])
    }

    pub(super) fn declarations(self) -> [Class; 2] {
        [self.iterable_class(), self.iterator_class()]
    }

    fn start_type(self, element: &Type) -> Type {
        Type::function(vec![Type::interface(self.iterator, [element.clone()])], step_type())
    }

    fn iterable_class(self) -> Class {
        let (mut class, element) = generic_class(self.iterable);
        let superclass = LibraryRef::core().class("Iterable");
        class.superclass = Some(InterfaceType::new(superclass, [element.clone()]));

        let (field, start) = (self.iterable.member("_start"), Variable::fresh("start"));
        let arguments = Arguments::generic(vec![element.clone()], [Expr::this().get(field)]);
        let iterator = Stmt::returning(Expr::construct(self.iterator.member(""), arguments));
        class.members = vec![
            Member::field(field.name, self.start_type(&element), None).with(Modifier::Final),
            Member::constructor(
                "".into(),
                Function::new(
                    vec![start.declare(self.start_type(&element))],
                    class.this_type().into(),
                    Stmt::block([]),
                ),
                vec![Initializer::Field(field, start.into()), call_super(superclass)],
            ),
            getter("iterator", Type::core("Iterator", [element]), iterator),
        ];
        class
    }

    fn iterator_class(self) -> Class {
        let (mut class, element) = generic_class(self.iterator);
        let interface = LibraryRef::core().class("Iterator");
        class.interfaces = vec![InterfaceType::new(interface, [element.clone()])];

        let [start, value, state] = ["start", "value", "state"].map(Variable::fresh);
        let begin = self.set("_step", Expr::from(start).call([Expr::this()]));
        let keep = [self.set("_current", value.into()), self.set("_state", state.into())];
        let keep_parameters = vec![value.declare(Type::Dynamic), state.declare(Type::int())];
        let name = |text| self.iterator.library.name(text);
        let method =
            |text, function| Member::procedure(name(text), ProcedureKind::Method, function);
        class.members = vec![
            Member::field(name("_step"), step_type().nullable(), None),
            Member::field(name("_current"), Type::Dynamic, None),
            Member::field(name("_state"), Type::int(), Some(Expr::int(0))),
            Member::constructor(
                "".into(),
                Function::new(
                    vec![start.declare(self.start_type(&element))],
                    class.this_type().into(),
                    Stmt::block([begin]),
                ),
                vec![call_super(ClassRef::object())],
            ),
            getter("current", element.clone(), Stmt::returning(self.get("_current").cast(element))),
            method("_yield", Function::new(keep_parameters, Type::Void, Stmt::block(keep))),
            method("moveNext", Function::new(Vec::new(), Type::bool(), self.move_next())),
        ];
        class
    }

    fn move_next(self) -> Stmt {
        let state = Variable::fresh("state");
        let state_is = |value| self.get("_state").equals(Expr::int(value));
        let error = LibraryRef::core().class("StateError").member("");
        let error = Expr::construct(error, [Expr::string("The generator is already running")]);
        let end = self.yield_to(Expr::this(), Expr::null(), Expr::int(ENDED));
        Stmt::block([
            Stmt::if_then(state_is(RUNNING), Expr::throw(error).into()),
            Stmt::if_then(state_is(ENDED), Stmt::returning(Expr::bool(false))),
            state.define(Type::int(), self.get("_state")).into(),
            self.set("_state", Expr::int(RUNNING)),
            Stmt::try_finally(
                known_as(self.get("_step"), &step_type()).call([state.into()]).into(),
                Stmt::if_then(state_is(RUNNING), end.into()),
            ),
            Stmt::returning(state_is(ENDED).negated()),
        ])
    }

    fn get(self, field: &str) -> Expr {
        Expr::this().get(self.iterator.member(field))
    }

    fn set(self, field: &str, value: Expr) -> Stmt {
        Expr::this().set(self.iterator.member(field), value).into()
    }
}

/// `class reference<T> {}`, and its `T`.
fn generic_class(reference: ClassRef) -> (Class, Type) {
    let parameter = TypeParameter::fresh("T");
    let element = parameter.as_type();
    let mut class = Class::new(reference);
    class.type_parameters.push(parameter);
    (class, element)
}

fn getter(name: &str, ty: Type, body: Stmt) -> Member {
    Member::procedure(name.into(), ProcedureKind::Getter, Function::new(Vec::new(), ty, body))
}

fn call_super(superclass: ClassRef) -> Initializer {
    Initializer::Super(superclass.member(""), Arguments::default())
}

fn step_type() -> Type {
    Type::function(vec![Type::int()], Type::Void)
}
