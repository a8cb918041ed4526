//! Counting at once the last nodes of siblings that have no slack.
//!
//! Take the node before the last, of s positions, and words of it that differ by sums of some of its
//! free directions. Position p of the last node sees only their bit p mod s, its *class*. So two sets of
//! LLRs tell all: those of one sibling, and those with every class turned that a direction touches.
//! Turning a class moves its erasures and adds a constant to the syndrome. The last node's linear
//! system is therefore affine in the sibling's number, and goes from eight siblings to the next eight
//! by one addition for each column. What is left is the elimination, O(z²) vector operations for z
//! erasures.

use fearless_simd::{Simd, i64x8, mask64x8, prelude::*};
use wmin_code::gf2;

use super::cost::MAX_DIGEST_ERASURES;
use super::leaves::{LANES, ZERO, eliminate};
use super::llr;
use super::nodes::{Node, Nodes};
use crate::rows::mask_of;

/// The directions that the lanes span, and all that one call takes.
const LANE_DIRECTIONS: usize = LANES.ilog2() as usize;
pub(super) const MAX_DIRECTIONS: usize = LANE_DIRECTIONS + 8;

/// For each direction, the [`lanes`](Column::lanes) and then the [`steps`](Column::steps) that have it.
const HOLDERS: [u64; MAX_DIRECTIONS] =
    [0xaa, 0xcc, 0xf0, 1 << 8, 1 << 9, 1 << 10, 1 << 11, 1 << 12, 1 << 13, 1 << 14, 1 << 15];

/// The syndrome to be met, or that of an erasure.
struct Column {
    /// Its value for eight siblings.
    lanes: [i64; LANES],
    /// What each further direction adds.
    steps: [i64; 8],
}

impl Column {
    #[inline(always)]
    fn new(syndrome: u64) -> Self {
        Self { lanes: [syndrome.cast_signed() ^ ZERO; LANES], steps: [0; 8] }
    }

    /// Adds `change` for the siblings that turn a class.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, holders: u64, change: u64) {
        for (part, holders) in [(&mut self.lanes, holders), (&mut self.steps, holders >> 8)] {
            let old = i64x8::load_array_ref(simd, part);
            let new = old ^ change.cast_signed();
            mask64x8::from_bitmask(simd, holders & 0xff).select(new, old).store_array(part);
        }
    }
}

/// The last node as one sibling leaves it.
#[derive(Default)]
pub(super) struct View {
    erased: Vec<u64>,
    affordable: Vec<u64>,
    signs: Vec<u64>,
}

impl View {
    /// Reads the LLRs, and tells whether `slack` pays for none of them.
    #[inline(always)]
    pub fn read<S: Simd>(&mut self, simd: S, llrs: &[i16], size: usize, slack: usize) -> bool {
        let Self { erased, affordable, signs } = self;
        for mask in [&mut *erased, affordable, signs] {
            mask.resize(size.div_ceil(64), 0);
        }
        llr::signs(simd, llrs, size, signs);
        llr::survey(simd, llrs, size, slack, erased, affordable) > slack
    }
}

#[derive(Default)]
pub(super) struct Siblings {
    /// The view of the first sibling, and that with the classes turned.
    pub views: [View; 2],
    /// The positions of the last node whose class a direction touches.
    turned: Vec<u64>,
    columns: Vec<Column>,
    work: Vec<[i64; LANES]>,
}

impl Siblings {
    /// The positions of the last node whose class is touched by one of the `directions` of `node`.
    #[inline(always)]
    pub fn turned(&mut self, node: Node, directions: &[u64]) -> &[u64] {
        let words = node.size().div_ceil(64);
        self.turned.clear();
        self.turned.extend((0..node.following().size().div_ceil(64)).map(|word| {
            let parts = directions[word & (words - 1)..].iter().step_by(words);
            parts.fold(0, |union, part| union | part) * (u64::MAX / node.mask())
        }));
        &self.turned
    }

    /// Sets up the system from the two views and the first sibling's `u`. Gives the number of
    /// erasures, or `None` if that is large or differs between the siblings.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &mut self,
        simd: S,
        nodes: &Nodes,
        node: Node,
        directions: &[u64],
        u: &[u64],
    ) -> Option<usize> {
        let Self { views: [first, other], turned, columns, .. } = self;
        let (last, words) = (node.following(), node.size().div_ceil(64));
        let (checks, onward) = (nodes.checks(last), nodes.onward(node));
        let digests = &checks.word_digests;

        last.extract(u, &mut first.affordable);
        let forced = gf2::ones(&first.affordable).map(|position| checks.u_digests[position]);
        let signs = gf2::ones(&first.signs).map(|position| digests[position]);
        columns.clear();
        columns.push(Column::new(forced.chain(signs).fold(0, |sum, digest| sum ^ digest)));

        let holders = |class: usize| {
            let parts = directions[class / 64..].iter().step_by(words).zip(HOLDERS);
            parts.fold(0, |sum, (&part, holders)| sum ^ holders & mask_of(part, class))
        };
        let class_of = |position: usize| position & (node.size() - 1);
        turned[0] &= node.mask();
        for class in gf2::ones(&turned[..words]) {
            columns[0].turn(simd, holders(class), onward[class]);
        }
        gf2::add(&mut other.signs, &first.signs);
        for position in gf2::ones(&other.signs) {
            columns[0].turn(simd, holders(class_of(position)), digests[position]);
        }
        for position in gf2::ones(&first.erased) {
            // An erasure that moves is paired with any of its class that is new.
            let is_new = |&to: &usize| gf2::get(&other.erased, to) && !gf2::get(&first.erased, to);
            let to = if gf2::get(&other.erased, position) {
                position
            } else {
                (class_of(position)..last.size()).step_by(node.size()).find(is_new)?
            };
            gf2::flip(&mut other.erased, to);
            let mut column = Column::new(digests[position]);
            column.turn(simd, holders(class_of(position)), digests[position] ^ digests[to]);
            columns.push(column);
        }
        let erasures = columns.len() - 1;
        (erasures <= MAX_DIGEST_ERASURES && other.erased.iter().all(|&word| word == 0))
            .then_some(erasures)
    }

    /// Tells `found` the nullity of each of the 2^`directions` siblings that has a word.
    #[inline(always)]
    pub fn count<S: Simd>(&mut self, simd: S, directions: usize, mut found: impl FnMut(usize)) {
        let Self { columns, work, .. } = self;
        work.resize(columns.len(), [ZERO; LANES]);
        for group in 1..=1usize << directions.saturating_sub(LANE_DIRECTIONS) {
            let step = group.trailing_zeros() as usize % 8;
            for (work, Column { lanes, steps }) in work.iter_mut().zip(&mut *columns) {
                *work = *lanes;
                (i64x8::load_array_ref(simd, lanes) ^ steps[step]).store_array(lanes);
            }
            let (solved, ranks) = eliminate(simd, work);
            for lane in gf2::ones(&[solved]).take_while(|lane| lane >> directions == 0) {
                found(columns.len() - 1 - ranks[lane] as usize);
            }
        }
    }
}
