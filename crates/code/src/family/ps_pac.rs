//! PS-PAC codes: PAC codes whose profile leaves out the best α positions.

use super::spec::{PROFILE, Request, Spec};
use crate::Field;
use crate::error::Result;
use crate::recipe::{Recipe, convolution};

pub(super) const SPEC: Spec = Spec {
    name: "ps-pac",
    title: "PS-PAC",
    fields: &[PROFILE, &[Field::Taps, Field::Alpha]],
    recipe,
};

fn recipe(request: Request) -> Result<Recipe> {
    convolution::recipe(&(request.profile)()?, request.taps, request.cancel)
}
