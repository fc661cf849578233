//! Times engines in turn, and checks that they agree.

use std::time::Instant;

use anyhow::{Result, ensure};

use crate::cells::{Cell, Twin};
use crate::engines::{Engine, Libraries};
use crate::suites::Suite;
use crate::work::{Answer, Task, Work};

pub struct Measured {
    pub label: String,
    pub work: Work,
    /// The needle's length, or the number of needles in a set.
    pub size: usize,
    /// Bytes per nanosecond, which is GB/s. The subject is first.
    pub speeds: Vec<(Engine, f64)>,
    /// Where sets were built, each engine's bytes for each byte of the needles.
    pub memory: Vec<f64>,
    pub needle_bytes: f64,
    pub fastest_peer: Engine,
    pub ratio: f64,
}

impl Measured {
    /// The subject's speed over that of the fastest baseline, if there is one.
    pub fn gain(&self) -> Option<f64> {
        let baselines = self.speeds.iter().filter(|speed| matches!(speed.0, Engine::Baseline(_)));
        baselines.map(|speed| self.speeds[0].1 / speed.1).min_by(f64::total_cmp)
    }

    pub fn speed_of(&self, engine: Engine) -> Option<f64> {
        self.speeds.iter().find(|speed| speed.0 == engine).map(|speed| speed.1)
    }
}

pub fn measure(
    libraries: &Libraries,
    suite: &Suite,
    cell: &Cell,
    rounds: usize,
) -> Result<Measured> {
    let mut engines = [&[suite.subject], suite.peers, suite.bystanders].concat();
    // A baseline may be the suite's peer already.
    engines.extend(libraries.baselines(suite.subject).filter(|other| !suite.peers.contains(other)));
    engines.retain(|&engine| libraries.can_do(engine, cell));
    let pieces = cell.pieces_of(&cell.haystack);

    let (mut seconds, mut memory) = (vec![0.0; engines.len()], vec![0.0; engines.len()]);
    let needle_bytes = cell.needles.iter().map(Vec::len).sum::<usize>() as f64;
    let mut wrong_engines = Vec::new();
    for needles in cell.needles.chunks(cell.together) {
        let task = Task {
            work: cell.work,
            haystack: &cell.haystack,
            pieces: &pieces,
            needles,
            needle: &needles[0],
            case: cell.case,
            conditions: &cell.conditions,
        };
        let results = median_times(libraries, &engines, task, cell, rounds)?;
        let (_, expected) = results[0];
        for (index, (median, answer)) in results.into_iter().enumerate() {
            let engine = engines[index];
            if engine.may_miss_matches(task) && answer != expected {
                eprintln!(
                    "Left {} out of {} / {}: it found {} of {} matches",
                    engine.name(),
                    cell.label,
                    cell.size(),
                    answer.matches,
                    expected.matches
                );
                wrong_engines.push(engine);
            }
            seconds[index] += median;
            memory[index] += answer.offset_sum as f64 / needle_bytes;
        }
    }

    let searched =
        pieces.iter().map(|piece| piece.len()).sum::<usize>() * cell.needles.len() / cell.together;
    let builds = cell.work.is_a_build();
    let bytes = if builds { needle_bytes * pieces.len() as f64 } else { searched as f64 };
    let mut speeds: Vec<_> =
        engines.into_iter().zip(seconds.iter().map(|seconds| bytes / seconds / 1e9)).collect();
    speeds.retain(|(engine, _)| !wrong_engines.contains(engine));
    let peers = speeds.iter().filter(|(engine, _)| suite.peers.contains(engine));
    let &(fastest_peer, peer_speed) =
        peers.max_by(|a, b| a.1.total_cmp(&b.1)).expect("a suite has peers");
    Ok(Measured {
        label: cell.label.clone(),
        work: cell.work,
        size: cell.size(),
        memory: if builds { memory } else { Vec::new() },
        needle_bytes,
        ratio: speeds[0].1 / peer_speed,
        speeds,
        fastest_peer,
    })
}

/// Runs each engine once a round, in a new order each time, so that noise and whatever the last
/// one left in the caches fall on all alike.
fn median_times(
    libraries: &Libraries,
    engines: &[Engine],
    task: Task<'_>,
    cell: &Cell,
    rounds: usize,
) -> Result<Vec<(f64, Answer)>> {
    let twin_pieces;
    let twin_task = match &cell.twin {
        Some(Twin::Needles(needles)) => Task { needles, needle: &needles[0], ..task },
        Some(Twin::Haystack(haystack)) => {
            twin_pieces = cell.pieces_of(haystack);
            Task { haystack, pieces: &twin_pieces, ..task }
        }
        Some(Twin::Case(case)) => Task { case: *case, ..task },
        None => task,
    };
    let task_of = |engine| if engine == Engine::OursOnTwin { twin_task } else { task };
    let mut jobs = engines
        .iter()
        .map(|&engine| libraries.prepare(engine, engines[0], task_of(engine)))
        .collect::<Result<Vec<_>>>()?;
    let mut times = vec![Vec::new(); engines.len()];
    let mut order = Vec::from_iter(0..engines.len());
    let (mut agreed, mut answers) = (None, vec![Answer::default(); engines.len()]);
    for _ in 0..rounds {
        fastrand::shuffle(&mut order);
        for &index in &order {
            let start = Instant::now();
            let answer = jobs[index]();
            times[index].push(start.elapsed().as_secs_f64());
            answers[index] = answer;
            let is_baseline = matches!(engines[index], Engine::Baseline(_));
            let role = if is_baseline { engines[0] } else { engines[index] };
            let must_agree = role.lists_the_matches(task.case) && !role.may_miss_matches(task);
            if must_agree && !task.work.is_a_build() {
                let (first, expected) = *agreed.get_or_insert((engines[index].name(), answer));
                ensure!(
                    answer == expected,
                    "{} found {answer:?}, but {first} {expected:?}",
                    engines[index].name()
                );
            }
        }
    }
    Ok(times
        .iter_mut()
        .map(|times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1)
        .zip(answers)
        .collect())
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

/// Every engine that ran in any of the cells, the subject first.
pub fn engines_of<'a>(cells: impl IntoIterator<Item = &'a Measured>) -> Vec<Engine> {
    let mut engines = Vec::new();
    for &(engine, _) in cells.into_iter().flat_map(|cell| &cell.speeds) {
        if !engines.contains(&engine) {
            engines.push(engine);
        }
    }
    engines
}

/// An engine's geometric mean speed over the cells that it ran in.
pub fn mean_speed<'a>(cells: impl IntoIterator<Item = &'a Measured>, engine: Engine) -> f64 {
    let speeds = cells.into_iter().flat_map(|cell| &cell.speeds);
    geometric_mean(speeds.filter(|speed| speed.0 == engine).map(|speed| speed.1))
}
