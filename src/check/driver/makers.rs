//! Functions that make instances of the programs' classes, for the harness to choose among.

use std::collections::BTreeMap;

use super::calls::{Call, static_use};
use super::mocks::{Mock, forwarding_constructor};
use super::{Driver, call_harness, list, need_private_access, spelling, thunk, type_literal};
use crate::kernel::{
    Arguments, Class, ClassRef, Expr, ExprKind, Function, Member, MemberKind, Modifier, Stmt,
    Substitution, Type, TypeParameter, Usage, Variable, VariableDeclaration,
};

/// The harness tries makers in order, and its first choice must not recurse without end.
type Rank = (Origin, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Constructor,
    Constant,
    Mock,
    Factory,
}

impl<'p> Driver<'_, 'p> {
    /// For each class, a function that lists the makers of its subtypes.
    pub(super) fn add_maker_tables(&mut self) {
        let pair = self.pair;
        let mut subtypes: BTreeMap<ClassRef, Vec<&'p Class>> = BTreeMap::new();
        for class in pair.classes() {
            let supertypes = pair.original().supertypes(&class.this_type()).into_iter();
            for supertype in supertypes.filter(|it| it.class != ClassRef::object()) {
                subtypes.entry(supertype.class).or_default().push(class);
            }
            let is_enum = class.modifiers.has(Modifier::Enum);
            if !is_enum && pair.concrete_subtypes(class.reference).is_empty() {
                self.require_mock(class);
            }
            // A mock is of no class that the programs have.
            if let Some(mock) = self.mock_of(class) {
                self.add_table_for("Makers", mock.class, |it| {
                    ranked(
                        it.makers_of(class).into_iter().filter(|(rank, _)| rank.0 == Origin::Mock),
                    )
                });
            }
        }
        for (class, subtypes) in subtypes {
            self.add_table_for("Makers", class, move |it| {
                ranked(subtypes.iter().flat_map(|class| it.makers_of(class)))
            });
        }
    }

    fn makers_of(&self, class: &'p Class) -> Vec<(Rank, Function)> {
        let pair = self.pair;
        let mut makers =
            Vec::from_iter(self.constant_makers(class).map(|it| ((Origin::Constant, 0), it)));
        if class.modifiers.has(Modifier::Enum) {
            return makers;
        }
        let usable =
            pair.constructors(class).filter(|it| it.is_static() || pair.is_concrete(class));
        makers.extend(usable.filter_map(|it| self.constructor_maker(class, it)));
        if let Some(mock) = self.mock_of(class) {
            makers.extend(mock_makers(class, mock, pair.is_extendable(class)));
        }
        makers
    }

    /// The constants that a class declares of its own type, such as an enum's values.
    fn constant_makers(&self, class: &'p Class) -> impl Iterator<Item = Function> {
        class.members.iter().filter_map(|field| {
            let MemberKind::Field { ty: ty @ Type::Interface(own, _), .. } = &field.kind else {
                return None;
            };
            let target = class.reference.member_named(field.name);
            let is_constant = field.modifiers.has(Modifier::Const) && own.class == class.reference;
            self.pair.declared(target, Usage::Get).filter(|_| is_constant)?;
            let how = format!("{}.{}", class.reference.name, field.name);
            let is_public = self.pair.visibility.can_use(target, field);
            let recipe = Recipe { template: how.clone(), how, is_public };
            Some(maker(&[], ty.clone(), recipe, |_| ExprKind::StaticGet(target).into()))
        })
    }

    fn constructor_maker(&self, class: &Class, constructor: &Member) -> Option<(Rank, Function)> {
        let function = constructor.function()?;
        let (origin, parameters, ty) = if constructor.is_static() {
            (Origin::Factory, &function.type_parameters, function.return_type.clone())
        } else {
            (Origin::Constructor, &class.type_parameters, class.this_type().into())
        };
        let call = Call::all_of(function).into_iter().next()?;
        let target = class.reference.member_named(constructor.name);
        let recipe = Recipe {
            how: how(class, constructor),
            template: spelling::template(target, constructor, Usage::Construct, "", ""),
            is_public: self.pair.visibility.can_use(target, constructor),
        };
        let maker = maker(parameters, ty, recipe, |name| {
            let values = call
                .parameters()
                .map(|parameter| part(name, &call, parameter, &parameter.ty))
                .collect();
            let types = parameters.iter().map(TypeParameter::as_type).collect();
            static_use(target, constructor, Usage::Construct, call.arguments(types, values))
        });
        let is_object = |it: &&VariableDeclaration| matches!(&it.ty, Type::Interface(ty, _) if self.pair.original().is_own(ty.class.library));
        Some(((origin, call.parameters().filter(is_object).count()), maker))
    }
}

