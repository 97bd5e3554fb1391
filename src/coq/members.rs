//! Translates a program, its members and their functions, as `machine::load` does for the machine.

use std::collections::BTreeSet;

use super::Refusal;
use super::stack_traces::StackTraces;
use super::tables::{Place, Tables, concrete_members, is_empty_base, outside_member};
use super::term::{Term, term};
use crate::kernel::{
    Arguments, BodyKind, Class, Expr, Function, Initializer, Label, Member, MemberKind, MemberRef,
    Modifier, Program, Usage, Variable,
};

pub(super) type Translated<T = Term> = Result<T, Refusal>;

pub(super) struct Translator<'t> {
    pub tables: &'t Tables<'t>,
    /// The class that holds the code at hand.
    pub class: Option<&'t Class>,
    /// Whether `super` starts at the mixin of that class, which a constructor's does not.
    pub super_has_mixin: bool,
    /// What each slot in scope holds.
    pub slots: Vec<Binding>,
    /// The labels in scope. Each one's number is its index.
    pub labels: Vec<Label>,
    /// For each function around the code at hand, its first slot and the earlier ones that it uses.
    pub captures: Vec<(usize, BTreeSet<usize>)>,
    pub stack_traces: StackTraces,
    /// The functions that are not members: closures and the initializers of statics.
    inner_functions: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binding {
    This,
    Variable(Variable),
    /// What `rethrow` throws.
    Exception,
    Unnamed,
}

/// The definitions of the program's functions, and then that of `exported`.
pub(super) fn definitions(program: &Program, main: MemberRef) -> Translated<String> {
    let tables = Tables::new(program);
    let classes = tables.class_table()?;
    let (slots, labels, captures, stack_traces, inner_functions) = Default::default();
    let mut translator = Translator {
        tables: &tables,
        class: None,
        super_has_mixin: false,
        slots,
        labels,
        captures,
        stack_traces,
        inner_functions,
    };
    let (mut functions, mut statics) = (Vec::new(), Vec::new());
    for (reference, member) in concrete_members(program) {
        translator.class = reference.class_ref().and_then(|class| tables.declaration(class));
        translator.super_has_mixin = member.is_instance_member();
        let at_member = |refusal: Refusal| refusal.or_at(member.position);
        match &member.kind {
            MemberKind::Field { .. } if member.modifiers.has(Modifier::Late) => {
                return Err(at_member(Refusal::outside("a `late` field")));
            }
            MemberKind::Field { initializer, .. } if member.is_static() => {
                statics.push(
                    initializer
                        .as_ref()
                        .map(|it| translator.thunk(it))
                        .transpose()
                        .map_err(at_member)?,
                );
            }
            MemberKind::Field { .. } => {}
            MemberKind::Procedure { function, .. }
                if reference == main && function.parameters().next().is_some() =>
            {
                return Err(at_member(Refusal::outside("a `main` with parameters")));
            }
            MemberKind::Procedure { function, .. } | MemberKind::Constructor { function, .. } => {
                let code = translator.member(member, function).map_err(at_member)?;
                functions.push((identifier(reference), code));
            }
        }
    }
    functions.extend(translator.inner_functions.into_iter().map(|code| ("inner".to_owned(), code)));

    let (mut text, mut names) = (String::new(), Vec::new());
    for (index, (name, code)) in functions.into_iter().enumerate() {
        text += &format!("Definition f{index}_{name} :=\n  {code}.\n\n");
        names.push(Term::apply(format!("f{index}_{name}"), Vec::new()));
    }
    let exported = term!(Program, names, classes, statics, tables.callee(main)?);
    Ok(format!("{text}Definition exported :=\n  {exported}.\n\n"))
}

fn identifier(member: MemberRef) -> String {
    let class = member.class.map_or_else(String::new, |class| format!("{class}_"));
    format!("{class}{}", member.name.text).replace(|it: char| !it.is_ascii_alphanumeric(), "_")
}

