use rustc_hash::FxHashMap;

use super::Bug;
use crate::kernel::{
    Class, ClassRef, Dispatch, Expr, ExprKind, Hierarchy, MemberKind, Modifier, Program, Rewriter,
    Selector, Type, Usage,
};
use crate::transforms::Pass;
use crate::transforms::mixins::Mixins;

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Mixins,
        name: "mixins/super-skips-applications",
        summary: "binds a mixin's super calls to the base class, not to the previous application",
        run: super_skips_applications,
    },
    Bug {
        of: &Mixins,
        name: "mixins/lost-default-values",
        summary: "an application's constructors and methods lose their default values",
        run: |program, platform| after(program, platform, lose_default_values),
    },
    Bug {
        of: &Mixins,
        name: "mixins/erased-type-arguments",
        summary: "copies a generic mixin's code with dynamic for its type parameters",
        run: erased_type_arguments,
    },
    Bug {
        of: &Mixins,
        name: "mixins/reversed-fields",
        summary: "copies a mixin's fields, and so runs their initializers, in reverse order",
        run: |program, platform| after(program, platform, |class| class.members.reverse()),
    },
];

/// Runs the correct pass, and then `spoil` on each class that was an application.
fn after(program: &mut Program, platform: &Program, spoil: impl FnMut(&mut Class)) {
    Mixins.run(program, platform);
    program.classes_mut().filter(|class| was_application(class)).for_each(spoil);
}

fn was_application(class: &Class) -> bool {
    class.modifiers.has(Modifier::EliminatedMixin)
}

fn super_skips_applications(program: &mut Program, platform: &Program) {
    Mixins.run(program, platform);
    let flat = program.clone();
    let hierarchy = Hierarchy::new(&flat, platform);
    after(program, platform, |class| {
        if let Some(base) = hierarchy.superclasses(class.reference).find(|it| !was_application(it))
        {
            class.walk_mut(&mut BindSuperCalls { hierarchy: &hierarchy, base: base.reference });
        }
    });
}

struct BindSuperCalls<'a> {
    hierarchy: &'a Hierarchy<'a>,
    base: ClassRef,
}

impl Rewriter for BindSuperCalls<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        if let ExprKind::SuperInvoke { selector, arguments } = &mut expr.kind
            && let Some((owner, member)) =
                self.hierarchy.dispatch(self.base, selector.name, Usage::Get)
            && matches!(member.kind, MemberKind::Procedure { .. })
        {
            let target = Dispatch::Direct(owner.reference.member_named(selector.name));
            let selector = Selector::new(selector.name, target);
            *expr = Expr::this().invoke(selector, std::mem::take(arguments)).or_at(expr.position);
        }
    }
}

fn lose_default_values(class: &mut Class) {
    for function in class.members.iter_mut().filter_map(|member| member.function_mut()) {
        function.parameters_mut().for_each(|parameter| parameter.initializer = None);
    }
}

fn erased_type_arguments(program: &mut Program, platform: &Program) {
    let mut declared = FxHashMap::default();
    for class in program.classes_mut() {
        if let Some(mixin) = &mut class.mixin {
            declared.insert(class.reference, mixin.clone());
            mixin.arguments = mixin.arguments.iter().map(|_| Type::Dynamic).collect();
        }
    }
    after(program, platform, |class| {
        if let (Some(erased), Some(mixin)) =
            (class.interfaces.last_mut(), declared.remove(&class.reference))
        {
            *erased = mixin;
        }
    });
}
