//! One independent estimate of the whole curve, made a few batches at a time.

use super::light::LightWords;
use super::population::{MOVES, Population};
use super::route::Route;
use super::trial::Trials;
use crate::row::LANES;

/// What one replica says of one point.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Sample {
    pub bler: f64,
    /// The parts of that with the sent word listed, and from light words.
    pub listed: f64,
    pub light: f64,
    /// The decodes since the point before.
    pub decodes: u64,
}

pub(super) struct Replica {
    population: Population,
    /// The batches of plain frames that it begins with, and how many of those are run.
    plain: (usize, usize),
    /// The rung that the population is on, and its next batch to explore.
    rung: usize,
    batch: usize,
    /// The rate of the population's failures on that rung.
    rate: f64,
    /// The shares of the two kinds of move that were accepted in the last batch.
    pub accepted: [f32; 2],
    decodes: u64,
    pub samples: Vec<Sample>,
}

impl Replica {
    pub fn new(trials: &Trials, route: &Route, batches: usize) -> Self {
        Self {
            population: Population::new(trials, batches),
            plain: ((route.frames_per_failure * batches as f64).ceil() as usize, 0),
            rung: 0,
            batch: 0,
            rate: 0.0,
            accepted: [0.0; 2],
            decodes: 0,
            samples: Vec::new(),
        }
    }

    /// The rung that it is on, once it has begun to move.
    pub fn rung(&self) -> Option<usize> {
        (self.plain.1 == self.plain.0).then_some(self.rung)
    }

    /// Makes the next batch of plain frames the last, once there are failures enough. That biases the
    /// estimate by about one part in their number.
    pub fn stop_collecting_if_full(&mut self) {
        if self.population.found() >= self.population.batches() * LANES {
            self.plain.0 = self.plain.0.min(self.plain.1 + 1);
        }
    }

    pub fn is_done(&self, route: &Route) -> bool {
        self.rung + 1 >= route.rungs.len()
    }

    /// Does a little more. If cancelled it gives `None`, and is of no more use.
    pub fn step(&mut self, trials: &mut Trials, route: &Route, light: &LightWords) -> Option<()> {
        let before = trials.decodes;
        let (rung, next) = (&route.rungs[self.rung], &route.rungs[self.rung + 1]);
        if self.rung().is_none() {
            self.population.collect(trials, rung.ebn0_db)?;
            self.plain.1 += 1;
            if self.rung().is_some() && self.population.found() > 0 {
                self.rate = self.population.found() as f64 / (self.plain.0 * LANES) as f64;
                self.population.fill_up(trials);
            }
        } else if self.rate > 0.0 && self.batch < self.population.batches() {
            let accepted = self.population.explore(trials, self.batch, rung, next.ebn0_db)?;
            self.accepted = accepted.map(|count| count as f32 / (MOVES / 2 * LANES) as f32);
            self.batch += 1;
        } else {
            let (factor, listed) = self.population.climb(trials, rung.ebn0_db, next.ebn0_db);
            (self.rate, self.rung, self.batch) = (self.rate * factor, self.rung + 1, 0);
            if next.is_point {
                let batches = self.population.batches();
                let light = light.rate(trials, next.ebn0_db, batches, self.population.scratch())?;
                self.samples.push(Sample {
                    bler: self.rate + light.all,
                    listed: self.rate * listed + light.listed,
                    light: light.all,
                    decodes: std::mem::take(&mut self.decodes) + trials.decodes - before,
                });
                return Some(());
            }
        }
        self.decodes += trials.decodes - before;
        Some(())
    }
}
