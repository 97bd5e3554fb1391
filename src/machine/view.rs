//! A state as a person reads it: its variables, the store behind them, and its continuation.

use super::Machine;
use super::cell::{Cell, Closure};
use super::code::{ApplicationK, ExpressionK, Site, StatementK};
use super::continuation::Frame;
use super::runtime_type;
use super::state::{Configuration, State};
use super::value::{Location, Value};
use crate::kernel::Position;

/// How many cells, frames or elements are shown, at most.
const SHOWN: usize = 24;

#[derive(Clone, Debug)]
pub(crate) struct View {
    pub position: Position,
    /// `Eval` or `Exec`.
    pub configuration: &'static str,
    /// Local variables and then static fields, by name.
    pub environment: Vec<(String, String)>,
    /// The cells that the environment reaches, by location.
    pub store: Vec<(String, String)>,
    /// Newest first, each with the place where it waits, if it has one.
    pub continuation: Vec<(String, Position)>,
}

impl State<'_> {
    /// Whether the state is about to run a statement or an expression of the program itself.
    pub(crate) fn is_in_program(&self) -> bool {
        self.site().is_some()
    }

    fn site(&self) -> Option<(&'static str, Site)> {
        let (configuration, site) = match self.roots.configuration {
            Configuration::Eval(expression) => ("Eval", expression.site),
            Configuration::Exec(statement) => ("Exec", statement.site),
            _ => return None,
        };
        site.position.is_known().then_some((configuration, site))
    }
}

impl Machine {
    /// The view of a state that [is in the program](State::is_in_program).
    pub(crate) fn view(&self, state: &State) -> Option<View> {
        let (configuration, Site { position, probe }) = state.site()?;
        let mut viewer = Viewer { machine: self, state, reached: Vec::new() };
        let mut environment = Vec::new();
        for (name, slot) in self.image.probes.variables(probe).take(SHOWN) {
            let held = slot.held(&state.roots.environment.locals, 0, &state.store);
            environment.push((name.to_string(), viewer.value(held)));
        }
        environment.reverse();
        for (&field, &value) in &state.roots.statics {
            if self.image.fields.is_own(field) {
                let name = format!("static {}", self.image.field(field).name);
                environment.push((name, viewer.value(value)));
            }
        }
        let mut store = Vec::new();
        while let Some(&location) = viewer.reached.get(store.len()).filter(|_| store.len() < SHOWN)
        {
            store.push((format!("@{}", location.0), viewer.cell(location)));
        }
        let continuation =
            state.roots.continuation.frames().take(SHOWN).map(name_and_position).collect();
        Some(View { position, configuration, environment, store, continuation })
    }
}

struct Viewer<'v, 'm> {
    machine: &'v Machine,
    state: &'v State<'m>,
    reached: Vec<Location>,
}

impl Viewer<'_, '_> {
    fn value(&mut self, value: Value) -> String {
        match (value, self.state.store.cell(value)) {
            (_, Some(Cell::String(text))) => {
                let units = text.string.units();
                format!("{:?}", String::from_utf16_lossy(&units[..units.len().min(80)]))
            }
            (_, Some(Cell::Type(ty))) => runtime_type::text(ty),
            (Value::Null, _) => "null".into(),
            (Value::True | Value::False, _) => (value == Value::True).to_string(),
            (Value::Int(value), _) => value.to_string(),
            (Value::Double(value), _) => value.to_string(),
            (Value::Term(_) | Value::Template(_), _) => "(symbolic)".into(),
            (Value::Unassigned, _) => "(unassigned)".into(),
            (Value::Reference(location) | Value::Shared(location), _) => {
                if !self.reached.contains(&location) {
                    self.reached.push(location);
                }
                format!("@{}", location.0)
            }
        }
    }

    fn values<'v>(&mut self, mut values: impl Iterator<Item = &'v Value>) -> String {
        let mut shown = Vec::from_iter(values.by_ref().take(SHOWN).map(|&it| self.value(it)));
        shown.extend(values.next().map(|_| "…".to_owned()));
        shown.join(", ")
    }

    fn cell(&mut self, location: Location) -> String {
        match self.state.store.get(location) {
            Cell::Variable(value) => format!("variable {}", self.value(*value)),
            Cell::Instance { class, fields, .. } => {
                let class = &self.machine.image.classes[*class];
                let fields = class.fields.iter().zip(fields.iter()).take(SHOWN);
                let fields: Vec<_> = fields
                    .map(|(field, &it)| format!("{}: {}", field.name, self.value(it)))
                    .collect();
                format!("{} {{{}}}", class.reference.name, fields.join(", "))
            }
            Cell::Array { elements, .. } => format!("[{}]", self.values(elements.iter())),
            Cell::Record { fields, .. } => format!("({})", self.values(fields.iter())),
            Cell::Vector(elements) => format!("vector [{}]", self.values(elements.iter())),
            Cell::Closure(closure) => match &**closure {
                Closure::Local { captured, .. } => {
                    format!("closure over [{}]", self.values(captured.iter()))
                }
                Closure::Method { function, receiver, .. } => {
                    format!("closure {}.{}", self.value(*receiver), function.member.name)
                }
                Closure::Converted { function, context, .. } => {
                    format!("closure {} with {}", function.member.name, self.value(*context))
                }
                Closure::Static(function) => format!("closure {}", function.member.name),
                _ => "closure".into(),
            },
            Cell::Bytes { bytes, .. } => format!("bytes {:?}", &bytes[..bytes.len().min(SHOWN)]),
            Cell::Coroutine(_) => "coroutine".into(),
            Cell::StackTrace(_) => "stack trace".into(),
            Cell::String(_) | Cell::Type(_) => self.value(Value::Reference(location)),
        }
    }
}

fn name_and_position(frame: &Frame) -> (String, Position) {
    let (name, suffix, position): (&str, _, _) = match frame {
        Frame::OperandEK(it) => (<&ExpressionK>::into(&it.continuation), "EK", it.position),
        Frame::StatementEK(it) => (<&StatementK>::into(&it.continuation), "EK", it.position),
        Frame::ExpressionsEK(it, _) => (<&ApplicationK>::into(&it.continuation), "A", it.position),
        Frame::ExitSK { position, .. } => (frame.into(), "", position.0),
        _ => (frame.into(), "", Position::NONE),
    };
    (format!("{name}{suffix}"), position)
}
