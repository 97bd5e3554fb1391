//! Rules about references to classes and members: the target exists, is of the right kind, and
//! accepts the arguments.

use std::fmt::Display;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Findings, Problem, Rules};
use crate::kernel::{
    Arguments, Class, ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, Hierarchy,
    Initializer, InterfaceType, Member, MemberKind, MemberRef, Modifier, ProcedureKind, Program,
    Selector, Stmt, Type, Usage, VariableDeclaration, Visitor,
};

pub(super) fn verify(program: &Program, hierarchy: &Hierarchy) -> Vec<Problem> {
    let (findings, constants) = Default::default();
    let mut references = References { findings, hierarchy, class: None, constants };
    program.walk(&mut references);
    if let Some(main) = program.declared_main {
        references.target(main, Target::StaticGetter);
    }
    references.findings.problems
}

struct References<'h, 'p> {
    findings: Findings,
    hierarchy: &'h Hierarchy<'p>,
    class: Option<&'p Class>,
    /// Those that have been checked. Constants share their parts.
    constants: FxHashSet<*const Composite>,
}

/// What a reference must lead to.
#[derive(Clone, Copy)]
enum Target {
    StaticGetter,
    StaticSetter,
    StaticFunction,
    Constructor,
    ConstructorOrFactory,
    Field,
    Instance(Usage),
}

impl Target {
    fn usages(self) -> &'static [Usage] {
        match self {
            Target::StaticFunction => &[Usage::Construct, Usage::Get],
            Target::Constructor | Target::ConstructorOrFactory => &[Usage::Construct],
            Target::StaticSetter | Target::Instance(Usage::Set) => &[Usage::Set],
            Target::StaticGetter | Target::Field | Target::Instance(_) => &[Usage::Get],
        }
    }

    fn admits(self, member: &Member) -> bool {
        use ProcedureKind::{Factory, Method};
        match self {
            Target::StaticGetter | Target::StaticSetter => member.is_static(),
            Target::StaticFunction => {
                member.is_static()
                    && matches!(member.kind, MemberKind::Procedure { kind: Method | Factory, .. })
            }
            Target::Constructor => matches!(member.kind, MemberKind::Constructor { .. }),
            Target::ConstructorOrFactory => true,
            Target::Field => member.is_instance_member() && member.function().is_none(),
            Target::Instance(_) => member.is_instance_member() && !member.is_abstract(),
        }
    }

    fn description(self) -> &'static str {
        match self {
            Target::StaticGetter => "static field, getter or method",
            Target::StaticSetter => "static setter or assignable static field",
            Target::StaticFunction => "static method or factory",
            Target::Constructor => "generative constructor",
            Target::ConstructorOrFactory => "constructor or factory",
            Target::Field => "instance field",
            Target::Instance(Usage::Set) => "concrete setter or assignable instance field",
            Target::Instance(_) => "concrete instance member",
        }
    }
}

impl Rules for References<'_, '_> {
    fn findings(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

impl Visitor for References<'_, '_> {
    fn class(&mut self, class: &Class) {
        self.class = self.hierarchy.class(class.reference);
        self.at(class.position, |this| {
            class.supertypes().for_each(|supertype| this.interface(supertype));
            class.walk(this);
        });
        self.class = None;
    }

    fn member(&mut self, member: &Member) {
        self.at(member.position, |this| {
            if this.class.is_none() && !member.is_static() {
                this.report(format!("the top-level member `{}` is not static", member.name));
            }
            member.walk(this);
        });
    }

    fn initializer(&mut self, initializer: &Initializer) {
        let own = self.class.map(|class| class.reference);
        match initializer {
            Initializer::Field(field, _) => {
                self.target_in(own, "this class", *field, Target::Field);
            }
            Initializer::Redirect(constructor, arguments) => {
                let found = self.target_in(own, "this class", *constructor, Target::Constructor);
                self.arguments(*constructor, found, arguments);
            }
            Initializer::Super(constructor, arguments) => {
                let parent = self.class.and_then(|class| Some(class.superclass.as_ref()?.class));
                let found =
                    self.target_in(parent, "the superclass", *constructor, Target::Constructor);
                self.arguments(*constructor, found, arguments);
            }
            _ => {}
        }
        initializer.walk(self);
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        self.at(declaration.position, |this| declaration.walk(this));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.at(stmt.position, |this| stmt.walk(this));
    }

    fn expr(&mut self, expr: &Expr) {
        self.at(expr.position, |this| {
            this.expression(expr);
            expr.walk(this);
        });
    }

    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Interface(interface, _) => self.interface(interface),
            _ => ty.for_each_part(|part| self.ty(part)),
        }
    }
}

