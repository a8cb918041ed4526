use std::ops::Deref;
use std::sync::Arc;

use wmin_code::Code;

/// The code that is counted: the caller's, or the same with its columns in a better order.
#[derive(Clone)]
pub(crate) enum Subject<'a> {
    Given(&'a Code),
    Reordered(Arc<Code>),
}

impl<'a> From<&'a Code> for Subject<'a> {
    fn from(code: &'a Code) -> Self {
        Self::Given(code)
    }
}

impl Deref for Subject<'_> {
    type Target = Code;

    #[inline(always)]
    fn deref(&self) -> &Code {
        match self {
            Self::Given(code) => code,
            Self::Reordered(code) => code,
        }
    }
}
