//! Release builds on their own platforms. `LOCKSTEP_SDK` names Dart 3.7, and `LOCKSTEP_GEN_KERNEL`
//! is the command of its `gen_kernel`, with `--platform` given.

use std::process::Command;

use lockstep::check::Options;
use lockstep::machine::Platform;

use super::claims::assert_each_falsehood_is_caught;
use super::{Folder, fixture, lockstep};

fn sdk() -> String {
    std::env::var("LOCKSTEP_SDK").expect("LOCKSTEP_SDK names a Dart SDK")
}

fn compiled(folder: &Folder, source: &str, name: &str, flags: &[&str]) -> String {
    let line = std::env::var("LOCKSTEP_GEN_KERNEL").expect("LOCKSTEP_GEN_KERNEL is a command");
    let (words, output) = (shlex::split(&line).unwrap(), folder.path(name));
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).args(flags).args(["-o", &output, &fixture(source)]);
    assert!(command.status().unwrap().success());
    output
}

#[test]
#[ignore = "needs LOCKSTEP_SDK and LOCKSTEP_GEN_KERNEL"]
fn each_kind_of_false_claim_is_caught_on_the_build_s_own_platform() {
    let folder = Folder::new();
    let read = |file: String| std::fs::read(file).unwrap();
    let release = read(compiled(&folder, "tour.dart", "release.dill", &["--aot"]));
    let platform = read(format!("{}/lib/_internal/vm_platform_strong.dill", sdk()));
    let mut options = Options::default();
    options.machine.platform = Platform::from_dill("sdk", &platform).unwrap().unwrap();
    options.platform_after = Platform::from_dill("release", &release).unwrap();
    assert_each_falsehood_is_caught(&read(fixture("tour.dill")), &release, &options);
}

#[test]
#[ignore = "needs LOCKSTEP_SDK and LOCKSTEP_GEN_KERNEL"]
fn our_natives_work_on_a_shaken_platform_and_the_environment_is_named() {
    let folder = Folder::new();
    let original = compiled(&folder, "shaken.dart", "original.dill", &["--no-link-platform"]);
    let release =
        compiled(&folder, "shaken.dart", "release.dill", &["--aot", "-Ddart.vm.product=true"]);
    let run =
        lockstep(&["check", &original, &release, "--sdk", &sdk(), "--enable-asserts", "--json"]);
    let json = run.gives(0, "equivalent").json();
    assert_eq!(json["whole_program"]["environment"], serde_json::json!(["dart.vm.product"]));
    assert!(json["claims"]["tested_in_platform"]["direct-call"].as_u64() > Some(100), "{json}");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_constant_that_only_shares_its_name_with_one_of_the_environment_is_not_excused() {
    let folder = Folder::new();
    let [before, after] = [7, 8].map(|value| {
        let source = format!(
            "const verbose = bool.fromEnvironment('verbose');\nclass Config {{ static const verbose = {value}; }}\n\
             main() {{\n  print(Config.verbose);\n}}"
        );
        folder.file(&format!("{value}/app.dart"), source)
    });
    lockstep(&["check", &before, &after, "--whole-program", "--sdk", &sdk()]).gives(3, "verbose");
}
