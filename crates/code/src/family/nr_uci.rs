//! The 5G NR code for uplink control information.

use super::spec::{Request, Spec};
use crate::error::Result;
use crate::recipe::Recipe;
use crate::recipe::nr::{self, Channel};

pub(super) const SPEC: Spec = Spec { name: "nr-uci", title: "NR UCI", fields: &[], recipe };

fn recipe(request: Request) -> Result<Recipe> {
    nr::recipe(Channel::Uci, request.k, request.n)
}
