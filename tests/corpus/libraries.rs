//! The platform libraries against what real dumps need of them.

#[path = "../libraries/rows.rs"]
mod rows;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use lockstep::kernel::{
    Class, ClassRef, Dispatch, Expr, ExprKind, Function, Hierarchy, Initializer, LibraryRef,
    Member, MemberRef, Modifier, Program, Usage, Visitor,
};
use lockstep::machine::Settings;
use lockstep::platform;

use crate::manifest::pairs;
use crate::support;

/// The dumps that the back end's passes have been over. They hold all that the others refer to.
static TRANSFORMED: LazyLock<Vec<Program>> = LazyLock::new(|| {
    let pairs = pairs().into_iter().filter(|pair| pair.is_supported);
    pairs.map(|pair| pair.programs()).map(|[_, after]| after).collect()
});

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn the_platform_has_the_members_that_dumps_refer_to() {
    struct Targets(BTreeSet<MemberRef>);
    impl Visitor for Targets {
        fn expr(&mut self, expr: &Expr) {
            use ExprKind::*;
            match &expr.kind {
                StaticGet(target)
                | StaticInvoke { target, .. }
                | New { constructor: target, .. } => {
                    self.0.insert(*target);
                }
                Get { selector, .. } | Set { selector, .. } | Invoke { selector, .. } => {
                    if let Dispatch::Interface(target) = selector.dispatch {
                        self.0.extend(target);
                    }
                }
                _ => {}
            }
            expr.walk(self);
        }

        fn initializer(&mut self, initializer: &Initializer) {
            if let Initializer::Super(constructor, _) = initializer {
                self.0.insert(*constructor);
            }
            initializer.walk(self);
        }
    }
    let mut targets = Targets(BTreeSet::new());
    TRANSFORMED.iter().for_each(|dump| dump.walk(&mut targets));
    let nothing = Program::default();
    let platform = Hierarchy::new(platform::program(), &nothing);
    let usages = [Usage::Get, Usage::Set, Usage::Construct];
    let exists = |target| usages.iter().any(|&usage| platform.member(target, usage).is_some());
    let lacking = targets.0.into_iter().filter(|&it| platform.is_own(it.library) && !exists(it));
    let lacking: Vec<_> = lacking.map(|target| target.to_string()).collect();
    let known = [
        // Called only by the dump's own copy of `ListBase`, which has them.
        "dart:collection::ListBase::_closeGap",
        "dart:collection::ListBase::_filter",
        // Not supported.
        "dart:core::RegExp::•",
    ];
    assert_eq!(lacking, known);
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn our_list_base_makes_the_calls_of_the_sdks() {
    let probe = r#"
        class Probe extends col::ListBase<int?> {
          final field List<int?> inner;
          constructor(int n) : inner = List::of<int?>(upTo(n));
          get length() -> int { note("length"); return this.inner.length; }
          set length(int length) -> void { note("length=${length}"); this.inner.length = length; }
          operator [](int index) -> int? { note("[${index}]"); return this.inner[index]; }
          operator []=(int index, covariant-by-class int? value) -> void {
            note("[${index}]=${value}");
            this.inner[index] = value;
          }
          method elementAt(int index) -> int? { note("elementAt"); return super.elementAt(index); }
          method add(covariant-by-class int? value) -> void { note("add"); super.add(value); }
        }
        method of(int n) -> List<int?> return new Probe(n);"#;
    for table in [EVERY_ITERABLE, include_str!("../libraries/tables/every_list.txt")] {
        compare_with_the_sdks(LibraryRef::collection().class("ListBase"), table, probe);
    }
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn our_map_base_makes_the_calls_of_the_sdks() {
    let probe = r#"
        class Probe extends col::MapBase<int, int> {
          final field Map<int, int> inner = <int, int>{};
          constructor();
          get keys() -> Iterable<int> { note("keys"); return this.inner.keys.map<int>(note); }
          operator [](Object? key) -> int? { note("[${key}]"); return this.inner[key]; }
          operator []=(covariant-by-class int key, covariant-by-class int value) -> void {
            note("[${key}]=${value}");
            this.inner[key] = value;
          }
          method remove(Object? key) -> int? { note("remove"); return this.inner.remove(key); }
          method clear() -> void { this.inner.clear(); }
        }
        method empty() -> Map<int, int> return new Probe();"#;
    let table = include_str!("../libraries/tables/every_map.txt");
    compare_with_the_sdks(LibraryRef::collection().class("MapBase"), table, probe);
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn our_iterable_makes_the_calls_of_the_sdks() {
    let probe = r#"
        class Probe extends Iterable<int> {
          final field int n;
          constructor(int n) : n = n;
          get iterator() -> Iterator<int> { note("iterator"); return new Steps(upTo(this.n).iterator); }
        }
        class Steps implements Iterator<int> {
          final field Iterator<int> inner;
          constructor(Iterator<int> inner) : inner = inner;
          method moveNext() -> bool { note("moveNext"); return this.inner.moveNext(); }
          get current() -> int { note("current"); return this.inner.current; }
        }
        method of(int n) -> Iterable<int> return new Probe(n);"#;
    compare_with_the_sdks(LibraryRef::core().class("Iterable"), EVERY_ITERABLE, probe);
}

const EVERY_ITERABLE: &str = include_str!("../libraries/tables/every_iterable.txt");

/// Runs a table with a `Probe` that extends our `base`, and then one that extends the SDK's code
/// for it, as mixin elimination has left that in a dump.
fn compare_with_the_sdks(base: ClassRef, table: &str, probe: &str) {
    let is_copy = |class: &&Class| {
        class.modifiers.has(Modifier::EliminatedMixin)
            && class.interfaces.iter().any(|interface| interface.class == base)
    };
    let (dump, copy) = (TRANSFORMED.iter())
        .find_map(|dump| Some((dump, dump.classes().find(is_copy)?)))
        .expect("a dump mixes it in");
    compare_parameters(base, copy);
    let source = format!("library from \"table\" as table;\n{}", rows::source(table, probe));
    let ours = support::read(&source);

    let mut theirs = ours.clone();
    let probe =
        theirs.classes_mut().find(|class| class.reference.name.as_str() == "Probe").unwrap();
    let superclass = probe.superclass.as_mut().unwrap();
    superclass.class = copy.reference;
    superclass.arguments =
        superclass.arguments[..copy.type_parameters.len()].iter().cloned().collect();
    theirs.declared_main = ours.main();
    theirs.libraries.extend(dump.libraries.iter().cloned());

    for enable_asserts in [false, true] {
        let mut settings = Settings::default();
        settings.enable_asserts = enable_asserts;
        let [ours, theirs] = [&ours, &theirs].map(|it| support::run_program(it, settings.clone()));
        for (((code, _), ours), theirs) in rows::rows(table).zip(ours.lines()).zip(theirs.lines()) {
            assert_eq!(ours, theirs, "{code}");
        }
        assert_eq!(ours.lines().count(), rows::rows(table).count(), "{ours}");
    }
}

/// The message of a failed argument check names the parameter.
fn compare_parameters(base: ClassRef, copy: &Class) {
    let parameters = |class: &Class| -> BTreeSet<_> {
        let members = class.members.iter().filter(|it| !it.is_abstract() && !it.name.is_private());
        let describe = |member: &Member| {
            let parameters = member.function().into_iter().flat_map(Function::parameters);
            let parameters = parameters.map(|it| (it.variable.name(), it.modifiers.is_covariant()));
            (member.name, parameters.collect::<Vec<_>>())
        };
        members.filter(|it| it.is_instance_member()).map(describe).collect()
    };
    let ours = platform::program().classes().find(|class| class.reference == base).unwrap();
    let (ours, theirs) = (parameters(ours), parameters(copy));
    assert_eq!(ours.symmetric_difference(&theirs).next(), None);
}
