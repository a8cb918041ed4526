use wmin_jobs::Error;

/// A form of output.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Tables for a terminal, with notes and definitions.
    #[default]
    Table,
    /// An array of records.
    Json,
    /// The same fields, with a line for each entry of a record's main list.
    Csv,
    /// Tables in Markdown.
    Markdown,
    /// Tables in LaTeX, which need no package.
    Latex,
    /// The records in RON.
    Ron,
    /// The graph of a coset, for Graphviz.
    Dot,
    /// One simulated curve, as AFF3CT's plotting tools read it.
    Aff3ct,
}

impl Format {
    /// Whether every result has this form.
    pub fn is_general(self) -> bool {
        !matches!(self, Self::Dot | Self::Aff3ct)
    }

    /// Why a result does not have it.
    pub fn refusal(self) -> Error {
        let only = match self {
            Self::Dot => "only `explain` draws a graph",
            _ => "only a plain simulation of one curve has AFF3CT's layout",
        };
        Error::setting("format", format!("{only}; choose another format"))
    }
}
