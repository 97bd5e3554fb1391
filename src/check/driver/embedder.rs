//! The driver of a whole program. It does only what the VM's embedder may, since the compiler has
//! assumed that nothing else happens: it calls entry points, with plain values and with what other
//! entry points give.

use super::calls::{Call, as_function, instance_use, static_use};
use super::samples::neighbours;
use super::{Driver, call_harness, functions, list, procedure, thunk};
use crate::check::entries::Entry;
use crate::check::inquiry::SAMPLED;
use crate::check::summary::{Literal, distinct};
use crate::kernel::{
    Constant, Expr, ExprKind, Function, LibraryRef, MemberKind, Nullability, Stmt, Type,
    TypeParameter, Usage, Variable,
};
use crate::machine::type_text;

const MAX_LITERALS: usize = 24;
const MAX_PRODUCERS: usize = 4;
/// How many calls of entry points may nest in one input.
const MAX_DEPTH: usize = 2;
/// A loop over a greater number need not end in time.
const GREATEST_ORDINARY: u64 = 10_000;

struct Embedder<'e, 'd, 'p> {
    driver: &'e Driver<'d, 'p>,
    /// `main`, if there is one, and then the declared ones.
    entry_points: &'e [Entry<'p>],
}

/// A value to pass, and the words for it.
struct Sample(String, Expr);

impl<'p> Driver<'_, 'p> {
    /// Adds a method that uses each of `entry_points`, and one that uses any or none.
    pub fn declare_entry_points(&mut self, entry_points: &[Entry<'p>]) {
        let mut uses = vec![procedure([])];
        for entry in entry_points {
            let call = Embedder { driver: self, entry_points }.use_of(entry);
            let is_possible = call.is_some();
            let body = procedure([call.unwrap_or_else(|| call_machine("endPath", [])).into()]);
            let method = self.add_method(&format!("use {}", entry.name), body);
            uses.extend(is_possible.then(|| thunk(Expr::static_invoke(method, []))));
        }
        self.add_method("useAny", thunk(call_harness("eitherOf", [functions(uses)])));
    }

    /// The function that runs `entry`, which is one of `entry_points`.
    pub fn entry_point_function(&self, entry: &Entry, entry_points: &[Entry]) -> Function {
        let own = |name: &str| Expr::static_invoke(self.library.reference.member(name), []);
        let use_of = |entry: &Entry| own(&format!("use {}", entry.name));
        let mut steps = vec![call_harness("startEmbedder", []), use_of(entry)];
        if !entry.is_main {
            steps.insert(1, bound("an entry point has at most one earlier call, and then main"));
            steps.insert(2, own("useAny"));
            steps.extend(entry_points.first().filter(|it| it.is_main).map(|main| {
                call_harness("eitherOf", [functions([procedure([]), thunk(use_of(main))])])
            }));
        }
        procedure(steps.into_iter().map(Stmt::from))
    }
}

