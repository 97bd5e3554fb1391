//! How many small mistakes in real libraries `check` finds. Prints Markdown, and then each mutant
//! that survived.
//!
//! `LOCKSTEP_SDK=DIR cargo bench --bench mutants -- COUNT FILE.dill...`
//!
//! Each file gets `COUNT` mutants, the same in every run. `LOCKSTEP_BINARY` names another build to
//! measure.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use lockstep::kernel::{
    Constant, Dispatch, Expr, ExprKind, LibraryRef, LogicalOperator, Member, Modifier, Position,
    Program, Rewriter, Selector, Stmt, StmtKind,
};
use lockstep::text::{self, Form};
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Operator,
    Constant,
    Condition,
    Dropped,
    Swapped,
}

/// Counts the places at which a program can be mutated, and mutates the chosen one.
#[derive(Default)]
struct Mutator {
    places: usize,
    chosen: Option<usize>,
    /// Constants have no position of their own.
    position: Position,
    member: String,
    made: Option<Mutant>,
}

struct Mutant {
    kind: Kind,
    position: Position,
    description: String,
}

impl Mutator {
    /// Whether to mutate here.
    fn offer(&mut self, kind: Kind, what: impl std::fmt::Display) -> bool {
        let is_chosen = self.chosen == Some(self.places);
        self.places += 1;
        if is_chosen {
            let description = format!("{}: {what}", self.member);
            self.made = Some(Mutant { kind, position: self.position, description });
        }
        is_chosen
    }

    fn move_to(&mut self, position: Position) {
        if position.is_known() {
            self.position = position;
        }
    }

    fn condition(&mut self, condition: &mut Expr) {
        if self.offer(Kind::Condition, "negated") {
            *condition = condition.take().negated();
        }
        for value in [true, false] {
            if self.offer(Kind::Condition, format_args!("always {value}")) {
                *condition = Expr::bool(value);
            }
        }
    }

    fn operator(&mut self, selector: &mut Selector) {
        const SWAPS: [(&str, &str); 12] = [
            ("+", "-"),
            ("-", "+"),
            ("*", "+"),
            ("~/", "*"),
            ("<", "<="),
            ("<=", "<"),
            (">", ">="),
            (">=", ">"),
            ("&", "|"),
            ("|", "&"),
            ("<<", ">>"),
            (">>", "<<"),
        ];
        let Dispatch::Interface(Some(target)) = selector.dispatch else { return };
        let is_numeric = target.library == LibraryRef::core()
            && target.class.is_some_and(|it| matches!(it.as_str(), "num" | "int"));
        if let Some(&(old, new)) =
            SWAPS.iter().find(|it| is_numeric && it.0 == selector.name.text.as_str())
            && self.offer(Kind::Operator, format_args!("{old} to {new}"))
        {
            *selector = Selector::from(new);
        }
    }

    fn constant(&mut self, constant: &mut Constant) {
        let (old, new) = match &*constant {
            Constant::Int(value) => (value.to_string(), Constant::Int(value.wrapping_add(1))),
            Constant::Bool(value) => (value.to_string(), Constant::Bool(!value)),
            Constant::String(text) => {
                (format!("{text:?}"), Constant::String((*format!("{text}x")).into()))
            }
            _ => return,
        };
        if self.offer(Kind::Constant, format_args!("{old} to {new:?}")) {
            *constant = new;
        }
    }

    fn statements(&mut self, statements: &mut [Stmt]) {
        let is_movable =
            |it: &Stmt| matches!(it.kind, StmtKind::Expression(_) | StmtKind::If { .. });
        for index in 0..statements.len() {
            self.move_to(statements[index].position);
            if is_movable(&statements[index]) {
                if statements.get(index + 1).is_some_and(is_movable)
                    && self.offer(Kind::Swapped, "swapped with the next")
                {
                    statements.swap(index, index + 1);
                }
                if self.offer(Kind::Dropped, "dropped") {
                    statements[index].take();
                }
            }
        }
    }
}

