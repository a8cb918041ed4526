//! Random messages, BPSK and white Gaussian noise, for 32 frames at once.
//!
//! The noise comes from the Box-Muller transform with polynomials for the logarithm, sine and
//! cosine. Those use only operations that IEEE 754 rounds exactly, so every SIMD path and every
//! machine draws the same noise. Its tails reach 6.66 standard deviations.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2};

use fearless_simd::{Level, Simd, i16x32, mask16x32, prelude::*};
use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};
use wmin_code::{Code, Symbol};
use wmin_simd::dispatch;

use crate::row::{BLOCK, LANES, Row};

/// An LLR of 1 in the decoder's 16 bits. That resolves noise of any practical strength, and
/// saturates at 128.
const LLR_UNIT: f64 = 256.0;

/// At high SNR the scale stops growing, which leaves room for sums of many symbols.
const MAX_SYMBOL: f64 = 2048.0;

pub(crate) type Random = Xoshiro256PlusPlus;

/// For each position of x, the noise of each frame in standard deviations.
pub(crate) type Noise = [[f32; LANES]];

/// The random numbers that a seed gives for one purpose. Checkpoints depend on this function.
pub(crate) fn stream(seed: u64, purpose: &[u64]) -> Random {
    let mixed =
        purpose.iter().fold(seed, |state, part| SplitMix64::seed_from_u64(state).next_u64() ^ part);
    Random::seed_from_u64(SplitMix64::seed_from_u64(mixed).next_u64())
}

fn variance(code: &Code, ebn0_db: f64) -> f64 {
    0.5 / (code.rate() * 10f64.powf(ebn0_db / 10.0))
}

/// The standard deviation of the noise, for symbols of amplitude 1.
pub(crate) fn sigma(code: &Code, ebn0_db: f64) -> f64 {
    variance(code, ebn0_db).sqrt()
}

pub(crate) fn fill_gaussian(level: Level, random: &mut Random, noise: &mut Noise) {
    dispatch!(level, _simd => for lanes in noise {
        *lanes = normal_lanes(random);
    });
}

/// One batch of frames, a frame in each lane.
pub(crate) struct Frames {
    data: Vec<u32>,
    x: Vec<u32>,
    /// The sent x, 16 positions to a row.
    pub sent: Vec<Row>,
    /// What was received at each position: 0 if punctured, and huge if shortened.
    pub received: Vec<[f32; LANES]>,
    pub llrs: Vec<Row>,
}

impl Frames {
    pub fn new(code: &Code) -> Self {
        let known = |symbol: &Symbol| *symbol == Symbol::Shortened;
        Self {
            data: vec![0; code.k()],
            x: vec![0; code.mother_len()],
            sent: vec![Row::ZERO; code.mother_len().div_ceil(BLOCK)],
            received: code
                .symbols()
                .iter()
                .map(|symbol| [if known(symbol) { 1e9 } else { 0.0 }; LANES])
                .collect(),
            llrs: code
                .symbols()
                .iter()
                .map(|symbol| Row([if known(symbol) { i16::MAX } else { 0 }; LANES]))
                .collect(),
        }
    }

    /// Draws batch number `batch` of a point. Nothing else decides its content.
    pub fn draw(&mut self, level: Level, code: &Code, seed: u64, ebn0_db: f64, batch: u64) {
        self.send(level, code, &mut stream(seed, &[ebn0_db.to_bits(), batch]), ebn0_db, None);
    }

    /// Sends random messages. `given` noise is as the zero word would meet it, so its sign follows
    /// each sent bit; without any, it is drawn.
    pub fn send(
        &mut self,
        level: Level,
        code: &Code,
        random: &mut Random,
        ebn0_db: f64,
        given: Option<&Noise>,
    ) {
        self.data.fill_with(|| random.next_u32());
        code.encode_lanes(&self.data, &mut self.x);
        let variance = variance(code, ebn0_db);
        let scale = (LLR_UNIT * 2.0 / variance).clamp(16.0 / variance.sqrt().max(1.0), MAX_SYMBOL);
        let (sigma, scale) = (variance.sqrt() as f32, scale as f32);
        dispatch!(level, simd => self.transmit(simd, code, random, given, sigma, scale));
    }

