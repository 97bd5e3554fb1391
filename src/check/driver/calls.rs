//! The ways to use a member: with which of its optional parameters, and by which expression.

use crate::check::pair::is_readable;
use crate::kernel::{
    Arguments, Expr, ExprKind, Function, Member, MemberKind, MemberRef, Modifier, Type, Usage,
    Variable, VariableDeclaration,
};

/// The parameters that one call passes.
pub(super) struct Call<'f> {
    pub positional: &'f [VariableDeclaration],
    pub named: Vec<&'f VariableDeclaration>,
}

const MAX_CALLS: usize = 8;

impl<'f> Call<'f> {
    /// All the parameters first; then only the required ones; then some in between.
    pub fn all_of(function: &'f Function) -> Vec<Call<'f>> {
        let is_required = |named: &&VariableDeclaration| named.modifiers.has(Modifier::Required);
        let passing = |count: usize, extra: Option<&'f VariableDeclaration>| Call {
            positional: &function.positional[..count.min(function.positional.len())],
            named: function.named.iter().filter(is_required).chain(extra).collect(),
        };
        let required = function.required_count;
        let optional: Vec<_> = function.named.iter().filter(|it| !is_required(it)).collect();
        let mut calls =
            vec![Call { positional: &function.positional, named: function.named.iter().collect() }];
        if required < function.positional.len() || !optional.is_empty() {
            calls.push(passing(required, None));
        }
        calls.extend((required + 1..function.positional.len()).map(|count| passing(count, None)));
        if optional.len() > 1 {
            calls.extend(optional.into_iter().map(|named| passing(required, Some(named))));
        }
        calls.truncate(MAX_CALLS);
        calls
    }

    /// Whether [`Call::all_of`] has every way to pass the parameters.
    pub fn are_all_tried(function: &Function) -> bool {
        let optional = function.named.iter().filter(|it| !it.modifiers.has(Modifier::Required));
        optional.count() <= 2 && function.positional.len() < function.required_count + MAX_CALLS
    }

    pub fn parameters(&self) -> impl Iterator<Item = &'f VariableDeclaration> {
        self.positional.iter().chain(self.named.iter().copied())
    }

    pub fn is_named(&self, parameter: &VariableDeclaration) -> bool {
        self.named.iter().any(|it| it.variable == parameter.variable)
    }

    /// `values` has one for each of the [parameters](Call::parameters).
    pub fn arguments(&self, types: Vec<Type>, mut values: Vec<Expr>) -> Arguments {
        let named = values.split_off(self.positional.len());
        let named = self.named.iter().map(|it| it.variable.name()).zip(named).collect();
        Arguments { types, positional: values, named }
    }
}

/// A member as a function of what a use of it passes.
pub(super) fn as_function(member: &Member, usage: Usage) -> Function {
    let mut signature = Function::default();
    if let Some(function) = member.function() {
        signature.type_parameters.clone_from(&function.type_parameters);
        signature.positional.clone_from(&function.positional);
        signature.required_count = function.required_count;
        signature.named.clone_from(&function.named);
    } else if usage == Usage::Set {
        let mut value = Variable::fresh("value").declare(assigned_type(member));
        value.modifiers = member.modifiers;
        (signature.positional, signature.required_count) = (vec![value], 1);
    }
    signature
}

pub(super) fn assigned_type(setter: &Member) -> Type {
    match &setter.kind {
        MemberKind::Field { ty, .. } => ty.clone(),
        _ => setter
            .function()
            .and_then(|it| it.positional.first())
            .map_or(Type::Dynamic, |it| it.ty.clone()),
    }
}

fn assigned(arguments: Arguments) -> Expr {
    arguments.positional.into_iter().next().unwrap_or_else(Expr::null)
}

pub(super) fn static_use(
    target: MemberRef,
    member: &Member,
    usage: Usage,
    arguments: Arguments,
) -> Expr {
    match (usage, &member.kind) {
        (Usage::Set, _) => ExprKind::StaticSet { target, value: assigned(arguments).into() }.into(),
        (_, MemberKind::Constructor { .. }) => Expr::construct(target, arguments),
        _ if is_readable(member) => ExprKind::StaticGet(target).into(),
        _ => Expr::static_invoke(target, arguments),
    }
}

pub(super) fn instance_use(
    receiver: Expr,
    member: &Member,
    usage: Usage,
    arguments: Arguments,
) -> Expr {
    match usage {
        Usage::Set => receiver.set(member.name, assigned(arguments)),
        _ if is_readable(member) => receiver.get(member.name),
        _ if member.name.text.as_str() == "==" => receiver.equals(assigned(arguments)),
        _ => receiver.invoke(member.name, arguments),
    }
}
