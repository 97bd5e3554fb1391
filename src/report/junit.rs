//! JUnit XML: a difference is a failure, and a pair that is bad or inconclusive an error.

use super::{Case, Status, Tally, printable};
use crate::check::Verdict;

pub(crate) fn junit(cases: &[Case]) -> String {
    let tally: Tally = cases.iter().map(|case| case.status).collect();
    let failures = tally.count(Status::Checked(Verdict::Different));
    let errors = tally.count(Status::Error) + tally.count(Status::Checked(Verdict::Inconclusive));
    let (tests, skipped) = (cases.len(), tally.count(Status::Skipped));
    let counts =
        format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="{skipped}""#);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite name=\"lockstep\" {counts}>\n"
    );
    for case in cases {
        let (message, details) = (escaped(&case.headline), escaped(&case.details));
        let element = |tag| format!("<{tag} message=\"{message}\">{details}</{tag}>");
        let inside = match case.status {
            Status::Checked(Verdict::Equivalent) => String::new(),
            Status::Checked(Verdict::Different) => element("failure"),
            Status::Checked(Verdict::Inconclusive) | Status::Error => element("error"),
            Status::Skipped => element("skipped"),
        };
        xml += &format!(
            "<testcase classname=\"lockstep\" name=\"{}\">{inside}</testcase>\n",
            escaped(&case.name)
        );
    }
    xml + "</testsuite>\n</testsuites>\n"
}

/// XML cannot hold control characters, or the last two of the first plane, even as references.
fn escaped(text: &str) -> String {
    let text = text.split('\n').map(printable).collect::<Vec<_>>().join("\n");
    let text = text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