impl<'p> References<'_, 'p> {
    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(Constant::Composite(constant)) => self.constant(constant),
            ExprKind::StaticGet(target) => _ = self.target(*target, Target::StaticGetter),
            ExprKind::StaticSet { target, .. } => _ = self.target(*target, Target::StaticSetter),
            ExprKind::ClosureCreate { function, .. } => {
                self.target(*function, Target::StaticFunction);
            }
            ExprKind::StaticInvoke { target, arguments } => {
                let found = self.target(*target, Target::StaticFunction);
                self.arguments(*target, found, arguments);
            }
            ExprKind::New { constructor, arguments, .. } => {
                let found = self.target(*constructor, Target::Constructor);
                self.arguments(*constructor, found, arguments);
                let class = constructor.class_ref().and_then(|class| self.hierarchy.class(class));
                if let Some(class) = class.filter(|it| it.modifiers.has(Modifier::Abstract)) {
                    self.report(format!("`{}` is abstract", class.reference));
                }
            }
            ExprKind::Get { selector, .. }
            | ExprKind::Invoke { selector, .. }
            | ExprKind::Equals { selector, .. } => self.selector(selector, Usage::Get),
            ExprKind::Set { selector, .. } => self.selector(selector, Usage::Set),
            _ => {}
        }
    }

    /// An interface target is a claim, which only a run can refute, so only direct ones are checked.
    fn selector(&mut self, selector: &Selector, usage: Usage) {
        if let Dispatch::Direct(target) = selector.dispatch {
            self.target(target, Target::Instance(usage));
        }
    }

    /// Uses a work list, because a table of constants can chain them to any depth.
    fn constant(&mut self, constant: &Arc<Composite>) {
        let mut pending = vec![constant];
        while let Some(constant) = pending.pop() {
            if !self.constants.insert(Arc::as_ptr(constant)) {
                continue;
            }
            match &**constant {
                Composite::Type(ty) => self.ty(ty),
                Composite::Instance { ty, .. } => self.interface(ty),
                Composite::StaticTearOff(it) => _ = self.target(*it, Target::StaticFunction),
                Composite::ConstructorTearOff(it) => {
                    self.target(*it, Target::ConstructorOrFactory);
                }
                _ => {}
            }
            pending.extend(constant.parts().into_iter().filter_map(|part| match part {
                Constant::Composite(composite) => Some(composite),
                _ => None,
            }));
        }
    }

    fn interface(&mut self, ty: &InterfaceType) {
        match self.hierarchy.class(ty.class) {
            Some(class) => {
                self.type_arguments(ty.class, class.type_parameters.len(), &ty.arguments)
            }
            None if self.hierarchy.is_own(ty.class.library) => {
                self.report(format!("there is no class `{}`", ty.class));
            }
            None => {}
        }
        ty.arguments.iter().for_each(|argument| self.ty(argument));
    }

    fn target(&mut self, reference: MemberRef, target: Target) -> Option<&'p Member> {
        let hierarchy = self.hierarchy;
        let named = || target.usages().iter().filter_map(|&it| hierarchy.member(reference, it));
        let found = named().find(|member| target.admits(member));
        if found.is_none() && (hierarchy.is_own(reference.library) || named().next().is_some()) {
            self.report(format!("there is no {} `{reference}`", target.description()));
        }
        found
    }

    fn target_in(
        &mut self,
        owner: Option<ClassRef>,
        description: &str,
        reference: MemberRef,
        target: Target,
    ) -> Option<&'p Member> {
        if reference.class_ref() != owner {
            self.report(format!("`{reference}` does not belong to {description}"));
        }
        self.target(reference, target)
    }

    fn arguments(&mut self, callee: MemberRef, member: Option<&Member>, arguments: &Arguments) {
        let Some((member, function)) = member.and_then(|it| Some((it, it.function()?))) else {
            return;
        };
        let type_parameters = match callee.class_ref().and_then(|it| self.hierarchy.class(it)) {
            Some(class) if !member.is_static() => &class.type_parameters,
            _ => &function.type_parameters,
        };
        self.type_arguments(callee, type_parameters.len(), &arguments.types);

        let (least, most) = (function.required_count, function.positional.len());
        let count = arguments.positional.len();
        if !(least..=most).contains(&count) {
            let range =
                if least == most { least.to_string() } else { format!("{least} to {most}") };
            self.report(format!("positional arguments: `{callee}` takes {range}, not {count}"));
        }

        let mut unmatched = FxHashSet::default();
        for (name, _) in &arguments.named {
            if !unmatched.insert(*name) {
                self.report(format!("the argument `{name}` is passed twice"));
            }
        }
        for parameter in &function.named {
            let name = parameter.variable.name();
            if !unmatched.remove(&name) && parameter.modifiers.has(Modifier::Required) {
                self.report(format!("`{callee}` requires the argument `{name}`"));
            }
        }
        for (name, _) in arguments.named.iter().filter(|(name, _)| unmatched.contains(name)) {
            self.report(format!("`{callee}` has no parameter `{name}`"));
        }
    }

    /// Passing none means passing the defaults.
    fn type_arguments(&mut self, owner: impl Display, expected: usize, arguments: &[Type]) {
        let count = arguments.len();
        if count != expected && count != 0 {
            self.report(format!("type arguments: `{owner}` takes {expected}, not {count}"));
        }
    }
}
