//! Choosing type arguments.

use crate::check::pair::Pair;
use crate::kernel::{Substitution, Type, TypeParameter};

/// Up to three lists of arguments: a plain type where the bounds allow it, the defaults, and a
/// nullable type. `outer` closes the bounds over the parameters of an enclosing class.
pub(super) fn instantiations(
    pair: &Pair,
    parameters: &[TypeParameter],
    outer: Substitution,
) -> Vec<Vec<Type>> {
    if parameters.is_empty() {
        return vec![Vec::new()];
    }
    let open = Substitution::new(parameters, &[]);
    let defaults: Vec<_> =
        parameters.iter().map(|it| outer.apply(&open.apply(&it.default))).collect();
    let preferring = |preferred: Type| {
        let mut arguments = defaults.clone();
        for (index, parameter) in parameters.iter().enumerate() {
            let satisfies = |candidate: &Type| {
                let mut tried = arguments.clone();
                tried[index] = candidate.clone();
                let bound =
                    outer.apply(&Substitution::new(parameters, &tried).apply(&parameter.bound));
                pair.original().is_subtype(candidate, &bound, &[])
            };
            let classes = match &parameter.bound {
                Type::Interface(bound, _) => pair.concrete_subtypes(bound.class),
                _ => &[],
            };
            let classes = classes.iter().filter(|class| class.type_parameters.is_empty()).take(8);
            let classes = classes.map(|class| Type::from(class.this_type()));
            let bound =
                outer.apply(&Substitution::new(parameters, &arguments).apply(&parameter.bound));
            let candidates =
                [preferred.clone(), Type::int(), Type::string()].into_iter().chain(classes);
            if let Some(found) = candidates.chain([bound]).find(satisfies) {
                arguments[index] = found;
            }
        }
        arguments
    };
    let mut all = vec![preferring(Type::int())];
    for arguments in [defaults.clone(), preferring(Type::string().nullable())] {
        let within_bounds = parameters.iter().zip(&arguments).all(|(parameter, argument)| {
            let bound =
                outer.apply(&Substitution::new(parameters, &arguments).apply(&parameter.bound));
            pair.original().is_subtype(argument, &bound, &[])
        });
        if within_bounds && !all.contains(&arguments) {
            all.push(arguments);
        }
    }
    all
}
