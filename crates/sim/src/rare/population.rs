//! A population of noise vectors at which the decoder fails, annealed to ever higher SNR.
//!
//! Whether decoding fails depends on what is received, not on the SNR. So from one SNR to the next,
//! the error rate falls by the mean likelihood ratio of the failing vectors. Resampling by that
//! ratio gives a population for the next SNR. Its copies are then moved apart by proposals that keep
//! the Gaussian law, accepted if decoding still fails. Every state that a vector passes through
//! counts in the mean and may be resampled (Dau and Chopin's waste-free sequential Monte Carlo).

use rand::RngExt;

use super::route::{Moves, Rung};
use super::trial::{Trials, lanes};
use crate::channel::{Noise, sigma};
use crate::row::LANES;

/// The moves of each vector on a rung. A judgement: about four are accepted, which undoes one
/// resampling. Any number leaves the estimate unbiased.
pub(super) const MOVES: usize = 12;

/// 32 failing vectors, in standard deviations, and which of them fail with the sent word listed.
#[derive(Clone)]
struct Batch {
    noise: Vec<[f32; LANES]>,
    listed: u32,
}

impl Batch {
    fn copy_lane(&mut self, lane: usize, noise: &Noise, listed: u32, from: usize, scale: f32) {
        self.noise.iter_mut().zip(noise).for_each(|(to, values)| to[lane] = values[from] * scale);
        self.listed = self.listed & !(1 << lane) | (listed >> from & 1) << lane;
    }

    fn copy_lanes(&mut self, mask: u32, noise: &Noise, listed: u32) {
        let is_taken: [bool; LANES] = std::array::from_fn(|lane| mask >> lane & 1 == 1);
        for (to, from) in self.noise.iter_mut().zip(noise) {
            *to = std::array::from_fn(|lane| if is_taken[lane] { from[lane] } else { to[lane] });
        }
        self.listed = self.listed & !mask | listed & mask;
    }
}

pub(super) struct Population {
    batches: Vec<Batch>,
    /// Of each vector's states on this rung, one drawn by its likelihood ratio, and their sum.
    picks: Vec<Batch>,
    weights: Vec<f64>,
    /// The part of those sums from states with the sent word listed.
    listed_weight: f64,
    /// How many failures the plain frames have given, of which the batches hold the first.
    found: usize,
    /// The positions whose noise is received.
    noisy: Vec<usize>,
    proposal: Vec<[f32; LANES]>,
}

impl Population {
    pub fn new(trials: &Trials, batches: usize) -> Self {
        let proposal = vec![[0.0; LANES]; trials.code().mother_len()];
        let batch = Batch { noise: proposal.clone(), listed: 0 };
        let mut noisy = trials.code().sent_positions().to_vec();
        noisy.sort_unstable();
        noisy.dedup();
        Self {
            batches: vec![batch.clone(); batches],
            picks: vec![batch; batches],
            weights: vec![0.0; batches * LANES],
            listed_weight: 0.0,
            found: 0,
            noisy,
            proposal,
        }
    }

    pub fn batches(&self) -> usize {
        self.batches.len()
    }

    pub fn found(&self) -> usize {
        self.found
    }

    /// A buffer that holds nothing between moves.
    pub fn scratch(&mut self) -> &mut Noise {
        &mut self.proposal
    }

    /// Runs one batch of plain frames and keeps its failures. `None` if cancelled.
    pub fn collect(&mut self, trials: &mut Trials, ebn0_db: f64) -> Option<()> {
        trials.draw(&mut self.proposal);
        let failures = trials.run(ebn0_db, &self.proposal)?;
        for lane in lanes(failures.other) {
            if let Some(batch) = self.batches.get_mut(self.found / LANES) {
                batch.copy_lane(self.found % LANES, &self.proposal, failures.listed, lane, 1.0);
            }
            self.found += 1;
        }
        Some(())
    }

    /// Fills any free places with copies of what was collected, which is not nothing.
    pub fn fill_up(&mut self, trials: &mut Trials) {
        self.picks.clone_from(&self.batches);
        self.weights
            .iter_mut()
            .enumerate()
            .for_each(|(index, weight)| *weight = f64::from(index < self.found));
        self.resample(trials, 1.0);
    }

