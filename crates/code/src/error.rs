use std::fmt;

use crate::field::Field;

/// Bad input: where it is, what is wrong with it and how to mend it.
///
/// A message names a setting as `‹snake_name›`, which a front end rewrites with [`respell`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{origin}{problem}; {fix}")]
#[non_exhaustive]
pub struct Error {
    /// Where the input came from.
    pub origin: Origin,
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub fix: String,
}

/// The place of an [`Error`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A value that was parsed on its own.
    Value,
    /// A field of a [`Design`](crate::Design).
    Field(Field),
    /// A file, and the line (from 1) if one is to blame.
    File(String, Option<usize>),
    /// Nowhere: the caller stopped the work.
    Stopped,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whether a [`Cancel`](crate::Cancel) ended the work, and no fault was found in the input.
    pub fn is_stopped(&self) -> bool {
        self.origin == Origin::Stopped
    }

    pub(crate) fn new(problem: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { origin: Origin::Value, problem: problem.into(), fix: fix.into() }
    }

    /// Blames `field`, unless a more exact place is known.
    pub(crate) fn in_field(mut self, field: Field) -> Self {
        if self.origin == Origin::Value {
            self.origin = Origin::Field(field);
        }
        self
    }

    pub(crate) fn in_file(mut self, name: &str, line: Option<usize>) -> Self {
        self.origin = Origin::File(name.to_owned(), line);
        self
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Value | Self::Stopped => Ok(()),
            Self::Field(field) => write!(f, "‹{field}›: "),
            Self::File(name, None) => write!(f, "{name}: "),
            Self::File(name, Some(line)) => write!(f, "{name}, line {line}: "),
        }
    }
}

/// Replaces each `‹name›` in a message by the front end's spelling of that setting. A name is made
/// of lower-case letters, digits and underscores.
///
/// ```
/// let flag = |name: &str| format!("--{}", name.replace('_', "-"));
/// assert_eq!(wmin_code::respell("‹‹one_based›, ‹A›, ‹›", flag), "‹--one-based, ‹A›, ‹›");
/// ```
pub fn respell(text: &str, spell: impl Fn(&str) -> String) -> String {
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'))
    };
    let mut pieces = text.split('‹');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |done, piece| match piece.split_once('›') {
        Some((name, rest)) if is_name(name) => done + &spell(name) + rest,
        _ => done + "‹" + piece,
    })
}

/// Quotes input for a message, cut short so that a mangled file does not flood the terminal.
pub(crate) fn quoted(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { '?' } else { c });
    let start: String = chars.by_ref().take(40).collect();
    format!("`{start}{}`", if chars.next().is_some() { "…" } else { "" })
}

pub(crate) fn refuse<T>(
    field: Field,
    problem: impl Into<String>,
    fix: impl Into<String>,
) -> Result<T> {
    Err(Error::new(problem, fix).in_field(field))
}
