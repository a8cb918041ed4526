//! One pass through the decoding tree, down to the blocks of 16 positions.

use fearless_simd::{Simd, i16x32, prelude::*};

use super::pass::{Pass, row};
use super::paths::{Paths, byte_shuffle};
use crate::row::{BLOCK, LANES, Row};

/// A node with so many vectors of LLRs asks whether to stop. Its butterflies alone are some
/// thousands of vector operations, which hides the cost of asking.
const POLLED_VECTORS: usize = 1024;

impl<S: Simd, P: Paths> Pass<'_, S, P> {
    /// Each lane decodes the lane of `llrs` that `sources` names. `None` if cancelled.
    #[inline(always)]
    pub fn run(&mut self, llrs: &[Row], sources: &Row) -> Option<()> {
        let (simd, vectors, len) = (self.simd, self.paths.vectors(), self.schedule.len);
        let shuffle = byte_shuffle(sources.get(simd)).to_bytes();
        for (root, llrs) in self.memory.llrs[len * vectors..].chunks_exact_mut(vectors).zip(llrs) {
            let llrs = if self.paths.group() >= LANES {
                i16x32::splat(simd, llrs.0[sources.0[0] as usize % LANES])
            } else {
                llrs.get(simd).swizzle_dyn(shuffle)
            };
            for vector in root {
                vector.set(llrs);
            }
        }
        self.node(len, 0);
        (!self.cancelled).then_some(())
    }

    /// Decodes a node whose LLRs are in place, and tells whether it permuted the lanes.
    #[inline(never)]
    fn node(&mut self, size: usize, start: usize) -> bool {
        self.simd.vectorize(
            #[inline(always)]
            move || {
                if size <= BLOCK {
                    self.block(size, start / BLOCK)
                } else {
                    self.halves(size, start)
                }
            },
        )
    }

    /// Successive cancellation: decode the left child, then the right one given the left's word,
    /// and join the words as (a + b | b). Forks below move paths between lanes, so the LLRs are
    /// read through the left child's permutation, and the left word goes through the right's.
    #[inline(always)]
    fn halves(&mut self, size: usize, start: usize) -> bool {
        if size * self.paths.vectors() >= POLLED_VECTORS {
            self.cancelled = self.cancelled || (self.cancel)();
            if self.cancelled {
                return false;
            }
        }
        let (simd, vectors, half, level) =
            (self.simd, self.paths.vectors(), size / 2, size.ilog2() as usize);
        let (first, blocks) = (start / BLOCK * vectors, half / BLOCK * vectors);
        let left_moved = if start + half <= self.schedule.first_open {
            // Before the first fork all paths pay alike.
            self.memory.words[first..first + blocks].fill(Row::ZERO);
            false
        } else {
            self.left_llrs(half);
            self.node(half, start)
        };
        self.keep_permutation(level, false, left_moved);
        // The channel's LLRs are the same for all paths.
        let permuted = left_moved && size < self.schedule.len;
        for block in 0..half / BLOCK {
            for vector in 0..vectors {
                let word = self.memory.words[first + block * vectors + vector].get(simd);
                self.right_llrs::<BLOCK>(half, block * BLOCK, vector, word, permuted);
            }
        }
        let right_moved = self.node(half, start + half);

        let (left, right) = self.memory.words[first..first + 2 * blocks].split_at_mut(blocks);
        for (left, right) in left.chunks_exact_mut(vectors).zip(right.chunks_exact(vectors)) {
            if right_moved {
                self.paths.permute(simd, left, row(&self.memory.permutations, level - 1, vectors));
            }
            for (left, right) in left.iter_mut().zip(right) {
                left.set(left.get(simd) ^ right.get(simd));
            }
        }
        self.keep_permutation(level, left_moved, right_moved)
    }
}
