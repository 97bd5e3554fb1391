//! A `.dill` says exactly what a program is, so it shows whether its text is read rightly.

use std::path::{Path, PathBuf};

use lockstep::binary;
use lockstep::kernel::Program;
use lockstep::text::{Form, print, read, read_beside};

use crate::support::files_below;

/// The short form holds all that has an effect at run time, and nothing else.
fn difference(exact: &Program, from_text: &Program) -> Result<(), String> {
    let [exact, from_text] = [exact, from_text].map(|program| print(program, Form::Short));
    let mut lines = exact.lines().chain(["the end"]).zip(from_text.lines().chain(["the end"]));
    match lines.find(|(exact, from_text)| exact != from_text) {
        Some((exact, from_text)) => Err(format!("\n  binary: {exact}\n  text:   {from_text}")),
        None => Ok(()),
    }
}

/// Compares `X.dill` with its dump `X.expect`, if there is one, and with what is printed for it.
fn compare(dill: &Path) -> Result<(), String> {
    let bytes = std::fs::read(dill).unwrap();
    let exact = binary::read(&bytes).map_err(|error| error.to_string())?;
    if let Ok(dump) = std::fs::read_to_string(dill.with_extension("expect")) {
        let mut dumped = read_beside(&dump, &exact).map_err(|error| error.render("dump", &dump))?;
        // The binary reader leaves out the platform's libraries, and puts the main library first.
        dumped.libraries.retain(|library| !library.reference.as_str().starts_with("dart:"));
        let place = |library| exact.libraries.iter().position(|it| it.reference == library);
        dumped.libraries.sort_by_key(|library| place(library.reference));
        difference(&exact, &dumped).map_err(|it| format!("its dump differs:{it}"))?;
    }
    for form in [Form::Full, Form::Short] {
        let text = print(&exact, form);
        let reread = read(&text).map_err(|error| error.render(&format!("{form:?}"), &text))?;
        difference(&exact, &reread).map_err(|it| format!("its {form:?} text differs:{it}"))?;
    }
    Ok(())
}

/// Returns how many of the files have a dump.
fn assert_all_agree(folder: PathBuf) -> usize {
    let compare_all = move || {
        let dills = files_below(&folder, ".dill");
        let dumps = dills.iter().filter(|dill| dill.with_extension("expect").exists()).count();
        let fault = |dill: &PathBuf| Some(format!("{}: {}", dill.display(), compare(dill).err()?));
        let faults: Vec<_> = dills.iter().filter_map(fault).collect();
        println!("{} files, {dumps} with a dump: {} differ", dills.len(), faults.len());
        assert!(!dills.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
        dumps
    };
    // Real programs nest deeper than a test's own stack allows.
    std::thread::Builder::new().stack_size(256 << 20).spawn(compare_all).unwrap().join().unwrap()
}

#[test]
fn the_fixtures_read_as_their_dumps_do() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    assert!(assert_all_agree(tests.join("text/fixtures")) > 0);
    assert_all_agree(tests.join("binary/fixtures"));
}

#[test]
#[ignore = "needs a folder of X.dill and X.expect files in LOCKSTEP_DUMPS"]
fn the_files_of_a_folder_read_as_their_dumps_do() {
    assert_all_agree(std::env::var_os("LOCKSTEP_DUMPS").expect("LOCKSTEP_DUMPS is set").into());
}
