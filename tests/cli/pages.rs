//! The HTML page in a browser, and the DOT graph in Graphviz.

use std::process::Command;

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

/// Clicks through the page, and leaves what it saw in the title.
const DRIVER: &str = r##"<script>
const seen = [], click = (id) => document.getElementById(id).click();
const look = () => seen.push([...document.querySelectorAll(".current")].map((it) => it.textContent.trim().slice(0, 9)).join("~"));
look(); click("forward"); look(); click("back"); look(); click("difference"); look();
for (const panel of ["#where", ".environment", ".store", ".continuation"]) seen.push(document.querySelector(panel).textContent);
seen.push(document.images.length, document.querySelector("svg .edge").textContent.includes("[Block"));
document.title = seen.join("|").replace(/@\d+/g, "@").replace(/step \d+ of \d+/, "");
</script>"##;

#[test]
#[ignore = "needs Chromium"]
fn the_stepper_goes_forward_back_and_to_the_first_difference() {
    let folder = Folder::new();
    let [before, after] = hostile_pair(&folder);
    lockstep(&["check", &before, &after, "--html", &folder.path("page.html")])
        .gives(1, "different");
    let driven = folder.file("driven.html", contents(&folder.path("page.html")) + DRIVER);
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
    #[cfg(unix)]
    chromium.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    chromium
        .arg(format!("--user-data-dir={}", folder.path("profile")))
        .arg(format!("file://{driven}"));
    let dom = String::from_utf8(chromium.output().unwrap().stdout).unwrap();
    let title = dom.split(['<', '>']).skip_while(|piece| *piece != "title").nth(1).unwrap();
    let seen: Vec<_> = title.split('|').collect();
    let lines = [
        "method ma~method ma",
        "List&lt;int&gt;~List&lt;int&gt;",
        "method ma~method ma",
        "print(1);~print(2);",
    ];
    assert_eq!(
        seen[..7],
        [&lines[..], &[": the programs part here", "xs = @", "@ = [7]"]].concat()
    );
    assert!(seen[7].starts_with("StaticInvocationA at 4:3"), "{title}");
    assert_eq!(seen[8..], ["0", "true"]);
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
