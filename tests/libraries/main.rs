//! The platform libraries other than `dart:async`.

mod bounds;
mod rows;
mod structure;
#[path = "../support/mod.rs"]
mod support;
mod table;

use table::{check, check_each};

#[test]
fn numbers_wrap_round_parse_and_print_as_on_the_vm() {
    check(include_str!("tables/numbers.txt"));
}

#[test]
fn math_is_exact_at_its_edges_and_random_numbers_are_seeded() {
    check(include_str!("tables/math.txt"));
}

#[test]
fn strings_are_utf16_and_take_any_pattern() {
    check(include_str!("tables/strings.txt"));
}

#[test]
fn objects_records_enums_and_invocations_describe_themselves() {
    check(include_str!("tables/objects.txt"));
}

#[test]
fn errors_have_the_texts_of_the_vm() {
    check(include_str!("tables/errors.txt"));
}

#[test]
fn durations_and_dates_follow_the_calendar() {
    check(include_str!("tables/time.txt"));
}

#[test]
fn iterables_are_lazy_and_print_abbreviated() {
    check(include_str!("tables/iterables.txt"));
}

#[test]
fn built_in_lists_refuse_what_their_kind_forbids() {
    check(include_str!("tables/lists.txt"));
}

#[test]
fn maps_sets_and_queues_keep_their_order_and_equality() {
    check(include_str!("tables/collections.txt"));
}

#[test]
fn expectations_fail_exactly_when_they_are_false() {
    check(include_str!("tables/expect.txt"));
}

#[test]
fn every_kind_of_iterable_behaves_alike() {
    check_each(
        include_str!("tables/every_iterable.txt"),
        "method of(int n) -> Iterable<int> return KIND;",
        &[
            "plain(n)",
            "upTo(n)",
            "List::unmodifiable<int>(upTo(n))",
            "new OwnList<int>(upTo(n))",
            "upTo(n).map<int>(same)",
            "upTo(n + 1).take(n)",
            "new col::UnmodifiableListView<int>(plain(n))",
            "upTo(n).toSet()",
            "Set::unmodifiable<int>(upTo(n))",
            "col::Queue::of<int>(upTo(n))",
            "col::SplayTreeSet::of<int>(upTo(n).reversed)",
            "upTo(n).asMap().cast<int, int>().values",
        ],
    );
}

#[test]
fn every_kind_of_growable_list_behaves_alike() {
    check_each(
        include_str!("tables/every_list.txt"),
        "method of(int n) -> List<int?> { final List<int?> list = List::of<int?>(upTo(n)); return KIND; }",
        &["list", "new OwnList<int?>(list)", "list.cast<num?>().cast<int?>()"],
    );
}

#[test]
fn every_kind_of_map_behaves_alike() {
    check_each(
        include_str!("tables/every_map.txt"),
        "method empty() -> Map<int, int> return KIND;",
        &[
            "<int, int>{}",
            "col::HashMap<int, int>()",
            "Map::identity<int, int>()",
            "new col::SplayTreeMap<int, int>()",
            "new col::MapView<int, int>(<int, int>{})",
            "<num, num>{}.cast<int, int>()",
        ],
    );
}

#[test]
fn every_kind_of_set_behaves_alike() {
    check_each(
        include_str!("tables/every_set.txt"),
        "method of(int n) -> Set<int> return KIND;",
        &[
            "upTo(n).toSet()",
            "col::HashSet::of<int>(upTo(n))",
            "col::SplayTreeSet::of<int>(upTo(n))",
            "Set::of<num>(upTo(n)).cast<int>()",
        ],
    );
}

#[test]
fn a_lacking_member_is_named_and_is_no_exception() {
    let caught =
        |call: &str| support::run(&format!("method main() {{ try {{ {call}; }} catch (e) {{}} }}"));
    for (call, name) in [("RegExp(\"a\")", "RegExp"), ("DateTime::parse(\"\")", "parse")] {
        let result = caught(call);
        assert!(result.starts_with("inconclusive: ") && result.contains(name), "{result}");
    }
}

#[test]
fn a_huge_string_or_list_meets_the_heap_limit() {
    for huge in ["\"ab\" * (1 << 62)", "\"\".padLeft(1 << 40)", "List::filled<int>(1 << 40, 0)"] {
        let result = support::run(&format!("method main() {{ print({huge}); }}"));
        assert!(result.starts_with("inconclusive: "), "{result}");
    }
}

#[test]
fn an_uncaught_error_whose_to_string_throws_is_still_reported() {
    let source = r#"
        class Shy { constructor(); method toString() -> String { throw 1; } }
        method main() { throw new Shy(); }"#;
    assert_eq!(support::run(source), "uncaught: Instance of 'Shy'");
}
