//! Decoding the LLRs of a channel that is not ours.
//!
//! Min-sum decisions do not depend on the scale, so each frame is brought to that of the simulator:
//! its typical magnitude becomes [`TYPICAL`], and what is 47 times that or more counts as certain.

use std::sync::Mutex;

use wmin_code::{Cancel, Code};
use wmin_simd::dispatch;

use crate::batch::{Chain, Worker};
use crate::row::{LANES, Row};
use crate::settings::{Error, Settings};

/// In the decoder's 16 bits, about what the simulator has at rate ½ and 3 dB.
const TYPICAL: f32 = 700.0;

/// The geometric mean is taken as typical, unless the greatest finite magnitude is more than
/// 2^this times it. Gaussian LLRs stay within 2⁴.
const OUTLIER_OCTAVES: u32 = 6;

/// The frames that a thread takes at a time.
const SHARE: usize = 8 * LANES;

/// Log-likelihood ratios log P(0)/P(1), in the order sent, one frame after another.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Llrs<'a> {
    /// In single precision.
    Single(&'a [f32]),
    /// In double precision, which is slower and decodes no better.
    Double(&'a [f64]),
}

/// What [`decode`] gives.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Messages {
    /// The k data bits of each frame, a byte each.
    pub bits: Vec<u8>,
    /// For each frame, whether its CRC holds. Without a CRC it always does.
    pub crc_ok: Vec<bool>,
}

/// Decodes frames on rayon's threads, with the list, the adaptation and the SIMD path of `settings`.
/// `progress` hears of the share that is begun. `None` if cancelled.
pub fn decode(
    code: &Code,
    settings: &Settings,
    llrs: Llrs,
    progress: &(dyn Fn(f64) + Sync),
    cancel: Cancel,
) -> Result<Option<Messages>, Error> {
    let (level, n) = (settings.check(code)?, code.n());
    let settings = Settings { decoder: crate::Decoder::Auto, ..settings.clone() };
    let values = match llrs {
        Llrs::Single(values) => values.len(),
        Llrs::Double(values) => values.len(),
    };
    if values % n != 0 {
        return Err(Error::Shape { values, n });
    }
    let Some(chain) = Chain::new(code, &settings, level, cancel) else { return Ok(None) };
    let (frames, offset) = (values / n, code.sent_word(&code.offset()));
    let gain = TYPICAL / f32::from(code.copies().iter().copied().max().unwrap_or(1)).sqrt();
    let gains: Vec<f32> = offset.iter().map(|flips| if *flips { -gain } else { gain }).collect();
    let mut messages = Messages { bits: vec![0; frames * code.k()], crc_ok: vec![false; frames] };
    let shares = messages.bits.chunks_mut(SHARE * code.k()).zip(messages.crc_ok.chunks_mut(SHARE));
    let shares = Mutex::new(shares.enumerate());
    let next = || shares.lock().expect("no thread panics").next();
    let ended = rayon::broadcast(|_| {
        let mut receiver = None;
        while let Some((index, (bits, crc_ok))) = next() {
            let receiver = receiver.get_or_insert_with(|| Receiver::new(&chain, &gains));
            progress((index * SHARE) as f64 / frames as f64);
            let batches = bits.chunks_mut(LANES * code.k()).zip(crc_ok.chunks_mut(LANES));
            for ((bits, crc_ok), first) in batches.zip((index * SHARE..).step_by(LANES)) {
                receiver.load(llrs, first..first + crc_ok.len())?;
                if cancel() || receiver.decode(bits, crc_ok, cancel).is_none() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    });
    let ended: Vec<bool> = ended.into_iter().collect::<Result<_, Error>>()?;
    Ok(ended.into_iter().all(|ended| ended).then_some(messages))
}

struct Receiver<'a> {
    chain: &'a Chain<'a>,
    worker: Worker,
    /// For each column. The sign takes away the offset of an affine code.
    gains: &'a [f32],
    has_repeats: bool,
    narrowed: Vec<f32>,
    rounded: Vec<i16>,
}

impl<'a> Receiver<'a> {
    fn new(chain: &'a Chain<'a>, gains: &'a [f32]) -> Self {
        let (worker, has_repeats) = (chain.worker().blinded(), chain.code.has_repeats());
        Self {
            chain,
            worker,
            gains,
            has_repeats,
            narrowed: Vec::new(),
            rounded: vec![0; gains.len()],
        }
    }

    /// Puts each of the `frames` in its lane.
    fn load(&mut self, llrs: Llrs, frames: std::ops::Range<usize>) -> Result<(), Error> {
        let (positions, rows) =
            (self.chain.code.sent_positions(), &mut self.worker.frames.llrs[..]);
        if self.has_repeats {
            positions.iter().for_each(|&position| rows[position] = Row::ZERO);
        }
        for (lane, frame) in frames.enumerate() {
            let span = frame * positions.len()..(frame + 1) * positions.len();
            let values = match llrs {
                Llrs::Single(values) => &values[span],
                Llrs::Double(values) => narrow(&values[span], &mut self.narrowed),
            };
            let is_number =
                dispatch!(self.chain.level, _simd => round(values, self.gains, &mut self.rounded));
            is_number.then_some(()).ok_or(Error::NotANumber { frame })?;
            let (pairs, lane) = (positions.iter().zip(&self.rounded), lane % LANES);
            if self.has_repeats {
                pairs.for_each(|(&at, &llr)| {
                    rows[at].0[lane] = rows[at].0[lane].saturating_add(llr).max(-i16::MAX)
                });
            } else {
                pairs.for_each(|(&at, &llr)| rows[at].0[lane] = llr);
            }
        }
        Ok(())
    }

    fn decode(&mut self, bits: &mut [u8], crc_ok: &mut [bool], cancel: Cancel) -> Option<()> {
        let (data, valid) = self.chain.run_blind(&mut self.worker, crc_ok.len() as u32, cancel)?;
        for (lane, (bits, crc_ok)) in bits.chunks_mut(data.len()).zip(crc_ok).enumerate() {
            bits.iter_mut().zip(data).for_each(|(bit, lanes)| *bit = (lanes >> lane & 1) as u8);
            *crc_ok = valid >> lane & 1 == 1;
        }
        Some(())
    }
}

/// The median of the finite magnitudes other than 0, or 1 if there are none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> =
        values.map(f64::abs).filter(|size| *size > 0.0 && size.is_finite()).collect();
    let Some(last) = sizes.len().checked_sub(1) else { return 1.0 };
    *sizes.select_nth_unstable_by(last / 2, f64::total_cmp).1
}

