//! Edits that put a value or a body where it is used.

use super::choice::Choice;
use super::pieces::{Reads, print, simplest_of};
use super::references::{Each, Node, each, each_block, each_expr, retain_members};
use crate::kernel::{
    Arguments, BodyKind, Composite, Constant, Expr, ExprKind, Function, Member, MemberKind,
    Program, Rewriter, Stmt, StmtKind, Substitution, Type,
};

/// Replaces the reads of a variable or a static field by its initial value, and removes it.
pub(super) fn inline_variable(program: &mut Program, choice: &mut Choice) {
    each_block(program, |statements| {
        let value_of = |(index, stmt): (usize, &Stmt)| match &stmt.kind {
            StmtKind::Variable(it) => Some((index, it.variable, *it.initializer.clone()?)),
            StmtKind::Function { variable, function } => {
                Some((index, *variable, ExprKind::Function(function.clone()).into()))
            }
            _ => None,
        };
        if let Some((index, variable, value)) =
            choice.among(statements.iter().enumerate().filter_map(value_of))
        {
            statements.remove(index);
            statements.iter_mut().for_each(|stmt| Reads(variable, &value).stmt(stmt));
        }
    });
    each_expr(program, |expr| {
        if let ExprKind::Let { declaration, body } = &mut expr.kind
            && let Some(value) = &declaration.initializer
            && choice.takes()
        {
            Reads(declaration.variable, value).expr(body);
            *expr = body.take();
        }
    });
    let statics = program.members().filter(|(_, member)| member.is_static());
    let values = statics.filter_map(|(reference, member)| match &member.kind {
        MemberKind::Field { initializer, .. } => Some((reference, initializer.clone()?)),
        MemberKind::Procedure { function, .. } => Some((reference, function.clone().into())),
        MemberKind::Constructor { .. } => None,
    });
    let Some((inlined, value)) = choice.among(values) else { return };
    retain_members(program, |reference, _| reference != inlined);
    let tear_off = ExprKind::Constant(Constant::from(Composite::StaticTearOff(inlined)));
    program.rewrite_exprs(|expr| {
        if expr.kind == ExprKind::StaticGet(inlined) || expr.kind == tear_off {
            value.clone()
        } else {
            expr
        }
    });
}

/// Replaces the calls of a member, which then goes, or a call of a closure, by the body.
pub(super) fn inline_call(program: &mut Program, choice: &mut Choice) {
    let procedures =
        program.members().filter(|(_, it)| matches!(it.kind, MemberKind::Procedure { .. }));
    if let Some((inlined, member)) =
        choice.among(procedures).map(|(it, member)| (it, member.clone()))
    {
        retain_members(program, |reference, own| reference != inlined || *own != member);
        let function = member.function().cloned().unwrap_or_default();
        program.rewrite_exprs(|mut expr| {
            let mut node = Node::Expr(&mut expr);
            if node.target().is_none_or(|target| *target != inlined) {
                return expr;
            }
            let arguments = node.arguments().cloned();
            let arguments = match &expr.kind {
                ExprKind::StaticSet { value, .. } | ExprKind::Set { value, .. } => {
                    [(**value).clone()].into()
                }
                _ => arguments.unwrap_or_default(),
            };
            // A call of a closure is the next step, and takes fewer lines than a member.
            inlined_call(&function, &arguments)
                .unwrap_or_else(|| Expr::from(function.clone()).call(arguments))
        });
    }
    each_expr(program, |expr| {
        if let ExprKind::Call { callee, arguments, .. }
        | ExprKind::Invoke { receiver: callee, arguments, .. } = &expr.kind
            && let ExprKind::Function(function) = &callee.kind
            && choice.takes()
            && let Some(body) = inlined_call(function, arguments)
        {
            *expr = body;
        }
    });
}

/// `block { parameters; body } => result`, if the function only returns at its end.
fn inlined_call(function: &Function, arguments: &Arguments) -> Option<Expr> {
    if function.body_kind != BodyKind::Sync {
        return None;
    }
    let mut statements = opened(function, arguments);
    let value = match statements.pop_if(|last| matches!(last.kind, StmtKind::Return(_))) {
        Some(Stmt { kind: StmtKind::Return(Some(value)), .. }) => value,
        _ => Expr::null(),
    };
    let mut returns = Returns(false);
    statements.iter_mut().for_each(|stmt| returns.stmt(stmt));
    match (returns.0, statements.is_empty()) {
        (true, _) => None,
        (false, true) => Some(value),
        (false, false) => Some(ExprKind::Block { statements, value: value.into() }.into()),
    }
}

/// The statements of `function`, after a variable for each parameter that it uses.
fn opened(function: &Function, arguments: &Arguments) -> Vec<Stmt> {
    let mut function = function.clone();
    let parameters = std::mem::take(&mut function.type_parameters);
    let types = if arguments.types.is_empty() {
        vec![Type::int(); parameters.len()]
    } else {
        arguments.types.clone()
    };
    function.walk_mut(&mut Substitution::new(&parameters, &types));
    let mut body = function.body.take().map_or(Stmt::block([]), |body| *body);
    let mut used = Vec::new();
    Each(|node: Node| {
        if let Node::Expr(Expr {
            kind: ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. },
            ..
        }) = node
        {
            used.push(*variable);
        }
    })
    .stmt(&mut body);
    let mut statements = Vec::new();
    for (index, parameter) in function.parameters().enumerate() {
        let named = arguments.named.iter().find(|(name, _)| *name == parameter.variable.name());
        let value = arguments.positional.get(index).or(named.map(|(_, value)| value));
        let value = value.or(parameter.initializer.as_deref()).cloned();
        if used.contains(&parameter.variable) {
            let value = value.unwrap_or_else(|| simplest_of(&parameter.ty));
            statements.push(parameter.variable.define(parameter.ty.clone(), value).into());
        }
    }
    match body.kind {
        StmtKind::Block(own) => statements.extend(own),
        _ => statements.push(body),
    }
    statements
}

/// Finds the `return` statements of one function, and makes each print its value.
struct Returns(bool);

impl Rewriter for Returns {
    fn function(&mut self, _: &mut Function) {}

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        if let StmtKind::Return(value) = &mut stmt.kind {
            self.0 = true;
            if let Some(value) = value.take() {
                *stmt = Stmt::block([print(value).into(), stmt.take()]);
            }
        }
    }
}

/// Makes the body of some other function that of `main`, which cuts out all the calls that led there.
pub(super) fn become_main(program: &mut Program, choice: &mut Choice) {
    let Some(main) = program.main() else { return };
    let mut chosen = None;
    each(program, |node| {
        if let Node::Function(function) = node
            && matches!(function.body_kind, BodyKind::Sync | BodyKind::Async)
            && choice.takes()
        {
            chosen = Some(function.clone());
        }
    });
    let Some(chosen) = chosen else { return };
    let mut body = Stmt::block(opened(&chosen, &Arguments::default()));
    Returns(false).stmt(&mut body);
    let new =
        Function { body_kind: chosen.body_kind, ..Function::new(Vec::new(), Type::Void, body) };
    retain_members(program, |reference, member: &mut Member| match member.function_mut() {
        Some(function) if reference == main => {
            *function = new.clone();
            true
        }
        Some(function) => *function != chosen,
        None => true,
    });
}
