//! The arguments of calls.

use super::Generator;
use super::table::Construct;
use super::ty::{Signature, Ty};
use crate::kernel::{Arguments, Cast, Expr, ExprKind, Function, MemberRef, Variable};

impl Generator {
    /// Arguments for a call whose result should fit `wanted`, and the signature that it then has.
    pub(super) fn arguments(
        &mut self,
        signature: &Signature,
        wanted: &Ty,
    ) -> (Arguments, Signature) {
        let mut arguments = Arguments::default();
        let mut signature = signature.clone();
        if let Some(parameter) = signature.type_parameter {
            let is_fixed = signature.returns_its_argument() && *wanted != Ty::Void;
            let argument =
                if is_fixed { wanted.clone() } else { self.type_within(parameter.bound) };
            signature = signature.instantiate(&argument);
            arguments.types.push(argument.kernel());
        }
        let optional = &signature.optional[..self.random.between(0, signature.optional.len())];
        arguments.positional =
            signature.required.iter().chain(optional).map(|ty| self.expr(ty)).collect();
        let mut named = signature.named.clone();
        named.retain(|parameter| parameter.is_required || self.random.percent(70));
        self.random.shuffle(&mut named);
        arguments.named = named.iter().map(|it| (it.name, self.expr(&it.ty))).collect();
        (arguments, signature)
    }

    /// Sometimes makes `call` one whose source has a named argument before a positional one. The
    /// front end binds what comes first in variables.
    pub(super) fn reordered(&mut self, mut call: Expr, signature: &Signature) -> Expr {
        let arguments = match &mut call.kind {
            ExprKind::StaticInvoke { arguments, .. }
            | ExprKind::Invoke { arguments, .. }
            | ExprKind::New { arguments, .. } => arguments,
            _ => return call,
        };
        let Arguments { positional, named, .. } = arguments;
        if named.is_empty() || positional.is_empty() || !self.chooses(Construct::NamedFirst) {
            return call;
        }
        let early = positional.iter_mut().zip(&signature.required);
        let early = early.take(self.random.below(signature.required.len()));
        let mut variables = Vec::new();
        let mut bind = |g: &mut Self, value: &mut Expr, ty: &Ty| {
            let variable = Variable::fresh(g.name("t"));
            variables.push(
                variable.define_final(ty.kernel(), std::mem::replace(value, variable.into())),
            );
        };
        early.for_each(|(value, ty)| bind(self, value, ty));
        let count = self.random.between(1, named.len());
        for (name, value) in &mut named[..count] {
            let Some(parameter) = signature.named.iter().find(|it| it.name == *name) else {
                continue;
            };
            if self.random.percent(70) {
                bind(self, value, &parameter.ty);
            } else {
                bind(self, value, &Ty::Dynamic);
                *value = implicit_cast(value.take(), &parameter.ty);
            }
        }
        variables.into_iter().rfold(call, |body, variable| Expr::let_in(variable, body))
    }

    /// A function without a body, with the defaults of the last parameters of `target`, and the
    /// arguments that pass its parameters on.
    pub(super) fn forwarder(
        &mut self,
        target: MemberRef,
        signature: &Signature,
    ) -> (Function, Arguments) {
        let (mut function, _) = self.scoped(|g| g.open_function(signature));
        let originals =
            Vec::from_iter(self.function_of(target).into_iter().flat_map(Function::parameters));
        let own = Vec::from_iter(function.parameters_mut());
        for (own, original) in own.into_iter().rev().zip(originals.into_iter().rev()) {
            own.initializer.clone_from(&original.initializer);
        }
        let arguments = Arguments {
            types: Vec::new(),
            positional: function.positional.iter().map(|it| it.variable.into()).collect(),
            named: function
                .named
                .iter()
                .map(|it| (it.variable.name(), it.variable.into()))
                .collect(),
        };
        (function, arguments)
    }
}

fn implicit_cast(value: Expr, ty: &Ty) -> Expr {
    let cast = Cast { is_type_error: true, is_for_dynamic: true, ..Cast::default() };
    ExprKind::As { operand: value.into(), ty: ty.kernel(), cast }.into()
}
