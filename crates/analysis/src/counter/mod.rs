//! The one driver behind every count.
//!
//! It works in rounds. Each settles the weights up to some bound by one [`Method`], and the bound
//! rises until the goal is reached. Whatever is below the bound of the last finished round is
//! exact, so a run that is stopped early has still proved something.

mod goal;
mod plan;
mod state;

use std::time::{Duration, Instant};

use num_bigint::BigUint;
use wmin_code::{Cancel, Code, Shard};

pub use self::goal::{Extent, Goal, Method};
pub(crate) use self::plan::Plan;
use self::state::Round;
pub use self::state::{CountState, Outcome};
use crate::engine::cursor::Task;
use crate::engine::pool::{Pool, Sink, Tree};
use crate::engine::tally::Count;
use crate::enumeration::Enumeration;
use crate::error::Error;
use crate::exhaustive::Exhaustive;
use crate::lifting::Lifting;
use crate::plain_walk::PlainWalk;
use crate::walk::Walk;
use crate::weights::Spectrum;
use crate::{core_rows, macwilliams, monomial};

/// d_min and A_dmin, however long that takes.
pub fn count(code: &Code) -> (usize, BigUint) {
    let mut counter = Counter::new(code, Goal::MIN_WEIGHT, Shard::WHOLE)
        .expect("every code has a minimum weight");
    counter.run(&|| false).spectrum.pop_first().expect("every code has a nonzero word")
}

/// The number of codewords of each weight from 1 to `max_weight`, however long that takes.
pub fn spectrum(code: &Code, max_weight: usize) -> Result<Spectrum, Error> {
    Ok(Counter::new(code, Goal::new(Extent::MaxWeight(max_weight)), Shard::WHOLE)?
        .run(&|| false)
        .spectrum)
}

/// A count that proceeds in slices of time.
pub struct Counter<'a> {
    code: &'a Code,
    plan: Plan<'a>,
    state: CountState,
    /// Work that [`affordable`](Self::affordable) has not yet paid for.
    spent: u64,
    // Tables that outlive a slice.
    lifting: Option<Lifting<'a>>,
    walk: Option<Walk<'a>>,
    exhaustive: Option<Exhaustive>,
}

impl<'a> Counter<'a> {
    /// Begins one shard of a count, or refuses a goal that is out of reach.
    pub fn new(code: &'a Code, goal: Goal, shard: Shard) -> Result<Self, Error> {
        let mut counter = Self::resume(code, CountState::new(goal, shard))?;
        counter.settle(counter.plan.floor - 1);
        Ok(counter)
    }

    /// Goes on from a [`state`](Self::state) that was saved for the same code.
    pub fn resume(code: &'a Code, state: CountState) -> Result<Self, Error> {
        let plan = Plan::new(code);
        plan.admit(state.goal)?;
        Ok(Self { code, plan, state, spent: 0, lifting: None, walk: None, exhaustive: None })
    }

    /// Joins the states of all the shards of one count, each given once. [`run`](Self::run) then
    /// gives the outcome.
    pub fn merge(code: &'a Code, parts: &[CountState]) -> Result<Self, Error> {
        Self::resume(code, CountState::merged(parts, code.n())?)
    }

    /// What [`resume`](Self::resume) needs.
    pub fn state(&self) -> &CountState {
        &self.state
    }

    /// What is proved so far.
    pub fn outcome(&self) -> Outcome {
        self.state.outcome(self.code.n())
    }

    /// Whether this shard has nothing left to do.
    pub fn is_done(&self) -> bool {
        self.state.is_reached(self.code.n())
            || self.state.shard != Shard::WHOLE && self.state.is_listed()
    }

    /// The greatest weight of the present round, and roughly which part of that round is done.
    pub fn progress(&self) -> (usize, f64) {
        let done = |round: &Round| 1.0 - round.pending.iter().map(|task| task.share).sum::<f64>();
        self.state.round.as_ref().map_or((self.state.exact_to, 1.0), |round| {
            (round.max_weight, done(round).clamp(0.0, 1.0))
        })
    }

    /// Works until done or cancelled.
    pub fn run(&mut self, cancel: Cancel) -> Outcome {
        self.advance(Duration::MAX, cancel);
        self.outcome()
    }

    /// Works for about `slice`, or until done or cancelled. It always makes some progress.
    pub fn advance(&mut self, slice: Duration, cancel: Cancel) {
        let start = Instant::now();
        let should_pause = || start.elapsed() >= slice || cancel();
        while !self.is_done() && !self.state.is_full() {
            if self.state.round.is_none() {
                self.open_round();
            }
            if !self.work(&should_pause, cancel) || should_pause() {
                break;
            }
        }
    }

    /// d_min and A_dmin, unless the code is worse than `rival` or the count is cancelled.
    pub(crate) fn unless_worse(
        code: &'a Code,
        rival: Option<(usize, BigUint)>,
        cancel: Cancel,
    ) -> Option<(usize, BigUint)> {
        let mut counter = Self::new(code, Goal::MIN_WEIGHT, Shard::WHOLE).ok()?;
        counter.state.rival = rival;
        let mut outcome = counter.run(cancel);
        outcome.spectrum.pop_first().filter(|_| !counter.state.is_full())
    }