    /// Moves one batch about on a rung, and weighs its states for the next. Gives how many of the
    /// two kinds of move were accepted. `None` if cancelled.
    pub fn explore(
        &mut self,
        trials: &mut Trials,
        index: usize,
        rung: &Rung,
        next_db: f64,
    ) -> Option<[u32; 2]> {
        let growth = (sigma(trials.code(), rung.ebn0_db) / sigma(trials.code(), next_db)).powi(2);
        let mut accepted = [0; 2];
        for turn in 0..MOVES {
            trials.draw(&mut self.proposal);
            propose(
                &self.batches[index].noise,
                &mut self.proposal,
                rung.moves,
                turn % 2 == 0,
                trials,
            );
            let failures = trials.run(rung.ebn0_db, &self.proposal)?;
            self.batches[index].copy_lanes(failures.other, &self.proposal, failures.listed);
            accepted[turn % 2] += failures.other.count_ones();
            self.weigh(trials, index, growth);
        }
        Some(accepted)
    }

    /// Adds the likelihood ratio of each state of a batch, for noise whose power is less by `growth`.
    fn weigh(&mut self, trials: &mut Trials, index: usize, growth: f64) {
        let (batch, mut energies, mut picked) = (&self.batches[index], [0f32; LANES], 0);
        for values in self.noisy.iter().map(|&position| &batch.noise[position]) {
            energies.iter_mut().zip(values).for_each(|(energy, value)| *energy += value * value);
        }
        let ln_scale = self.noisy.len() as f64 * libm::log(growth) / 2.0;
        for (lane, sum) in self.weights[index * LANES..][..LANES].iter_mut().enumerate() {
            let ratio = libm::exp(ln_scale - f64::from(energies[lane]) * (growth - 1.0) / 2.0);
            *sum += ratio;
            self.listed_weight += ratio * f64::from(batch.listed >> lane & 1);
            picked |= u32::from(trials.random.random::<f64>() * *sum <= ratio) << lane;
        }
        self.picks[index].copy_lanes(picked, &batch.noise, batch.listed);
    }

    /// Steps to the next rung, once every batch is explored. Gives the factor by which the rate
    /// falls, and the share of failures there that have the sent word listed.
    pub fn climb(&mut self, trials: &mut Trials, from_db: f64, to_db: f64) -> (f64, f64) {
        let total: f64 = self.weights.iter().sum();
        let listed = self.listed_weight / total.max(f64::MIN_POSITIVE);
        self.resample(trials, (sigma(trials.code(), from_db) / sigma(trials.code(), to_db)) as f32);
        (total / (self.weights.len() * MOVES) as f64, listed)
    }

    /// Systematic resampling of the picks, which also clears the weights.
    fn resample(&mut self, trials: &mut Trials, scale: f32) {
        let size = self.weights.len();
        let spacing = self.weights.iter().sum::<f64>() / size as f64;
        let (mut source, mut ahead) =
            (0, self.weights[0] - spacing * trials.random.random::<f64>());
        for target in 0..size {
            while ahead <= 0.0 && source + 1 < size {
                source += 1;
                ahead += self.weights[source];
            }
            let pick = &self.picks[source / LANES];
            self.batches[target / LANES].copy_lane(
                target % LANES,
                &pick.noise,
                pick.listed,
                source % LANES,
                scale,
            );
            ahead -= spacing;
        }
        self.weights.fill(0.0);
        self.listed_weight = 0.0;
    }
}

/// Turns fresh noise into a proposal near `present`.
///
/// One kind shakes every value a little. The other redraws the harmless ones: where both the present
/// and the fresh value are above a cut, it takes the fresh one.
fn propose(present: &Noise, fresh: &mut Noise, moves: Moves, shakes: bool, trials: &mut Trials) {
    let pairs = fresh.as_flattened_mut().iter_mut().zip(present.as_flattened());
    if shakes {
        let kept = (1.0 - moves.shake * moves.shake).sqrt();
        pairs.for_each(|(fresh, present)| *fresh = kept * present + moves.shake * *fresh);
    } else {
        let cut = moves.cut + trials.random.random::<f32>() - 0.5;
        pairs.for_each(|(fresh, &present)| {
            *fresh = if present.min(*fresh) > cut { *fresh } else { present }
        });
    }
}
