//! A slip in the platform's text would read as a member that it lacks, so the text is checked whole.

use std::collections::BTreeSet;

use lockstep::kernel::{
    self, Dispatch, Expr, ExprKind, Hierarchy, Modifier, Name, Program, Usage, Visitor,
};
use lockstep::platform;

#[test]
fn the_platform_is_well_formed_and_refers_only_to_itself() {
    let problems = kernel::verify(platform::program(), &Program::default());
    let problems: Vec<_> = problems.iter().map(ToString::to_string).collect();
    assert_eq!(problems, [""; 0]);
}

#[test]
fn every_name_in_a_typed_call_is_declared_somewhere() {
    struct UsedNames(BTreeSet<(Name, bool)>);
    impl Visitor for UsedNames {
        fn expr(&mut self, expr: &Expr) {
            if let ExprKind::Get { selector, .. }
            | ExprKind::Set { selector, .. }
            | ExprKind::Invoke { selector, .. } = &expr.kind
                && selector.dispatch != Dispatch::Dynamic
            {
                self.0.insert((selector.name, matches!(expr.kind, ExprKind::Set { .. })));
            }
            expr.walk(self);
        }
    }
    let mut used = UsedNames(BTreeSet::new());
    platform::program().walk(&mut used);
    assert!(used.0.contains(&("moveNext".into(), false)));
    for (_, member) in platform::program().members().filter(|(_, it)| it.is_instance_member()) {
        for usage in [Usage::Get, Usage::Set].into_iter().filter(|&usage| member.supports(usage)) {
            used.0.remove(&(member.name, usage == Usage::Set));
        }
    }
    let is_record_field = |name: Name| name.text.as_str().starts_with('$');
    used.0.retain(|&(name, _)| !is_record_field(name));
    assert_eq!(used.0, BTreeSet::new());
}

#[test]
fn every_concrete_class_has_all_the_public_members_of_its_supertypes() {
    let nothing = Program::default();
    let hierarchy = Hierarchy::new(platform::program(), &nothing);
    let mut missing = BTreeSet::new();
    for class in platform::program().classes().filter(|it| !it.modifiers.has(Modifier::Abstract)) {
        let supertypes = hierarchy.supertypes(&class.this_type());
        let promised = supertypes.iter().flat_map(|it| &hierarchy.class(it.class).unwrap().members);
        for member in promised.filter(|it| it.is_instance_member() && !it.name.is_private()) {
            let is_missing = |usage| {
                member.supports(usage)
                    && hierarchy.dispatch(class.reference, member.name, usage).is_none()
            };
            if is_missing(Usage::Get) || is_missing(Usage::Set) {
                missing.insert(class.reference.member_named(member.name).to_string());
            }
        }
    }
    assert_eq!(missing, BTreeSet::new());
}
