//! Makes each function expression a static function, innermost first.

use crate::kernel::{
    Class, Expr, ExprKind, Function, Library, LibraryRef, Member, Modifier, ProcedureKind,
    Rewriter, Stmt, Substitution, Type, TypeParameter, TypeVariable, Variable, Visitor,
};
use crate::transforms::cells::{element, vector};
use crate::transforms::names::Names;
use crate::transforms::variables::Uses;

pub(super) fn lift_closures(library: &mut Library, names: &mut Names) {
    let mut lifter =
        Lifter { library: library.reference, names, in_scope: Vec::new(), lifted: Vec::new() };
    library.walk_mut(&mut lifter);
    library.members.append(&mut lifter.lifted);
}

struct Lifter<'n> {
    library: LibraryRef,
    names: &'n mut Names,
    /// The type parameters of the class and the functions around the node in hand.
    in_scope: Vec<TypeParameter>,
    lifted: Vec<Member>,
}

impl Rewriter for Lifter<'_> {
    fn class(&mut self, class: &mut Class) {
        for member in &mut class.members {
            if !member.is_static() {
                self.in_scope.clone_from(&class.type_parameters);
            }
            self.member(member);
            self.in_scope.clear();
        }
    }

    fn function(&mut self, function: &mut Function) {
        let outer = self.in_scope.len();
        self.in_scope.extend_from_slice(&function.type_parameters);
        function.walk_mut(self);
        self.in_scope.truncate(outer);
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        let ExprKind::Function(function) = &mut expr.kind else { return };
        let mut function = std::mem::take(&mut **function);
        let ty = function.signature().into();
        let context = vector(take_context(&mut function)).into();
        let type_arguments = take_type_arguments(&mut function, &self.in_scope);

        let target = self.library.member(&self.names.fresh("_#closure"));
        let member = Member::procedure(target.name, ProcedureKind::Method, function);
        self.lifted.push(Member { position: expr.position, ..member.with(Modifier::Static) });
        expr.kind = ExprKind::ClosureCreate { function: target, context, ty, type_arguments };
    }
}

/// Makes `function` take what it captures from a vector, its new first parameter. Returns the
/// values for that vector.
fn take_context(function: &mut Function) -> Vec<Expr> {
    let this = Variable::fresh("#this");
    ThisAs(this).function(function);
    let captured = Uses::of(|uses| uses.function(function)).free;

    let context = Variable::fresh("#context");
    function.positional.insert(0, context.declare(Type::Dynamic));
    function.required_count += 1;
    if let Some(body) = function.body.as_deref_mut().filter(|_| !captured.is_empty()) {
        let copies = captured.iter().enumerate();
        let copies = copies.map(|(i, it)| it.define(Type::Dynamic, element(context, i)).into());
        *body = Stmt::block(copies.chain([body.take()]));
    }
    captured.into_iter().map(|it| if it == this { Expr::this() } else { it.into() }).collect()
}

/// Gives `function` its own copies of the type parameters in scope. Returns their arguments.
fn take_type_arguments(function: &mut Function, in_scope: &[TypeParameter]) -> Vec<Type> {
    let copy = |original: &TypeParameter| TypeParameter {
        variable: TypeVariable::fresh(original.variable.name()),
        modifiers: Default::default(),
        ..original.clone()
    };
    let copies: Vec<_> = in_scope.iter().map(copy).collect();
    let as_types: Vec<_> = copies.iter().map(TypeParameter::as_type).collect();
    function.type_parameters.splice(0..0, copies);
    Substitute(Substitution::new(in_scope, &as_types)).function(function);
    in_scope.iter().map(TypeParameter::as_type).collect()
}

struct ThisAs(Variable);

impl Rewriter for ThisAs {
    fn expr(&mut self, expr: &mut Expr) {
        match expr.kind {
            ExprKind::This => expr.kind = Expr::from(self.0).kind,
            _ => expr.walk_mut(self),
        }
    }
}

struct Substitute<'s>(Substitution<'s>);

impl Rewriter for Substitute<'_> {
    fn ty(&mut self, ty: &mut Type) {
        *ty = self.0.apply(ty);
    }
}
