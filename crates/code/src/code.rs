use std::fmt;

use crate::constraints::Constraints;
use crate::gf2::{self, Bits};
use crate::layout::{Layout, Symbol};
use crate::message::Message;
use crate::{Design, Positions};

/// A binary linear code, as constraints on u in x = u·G_N.
///
/// Each position of u is *free*, or *forced* to the sum of some earlier free positions. Every
/// family and every imported matrix ends in this form, and counters and decoders see nothing else.
/// [`Design::build`] makes one.
#[derive(Clone)]
pub struct Code {
    pub(crate) definition: Design,
    pub(crate) constraints: Constraints,
    pub(crate) free: Positions,
    pub(crate) deferred: Positions,
    pub(crate) rate_profile: Positions,
    pub(crate) layout: Layout,
    pub(crate) message: Message,
    pub(crate) lost_dimension: usize,
    pub(crate) lost_to_shortening: usize,
    pub(crate) notes: Vec<String>,
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.name(), self.definition)
    }
}

impl Code {
    /// The design's name, or one made of the family and the size.
    pub fn name(&self) -> String {
        let kind = self.definition.family.map_or("linear", |family| family.title());
        self.definition
            .name
            .clone()
            .unwrap_or_else(|| format!("{kind} ({},{})", self.n(), self.k()))
    }

    /// The design with every default filled in, the information set included.
    pub fn definition(&self) -> &Design {
        &self.definition
    }

    /// What was assumed in reading and building the code, a sentence each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of bits sent.
    pub fn n(&self) -> usize {
        self.layout.sent.len()
    }

    /// The dimension: there are 2^k distinct sent words.
    pub fn k(&self) -> usize {
        self.free.len()
    }

    /// k / n, the rate that relates Eb/N0 to Es/N0.
    pub fn rate(&self) -> f64 {
        self.k() as f64 / self.n() as f64
    }

    /// N, the length of u and x: a power of two, and at least [`n`](Self::n).
    pub fn mother_len(&self) -> usize {
        self.constraints.len()
    }

    /// The free positions of u. They are the leaders of the code's cosets.
    pub fn free(&self) -> &Positions {
        &self.free
    }

    /// Whether this position of u is free.
    #[inline]
    pub fn is_free(&self, position: usize) -> bool {
        !gf2::get(self.constraints.forced.as_raw_slice(), position)
    }

    /// The earlier free positions whose sum this one is. `None` if it is free, or always 0.
    #[inline]
    pub fn sources(&self, position: usize) -> Option<&Bits> {
        self.constraints.sources[position].as_ref()
    }

    /// The value that a forced position takes, given the earlier positions of `u`.
    #[inline]
    pub fn forced_value(&self, position: usize, u: &Bits) -> bool {
        self.constraints.forced_value(position, u)
    }

    /// Whether every forced position is simply 0, as in a polar code without a precoder.
    pub fn is_plain(&self) -> bool {
        self.constraints.sources.iter().all(Option::is_none)
    }

    /// The forced positions that a list decoder treats as free, and tests at the end: the CRC.
    pub fn deferred(&self) -> &Positions {
        &self.deferred
    }

    /// The information set, CRC positions included. For an imported code, the free positions.
    pub fn rate_profile(&self) -> &Positions {
        &self.rate_profile
    }

    /// What becomes of each position of x.
    pub fn symbols(&self) -> &[Symbol] {
        &self.layout.symbols
    }

    /// Whether some position of x is dropped without being known.
    pub fn is_punctured(&self) -> bool {
        self.symbols().contains(&Symbol::Punctured)
    }

    /// The positions of x that are sent, in the order of the user's columns.
    pub fn sent_positions(&self) -> &[usize] {
        &self.layout.sent
    }

    /// The word that is sent for `x`, a vector of the mother length.
    pub fn sent_word(&self, x: &Bits) -> Bits {
        gf2::gathered(x.as_raw_slice(), &self.layout.sent)
    }

    /// How many data bits were dropped because puncturing made their codewords coincide.
    pub fn lost_dimension(&self) -> usize {
        self.lost_dimension
    }

    /// How many of a family's K data bits the design's `shorten` took. It is 0 for an imported
    /// code, where that loss is what shortening is for.
    pub fn lost_to_shortening(&self) -> usize {
        self.lost_to_shortening
    }
}