/// The function that lists `makers`, the best first.
fn ranked(makers: impl Iterator<Item = (Rank, Function)>) -> Function {
    let mut makers =
        Vec::from_iter(makers.filter(|(_, it)| matches!(it.return_type, Type::Interface(..))));
    makers.sort_by_key(|(rank, _)| *rank);
    thunk(list(Type::core("Function", []), makers.into_iter().map(|(_, maker)| maker.into())))
}

fn mock_makers(class: &Class, mock: &Mock, is_extendable: bool) -> Vec<(Rank, Function)> {
    let types: Vec<_> = class.type_parameters.iter().map(TypeParameter::as_type).collect();
    let base = Substitution::new(&mock.base.type_parameters, &mock.base_types);
    let one = |constructor: &&Member| {
        let call = Call::all_of(constructor.function()?).into_iter().next()?;
        let recipe = Recipe {
            how: format!("a made-up {}", class.reference.name),
            template: format!("My{}(…)", class.reference.name),
            is_public: is_extendable && !constructor.name.is_private(),
        };
        let ty = Type::interface(mock.class, types.clone());
        let maker = maker(&class.type_parameters, ty, recipe, |name| {
            let values: Vec<_> =
                call.parameters().map(|it| part(name, &call, it, &base.apply(&it.ty))).collect();
            let target = forwarding_constructor(mock.class, constructor.name, 0);
            Expr::construct(target, Arguments::generic(types.clone(), values))
        });
        Some(((Origin::Mock, 0), maker))
    };
    mock.constructors.iter().filter_map(one).collect()
}

/// How a maker makes its value.
struct Recipe {
    /// In words, and as the client would write it.
    how: String,
    template: String,
    is_public: bool,
}

/// `<parameters>(String name) → ty { madeBy(name, how); return value; }`.
fn maker(
    parameters: &[TypeParameter],
    ty: Type,
    recipe: Recipe,
    value: impl FnOnce(Variable) -> Expr,
) -> Function {
    let name = Variable::fresh("name");
    let announcement = call_harness(
        "madeBy",
        [name.into(), Expr::string(&recipe.how), Expr::string(&recipe.template)],
    );
    let guard = need_private_access(!recipe.is_public).into_iter();
    let body = Stmt::block(guard.chain([announcement.into(), Stmt::returning(value(name))]));
    let mut maker = Function::new(vec![name.declare(Type::string())], ty, body);
    maker.type_parameters = parameters.to_vec();
    maker
}

/// Makes the argument for one of a constructor's parameters.
fn part(whole: Variable, call: &Call, parameter: &VariableDeclaration, ty: &Type) -> Expr {
    let suffix = Expr::string(&format!("'s {}", parameter.variable.name()));
    let name = ExprKind::Concatenation(vec![whole.into(), suffix]).into();
    let label = call.is_named(parameter).then(|| Expr::string(parameter.variable.name().as_str()));
    call_harness("makeLabelled", [type_literal(ty.clone()), name, label.unwrap_or_else(Expr::null)])
}

fn how(class: &Class, constructor: &Member) -> String {
    let dot = if constructor.name.text.as_str().is_empty() { "" } else { "." };
    format!("new {}{dot}{}", class.reference.name, constructor.name.text)
}
