//! How many false claims a check catches. It takes release builds, makes one claim false that a run
//! passes, and checks the build again. Prints Markdown.
//!
//! `cargo bench --bench claims -- PLATFORM.dill DIR [COUNT]`, for the `X.dill` and `X.aot.dill` in `DIR`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lockstep::binary;
use lockstep::check::{Options, Verdict, check};
use lockstep::kernel::{
    Callee, Claim, Constant, Dispatch, Expr, ExprKind, Inferred, LibraryRef, Member, Program,
    Rewriter, Stmt, Type, Unboxed, Variable,
};
use lockstep::machine::{ClaimKind, Machine, Platform, Settings};

const PER_PROGRAM: usize = 4;
const MARK: &str = "passed ";

/// A place in a release build, counted in the order of a walk, and a kind of claim to falsify there.
type Site = (usize, ClaimKind);

/// Lists the sites, or else makes a run print which places it passes, or else falsifies one site.
#[derive(Default)]
struct Falsifier {
    places: usize,
    sites: Vec<Site>,
    marks: bool,
    chosen: Option<Site>,
}

impl Falsifier {
    fn offer(&mut self, kind: ClaimKind) -> bool {
        self.sites.push((self.places, kind));
        self.chosen == Some((self.places, kind))
    }

    fn mark(&self) -> Stmt {
        let print = LibraryRef::new("dart:_machine").member("printLine");
        Expr::static_invoke(print, [Expr::string(&format!("{MARK}{}", self.places))]).into()
    }

    /// Each change contradicts the true claim, so it is false wherever that one is passed.
    fn inferred(&mut self, inferred: &mut Inferred) {
        let core = LibraryRef::core();
        if inferred.constant == Some(Constant::Null) && self.offer(ClaimKind::NonNull) {
            *inferred = Inferred::default();
        } else if inferred.is_nullable {
        } else if inferred.constant.is_some() && self.offer(ClaimKind::Constant) {
            inferred.constant = Some(Constant::Int(-987_654_321));
        } else if inferred.closure.is_some() && self.offer(ClaimKind::Closure) {
            inferred.closure.iter_mut().for_each(other_callee);
        } else if (inferred.class.is_some() || inferred.is_int) && self.offer(ClaimKind::Class) {
            let is_bool = inferred.class == Some(core.class("bool"));
            inferred.class = Some(core.class(if is_bool { "_Smi" } else { "bool" }));
        }
    }

    fn claims(&mut self, claims: &mut [Claim]) {
        let is_on_int = claims.iter().any(|claim| {
            matches!(claim, Claim::DirectCall { target, may_be_null: false }
                if target.member.class == Some("_IntegerImplementation".into()))
        });
        for claim in claims {
            match claim {
                Claim::DirectCall { target, may_be_null: false }
                    if self.offer(ClaimKind::DirectCall) =>
                {
                    other_callee(target)
                }
                Claim::Value(inferred) if is_on_int && self.offer(ClaimKind::ReceiverNotInt) => {
                    inferred.is_receiver_not_int = true;
                }
                Claim::Value(inferred) => self.inferred(inferred),
                _ => {}
            }
        }
    }
}

fn other_callee(callee: &mut Callee) {
    match &mut callee.closure {
        Some(number) => *number += 1,
        None => callee.member.class = Some("_NoSuchClass".into()),
    }
}

impl Rewriter for Falsifier {
    fn member(&mut self, member: &mut Member) {
        member.walk_mut(self);
        let mut claims = std::mem::take(&mut member.claims);
        if let Some(function) = member.function_mut() {
            self.places += 1;
            for claim in function.parameters_mut().flat_map(|parameter| &mut parameter.claims) {
                if let Claim::Argument(inferred) = claim {
                    self.inferred(inferred);
                }
            }
            for claim in &mut claims {
                if let Claim::Unboxed { parameters, .. } = claim
                    && let Some(unboxed) = parameters.iter_mut().find(|it| **it != Unboxed::No)
                    && self.offer(ClaimKind::Unboxing)
                {
                    *unboxed =
                        if *unboxed == Unboxed::Int { Unboxed::Double } else { Unboxed::Int };
                }
            }
            claims.extend(self.offer(ClaimKind::Unreachable).then_some(Claim::Unreachable));
            if let Some(body) = function.body.as_deref_mut().filter(|_| self.marks) {
                *body = Stmt::block([self.mark(), body.take()]);
            }
        }
        member.claims = claims;
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        let ExprKind::Claimed { claims, operand } = &mut expr.kind else { return };
        self.places += 1;
        self.claims(claims);
        if let ExprKind::Get { selector, .. } | ExprKind::Invoke { selector, .. } =
            &mut operand.kind
            && let Dispatch::Interface(Some(target)) = &mut selector.dispatch
            && target.class != Some("Object".into())
            && self.offer(ClaimKind::InterfaceTarget)
        {
            *target = LibraryRef::core().class("StackOverflowError").member_named(target.name);
        }
        if self.offer(ClaimKind::RemovedCode) {
            *expr = Expr::throw(Expr::string(
                "Attempt to execute code removed by Dart AOT compiler (TFA)",
            ));
        } else if self.marks {
            let value = Variable::fresh("value");
            let statements = vec![value.define(Type::Dynamic, expr.take()).into(), self.mark()];
            *expr = ExprKind::Block { statements, value: Expr::from(value).into() }.into();
        }
    }
}

