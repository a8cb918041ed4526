//! A rough first look at the curve, which fixes the route of the replicas.

use wmin_code::Code;

use super::light::LightWords;
use super::replica::Replica;
use super::route::Route;
use super::trial::{Trials, lanes};
use crate::channel::noisy_positions;
use crate::row::LANES;

/// Failures are collected where they are about this common. Plain frames to a tenth of it would cost
/// more decodes than annealing there.
pub(super) const START_RATE: f64 = 0.02;

/// A rate is roughly known after so many errors.
const ERRORS: usize = 24;

/// If the light words make most errors, the rest are not waited for beyond this. The start moves
/// down instead, a few times by so many steps of the [`resolution`], since a rung costs far less.
const MAX_FRAMES_PER_FAILURE: f64 = 100.0;
const RETREATS: [f64; 4] = [0.0, 2.0, 4.0, 6.0];

/// The population of the scout, in batches.
const BATCHES: usize = 4;

/// The range of Eb/N0 that is searched, in dB.
const SEARCHED: (f64, f64) = (-24.0, 40.0);

/// The rough rate of all failures and of those that are not light. It stops early once the first is
/// seen to be above `level`.
fn rough_rates(trials: &mut Trials, ebn0_db: f64, level: f64, errors: usize) -> Option<(f64, f64)> {
    let mut noise = vec![[0.0; LANES]; trials.code().mother_len()];
    let (mut all, mut other, mut frames) = (0, 0, 0.0);
    while all < errors && frames * level < errors as f64 {
        trials.draw(&mut noise);
        let failures = trials.run(ebn0_db, &noise)?;
        (all, other) = (
            all + lanes(failures.light | failures.other).count(),
            other + lanes(failures.other).count(),
        );
        frames += LANES as f64;
    }
    Some((all as f64 / frames, other as f64 / frames))
}

/// An Eb/N0 at which the error rate is a little above `level`. `None` if cancelled.
pub(super) fn ebn0_at(trials: &mut Trials, level: f64) -> Option<f64> {
    let (mut low, mut high) = SEARCHED;
    while high - low > resolution(trials.code()) {
        let middle = (low + high) / 2.0;
        // Far from the level, a few errors tell the side.
        let errors = if high - low > 2.0 { ERRORS / 4 } else { ERRORS };
        *(if rough_rates(trials, middle, level, errors)?.0 >= level {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    Some(low)
}

/// A step in dB over which an error rate near [`START_RATE`] changes by less than half.
fn resolution(code: &Code) -> f64 {
    (2.0 / (noisy_positions(code) as f64).sqrt()).min(0.25)
}

/// A route from `start` or below through the `points`, which are in ascending order, with moves that
/// are not yet tuned.
pub(super) fn route(trials: &mut Trials, start: f64, points: &[f64]) -> Option<Route> {
    for retreat in RETREATS {
        let start = start - retreat * resolution(trials.code());
        let (_, other) = rough_rates(trials, start, START_RATE / 4.0, 4 * ERRORS)?;
        if other * MAX_FRAMES_PER_FAILURE >= 1.0 {
            return Some(Route::new(trials.code(), start, 1.0 / other, points));
        }
    }
    Some(Route::new(trials.code(), start, MAX_FRAMES_PER_FAILURE, points))
}

/// A replica that tunes the moves of its route as it goes.
pub(super) struct Scout {
    pub route: Route,
    replica: Replica,
    /// It goes no further than the first point below this rate.
    depth: f64,
}

impl Scout {
    pub fn new(trials: &Trials, route: Route, depth: f64) -> Self {
        Self { replica: Replica::new(trials, &route, BATCHES), route, depth }
    }

    pub fn is_done(&self) -> bool {
        self.replica.is_done(&self.route)
    }

    /// The rough rate at each point of the route so far.
    pub fn rates(&self) -> impl Iterator<Item = (f64, f64)> {
        self.route.points().zip(self.replica.samples.iter().map(|sample| sample.bler))
    }

    /// As [`Replica::step`].
    pub fn step(&mut self, trials: &mut Trials, light: &LightWords) -> Option<()> {
        let (before, decodes) = (self.replica.rung(), trials.decodes);
        self.replica.step(trials, &self.route, light)?;
        let (Some(before), Some(now)) = (before, self.replica.rung()) else { return Some(()) };
        let moves = self.route.rungs[before].moves;
        let has_moved = before == now && trials.decodes > decodes;
        self.route.rungs[now].moves =
            if has_moved { moves.tuned(self.replica.accepted) } else { moves };
        if self.replica.samples.last().is_some_and(|sample| sample.bler < self.depth) {
            self.route.rungs.truncate(now + 1);
        }
        Some(())
    }
}