    #[inline(always)]
    fn transmit<S: Simd>(
        &mut self,
        simd: S,
        code: &Code,
        random: &mut Random,
        given: Option<&Noise>,
        sigma: f32,
        scale: f32,
    ) {
        self.sent.fill(Row::ZERO);
        for (position, &x) in self
            .x
            .iter()
            .enumerate()
            .filter(|&(position, _)| code.symbols()[position] != Symbol::Shortened)
        {
            let sent = &mut self.sent[position / BLOCK];
            let bit = mask16x32::from_bitmask(simd, x.into()).to_vector()
                & i16x32::splat(simd, 1 << (position % BLOCK));
            sent.set(sent.get(simd) | bit);
            if code.symbols()[position] == Symbol::Punctured {
                continue;
            }
            let noise = match given {
                None => normal_lanes(random),
                Some(given) => std::array::from_fn(|lane| {
                    f32::from_bits(given[position][lane].to_bits() ^ (x >> lane) << 31)
                }),
            };
            let (received, llrs) = (&mut self.received[position], &mut self.llrs[position].0);
            for lane in 0..LANES {
                received[lane] =
                    f32::from_bits(1f32.to_bits() | (x >> lane) << 31) + sigma * noise[lane];
                // Adding 1.5·2^23 leaves the rounded value in the low bits.
                llrs[lane] = ((received[lane] * scale).clamp(-32767.0, 32767.0) + 12_582_912.0)
                    .to_bits() as i16;
            }
        }
    }
}

#[inline(always)]
fn normal_lanes(random: &mut Random) -> [f32; LANES] {
    let (mut radii, mut angles) = ([0; LANES / 2], [0; LANES / 2]);
    for (radius, angle) in radii.iter_mut().zip(&mut angles) {
        let bits = random.next_u64();
        (*radius, *angle) = ((bits >> 32) as u32, bits as u32);
    }
    let mut noise = [0.0; LANES];
    for pair in 0..LANES / 2 {
        (noise[pair], noise[pair + LANES / 2]) = gaussians(radii[pair], angles[pair]);
    }
    noise
}

/// The step of a random fraction of 31 bits.
const UNIT: f32 = 1.0 / (1u32 << 31) as f32;

/// Two independent standard normal values from 64 random bits.
#[inline(always)]
fn gaussians(radius: u32, angle: u32) -> (f32, f32) {
    // uniform = 2^exponent · mantissa, with the mantissa within a factor √2 of 1.
    let uniform = ((radius >> 1) as i32 as f32 + 0.5) * UNIT;
    let exponent = (uniform.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((uniform.to_bits() as i32 - (exponent << 23)) as u32);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    let ln =
        exponent as f32 * LN_2 + s * (2.0 + s2 * (2.0 / 3.0 + s2 * (2.0 / 5.0 + s2 * (2.0 / 7.0))));
    let length = ln.abs().sqrt();

    // An angle within an eighth of a turn either side of the diagonal; two more bits pick the
    // quadrant.
    let x = angle as i32 as f32 * (FRAC_PI_4 * UNIT);
    let x2 = x * x;
    let sin = x * (1.0 + x2 * (-1.0 / 6.0 + x2 * (1.0 / 120.0 + x2 * (-1.0 / 5040.0))));
    let cos = 1.0 + x2 * (-0.5 + x2 * (1.0 / 24.0 + x2 * (-1.0 / 720.0 + x2 * (1.0 / 40320.0))));
    let signed = |value: f32, bit: u32| f32::from_bits(value.to_bits() ^ bit << 31);
    (signed(length * (cos - sin), angle), signed(length * (cos + sin), angle >> 1))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(wmin_testkit::seeded(20_000))]

        #[test]
        fn the_polynomials_equal_the_plain_transform(
            bits in any::<u32>(),
            shift in 0..32u32,
            angle in any::<u32>(),
        ) {
            let radius = bits >> shift;
            let length = (-2.0 * ((f64::from(radius >> 1) + 0.5) / 31f64.exp2()).ln()).sqrt();
            let turn = std::f64::consts::FRAC_PI_4 * (1.0 + f64::from(angle as i32) / 31f64.exp2());
            let sign = |bit: u32| if bit & 1 == 1 { -1.0 } else { 1.0 };
            let (a, b) = gaussians(radius, angle);
            prop_assert!((f64::from(a) - sign(angle) * length * turn.cos()).abs() < 2e-5);
            prop_assert!((f64::from(b) - sign(angle >> 1) * length * turn.sin()).abs() < 2e-5);
        }
    }
}
