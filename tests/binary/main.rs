//! Binary Kernel. `fixtures/README.md` says how the files were made.

#[path = "../support/command.rs"]
mod command;
mod damage;
mod dart_passes;
#[path = "../support/mod.rs"]
mod support;
mod writing;

use lockstep::binary;
use lockstep::check::{Options, Verdict, check};
use lockstep::kernel::{Program, verify};
use lockstep::machine::{End, Machine, Settings};

const FORMATS: [u32; 7] = [101, 106, 114, 116, 119, 120, 122];

/// What the VM prints for `tour.dart`.
const TOUR: [&str; 9] = [
    "[a, b1]",
    "[6, -69999, 9223372036854775807, 2.5, Symbol(\"name\"), 1, é]",
    "[negative, pair 3, square 2, 1]",
    "Atrue",
    "green",
    "9",
    "0",
    "2",
    "1",
];

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/binary/fixtures/{name}.dill", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn tour(format: u32) -> Vec<u8> {
    fixture(&format!("tour.{format}"))
}

fn output(program: &Program) -> Vec<String> {
    let machine = Machine::new(program, Settings::default());
    let mut state = machine.start(program.main().unwrap());
    let lines = machine.events(&mut state, None).map(|event| event.text.to_string()).collect();
    assert_eq!(state.end(), Some(&End::Finished));
    lines
}

#[test]
fn every_format_is_well_formed_and_runs_as_on_the_vm() {
    for format in FORMATS {
        let program = binary::read(&tour(format)).unwrap();
        assert_eq!(verify(&program, lockstep::platform::program()), [], "format {format}");
        assert_eq!(output(&program), TOUR, "format {format}");
    }
}

#[test]
fn the_two_sides_of_a_check_may_differ_in_format() {
    let before = binary::read(&tour(101)).unwrap();
    let after = binary::read_beside(&tour(122), &before).unwrap();
    let report = check(&before, &after, &Options::for_entry("main")).unwrap();
    assert_eq!(report.verdict(), Verdict::Equivalent, "{report}");
}

#[test]
fn a_format_between_two_known_ones_is_read_with_the_layout_that_fits() {
    for (layout, claimed) in [(106, 110), (114, 110), (114, 115), (116, 115), (122, 123)] {
        let mut bytes = tour(layout);
        bytes[7] = claimed;
        assert_eq!(output(&binary::read(&bytes).unwrap()), TOUR, "{layout} as {claimed}");
    }
}

#[test]
fn of_joined_components_the_last_version_of_a_library_counts() {
    let joined = binary::read(&[tour(122), tour(122)].concat()).unwrap();
    assert_eq!(joined.libraries.len(), 2);
    assert_eq!(output(&joined), TOUR);
}

#[test]
fn positions_point_into_the_dart_source() {
    let program = binary::read(&tour(122)).unwrap();
    let place = |name: &str| {
        let (_, member) = program.members().find(|(it, _)| it.name.text.as_str() == name).unwrap();
        let (file, position) = program.sources.locate(member.position).unwrap();
        let line = file.text.lines().nth(position.line as usize - 1).unwrap();
        (file.uri.as_str(), &line[position.column as usize - 1..])
    };
    assert_eq!(place("upTo"), ("fixture:///tour.dart", "upTo(int end) sync* {"));
    assert_eq!(place("unit"), ("fixture:///shapes.dart", "unit() => const Square(1);"));
}
