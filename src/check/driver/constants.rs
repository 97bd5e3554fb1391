//! The constants that a client can write, and so can test a result against with `identical`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Driver, label};
use crate::check::visibility::each_class;
use crate::kernel::{
    ClassRef, Composite, Constant, Expr, ExprKind, Function, LibraryRef, Member, MemberKind,
    Modifier, Stmt, Type, Usage, Variable,
};
use crate::machine::type_text;

/// Of those that no declaration names.
const MAX_WRITTEN_PER_CLASS: usize = 16;

impl Driver<'_, '_> {
    /// For each class, a function from an object to the name of the constant that it is.
    pub(super) fn add_constant_names(&mut self) {
        let mut by_class: BTreeMap<ClassRef, Vec<(String, Expr)>> = BTreeMap::new();
        for (class, name, constant) in self.declared_constants() {
            by_class.entry(class).or_default().push((name, constant));
        }
        for (class, written) in self.written_constants() {
            by_class
                .entry(class)
                .or_default()
                .extend(written.into_iter().take(MAX_WRITTEN_PER_CLASS));
        }
        for (class, constants) in by_class {
            self.add_table_for("Constants", class, move |_| naming(&constants));
        }
    }

    fn declared_constants(&self) -> Vec<(ClassRef, String, Expr)> {
        let is_object = |field: &Member| {
            let MemberKind::Field { initializer: Some(value), .. } = &field.kind else {
                return false;
            };
            field.modifiers.has(Modifier::Const)
                && matches!(value.kind, ExprKind::Constant(Constant::Composite(_)))
        };
        let public = self.pair.programs[0].members().filter(|&(reference, field)| {
            self.pair.visibility.can_use(reference, field)
                && self
                    .pair
                    .declared(reference, Usage::Get)
                    .is_some_and(|both| both.into_iter().all(is_object))
        });
        let named = public.map(|(reference, field)| {
            let class = match field.value_type() {
                Type::Interface(ty, _) if self.pair.both_have(ty.class) => ty.class,
                _ => ClassRef::object(),
            };
            (class, label(reference, false), ExprKind::StaticGet(reference).into())
        });
        named.collect()
    }

    /// The lists and objects of plain values that the code of either program holds.
    fn written_constants(&self) -> BTreeMap<ClassRef, BTreeMap<String, Expr>> {
        let mut known = FxHashMap::default();
        let mut can_write =
            |class| *known.entry(class).or_insert_with(|| self.can_write_constant_of(class));
        let written = self.reach.totals.flat_constants.iter().filter_map(|constant| {
            let Constant::Composite(composite) = constant else { return None };
            let parts =
                composite.parts().into_iter().map(plain_text).collect::<Vec<_>>().join(", ");
            let (ty, text) = match &**composite {
                Composite::List { element_type, .. } => {
                    let text = format!("const <{}>[{parts}]", type_text(element_type));
                    (Type::core("List", [element_type.clone()]), text)
                }
                Composite::Instance { ty, .. } if can_write(ty.class) => {
                    let ty = Type::from(ty.clone());
                    let text = format!("the constant {} of ({parts})", type_text(&ty));
                    (ty, text)
                }
                _ => return None,
            };
            let mut is_nameable = true;
            each_class(&ty, &mut |it| {
                is_nameable &= self.pair.both_have(it) && self.pair.visibility.can_name(it)
            });
            let Type::Interface(ty, _) = ty else { return None };
            is_nameable.then(|| (ty.class, text, constant.clone().into()))
        });
        let mut by_class: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (class, text, constant) in written {
            by_class.entry(class).or_default().entry(text).or_insert(constant);
        }
        by_class
    }

    /// The constant must mean the same in both programs, so the class must be unchanged.
    fn can_write_constant_of(&self, class: ClassRef) -> bool {
        let constant_parts = self.pair.hierarchies.each_ref().map(|hierarchy| {
            let members = hierarchy.superclasses(class).flat_map(|it| &it.members);
            let parts = members.filter(|it| match it.kind {
                MemberKind::Field { .. } => !it.is_static(),
                MemberKind::Constructor { .. } => true,
                MemberKind::Procedure { .. } => false,
            });
            Vec::from_iter(
                parts.map(|it| crate::text::fingerprint(class.member_named(it.name), it)),
            )
        });
        let is_open = self.pair.original().class(class).is_some_and(|class| {
            !class.modifiers.has(Modifier::Enum)
                && self.pair.generative_constructors(class).all(|it| !it.name.is_private())
        });
        is_open && constant_parts[0] == constant_parts[1]
    }
}

fn naming(constants: &[(String, Expr)]) -> Function {
    let object = Variable::fresh("object");
    let cases = constants.iter().map(|(name, constant)| {
        let identical = LibraryRef::core().member("identical");
        let is_it = Expr::static_invoke(identical, [object.into(), constant.clone()]);
        Stmt::if_then(is_it, Stmt::returning(Expr::string(name)))
    });
    Function::new(vec![object.declare(Type::object())], Type::Dynamic, Stmt::block(cases))
}

fn plain_text(constant: &Constant) -> String {
    match constant {
        Constant::Bool(value) => value.to_string(),
        Constant::Int(value) => value.to_string(),
        Constant::Double(value) => value.to_string(),
        Constant::String(text) => format!("{text:?}"),
        _ => "null".into(),
    }
}
