(** * Programs that differ only in their names

    The tests compare the result of a pass here with that of the Rust pass by [same_but_for_names].
    It ignores the numbers of variables and labels, and where in the table of functions a closure or
    an instance member stands. *)

From Lockstep Require Export Primitives Rewriting.

(** Code without names. A part of the syntax that has none stands for itself. *)
Inductive tree :=
| Node (kind : string) (parts : list tree)
| Number (n : nat)
| Nameless {A : Set} (it : A).

(** How many declarations lie between a use and its own. An unbound name stays apart from these. *)
Fixpoint distance (in_scope : list nat) (x : nat) : nat :=
  match in_scope with
  | [] => x
  | nearest :: outer => if nearest =? x then 0 else S (distance outer x)
  end.

Definition declared_by (s : statement) :=
  match s with SOperand _ (VarDeclarationK x) | SFunctionDeclaration x _ => [x] | _ => [] end.

(** Each item is in the scope of what the earlier ones declare. *)
Definition in_sequence {A} (declares : A -> list slot) (one : list slot -> A -> tree) :=
  fix go (xs : list slot) (items : list A) :=
    match items with [] => [] | item :: rest => one xs item :: go (declares item ++ xs) rest end.

Section Code.
  Local Open Scope string_scope.
  Local Open Scope list_scope.

  Definition leaf (in_scope : list nat) (x : nat) := Number (distance in_scope x).
  Definition maybe {A} (one : A -> tree) (item : option A) :=
    Node "option" (listed (option_map one item)).

  (** The tree of a function, under the variables that are in scope. *)
  Variable closure : list slot -> function_id -> tree.

  Fixpoint of_expression (ls : list label) (xs : list slot) (e : expression) {struct e} : tree :=
    match e with
    | EVariable x => Node "variable" [leaf xs x]
    | ERethrow x => Node "rethrow" [leaf xs x]
    | EFunction f => closure xs f
    | EBlock ss result =>
        Node "block expression" (of_expression ls (rev (flat_map declared_by ss) ++ xs) result ::
                                 in_sequence declared_by (of_statement ls) xs ss)
    | EOperand operand use => Node "operand" [of_expression ls xs operand; of_use ls xs use]
    | EOperands operands use => Node "operands" (Nameless use :: map (of_expression ls xs) operands)
    | EConstant _ | EStaticField _ | EStaticGetter _ => Nameless e
    end

  with of_use (ls : list label) (xs : list slot) (use : expression_k) {struct use} : tree :=
    match use with
    | VarSetK x => Node "set" [leaf xs x]
    | VarDeclarationK _ => Node "declare" []
    | LetK x body => Node "let" [of_expression ls (x :: xs) body]
    | AndK second => Node "and" [of_expression ls xs second]
    | OrK second => Node "or" [of_expression ls xs second]
    | ConditionalK yes no => Node "conditional" [of_expression ls xs yes; of_expression ls xs no]
    | IfConditionK yes no => Node "if" [of_statement ls xs yes; maybe (of_statement ls xs) no]
    | _ => Nameless use
    end

  with of_statement (ls : list label) (xs : list slot) (s : statement) {struct s} : tree :=
    match s with
    | SEmpty => Node "block" []
    | SOperand operand use => Node "statement" [of_expression ls xs operand; of_use ls xs use]
    | SBlock ss => Node "block" (in_sequence declared_by (of_statement ls) xs ss)
    | SFunctionDeclaration x f => Node "function" [closure (x :: xs) f]
    | SLoop kind condition body =>
        Node "loop" [Nameless kind; of_expression ls xs condition; of_statement ls xs body]
    | SFor (For variables condition updates body) =>
        let inner := rev (map fst variables) ++ xs in
        Node "for" [
          Node "variables"
            (in_sequence (fun it => [fst it]) (fun xs '(_, e) => of_expression ls xs e) xs variables);
          maybe (of_expression ls inner) condition;
          Node "updates" (map (of_expression ls inner) updates);
          of_statement ls inner body]
    | SForIn x iterable body =>
        Node "for in" [of_expression ls xs iterable; of_statement ls (x :: xs) body]
    | SSwitch subject cases =>
        let of_case '(Case _ values is_default body) :=
          Node "case"
            [Nameless (values, is_default); of_statement (map case_label cases ++ ls) xs body] in
        Node "switch" (of_expression ls xs subject :: map of_case cases)
    | SLabeled l body => Node "label" [of_statement (l :: ls) xs body]
    | SBreak l => Node "break" [leaf ls l]
    | SContinue l => Node "continue" [leaf ls l]
    | SReturn result => Node "return" [maybe (of_expression ls xs) result]
    | STryCatch body catches =>
        let of_catch '(Catch guard thrown x body) :=
          Node "catch" [Nameless guard; of_statement ls (x :: thrown :: xs) body] in
        Node "try" (of_statement ls xs body :: map of_catch catches)
    | STryFinally body finalizer =>
        Node "finally" [of_statement ls xs body; of_statement ls xs finalizer]
    end.
End Code.

(** Closures are written in place. They nest no deeper than there are functions. *)
Fixpoint of_function (p : program) (fuel : nat) (xs : list slot) (f : function_id) : tree :=
  match fuel, nth_error (functions p) f with
  | S fuel, Some (Function captures parameters body) =>
      Node "code" (of_statement (of_function p fuel) [] (rev parameters ++ xs) body ::
                   Number (length parameters) :: map (leaf xs) captures)
  | _, _ => Number f
  end.

Definition member_names (p : program) := flat_map (fun c => map fst (members c)) (classes p).

(** The functions that no code calls by their number. *)
Definition unnumbered (p : program) : list function_id :=
  let of_member '(_, it) := match it with Field _ => [] | Accessor f | Method f => [f] end in
  flat_map (fun it => match it with Closure f => [f] | _ => [] end) (in_program p) ++
  flat_map (fun c => flat_map of_member (members c)) (classes p) ++
  flat_map listed (static_initializers p).

(** A class is given by what it declares for each of the [names]. *)
Definition nameless (names : list name) (p : program) :=
  let code := of_function p (length (functions p)) [] in
  let of_member it :=
    match it with
    | Field offset => Number offset
    | Accessor f => Node "accessor" [code f]
    | Method f => Node "method" [code f]
    end in
  let of_class c := (supertypes c, superclass c, mixin c, field_count c,
                     map (fun n => option_map of_member (find_named n (members c))) names) in
  let others := unnumbered p in
  let called :=
    filter (fun f => negb (existsb (Nat.eqb f) others)) (seq 0 (length (functions p))) in
  (map (fun f => (f, code f)) called, map of_class (classes p),
   map (option_map code) (static_initializers p), main p).

Definition same_but_for_names (p q : program) :=
  let names := nodup string_dec (member_names p ++ member_names q) in
  nameless names p = nameless names q.
