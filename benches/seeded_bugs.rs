//! How soon `fuzz` finds each seeded bug, and how small it makes the program. Prints Markdown.
//!
//! `cargo bench --bench seeded_bugs [-- PART_OF_A_NAME]`

use std::process::ExitCode;
use std::time::{Duration, Instant};

use lockstep::fuzz::Campaign;
use lockstep::text::{self, Form};
use lockstep::transforms::{self, Pipeline};

const SEEDS: [u64; 5] = [1, 2, 3, 4, 5];
const PATIENCE: Duration = Duration::from_secs(120);

struct Catch {
    programs: u64,
    detection: Duration,
    shrinking: Duration,
    lines: usize,
    characters: usize,
}

fn catch(bug: &Pipeline, seed: u64) -> Option<Catch> {
    let start = Instant::now();
    let summary = Campaign::new(seed, u64::MAX).run(bug, |_| start.elapsed() < PATIENCE);
    let detection = start.elapsed();
    let shrunk = summary.failure?.1.shrink(bug, |_| true);
    let shrinking = start.elapsed() - detection;
    let text = text::print(&shrunk.program, Form::Short);
    let lines = text.lines().filter(|line| !line.trim().is_empty()).count();
    Some(Catch {
        programs: summary.programs,
        detection,
        shrinking,
        lines,
        characters: text.chars().count(),
    })
}

fn median<T: Ord + Copy>(catches: &[Catch], figure: fn(&Catch) -> T) -> T {
    let mut figures: Vec<_> = catches.iter().map(figure).collect();
    figures.sort();
    figures[figures.len() / 2]
}

fn print_row(name: &str, catches: &[Catch]) {
    let slowest = catches.iter().map(|it| it.detection).max().unwrap_or_default();
    println!(
        "| {name} | {} | {:.2} | {:.2} | {:.2} | {} | {} |",
        median(catches, |it| it.programs),
        median(catches, |it| it.detection).as_secs_f64(),
        slowest.as_secs_f64(),
        median(catches, |it| it.shrinking).as_secs_f64(),
        median(catches, |it| it.lines),
        median(catches, |it| it.characters),
    );
}

fn main() -> ExitCode {
    let wanted = std::env::args().skip(1).find(|it| !it.starts_with('-')).unwrap_or_default();
    println!(
        "| Seeded bug | Programs | Found in (s) | Slowest seed (s) | Shrunk in (s) | Lines | Characters |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let (mut all, mut status) = (Vec::new(), ExitCode::SUCCESS);
    for bug in transforms::faulty_passes().filter(|bug| bug.name().contains(&wanted)) {
        let (name, pipeline) = (format!("`{}`", bug.name()), Pipeline::new(&[bug]));
        match SEEDS.iter().map(|&seed| catch(&pipeline, seed)).collect::<Option<Vec<_>>>() {
            Some(catches) => {
                print_row(&name, &catches);
                all.extend(catches);
            }
            None => {
                println!("| {name} | not found in {} s | | | | | |", PATIENCE.as_secs());
                status = ExitCode::FAILURE;
            }
        }
    }
    if !all.is_empty() {
        print_row("All", &all);
    }
    status
}
