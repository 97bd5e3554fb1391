//! The continuation: what remains to be done, as a stack of frames.
//!
//! The papers pass the handler, the labels and the return continuation beside the current
//! continuation. All of them are suffixes of it, so here a jump finds its target by popping frames.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use super::claims::Claims;
use super::code::{
    Catch, Expression, ExpressionK, For, ForIn, LateVariable, Operand, Operands, Statement,
    StatementK, Switch, While,
};
use super::environment::Environment;
use super::image::FieldId;
use super::value::{HoldsValues, Incidental, Value};
use crate::kernel::{Label, Position, Symbol, Types};

/// As in the papers, a frame whose name ends in `EK` waits for a value, one in `SK` for the end of
/// a statement, and one in `H` for an exception too.
#[derive(Clone, PartialEq, Eq, Hash, strum::IntoStaticStr)]
pub(super) enum Frame<'p> {
    /// The continuations that the program text fixes.
    OperandEK(&'p Operand<ExpressionK>),
    StatementEK(&'p Operand<StatementK>),
    /// Waits for the operand at this index.
    ExpressionsEK(&'p Operands, u32),
    /// Ends a call, and restores the caller's environment.
    ExitSK {
        caller: Environment,
        position: Incidental<Position>,
    },
    /// Ends the body of the coroutine that is running.
    CoroutineSK(Value),
    /// Replaces the result of a setter or a constructor.
    ResultEK(Value),
    /// Tests what is claimed about the result of a function.
    ClaimsEK(&'p Claims),
    /// Calls the function that a getter gives.
    CallEK(Box<PendingCall>),
    /// Drops a value and goes on with the next statement.
    ExpressionEK,
    ThrowEK,
    AwaitEK,
    AssertMessageEK,
    StaticGetEK(FieldId),
    LateFieldEK {
        object: Value,
        field: FieldId,
        offset: u32,
    },
    LateVariableEK(&'p LateVariable),
    /// Waits for `toString` of the part at this index.
    ToStringEK(&'p Operands, u32),
    BlockSK(&'p [Statement]),
    BlockExpressionSK(&'p Expression),
    WhileConditionEK(&'p While),
    WhileSK(&'p While),
    ForConditionEK(&'p For),
    ForSK(&'p For),
    /// Waits for the update before the one at this index.
    ForUpdatesEK(&'p For, usize),
    ForInIteratorEK(&'p ForIn),
    ForInMoveNextEK(&'p ForIn, Value),
    ForInCurrentEK(&'p ForIn, Value),
    ForInSK(&'p ForIn, Value),
    /// Cancels this stream iterator, however its loop is left.
    AwaitForH(Value),
    /// Waits for the subscription of this stream iterator.
    CancelEK(Value),
    LabelSK(Label),
    /// Waits for the case value at this index, to compare it with the switch's value.
    SwitchCaseEK(&'p Switch, usize, Value),
    /// Waits for the result of that comparison.
    SwitchTestEK(&'p Switch, usize, Value),
    SwitchExitSK(&'p Switch),
    CatchH(&'p [Catch]),
    FinallyH(&'p Statement),
    /// Resumes what the finalizer interrupted.
    FinallySK(Completion),
}

impl Frame<'_> {
    /// Roughly how much memory `frames` hold.
    pub fn bytes_of(frames: &[Frame]) -> usize {
        let values = |frame: &Frame| match frame {
            Frame::ExitSK { caller, .. } => caller.locals.len(),
            _ => 0,
        };
        // Vectors have room to spare.
        2 * (size_of_val(frames) + size_of::<Value>() * frames.iter().map(values).sum::<usize>())
    }
}

/// How a statement ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(super) enum Completion {
    Normal,
    Break(Label),
    Continue(Label),
    Return(Value),
    Throw { exception: Value, trace: Value },
}

/// The arguments of a call that waits for its function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PendingCall {
    /// Where the environment has their values.
    pub slots: Range<u32>,
    /// The names of the last values.
    pub names: Box<[Symbol]>,
    pub types: Types,
}

/// A persistent stack. The newest frames are its own, so pushing and popping do not allocate, and
/// they are few, so cloning takes constant time. The older ones are shared, in segments.
#[derive(Clone, Default)]
pub(super) struct Continuation<'p> {
    newest: Vec<Frame<'p>>,
    segments: rpds::List<Rc<Vec<Frame<'p>>>>,
    segment_bytes: usize,
}

const SEGMENT_LENGTH: usize = 32;

impl<'p> Continuation<'p> {
    #[inline]
    pub fn push(&mut self, frame: Frame<'p>) {
        if self.newest.len() == 2 * SEGMENT_LENGTH {
            self.share_older_half();
        }
        self.newest.push(frame);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Frame<'p>> {
        if self.newest.is_empty() {
            self.take_back_segment();
        }
        self.newest.pop()
    }

    #[cold]
    fn share_older_half(&mut self) {
        let segment: Vec<_> = self.newest.drain(..SEGMENT_LENGTH).collect();
        self.segment_bytes += Frame::bytes_of(&segment);
        self.segments.push_front_mut(Rc::new(segment));
    }

    #[cold]
    fn take_back_segment(&mut self) {
        if let Some(segment) = self.segments.first().cloned() {
            self.segments.drop_first_mut();
            self.segment_bytes -= Frame::bytes_of(&segment);
            self.newest.extend(Rc::unwrap_or_clone(segment));
        }
    }

    /// The frames, newest first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'p>> {
        let older = self.segments.iter().flat_map(|segment| segment.iter().rev());
        self.newest.iter().rev().chain(older)
    }

    /// Roughly how much memory it holds, but for the few newest frames.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.segment_bytes
    }
}

impl PartialEq for Continuation<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.frames().eq(other.frames())
    }
}

impl Eq for Continuation<'_> {}

impl Hash for Continuation<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.frames().for_each(|frame| frame.hash(hasher));
    }
}

impl HoldsValues for Continuation<'_> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        if self.segments.is_empty() {
            return self.newest.iter_mut().for_each(|frame| frame.for_each_value(visit));
        }
        let frames: Vec<_> = std::iter::from_fn(|| self.pop()).collect();
        for mut frame in frames.into_iter().rev() {
            frame.for_each_value(visit);
            self.push(frame);
        }
    }
}

impl HoldsValues for Frame<'_> {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        use Frame::*;
        match self {
            ExitSK { caller, .. } => caller.for_each_value(visit),
            CoroutineSK(value)
            | ResultEK(value)
            | LateFieldEK { object: value, .. }
            | ForInMoveNextEK(_, value)
            | ForInCurrentEK(_, value)
            | ForInSK(_, value)
            | AwaitForH(value)
            | CancelEK(value)
            | SwitchCaseEK(_, _, value)
            | SwitchTestEK(_, _, value)
            | FinallySK(Completion::Return(value)) => visit(value),
            FinallySK(Completion::Throw { exception, trace }) => {
                visit(exception);
                visit(trace);
            }
            FinallySK(Completion::Normal | Completion::Break(_) | Completion::Continue(_))
            | OperandEK(_)
            | StatementEK(_)
            | ExpressionsEK(..)
            | CallEK(_)
            | ToStringEK(..)
            | ClaimsEK(_)
            | ExpressionEK
            | ThrowEK
            | AwaitEK
            | AssertMessageEK
            | StaticGetEK(_)
            | LateVariableEK(_)
            | BlockSK(_)
            | BlockExpressionSK(_)
            | WhileConditionEK(_)
            | WhileSK(_)
            | ForConditionEK(_)
            | ForSK(_)
            | ForUpdatesEK(..)
            | ForInIteratorEK(_)
            | LabelSK(_)
            | SwitchExitSK(_)
            | CatchH(_)
            | FinallyH(_) => {}
        }
    }
}