    /// The first weights until there are enough, or as many as a fixed amount of work settles. Work
    /// is counted, not timed, so the answer is the same on every run.
    pub(crate) fn affordable(
        code: &'a Code,
        is_enough: &dyn Fn(&Spectrum) -> bool,
        mut budget: u64,
        cancel: Cancel,
    ) -> Spectrum {
        let mut counter = Self::new(code, Goal::new(Extent::Terms(code.n())), Shard::WHOLE)
            .expect("any number of terms may be asked for");
        let mut settled = Spectrum::new();
        while !counter.is_done() && !is_enough(&settled) && !cancel() {
            if counter.state.round.is_none() {
                counter.open_round();
            }
            let start = Instant::now();
            let closed = counter.work(&|| start.elapsed().as_millis() > 10, cancel);
            match budget.checked_sub(std::mem::take(&mut counter.spent)) {
                Some(left) => budget = left,
                None => break,
            }
            if closed {
                settled = counter.outcome().spectrum;
            }
        }
        settled
    }

    /// Marks the weights up to `weight` as exact, and those up to the next that can occur.
    fn settle(&mut self, weight: usize) {
        self.state.exact_to = (weight + 1).next_multiple_of(self.plan.divisor) - 1;
    }

    fn open_round(&mut self) {
        let (method, max_weight) = self.plan.next(&self.state);
        let leaders = match method {
            Method::ClosedForm => Vec::new(),
            Method::Exhaustive | Method::MacWilliams => vec![0],
            _ => self.plan.leaders(max_weight),
        };
        let mut pending: Vec<Task> =
            leaders.iter().map(|&leader| Task::coset(leader, 1.0 / leaders.len() as f64)).collect();
        // Tasks are taken from the end. The first cosets take longest and should start first, but
        // the last give the most words for their work, and so settle a contest soonest.
        if self.state.rival.is_none() {
            pending.reverse();
        }
        self.state.round = Some(Round { method, max_weight, pending, work: 0 });
        self.state.used(method);
    }

    /// Works on the open round, and tells whether it is now closed.
    fn work(&mut self, should_pause: Cancel, cancel: Cancel) -> bool {
        let (code, state, spent) = (self.code, &mut self.state, &mut self.spent);
        let Round { method, max_weight, .. } = *state.round.as_ref().expect("a round is open");
        let finished = match method {
            Method::ClosedForm => self.apply_closed_forms(max_weight, cancel),
            Method::Enumeration => run_tasks(&Enumeration(code), state, spent, should_pause),
            Method::Lifting => run_tasks(
                self.lifting.get_or_insert_with(|| Lifting::new(code, max_weight)),
                state,
                spent,
                should_pause,
            ),
            Method::Walk => run_tasks(
                self.walk.get_or_insert_with(|| Walk::new(code)),
                state,
                spent,
                should_pause,
            ),
            Method::PlainWalk => run_tasks(&PlainWalk(code), state, spent, should_pause),
            Method::Exhaustive | Method::MacWilliams => {
                let rows = || {
                    if method == Method::Exhaustive {
                        code.generator()
                    } else {
                        code.parity_checks()
                    }
                };
                let listing =
                    self.exhaustive.get_or_insert_with(|| Exhaustive::new(rows(), code.n()));
                // A shard stops here: only the whole list can be converted.
                return run_tasks(listing, state, spent, should_pause)
                    && state.shard == Shard::WHOLE
                    && self.convert_listed(method, cancel);
            }
        };
        if let Some(round) = self.state.round.take_if(|_| finished) {
            let before = self.state.exact_to;
            self.settle(max_weight);
            if matches!(method, Method::Walk | Method::PlainWalk) {
                (self.state.stride, self.state.work) =
                    (self.state.exact_to - before, [self.state.work[1], round.work]);
            }
        }
        finished
    }

    fn apply_closed_forms(&mut self, max_weight: usize, cancel: Cancel) -> bool {
        let d_min = self.plan.floor;
        let words = if max_weight == d_min {
            let words = |leader| {
                (leader, d_min, BigUint::from(1u8) << core_rows::free_core_rows(self.code, leader))
            };
            self.plan.leaders(d_min).into_iter().map(words).collect()
        } else {
            let Some(counts) = monomial::below_double(self.code, max_weight, cancel) else {
                return false;
            };
            counts.into_iter().map(|(weight, count)| (0, weight, count)).collect::<Vec<_>>()
        };
        let counts_them = self.state.shard.index() == 0;
        for (leader, weight, count) in words {
            self.state.take(leader, weight, if counts_them { count } else { BigUint::ZERO });
        }
        true
    }

    fn convert_listed(&mut self, method: Method, cancel: Cancel) -> bool {
        let n = self.code.n();
        let listed: Spectrum =
            self.state.listed.iter().map(|(&weight, count)| (weight, count.0.clone())).collect();
        let counts: Box<dyn Iterator<Item = BigUint>> = match method {
            Method::Exhaustive => {
                Box::new((0..=n).map(|weight| listed.get(&weight).cloned().unwrap_or_default()))
            }
            _ => Box::new(macwilliams::transform(&listed, n)),
        };
        for (weight, count) in counts.enumerate().skip(1) {
            if count != BigUint::ZERO {
                self.state.counts.insert(weight, Count(count));
            }
            self.state.exact_to = self.state.exact_to.max(weight);
            if self.state.is_reached(n) {
                break;
            } else if cancel() {
                return false;
            }
        }
        (self.state.round, self.state.listed) = (None, Default::default());
        true
    }
}

/// Tells whether all the tasks of the round are done.
fn run_tasks(
    tree: &impl Tree,
    state: &mut CountState,
    spent: &mut u64,
    should_pause: Cancel,
) -> bool {
    let round = state.round.as_mut().expect("a round is open");
    let (mut pending, max_weight) = (std::mem::take(&mut round.pending), round.max_weight);
    let work = Pool::new(tree, max_weight, state.shard, state, should_pause).run(&mut pending);
    let round = state.round.as_mut().expect("a round is open");
    *spent += work;
    (round.pending, round.work) = (pending, round.work + work);
    round.pending.is_empty()
}