impl Embedder<'_, '_, '_> {
    /// Only what `main` prints counts, and an error that it does not catch ends the program.
    fn use_of(&self, entry: &Entry) -> Option<Expr> {
        let (name, literals) = (Expr::string(&entry.name), self.literals(entry));
        if !entry.is_main {
            let perform = |call| call_harness("callEntryPoint", [name.clone(), thunk(call).into()]);
            return self.calls(entry, "", &literals, MAX_DEPTH, &perform);
        }
        let command_line = Type::core("List", [Type::string()]);
        let (arguments, count) = (
            Variable::fresh("arguments"),
            as_function(entry.declaration, Usage::Get).positional.len(),
        );
        let values = Vec::from_iter([arguments.into(), Expr::null()].into_iter().take(count));
        let call =
            after([call_machine("emitCall", [name])], Expr::static_invoke(entry.member, values));
        if count == 0 {
            return Some(call);
        }
        let input = self.input("arguments", &command_line, &literals, 0)?;
        Some(Expr::let_in(arguments.define(Type::Dynamic, input), call))
    }

    /// Chooses one of the ways to call `entry`, makes its inputs, and gives the call to `perform`.
    fn calls(
        &self,
        entry: &Entry,
        prefix: &str,
        literals: &[Constant],
        depth: usize,
        perform: &dyn Fn(Expr) -> Expr,
    ) -> Option<Expr> {
        let Entry { member, usage, declaration, .. } = *entry;
        let function = as_function(declaration, usage);
        let close = self.closing(entry);
        let one = |call: Call| {
            let receiver = member.class_ref().filter(|_| declaration.is_instance_member());
            let receiver =
                receiver.map(|class| (Variable::fresh("this"), self.driver.raw_type(class)));
            let parameters =
                call.parameters().map(|it| (Variable::fresh(it.variable.name()), close(&it.ty)));
            let parameters = Vec::from_iter(parameters);
            let arguments =
                call.arguments(Vec::new(), parameters.iter().map(|it| it.0.into()).collect());
            let call = match &receiver {
                Some((this, _)) => instance_use((*this).into(), declaration, usage, arguments),
                None => static_use(member, declaration, usage, arguments),
            };
            receiver.iter().chain(&parameters).rev().try_fold(
                perform(call),
                |rest, (variable, ty)| {
                    let input =
                        self.input(&format!("{prefix}{}", variable.name()), ty, literals, depth)?;
                    Some(Expr::let_in(variable.define(Type::Dynamic, input), rest))
                },
            )
        };
        either(Call::all_of(&function).into_iter().filter_map(one).collect())
    }

    /// The embedder passes no type arguments, so each type parameter has its default.
    fn closing(&self, entry: &Entry) -> impl Fn(&Type) -> Type + use<> {
        let class = entry.member.class_ref().and_then(|it| self.driver.pair.original().class(it));
        let parameters = class.into_iter().flat_map(|it| &it.type_parameters);
        let parameters = parameters
            .chain(entry.declaration.function().into_iter().flat_map(|it| &it.type_parameters));
        let parameters: Vec<TypeParameter> = parameters.cloned().collect();
        move |ty| {
            let default = |variable| {
                Some(parameters.iter().find(|it| it.variable == variable)?.default.clone())
            };
            ty.substitute(&default).substitute(&|_| Some(Type::Dynamic))
        }
    }

    fn input(&self, name: &str, ty: &Type, literals: &[Constant], depth: usize) -> Option<Expr> {
        let announced = |Sample(words, value)| {
            let is_extreme = matches!(value.kind, ExprKind::Constant(Constant::Int(it)) if it.unsigned_abs() > GREATEST_ORDINARY);
            let extreme = is_extreme.then(|| call_machine("emitExtreme", [Expr::string(name)]));
            let input = call_machine("emitInput", [Expr::string(&format!("{name} = {words}"))]);
            after([input].into_iter().chain(extreme), value)
        };
        let chosen =
            either(self.samples(name, ty, literals, depth).into_iter().map(announced).collect())?;
        Some(after([bound(SAMPLED)], chosen))
    }

    fn samples(&self, name: &str, ty: &Type, literals: &[Constant], depth: usize) -> Vec<Sample> {
        let fits = |own: &Type| self.driver.pair.original().is_subtype(own, ty, &[]);
        let special = literals.iter().filter(|&literal| usual_values().all(|it| it != *literal));
        let plain =
            usual_values().chain(special.cloned()).chain([Constant::Null]).filter_map(|constant| {
                let (own, words) = type_and_text(&constant)?;
                fits(&own).then(|| Sample(words, constant.into()))
            });
        let mut samples = Vec::from_iter(plain);
        if let Type::Interface(interface, _) = ty
            && let [element] = &interface.arguments[..]
            && fits(&Type::core("List", [element.clone()]))
        {
            let of = |words: &str, elements: Vec<Expr>| {
                let unseen =
                    bound("what an entry point does to a list that it is passed is not compared");
                let value = after([unseen], list(element.clone(), elements));
                Sample(format!("<{}>[{words}]", type_text(element)), value)
            };
            let elements = self.samples(name, element, literals, depth);
            let pair = elements.get(..2).map(|it| {
                of(&format!("{}, {}", it[0].0, it[1].0), vec![it[0].1.clone(), it[1].1.clone()])
            });
            let singles = elements.into_iter().map(|Sample(words, value)| of(&words, vec![value]));
            samples.splice(..0, [of("", Vec::new())].into_iter().chain(singles).chain(pair));
        }
        let producers = self
            .entry_points
            .iter()
            .filter(|it| depth > 0 && self.product(it).is_some_and(|it| fits(&it)));
        let produced = producers.filter_map(|producer| {
            let value =
                self.calls(producer, &format!("{name}'s "), &[], depth - 1, &|call| call)?;
            Some(Sample(format!("what {} gives", producer.name), value))
        });
        samples.extend(produced.take(MAX_PRODUCERS));
        samples
    }

    /// The type of the objects that an entry point gives, unless they are plain values.
    fn product(&self, entry: &Entry) -> Option<Type> {
        let ty = match &entry.declaration.kind {
            _ if entry.is_main || entry.usage == Usage::Set => return None,
            MemberKind::Field { ty, .. } => ty.clone(),
            MemberKind::Procedure { function, .. } => function.return_type.clone(),
            MemberKind::Constructor { .. } => {
                self.driver.pair.original().class(entry.member.class_ref()?)?.this_type().into()
            }
        };
        let is_plain = usual_values().filter_map(|it| type_and_text(&it)).any(|it| it.0 == ty);
        Some(self.closing(entry)(&ty))
            .filter(|it| !is_plain && it.nullability() == Nullability::NonNullable && !it.is_top())
    }

    /// Those of the code that `entry` may run, and the integers next to them.
    fn literals(&self, entry: &Entry) -> Vec<Constant> {
        let reached = self.driver.reach.reached_from(entry);
        let around = reached.direct().iter().flat_map(|it| &it.literals).flat_map(|literal| {
            let next = neighbours(literal).filter(|it| matches!(it, Literal::Int(_)));
            [literal.clone()].into_iter().chain(next)
        });
        distinct(around, MAX_LITERALS).into_iter().map(Constant::from).collect()
    }
}

