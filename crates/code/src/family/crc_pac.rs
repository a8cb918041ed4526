//! CRC-PAC codes: v holds the data and their CRC, and u is v convolved with the taps.

use super::spec::{CRC, PROFILE, Request, Spec};
use crate::Field;
use crate::error::Result;
use crate::recipe::crc::Divider;
use crate::recipe::{Recipe, convolution};

pub(super) const SPEC: Spec =
    Spec { name: "crc-pac", title: "CRC-PAC", fields: &[PROFILE, CRC, &[Field::Taps]], recipe };

fn recipe(request: Request) -> Result<Recipe> {
    let profile = (request.profile)()?;
    let pac = convolution::recipe(&profile, request.taps, request.cancel)?;
    Divider::new(&profile, request.crc).append_crc(pac, request.cancel)
}
