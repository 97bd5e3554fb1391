//! The HTML page in a browser, and the DOT graph in Graphviz.

use std::process::Command;

use percent_encoding::percent_decode_str;
use snapbox::assert_data_eq;

use super::{Folder, contents, lockstep};

/// Two programs that part after a print of text that would break out of any of our formats.
fn hostile_pair(folder: &Folder) -> [String; 2] {
    [1, 2].map(|n| {
        let source = format!(
            "method main() {{\n  List<int> xs = <int>[7];\n  print(\"</script><img src=x onerror=document.title=1> \\\" \\\\ &amp;\");\n  print({n});\n}}"
        );
        folder.file(&format!("{n}.kernel"), source)
    })
}

/// What `script` has passed to `see`, when Chromium ran it on the page that `arguments` wrote.
fn seen_on_page(folder: &Folder, arguments: &[&str], script: &str) -> Vec<String> {
    let page = folder.path("page.html");
    lockstep(&[arguments, &["--html", &page]].concat()).gives(1, "different");
    let driver = format!(
        r#"<script>
        const seen = [], click = (selector) => document.querySelector(selector).click();
        const see = (selector) => seen.push([...document.querySelectorAll(selector)].map((it) => it.textContent.trim()).join(" ~ "));
        (async () => {{ {script}; document.title = encodeURIComponent(JSON.stringify(seen)); }})();
        </script>"#
    );
    let driven = folder.file("driven.html", contents(&page) + &driver);
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--no-first-run", "--disable-sync"]);
    chromium.args(["--disable-background-networking", "--disable-component-update"]);
    chromium.args(["--virtual-time-budget=1000", "--dump-dom"]);
    #[cfg(unix)]
    chromium.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", folder.path("profile")));
    let dom = chromium.arg(format!("file://{driven}")).output().unwrap().stdout;
    let dom = String::from_utf8(dom).unwrap();
    let title = dom.split(['<', '>']).skip_while(|piece| *piece != "title").nth(1).unwrap();
    serde_json::from_str(&percent_decode_str(title).decode_utf8_lossy()).expect(title)
}

#[test]
#[ignore = "needs Chromium"]
fn the_stepper_goes_forward_back_and_to_the_first_difference() {
    let folder = Folder::new();
    let [before, after] = hostile_pair(&folder);
    let script = r##"
        for (const button of ["#first", "#forward", "#back", "#difference"]) click(button), see("#sides .current");
        for (const part of ["#where", ".environment", ".store", ".continuation", "button.active", "img"]) see(part)"##;
    assert_data_eq!(
        seen_on_page(&folder, &["check", &before, &after], script).join("\n"),
        r#"method main() { ~ method main() {
List<int> xs = <int>[7]; ~ List<int> xs = <int>[7];
method main() { ~ method main() {
print(1); ~ print(2);
step [..]: the programs part here
xs = @[..] ~ xs = @[..]
@[..] = [7] ~ @[..] = [7]
StaticInvocationA at 4:3
...
prints "</script><img src=x onerror=[..][Block [..]different
"#
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_witness_has_its_calls_and_points_into_the_dart_source() {
    let [before, after] =
        ["3.3", "3.4"].map(|it| format!("examples/named_argument/dart-{it}.dill"));
    let script = r##"click("#difference");
        for (const part of ["h1", ".client", ".moments mark", "#sides .file", "#sides mark", ".row .badge"]) see(part)"##;
    assert_eq!(
        seen_on_page(&Folder::new(), &["check", &before, &after], script),
        [
            "differentin greet",
            "greet('a', 1);",
            "join ~ name",
            "example:///greet.dart ~ example:///greet.dart",
            "'$first $last' ~ name",
            "different ~ equivalent ~ equivalent"
        ]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_index_has_the_worst_pairs_first_and_opens_their_witnesses() {
    let folder = super::folders::mixed();
    let script = r##"see(".row code"); click(".pair summary");
        await new Promise((done) => setTimeout(done, 100));
        see(".event");
        const filter = document.querySelector("input");
        filter.value = "Equivalent", filter.dispatchEvent(new Event("input"));
        see(".pair:not([hidden]) .row code")"##;
    assert_eq!(
        seen_on_page(&Folder::new(), &["check", &folder.path("")], script),
        [
            "wrong.expect ~ bad.expect ~ a/<right>&.expect",
            "prints \"unlock\" ~ throws _OpaqueException: the exception of work",
            "a/<right>&.expect"
        ]
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_the_program_s_text_as_text() {
    let folder = Folder::new();
    let [before, after] = hostile_pair(&folder);
    lockstep(&["explore", &before, &after, "--dot", &folder.path("graph.dot")])
        .gives(1, "2 states");
    let drawn = Command::new("dot").args(["-Tsvg", &folder.path("graph.dot")]).output().unwrap();
    let svg = String::from_utf8(drawn.stdout).unwrap();
    assert!(
        drawn.status.success() && svg.contains("&lt;/script&gt;") && svg.contains("[Block"),
        "{svg}"
    );
}
