//! Edits that remove a parameter from functions and from their calls.

use super::choice::Choice;
use super::pieces::{Reads, simplest_of};
use super::references::{Node, change_instances, each, each_expr, retain_members};
use crate::kernel::{
    Arguments, ExprKind, Function, Member, MemberRef, Program, Rewriter, Substitution, Symbol,
    Type, Usage,
};

#[derive(Clone, Copy)]
enum Parameter {
    Positional(usize),
    Named(Symbol),
}

impl Parameter {
    fn all(function: &Function) -> impl Iterator<Item = Parameter> {
        let named = function.named.iter().map(|it| Parameter::Named(it.variable.name()));
        (0..function.positional.len()).map(Parameter::Positional).chain(named)
    }

    /// Removes it, and has `walk` replace its uses by a constant.
    fn remove_from<T>(
        self,
        owner: &mut T,
        function: fn(&mut T) -> Option<&mut Function>,
        walk: fn(&mut T, &mut Reads),
    ) {
        let Some(function) = function(owner) else { return };
        let removed = match self {
            Parameter::Positional(index) if index < function.positional.len() => {
                function.required_count -= usize::from(index < function.required_count);
                function.positional.remove(index)
            }
            Parameter::Named(name) => {
                let index = function.named.iter().position(|it| it.variable.name() == name);
                let Some(index) = index else { return };
                function.named.remove(index)
            }
            Parameter::Positional(_) => return,
        };
        let value = removed.initializer.map_or_else(|| simplest_of(&removed.ty), |it| *it);
        walk(owner, &mut Reads(removed.variable, &value));
    }

    fn stop_passing(self, arguments: &mut Arguments) {
        match self {
            Parameter::Positional(index) if index < arguments.positional.len() => {
                arguments.positional.remove(index);
            }
            Parameter::Positional(_) => {}
            Parameter::Named(name) => arguments.named.retain(|(own, _)| *own != name),
        }
    }
}

/// Members that must agree in their parameters: one alone, or all of its name, as overrides are.
#[derive(Clone, Copy)]
struct Group {
    member: MemberRef,
    is_by_name: bool,
}

impl Group {
    fn all(program: &Program) -> impl Iterator<Item = (Group, &Function)> {
        program.members().flat_map(|(member, declaration)| {
            let ways = [
                (declaration.is_instance_member(), true),
                (true, declaration.supports(Usage::Construct)),
            ];
            let ways = ways.into_iter().filter(|(_, applies)| *applies);
            ways.filter_map(move |(is_by_name, _)| {
                Some((Group { member, is_by_name }, declaration.function()?))
            })
        })
    }

    fn has(self, other: MemberRef) -> bool {
        let is_alike = other.name == self.member.name && other.library == self.member.library;
        other == self.member || self.is_by_name && is_alike
    }

    fn change(
        self,
        program: &mut Program,
        mut declaration: impl FnMut(&mut Member),
        mut call: impl FnMut(&mut Arguments),
    ) {
        retain_members(program, |reference, member| {
            if self.has(reference) {
                declaration(member);
            }
            true
        });
        each(program, |mut node| {
            let name = node.selector().map(|selector| selector.name);
            let is_call = match node.target() {
                Some(target) => self.has(*target),
                None => self.is_by_name && name == Some(self.member.name),
            };
            if let Some(arguments) = node.arguments().filter(|_| is_call) {
                call(arguments);
                node.selector().into_iter().for_each(|selector| selector.static_type = None);
            }
        });
    }
}

/// Offers each function expression that is called at once, with its arguments.
fn each_called_closure(
    program: &mut Program,
    mut visit: impl FnMut(&mut Function, &mut Arguments),
) {
    each_expr(program, |expr| {
        if let ExprKind::Call { callee, arguments, .. }
        | ExprKind::Invoke { receiver: callee, arguments, .. } = &mut expr.kind
            && let ExprKind::Function(function) = &mut callee.kind
        {
            visit(function, arguments);
        }
    });
}

pub(super) fn drop_parameter(program: &mut Program, choice: &mut Choice) {
    let offers =
        Group::all(program).flat_map(|(group, it)| Parameter::all(it).map(move |it| (group, it)));
    if let Some((group, parameter)) = choice.among(offers) {
        let declaration = |member: &mut Member| {
            parameter.remove_from(member, Member::function_mut, |it, reads| it.walk_mut(reads));
        };
        group.change(program, declaration, |arguments| parameter.stop_passing(arguments));
    }
    each_called_closure(program, |function, arguments| {
        if let Some(parameter) = choice.among(Parameter::all(function)) {
            parameter.remove_from(function, |it| Some(it), |it, reads| it.walk_mut(reads));
            parameter.stop_passing(arguments);
        }
    });
}

/// Makes a function or a class not generic, with `int` for each type parameter.
pub(super) fn drop_type_parameters(program: &mut Program, choice: &mut Choice) {
    let fix = |function: &mut Function| {
        let parameters = std::mem::take(&mut function.type_parameters);
        let arguments = vec![Type::int(); parameters.len()];
        Substitution::new(&parameters, &arguments).function(function);
    };
    let generic = Group::all(program).filter(|(_, function)| !function.type_parameters.is_empty());
    if let Some((group, _)) = choice.among(generic) {
        group.change(
            program,
            |member| member.function_mut().into_iter().for_each(fix),
            |it| it.types.clear(),
        );
    }
    each_called_closure(program, |function, arguments| {
        if !function.type_parameters.is_empty() && choice.takes() {
            fix(function);
            arguments.types.clear();
        }
    });

    let generic = program.classes_mut().filter(|class| !class.type_parameters.is_empty());
    let Some(class) = choice.among(generic) else { return };
    let (reference, parameters) = (class.reference, std::mem::take(&mut class.type_parameters));
    let arguments = vec![Type::int(); parameters.len()];
    let mut substitution = Substitution::new(&parameters, &arguments);
    class.walk_mut(&mut substitution);
    for supertype in
        class.superclass.iter_mut().chain(&mut class.mixin).chain(&mut class.interfaces)
    {
        *supertype = substitution.apply_to_interface(supertype);
    }
    change_instances(program, reference, |ty| ty.arguments = Default::default());
    each(program, |node| {
        if let Node::Expr(expr) = node
            && let ExprKind::New { constructor, arguments, .. } = &mut expr.kind
            && constructor.class_ref() == Some(reference)
        {
            arguments.types.clear();
        }
    });
}
