//! How runs compare with the VM's.

use std::collections::BTreeMap;
use std::fmt;

use crate::process::Ended;

pub enum Outcome {
    Agrees,
    /// With the cause.
    Inconclusive(String),
    /// It differs, and names these bounds: places where the platform knowingly departs from the VM.
    Bounded(String),
    /// With the first difference.
    Wrong(String),
}

impl Outcome {
    pub fn of(ours: Option<Ended>, vm: &Ended) -> Outcome {
        let Some(ours) = ours else { return Outcome::Inconclusive("it does not end".into()) };
        let notes = |label| ours.err.lines().filter_map(move |line| line.strip_prefix(label));
        if ours.code == vm.code && ours.out == vm.out {
            return Outcome::Agrees;
        }
        // What an inconclusive run has printed so far must be right all the same.
        if let (Some(3), Some(cause)) = (ours.code, notes("inconclusive: ").next())
            && vm.out.starts_with(&ours.out)
        {
            return Outcome::Inconclusive(cause.into());
        }
        let bounds: Vec<_> = notes("bound: ").collect();
        if !bounds.is_empty() {
            return Outcome::Bounded(bounds.join("; "));
        }
        let [lines, expected] = [&ours, vm].map(|run| {
            let ending = format!("exit code {:?}", run.code);
            run.out.split('\n').map(String::from).chain([ending]).collect::<Vec<_>>()
        });
        let (line, expected) = lines.iter().zip(&expected).find(|(a, b)| a != b).unwrap();
        let err = ours.err.lines().take(3).collect::<Vec<_>>().join(" ");
        Outcome::Wrong(format!("\n    VM:       {expected}\n    Lockstep: {line}\n    {err}"))
    }
}

#[derive(Default)]
pub struct Tally {
    pub agreeing: usize,
    /// The files by their cause.
    pub inconclusive: BTreeMap<String, Vec<String>>,
    pub bounded: BTreeMap<String, Vec<String>>,
    pub wrong: Vec<String>,
}

impl Tally {
    /// The files that neither agree nor are wrong.
    pub fn undecided(&self) -> impl Iterator<Item = &String> {
        self.inconclusive.values().chain(self.bounded.values()).flatten()
    }

    pub fn add(&mut self, file: String, outcome: Outcome) {
        match outcome {
            Outcome::Agrees => self.agreeing += 1,
            Outcome::Inconclusive(cause) => self.inconclusive.entry(cause).or_default().push(file),
            Outcome::Bounded(bounds) => self.bounded.entry(bounds).or_default().push(file),
            Outcome::Wrong(difference) => self.wrong.push(format!("{file}{difference}")),
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} agree", self.agreeing)?;
        let groups = [("inconclusive", &self.inconclusive), ("differ at a bound", &self.bounded)];
        for (title, causes) in groups {
            writeln!(f, "{} {title}", causes.values().map(Vec::len).sum::<usize>())?;
            for (cause, files) in causes {
                writeln!(f, "  {:>4}  {cause} ({})", files.len(), files[0])?;
            }
        }
        writeln!(f, "{} wrong", self.wrong.len())?;
        self.wrong.iter().try_for_each(|wrong| writeln!(f, "  {wrong}"))
    }
}

#[test]
fn only_the_same_output_and_exit_code_agree() {
    let ended = |code, out: &str, err: &str| Ended { code, out: out.into(), err: err.into() };
    let vm = ended(Some(0), "a\nb\n", "");
    let outcome = |code, out, err| Outcome::of(Some(ended(code, out, err)), &vm);
    assert!(matches!(outcome(Some(0), "a\nb\n", "bound: x"), Outcome::Agrees));
    assert!(matches!(outcome(Some(3), "a\n", "inconclusive: x"), Outcome::Inconclusive(_)));
    assert!(matches!(outcome(Some(0), "a\nc\n", "bound: x"), Outcome::Bounded(_)));
    for (code, out, err) in [
        (Some(0), "a\n", ""),
        (Some(0), "a\nb", ""),
        (Some(255), "a\nb\n", ""),
        (None, "a\nb\n", ""),
        (Some(3), "c\n", "inconclusive: x"),
        (Some(3), "a\n", "stuck: x"),
    ] {
        assert!(matches!(outcome(code, out, err), Outcome::Wrong(_)), "{code:?} {out:?} {err}");
    }
}
