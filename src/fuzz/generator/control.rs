//! Branches, labels, switches and asserts.

use super::Generator;
use super::platform::{increment, integers};
use super::scope::{Access, Case, Exits};
use super::table::Construct;
use super::ty::Ty;
use crate::kernel::{Constant, Expr, Label, Stmt, StmtKind, SwitchCase};

impl Generator {
    pub(super) fn if_statement(&mut self) {
        let (condition, then) = (self.condition(), self.body(25));
        let otherwise = self.random.percent(40).then(|| self.body(15).into());
        self.emit(StmtKind::If { condition, then: then.into(), otherwise });
    }

    /// `if (condition) jump;`
    pub(super) fn conditional_exit(&mut self) {
        let condition = self.condition();
        let exit = self.exit().unwrap_or(StmtKind::Empty.into());
        self.emit(Stmt::if_then(condition, exit));
    }

    pub(super) fn labeled_block(&mut self) {
        let block = self.breakable(|g, _| g.body(10));
        self.emit(block);
    }

    pub(super) fn break_statement(&mut self) -> Stmt {
        let label = self.random.pick(&self.scope.exits.labels);
        self.break_to(label)
    }

    pub(super) fn continue_statement(&mut self) -> Stmt {
        let Case { label, counter } = self.random.pick(&self.scope.exits.cases);
        let jump = StmtKind::Continue(label).into();
        match counter {
            Some(counter) => Stmt::if_then(integers(increment(counter), "<", Expr::int(3)), jump),
            None => jump,
        }
    }

    pub(super) fn switch(&mut self) {
        let ty = if self.random.percent(80) { Ty::Int } else { Ty::String };
        let mut keys: Vec<Constant> = match ty {
            Ty::Int => (0..4).map(Constant::Int).collect(),
            _ => ["", "a", "b", "cd"].map(|text| Constant::String(text.into())).into(),
        };
        self.random.shuffle(&mut keys);
        let jumps_back = self.allows(Construct::ContinueCase) && self.random.percent(50);
        let counter = jumps_back.then(|| self.define(&Ty::Int, Access::Counter, Expr::int(0)));
        let value = self.expr(&ty);
        let labels = self.several(2, 3, |g| Label::fresh(g.name("L")));
        let has_default = self.random.percent(65);
        let switch = self.breakable(|g, end| {
            let cases = labels.iter().enumerate().map(|(index, &label)| {
                let later = labels.len() - index - 1;
                let is_default = has_default && later == 0;
                let most = (keys.len() - later).min(2);
                let count = g.random.between(usize::from(!is_default), most);
                let values = keys.drain(..count).map(Expr::from).collect();
                let body = g.block(|g| {
                    let (passed, ahead) = labels.split_at(index + 1);
                    let passed =
                        passed.iter().filter(|_| jumps_back).map(|&label| Case { label, counter });
                    let ahead = ahead.iter().map(|&label| Case { label, counter: None });
                    g.scope.exits.cases.extend(passed.chain(ahead));
                    g.fill(60);
                    // Only the last case may get to its end.
                    if later > 0 {
                        let leave = g.break_to(end);
                        g.emit(leave);
                    }
                });
                SwitchCase { label, values, is_default, body }
            });
            StmtKind::Switch { value, cases: cases.collect() }.into()
        });
        self.emit(switch);
    }

    pub(super) fn assertion(&mut self) -> Stmt {
        self.risks += 1;
        let condition = self.condition();
        let mut message = self.random.percent(50).then(|| self.expr(&Ty::String));
        // The VM's error quotes the source, so it is forestalled.
        if self.mix.is_for_sdk {
            message = Some(Expr::throw(message.unwrap_or_else(|| self.marker())));
        }
        StmtKind::Assert { condition, message: message.map(Box::new) }.into()
    }

    pub(super) fn assert_statement(&mut self) {
        let assertion = self.assertion();
        self.emit(assertion);
    }

    pub(super) fn assert_block(&mut self) {
        let block = self.block(|g| {
            g.scope.exits = Exits { bars_try: g.scope.exits.bars_try, ..Exits::default() };
            g.fill(0);
        });
        self.emit(StmtKind::AssertBlock(vec![block]));
    }
}
