//! The specification files of polar subcodes, as described with Trofimiuk and Trifonov's decoder.
//!
//! A header gives the length, dimension, distance (0 if unknown), number of layers, and numbers of
//! shortened and punctured symbols. A kernel name follows for each layer, and then N − K
//! constraints `t i_1 … i_t`: u at i_t is the sum of u at the others, which are all earlier.

use super::text::{Numbers, Source, Text};
use crate::MAX_LEN;
use crate::constraints::Constraints;
use crate::error::{Result, quoted};
use crate::gf2;
use crate::token::spaced;

/// The dynamic-freezing constraints of a polar subcode with Arıkan's kernel.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Subcode {
    pub(crate) source: Source,
    pub(crate) constraints: Constraints,
}

impl Subcode {
    pub(crate) fn parse(text: &Text) -> Result<Self> {
        let first = text.begin()?;
        if first.tokens().count() < 6 {
            let fix =
                "begin with `N K d layers 0 0`, and a line with the kernel `A` for each layer";
            return Err(text.error(first.number, "the header is missing", fix));
        }
        let mut numbers = Numbers::new(text, text.data());
        let (len, k) = header(&mut numbers)?;
        let mut constraints = Constraints::new(len, []);
        for _ in k..len {
            let terms = numbers.up_to(len, "the number of terms of a constraint")?;
            let mut check = gf2::with_ones(len, []);
            let mut last = None;
            for _ in 0..terms {
                let position = numbers.up_to(len - 1, "a position")?;
                if check.replace(position, true) {
                    return Err(numbers.error(
                        format!("position {position} is listed twice"),
                        "correct the line or its count",
                    ));
                }
                last = Some(position);
            }
            match last {
                Some(last) if constraints.forced[last] => {
                    return Err(numbers
                        .error(format!("position {last} is frozen twice"), "keep one constraint"));
                }
                Some(last) if check.last_one() == Some(last) => constraints.require(check),
                _ => {
                    return Err(numbers.error(
                        "a constraint does not end in its highest position",
                        "write `t i_1 … i_t`, the frozen position last",
                    ));
                }
            }
        }
        if numbers.next()?.is_some() {
            return Err(numbers.error(
                format!("more than N − K = {} constraints follow", len - k),
                "correct K in the header",
            ));
        }
        Ok(Self { source: text.source.clone(), constraints })
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = String> {
        lines(&self.constraints)
    }
}

pub(crate) fn lines(constraints: &Constraints) -> impl Iterator<Item = String> {
    let (len, forced) = (constraints.len(), &constraints.forced);
    let layers = len.ilog2() as usize;
    let header =
        [spaced([len, forced.count_zeros(), 0, layers, 0, 0]), vec!["A"; layers].join(" ")];
    header.into_iter().chain(forced.iter_ones().map(|position| {
        let check = constraints.check(position);
        spaced([check.count_ones()].into_iter().chain(gf2::ones(check.as_raw_slice())))
    }))
}

/// Reads down to the kernels, and gives N and K.
fn header(numbers: &mut Numbers) -> Result<(usize, usize)> {
    let len = numbers.up_to(MAX_LEN, "the length")?;
    let k = numbers.up_to(len, "the dimension")?;
    numbers.up_to(len, "the distance")?;
    let layers = numbers.up_to(MAX_LEN.ilog2() as usize, "the number of layers")?;
    if numbers.up_to(MAX_LEN, "the number of shortened symbols")?
        + numbers.up_to(MAX_LEN, "the number of punctured symbols")?
        > 0
    {
        let fix = "describe the mother code, and use ‹shorten› or ‹puncture›";
        return Err(numbers
            .error("the format does not say how shortened and punctured symbols are listed", fix));
    }
    for _ in 0..layers {
        let kernel = numbers.word("a kernel name")?;
        if !["a", "arikan", "arıkan", "arikan2"].contains(&kernel.to_lowercase().as_str()) {
            let fix = "use Arıkan's 2×2 kernel `A`, or give the code with ‹generator›";
            return Err(
                numbers.error(format!("the kernel {} is not supported", quoted(kernel)), fix)
            );
        }
    }
    if layers == 0 || len != 1 << layers {
        return Err(numbers
            .error(format!("{layers} layers do not give length {len}"), "correct the header"));
    }
    Ok((len, k))
}
