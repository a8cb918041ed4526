//! The linear system of one block.

use std::ops::Range;

use fearless_simd::{Simd, i64x8, prelude::*, u64x4};
use wmin_code::gf2;

use crate::rows::sum_over_subsets;

/// Rows are padded to whole vectors of four words.
pub(super) type Quad = [u64; 4];

/// One block of one coset, and the word that is being lifted through it.
#[derive(Default)]
pub(crate) struct Block {
    pub start: usize,
    /// The bits of its own checks.
    pub checks: Range<usize>,
    /// Its core rows, from its start.
    pub cores: Vec<usize>,
    /// Indices into `cores`; a forced one comes with the bit of its check. One that is always 0 is
    /// left out, since no other row violates its check.
    pub free: Vec<usize>,
    pub forced: Vec<(usize, usize)>,
    /// For each point of a, the coordinates that earlier blocks chose. It repeats over the
    /// doublings since.
    pub moves: Vec<usize>,
    /// What the checks still need.
    pub pending: Vec<Quad>,
    /// A syndrome for each core row. If the block is walked, each is followed by its b.
    rows: Vec<Quad>,
    /// The rows of the free core rows, then the pending one. They end as the null space and a
    /// solution.
    pub system: Vec<Quad>,
}

impl Block {
    /// Fills `rows`. A syndrome takes `quads` of the `width` quads of a row.
    #[inline(always)]
    fn sum_core_rows<S: Simd>(&mut self, simd: S, table: &[Quad], quads: usize, width: usize) {
        self.rows.resize(self.cores.len() * width, [0; 4]);
        let repeat = self.moves.len() - 1;
        for (point, (row, core)) in self.rows.chunks_exact_mut(width).zip(&self.cores).enumerate() {
            let (syndrome, b) = row.split_at_mut(quads);
            syndrome
                .copy_from_slice(&table[(core | self.moves[point & repeat]) * quads..][..quads]);
            if !b.is_empty() {
                b.fill([0; 4]);
                gf2::set(b.as_flattened_mut(), point);
            }
        }
        // The sum over subsets, two stages at a time.
        let (get, mut step) = (|quad: &Quad| u64x4::load_array_ref(simd, quad), width);
        while 4 * step <= self.rows.len() {
            for four in self.rows.chunks_exact_mut(4 * step) {
                let (lower, upper) = four.split_at_mut(2 * step);
                let ((a, b), (c, d)) = (lower.split_at_mut(step), upper.split_at_mut(step));
                for index in 0..step {
                    let (first, third) = (get(&a[index]), get(&c[index]));
                    let second = first ^ get(&b[index]);
                    second.store_array(&mut b[index]);
                    (first ^ third).store_array(&mut c[index]);
                    (second ^ third ^ get(&d[index])).store_array(&mut d[index]);
                }
            }
            step *= 4;
        }
        let (lower, upper) = self.rows.split_at_mut(step);
        add(simd, upper, lower);
    }

    /// [`solve`](Self::solve) for a last block whose whole system is eight words.
    #[inline(always)]
    pub fn count_in_registers<S: Simd>(&mut self, simd: S, table: &[Quad]) -> Option<usize> {
        self.rows.resize(self.cores.len().div_ceil(4), [0; 4]);
        let (sums, repeat) =
            (&mut self.rows.as_flattened_mut()[..self.cores.len()], self.moves.len() - 1);
        for (point, (sum, core)) in sums.iter_mut().zip(&self.cores).enumerate() {
            *sum = table[core | self.moves[point & repeat]][0];
        }
        sum_over_subsets(sums, 1);
        let unknowns = self.free.len();
        let mut rows = [self.pending[0][0].cast_signed(); 8];
        rows.iter_mut().zip(&self.free).for_each(|(row, &core)| *row = sums[core].cast_signed());
        // With the top bit flipped, signed lanes compare as the syndromes do. Adding a pivot then
        // makes a row smaller exactly if the row has the pivot's highest bit.
        let mut system = i64x8::load_array(simd, rows) ^ i64::MIN;
        for &(core, _) in &self.forced {
            system = system.min(system ^ sums[core].cast_signed());
        }
        let fails = |lane: i64| (lane ^ i64::MIN).cast_unsigned() >> self.checks.start != 0;
        let mut nullity = 0;
        for index in 0..unknowns {
            // A row that is 0 in this block's checks disturbs none of them.
            let lane = system.as_array()[index];
            nullity += usize::from(!fails(lane));
            system = system.min(system ^ (lane ^ i64::MIN));
        }
        (!fails(system.as_array()[7])).then_some(nullity)
    }

    /// Solves for b, and gives the nullity if there is a solution.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        table: &[Quad],
        quads: usize,
        width: usize,
    ) -> Option<usize> {
        self.sum_core_rows(simd, table, quads, width);
        let unknowns = self.free.len();
        self.system.resize((unknowns + 1) * width, [0; 4]);
        for (row, &core) in self.system.chunks_exact_mut(width).zip(&self.free) {
            row.copy_from_slice(&self.rows[core * width..][..width]);
        }
        let (pending, b) = self.system[unknowns * width..][..width].split_at_mut(quads);
        pending.copy_from_slice(&self.pending[..quads]);
        b.fill([0; 4]);
        for &(core, check) in &self.forced {
            eliminate(simd, &mut self.system, &self.rows[core * width..][..width], check);
        }

        let mut nullity = 0;
        for index in 0..unknowns {
            let (done, rest) = self.system.split_at_mut((index + 1) * width);
            let row = &done[index * width..][..width];
            if let Some(check) = first_violated(&row[..quads], &self.checks) {
                eliminate(simd, rest, row, check);
            } else {
                if quads < width {
                    done.copy_within(index * width..(index + 1) * width, nullity * width);
                }
                nullity += 1;
            }
        }
        first_violated(&self.system[unknowns * width..][..quads], &self.checks)
            .is_none()
            .then_some(nullity)
    }
}

#[inline(always)]
fn add<S: Simd>(simd: S, sum: &mut [Quad], term: &[Quad]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        (u64x4::load_array_ref(simd, sum) ^ u64x4::load_array_ref(simd, term)).store_array(sum);
    }
}

/// Adds `pivot` to each of `rows` that violates `check`. Few do, and much the same ones for the next
/// word, so a branch is faster than a mask.
#[inline(always)]
fn eliminate<S: Simd>(simd: S, rows: &mut [Quad], pivot: &[Quad], check: usize) {
    for row in rows.chunks_exact_mut(pivot.len()) {
        if gf2::get(row.as_flattened(), check) {
            add(simd, row, pivot);
        }
    }
}

/// The earliest of `checks` that fails. Those of earlier blocks all hold.
#[inline(always)]
fn first_violated(syndrome: &[Quad], checks: &Range<usize>) -> Option<usize> {
    let syndrome = syndrome.as_flattened();
    let word = syndrome.iter().rposition(|&word| word != 0)?;
    Some(word * 64 + syndrome[word].ilog2() as usize).filter(|&check| check >= checks.start)
}
