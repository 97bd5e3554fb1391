//! The pairs of the corpus, and the comparison of a run's misses with the known ones.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lockstep::kernel::Program;
use lockstep::text;

pub struct Pair {
    pub name: String,
    /// Compiled for the VM, and uses no library beyond ours.
    pub is_supported: bool,
    pub has_compile_errors: bool,
    /// `Some(true)` if the VM ran it and it threw.
    pub throws: Option<bool>,
    pub is_changed: bool,
}

fn folder() -> PathBuf {
    std::env::var_os("LOCKSTEP_CORPUS").expect("LOCKSTEP_CORPUS names the corpus folder").into()
}

pub fn pairs() -> Vec<Pair> {
    let manifest = std::fs::read_to_string(folder().join("manifest.tsv")).unwrap();
    let pair = |line: &str| {
        let [name, target, vm, errors, changed, needs] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("the manifest has a bad line: {line}");
        };
        Pair {
            name: name.to_owned(),
            is_supported: target == "vm" && needs == "-",
            has_compile_errors: errors == "yes",
            throws: (vm != "not-run").then_some(vm == "throws"),
            is_changed: changed == "yes",
        }
    };
    manifest.lines().skip(1).map(pair).collect()
}

impl Pair {
    pub fn is_clean(&self) -> bool {
        self.is_supported && !self.has_compile_errors
    }

    /// Before and after the back end's passes.
    pub fn programs(&self) -> [Program; 2] {
        ["expect", "transformed.expect"].map(|ending| {
            let file = folder().join(format!("{}.dart.strong.{ending}", self.name));
            let source = text::decode(&std::fs::read(&file).unwrap()).unwrap();
            let name = file.display().to_string();
            text::read(&source).unwrap_or_else(|error| panic!("{}", error.render(&name, &source)))
        })
    }
}

/// Fails on a miss that is not `known`, and on a known one that is gone. Each is a name and a cause.
#[track_caller]
pub fn assert_misses(misses: impl IntoIterator<Item = (String, String)>, known: &[(&str, &str)]) {
    let mut misses: BTreeMap<_, _> = misses.into_iter().collect();
    let gone: Vec<_> = known.iter().filter(|(name, _)| misses.remove(*name).is_none()).collect();
    let new: String = misses.iter().map(|(name, cause)| format!("\n{name}: {cause}")).collect();
    assert!(new.is_empty() && gone.is_empty(), "new misses:{new}\nno longer missed: {gone:?}");
}
