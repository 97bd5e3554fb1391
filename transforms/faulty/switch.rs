use super::Bug;
use crate::kernel::{Label, Program, Stmt, StmtKind, SwitchCase};
use crate::transforms::Pass;
use crate::transforms::jumps::rewrite_exits;
use crate::transforms::switch::{Switch, lower};

pub(super) const BUGS: &[Bug] = &[
    Bug {
        of: &Switch,
        name: "switch/reevaluate-value",
        summary: "evaluates the switch's value again for each test",
        run: |program, platform| lower(program, platform, |value, _, choose| choose(&value)),
    },
    Bug {
        of: &Switch,
        name: "switch/continue-falls-through",
        summary: "takes a continue to any later case for a fall into the next",
        run: continue_falls_through,
    },
    Bug {
        of: &Switch,
        name: "switch/loop-captures-break",
        summary: "the loop added for continue-to-case captures the breaks that leave the switch",
        run: loop_captures_break,
    },
];

fn continue_falls_through(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|mut stmt| {
        if let StmtKind::Switch { cases, .. } = &mut stmt.kind {
            let labels: Vec<_> = cases.iter().map(|case| case.label).collect();
            for (index, case) in cases.iter_mut().enumerate() {
                let later = &labels[index + 1..];
                rewrite_exits(&mut case.body, |jump| match jump.kind {
                    StmtKind::Continue(it) if later.contains(&it) => {
                        StmtKind::Continue(later[0]).into()
                    }
                    _ => jump,
                });
            }
        }
        stmt
    });
    Switch.run(program, platform);
}

fn loop_captures_break(program: &mut Program, platform: &Program) {
    program.rewrite_stmts(|mut stmt| {
        let StmtKind::Switch { cases, .. } = &mut stmt.kind else { return stmt };
        if !cases.iter_mut().any(continues) {
            return stmt;
        }
        let own = Label::fresh("loop");
        rewrite_exits(&mut stmt, |jump| match jump.kind {
            StmtKind::Break(_) => Stmt::break_to(own),
            _ => jump,
        });
        Stmt::labeled(own, stmt)
    });
    Switch.run(program, platform);
}

fn continues(case: &mut SwitchCase) -> bool {
    let mut found = false;
    rewrite_exits(&mut case.body, |jump| {
        found |= matches!(jump.kind, StmtKind::Continue(_));
        jump
    });
    found
}
