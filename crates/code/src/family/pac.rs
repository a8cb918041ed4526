//! PAC codes: a polar code's input, convolved with the taps.

use super::spec::{PROFILE, Request, Spec};
use crate::Field;
use crate::error::Result;
use crate::recipe::{Recipe, convolution};

pub(super) const SPEC: Spec =
    Spec { name: "pac", title: "PAC", fields: &[PROFILE, &[Field::Taps]], recipe };

fn recipe(request: Request) -> Result<Recipe> {
    convolution::recipe(&(request.profile)()?, request.taps, request.cancel)
}
