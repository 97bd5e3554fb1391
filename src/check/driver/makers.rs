//! Functions that make instances of the programs' classes, for the harness to choose among.

use super::calls::{Call, static_use};
use super::made_up::{MadeUp, forwarding_constructor};
use super::{Driver, call_harness, need_private_access, spelling, type_literal};
use crate::kernel::{
    Arguments, Class, Expr, ExprKind, Function, Member, MemberKind, Modifier, Stmt, Substitution,
    Type, TypeParameter, Usage, Variable, VariableDeclaration,
};

/// The harness tries makers in order, and its first choice must not recurse without end.
type Rank = (Origin, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Constructor,
    Constant,
    MadeUp,
    Factory,
}

impl<'p> Driver<'_, 'p> {
    pub(super) fn makers(&mut self) -> Vec<Expr> {
        let pair = self.pair;
        let mut makers: Vec<(Rank, Function)> = Vec::new();
        for class in pair.classes() {
            makers.extend(self.constant_makers(class).map(|maker| ((Origin::Constant, 0), maker)));
            if class.modifiers.has(Modifier::Enum) {
                continue;
            }
            let is_usable = |it: &&Member| it.is_static() || pair.is_concrete(class);
            makers.extend(
                pair.constructors(class)
                    .filter(is_usable)
                    .filter_map(|it| self.constructor_maker(class, it)),
            );
            if pair.concrete_subtypes(class.reference).is_empty() {
                self.made_up(class);
            }
            if let Some(Some(made_up)) = self.made_up.get(&class.reference) {
                makers.extend(made_up_makers(class, made_up, pair.is_extendable(class)));
            }
        }
        makers.sort_by_key(|(rank, _)| *rank);
        makers.into_iter().map(|(_, maker)| maker.into()).collect()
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

fn made_up_makers(class: &Class, made_up: &MadeUp, is_extendable: bool) -> Vec<(Rank, Function)> {
    let types: Vec<_> = class.type_parameters.iter().map(TypeParameter::as_type).collect();
    let base = Substitution::new(&made_up.base.type_parameters, &made_up.base_types);
    let one = |constructor: &&Member| {
        let call = Call::all_of(constructor.function()?).into_iter().next()?;
        let recipe = Recipe {
            how: format!("a made-up {}", class.reference.name),
            template: format!("My{}(…)", class.reference.name),
            is_public: is_extendable && !constructor.name.is_private(),
        };
        let ty = Type::interface(made_up.class, types.clone());
        let maker = maker(&class.type_parameters, ty, recipe, |name| {
            let values: Vec<_> =
                call.parameters().map(|it| part(name, &call, it, &base.apply(&it.ty))).collect();
            let target = forwarding_constructor(made_up.class, constructor.name, 0);
            Expr::construct(target, Arguments::generic(types.clone(), values))
        });
        Some(((Origin::MadeUp, 0), maker))
    };
    made_up.constructors.iter().filter_map(one).collect()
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
