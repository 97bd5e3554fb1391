//! Replay lines that version 0.1 printed, each with the witness that it gave.

use lockstep::check::Options;

use super::{assert_events, report_with, versions};

struct Replay {
    source: &'static str,
    entry: &'static str,
    choices: &'static [usize],
    inputs: &'static [&'static str],
    events: [&'static str; 2],
}

const REPLAYS: &[Replay] = &[
    Replay {
        source: "method f(int x, String s) -> bool return x == 41 && s == \"key\" && «true¦false»;",
        entry: "f",
        choices: &[4, 4],
        inputs: &["x = 41", "s = \"key\""],
        events: ["returns true", "returns false"],
    },
    Replay {
        source: "method f(List<int> xs, (int) -> bool g) -> int { int n = 0; for (final int x in xs) { try { if (g(x)) n = n + 1; } catch (e) { «n = -1;¦» } } return n; }",
        entry: "f",
        choices: &[0, 0, 0, 1],
        inputs: &[
            "xs = a list of 2",
            "xs[0] = 1",
            "xs[1] = 1",
            "g = an opaque function",
            "g throws",
            "g() = false",
        ],
        events: ["returns -1", "returns 0"],
    },
    Replay {
        source: "class Counter { field int _n = 0; constructor(); method add() -> void { this._n = this._n + «1¦2»; } method total() -> int return this._n; }",
        entry: "Counter.add",
        choices: &[],
        inputs: &["this = new Counter"],
        events: ["this._n is 1", "this._n is 2"],
    },
    Replay {
        source: "abstract class Shape { constructor(); abstract get area() -> double; method isBig() -> bool return this.area «>¦>=» 1.5; }",
        entry: "Shape.isBig",
        choices: &[],
        inputs: &["this = a made-up Shape", "Shape.area() = 1.5"],
        events: ["returns false", "returns true"],
    },
    Replay {
        source: "method f(asy::Future<int> x, {int? y = null}) -> asy::Future<int> async { try { return «await ¦»x; } catch (e) { return 0; } }",
        entry: "f",
        choices: &[0, 0, 0, 0, 1],
        inputs: &["x = an opaque future", "y = 1", "x fails"],
        events: ["await result is 0", "await result throws _OpaqueException: the exception of x"],
    },
];

#[test]
fn they_still_give_that_witness() {
    for Replay { source, entry, choices, inputs, events } in REPLAYS {
        let ([before, after], mut options) = (versions(source), Options::for_entry(entry));
        options.choices = Some(choices.to_vec());
        let report = report_with(&before, &after, &options);
        let witness = report.witness().unwrap_or_else(|| panic!("{source}: {report}"));
        assert_eq!(witness.inputs, *inputs);
        assert_events(witness, events[0], events[1]);
    }
}
