//! States are values: they can be kept, compared and run again.

mod support;

use lockstep::machine::{Cause, End, Machine, Rule, Settings, State};

fn output<'m>(machine: &'m Machine, mut state: State<'m>) -> Vec<String> {
    let lines = machine.events(&mut state, None).map(|event| event.text.to_string()).collect();
    assert_eq!(state.end(), Some(&End::Finished));
    lines
}

/// Changes every kind of cell, and makes enough garbage for several collections.
const MUTATING: &str = r#"
    class Counter { field int n = 0; constructor(); }
    field int total = 0;
    method numbers() -> Iterable<int> sync* { for (int i = 0; i < 3; i = i + 1) yield i; }
    method main() async {
      final Counter counter = new Counter();
      final List<int> list = <int>[0];
      int captured = 0;
      function bump() -> int return captured = captured + 1;
      for (final int i in numbers()) {
        for (int k = 0; k < 5000; k = k + 1) <int>[k];
        counter.n = counter.n + i;
        list.add(bump());
        total = total + 10;
        await null;
        print("${counter.n} ${list} ${total}");
      }
    }"#;

#[test]
fn an_old_state_is_unchanged_after_its_successor_has_run_on() {
    let program = support::read(MUTATING);
    let machine = Machine::new(&program, Settings::default());
    let mut state = machine.start(program.main().unwrap());
    assert_eq!(machine.events(&mut state, None).next().unwrap().text.to_string(), "0 [0, 1] 10");
    let (old, old_canonical) = (state.clone(), state.canonical());
    let rest = ["1 [0, 1, 2] 20", "3 [0, 1, 2, 3] 30"];
    assert_eq!(output(&machine, state), rest);
    assert!(old.canonical() == old_canonical);
    assert_eq!(output(&machine, old), rest);
}

#[test]
fn canonical_states_ignore_garbage_but_not_data() {
    let laps = |update: &str| {
        let program = support::read(&format!(
            "method main() {{ List<int> xs = <int>[0]; while (true) {{ xs = {update}; print(0); }} }}"
        ));
        let machine = Machine::new(&program, Settings::default());
        let mut state = machine.start(program.main().unwrap());
        let [first, second] = [(); 2].map(|()| {
            machine.events(&mut state, None).next();
            state.clone()
        });
        (first == second, first.canonical() == second.canonical())
    };
    assert_eq!(laps("<int>[xs[0]]"), (false, true));
    assert_eq!(laps("<int>[xs[0] + 1]"), (false, false));
}

#[test]
fn single_steps_name_their_rules_and_places() {
    let program = support::read("method main() {\n  return !true;\n}");
    let machine = Machine::new(&program, Settings::default());
    let mut state = machine.start(program.main().unwrap());
    let mut transitions = Vec::new();
    while state.end().is_none() {
        transitions.extend(machine.step(&mut state));
    }
    use Rule::*;
    let rules: Vec<_> = transitions.iter().map(|transition| transition.rule).collect();
    assert_eq!(
        rules,
        [Block, BlockNext, Operand, Operand, Literal, Not, Return, Exit, Idle, Finish]
    );
    assert_eq!(transitions[5].position.to_string(), "2:10");
}

#[test]
fn rules_go_on_rightly_from_any_depth_at_which_the_room_runs_out() {
    let program = support::read(
        r#"class Box { final field (int, int) -> int add; constructor() : add = (int a, int b) -> int => a + b;
          get adder() -> (int, int) -> int return this.add;
          method toString() -> String return "box"; }
        method work() -> int {
          int sum = 0;
          for (final int i in <int>[1, 2, 3]) L: try {
            switch (i) { case 1: { break L; } default: { throw "${new Box()}${i}"; } }
          } catch (Object text) { sum = sum + "${text}".length; } finally { sum = new Box().adder(sum, 100); }
          return sum;
        }
        method within(int depth) -> int return depth == 0 ? work() : 0 + within(depth - 1);
        method nested(int depth) -> int { if (depth == 0) return work(); return within(depth); }
        method main() { for (int depth = 0; depth < 70; depth = depth + 1) { print(within(depth)); { print(nested(depth)); } } }"#,
    );
    let machine = Machine::new(&program, Settings::default());
    assert_eq!(output(&machine, machine.start(program.main().unwrap())), ["308"; 140]);
}

#[test]
fn an_object_that_is_its_own_call_uses_up_fuel_and_not_the_stack() {
    let program = support::read(
        "class A { field dynamic call; constructor(); }
         method main() { final A a = new A(); a.call = a; a{dynamic}.call(); }",
    );
    let machine = Machine::new(&program, Settings::default());
    let mut state = machine.start(program.main().unwrap());
    assert_eq!(machine.events(&mut state, Some(5000)).count(), 0);
    assert_eq!(state.end(), Some(&End::Inconclusive(Cause::Fuel(5000))));
}
