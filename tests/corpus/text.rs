//! Every dump is read, printed and read back, and the clean ones are well-formed.

use lockstep::check::{Options, Scope, check};
use lockstep::kernel::{Program, verify};
use lockstep::text::{Form, print, read};
use rayon::prelude::*;

use crate::manifest::{assert_misses, pairs};

fn round_trip(program: &Program, form: Form) -> Result<(), String> {
    let printed = print(program, form);
    let reread = read(&printed).map_err(|error| error.render("printed", &printed))?;
    let again = print(&reread, form);
    if let Some((first, second)) = printed.lines().zip(again.lines()).find(|(a, b)| a != b) {
        return Err(format!("{form:?} is no fixed point:\n{first}\n{second}"));
    }
    let mut options = Options::default();
    (options.max_paths, options.fuel) = (1, 1000);
    let mut kept = program.clone();
    for library in kept.libraries.iter_mut().filter(|_| form == Form::Short) {
        // The short form leaves these out.
        (library.typedefs, library.directives) = Default::default();
    }
    let report = check(&kept, &reread, &options).unwrap();
    if printed != again || report.scope() != Some(Scope::Identical) {
        return Err(format!("{form:?} reads back as other code: {:?}", report.coverage.missed));
    }
    Ok(())
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn printing_keeps_the_code_and_reaches_a_fixed_point() {
    let pairs = pairs();
    let misses = pairs.par_iter().filter_map(|pair| {
        let forms = |program| [Form::Full, Form::Short].map(|form| round_trip(&program, form));
        let miss = pair.programs().into_iter().flat_map(forms).find_map(Result::err);
        miss.map(|why| (pair.name.clone(), why))
    });
    assert_misses(misses.collect::<Vec<_>>(), &[]);
    println!("{} files are read and printed", 2 * pairs.len());
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn clean_dumps_are_well_formed() {
    let misses = pairs().into_iter().filter(|pair| pair.is_clean()).filter_map(|pair| {
        let problems = |program| verify(&program, lockstep::platform::program());
        let problem = pair.programs().into_iter().flat_map(problems).next();
        problem.map(|problem| (pair.name, problem.to_string()))
    });
    assert_misses(misses, &[]);
}
