//! Lists of more than 32 paths: one frame across several vectors.
//!
//! A fork bisects for the L-th best of the 2L metrics, counting with vector comparisons. The flipped
//! paths below that threshold then take the lanes of the kept ones above it.

use fearless_simd::{Simd, i16x32, prelude::*};
use wmin_code::gf2;

use super::paths::{DEAD, Paths, byte_shuffle, shuffling};
use crate::row::{LANES, Row};

/// Up to so many vectors, shuffling each of them is faster than a gather lane by lane.
const SHUFFLED_VECTORS: usize = 4;

pub(super) struct Wide {
    list: usize,
    identity: Vec<Row>,
    /// All ones in the lanes of the last vector that are beyond the list. They stay dead.
    unused: Row,
    spare: Vec<Row>,
    /// The lanes whose kept path leaves, and those whose flipped path enters.
    leaving: Vec<usize>,
    entering: Vec<usize>,
}

impl Wide {
    pub fn new(list: usize) -> Self {
        let lanes = |vector: usize| Row(std::array::from_fn(|lane| (vector * LANES + lane) as i16));
        let identity: Vec<Row> = (0..list.div_ceil(LANES)).map(lanes).collect();
        Self {
            list,
            unused: Row(std::array::from_fn(|lane| -i16::from(lane > (list - 1) % LANES))),
            spare: identity.clone(),
            identity,
            leaving: Vec::with_capacity(list),
            entering: Vec::with_capacity(list),
        }
    }
}

#[inline(always)]
fn gathered<S: Simd>(simd: S, row: &[Row], sources: &Row) -> i16x32<S> {
    if row.len() > SHUFFLED_VECTORS {
        let mut values = Row::ZERO;
        for (value, &source) in values.0.iter_mut().zip(&sources.0) {
            let source = usize::from(source.cast_unsigned());
            *value = row[source / LANES].0[source % LANES];
        }
        return values.get(simd);
    }
    let sources = sources.get(simd);
    let shuffle = byte_shuffle(sources & (LANES as i16 - 1)).to_bytes();
    let mut values = row[0].get(simd).swizzle_dyn(shuffle);
    for (vector, others) in row.iter().enumerate().skip(1) {
        let is_from_here = sources.simd_ge((vector * LANES) as i16);
        values = is_from_here.select(others.get(simd).swizzle_dyn(shuffle), values);
    }
    values
}

/// How many of the `kept` and the `flipped` metrics are at most `threshold`.
#[inline(always)]
fn count_up_to<S: Simd>(simd: S, kept: &[Row], flipped: &[Row], threshold: i16) -> usize {
    let mut counts = i16x32::splat(simd, 0);
    for (kept, flipped) in kept.iter().zip(flipped) {
        counts -= kept.get(simd).simd_le(threshold).to_vector()
            + flipped.get(simd).simd_le(threshold).to_vector();
    }
    // All 65536 of the largest list would wrap, but the worst kept path is above any threshold tried.
    counts.reduce_sum().cast_unsigned().into()
}

/// Appends the lanes below `list` whose metric is from `low` to `high`.
#[inline(always)]
fn lanes_between<S: Simd>(
    simd: S,
    metrics: &[Row],
    (low, high): (i16, i16),
    list: usize,
    lanes: &mut Vec<usize>,
) {
    for (vector, metrics) in metrics.iter().enumerate() {
        let metrics = metrics.get(simd);
        // By halves, since the whole mask takes an instruction that is very slow before Zen 3.
        let (first, second) = simd.split_mask16x32(metrics.simd_ge(low) & metrics.simd_le(high));
        let mask = [first.to_bitmask() | second.to_bitmask() << (LANES / 2)];
        lanes
            .extend(gf2::ones(&mask).map(|lane| vector * LANES + lane).filter(|&lane| lane < list));
    }
}

impl Paths for Wide {
    #[inline(always)]
    fn vectors(&self) -> usize {
        self.identity.len()
    }

    #[inline(always)]
    fn group(&self) -> usize {
        self.vectors() * LANES
    }

    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        row: &[Row],
        permutation: &[Row],
        vector: usize,
    ) -> i16x32<S> {
        shuffling(
            #[inline(always)]
            || gathered(simd, row, &permutation[vector]),
        )
    }

    fn permute<S: Simd>(&mut self, simd: S, row: &mut [Row], permutation: &[Row]) {
        self.spare.copy_from_slice(row);
        simd.vectorize(
            #[inline(always)]
            || {
                for (vector, sources) in row.iter_mut().zip(permutation) {
                    vector.set(gathered(simd, &self.spare, sources));
                }
            },
        );
    }

    #[inline(always)]
    fn best<S: Simd>(&self, simd: S, metrics: &[Row]) -> i16x32<S> {
        let mut best = i16x32::splat(simd, DEAD);
        for metrics in metrics {
            best = best.min(metrics.get(simd));
        }
        i16x32::splat(simd, best.reduce_min())
    }

    #[inline(always)]
    fn worst<S: Simd>(&self, simd: S, metrics: &[Row]) -> i16x32<S> {
        let (last, others) = metrics.split_last().expect("a list has a vector");
        let mut worst = last.get(simd) ^ self.unused.get(simd);
        for metrics in others {
            worst = worst.max(metrics.get(simd));
        }
        i16x32::splat(simd, worst.reduce_max())
    }

    /// Nothing is sorted. Bisection finds the metric of the L-th best path; each flipped path below
    /// it takes the lane of a kept path above it, and all the others stay where they are.
    #[inline(always)]
    fn fork<S: Simd>(
        &mut self,
        simd: S,
        metrics: &mut [Row],
        flipped: &mut [Row],
        permutation: &mut [Row],
    ) {
        let (mut low, mut threshold) =
            (self.best(simd, flipped).as_array()[0], self.worst(simd, metrics).as_array()[0]);
        while low < threshold {
            let middle = ((i32::from(low) + i32::from(threshold)) >> 1) as i16;
            let enough = count_up_to(simd, metrics, flipped, middle) >= self.list;
            (low, threshold) =
                std::hint::select_unpredictable(enough, (low, middle), (middle + 1, threshold));
        }

        let Self { list, leaving, entering, .. } = self;
        leaving.clear();
        entering.clear();
        if threshold < DEAD {
            lanes_between(simd, metrics, (threshold + 1, DEAD), *list, leaving);
        }
        if threshold > i16::MIN {
            lanes_between(simd, flipped, (i16::MIN, threshold - 1), *list, entering);
        }
        // Paths right at the threshold make up the shorter side.
        match leaving.len().cmp(&entering.len()) {
            std::cmp::Ordering::Less => {
                lanes_between(simd, metrics, (threshold, threshold), *list, leaving)
            }
            std::cmp::Ordering::Greater => {
                lanes_between(simd, flipped, (threshold, threshold), *list, entering)
            }
            std::cmp::Ordering::Equal => {}
        }

        permutation.copy_from_slice(&self.identity);
        self.spare.copy_from_slice(flipped);
        flipped.fill(Row::ZERO);
        for (&to, &from) in self.leaving.iter().zip(&self.entering) {
            let (vector, lane) = (to / LANES, to % LANES);
            metrics[vector].0[lane] = self.spare[from / LANES].0[from % LANES];
            flipped[vector].0[lane] = -1;
            permutation[vector].0[lane] = from as i16;
        }
    }
}
