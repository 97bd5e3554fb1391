//! The getters through which objects and statics are compared: those that both programs have.

use rustc_hash::FxHashSet;

use super::calls::is_readable;
use super::{label, list, new_harness, thunk, type_literal};
use crate::check::pair::{Pair, is_external, is_field};
use crate::check::reach::{Code, Reach};
use crate::kernel::{
    Expr, ExprKind, Function, Member, MemberRef, Modifier, Stmt, Type, Usage, Variable,
};

/// A function from an object to the `Description` of its nearest class that both programs have.
pub(super) fn describe(pair: &Pair) -> Function {
    let object = Variable::fresh("object");
    let mut classes: Vec<_> = pair.classes().collect();
    // A class has more supertypes than any of its supertypes has.
    classes.sort_by_cached_key(|it| {
        std::cmp::Reverse(pair.original().supertypes(&it.this_type()).len())
    });
    let cases = classes.into_iter().map(|class| {
        let getters = pair.instance_members(class, Usage::Get).into_iter();
        let properties = getters.filter_map(|both| {
            let both = both.map(|(_, member)| member);
            property(both[0].name.to_string(), both, Expr::from(object).get(both[0].name))
        });
        let ty =
            Type::interface(class.reference, class.type_parameters.iter().map(|_| Type::Dynamic));
        let description =
            new_harness("Description", [type_literal(ty.clone()), list(Type::Dynamic, properties)]);
        Stmt::if_then(Expr::from(object).test(ty), Stmt::returning(description))
    });
    Function::new(vec![object.declare(Type::object())], Type::Dynamic, Stmt::block(cases))
}

/// The static fields that an entry may change, and the static getters that read those directly.
pub(super) fn watched_statics(
    pair: &Pair,
    reach: &Reach,
    reached: &[Code],
    is_all: bool,
) -> Vec<Expr> {
    let as_static = |code: &Code| match *code {
        Code::Static(member) => Some(member),
        Code::Instance(_) => None,
    };
    let mut candidates: Vec<MemberRef> = reached.iter().filter_map(as_static).collect();
    if !is_all {
        candidates.extend(pair.programs[0].members().map(|(reference, _)| reference));
    }
    let is_variable = |member: &Member| {
        is_field(member) && member.is_static() && !member.modifiers.has(Modifier::Const)
    };
    candidates.retain(|&it| {
        pair.hierarchies.iter().any(|side| side.member(it, Usage::Get).is_some_and(is_variable))
    });
    let renamed = candidates.iter().filter(|&&field| pair.declared(field, Usage::Get).is_none());
    let readers = renamed.flat_map(|&field| reach.users(Code::Static(field))).filter_map(as_static);
    let mut seen = FxHashSet::default();
    let watched = candidates.iter().copied().chain(readers).filter(|&member| seen.insert(member));
    let watch = |member: MemberRef| {
        property(
            label(member, false),
            pair.declared(member, Usage::Get)?,
            ExprKind::StaticGet(member).into(),
        )
    };
    watched.filter_map(watch).collect()
}

fn property(name: String, both: [&Member; 2], read: Expr) -> Option<Expr> {
    let distance = Expr::int(if both.iter().any(|member| is_field(member)) { 0 } else { 2 });
    let is_getter = both.iter().all(|member| is_readable(member) && !is_external(member));
    is_getter.then(|| new_harness("Property", [Expr::string(&name), distance, thunk(read).into()]))
}
