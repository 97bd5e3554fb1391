//! A pattern's variable that has the name of an outer one, in the shapes that SDKs give it.

use lockstep::text::read;

use crate::{HEADER, assert_dump_prints};

/// A function `f(v)` with this body, called with a string and then with an integer.
fn program(body: &str) -> String {
    format!(
        "static method f(core::Object v) → void {{\n{body}\ncore::print(v);\n}}
static method main() → void {{ self::f(\"s\"); self::f(1); }}"
    )
}

#[track_caller]
fn assert_prints(body: &str, expected: &str) {
    assert_dump_prints(&program(body), &expected.replace(' ', "\n"));
}

#[test]
fn an_else_reads_and_writes_the_outer_variable() {
    assert_prints(
        r#"{ final synthesized core::Object #0#0 = v;
          { hoisted core::int v;
            if(#0#0 is core::int) { v = #0#0{core::int}; v = 2; core::print(v); }
            else { core::print(v); v = "t"; } } }"#,
        "s t 2 1",
    );
}

#[test]
fn the_matched_value_reads_and_writes_the_outer_variable() {
    assert_prints(
        r#"{ hoisted core::String v;
          final synthesized core::Object #0#0 = v = "${v}+";
          if(#0#0 is core::String && (let final dynamic #t1 = v = "${#0#0}!" in true))
            core::print(v); }"#,
        "s+! s+ 1+! 1+",
    );
}

#[test]
fn a_chain_of_patterns_ends_at_the_outermost_variable() {
    assert_prints(
        r#"{ final synthesized core::Object #0#0 = v;
          { hoisted core::int v;
            if(#0#0 is core::int && (let final dynamic #t1 = v = #0#0{core::int} in true) && v > 5) ;
            else {
              final synthesized core::Object #1#0 = "${v}?";
              { hoisted core::bool v;
                if(#1#0 is core::bool) v = #1#0{core::bool};
                else core::print("${v}${#1#0}"); } } } }"#,
        "ss? s 11? 1",
    );
}

#[test]
fn a_declaration_is_in_reach_to_the_end_of_its_block() {
    assert_prints(
        r#"{ hoisted has-declared-initializer core::int v;
          { final synthesized dynamic #0#0 = 7;
            if(!(let final dynamic #t1 = v = #0#0{core::int} in true)) throw "no match"; }
          for (; v < 8; v = v + 1) ;
          core::print(v); }"#,
        "8 s 8 1",
    );
}

#[test]
fn the_elements_after_a_collections_loop_read_the_outer_variable() {
    assert_prints(
        "core::print( block {
          final core::List<dynamic> #t1 = <dynamic>[];
          hoisted core::int v;
          { final synthesized core::int #0#0 = 7; v = #0#0; }
          final core::int #t2 = v;
          for (core::int v = #t2; v < 8; v = v + 1) #t1.add(v);
          #t1.add(v);
        } =>#t1.join());",
        "7s s 71 1",
    );
}

#[test]
fn the_other_cases_of_a_switch_with_labels_use_the_outer_variable() {
    assert_prints(
        r#"{ hoisted core::int v;
          final synthesized core::Object #0#0 = v;
          #L1: {
            { if(#0#0 == "s") { v = "t"; break #L1; } }
            { if(#0#0 is core::int && (let final dynamic #t1 = v = #0#0 + 4 in true) && v > 5) break #L1; }
            { core::print(v); } } }"#,
        "t 1 1",
    );
}

#[test]
fn an_assignment_with_no_match_in_sight_is_called_ambiguous() {
    let source = format!("{HEADER}{}", program("{ hoisted core::int v; { v = 5; } }"));
    let error = read(&source).unwrap_err();
    assert_eq!(error.found(), "`v`, which may be a pattern's or an outer one");
    assert!(error.remedy().is_some_and(|remedy| remedy.contains(".dill")), "{error}");
}
