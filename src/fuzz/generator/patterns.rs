//! Patterns, in the shapes to which the front end lowers them.
//!
//! ```text
//! if (e case (1, item: int x)) s      final #1#0 = e; Object? #1#1; bool #1#1#isSet = false;
//!                                     { hoisted int x;
//!                                       if (1 == #1#0.$1 && (…#1#1… is int && let _ = x = … in true)) s }
//! ```

use super::Generator;
use super::collections::record_get;
use super::operators::{conditional, promoted, unchecked};
use super::platform::{self, integers};
use super::scope::Access;
use super::ty::{Container, RECORD_FIELD, Ty};
use crate::kernel::LogicalOperator::{And, Or};
use crate::kernel::{
    Expr, ExprKind, Label, LibraryRef, Modifier, Stmt, StmtKind, Type, Variable,
    VariableDeclaration,
};

/// The value that patterns are matched against, or a part of it.
struct Matched {
    variable: Variable,
    ty: Ty,
    /// Unless the variable is final or late: the flag that says it is set, and how to set it.
    cache: Option<(Variable, Expr)>,
    parts: Vec<Matched>,
}

/// The variables that a pattern binds.
type Bindings = Vec<(Variable, Ty)>;

impl Generator {
    /// `if (e case pattern when guard) … else …`
    pub(super) fn if_case(&mut self) {
        let statement = self.block(|g| {
            let matched = g.matched();
            let otherwise = g.random.percent(40).then(|| g.body(15).into());
            g.case(&matched, otherwise, |g| g.fill(25));
        });
        self.emit(statement);
    }

    pub(super) fn pattern_switch(&mut self) {
        let statement = self.block(|g| {
            let matched = g.matched();
            let cases = g.breakable(|g, end| {
                g.block(|g| {
                    g.several(2, 3, |g| {
                        g.case(&matched, None, |g| {
                            g.fill(15);
                            let leave = g.break_to(end);
                            g.emit(leave);
                        });
                    });
                })
            });
            g.emit(cases);
        });
        self.emit(statement);
    }

    pub(super) fn switch_expression(&mut self, ty: &Ty) -> Expr {
        let (result, end) = (Variable::fresh(self.name("t")), Label::fresh(self.name("L")));
        let give = |g: &mut Self| {
            let value = g.expr(ty);
            g.emit(result.assign(value));
            g.emit(Stmt::break_to(end));
        };
        self.room -= 1;
        let statements = self.scoped(|g| {
            g.scope.exits = Default::default();
            g.emitted(|g| {
                g.emit(result.declare(ty.kernel()));
                let matched = g.matched();
                let cases = g.block(|g| {
                    g.several(1, 2, |g| g.case(&matched, None, give));
                    let last = Stmt::if_then(Expr::bool(true), g.block(give));
                    g.emit(last);
                });
                g.emit(Stmt::labeled(end, cases));
            })
        });
        ExprKind::Block { statements, value: Box::new(result.into()) }.into()
    }

    /// `var pattern = e;`
    pub(super) fn destructure(&mut self) {
        let mut bindings = Bindings::new();
        let check = self.block(|g| {
            let matched = g.matched();
            let test = g.pattern(&matched, false, &mut bindings);
            let error = LibraryRef::core().class("StateError").member("");
            let error = Expr::construct(error, [Expr::string("Pattern matching error")]);
            g.emit(Stmt::if_then(test.negated(), Expr::throw(error).into()));
        });
        self.hoist(&bindings);
        self.emit(check);
    }

    /// Emits a block that runs what `body` emits if a new pattern matches, and else `otherwise`.
    fn case(
        &mut self,
        matched: &Matched,
        otherwise: Option<Box<Stmt>>,
        body: impl FnOnce(&mut Self),
    ) {
        let case = self.block(|g| {
            let (mut bindings, known) = (Bindings::new(), g.scope.locals.len());
            let mut condition = g.pattern(matched, true, &mut bindings);
            g.hoist(&bindings);
            if g.random.percent(30) {
                condition = condition.logical(And, g.condition());
            }
            let then = g.block(|g| {
                g.observe_locals(known);
                body(g);
            });
            g.emit(StmtKind::If { condition, then: then.into(), otherwise });
        });
        self.emit(case);
    }

    fn hoist(&mut self, bindings: &Bindings) {
        for (variable, ty) in bindings {
            let modifiers = Modifier::Hoisted.into();
            self.emit(VariableDeclaration { modifiers, ..variable.declare(ty.kernel()) });
            self.bind(*variable, ty, Access::Mutable);
        }
    }

    /// Emits the variables that hold a value and its parts.
    fn matched(&mut self) -> Matched {
        let ty = match self.random.below(4) {
            0 => self.container_type(Container::Record),
            1 => self.container_type(Container::List),
            2 if self.has_classes() => self.class_type(),
            _ => self.plain_type(),
        };
        let (value, stem) = (self.expr(&ty), self.name("#"));
        let variable = Variable::fresh(format!("{stem}#0").as_str());
        self.emit(synthesized(variable.define_final(ty.kernel(), value)));
        let parts = self.parts(variable.into(), &ty).into_iter().zip(1..);
        let parts = parts
            .map(|((access, ty), number)| self.cached(&format!("{stem}#{number}"), access, ty));
        Matched { variable, parts: parts.collect(), ty, cache: None }
    }

