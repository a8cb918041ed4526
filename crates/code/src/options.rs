//! The choices that a design offers beside its family and its construction.

/// Where the CRC sits within the information set.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum CrcPositions {
    /// On the t highest indices.
    #[default]
    Last,
    /// On the t most reliable positions.
    MostReliable,
}

/// Which data bits a CCRC code reduces to fill its frozen positions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum CcrcRemainder {
    /// All data bits so far.
    #[default]
    Running,
    /// The last t + 1 of them.
    Window,
}
