//! Moves each use of `super` inside a closure into a method, since a static function has none.
//!
//! ```text
//! () => super.add<T>(x, at: 0)       () => this._#super<T>(x, 0)
//!
//!                                    method _#super<X>(a, b) => super.add<X>(a, at: b);
//! ```
//!
//! The method's name is private and new, so nothing overrides it.

use crate::kernel::{
    Arguments, ClassRef, Expr, ExprKind, Function, Member, MemberRef, ProcedureKind, Rewriter,
    Stmt, Substitution, Type, TypeParameter, Typing, Variable, VariableDeclaration,
};
use crate::transforms::casts::known_as;
use crate::transforms::names::Names;

/// Returns the new methods.
pub(super) fn move_out_of_closures(
    reference: MemberRef,
    member: &mut Member,
    typing: &Typing,
    names: &mut Names,
) -> Vec<(MemberRef, Member)> {
    let Some(class) = reference.class_ref() else { return Vec::new() };
    let mut mover = Mover { class, typing, names, depth: 0, methods: Vec::new() };
    mover.member(member);
    mover.methods
}

struct Mover<'a, 'h> {
    class: ClassRef,
    typing: &'a Typing<'h>,
    names: &'a mut Names,
    /// How many closures lie around the node in hand.
    depth: usize,
    methods: Vec<(MemberRef, Member)>,
}

impl Rewriter for Mover<'_, '_> {
    fn expr(&mut self, expr: &mut Expr) {
        let is_super = matches!(
            expr.kind,
            ExprKind::SuperGet(_) | ExprKind::SuperSet { .. } | ExprKind::SuperInvoke { .. }
        );
        let ty = is_super.then(|| self.typing.type_of(expr)).flatten().unwrap_or_default();
        let closures = usize::from(matches!(expr.kind, ExprKind::Function(_)));
        self.depth += closures;
        expr.walk_mut(self);
        self.depth -= closures;
        if self.depth == 0 {
            return;
        }
        let (ExprKind::SuperGet(selector)
        | ExprKind::SuperSet { selector, .. }
        | ExprKind::SuperInvoke { selector, .. }) = &mut expr.kind
        else {
            return;
        };
        // It may mention type parameters that the new method cannot see.
        selector.static_type = None;

        let position = expr.position;
        let mut operands = Operands::default();
        expr.walk_mut(&mut operands);
        operands.take_types(expr, self.typing);
        let body = Stmt::returning(expr.take());
        let mut function = Function::new(operands.parameters, Type::Dynamic, body);
        function.type_parameters = operands.type_parameters;
        let method = self.class.member(&self.names.fresh("_#super"));
        self.methods
            .push((method, Member::procedure(method.name, ProcedureKind::Method, function)));
        *expr = known_as(Expr::this().invoke(method, operands.arguments).or_at(position), &ty);
    }
}

/// Replaces a node's operands and type arguments by parameters, and keeps them as arguments.
#[derive(Default)]
struct Operands {
    type_parameters: Vec<TypeParameter>,
    parameters: Vec<VariableDeclaration>,
    arguments: Arguments,
}

impl Operands {
    /// Gives the parameters the types and bounds that the member which `access` uses has for them.
    fn take_types(&mut self, access: &Expr, typing: &Typing) {
        let Some(member) = typing.resolve(access).map(|it| it.ty) else { return };
        let types = match (&access.kind, &member) {
            (ExprKind::SuperInvoke { arguments, .. }, Type::Function(callee, _)) => {
                let substitution = Substitution::new(&callee.type_parameters, &arguments.types);
                for (own, theirs) in self.type_parameters.iter_mut().zip(&callee.type_parameters) {
                    own.bound = substitution.apply(&theirs.bound);
                }
                let named = |(name, _): &(_, _)| callee.named.iter().find(|it| it.name == *name);
                let named = arguments.named.iter().filter_map(named).map(|it| &it.ty);
                let positional = callee.positional.iter().take(arguments.positional.len());
                positional.chain(named).map(|it| substitution.apply(it)).collect()
            }
            (ExprKind::SuperSet { .. }, _) => vec![member],
            _ => Vec::new(),
        };
        self.parameters.iter_mut().zip(types).for_each(|(parameter, ty)| parameter.ty = ty);
    }
}

impl Rewriter for Operands {
    fn expr(&mut self, operand: &mut Expr) {
        let parameter = Variable::fresh("#operand");
        self.arguments.positional.push(std::mem::replace(operand, parameter.into()));
        self.parameters.push(parameter.declare(Type::Dynamic));
    }

    fn ty(&mut self, argument: &mut Type) {
        let parameter = TypeParameter::fresh("#T");
        self.arguments.types.push(std::mem::replace(argument, parameter.as_type()));
        self.type_parameters.push(parameter);
    }
}
