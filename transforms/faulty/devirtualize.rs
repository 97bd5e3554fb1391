use super::Bug;
use crate::kernel::{Class, ClassRef, Dispatch, ExprKind, Hierarchy, Program};
use crate::transforms::Pass;
use crate::transforms::devirtualize::{Devirtualize, devirtualize};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Devirtualize,
        name: "devirtualize/implementers-overlooked",
        summary: "counts the classes that extend the bound, but not those that implement it",
        run: |program, platform| devirtualize(program, platform, superclasses),
    },
    Bug {
        of: &Devirtualize,
        name: "devirtualize/children-only",
        summary: "counts the direct subtypes of the bound, but not theirs",
        run: |program, platform| devirtualize(program, platform, itself_and_parents),
    },
    Bug {
        of: &Devirtualize,
        name: "devirtualize/unchecked-dynamic-call",
        summary: "treats a dynamic call as typed, and so loses the checks of its arguments",
        run: unchecked_dynamic_call,
    },
];

fn superclasses(class: &Class, hierarchy: &Hierarchy) -> Vec<ClassRef> {
    hierarchy.superclasses(class.reference).map(|it| it.reference).collect()
}

fn itself_and_parents(class: &Class, _: &Hierarchy) -> Vec<ClassRef> {
    class.supertypes().map(|it| it.class).chain([class.reference]).collect()
}

fn unchecked_dynamic_call(program: &mut Program, platform: &Program) {
    program.rewrite_exprs(|mut expr| {
        if let ExprKind::Invoke { selector, .. } = &mut expr.kind
            && selector.dispatch == Dispatch::Dynamic
        {
            selector.dispatch = Dispatch::Interface(None);
        }
        expr
    });
    Devirtualize.run(program, platform);
}
