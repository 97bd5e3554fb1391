(** * [loops], of transforms/loops.rs *)

From Lockstep Require Export Calls Rewriting.

Definition leave_unless (condition : expression) := SIf (EOperand condition NotK) (SBreak done).

(** <<do body while (c);>> becomes <<done: while (true) { body; if (!c) break done; }>>. *)
Definition do_to_while (condition : expression) (body : statement) :=
  forever (SBlock [body; leave_unless condition]).

(** ** Which form a [for] loop gets *)

Definition captures_any (p : program) (xs : list slot) : list mention -> bool :=
  existsb (fun it => match it with
                     | Closure f => existsb (fun x => existsb (Nat.eqb x) xs) (captures_of p f)
                     | _ => false
                     end).

(** Whether a closure in a later initializer, or in the [rest] of the loop, captures one of the
    [variables] or of those [declared] before them. *)
Fixpoint captured p (declared : list slot) (variables : list (slot * expression)) rest : bool :=
  match variables with
  | [] => captures_any p declared rest
  | (x, e) :: later =>
      captures_any p declared (in_expression e) || captured p (x :: declared) later rest
  end.

Definition needs_own_variables (p : program) (loop : for_loop) :=
  let 'For variables condition updates body := loop in
  captured p [] variables (in_statement (SFor (For [] condition updates body))).

(** ** The two forms *)

(** <<{ T x = e; while (c) { body; u; } }>> *)
Definition with_shared_variables (loop : for_loop) :=
  let 'For variables condition updates body := loop in
  SBlock (declarations variables ++
          [SLoop While (or_true condition) (SBlock (body :: map SExpression updates))]).

(** For each variable [x]: <<#x;>>, <<T x = #first ? e : #x;>> and <<#x = x;>>. *)
Definition blanks :=
  numbered (fun saved (_ : slot * expression) => SVariable (temporary saved) ENull).

Definition renewals (first : nat) :=
  numbered (fun saved '(x, e) =>
              SVariable x (EOperand (ETemporary first) (ConditionalK e (ETemporary saved)))).

Definition saves :=
  numbered (fun saved (it : slot * expression) => SSave saved (EVariable (fst it))).

(** <<if (#first) #first = false; else u;>> *)
Definition update_unless (first : nat) (updates : list expression) :=
  SOperand (ETemporary first)
    (IfConditionK (SSave first (EConstant (Bool false))) (Some (SBlock (map SExpression updates)))).

(** The declarations move into the loop, and the temporaries from [first] on carry their values
    from one turn to the next. *)
Definition with_own_variables (first : nat) (loop : for_loop) :=
  let 'For variables condition updates body := loop in
  let rest := listed (option_map leave_unless condition) ++ body :: saves (S first) variables in
  let turn := renewals first (S first) variables ++ update_unless first updates :: rest in
  SBlock (SVariable (temporary first) (EConstant (Bool true)) ::
          blanks (S first) variables ++ [forever (SBlock turn)]).

Definition for_to_while (p : program) (original : for_loop) (loop : site -> for_loop) at_ :=
  let 'For variables _ _ _ := original in
  if needs_own_variables p original
  then with_own_variables (depth at_) (loop (deeper (S (length variables)) at_))
  else with_shared_variables (loop at_).

Definition loops_rewriting (on_for : for_loop -> (site -> for_loop) -> site -> statement) := {|
  on_lookup from := from; on_use use := use; on_do := do_to_while; on_for := on_for;
  on_for_in := keep_for_in; on_switch := keep_switch; on_finally := keep_finally
|}.

Definition loops (p : program) := rewrite_program (loops_rewriting (for_to_while p)) p.

(** The half of the pass that rewrites [do] loops. *)
Definition do_while := rewrite_program (loops_rewriting keep_for).
