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
    Arguments, ClassRef, Expr, ExprKind, Function, Library, Member, ProcedureKind, Rewriter, Stmt,
    Type, TypeParameter, Variable, VariableDeclaration,
};
use crate::transforms::names::Names;

pub(super) fn move_out_of_closures(library: &mut Library, names: &mut Names) {
    for class in &mut library.classes {
        let mut mover = Mover { class: class.reference, names, depth: 0, methods: Vec::new() };
        class.walk_mut(&mut mover);
        class.members.append(&mut mover.methods);
    }
}

struct Mover<'n> {
    class: ClassRef,
    names: &'n mut Names,
    /// How many closures lie around the node in hand.
    depth: usize,
    methods: Vec<Member>,
}

impl Rewriter for Mover<'_> {
    fn expr(&mut self, expr: &mut Expr) {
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
        let body = Stmt::returning(expr.take());
        let mut function = Function::new(operands.parameters, Type::Dynamic, body);
        function.type_parameters = operands.type_parameters;
        let method = self.class.member(&self.names.fresh("_#super"));
        self.methods.push(Member::procedure(method.name, ProcedureKind::Method, function));
        *expr = Expr::this().invoke(method, operands.arguments).or_at(position);
    }
}

/// Replaces a node's operands and type arguments by parameters, and keeps them as arguments.
#[derive(Default)]
struct Operands {
    type_parameters: Vec<TypeParameter>,
    parameters: Vec<VariableDeclaration>,
    arguments: Arguments,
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