struct Release {
    before: Program,
    after: Program,
    options: Options,
}

impl Release {
    fn read(file: &Path, platform: &Platform) -> Option<Release> {
        let name = file.to_str()?.strip_suffix(".aot.dill")?;
        let before = binary::read(&std::fs::read(format!("{name}.dill")).ok()?).ok()?;
        let bytes = std::fs::read(file).ok()?;
        let mut options = Options::default();
        options.machine.platform = platform.clone();
        options.platform_after = Platform::from_dill(name, &bytes).ok()?;
        let after = binary::read_beside(&bytes, &before).ok()?;
        let verdict = check(&before, &after, &options).ok()?.verdict();
        (verdict == Verdict::Equivalent).then_some(Release { before, after, options })
    }

    fn changed(&self, mut falsifier: Falsifier) -> (Program, Vec<Site>) {
        let mut program = self.after.clone();
        program.walk_mut(&mut falsifier);
        (program, falsifier.sites)
    }

    /// A run that tests no claims says which those are.
    fn passed_sites(&self) -> Option<Vec<Site>> {
        let (marked, sites) = self.changed(Falsifier { marks: true, ..Falsifier::default() });
        let mut settings = Settings::default();
        settings.platform = self.options.platform_after.clone()?;
        let machine = Machine::new(&marked, settings);
        let mut state = machine.start(marked.main()?);
        let events = machine.events(&mut state, Some(self.options.fuel));
        let passed: BTreeSet<usize> =
            events.filter_map(|it| it.text.to_string().strip_prefix(MARK)?.parse().ok()).collect();
        Some(sites.into_iter().filter(|site| passed.contains(&site.0)).collect())
    }

    /// Only a witness against that kind of claim counts.
    fn catches(&self, site: Site) -> bool {
        let (after, _) = self.changed(Falsifier { chosen: Some(site), ..Falsifier::default() });
        let report = check(&self.before, &after, &self.options).expect("no entry is named");
        let caught =
            report.witness().and_then(|it| it.claim.as_ref()).is_some_and(|it| it.kind == site.1);
        if !caught {
            eprintln!(
                "{}: missed {site:?}: {report}",
                self.options.platform_after.as_ref().map_or("", Platform::name)
            );
        }
        caught
    }
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with("--")));
    let [platform, folder, rest @ ..] = &arguments[..] else {
        eprintln!("usage: cargo bench --bench claims -- PLATFORM.dill DIR [COUNT]");
        return ExitCode::SUCCESS;
    };
    let wanted: usize = rest.first().map_or(200, |count| count.parse().expect("a count"));
    let platform =
        Platform::from_dill(platform, &std::fs::read(platform).expect("a platform file"));
    let platform = platform.expect("binary Kernel").expect("a platform");
    let files =
        std::fs::read_dir(folder).expect("a folder").map(|entry| entry.expect("a file").path());
    let mut files: Vec<PathBuf> = BTreeSet::from_iter(files).into_iter().collect();
    let mut random = fastrand::Rng::with_seed(1);
    random.shuffle(&mut files);

    let (mut tally, mut tried) = (BTreeMap::<ClaimKind, [usize; 2]>::new(), 0);
    for release in files.iter().filter_map(|file| Release::read(file, &platform)) {
        let mut sites = release.passed_sites().unwrap_or_default();
        random.shuffle(&mut sites);
        for _ in 0..PER_PROGRAM.min(sites.len()).min(wanted - tried) {
            // The kind that has been tried least, so that rare ones are tried too.
            let times = |index: &usize| tally.get(&sites[*index].1).map_or(0, |counts| counts[0]);
            let site = sites.swap_remove((0..sites.len()).min_by_key(times).unwrap_or(0));
            let counts = tally.entry(site.1).or_default();
            *counts = [counts[0] + 1, counts[1] + usize::from(release.catches(site))];
            tried += 1;
        }
        if tried == wanted {
            break;
        }
    }
    println!("| Kind | Falsified | Caught |\n|---|---|---|");
    tally.iter().for_each(|(kind, [tried, caught])| println!("| {kind} | {tried} | {caught} |"));
    let caught: usize = tally.values().map(|counts| counts[1]).sum();
    println!("| All | {tried} | {caught} |");
    if tried == wanted && 100 * caught >= 98 * tried {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
