//! Rules about a program's outline: unique names and an acyclic hierarchy.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::Problem;
use crate::kernel::{ClassRef, Program};

pub(super) fn verify(program: &Program) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut classes = FxHashSet::default();
    let cyclic = cyclic_classes(program);
    for class in program.classes() {
        let mut report = |what| {
            problems.push(Problem::new(class.position, format!("`{}` {what}", class.reference)));
        };
        if !classes.insert(class.reference) {
            report("is declared twice");
        }
        if cyclic.contains(&class.reference) {
            report("is its own supertype");
        }
    }
    let mut members = FxHashSet::default();
    for (reference, member) in program.members() {
        if member.usages().any(|usage| !members.insert((reference, usage))) {
            problems
                .push(Problem::new(member.position, format!("`{reference}` is declared twice")));
        }
    }
    problems
}

fn cyclic_classes(program: &Program) -> FxHashSet<ClassRef> {
    let edges = program
        .classes()
        .flat_map(|class| class.supertypes().map(|supertype| (class.reference, supertype.class)));
    let graph = DiGraphMap::<_, ()>::from_edges(edges);
    let is_cycle = |group: &Vec<_>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
    kosaraju_scc(&graph).into_iter().filter(is_cycle).flatten().collect()
}