impl Rewriter for Mutator {
    fn member(&mut self, member: &mut Member) {
        use Modifier::{Const, Synthetic};
        // The uses of a constant hold its value.
        let is_constant_field = member.function().is_none() && member.modifiers.has(Const);
        if !is_constant_field && !member.modifiers.has(Synthetic) && !member.is_abstract() {
            self.member = member.name.to_string();
            self.move_to(member.position);
            member.walk_mut(self);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        if matches!(stmt.kind, StmtKind::Assert { .. } | StmtKind::AssertBlock(_)) {
            return;
        }
        self.move_to(stmt.position);
        stmt.walk_mut(self);
        self.move_to(stmt.position);
        match &mut stmt.kind {
            StmtKind::If { condition, .. } => self.condition(condition),
            StmtKind::Block(statements) => self.statements(statements),
            _ => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.move_to(expr.position);
        expr.walk_mut(self);
        self.move_to(expr.position);
        match &mut expr.kind {
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::Invoke { selector, .. } => self.operator(selector),
            ExprKind::Conditional { condition, .. } => self.condition(condition),
            ExprKind::Logical { operator, .. }
                if self.offer(Kind::Operator, "&& and || exchanged") =>
            {
                *operator = if *operator == LogicalOperator::And {
                    LogicalOperator::Or
                } else {
                    LogicalOperator::And
                };
            }
            ExprKind::Equals { .. } if self.offer(Kind::Operator, "== negated") => {
                *expr = expr.take().negated()
            }
            _ => {}
        }
    }
}

fn mutated(original: &Program, chosen: Option<usize>) -> (Program, Mutator) {
    let (mut program, mut mutator) = (original.clone(), Mutator { chosen, ..Mutator::default() });
    program.walk_mut(&mut mutator);
    (program, mutator)
}

/// The exit code of the check.
fn check(original: &Path, mutant: &Program) -> Option<i32> {
    let binary =
        std::env::var("LOCKSTEP_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_lockstep").into());
    let sdk = std::env::var("LOCKSTEP_SDK").expect("LOCKSTEP_SDK names a Dart SDK");
    let file = tempfile::NamedTempFile::new().expect("there is a folder for temporary files");
    std::fs::write(&file, text::print(mutant, Form::Full)).expect("the mutant can be written");
    let mut command = Command::new(binary);
    command.arg("check").args([original, file.path()]).args(["--sdk", &sdk, "--jobs", "1"]);
    command.stdout(Stdio::null()).status().expect("the binary runs").code()
}

fn measure(file: &str, count: usize) -> Vec<(Mutant, String, Option<i32>)> {
    let program = lockstep::binary::read(&std::fs::read(file).expect("the file can be read"))
        .expect("it is a .dill");
    let original = tempfile::NamedTempFile::new().expect("there is a folder for temporary files");
    std::fs::write(&original, text::print(&program, Form::Full))
        .expect("the original can be written");
    let mut places = Vec::from_iter(0..mutated(&program, None).1.places);
    fastrand::Rng::with_seed(1).shuffle(&mut places);
    places.truncate(count);
    let outcomes = places.into_par_iter().with_max_len(1).filter_map(|place| {
        let (changed, Mutator { made, .. }) = mutated(&program, Some(place));
        let (mutant, code) = (made?, check(original.path(), &changed));
        let source =
            program.sources.locate(mutant.position).map(|(file, at)| format!("{}:{at}", file.uri));
        let source = source.unwrap_or_default();
        eprintln!("{code:?} {source} {}", mutant.description);
        Some((mutant, source, code))
    });
    outcomes.collect()
}

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with("--")));
    let Some((Ok(count), files)) =
        arguments.split_first().map(|(count, files)| (count.parse(), files))
    else {
        return println!("This benchmark needs a count and .dill files; see its source.");
    };
    let (mut rows, mut survivors) = (BTreeMap::<String, [usize; 4]>::new(), Vec::new());
    for file in files {
        for (mutant, source, code) in measure(file, count) {
            let column = [Some(1), Some(3), Some(0)].iter().position(|&it| it == code).unwrap_or(3);
            let name = Path::new(file).file_name().unwrap_or_default().display();
            for row in [format!("`{name}`"), format!("{:?}", mutant.kind), "~ All".into()] {
                rows.entry(row).or_default()[column] += 1;
            }
            survivors.extend((code == Some(0)).then(|| format!("{source} {}", mutant.description)));
        }
    }
    println!(
        "| Mutants | `different` | `inconclusive` | `equivalent` | Failed |\n|---|--:|--:|--:|--:|"
    );
    for (row, [different, inconclusive, equivalent, failed]) in rows {
        println!(
            "| {} | {different} | {inconclusive} | {equivalent} | {failed} |",
            row.trim_start_matches("~ ")
        );
    }
    survivors.iter().for_each(|survivor| println!("{survivor}"));
}
