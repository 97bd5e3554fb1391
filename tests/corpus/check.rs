//! The VM's own passes check as equivalent, and planted differences are found.

use lockstep::check::{Options, Verdict, check};
use lockstep::kernel::{Expr, LibraryRef, Member, Program, Rewriter, Stmt, StmtKind};
use rayon::prelude::*;

use crate::manifest::{Pair, assert_misses, pairs};

const MISSES_ON_MAIN: &[(&str, &str)] = &[];

const MISSES_ON_ALL_ENTRIES: &[(&str, &str)] = &[
    (
        "inference/downwards_inference_on_list_literals_infer_if_value_types_match_context",
        "a field's initializer throws, so there is no receiver",
    ),
    ("inference/infer_throw_downwards", "a setter takes `Never`, so there is no argument"),
    (
        "inference_new/for_each_identifier_downwards",
        "a field's initializer throws, so there is no receiver",
    ),
    (
        "patterns/collections_entry_to_element_conversion_in_inference",
        "a spread lacks its cast, so the lowered loop has a false interface target",
    ),
    ("patterns/pattern_inForInitializer_element", "a loop never ends, and its states never repeat"),
];

/// Checks the clean, changed pairs that `is_wanted`, and returns the share that is equivalent.
fn equivalent_share(
    is_wanted: fn(&Pair) -> bool,
    options: &Options,
    known: &[(&str, &str)],
) -> f64 {
    let mut pairs = pairs();
    pairs.retain(|pair| pair.is_clean() && pair.is_changed && is_wanted(pair));
    let misses = pairs.par_iter().filter_map(|pair| {
        let [before, after] = pair.programs();
        // The whole search would take too long here, so only a pair that is in doubt gets it.
        let mut brief = options.clone();
        brief.max_paths /= 10;
        let mut report = check(&before, &after, &brief).unwrap();
        if report.verdict() == Verdict::Inconclusive {
            report = check(&before, &after, options).unwrap();
        }
        (report.verdict() != Verdict::Equivalent).then(|| (pair.name.clone(), report.to_string()))
    });
    let misses: Vec<_> = misses.collect();
    let equivalent = pairs.len() - misses.len();
    println!("{equivalent} of {} pairs are equivalent on {:?}", pairs.len(), options.entry);
    assert_misses(misses, known);
    equivalent as f64 / pairs.len() as f64
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn pairs_that_the_vm_ran_are_equivalent_on_main() {
    let options = Options::for_entry("main");
    assert!(equivalent_share(|pair| pair.throws.is_some(), &options, MISSES_ON_MAIN) >= 0.98);
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn pairs_are_equivalent_on_all_entries() {
    assert!(equivalent_share(|_| true, &Options::default(), MISSES_ON_ALL_ENTRIES) >= 0.90);
}

const TRIALS: u64 = 400;

/// SplitMix64, so that each trial has numbers of its own.
fn random(trial: u64, draw: u64, below: usize) -> usize {
    let mut mixed = (2 * trial + draw + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    (mixed ^ (mixed >> 31)) as usize % below
}

fn planted(body: Stmt) -> Stmt {
    let print = Expr::static_invoke(LibraryRef::core().member("print"), [Expr::string("planted")]);
    Stmt::block([print.into(), body])
}

/// The bodies of public members, or the blocks nested in any member, in the order of a walk.
struct Places {
    are_nested: bool,
    count: usize,
    /// Which one gets the print.
    chosen: usize,
    depth: usize,
}

impl Rewriter for Places {
    fn member(&mut self, member: &mut Member) {
        let is_public = !member.name.is_private();
        match member.function_mut().and_then(|function| function.body.as_deref_mut()) {
            Some(body) if !self.are_nested && is_public => self.visit(body),
            _ if self.are_nested => member.walk_mut(self),
            _ => {}
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        self.depth += 1;
        stmt.walk_mut(self);
        self.depth -= 1;
        if self.depth > 0 && matches!(stmt.kind, StmtKind::Block(_)) {
            self.visit(stmt);
        }
    }
}

impl Places {
    /// Plants a print at the place `chosen`, if there is one, and returns how many there are.
    fn plant(program: &mut Program, are_nested: bool, chosen: usize) -> usize {
        let mut places = Places { are_nested, count: 0, chosen, depth: 0 };
        program.walk_mut(&mut places);
        places.count
    }

    fn visit(&mut self, place: &mut Stmt) {
        if self.count == self.chosen {
            *place = planted(place.take());
        }
        self.count += 1;
    }
}

/// The share of trials in which a print, planted in a random clean program, is found.
fn found_share(are_nested: bool) -> f64 {
    let clean = pairs().into_iter().filter(Pair::is_clean);
    let hosts = clean.filter_map(|pair| {
        let [mut program, _] = pair.programs();
        let places = Places::plant(&mut program, are_nested, usize::MAX);
        (places > 0).then_some((pair.name, program, places))
    });
    let hosts: Vec<_> = hosts.collect();
    let found = (0..TRIALS).into_par_iter().filter(|&trial| {
        let (name, original, places) = &hosts[random(trial, 0, hosts.len())];
        let (mut changed, place) = (original.clone(), random(trial, 1, *places));
        Places::plant(&mut changed, are_nested, place);
        let report = check(original, &changed, &Options::default()).unwrap();
        if report.verdict() != Verdict::Different && !are_nested {
            println!("not found in {name}, member {place}: {report}");
        }
        report.verdict() == Verdict::Different
    });
    let found = found.count();
    println!("{found} of {TRIALS} planted prints are found (nested: {are_nested})");
    found as f64 / TRIALS as f64
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn a_print_at_the_start_of_a_public_member_is_found() {
    assert!(found_share(false) >= 0.95);
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn a_print_in_a_nested_block_is_mostly_found() {
    assert!(found_share(true) >= 0.70);
}
