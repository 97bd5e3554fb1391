//! Makes each function expression a static function, innermost first.

use crate::kernel::{
    Expr, ExprKind, Function, LibraryRef, Member, MemberRef, Modifier, ProcedureKind, Rewriter,
    Stmt, Substitution, Type, TypeParameter, TypeVariable, Typing, Variable, Visitor,
};
use crate::transforms::cells::{element, vector};
use crate::transforms::names::Names;
use crate::transforms::variables::Uses;

/// Returns the new functions.
pub(super) fn lift_closures(
    reference: MemberRef,
    member: &mut Member,
    typing: &Typing,
    names: &mut Names,
) -> Vec<(MemberRef, Member)> {
    let class = reference.class_ref().filter(|_| !member.is_static());
    let class = class.and_then(|it| typing.hierarchy().class(it));
    let in_scope = class.map(|it| it.type_parameters.clone()).unwrap_or_default();
    let mut lifter =
        Lifter { library: reference.library, typing, names, in_scope, lifted: Vec::new() };
    lifter.member(member);
    lifter.lifted
}

struct Lifter<'a, 'h> {
    library: LibraryRef,
    typing: &'a Typing<'h>,
    names: &'a mut Names,
    /// The type parameters of the class and the functions around the node in hand.
    in_scope: Vec<TypeParameter>,
    lifted: Vec<(MemberRef, Member)>,
}

impl Rewriter for Lifter<'_, '_> {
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
        let context = vector(take_context(&mut function, self.typing)).into();
        let type_arguments = take_type_arguments(&mut function, &self.in_scope);

        let target = self.library.member(&self.names.fresh("_#closure"));
        let member = Member::procedure(target.name, ProcedureKind::Method, function);
        self.lifted
            .push((target, Member { position: expr.position, ..member.with(Modifier::Static) }));
        expr.kind = ExprKind::ClosureCreate { function: target, context, ty, type_arguments };
    }
}

/// Makes `function` take what it captures from a vector, its new first parameter. Returns the
/// values for that vector.
fn take_context(function: &mut Function, typing: &Typing) -> Vec<Expr> {
    let this = Variable::fresh("#this");
    ThisAs(this).function(function);
    let captured = Uses::of(|uses| uses.function(function)).free;
    let value_of =
        |&variable: &Variable| if variable == this { Expr::this() } else { variable.into() };
    let values: Vec<_> = captured.iter().map(value_of).collect();

    let context = Variable::fresh("#context");
    function.positional.insert(0, context.declare(Type::Dynamic));
    function.required_count += 1;
    if let Some(body) = function.body.as_deref_mut().filter(|_| !captured.is_empty()) {
        let copies = captured.iter().zip(&values).enumerate().map(|(index, (variable, value))| {
            variable
                .define(typing.type_of(value).unwrap_or_default(), element(context, index))
                .into()
        });
        *body = Stmt::block(copies.chain([body.take()]));
    }
    values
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
    Substitution::new(in_scope, &as_types).function(function);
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
