//! A pass of your own, checked from `cargo test`: `cargo test --example own_pass`.

use lockstep::kernel::{Expr, Label, Program, Stmt, StmtKind};
use lockstep::platform;
use lockstep::text::{self, Form};
use lockstep::transforms::{Construct, Pass, Pipeline};

/// `do body while (c);` becomes `exit: while (true) { body; if (!c) break exit; }`.
struct DoToWhile;

impl Pass for DoToWhile {
    fn name(&self) -> &str {
        "do-to-while"
    }

    fn summary(&self) -> &str {
        "do loops to while loops"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::Do]
    }

    fn run(&self, program: &mut Program, _platform: &Program) {
        program.rewrite_stmts(|stmt| match stmt.kind {
            StmtKind::Do { body, condition } => {
                let exit = Label::fresh("exit");
                let test = Stmt::if_then(condition.negated(), Stmt::break_to(exit));
                Stmt::labeled(exit, Stmt::while_loop(Expr::bool(true), Stmt::block([*body, test])))
            }
            _ => stmt,
        });
    }
}

const SAMPLE: &str = "
    method digits(int n) -> int {
      int count = 0;
      do count = count + 1; while ((n = n ~/ 10) != 0);
      return count;
    }";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let result = Pipeline::new(&[&DoToWhile]).run(&text::read(SAMPLE)?, platform::program())?;
    print!("{}", text::print(&result, Form::Short));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use lockstep::check::{Options, Verdict, check_pipeline};
    use lockstep::fuzz::Campaign;

    #[test]
    fn it_preserves_the_sample() {
        let (sample, pipeline) = (text::read(SAMPLE).unwrap(), Pipeline::new(&[&DoToWhile]));
        let report = check_pipeline(&sample, &pipeline, &Options::default()).unwrap();
        assert_eq!(report.verdict(), Verdict::Equivalent, "{report}");
    }

    #[test]
    fn it_preserves_random_programs() {
        let pipeline = Pipeline::new(&[&DoToWhile]);
        let summary = Campaign::new(1, 200).run(&pipeline, |_| true);
        if let Some((_, failure)) = summary.failure {
            panic!("{}", failure.shrink(&pipeline, |_| true));
        }
        assert_eq!(summary.verdict(), Verdict::Equivalent);
    }
}
