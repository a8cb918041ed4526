//! What a user asks of an estimation, and the limits on that.

use serde::{Deserialize, Serialize};

use crate::settings::{Decoder, Error, Settings};

/// No rate below this is estimated.
pub const LEAST_RATE: f64 = 1e-30;

/// The deepest that [`Points::DownTo`] may ask for, which leaves room for one point below it.
const LEAST_DEPTH: f64 = 1e-28;

/// Where the error rate is wanted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Points {
    /// At these Eb/N0 in dB.
    At(Vec<f64>),
    /// In even steps, from about 10⁻¹ to the first point below this rate.
    DownTo(f64),
}

/// What to estimate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RareSettings {
    /// The points.
    pub points: Points,
    /// The half-width of the 95% interval, over the estimate, that is aimed at.
    pub precision: f64,
    /// The errors at which a plainly simulated point ends, if more than the precision needs.
    pub plain_errors: u64,
    /// The list size L.
    pub list: usize,
    /// As [`Settings::adaptive`].
    pub adaptive: bool,
    /// It fixes the result.
    pub seed: u64,
    /// Which decoder runs.
    pub decoder: Decoder,
}

impl RareSettings {
    /// L = 32, to a precision of 0.25.
    pub fn new(points: Points) -> Self {
        let Settings { list, adaptive, seed, decoder, .. } = Settings::new(Vec::new());
        Self { points, precision: 0.25, plain_errors: 0, list, adaptive, seed, decoder }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match self.points {
            Points::DownTo(rate) if !(LEAST_DEPTH..=0.1).contains(&rate) => Err(Error::Depth),
            _ if !(0.005..=1.0).contains(&self.precision) => Err(Error::Precision),
            _ => Ok(()),
        }
    }

    /// A plain simulation of these points to the same precision, if none is far below `least_rate`.
    pub(super) fn plain(&self, ebn0_db: Vec<f64>, least_rate: f64) -> Settings {
        let errors = (2.5 / self.precision).powi(2).round().max(self.plain_errors as f64);
        let Self { list, adaptive, seed, decoder, .. } = *self;
        let frames = Some((50.0 * errors / least_rate) as u64);
        Settings { ebn0_db, list, adaptive, errors: Some(errors as u64), frames, seed, decoder }
    }
}

/// The points in ascending order, each once.
pub(super) fn ascending(mut points: Vec<f64>) -> Vec<f64> {
    points.sort_by(f64::total_cmp);
    points.dedup();
    points
}
