use serde::{Deserialize, Serialize};

use super::replica::Sample;

/// On a floor the replicas agree to a thousandth, which hides what all of them share: one sample of
/// the light words, and the few heavier words that annealing loses. This share stands for that. It
/// is a judgement: twice the most that the sample can be off by.
const UNSEEN: f64 = 0.02;

/// The sums over the replicas at one point.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Sums {
    pub replicas: u64,
    bler: f64,
    squares: f64,
    listed: f64,
    light: f64,
    decodes: u64,
}

impl Sums {
    pub fn add(&mut self, other: &Self) {
        self.replicas += other.replicas;
        self.bler += other.bler;
        self.squares += other.squares;
        self.listed += other.listed;
        self.light += other.light;
        self.decodes += other.decodes;
    }

    /// `None` until there is a spread to go by.
    pub fn estimate(&self, ebn0_db: f64, precision: f64) -> Option<Estimate> {
        let count = self.replicas as f64;
        let bler = (self.replicas >= 3 && self.bler > 0.0).then(|| self.bler / count)?;
        let variance = (self.squares / count - bler * bler).max(0.0) / (count - 1.0);
        // Replicas are skewed to the right, so the interval is made on a logarithmic scale.
        let reach = student(count - 1.0) * variance.sqrt() / bler;
        let reach = libm::exp(libm::hypot(reach, UNSEEN.min(precision / 2.0)));
        Some(Estimate {
            ebn0_db,
            bler: bler.min(1.0),
            low: (bler / reach).min(1.0),
            high: (bler * reach).min(1.0),
            type_ii_share: self.listed / self.bler,
            light_share: self.light / self.bler,
            decodes: self.decodes,
        })
    }
}

impl From<&Sample> for Sums {
    fn from(&Sample { bler, listed, light, decodes }: &Sample) -> Self {
        Self { replicas: 1, bler, squares: bler * bler, listed, light, decodes }
    }
}

/// The 97.5% point of Student's t, by Fisher's expansion: within 1% from 2 degrees of freedom up.
fn student(freedom: f64) -> f64 {
    [1.591, 2.556, 2.823, 2.372].iter().fold(0.0, |sum, term| (sum + term) / freedom) + 1.96
}

/// The estimated error rate at one Eb/N0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Eb/N0 in dB.
    pub ebn0_db: f64,
    /// The block error rate.
    pub bler: f64,
    /// The bottom of its 95% interval.
    pub low: f64,
    /// The top of its 95% interval.
    pub high: f64,
    /// The share of the errors in which the sent word is in the final list.
    pub type_ii_share: f64,
    /// The share in which a light word is returned that is likelier than the sent one.
    pub light_share: f64,
    /// The frames that were decoded to get here from the point before.
    pub decodes: u64,
}

impl Estimate {
    /// The half-width of the interval, over the estimate.
    pub fn precision(&self) -> f64 {
        (self.high - self.low) / 2.0 / self.bler
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quantiles_are_those_of_the_tables() {
        for (freedom, quantile) in [(2.0, 4.303), (5.0, 2.571), (23.0, 2.069), (1000.0, 1.962)] {
            assert!((super::student(freedom) / quantile - 1.0).abs() < 0.01, "{freedom}");
        }
    }
}
