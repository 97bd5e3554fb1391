//! A use of an instance member becomes direct if every possible receiver has the same member.
//!
//! ```text
//! class A { method f() {} method g() {} }
//! class B extends A { method g() {} }
//!
//! method use(A a) { a.f(); a.g(); }        method use(A a) { a.{=A::f}(); a.g(); }
//! ```
//!
//! The receiver's declared type, or else the interface target, gives a class that bounds it. The
//! possible receivers are the concrete classes that extend or implement that bound, which holds
//! only if the program is whole, so only `main` is preserved. An access is left alone if
//!
//! - it is dynamic, and so must check its arguments;
//! - the bound is a class of the platform, which has subclasses that we do not see;
//! - a receiver lacks the member, and so would call `noSuchMethod`;
//! - the receiver may be null, as any may be in a program with code from before null safety.

use rustc_hash::FxHashMap;

use super::mixins::Mixins;
use super::{Construct, Pass, Preserves};
use crate::kernel::{
    Class, ClassRef, Dispatch, Expr, ExprKind, Hierarchy, MemberKind, MemberRef, Modifier, Name,
    Nullability, ProcedureKind, Program, Rewriter, Type, Usage, Variable, VariableDeclaration,
    Visitor,
};

pub(super) struct Devirtualize;

impl Pass for Devirtualize {
    fn name(&self) -> &str {
        "devirtualize"
    }

    fn summary(&self) -> &str {
        "dynamic dispatch to direct calls, by whole-program class hierarchy analysis"
    }

    fn rewrites(&self) -> &[Construct] {
        &[Construct::InstanceAccess]
    }

    /// A mixin's member is a different member in each application.
    fn requires(&self) -> &[&dyn Pass] {
        &[&Mixins]
    }

    fn preserves(&self) -> Preserves {
        Preserves::Main
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        devirtualize(program, platform, |class, hierarchy| {
            hierarchy.supertypes(&class.this_type()).iter().map(|it| it.class).collect()
        });
    }
}

/// `bounds_of` gives the classes whose type admits an instance of a class.
pub(super) fn devirtualize(
    program: &mut Program,
    platform: &Program,
    bounds_of: fn(&Class, &Hierarchy) -> Vec<ClassRef>,
) {
    let original = program.clone();
    let hierarchy = Hierarchy::new(&original, platform);
    let mut receivers = FxHashMap::<_, Vec<_>>::default();
    for class in original.classes().filter(|class| !class.modifiers.has(Modifier::Abstract)) {
        let bounds = bounds_of(class, &hierarchy).into_iter();
        for bound in bounds.filter(|bound| hierarchy.is_own(bound.library)) {
            receivers.entry(bound).or_default().push(class.reference);
        }
    }
    let is_null_safe = !has_legacy_types(program);
    let (class, variables, targets) = Default::default();
    program.walk_mut(&mut Accesses {
        hierarchy,
        receivers,
        is_null_safe,
        class,
        variables,
        targets,
    });
}

struct Accesses<'p> {
    hierarchy: Hierarchy<'p>,
    receivers: FxHashMap<ClassRef, Vec<ClassRef>>,
    is_null_safe: bool,
    class: Option<ClassRef>,
    variables: FxHashMap<Variable, Option<ClassRef>>,
    targets: FxHashMap<(ClassRef, Name, Usage), Option<MemberRef>>,
}

impl Rewriter for Accesses<'_> {
    fn class(&mut self, class: &mut Class) {
        self.class = Some(class.reference);
        class.walk_mut(self);
    }

    fn declaration(&mut self, declaration: &mut VariableDeclaration) {
        declaration.walk_mut(self);
        self.variables.insert(declaration.variable, class_of(&declaration.ty));
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        let is_call = matches!(expr.kind, ExprKind::Invoke { .. });
        let (receiver, selector, usage) = match &mut expr.kind {
            ExprKind::Get { receiver, selector } | ExprKind::Invoke { receiver, selector, .. } => {
                (receiver, selector, Usage::Get)
            }
            ExprKind::Set { receiver, selector, .. } => (receiver, selector, Usage::Set),
            _ => return,
        };
        if let Dispatch::Interface(interface_target) = selector.dispatch
            && let Some(bound) = self.bound(receiver, interface_target)
            && let Some(target) = self.only_target(bound, selector.name, usage)
            && (!is_call || self.is_method(target))
        {
            selector.dispatch = Dispatch::Direct(target);
        }
    }
}

impl Accesses<'_> {
    /// A class that the receiver is sure to be an instance of.
    fn bound(&self, receiver: &Expr, interface_target: Option<MemberRef>) -> Option<ClassRef> {
        let declared = match &receiver.kind {
            ExprKind::This => return self.class,
            ExprKind::New { constructor, .. } => return constructor.class_ref(),
            _ if !self.is_null_safe => return None,
            ExprKind::VariableGet { promoted: Some(ty), .. } | ExprKind::As { ty, .. } => {
                class_of(ty)
            }
            ExprKind::VariableGet { variable, .. } => *self.variables.get(variable)?,
            _ => None,
        };
        declared.or_else(|| interface_target?.class_ref())
    }

    fn only_target(&mut self, bound: ClassRef, name: Name, usage: Usage) -> Option<MemberRef> {
        let hierarchy = &self.hierarchy;
        let target_in = |&class: &ClassRef| {
            let (owner, _) = hierarchy.dispatch(class, name, usage)?;
            // A mixin that is left is one that we do not know, and may override anything.
            let mut below =
                hierarchy.superclasses(class).take_while(|it| it.reference != owner.reference);
            let is_sure =
                hierarchy.is_own(owner.reference.library) && below.all(|it| it.mixin.is_none());
            is_sure.then(|| owner.reference.member_named(name))
        };
        *self.targets.entry((bound, name, usage)).or_insert_with(|| {
            let mut targets = self.receivers.get(&bound)?.iter().map(target_in);
            let first = targets.next()?;
            first.filter(|_| targets.all(|target| target == first))
        })
    }

    fn is_method(&self, target: MemberRef) -> bool {
        use ProcedureKind::{Method, Operator};
        let kind = self.hierarchy.member(target, Usage::Get).map(|member| &member.kind);
        matches!(kind, Some(MemberKind::Procedure { kind: Method | Operator, .. }))
    }
}

fn class_of(ty: &Type) -> Option<ClassRef> {
    match ty {
        Type::Interface(interface, Nullability::NonNullable) => Some(interface.class),
        _ => None,
    }
}

fn has_legacy_types(program: &Program) -> bool {
    struct Legacy(bool);
    impl Visitor for Legacy {
        fn ty(&mut self, ty: &Type) {
            self.0 |= ty.nullability() == Nullability::Legacy;
        }
    }
    let mut legacy = Legacy(false);
    program.walk(&mut legacy);
    legacy.0
}
