//! Codes of any length n: the next power of two, N, is cut down.
//!
//! G_N is triangular: x_j depends on u_j … u_(N−1) only. So zeros on the last N − n positions of u
//! shorten the same positions of x. And when the first N − n positions of x are punctured, the rest
//! of x still decides the rest of u. Either way n positions of u may carry data, and any choice
//! among them keeps its dimension.
//!
//! They are ranked by density evolution in which each position of x has a channel of its own:
//! perfect if shortened, useless if punctured. That costs O(N·log N).

use std::ops::Range;

use crate::{Construction, RateMatching, gaussian};

/// A length that is no power of two, and how it is reached.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cut {
    pub n: usize,
    pub rule: RateMatching,
}

impl Cut {
    pub fn mother_len(self) -> usize {
        self.n.next_power_of_two()
    }

    /// The positions of x that are sent, which are also those of u that may carry data.
    pub fn kept(self) -> Range<usize> {
        match self.rule {
            RateMatching::Shorten => 0..self.n,
            RateMatching::Puncture => self.mother_len() - self.n..self.mother_len(),
        }
    }

    /// The kept positions from least to most reliable, at a linear Es/N0.
    pub fn order(self, construction: Construction, es_n0: f64) -> Vec<usize> {
        match construction {
            Construction::Ga => self.evolved((4.0 * es_n0).ln(), gaussian::check_node),
            Construction::Bhattacharyya => self.evolved(es_n0.ln(), erasure_check_node),
            Construction::Rm => {
                let mut weights = self.spread(1.0, 0.0);
                butterflies(&mut weights, |a, b| (a, a + b));
                let mut order = self.order(Construction::Ga, es_n0);
                // A few punctured ones do not put a row in a lighter class.
                order.sort_by_key(|&row| weights[row].log2().round() as u32);
                order
            }
            Construction::Pw | Construction::Nr => {
                self.adapted(&construction.order(self.mother_len(), es_n0), es_n0)
            }
        }
    }

    /// Adapts an order of the mother code that knows no channel: each position moves by as many
    /// ranks as the cut moves it in the Gaussian approximation.
    pub fn adapted(self, mother_order: &[usize], es_n0: f64) -> Vec<usize> {
        let ranks = |order: &[usize]| {
            let mut ranks = vec![0; self.mother_len()];
            let kept = order.iter().filter(|position| self.kept().contains(position));
            kept.zip(0isize..).for_each(|(&position, rank)| ranks[position] = rank);
            ranks
        };
        let mut order = self.order(Construction::Ga, es_n0);
        let before = ranks(&Construction::Ga.order(self.mother_len(), es_n0));
        let (given, after) = (ranks(mother_order), ranks(&order));
        order.sort_by_key(|&position| given[position] + after[position] - before[position]);
        order
    }

    /// A value for each position of x.
    fn spread(self, kept: f64, cut: f64) -> Vec<f64> {
        (0..self.mother_len())
            .map(|at| if self.kept().contains(&at) { kept } else { cut })
            .collect()
    }

    /// Ranks by the logarithm of a measure that adds up at a variable node.
    fn evolved(self, sent: f64, check_node: fn(f64, f64) -> f64) -> Vec<usize> {
        let known = self.rule == RateMatching::Shorten;
        let mut scores = self.spread(sent, if known { f64::INFINITY } else { f64::NEG_INFINITY });
        butterflies(&mut scores, |a, b| {
            let (low, high) = (a.min(b), a.max(b));
            if low.is_finite() && high.is_finite() {
                (check_node(low, high), high + (low - high).exp().ln_1p())
            } else {
                (low, high)
            }
        });
        let mut order: Vec<usize> = self.kept().collect();
        order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        order
    }
}

/// Carries values from x to u. `split` gives the worse and the better channel of a pair.
pub(crate) fn butterflies(values: &mut [f64], split: impl Fn(f64, f64) -> (f64, f64)) {
    // Neighbours mostly repeat each other.
    let mut last = ((f64::NAN, f64::NAN), (0.0, 0.0));
    for half in (0..values.len().ilog2()).rev().map(|level| 1 << level) {
        for block in values.chunks_exact_mut(2 * half) {
            let (left, right) = block.split_at_mut(half);
            for (a, b) in left.iter_mut().zip(right) {
                if last.0 != (*a, *b) {
                    last = ((*a, *b), split(*a, *b));
                }
                (*a, *b) = last.1;
            }
        }
    }
}

/// 1 − z = (1 − z_a)(1 − z_b), on scores ln(−ln z) with `low` ≤ `high`.
fn erasure_check_node(low: f64, high: f64) -> f64 {
    let (weak, strong) = (low.exp(), high.exp());
    let complement = |minus_ln_z: f64| -(-minus_ln_z).exp_m1();
    match weak {
        _ if strong < 1e-16 => low + high,
        ..1.0 => (-(-complement(weak) * complement(strong)).ln_1p()).ln(),
        _ => (weak - (complement(weak) * (weak - strong).exp()).ln_1p()).ln(),
    }
}
