//! The two kinds of binary polynomial: convolution taps and CRC generators.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, quoted};
use crate::token::is_separator;

const MAX_DEGREE: usize = 127;

/// 3GPP TS 38.212, section 5.1, leading terms included.
const NR_CRCS: [(&str, u128); 6] = [
    ("crc6", 0x61),
    ("crc11", 0xE21),
    ("crc16", 0x1_1021),
    ("crc24a", 0x186_4CFB),
    ("crc24b", 0x180_0063),
    ("crc24c", 0x1B2_B117),
];

/// The taps p_0 … p_s of a convolutional precoder, with p_0 = 1 and s ≤ 127.
///
/// They parse from `1011011`, `[1,0,1,1,0,1,1]`, `0o133` (its binary digits) and
/// `1+D^2+D^3+D^5+D^6`, and print as the first of these. The default is the paper's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Taps(u128);

/// A CRC generator polynomial of degree 1 to 127.
///
/// It parses from `x^5+x^3+1`, `0x29` (leading term included) and the 5G names `crc6`, `crc11`,
/// `crc16`, `crc24a`, `crc24b` and `crc24c`, and prints in hexadecimal. The default is `crc11`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Crc(u128);

impl Taps {
    /// The single tap p_0, which leaves v as it is.
    pub const IDENTITY: Self = Self(1);

    /// The taps with p_l in bit l of `coefficients`, if p_0 = 1.
    pub fn new(coefficients: u128) -> Option<Self> {
        (coefficients & 1 == 1).then_some(Self(coefficients))
    }

    /// The longest delay, s.
    pub fn degree(self) -> usize {
        self.0.ilog2() as usize
    }

    /// The delays l ≥ 1 with p_l = 1, in ascending order.
    pub fn delays(self) -> impl Iterator<Item = usize> + Clone {
        (1..=self.degree()).filter(move |delay| self.0 >> delay & 1 == 1)
    }
}

impl Crc {
    /// The polynomial with the coefficient of x^l in bit l, if its degree is at least 1.
    pub fn new(coefficients: u128) -> Option<Self> {
        (coefficients > 1).then_some(Self(coefficients))
    }

    /// The number of check bits, t.
    pub fn degree(self) -> usize {
        self.0.ilog2() as usize
    }

    /// The standard CRC that this would be if its leading term had been left out.
    pub(crate) fn beheaded_standard(self) -> Option<Self> {
        NR_CRCS
            .iter()
            .map(|&(_, coefficients)| Self(coefficients))
            .find(|standard| standard.0 ^ 1 << standard.degree() == self.0)
    }

    /// x^0, x^1, … modulo the polynomial.
    pub(crate) fn powers(self) -> impl Iterator<Item = u128> {
        std::iter::successors(Some(1u128), move |power| Some((power << 1).min(power << 1 ^ self.0)))
    }

    /// Parses a polynomial of known degree. In hexadecimal its leading term may be left out.
    pub(crate) fn with_degree(text: &str, degree: usize) -> Result<Self> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(Error::new(format!("a CRC cannot have degree {degree}"), "use 1 to 127"));
        }
        let crc = match squeezed(text)
            .strip_prefix("0x")
            .map(|digits| u128::from_str_radix(digits, 16))
        {
            Some(Ok(coefficients)) => Self(coefficients | 1 << degree),
            _ => text.parse()?,
        };
        if crc.degree() != degree {
            let problem = format!("{} has degree {}, not {degree}", quoted(text), crc.degree());
            return Err(Error::new(problem, "correct the polynomial or its degree"));
        }
        Ok(crc)
    }
}

impl Default for Taps {
    fn default() -> Self {
        Self(0b10_1101_1011)
    }
}

impl Default for Crc {
    fn default() -> Self {
        Self(NR_CRCS[1].1)
    }
}

impl fmt::Display for Taps {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (0..=self.degree()).try_for_each(|delay| write!(f, "{}", self.0 >> delay & 1))
    }
}

impl fmt::Display for Crc {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:#X}", self.0)
    }
}

impl FromStr for Taps {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = squeezed(text);
        let coefficients = if let Some(octal) = plain.strip_prefix("0o") {
            u128::from_str_radix(octal, 8)
                .ok()
                .and_then(|value| first_digit_lowest(&format!("{value:b}")))
        } else if plain.contains(['d', 'x']) {
            sum_of_powers(&plain)
        } else {
            // `[1,10,1]` is not `1101`.
            let items = || text.split(is_separator).filter(|item| !item.is_empty());
            let one_digit_each = items().count() == 1 || items().all(|item| item.len() == 1);
            first_digit_lowest(&items().collect::<String>()).filter(|_| one_digit_each)
        };
        let coefficients = coefficients.ok_or_else(|| {
            let problem =
                format!("{} is not a tap polynomial of degree at most {MAX_DEGREE}", quoted(text));
            Error::new(problem, "write 1011011, [1,0,1,1,0,1,1], 0o133 or 1+D^2+D^3+D^5+D^6")
        })?;
        Self::new(coefficients).ok_or_else(|| {
            Error::new(
                "p_0 is 0, so the precoder cannot be inverted",
                "write p_0 first, and make it 1",
            )
        })
    }
}

impl FromStr for Crc {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = squeezed(text);
        let named = NR_CRCS.iter().find(|(name, _)| *name == plain.replace(['-', '_'], ""));
        let coefficients = match (named, plain.strip_prefix("0x")) {
            (Some(&(_, coefficients)), _) => Some(coefficients),
            (None, Some(digits)) => u128::from_str_radix(digits, 16).ok(),
            (None, None) => sum_of_powers(&plain),
        };
        coefficients.and_then(Self::new).ok_or_else(|| {
            Error::new(
                format!("{} is not a CRC polynomial of degree 1 to {MAX_DEGREE}", quoted(text)),
                "write x^5+x^3+1, 0x29 (leading term included), or crc6, crc11, crc16, crc24a, \
                 crc24b or crc24c",
            )
        })
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

fn first_digit_lowest(digits: &str) -> Option<u128> {
    let reversed: String = digits.chars().rev().collect();
    u128::from_str_radix(&reversed, 2).ok().filter(|_| !digits.contains('+'))
}

/// Reads `1+d+d^3` or `x^{10}+1`. A repeated term is taken for a slip, not cancelled.
fn sum_of_powers(text: &str) -> Option<u128> {
    text.split('+').try_fold(0u128, |sum, term| {
        let power = match term {
            "1" => 0,
            "d" | "x" => 1,
            _ => term
                .strip_prefix(['d', 'x'])?
                .strip_prefix('^')?
                .trim_matches(['{', '}'])
                .parse()
                .ok()?,
        };
        let term = 1u128.checked_shl(power)?;
        (sum & term == 0).then_some(sum | term)
    })
}