/// A frame in single precision, at another scale if it is beyond that range.
fn narrow<'a>(values: &[f64], narrowed: &'a mut Vec<f32>) -> &'a [f32] {
    let fits = |value: &f64| *value == 0.0 || (1e-30..1e30).contains(&value.abs());
    let unit = if values.iter().all(fits) { 1.0 } else { median(values.iter().copied()) };
    narrowed.clear();
    narrowed.extend(values.iter().map(|value| (value / unit) as f32));
    narrowed
}

/// Scales and rounds a frame. Tells whether all its values are numbers.
#[inline(always)]
fn round(values: &[f32], gains: &[f32], rounded: &mut [i16]) -> bool {
    // The bits of a magnitude are nearly its logarithm. Their top halves can be summed in 32 bits.
    let (mut sum, mut count, mut greatest, mut top) = (0u32, 0u32, 0, 0);
    for bits in values.iter().map(|value| value.abs().to_bits()) {
        let finite = if bits < f32::INFINITY.to_bits() { bits } else { 0 };
        (sum, count) = (sum.wrapping_add(finite >> 16), count.wrapping_add(u32::from(finite != 0)));
        (greatest, top) = (greatest.max(finite), top.max(bits));
    }
    let mean = (sum / count.max(1)) << 16;
    let is_typical = mean > 0 && greatest < mean + (OUTLIER_OCTAVES << 23);
    let typical = if is_typical {
        f32::from_bits(mean)
    } else {
        median(values.iter().map(|&value| value.into())) as f32
    };
    for ((rounded, value), gain) in rounded.iter_mut().zip(values).zip(gains) {
        // Adding 1.5·2^23 leaves the rounded value in the low bits.
        *rounded =
            ((value / typical * gain).clamp(-32767.0, 32767.0) + 12_582_912.0).to_bits() as i16;
    }
    top <= f32::INFINITY.to_bits()
}
