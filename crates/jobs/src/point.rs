use serde::{Deserialize, Serialize};
use wmin_code::Code;

/// The SNR in which points are given and plotted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Axis {
    /// Whether it is Es/N0 rather than Eb/N0.
    pub is_esn0: bool,
}

impl Axis {
    /// How many dB Es/N0 is above Eb/N0.
    fn symbol_gain(self, code: &Code) -> f64 {
        10.0 * code.rate().log10()
    }

    /// How many dB this axis is above Eb/N0.
    pub(crate) fn offset(self, code: &Code) -> f64 {
        if self.is_esn0 { self.symbol_gain(code) } else { 0.0 }
    }

    /// Where a point stands on it.
    pub fn of(self, point: &Point) -> f64 {
        if self.is_esn0 { point.esn0_db } else { point.ebn0_db }
    }
}

/// The error rate of a code at one Eb/N0.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// Eb/N0 in dB.
    pub ebn0_db: f64,
    /// Es/N0 in dB.
    pub esn0_db: f64,
    /// Frames decoded.
    pub frames: u64,
    /// Frames with a wrong data bit.
    pub errors: u64,
    /// The block error rate, or the top of its interval if there was no error.
    pub bler: f64,
    /// Whether it is the latter.
    pub bler_is_upper_bound: bool,
    /// The bottom of its 95% interval.
    pub bler_low: f64,
    /// The top of its 95% interval.
    pub bler_high: f64,
    /// Wrong data bits.
    pub bit_errors: u64,
    /// Their share, if there was an error.
    pub ber: Option<f64>,
    /// Errors where the sent word was not in the final list.
    pub type_i: u64,
    /// Errors where it was, and another was chosen.
    pub type_ii: u64,
    /// Errors that pass the CRC, if there is one.
    pub undetected: Option<u64>,
    /// Errors where a likelier codeword was found.
    pub ml_errors: u64,
    /// Their share, below which no decoder gets.
    pub ml_lower_bound: f64,
    /// The speed, which is all that a seed does not fix.
    pub frames_per_second: f64,
    /// The time on the clock, summed over shards.
    #[serde(skip)]
    pub seconds: f64,
}

impl Point {
    pub(crate) fn measured(code: &Code, axis: Axis, point: &wmin_sim::Point) -> Self {
        let (tally, (bler_low, bler_high)) = (point.tally, point.tally.interval());
        let frames = tally.frames as f64;
        Self {
            ebn0_db: point.ebn0_db,
            esn0_db: ((point.ebn0_db + axis.symbol_gain(code)) * 1e4).round() / 1e4 + 0.0,
            frames: tally.frames,
            errors: tally.errors,
            bler: if tally.errors == 0 { bler_high } else { tally.bler() },
            bler_is_upper_bound: tally.errors == 0,
            bler_low,
            bler_high,
            bit_errors: tally.bit_errors,
            ber: (tally.errors > 0).then(|| tally.bit_errors as f64 / frames / code.k() as f64),
            type_i: tally.type_i(),
            type_ii: tally.type_ii,
            undetected: code.definition().crc.map(|_| tally.undetected),
            ml_errors: tally.ml_errors,
            ml_lower_bound: tally.ml_errors as f64 / frames,
            frames_per_second: (frames / point.seconds.max(1e-9)).round(),
            seconds: point.seconds,
        }
    }
}
