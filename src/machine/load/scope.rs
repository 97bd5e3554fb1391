//! The variables in scope while a member is loaded, and the slots that they get.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::identity::once;
use crate::kernel::{
    Class, Expr, ExprKind, LibraryRef, Member, MemberRef, Symbol, TypeVariable, Variable, Visitor,
};
use crate::machine::code::{Capture, Slot};
use crate::machine::probes::{Probes, Variables};

/// Something that has a slot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Binding {
    This,
    /// The closure that is running.
    Closure,
    Variable(Variable),
    /// The closure that initializes a late variable.
    Initializer(Variable),
    TypeArgument(TypeVariable),
    /// What the innermost catch clause caught.
    Exception,
    Trace,
    /// A slot that no name refers to, such as that of an operand.
    Unnamed,
}

impl Binding {
    fn name(self) -> Option<Symbol> {
        match self {
            Binding::This => Some(once!(Symbol, "this".into())),
            Binding::Closure => Some(once!(Symbol, "(closure)".into())),
            Binding::Variable(variable) => Some(variable.name()),
            Binding::TypeArgument(variable) => Some(variable.name()),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lateness {
    pub is_final: bool,
    pub has_initializer: bool,
}

pub(super) struct Scope<'k> {
    pub member: MemberRef,
    /// The class whose type parameters are in scope.
    pub class: Option<&'k Class>,
    pub is_platform: bool,
    /// The variables that may change after a closure has captured them.
    pub assigned: FxHashSet<Variable>,
    pub late: FxHashMap<Variable, Lateness>,
    /// The functions that are being loaded, innermost last.
    functions: Vec<FunctionScope>,
}

#[derive(Default)]
struct FunctionScope {
    /// Each local slot's binding, and the slot that the binding had before.
    declared: Vec<(Binding, Option<Slot>)>,
    slots: FxHashMap<Binding, Slot>,
    captures: Vec<Capture>,
    /// For each of the first slots, the variables to show when it is the newest.
    shown: Vec<Variables>,
}

impl Default for Scope<'_> {
    fn default() -> Self {
        Scope {
            member: LibraryRef::core().member(""),
            class: None,
            is_platform: true,
            assigned: FxHashSet::default(),
            late: FxHashMap::default(),
            functions: Vec::new(),
        }
    }
}

impl<'k> Scope<'k> {
    pub fn of_member(
        reference: MemberRef,
        member: &Member,
        class: Option<&'k Class>,
        is_platform: bool,
    ) -> Self {
        let mut scope = Scope {
            member: reference,
            class,
            is_platform,
            assigned: FxHashSet::default(),
            late: FxHashMap::default(),
            functions: Vec::new(),
        };
        scope.member(member);
        scope
    }

    pub fn enter_function(&mut self) {
        self.functions.push(FunctionScope::default());
    }

    /// Returns what the function captures from the one around it.
    pub fn leave_function(&mut self) -> Box<[Capture]> {
        self.functions.pop().unwrap_or_default().captures.into()
    }

    /// How many slots are in scope, which is the slot of the next declaration.
    pub fn depth(&self) -> u32 {
        self.functions.last().map_or(0, |function| function.declared.len() as u32)
    }

    /// Those that are in scope, declared to `probes` as far as they are not yet.
    pub fn variables(&mut self, probes: &mut Probes) -> Variables {
        let Some(function) = self.functions.last_mut() else { return Variables::default() };
        let mut variables = function.shown.last().copied().unwrap_or_default();
        for (slot, (binding, _)) in function.declared.iter().enumerate().skip(function.shown.len())
        {
            if let Some(name) = binding.name() {
                variables = probes.declare(variables, name, slot as u32);
            }
            function.shown.push(variables);
        }
        variables
    }

    pub fn declare(&mut self, binding: Binding) -> u32 {
        let slot = self.depth();
        if let Some(function) = self.functions.last_mut() {
            let is_named = binding != Binding::Unnamed;
            let shadowed =
                is_named.then(|| function.slots.insert(binding, Slot::Local(slot))).flatten();
            function.declared.push((binding, shadowed));
        }
        slot
    }

    /// Ends the scope of what was declared since the depth was `depth`.
    pub fn unwind_to(&mut self, depth: u32) {
        let Some(function) = self.functions.last_mut() else { return };
        function.shown.truncate(depth as usize);
        for (binding, shadowed) in function.declared.drain(depth as usize..).rev() {
            match shadowed {
                Some(slot) => function.slots.insert(binding, slot),
                None if binding == Binding::Unnamed => None,
                None => function.slots.remove(&binding),
            };
        }
    }

    /// Where the innermost function finds `binding`. The functions in between capture it.
    pub fn resolve(&mut self, binding: Binding) -> Option<Slot> {
        let owner = self.functions.iter().rposition(|it| it.slots.contains_key(&binding))?;
        let is_shared = matches!(binding, Binding::Variable(it) if self.assigned.contains(&it));
        let mut slot = self.functions[owner].slots[&binding];
        for function in &mut self.functions[owner + 1..] {
            function.captures.push(Capture { slot, is_shared });
            slot = Slot::Captured(function.captures.len() as u32 - 1);
            function.slots.insert(binding, slot);
        }
        Some(slot)
    }
}

/// Finds the assigned variables.
impl Visitor for Scope<'_> {
    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::VariableSet { variable, .. } = expr.kind {
            self.assigned.insert(variable);
        }
        expr.walk(self);
    }
}
