//! Runs several strategies side by side, by counted effort.
//!
//! A strategy is plain straight-line code that reports its work to a [`Meter`]. Each runs as a
//! coroutine: it has its own stack, but only the holder of a *turn* makes progress, and a turn
//! ends after a fixed amount of effort. With one turn going round, the clock has no say in which
//! strategy answers first. With more, they race.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{Builder, Scope};

use super::meter::{Meter, Stopped};
use super::progress::Progress;
use super::stack::stack_bytes;
use crate::base::error::{Error, Result};

/// The effort of a first turn. One unit is about 3 ns of work, so small tasks are over
/// before a second strategy has been started.
const FIRST_TURN: u64 = 400_000;

/// Turns grow by an eighth each up to this effort, past which switching costs nothing.
const LONGEST_TURN: u64 = 10_000_000;

/// A dozen strategies run at most, so their stacks take a tenth of a limited address space.
const STACKS_IN_ADDRESS_SPACE: u64 = 128;

/// Returns `None` to give up.
type Work<'a, T> = Box<dyn FnOnce(&Meter) -> Result<Option<T>> + Send + 'a>;

pub(crate) struct Strategy<'a, T> {
    /// What statistics call it.
    name: &'static str,
    /// The strategy's part of the effort, relative to 1.
    share: f64,
    /// The work, until it has been started.
    work: Option<Work<'a, T>>,
    /// Looked at after each of its turns, for an answer that has come about meanwhile.
    watch: Option<Box<dyn Fn() -> Option<T> + 'a>>,
    turns: Option<Sender<u64>>,
    turn: u64,
}

enum Event<T> {
    TurnOver,
    Ended(Result<Option<T>>),
}

impl<'a, T: Send + 'a> Strategy<'a, T> {
    pub fn new(
        name: &'static str,
        share: f64,
        work: impl FnOnce(&Meter) -> Result<Option<T>> + Send + 'a,
    ) -> Self {
        Self { name, share, work: Some(Box::new(work)), watch: None, turns: None, turn: FIRST_TURN }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The same strategy with `factor` times the share.
    pub fn scaled(self, factor: f64) -> Self {
        Self { share: self.share * factor, ..self }
    }

    /// The same strategy, which takes no credit for its answer.
    pub fn unnamed(self) -> Self {
        Self { name: "", ..self }
    }

    /// The same strategy, which also ends with whatever `watch` has after one of its turns.
    pub fn until(self, watch: impl Fn() -> Option<T> + 'a) -> Self {
        Self { watch: Some(Box::new(watch)), ..self }
    }

    /// The same strategy, whose answer goes through `next`. That may give up too.
    pub fn and_then<U: Send + 'a>(
        self,
        next: impl FnOnce(T, &Meter) -> Result<Option<U>> + Send + 'a,
    ) -> Strategy<'a, U> {
        let work = self.work;
        Strategy::new(self.name, self.share, move |meter| {
            let answer = work.map(|work| work(meter)).transpose()?.flatten();
            answer.map_or(Ok(None), |answer| next(answer, meter))
        })
    }

    /// Starts or resumes the strategy, and returns the effort granted.
    fn give_turn<'scope>(
        &mut self,
        scope: &'scope Scope<'scope, '_>,
        index: usize,
        events: &Sender<(usize, Event<T>)>,
    ) -> Result<u64>
    where
        'a: 'scope,
    {
        let turn = (self.turn as f64 * self.share) as u64;
        self.turn = LONGEST_TURN.min(self.turn + self.turn / 8);
        if let Some(work) = self.work.take() {
            let (sender, turns) = channel();
            self.turns = Some(sender);
            let events = events.clone();
            let thread = Builder::new().stack_size(stack_bytes(STACKS_IN_ADDRESS_SPACE));
            let started =
                thread.spawn_scoped(scope, move || run(work, turn, index, &turns, &events));
            started.or(Err(Error::Memory))?;
        } else if let Some(turns) = &self.turns {
            let _ = turns.send(turn);
        }
        Ok(turn)
    }
}

fn run<T>(
    work: Work<T>,
    turn: u64,
    index: usize,
    turns: &Receiver<u64>,
    events: &Sender<(usize, Event<T>)>,
) {
    let meter = Meter::new(turn, || {
        events.send((index, Event::TurnOver)).or(Err(Stopped))?;
        turns.recv().or(Err(Stopped))
    });
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&meter)))
        .unwrap_or_else(|_| Err(Error::Internal("a strategy panicked".into())));
    let _ = events.send((index, Event::Ended(result)));
}

/// What `work` returns, unless it takes more than about `effort`.
pub(crate) fn with_patience<T: Send>(
    effort: usize,
    progress: &Progress,
    work: impl FnOnce(&Meter) -> Result<T> + Send,
) -> Result<Option<T>> {
    let work = Strategy::new("", 1.0, |meter| Ok(Some(Some(work(meter)?))));
    let patience = Strategy::new("", 1.0, |meter| Ok(meter.spend(effort).map(|()| Some(None))?));
    Ok(first_answer(vec![work, patience], 1, progress)?.flatten())
}

/// The first answer that any strategy gives, or `None` if all give up.
pub(crate) fn first_answer<T: Send>(
    strategies: Vec<Strategy<T>>,
    threads: usize,
    progress: &Progress,
) -> Result<Option<T>> {
    std::thread::scope(|scope| {
        // Dropped before the scope joins its threads, which is what stops them.
        let mut strategies = strategies;
        let (sender, events) = channel();
        let mut waiting: std::collections::VecDeque<_> = (0..strategies.len()).collect();
        let mut running = 0;
        loop {
            while running < threads.max(1)
                && let Some(index) = waiting.pop_front()
            {
                progress.advance(strategies[index].give_turn(scope, index, &sender)?)?;
                running += 1;
            }
            if running == 0 {
                return Ok(None);
            }
            running -= 1;
            let (index, event) = events.recv().or(Err(Error::Cancelled))?;
            let answer = match event {
                Event::Ended(answer) => answer?,
                Event::TurnOver => {
                    waiting.push_back(index);
                    None
                }
            };
            let Strategy { name, watch, .. } = &strategies[index];
            if let Some(answer) = answer.or_else(|| watch.as_ref()?()) {
                progress.credit(name);
                return Ok(Some(answer));
            }
        }
    })
}
