//! The 5G NR code for downlink control information.

use super::spec::{Request, Spec};
use crate::Field;
use crate::error::Result;
use crate::recipe::Recipe;
use crate::recipe::nr::{self, Channel};

pub(super) const SPEC: Spec = Spec { name: "nr-dci", title: "NR DCI", fields: &[&[Field::Rnti]], recipe };

fn recipe(request: Request) -> Result<Recipe> {
    nr::recipe(Channel::Dci { rnti: request.rnti }, request.k, request.n)
}
