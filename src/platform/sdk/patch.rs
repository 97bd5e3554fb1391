//! Giving an SDK's external members the bodies that the VM has in C++ or generates.
//!
//! A patch is Kernel text with the same libraries and classes as the SDK. Each of its members:
//! - gives its body to the SDK's external member of that name, which keeps its own signature;
//! - if it is a field, takes the place of the external getter and setter;
//! - does the same to a member that has code only if it says `@override`;
//! - is added, if the SDK has no such member and the patch gives it a type.

use rustc_hash::FxHashMap;

use crate::kernel::{
    Expr, ExprKind, Function, Library, Member, MemberKind, Modifier, Program, Rewriter, Type,
    TypeParameter, TypeVariable, Variable,
};

/// What is for a class that the SDK lacks is left out. A library that it lacks is added.
pub(super) fn apply(patch: Program, sdk: &mut Program, is_own: impl Fn(&Library) -> bool) {
    for library in patch.libraries {
        if is_own(&library) {
            sdk.libraries.push(library);
            continue;
        }
        let same = sdk.libraries.iter_mut().find(|it| it.reference == library.reference);
        let Some(target) = same else { continue };
        for class in library.classes {
            if let Some(target) =
                target.classes.iter_mut().find(|it| it.reference == class.reference)
            {
                let mut renaming = Renaming::default();
                renaming.pair_types(&class.type_parameters, &target.type_parameters);
                class.members.into_iter().for_each(|it| renaming.patch(it, &mut target.members));
            }
        }
        library
            .members
            .into_iter()
            .for_each(|it| Renaming::default().patch(it, &mut target.members));
    }
}

/// From the patch's parameters to the SDK's.
#[derive(Default)]
struct Renaming {
    variables: FxHashMap<Variable, Variable>,
    types: FxHashMap<TypeVariable, TypeVariable>,
    /// The variables that the latest body names, once they are renamed.
    used: Vec<Variable>,
}

impl Renaming {
    fn patch(&mut self, mut patch: Member, members: &mut Vec<Member>) {
        let overrides = !std::mem::take(&mut patch.annotations).is_empty();
        let is_replaceable = |it: &Member| overrides || it.modifiers.has(Modifier::External);
        let usages = Vec::from_iter(patch.usages());
        let name = patch.name;
        let is_same =
            |it: &Member| it.name == name && usages.iter().any(|&usage| it.supports(usage));
        match (members.iter_mut().find(|it| is_same(it)), &patch.kind) {
            (Some(member), _) if !is_replaceable(member) => {}
            (Some(member), MemberKind::Procedure { .. }) => {
                if let (Some(from), Some(to)) = (patch.function_mut(), member.function_mut())
                    && !self.move_body(from, to)
                    && overrides
                {
                    // The SDK's own code would mean something else without the VM.
                    to.body =
                        Some(super::unsupported(&format!("{name} with other parameters")).into());
                }
            }
            (None, MemberKind::Procedure { function, .. })
                if function.return_type == Type::Dynamic && is_untyped(function) => {}
            _ => {
                members.retain(|it| !is_same(it));
                self.member(&mut patch);
                members.push(patch);
            }
        }
    }

    /// Signature shaking may have dropped a parameter. If the patch uses that, it does not apply.
    fn move_body(&mut self, from: &mut Function, to: &mut Function) -> bool {
        let is_as_many = from.positional.len() == to.positional.len();
        let positional = from.positional.iter().zip(&to.positional).filter(|_| is_as_many);
        let named = from.named.iter().filter_map(|own| {
            Some((own, to.named.iter().find(|it| it.variable.name() == own.variable.name())?))
        });
        self.variables
            .extend(positional.chain(named).map(|(own, theirs)| (own.variable, theirs.variable)));
        self.pair_types(&from.type_parameters, &to.type_parameters);
        self.used.clear();
        from.body.iter_mut().for_each(|body| self.stmt(body));
        let applies = from.parameters().all(|it| !self.used.contains(&it.variable));
        if applies {
            (to.body, to.body_kind) = (from.body.take(), from.body_kind);
        }
        applies
    }

    fn pair_types(&mut self, own: &[TypeParameter], theirs: &[TypeParameter]) {
        self.types
            .extend(own.iter().zip(theirs).map(|(own, theirs)| (own.variable, theirs.variable)));
    }
}

fn is_untyped(function: &Function) -> bool {
    function.parameters().all(|parameter| parameter.ty == Type::Dynamic)
}

impl Rewriter for Renaming {
    fn expr(&mut self, expr: &mut Expr) {
        if let ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. } =
            &mut expr.kind
        {
            *variable = *self.variables.get(variable).unwrap_or(variable);
            self.used.push(*variable);
        }
        expr.walk_mut(self);
    }

    fn ty(&mut self, ty: &mut Type) {
        let unmarked = crate::kernel::Nullability::NonNullable;
        *ty =
            ty.substitute(&|variable| Some(Type::Parameter(*self.types.get(&variable)?, unmarked)));
    }
}
