//! Each kind of bad file gets its cause and a remedy.

use lockstep::binary::{Original, Target, read, write};

use super::tour;

fn complaint(bytes: &[u8]) -> String {
    read(bytes).unwrap_err().to_string()
}

#[test]
fn every_truncation_is_called_that() {
    let whole = tour(122);
    for length in 8..whole.len() {
        let complaint = complaint(&whole[..length]);
        assert!(complaint.contains("truncated") && complaint.contains("compile it again"));
    }
}

#[test]
fn a_format_out_of_range_names_the_range_and_the_remedy() {
    let mut bytes = tour(122);
    bytes[7] = 139;
    assert_eq!(
        complaint(&bytes),
        "format 139 is too new: we read format 101 (Dart 3.0) to format 138 (Dart 3.13); \
         update Lockstep, or compile it with an older SDK"
    );
    bytes[7] = 89;
    assert!(complaint(&bytes).starts_with("format 89 (Dart 2.19) is too old"));
}

#[test]
fn components_of_two_formats_are_not_joined() {
    assert!(complaint(&[tour(120), tour(122)].concat()).contains("compile all of it with one SDK"));
}

#[test]
fn a_huge_count_is_refused_with_its_offset() {
    const PROBLEM_COUNT: usize = 18;
    let mut bytes = tour(122);
    bytes[PROBLEM_COUNT..][..4].fill(0xFF);
    let error = read(&bytes).unwrap_err();
    assert_eq!(error.offset(), Some(PROBLEM_COUNT + 4));
    assert!(error.to_string().contains("a list claims 1073741823 elements"));
}

/// Whatever can still be read is written again, from its asides and without them, or is refused.
#[test]
fn no_damage_makes_the_writer_panic() {
    let (whole, platform) = (tour(122), lockstep::platform::program());
    let (mut random, mut written) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let mut bytes = whole.clone();
        bytes[random.usize(..whole.len() / 2)] = random.u8(..);
        let Ok(original) = Original::read(&bytes) else { continue };
        let anew = write(original.program(), platform, Target::of(&bytes).unwrap());
        for file in [original.rewrite(original.program(), platform), anew].into_iter().flatten() {
            written += usize::from(read(&file).is_ok());
        }
    }
    assert!(written > 50, "{written}");
}
