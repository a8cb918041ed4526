//! Validating a design before it is simulated.
//!
//! Each [`Finding`] has an id that stays the same from release to release.

mod decoding;
mod distance;
mod precoder;
mod profile;

use num_bigint::BigUint;
use wmin_code::{Cancel, Code};

use crate::Outcome;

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

/// The findings on a code, gravest first. `counted` is its count with
/// [`Goal::cosets`](crate::Goal::cosets). If that is partial, or on `cancel`, the findings that
/// need more are left out.
pub fn findings(
    code: &Code,
    counted: &Outcome,
    requirements: &Requirements,
    cancel: Cancel,
) -> Vec<Finding> {
    let mut findings = distance::gates(code, counted, requirements);
    findings.extend(profile::findings(code));
    findings.extend(precoder::structure(code));
    if let Some((d_min, a_dmin)) = counted.min_weight() {
        findings.extend(distance::findings(code, d_min, a_dmin, &counted.cosets));
        findings.extend(precoder::worth(code, d_min, a_dmin, cancel));
        findings.extend(decoding::findings(code, &counted.spectrum, requirements, cancel));
    }
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.level));
    findings
}

/// A share of a count, which never rounds to none or to all.
fn percent(part: &BigUint, whole: &BigUint) -> String {
    let rounded = (part * 200u8 / whole + 1u8) / 2u8;
    format!("{}%", if part == whole { rounded } else { rounded.clamp(1u8.into(), 99u8.into()) })
}

/// The first few items of a list.
fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(4);
    items.take(4).collect::<Vec<_>>().join(", ")
        + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
