//! The 5G NR code for the broadcast channel.

use super::spec::{Request, Spec};
use crate::error::Result;
use crate::recipe::Recipe;
use crate::recipe::nr::{self, Channel};

pub(super) const SPEC: Spec = Spec { name: "nr-pbch", title: "NR PBCH", fields: &[], recipe };

fn recipe(request: Request) -> Result<Recipe> {
    nr::recipe(Channel::Pbch, request.k, request.n)
}
