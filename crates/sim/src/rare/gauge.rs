//! Quick readings of many similar codes at one Eb/N0: a small replica each, on a shared route.

use fearless_simd::Level;
use serde::{Deserialize, Serialize};
use wmin_code::{Cancel, Code};

use super::light::LightWords;
use super::population::MOVES;
use super::replica::Replica;
use super::route::Route;
use super::scout::{self, START_RATE, Scout};
use super::settings::{LEAST_RATE, Points, RareSettings};
use super::trial::Trials;
use crate::batch::Chain;
use crate::channel::stream;
use crate::row::LANES;
use crate::settings::{Error, Settings};

/// A code may be so much better than the one that the route was made for.
const HEADROOM: f64 = 6.0;

/// A way of comparing codes of one size, too roughly to report.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gauge {
    settings: Settings,
    route: Route,
}

/// One reading of a [`Gauge`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The block error rate.
    pub bler: f64,
    /// About the variance of its logarithm.
    pub variance: f64,
}

impl Reading {
    /// No reading at all.
    pub const NONE: Self = Self { bler: 0.0, variance: 1e30 };

    /// The two together.
    pub fn with(self, other: Self) -> Self {
        let variance = 1.0 / (1.0 / self.variance + 1.0 / other.variance);
        let bler = variance * (self.bler / self.variance + other.bler / other.variance);
        Self { bler, variance }
    }
}

impl Gauge {
    /// For codes like this one, whose words up to `light_weight` will not be annealed. `None` if
    /// cancelled.
    pub fn new(
        code: &Code,
        list: usize,
        ebn0_db: f64,
        light_weight: usize,
        cancel: Cancel,
    ) -> Result<Option<Self>, Error> {
        let settings = RareSettings { list, ..RareSettings::new(Points::At(Vec::new())) }
            .plain(vec![ebn0_db], 1.0);
        let level = settings.check(code)?;
        let scouted = || {
            let chain = Chain::new(code, &settings, level, cancel)?;
            let (mut worker, mut random) = (chain.worker(), stream(0, &[]));
            let trials = &mut Trials::new(&chain, &mut worker, &mut random, light_weight, cancel);
            let start = scout::ebn0_at(trials, START_RATE)?.min(ebn0_db - 0.01);
            let route = scout::route(trials, start, &[ebn0_db])?;
            let mut scout = Scout::new(trials, route, LEAST_RATE);
            while !scout.is_done() {
                scout.step(trials, &LightWords::default())?;
            }
            Some(scout)
        };
        let Some(scout) = scouted() else { return Ok(None) };
        if light_weight == 0 && scout.rates().all(|(_, rate)| rate < LEAST_RATE) {
            return Err(Error::TooRare);
        }
        let frames_per_failure = HEADROOM * scout.route.frames_per_failure;
        Ok(Some(Self { settings, route: Route { frames_per_failure, ..scout.route } }))
    }

    /// The Eb/N0 in dB that it reads at.
    pub fn ebn0_db(&self) -> f64 {
        self.settings.ebn0_db[0]
    }

    /// About what a reading costs for each batch of its population.
    pub fn decodes_per_batch(&self) -> f64 {
        let moves = (self.route.rungs.len() - 1) * MOVES;
        LANES as f64 * (self.route.frames_per_failure / HEADROOM + moves as f64)
    }

    /// Reads a code of the same size, with a population of so many batches of 32. `None` if
    /// cancelled.
    pub fn read(
        &self,
        code: &Code,
        light: &LightWords,
        batches: usize,
        seed: &[u64],
        cancel: Cancel,
    ) -> Option<Reading> {
        let chain = Chain::new(code, &self.settings, Level::new(), cancel)?;
        let (mut worker, mut random) = (chain.worker(), stream(1, seed));
        let trials = &mut Trials::new(&chain, &mut worker, &mut random, light.max_weight(), cancel);
        let mut replica = Replica::new(trials, &self.route, batches);
        while !replica.is_done(&self.route) {
            replica.stop_collecting_if_full();
            replica.step(trials, &self.route, light)?;
        }
        // Counting the failures gives the first term. A rung is judged to add under half as much.
        let variance = (1.0 + 0.4 * self.route.rungs.len() as f64) / (batches * LANES) as f64;
        Some(Reading { bler: replica.samples[0].bler, variance })
    }
}
