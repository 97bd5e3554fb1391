//! Writing binary Kernel, as far as our own reader can tell. `tests/vm` asks the VM.

use std::path::PathBuf;

use lockstep::binary::{self, Original, Target};
use lockstep::check::{Options, Verdict, check};
use lockstep::kernel::{Dispatch, Expr, ExprKind, Program, StmtKind, Type};
use lockstep::machine::ClaimKind;
use lockstep::platform::program as platform;
use lockstep::text::{self, Form};
use lockstep::transforms::Pipeline;

use super::{TOUR, output, tour};

/// No fixture is newer than format 122, so this makes an empty file of a newer one. Its index lacks
/// the word for the compilation mode.
fn target(format: u8) -> Target {
    let oldest = Target::of(&tour(122)).unwrap();
    if format == 122 {
        return oldest;
    }
    let mut bytes = binary::write(&Program::default(), platform(), oldest).unwrap();
    let end = bytes.len() - 4;
    bytes[7] = format;
    bytes[end + 3] -= 4;
    bytes.drain(end - 12..end - 8);
    Target::of(&bytes).unwrap()
}

fn through_a_file(source: &str) -> Result<Program, String> {
    let bytes = binary::write(&text::read(source).unwrap(), platform(), target(122));
    Ok(binary::read(&bytes.map_err(|error| error.to_string())?).unwrap())
}

fn comes_back(bytes: &[u8]) -> Result<bool, binary::Error> {
    let original = Original::read(bytes)?;
    Ok(original.rewrite(original.program(), platform())? == bytes)
}

#[test]
fn an_unchanged_file_comes_back_byte_for_byte() {
    assert_eq!(comes_back(&tour(122)), Ok(true));
    assert_eq!(comes_back(&[tour(122), tour(122)].concat()), Ok(true));
}

#[test]
#[ignore = "needs a folder of .dill files in LOCKSTEP_DILLS"]
fn every_file_of_a_folder_comes_back_byte_for_byte() {
    let folder = PathBuf::from(std::env::var_os("LOCKSTEP_DILLS").expect("LOCKSTEP_DILLS is set"));
    let files = super::support::files_below(&folder, ".dill");
    let results = files.iter().map(|file| (file, comes_back(&std::fs::read(file).unwrap())));
    let changed = Vec::from_iter(results.filter(|(_, result)| *result != Ok(true)));
    println!("{} of {} files come back", files.len() - changed.len(), files.len());
    assert!(!files.is_empty() && changed.is_empty(), "{changed:#?}");
}

#[test]
fn each_format_holds_a_program_that_was_only_a_tree() {
    let program = text::read(&text::print(&binary::read(&tour(122)).unwrap(), Form::Full)).unwrap();
    for format in [122, 124, 125, 127, 130, 138] {
        let bytes = binary::write(&program, platform(), target(format)).unwrap();
        assert_eq!(bytes[7], format);
        assert_eq!(output(&binary::read(&bytes).unwrap()), TOUR, "format {format}");
        assert_eq!(comes_back(&bytes), Ok(true), "format {format}");
    }
}

#[test]
fn a_transformed_file_keeps_its_sources_and_positions() {
    let original = Original::read(&tour(122)).unwrap();
    let lowered = Pipeline::parse("logical,loops").unwrap().run(original.program(), platform());
    let bytes = original.rewrite(&lowered.unwrap(), platform()).unwrap();
    let again = binary::read(&bytes).unwrap();
    assert_eq!(output(&again), TOUR);
    assert!(!text::print(&again, Form::Full).contains(" && "));
    assert_eq!(again.sources, original.program().sources);
    let positions = |it: &Program| Vec::from_iter(it.members().map(|(_, member)| member.position));
    assert_eq!(positions(&again), positions(original.program()));
}

#[test]
fn what_text_leaves_out_is_filled_in_from_static_types() {
    let program = through_a_file("method f(List<String> xs) return xs.first.length + 1;").unwrap();
    let body = program.libraries[0].members[0].function().unwrap().body.as_ref().unwrap();
    let StmtKind::Return(Some(Expr { kind: ExprKind::Invoke { selector, .. }, .. })) = &body.kind
    else {
        panic!("{body:?}")
    };
    assert!(
        matches!(selector.dispatch, Dispatch::Interface(Some(it)) if it.to_string() == "dart:core::num::+")
    );
    assert_eq!(selector.static_type, Some(Type::function(vec![Type::num()], Type::int())));
}

#[test]
fn strings_and_numbers_keep_their_values() {
    let values = r#""\u{1F600}\u{D800}é", -4, -3, 4, 5, 1073741823, 1073741824, -1073741824, -0.0"#;
    let source = format!("method f() return [{values}, const [{values}]];");
    let printed = |program| text::print(&program, Form::Short);
    let [direct, written] =
        [text::read(&source).unwrap(), through_a_file(&source).unwrap()].map(printed);
    assert_eq!(direct.lines().last(), written.lines().last());
    assert!(written.contains("1073741824"), "{written}");
}

#[test]
fn claims_are_written_as_metadata() {
    let claimed = "[@vm.inferred-type.metadata=dart.core::_Smi (value: 1)] self::g()";
    let source = format!("method g() return 1; method f() return {claimed};");
    let program = through_a_file(&source.replace("_Smi", "int")).unwrap();
    assert!(text::print(&program, Form::Full).contains("int (value: 1)] self::g()"));
}

#[test]
fn what_the_format_cannot_hold_is_named() {
    for (body, named) in [
        ("MakeVector(1);", "in self::f, binary Kernel cannot hold a vector"),
        ("1.{=core::Object::toString}();", "the direct access `{=dart:core::Object::toString}`"),
        ("core::int* x = 1;", "a type without null safety"),
        ("core::unheardOf();", "the platform has no dart:core::unheardOf"),
    ] {
        let error = through_a_file(&format!("method f() {{ {body} }}")).err().unwrap_or_default();
        assert!(error.contains(named), "{body}: {error}");
    }
    let error = Target::of(&tour(120)).unwrap_err().to_string();
    assert!(error.contains("format 120 (Dart 3.6) is too old to write"), "{error}");
}

#[test]
fn a_switch_s_cases_are_in_scope_in_its_value() {
    let bytes = super::fixture("continue_in_switch_value");
    assert_eq!(comes_back(&bytes), Ok(true));
    let program = binary::read(&bytes).unwrap();
    let anew = binary::read(&binary::write(&program, platform(), target(122)).unwrap()).unwrap();
    for printed in [program, anew].map(|it| text::print(&it, Form::Short)) {
        let label = printed.split("continue ").nth(1).and_then(|rest| rest.split(';').next());
        assert!(printed.contains(&format!("{}: case 0:", label.unwrap())), "{printed}");
    }
}

#[test]
fn a_read_that_names_a_stale_record_type_is_different() {
    let with_type = |fields: &str| {
        let read = format!("final ({{{fields}}}) r = (a: 1, b: 2); print(r.b);");
        through_a_file(&format!("method main() {{ {read} }}")).unwrap()
    };
    let [before, same, stale] =
        ["a: int, b: int", "a: num, b: int", "b: int, c: int"].map(with_type);
    let report = |after| check(&before, after, &Options::default()).unwrap();
    assert_eq!(report(&same).verdict(), Verdict::Equivalent);
    let refuted = report(&stale).witness().and_then(|it| it.claim.clone());
    assert_eq!(refuted.map(|it| it.kind), Some(ClaimKind::RecordShape));
}
