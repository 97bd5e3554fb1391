//! The names of the machine's transitions. This is their one declaration: it feeds traces, rule
//! coverage and the table in the manual.

use std::fmt;

macro_rules! rules {
    ($($family:literal { $($rule:ident: $summary:literal,)* })*) => {
        /// A transition rule. Rules may be added, so match with a wildcard.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[doc = $summary] $rule,)*)*
        }

        impl Rule {
            pub const ALL: &[Rule] = &[$($(Rule::$rule,)*)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Rule::$rule => stringify!($rule),)*)*
                }
            }

            /// The group of rules that this one belongs to, such as `loops`.
            pub fn family(self) -> &'static str {
                match self {
                    $($(Rule::$rule => $family,)*)*
                }
            }

            /// What the rule does, in a sentence.
            pub fn summary(self) -> &'static str {
                match self {
                    $($(Rule::$rule => $summary,)*)*
                }
            }
        }
    };
}

rules! {
    "operands" {
        Operand: "Evaluates a construct's one operand, with the construct's continuation.",
        Operands: "Starts on a construct's list of operands.",
        NextOperand: "Evaluates the next operand of a list.",
        OperandValue: "Adds a value to those of the earlier operands.",
        OperandsDone: "Hands all the operands' values to the application continuation.",
    }
    "expressions" {
        Literal: "A literal or a constant is its value.",
        Not: "Negates a boolean.",
        And: "Evaluates the right side of `&&` only if the left side is true.",
        Or: "Evaluates the right side of `||` only if the left side is false.",
        Conditional: "Evaluates one arm of a conditional expression.",
        IsNull: "Tests a value for null.",
        NullCheck: "Passes a value on, or throws if it is null.",
        Equals: "Calls `==`, unless a side is null.",
        BlockExpression: "Runs the statements of a block expression.",
        BlockExpressionValue: "Evaluates the value of a block expression.",
        StringConcatenation: "Joins the parts of a string, after `toString` of each.",
        ToString: "Takes the result of one part's `toString`.",
        ListLiteral: "Makes a growable list.",
        SetLiteral: "Makes a set from its elements.",
        MapLiteral: "Makes a map from its keys and values.",
        RecordLiteral: "Makes a record.",
        LoadLibrary: "Starts to load a deferred import.",
        CheckLibraryIsLoaded: "Throws unless a deferred import is loaded.",
        CompileTimeError: "An invalid expression throws.",
    }
    "variables" {
        VariableGet: "Reads a variable.",
        VariableSet: "Assigns a variable.",
        VariableDeclaration: "Binds a variable for the rest of its block.",
        Let: "Binds a variable for the body of a `let`.",
        LateDeclaration: "Binds a late variable, without running its initializer.",
        LateVariableGet: "Reads a late variable, or runs its initializer, or throws.",
        LateVariableInitialized: "Stores what a late variable's initializer gave.",
        LateVariableSet: "Assigns a late variable; a final one only once.",
        StaticGet: "Reads a static field, or runs its initializer, or throws.",
        StaticInitialized: "Stores what a static field's initializer gave.",
        StaticSet: "Assigns a static field; a late final one only once.",
        StaticGetter: "Calls a static getter.",
        StaticSetter: "Calls a static setter.",
    }
    "properties" {
        PropertyGet: "Looks up a getter from the receiver's class.",
        PropertySet: "Looks up a setter from the receiver's class.",
        SuperPropertyGet: "Looks up a getter from above the class that holds the code.",
        SuperPropertySet: "Looks up a setter from above the class that holds the code.",
        DirectPropertyGet: "Uses the getter that the expression names.",
        DirectPropertySet: "Uses the setter that the expression names.",
        FieldGet: "Reads a field.",
        FieldSet: "Assigns a field, after its covariance check; a late final one only once.",
        LateFieldGet: "Runs the initializer of a late field that has no value, or throws.",
        LateFieldInitialized: "Stores what a late field's initializer gave.",
        RecordFieldGet: "Reads a field of a record.",
        TearOff: "Makes a closure of a method and its receiver.",
    }
    "calls" {
        StaticInvocation: "Calls a static method or a factory.",
        InstanceMethod: "Looks up a method from the receiver's class.",
        DynamicMethod: "Looks up a method from the receiver's class, for a call with checks.",
        SuperMethod: "Looks up a method from above the class that holds the code.",
        DirectMethod: "Uses the method that the expression names.",
        FunctionInvocation: "Calls a function value.",
        GetterInvocation: "Calls the function that a getter gave.",
        NoSuchMethod: "Calls `noSuchMethod` when a lookup fails or the arguments do not fit.",
        Enter: "Binds the parameters and runs the body.",
        ArgumentCheck: "Checks the arguments of a dynamic call, or the covariant ones of any.",
        Primitive: "A primitive gives the result of a call.",
        Return: "Leaves the body with a value, through its finalizers.",
        Exit: "Restores the caller's environment; a body that just ends gives null.",
        Result: "An assignment gives its right side, and `new` the object, whatever was returned.",
    }
    "closures" {
        FunctionExpression: "Makes a closure that captures its free variables.",
        FunctionDeclaration: "Binds a closure that can call itself.",
        Instantiation: "Fixes the type arguments of a generic function value.",
        ClosureCreation: "Makes a closure of a static function and a context vector.",
        VectorCreation: "Makes a vector of nulls.",
        VectorGet: "Reads an element of a vector.",
        VectorSet: "Assigns an element of a vector.",
        VectorCopy: "Copies a vector.",
    }
    "constructors" {
        Constructor: "Allocates an object and calls its constructor.",
        FieldInitializer: "Stores a field's initial value.",
        SuperInitializer: "Calls a constructor of the superclass.",
        RedirectingInitializer: "Calls another constructor of the same class.",
    }
    "types" {
        TypeLiteral: "Makes a type value, with the current type arguments.",
        IsExpression: "Tests a value against a type.",
        AsExpression: "Passes a value on, or throws if it is not of the type.",
    }
    "statements" {
        Empty: "An empty statement does nothing.",
        ExpressionStatement: "Drops an expression's value.",
        Block: "Starts on a block.",
        BlockNext: "Runs the next statement of a block.",
        IfCondition: "Runs one branch of an `if`.",
        Assertion: "Runs an assert or an assert block only if asserts are enabled.",
        AssertCondition: "Goes on if an assert holds, and else evaluates its message.",
        AssertFailure: "Throws an `AssertionError`.",
    }
    "loops" {
        While: "Evaluates the condition of a `while` or `do` loop.",
        WhileCondition: "Runs the body, or ends the loop.",
        Do: "Runs the body of a `do` loop for the first time.",
        For: "Evaluates the condition of a `for` loop.",
        ForCondition: "Runs the body, or ends the loop.",
        ForNext: "Gives the next iteration its own copy of the loop's variables.",
        ForUpdate: "Evaluates the next update.",
        ForIn: "Asks an iterable for its iterator.",
        AwaitForIn: "Makes an iterator over a stream.",
        ForInMoveNext: "Calls `moveNext`, and in `await for` awaits it.",
        ForInCondition: "Reads `current`, or ends the loop.",
        ForInElement: "Binds the element and runs the body.",
        AwaitForExit: "Asks for the subscription, however an `await for` is left.",
        AwaitForCancel: "Cancels the subscription, if there is one, and awaits that.",
    }
    "jumps" {
        Labeled: "Runs a statement under a label.",
        LabelExit: "Leaves a labeled statement or a switch normally.",
        Break: "Starts to leave a labeled statement.",
        BreakTarget: "Goes on after the labeled statement.",
        Switch: "Starts to search a switch's cases.",
        SwitchTest: "Compares a case's value with the switch's.",
        SwitchCase: "Runs the case that matched, or the default.",
        SwitchNoMatch: "Goes on after a switch in which nothing matched.",
        Continue: "Starts to jump to a case.",
        ContinueTarget: "Runs the case that was jumped to.",
    }
    "exceptions" {
        Throw: "Throws a value, with a new stack trace.",
        Rethrow: "Throws the enclosing clause's exception, with its stack trace.",
        RuntimeError: "Makes the error object for a failed check, to throw it.",
        TryCatch: "Runs a statement under catch clauses.",
        TryCatchExit: "Leaves the catch clauses behind when the body ends normally.",
        Catch: "Runs the first clause whose type the exception has.",
        TryFinally: "Runs a statement under a finalizer.",
        Finally: "Runs the finalizer, however the body is left.",
        FinallyResume: "Resumes what the finalizer interrupted.",
        Uncaught: "Reports an exception that nothing caught.",
    }
    "asynchrony" {
        AsyncCall: "Hands the body of an `async` function to a future.",
        SyncStarCall: "Hands the body of a `sync*` function to an iterable.",
        AsyncStarCall: "Hands the body of an `async*` function to a stream.",
        Await: "Suspends the body until a value or a future is ready.",
        Yield: "Suspends the body with an element.",
        YieldStar: "Suspends the body with an iterable or a stream.",
        Resume: "Starts a body, or resumes it with a value.",
        ResumeWithError: "Resumes a body by throwing where it was suspended.",
        ResumeWithReturn: "Resumes a cancelled body by returning where it was suspended.",
        CoroutineExit: "Marks a body as finished.",
        Idle: "Turns to the event loop when nothing is left to continue.",
        Microtask: "Runs the oldest microtask.",
        Timer: "Lets time pass, and runs the first timer that is due.",
        Finish: "Ends the run when the event loop is empty.",
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
