//! The steps that every replica takes.

use serde::{Deserialize, Serialize};
use wmin_code::Code;

use crate::channel::noisy_positions;

/// The standard deviation of the log-likelihood ratio of one step. It gives 0.3 dB at length 128
/// and 0.1 dB at 1024, and keeps about three quarters of a population effective.
const STEP_SPREAD: f64 = 0.55;

/// Short codes would step further than the moves can follow.
const MAX_STEP_DB: f64 = 0.5;

/// The share of accepted proposals at which a vector moves furthest, as for a random walk.
const ACCEPTANCE: f32 = 0.3;

/// The size of the two kinds of proposal.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Moves {
    /// The share of fresh noise in each value.
    pub shake: f32,
    /// Values above this many standard deviations count as harmless.
    pub cut: f32,
}

impl Moves {
    /// About what tuning gives at an error rate of 10⁻².
    pub const FIRST: Self = Self { shake: 0.45, cut: -0.7 };

    /// Bolder if more was accepted than aimed at, and else more timid.
    pub fn tuned(self, [shakes, redraws]: [f32; 2]) -> Self {
        Self {
            shake: (self.shake * (1.0 + shakes - ACCEPTANCE)).clamp(0.02, 1.0),
            cut: (self.cut - (redraws - ACCEPTANCE)).clamp(-2.5, 1.0),
        }
    }
}

/// One SNR on the way.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Rung {
    pub ebn0_db: f64,
    pub moves: Moves,
    /// Whether the error rate is wanted here.
    pub is_point: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Route {
    /// The first is where failures are collected, and is no point.
    pub rungs: Vec<Rung>,
    /// The plain frames that give one failure there.
    pub frames_per_failure: f64,
}

impl Route {
    /// From `start` through the `points` above it, which are in ascending order.
    pub fn new(code: &Code, start: f64, frames_per_failure: f64, points: &[f64]) -> Self {
        let growth = 1.0 + STEP_SPREAD * (2.0 / noisy_positions(code) as f64).sqrt();
        let step = (10.0 * libm::log10(growth)).min(MAX_STEP_DB);
        let rung = |ebn0_db, is_point| Rung { ebn0_db, moves: Moves::FIRST, is_point };
        let (mut rungs, mut last) = (vec![rung(start, false)], start);
        for &point in points.iter().filter(|&&point| point > start) {
            let steps = ((point - last) / step).ceil();
            rungs.extend(
                (1..steps as usize)
                    .map(|taken| rung(last + (point - last) * taken as f64 / steps, false)),
            );
            rungs.push(rung(point, true));
            last = point;
        }
        Self { rungs, frames_per_failure }
    }

    /// The same way to some of the points, and no further than the last of those.
    pub fn only(&self, is_wanted: impl Fn(f64) -> bool) -> Self {
        let mut route = self.clone();
        route.rungs.iter_mut().for_each(|rung| rung.is_point &= is_wanted(rung.ebn0_db));
        route.rungs.truncate(1 + route.rungs.iter().rposition(|rung| rung.is_point).unwrap_or(0));
        route
    }

    pub fn points(&self) -> impl Iterator<Item = f64> {
        self.rungs.iter().filter(|rung| rung.is_point).map(|rung| rung.ebn0_db)
    }
}
