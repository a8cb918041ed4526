//! The candidates of a search, by number.

use serde::{Deserialize, Serialize};
use wmin_code::formats::Reliability;
use wmin_code::{Cancel, Code, Crc, CrcPositions, Design, Field, Taps};

use crate::Error;
use crate::engine::cursor::scramble;

/// Candidates are numbered in 64 bits, with room for a shift beside the taps.
const MAX_TAPS_DEGREE: usize = 48;
const MAX_CRC_DEGREE: usize = 64;

/// What is varied, and how much of it is tried. Taps and α may be varied together.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Space {
    /// Try all taps up to this degree.
    pub taps_degree: Option<usize>,
    /// Try all CRCs of this degree that have a constant term.
    pub crc_degree: Option<usize>,
    /// Try all shifts up to this one, or up to N − K if that is less.
    pub max_alpha: Option<usize>,
    /// How many candidates to rank.
    pub top: usize,
    /// A space with more candidates than this is sampled, without repeats.
    pub samples: u64,
    /// It fixes the sample.
    pub seed: u64,
}

impl Default for Space {
    fn default() -> Self {
        Self {
            taps_degree: None,
            crc_degree: None,
            max_alpha: None,
            top: 10,
            samples: 1 << 20,
            seed: 0,
        }
    }
}

pub(super) struct Candidates {
    space: Space,
    /// The first candidate in full, and the same without the construction that gave its set.
    design: Design,
    pinned: Design,
    order: Vec<usize>,
    alphas: u64,
    pub size: u64,
}

fn refuse<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Search(message.into()))
}

impl Candidates {
    pub fn new(code: &Code, space: &Space) -> Result<Self, Error> {
        let design = varied_design(code, space)?;
        let first = design.build()?;
        let order = design.reliability_order()?;
        let mut pinned = first.definition().clone();
        let ranks_crc = pinned.crc_positions == Some(CrcPositions::MostReliable);
        // An order that is given for a cut code would be adapted to the cut a second time.
        if !(ranks_crc && pinned.rate_matching.is_some()) {
            (pinned.construction, pinned.design_snr, pinned.alpha) = (None, None, None);
            pinned.reliability = ranks_crc.then(|| Reliability::new(order.clone())).transpose()?;
        }
        let alphas = 1 + space
            .max_alpha
            .map_or(0, |most| most.min(order.len() - first.rate_profile().len()))
            as u64;
        let size =
            alphas << space.taps_degree.or(space.crc_degree.map(|degree| degree - 1)).unwrap_or(0);
        Ok(Self {
            space: space.clone(),
            design: first.definition().clone(),
            pinned,
            order,
            alphas,
            size,
        })
    }

    /// A candidate, built quickly for counting. `None` if cancelled, or if no data bit is left.
    pub fn to_count(&self, number: u64, cancel: Cancel) -> Option<Code> {
        self.varied(&self.pinned, number).build_until(cancel).ok()
    }

    /// A candidate's definition, as a user would write it.
    pub fn to_show(&self, number: u64) -> Design {
        self.varied(&self.design, number)
    }

    /// Whether listed positions are punctured or shortened, which may cost dimension.
    pub fn is_cut(&self) -> bool {
        !self.design.puncture.is_empty() || !self.design.shorten.is_empty()
    }

    /// The dimension of a candidate that loses none to puncturing or shortening.
    pub fn full_dimension(&self) -> usize {
        self.design.k.expect("a definition has its size")
    }

    /// The number of the candidate that is tried `index`-th: a seeded permutation, if the space is
    /// sampled.
    pub fn sampled(&self, index: u64) -> u64 {
        if self.size <= self.space.samples {
            return index;
        }
        // Each step permutes the numbers of so many bits. Repeating it leads back into the space.
        let bits = (self.size - 1).ilog2() + 1;
        let step = |value: u64, round: u64| {
            let mixed = value
                .wrapping_add(scramble(scramble(self.space.seed) ^ round))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                & u64::MAX >> (64 - bits);
            mixed ^ mixed >> bits.div_ceil(2)
        };
        std::iter::successors(Some(index), |&value| Some((0..4).fold(value, step)))
            .skip(1)
            .find(|&number| number < self.size)
            .expect("the cycle returns to `index`")
    }

    /// Lower numbers have lower degrees, and among those smaller shifts.
    fn varied(&self, base: &Design, number: u64) -> Design {
        let (space, mut design) = (&self.space, base.clone());
        let (polynomial, alpha) =
            (u128::from(number / self.alphas) << 1 | 1, (number % self.alphas) as usize);
        design.taps = space.taps_degree.and(Taps::new(polynomial)).or(design.taps);
        design.crc =
            space.crc_degree.and_then(|degree| Crc::new(1 << degree | polynomial)).or(design.crc);
        if let (Some(_), Some(set)) = (space.max_alpha, &mut design.info_set) {
            *set = self.order.iter().rev().skip(alpha).take(set.len()).copied().collect();
            design.alpha = design.alpha.and(Some(alpha));
        }
        design
    }
}

/// The design of the first candidate, or why `code` has none.
fn varied_design(code: &Code, space: &Space) -> Result<Design, Error> {
    let given = code.definition();
    let varied = [
        (space.taps_degree, Field::Taps, "pac, ps-pac or crc-pac"),
        (space.crc_degree, Field::Crc, "crc-polar, ccrc or crc-pac"),
        (space.max_alpha, Field::Alpha, "ps-pac"),
    ];
    for (_, field, families) in varied.into_iter().filter(|(bound, ..)| bound.is_some()) {
        if !given.family.is_some_and(|family| family.uses(field)) {
            return refuse(format!(
                "‹family›: {} has no {field} to search; use {families}",
                code.name()
            ));
        }
    }
    if space.taps_degree.is_some() && space.crc_degree.is_some() {
        return refuse("taps and CRCs cannot be varied together; search one after the other");
    }
    if space.taps_degree > Some(MAX_TAPS_DEGREE) {
        return refuse(format!("‹max_degree›: it is too large; use at most {MAX_TAPS_DEGREE}"));
    }
    if space.crc_degree.is_some_and(|degree| !(1..=MAX_CRC_DEGREE).contains(&degree)) {
        return refuse(format!("‹degree›: it is out of range; use 1 to {MAX_CRC_DEGREE}"));
    }
    if space.top == 0 || space.samples == 0 {
        return refuse("there would be nothing to rank; use ‹top› and ‹samples› from 1 up");
    }
    let mut design = match given.constructed() {
        Some(design) => design,
        None if space.max_alpha.is_some() => {
            return refuse(
                "‹info_set›: an explicit set cannot be shifted; give ‹k› and a construction",
            );
        }
        None => given.clone(),
    };
    design.crc = space.crc_degree.and_then(|degree| Crc::new(1 << degree | 1)).or(design.crc);
    design.alpha = space.max_alpha.map(|_| 0).or(design.alpha);
    if design.info_set.is_some() {
        design.k = None;
    }
    design.name = None;
    Ok(design)
}