    /// How to get each part of `whole`, and its type. A list's first is its length.
    fn parts(&mut self, whole: Expr, ty: &Ty) -> Vec<(Expr, Ty)> {
        let item = ty.item().clone();
        match ty {
            Ty::Of(Container::Record, _) => vec![
                (record_get(whole.clone(), "$1", &Ty::Int), Ty::Int),
                (record_get(whole, RECORD_FIELD, &item), item),
            ],
            Ty::Of(Container::List, _) => vec![
                (platform::get(whole.clone(), &ty.kernel(), "length"), Ty::Int),
                (platform::invoke(whole, &ty.kernel(), "[]", [Expr::int(0)]), item),
            ],
            _ => {
                let slots =
                    self.slots(ty).into_iter().filter(|it| it.is_property() && it.ty.is_plain());
                slots.take(2).map(|it| (self.get_slot(Some(whole.clone()), &it), it.ty)).collect()
            }
        }
    }

    /// A part is got once, when a pattern first needs it.
    fn cached(&mut self, name: &str, access: Expr, ty: Ty) -> Matched {
        let variable = Variable::fresh(name);
        let cache = if self.random.percent(30) {
            let mut declaration = synthesized(variable.define_final(ty.kernel(), access));
            declaration.modifiers = declaration.modifiers.with(Modifier::Late);
            self.emit(declaration);
            None
        } else {
            let is_set = Variable::fresh(format!("{name}#isSet").as_str());
            self.emit(synthesized(variable.declare(ty.kernel())));
            self.emit(synthesized(is_set.define(Type::bool(), Expr::bool(false))));
            Some((is_set, access))
        };
        Matched { variable, ty, cache, parts: Vec::new() }
    }

    fn value_of(&mut self, Matched { variable, ty, cache, .. }: &Matched) -> Expr {
        let Some((is_set, access)) = cache else { return (*variable).into() };
        let first = self.after(is_set.assign(Expr::bool(true)), variable.assign(access.clone()));
        conditional((*is_set).into(), (*variable).into(), first, ty)
    }

    /// The test for a pattern, which assigns the `bindings` that it adds.
    fn pattern(&mut self, matched: &Matched, is_refutable: bool, bindings: &mut Bindings) -> Expr {
        if matched.parts.is_empty() || self.random.percent(15) {
            return self.simple_pattern(matched, is_refutable, bindings);
        }
        let mut tests = Vec::new();
        let mut parts = matched.parts.iter();
        if let Some(length) = matched.ty.is(Container::List).then(|| parts.next()).flatten() {
            self.risks += usize::from(!is_refutable);
            tests.push(integers(self.value_of(length), ">=", Expr::int(1)));
        }
        tests.extend(parts.map(|part| self.simple_pattern(part, is_refutable, bindings)));
        tests.into_iter().reduce(|all, test| all.logical(And, test)).unwrap_or(Expr::bool(true))
    }

    fn simple_pattern(
        &mut self,
        matched: &Matched,
        is_refutable: bool,
        bindings: &mut Bindings,
    ) -> Expr {
        let (value, ty) = (self.value_of(matched), &matched.ty);
        let is_scalar = matches!(ty, Ty::Int | Ty::Bool | Ty::String);
        match (ty, is_refutable.then(|| self.random.below(5))) {
            (_, Some(0)) if is_scalar => {
                let other = Expr::from(self.scalar(ty)).equals(self.value_of(matched));
                Expr::from(self.scalar(ty)).equals(value).logical(Or, other)
            }
            (Ty::Int, Some(1)) => integers(value, ">", self.scalar(ty).into()),
            (_, Some(1 | 2)) if is_scalar => Expr::from(self.scalar(ty)).equals(value),
            (Ty::Object | Ty::Dynamic, Some(0..4)) => {
                let tested = self.scalar_type();
                value.test(tested.kernel()).logical(And, self.narrowed(matched, &tested, bindings))
            }
            (Ty::Of(Container::Nullable, item), Some(0..4)) => {
                value.equals_null().negated().logical(And, self.narrowed(matched, item, bindings))
            }
            _ => self.binding(value, ty, bindings),
        }
    }

    fn narrowed(&mut self, matched: &Matched, ty: &Ty, bindings: &mut Bindings) -> Expr {
        let value = match matched.cache {
            Some(_) => unchecked(self.value_of(matched), ty),
            None => promoted(matched.variable, ty),
        };
        self.binding(value, ty, bindings)
    }

    fn binding(&mut self, value: Expr, ty: &Ty, bindings: &mut Bindings) -> Expr {
        let variable = Variable::fresh(self.name("v"));
        bindings.push((variable, ty.clone()));
        self.after(variable.assign(value), Expr::bool(true))
    }
}

fn synthesized(declaration: VariableDeclaration) -> VariableDeclaration {
    let modifiers = declaration.modifiers.with(Modifier::Synthesized);
    VariableDeclaration { modifiers, ..declaration }
}
