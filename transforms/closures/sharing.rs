//! Puts the shared variables of each member in cells.

use crate::kernel::{
    ClassRef, Expr, Function, Initializer, Library, Member, MemberKind, Modifier, Name, Rewriter,
    Stmt, Type, VariableDeclaration, Visitor,
};
use crate::transforms::cells::{Cell, Cells, FunctionsToVariables, vector};
use crate::transforms::names::Names;
use crate::transforms::variables::{Distinct, Uses};

pub(super) fn share_through_cells(library: &mut Library, names: &mut Names) {
    for member in &mut library.members {
        let uses = prepare(member);
        Cells::new(Cell::Vector, |it| uses.is_shared(it)).member(member);
    }
    for class in &mut library.classes {
        let mut added = Vec::new();
        for member in &mut class.members {
            let uses = prepare(member);
            if initializers_need_a_cell(member, &uses) {
                let name = library.reference.name(&names.fresh("_#cells"));
                added.extend(split_constructor(member, class.reference, name, &uses));
            } else {
                Cells::new(Cell::Vector, |it| uses.is_shared(it)).member(member);
            }
        }
        class.members.append(&mut added);
    }
}

fn prepare(member: &mut Member) -> Uses {
    Distinct::default().member(member);
    FunctionsToVariables.member(member);
    Uses::of(|uses| uses.member(member))
}

fn initializers_need_a_cell(member: &Member, uses: &Uses) -> bool {
    let MemberKind::Constructor { initializers, .. } = &member.kind else { return false };
    let parameters = Uses::of(|uses| initializers.iter().for_each(|it| uses.initializer(it))).free;
    parameters.into_iter().any(|it| uses.is_shared(it))
}

/// Only a parameter is in scope in both the initializers and the body. So the constructor makes
/// the cells and redirects to a new one, which is returned, that takes them as its parameters.
fn split_constructor(
    constructor: &mut Member,
    class: ClassRef,
    name: Name,
    uses: &Uses,
) -> Option<Member> {
    constructor.modifiers = constructor.modifiers.without(Modifier::Const);
    let MemberKind::Constructor { function, initializers } = &mut constructor.kind else {
        return None;
    };
    let pass_on = |parameter: &VariableDeclaration| {
        let variable = parameter.variable;
        if uses.is_shared(variable) {
            (variable.declare(Type::Dynamic), vector(vec![variable.into()]))
        } else {
            (variable.declare(parameter.ty.clone()), variable.into())
        }
    };
    let (parameters, arguments): (_, Vec<Expr>) = function.parameters().map(pass_on).unzip();
    let redirect = Initializer::Redirect(class.member_named(name), arguments.into());
    let mut initializers = std::mem::replace(initializers, vec![redirect]);
    let mut body = function.body.as_deref_mut().map_or(Stmt::block([]), Stmt::take);

    let mut cells = Cells::new(Cell::Vector, |it| uses.is_shared(it));
    cells.moved.extend(function.parameters().map(|it| (it.variable, it.ty.clone())));
    initializers.iter_mut().for_each(|it| cells.initializer(it));
    cells.stmt(&mut body);
    let function = Function::new(parameters, function.return_type.clone(), body);
    Some(Member::constructor(name, function, initializers))
}
