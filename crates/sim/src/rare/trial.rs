//! Decoding 32 frames whose noise is given.

use wmin_code::{Cancel, Code};

use crate::batch::{Chain, Worker};
use crate::channel::{self, Noise, Random};
use crate::row::LANES;

/// How a batch fared, a bit for each frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Failures {
    /// The decoder returned a light word that is likelier than the sent one.
    pub light: u32,
    /// It failed in any other way.
    pub other: u32,
    /// It failed with the sent word in its final list.
    pub listed: u32,
}

/// A decoder and a stream of random numbers. Each trial sends fresh random messages, so nothing
/// rests on the decoder treating all codewords alike.
pub(super) struct Trials<'a> {
    chain: &'a Chain<'a>,
    worker: &'a mut Worker,
    pub random: &'a mut Random,
    /// No light word is heavier.
    max_weight: usize,
    cancel: Cancel<'a>,
    pub decodes: u64,
}

impl<'a> Trials<'a> {
    pub fn new(
        chain: &'a Chain<'a>,
        worker: &'a mut Worker,
        random: &'a mut Random,
        max_weight: usize,
        cancel: Cancel<'a>,
    ) -> Self {
        Self { chain, worker, random, max_weight, cancel, decodes: 0 }
    }

    pub fn code(&self) -> &'a Code {
        self.chain.code
    }

    /// Fills `noise` with standard normal values.
    pub fn draw(&mut self, noise: &mut Noise) {
        channel::fill_gaussian(self.chain.level, self.random, noise);
    }

    /// `None` if cancelled.
    pub fn run(&mut self, ebn0_db: f64, noise: &Noise) -> Option<Failures> {
        (!(self.cancel)()).then_some(())?;
        let verdicts =
            self.chain.run_given(self.worker, self.random, ebn0_db, noise, self.cancel)?;
        self.decodes += LANES as u64;
        let (beaten, mut light) = (verdicts.errors & verdicts.valid & verdicts.likelier, 0);
        if beaten != 0 && self.max_weight > 0 {
            let weights = self.weights(beaten);
            light = lanes(beaten)
                .fold(0, |light, lane| light | u32::from(weights[lane] <= self.max_weight) << lane);
        }
        Some(Failures {
            light,
            other: verdicts.errors & !light,
            listed: verdicts.errors & verdicts.listed,
        })
    }

    /// For each position of x, the frames in which the decoded word differs from the sent one.
    pub fn differences(&self) -> &[u32] {
        &self.worker.differences
    }

    /// The distance between the two as sent, for the `frames`.
    fn weights(&self, frames: u32) -> [usize; LANES] {
        let mut weights = [0; LANES];
        for &position in self.code().sent_positions() {
            lanes(self.differences()[position] & frames).for_each(|lane| weights[lane] += 1);
        }
        weights
    }
}

/// The set bits of a mask.
pub(super) fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = mask.checked_sub(1).map(|_| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