/// Some of each class of the VM, since claims tell those apart.
fn usual_values() -> impl Iterator<Item = Constant> {
    let integers = [0, 1, -1, i64::MAX].map(Constant::Int).into_iter();
    let strings = ["", "a", "\u{100}"].map(|it| Constant::String(it.into()));
    let doubles = [1.5, 0.0, f64::NAN].map(|it| Constant::Double(it.into()));
    integers.chain([true, false].map(Constant::Bool)).chain(strings).chain(doubles)
}

fn type_and_text(constant: &Constant) -> Option<(Type, String)> {
    Some(match constant {
        Constant::Null => (Type::Null, "null".into()),
        Constant::Bool(value) => (Type::bool(), value.to_string()),
        Constant::Int(value) => (Type::int(), value.to_string()),
        Constant::Double(value) => (Type::core("double", []), value.to_string()),
        Constant::String(text) => (Type::string(), format!("{text:?}")),
        _ => return None,
    })
}

/// Evaluates the one of `alternatives` that the search chooses.
fn either(mut alternatives: Vec<Expr>) -> Option<Expr> {
    match alternatives.len() {
        0 | 1 => alternatives.pop(),
        _ => Some(call_harness("eitherOf", [functions(alternatives.into_iter().map(thunk))])),
    }
}

fn after(effects: impl IntoIterator<Item = Expr>, value: Expr) -> Expr {
    ExprKind::Block {
        statements: effects.into_iter().map(Stmt::from).collect(),
        value: value.into(),
    }
    .into()
}

fn bound(what: &str) -> Expr {
    call_machine("emitBound", [Expr::string(what)])
}

fn call_machine<const N: usize>(function: &str, arguments: [Expr; N]) -> Expr {
    Expr::static_invoke(LibraryRef::new("dart:_machine").member(function), arguments)
}
