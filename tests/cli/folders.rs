//! `check DIR`, its shards and its JUnit report.

use serde_json::json;

use super::{Folder, RIGHT, WRONG, contents, lockstep};

fn folder_with(pairs: &[(&str, [String; 2])]) -> Folder {
    let folder = Folder::new();
    for (name, [before, after]) in pairs {
        folder.file(&format!("{name}.expect"), before);
        folder.file(&format!("{name}.transformed.expect"), after);
    }
    folder
}

pub fn mixed() -> Folder {
    let (right, wrong) = (RIGHT.map(contents), WRONG.map(contents));
    folder_with(&[
        ("a/<right>&", right),
        ("bad", ["class {".into(), String::new()]),
        ("wrong", wrong),
    ])
}

#[test]
fn one_bad_file_is_reported_and_the_others_are_checked() {
    let folder = mixed();
    folder.file("lonely.outline.expect", "");
    folder.file("orphan.transformed.expect", "");
    let run = lockstep(&["check", &folder.path(""), "--junit", &folder.path("out.xml")]);
    run.gives(1, "have no X.expect")
        .gives(1, "of 3 pairs, 1 equivalent, 1 different, 1 error")
        .gives(1, "bad.expect: error");
    let xml = contents(&folder.path("out.xml"));
    assert!(
        xml.contains(r#"tests="3" failures="1" errors="1""#) && xml.contains("&lt;right&gt;&amp;"),
        "{xml}"
    );
}

#[test]
fn a_bad_file_alone_is_never_equivalent() {
    let folder = folder_with(&[
        ("bad", [contents(RIGHT[0]), String::new()]),
        ("right", RIGHT.map(contents)),
    ]);
    let run = lockstep(&["check", &folder.path(""), "--json"]);
    assert_eq!((run.code, &run.json()["verdict"]), (2, &json!("inconclusive")));
    lockstep(&["check", &Folder::new().path("")]).gives(2, "no pair");
}

#[test]
fn pairs_without_the_named_entry_are_skipped() {
    lockstep(&["check", "examples", "--entry", "total"]).gives(0, "1 equivalent, 1 skipped");
}

#[test]
fn merged_shards_are_the_whole_result() {
    let folder = mixed();
    let check =
        |flags: &[&str]| lockstep(&[&["check", &folder.path(""), "--json"], flags].concat());
    let [first, second] =
        ["1/2", "2/2"].map(|shard| folder.file(&shard[..1], check(&["--shard", shard]).out));
    let merged = lockstep(&["merge", &second, &first]);
    assert_eq!((merged.code, merged.json()), (1, check(&[]).json()));
    lockstep(&["merge", &first, &first]).gives(2, "overlap");
    lockstep(&["merge", &first]).gives(2, "every shard is needed once, but these are 1/2");
    folder.file("z.expect", contents(RIGHT[0]));
    folder.file("z.transformed.expect", contents(RIGHT[1]));
    let stale = folder.file("stale", check(&["--shard", "1/2"]).out);
    lockstep(&["merge", &stale, &second]).gives(2, "different pairs");
}

#[test]
fn the_pairs_of_a_large_folder_share_the_series_of_calls_in_any_shard() {
    let changed =
        ["s.length + 1", "1 + s.length"].map(|it| format!("method f(String s) return {it};"));
    let folder = folder_with(&[("changed", changed)]);
    let first_pair = || {
        let run = lockstep(&["check", &folder.path(""), "--json", "--shard", "1/1000"]);
        run.json()["files"][0].clone()
    };
    let alone = first_pair();
    for name in
        (0..999).flat_map(|it| [format!("z{it}.expect"), format!("z{it}.transformed.expect")])
    {
        folder.file(&name, "");
    }
    let shared = first_pair();
    let [all, some] = [&alone, &shared].map(|it| it["entries"][0]["series"].as_u64().unwrap());
    assert!((1..all / 5).contains(&some), "{some} of {all}");
    let says_so = [alone, shared].map(|it| it.to_string().contains("1000 pairs share the search"));
    assert_eq!(says_so, [false, true]);
}
