//! What a check is asked, and what it answers.

use num_bigint::BigUint;

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// Worth knowing.
    Info,
    /// Probably not what was meant.
    Warning,
    /// A requirement is not met.
    Error,
}

/// One thing that a check found.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub id: &'static str,
    /// How much it matters.
    pub level: Level,
    /// What was found, with the evidence.
    pub message: String,
    /// What to do about it.
    pub advice: String,
}

impl Finding {
    /// A finding of this kind and level.
    pub fn new(
        id: &'static str,
        level: Level,
        message: impl Into<String>,
        advice: impl Into<String>,
    ) -> Self {
        Self { id, level, message: message.into(), advice: advice.into() }
    }
}

/// What the design is meant to achieve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Requirements {
    /// A smaller d_min is an error.
    pub min_distance: Option<usize>,
    /// A larger A_dmin is an error.
    pub max_count: Option<BigUint>,
    /// The block error rate for which an Eb/N0 is predicted; 10⁻⁴ by default.
    pub target_bler: f64,
    /// The list size that will be used; 32 by default.
    pub list: usize,
}

impl Default for Requirements {
    fn default() -> Self {
        Self { min_distance: None, max_count: None, target_bler: 1e-4, list: 32 }
    }
}

/// What the list decoder was seen to do at the target error rate.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Decoded {
    /// The Eb/N0 in dB that it needs.
    pub ebn0_db: f64,
    /// The 95% margin of that.
    pub margin_db: f64,
    /// The share of its errors there in which the sent word is not in the final list.
    pub type_i_share: f64,
    /// A better shift with the same taps, if there is one.
    pub shift: Option<Shift>,
}

/// A shift of the profile that was seen to decode better.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shift {
    /// Its α.
    pub alpha: usize,
    /// About how many times fewer errors it makes.
    pub gain: f64,
    /// The Eb/N0 in dB at which it does.
    pub ebn0_db: f64,
}

impl Shift {
    /// The gain is rounded to two digits.
    pub fn new(alpha: usize, gain: f64, ebn0_db: f64) -> Self {
        let gain = format!("{gain:.1e}").parse().unwrap_or(gain);
        Self { alpha, gain, ebn0_db }
    }
}
