//! Variables, static fields, and `late` in all its forms.

claims! {
    closures_share_the_variables_that_they_capture: r#"
        method main() {
          var n = 0;
          function bump() return n = n + 1;
          bump();
          n = n * 10;
          print(bump());
        }"#
        => "11";

    a_late_local_runs_its_initializer_once_at_the_first_read: r#"
        method main() {
          var seed = 1;
          late int lazy = say(seed);
          late int overwritten = say("never");
          seed = 2;
          overwritten = 3;
          print(lazy + lazy + overwritten);
        }"#
        => "2 | 7";

    a_late_local_without_a_value_throws: r#"
        method main() {
          late final int? x;
          attempt(() => x);
          attempt(() => x = null);
          attempt(() => x = 2);
          attempt(() => x);
        }"#
        => "LateInitializationError: Local 'x' has not been initialized. | null | \
            LateInitializationError: Local 'x' has already been initialized. | null";

    a_late_initializer_that_throws_runs_again: r#"
        field int tries = 0;
        method flaky() return (tries = tries + 1) % 2 == 1 ? throw "failed" : tries;
        final field int top = flaky();
        class C { late final field int f = flaky(); constructor(); }
        method main() {
          late final int local = flaky();
          final C c = new C();
          for (final read in <dynamic>[() => local, () => c.f, () => top]) { attempt(read); attempt(read); attempt(read); }
        }"#
        => "failed | 2 | 2 | failed | 4 | 4 | failed | 6 | 6";

    a_final_initializer_that_reads_itself_keeps_the_inner_value: r#"
        field bool isOuter = false;
        method twice(read) return (isOuter = !isOuter) ? read() + 1 : 10;
        final field int top = twice(() => top);
        class C { late final field int f = twice(() => this.f); constructor(); }
        method main() {
          var again;
          late final int local = twice(again);
          again = () => local;
          final C c = new C();
          for (final read in <dynamic>[again, () => c.f, () => top]) { attempt(read); attempt(read); }
        }"#
        => "LateInitializationError: Local 'local' has been assigned during initialization. | 10 | \
            LateInitializationError: Field 'f' has been assigned during initialization. | 10 | \
            LateInitializationError: Field 'top' has been assigned during initialization. | 10";

    an_initializer_that_is_not_final_overwrites_what_it_assigned: r#"
        field int top = (top = 1) + 1;
        class C { late field int f = (this.f = 1) + 1; constructor(); }
        method main() { print(top); print(new C().f); }"#
        => "2 | 2";

    late_fields_without_initializers_check_reads_and_final_writes: r#"
        late final field int top;
        class C {
          late final field int f;
          constructor();
          constructor ready() : f = 5;
        }
        method main() {
          attempt(() => top);
          top = 1;
          attempt(() => top = 2);
          attempt(() => new C().f);
          attempt(() => new C().f = 3);
          attempt(() => new C::ready(){dynamic}.f = 4);
        }"#
        => "LateInitializationError: Field 'top' has not been initialized. | \
            LateInitializationError: Field 'top' has already been initialized. | \
            LateInitializationError: Field 'f' has not been initialized. | 3 | \
            LateInitializationError: Field 'f' has already been initialized.";

    a_constructor_preempts_the_initializer_of_a_late_field: r#"
        class C { late field int f = say(1); constructor() : f = 2; }
        method main() { print(new C().f); }"#
        => "2";

    each_iteration_declares_its_own_late_variable: r#"
        method main() {
          for (int i = 0; i < 2; i = i + 1) { late final int x; x = i; late int y = x; print(y); }
        }"#
        => "0 | 1";

    a_static_field_is_initialized_at_its_first_read_unless_assigned: r#"
        field int read = say(1);
        field int written = say(2);
        class C { static field int? empty; }
        method main() { print("start"); written = 3; print(<int?>[read, read, written, C::empty]); }"#
        => "start | 1 | [1, 1, 3, null]";

    an_assignment_gives_its_right_side_whatever_the_setter_does: r#"
        get top() return "getter";
        set top(value) { value = 0; return; }
        class C { constructor(); set p(value) return 0; }
        method main() { print(top = 1); print(top); print(new C().p = 2); }"#
        => "1 | getter | 2";
}
