//! Replicas on threads. Each thread takes the next that is free, but they are handed on in the order
//! of their numbers. So the result is the same for any number of threads, and however often the run
//! is paused.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wmin_code::{Cancel, Shard};

use super::light::LightWords;
use super::replica::{Replica, Sample};
use super::route::Route;
use super::settings::RareSettings;
use super::trial::Trials;
use crate::batch::Chain;
use crate::channel::{Random, stream};

/// What the replicas share.
pub(super) struct Task<'a> {
    pub chain: &'a Chain<'a>,
    pub route: &'a Route,
    pub light: &'a LightWords,
    pub settings: &'a RareSettings,
    pub shard: Shard,
}

/// The replicas of one shard, by their turn.
pub(super) struct Crew {
    /// The next to be handed on, and the next that was never begun.
    due: u64,
    fresh: u64,
    /// Those that were paused, or with `None` cancelled.
    waiting: BTreeMap<u64, Option<(Replica, Random)>>,
    finished: BTreeMap<u64, Vec<Sample>>,
}

impl Crew {
    /// After so many replicas.
    pub fn new(made: u64) -> Self {
        Self { due: made, fresh: made, waiting: BTreeMap::new(), finished: BTreeMap::new() }
    }

    /// Hands replicas to `take` until it says that it has enough.
    pub fn work(
        &mut self,
        task: &Task,
        is_late: Cancel,
        cancel: Cancel,
        take: &mut (dyn FnMut(&[Sample]) -> bool + Send),
    ) {
        let (shared, has_enough) = (Mutex::new((self, take)), AtomicBool::new(false));
        let lock = || shared.lock().expect("no thread panics");
        let should_pause = || has_enough.load(Relaxed) || is_late();
        rayon::broadcast(|_| {
            let mut worker = task.chain.worker();
            while !should_pause() && !cancel() {
                let (turn, paused) = lock().0.next();
                let fresh = || stream(task.settings.seed, &[task.shard.item(turn)]);
                let (replica, mut random) =
                    paused.map_or_else(|| (None, fresh()), |(it, random)| (Some(it), random));
                let trials = &mut Trials::new(
                    task.chain,
                    &mut worker,
                    &mut random,
                    task.light.max_weight(),
                    cancel,
                );
                let mut replica = replica
                    .unwrap_or_else(|| Replica::new(trials, task.route, task.settings.batches()));
                let mut stepped = Some(());
                while stepped.is_some() && !replica.is_done(task.route) && !should_pause() {
                    stepped = replica.step(trials, task.route, task.light);
                }
                let (crew, take) = &mut *lock();
                if stepped.is_some() && replica.is_done(task.route) {
                    crew.finished.insert(turn, replica.samples);
                } else {
                    crew.waiting.insert(turn, stepped.map(|()| (replica, random)));
                }
                while let Some(samples) =
                    crew.finished.remove(&crew.due).filter(|_| !has_enough.load(Relaxed))
                {
                    crew.due += 1;
                    has_enough.store(take(&samples), Relaxed);
                }
            }
        });
    }

    fn next(&mut self) -> (u64, Option<(Replica, Random)>) {
        self.waiting.pop_first().unwrap_or_else(|| {
            self.fresh += 1;
            (self.fresh - 1, None)
        })
    }
}