impl Translator<'_> {
    /// What `translate` declares goes out of scope.
    pub fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let (slots, labels) = (self.slots.len(), self.labels.len());
        let translated = translate(self);
        self.slots.truncate(slots);
        self.labels.truncate(labels);
        translated
    }

    pub fn declare(&mut self, binding: Binding) -> usize {
        self.slots.push(binding);
        self.slots.len() - 1
    }

    /// Adds a function expression or a local function to the table, and gives its number.
    pub fn closure(&mut self, function: &Function) -> Translated<usize> {
        let code = self.function(function, None, |it| it.body(function))?;
        Ok(self.add_inner(code))
    }

    fn thunk(&mut self, value: &Expr) -> Translated<usize> {
        let body = term!(SReturn, Some(self.expression(value)?));
        Ok(self.add_inner(term!(Function, Vec::<usize>::new(), Vec::<usize>::new(), body)))
    }

    fn add_inner(&mut self, code: Term) -> usize {
        self.inner_functions.push(code);
        self.tables.member_functions + self.inner_functions.len() - 1
    }

    fn member(&mut self, member: &Member, function: &Function) -> Translated {
        if member.modifiers.has(Modifier::External) {
            return Err(Refusal::outside("an `external` member"));
        }
        let receiver = (!member.is_static()).then_some(Binding::This);
        self.function(function, receiver, |it| match &member.kind {
            MemberKind::Constructor { initializers, .. } => it.constructor(initializers, function),
            _ => it.body(function),
        })
    }

    /// Type parameters are erased: no rule of the model reads them.
    fn function(
        &mut self,
        function: &Function,
        receiver: Option<Binding>,
        body: impl FnOnce(&mut Self) -> Translated,
    ) -> Translated {
        if function.body_kind != BodyKind::Sync {
            return Err(Refusal::outside("an `async`, `sync*` or `async*` function"));
        }
        if let Some(parameter) = function.parameters().nth(function.required_count) {
            return Err(
                Refusal::outside("an optional or named parameter").or_at(parameter.position)
            );
        }
        self.scoped(|it| {
            let first = it.slots.len();
            it.slots.extend(receiver);
            it.slots.extend(function.parameters().map(|it| Binding::Variable(it.variable)));
            let parameters = Vec::from_iter(first..it.slots.len());
            it.captures.push((first, BTreeSet::new()));
            let body = body(it)?;
            let (_, captures) = it.captures.pop().unwrap_or_default();
            Ok(term!(Function, Vec::from_iter(captures), parameters, body))
        })
    }

    fn body(&mut self, function: &Function) -> Translated {
        function.body.as_deref().map_or(Ok(term!(SEmpty)), |body| self.nested(body))
    }

    /// A constructor runs the initializers of the fields that its class and that one's mixins
    /// declare, unless it redirects; then its own initializers; and then its body.
    fn constructor(&mut self, initializers: &[Initializer], function: &Function) -> Translated {
        let mut steps = Vec::new();
        let redirects = initializers.iter().any(|it| matches!(it, Initializer::Redirect(..)));
        let fields = self.class.map_or_else(Vec::new, |class| self.tables.added_fields(class));
        for &(offset, field) in fields.iter().filter(|_| !redirects) {
            if let MemberKind::Field { initializer: Some(value), .. } = &field.kind {
                steps.push(self.initialize(offset, value)?);
            }
        }
        for initializer in initializers {
            steps.push(match initializer {
                Initializer::Field(field, value) => {
                    let found = fields.iter().rfind(|(_, it)| it.name == field.name);
                    self.initialize(found.ok_or_else(|| outside_member(*field))?.0, value)?
                }
                Initializer::Local(declaration) => self.variable(declaration)?,
                Initializer::Super(target, _) if target.class_ref().is_some_and(is_empty_base) => {
                    continue;
                }
                Initializer::Super(target, arguments) => {
                    self.delegate("SuperA", *target, arguments)?
                }
                Initializer::Redirect(target, arguments) => {
                    self.delegate("RedirectingA", *target, arguments)?
                }
                Initializer::Assert(assert) => self.nested(assert)?,
                Initializer::Invalid(_) => return Err(Refusal::outside("a compile-time error")),
            });
        }
        steps.push(self.body(function)?);
        steps.retain(|step| *step != term!(SEmpty));
        Ok(term!(SBlock, steps))
    }

    fn initialize(&mut self, offset: usize, value: &Expr) -> Translated {
        Ok(term!(SOperand, self.expression(value)?, term!(InitializerK, offset)))
    }

    fn delegate(&mut self, how: &str, target: MemberRef, arguments: &Arguments) -> Translated {
        let Place::Constructor(function) = self.tables.place(target, Usage::Construct)? else {
            return Err(outside_member(target));
        };
        let how = Term::apply(how, vec![self.tables.class_of(target)?.into(), function.into()]);
        let call = self.call(Some(&Expr::this()), arguments, how)?;
        Ok(term!(SOperand, call, term!(ExpressionK)))
    }
}
