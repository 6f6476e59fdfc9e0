//! Why a task has no plan.
//!
//! `chain` looks for a goal that nothing can bring about. The other reasons come from asking the
//! planner easier questions through `probe`: `world` gives it one initial world, `sight` more to
//! observe, and loops are allowed here. A reason states only what such an answer has proved.

mod chain;
mod probe;
mod sight;
mod world;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::Builder;
use std::time::{Duration, Instant};

use super::options::{Options, Outcome};
use crate::base::stack::stack_bytes;
use crate::formats::task::Task;
use crate::model::plan::Mode;
use crate::model::theory::{Literal, Theory};
use probe::Prober;

/// How often the wait for a reason looks whether the caller has cancelled.
const POLL: Duration = Duration::from_millis(20);
/// The thread takes no more of a limited address space than a strategy does.
const STACKS_IN_ADDRESS_SPACE: u64 = 128;
/// A longer list of atoms is cut short.
const MOST_NAMED: usize = 20;

const FOND: Mode = Mode { loops: true, observe_all: true };

impl Task {
    /// Why no plan exists, in the task's own names, if a reason is found within `patience`.
    /// `theory` is this task's, and [`solve`](crate::solve) has proved it unsolvable with `options`.
    pub fn explain(
        &self,
        theory: &Theory,
        options: &Options,
        patience: Duration,
    ) -> Option<String> {
        let start = Instant::now();
        if let Some(reason) = chain::unreachable_goal(self, theory) {
            return Some(reason);
        }
        // Not all of an engine's work can be interrupted, so nothing here waits for it to end.
        let (sender, reasons) = channel();
        let (prober, stop) = Prober::new(patience, options.seed);
        let (theory, mode) = (theory.clone(), options.mode());
        let work = move || look(&theory.stratified(), mode, &prober, &|why| _ = sender.send(why));
        Builder::new().stack_size(stack_bytes(STACKS_IN_ADDRESS_SPACE)).spawn(work).ok()?;
        let mut latest = None;
        while let Some(left) = patience.checked_sub(start.elapsed())
            && options.progress.advance(0).is_ok()
        {
            match reasons.recv_timeout(left.min(POLL)) {
                Ok(reason) => latest = reason,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        stop.now();
        latest
    }
}

/// Tells ever better reasons why there is no plan in `mode`. `None` takes the last one back.
fn look(theory: &Theory, mode: Mode, prober: &Prober, tell: &dyn Fn(Option<String>)) {
    let (has_coins, is_chancy) = (theory.has_coins(), theory.is_chancy());
    // Where nothing is left to chance, loops add nothing.
    let easiest = Mode { loops: is_chancy, ..FOND };
    let ask = |mode| prober.ask(theory, mode);
    let guess = "actions have several outcomes, so a plan may exist under --fond: with loops \
        (--loops), and with every state seen (--observe-all)";
    tell((has_coins && mode != FOND).then(|| guess.into()));
    let samples = world::samples(theory);
    if let Some(reason) = world::plainly_hopeless(theory, &samples) {
        return tell(Some(reason));
    }
    let is_easiest = mode.observe_all && (mode.loops || !is_chancy);
    let answer = if is_easiest { Some(Outcome::Unsolvable) } else { ask(easiest) };
    let Some(Outcome::Plan(mut plan)) = answer else {
        let is_proved = answer.is_some();
        if is_proved {
            tell(Some(world::some_world(&samples, is_chancy)));
        }
        let found = world::hopeless(theory, &samples, is_proved, &|t| prober.ask(t, easiest));
        return found.into_iter().for_each(|reason| tell(Some(reason)));
    };
    tell(Some("a plan exists under --fond, which allows loops and sees every state".into()));
    if is_chancy && !mode.loops {
        if mode.observe_all || matches!(ask(Mode { loops: true, ..mode }), Some(Outcome::Plan(_))) {
            let why = "only trying again would do: a plan exists with --loops, and so under --fond";
            return tell(Some(why.into()));
        }
        let Some(Outcome::Plan(acyclic)) = ask(Mode { observe_all: true, ..mode }) else { return };
        plan = acyclic;
    }
    sight::needed(theory, &plan, &|t| prober.ask(t, mode), &|why| tell(Some(why)));
}

/// `(a), (b) and (c)`.
fn listed(theory: &Theory, literals: &[Literal]) -> String {
    let mut names: Vec<_> =
        literals.iter().take(MOST_NAMED).map(|&l| theory.literal_name(l)).collect();
    names.extend(
        (literals.len() > MOST_NAMED).then(|| format!("{} more", literals.len() - MOST_NAMED)),
    );
    match names.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}
