//! Validating a design before it is simulated.

use wmin_analysis::Goal;
use wmin_analysis::check::{Requirements, findings};
use wmin_code::Code;

use crate::control::Control;
use crate::distance::Distance;
use crate::error::{Error, Result};
use crate::record::{Record, Results};
use crate::run::counted;
use crate::verdict::{Checked, ending};

/// Counts a code and looks for what is wrong with it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Check {
    /// What the code is meant to achieve.
    pub requirements: Requirements,
}

impl Check {
    /// Checks each code.
    pub fn run(&self, codes: &[Code], control: &Control) -> Result<Results<Checked>> {
        if !(1e-30..=0.1).contains(&self.requirements.target_bler) {
            return Err(Error::setting("target_bler", "give a rate from 1e-30 to 0.1, like 1e-5"));
        }
        if self.requirements.list == 0 {
            return Err(Error::setting("list", "give at least 1"));
        }
        let record = |code| Ok(Record::new(code, self.check(code, control)?));
        let records = control.install(|| codes.iter().map(record).collect::<Result<Vec<_>>>())?;
        let ending = ending(&records);
        Ok(Results::new(records, ending))
    }

    fn check(&self, code: &Code, control: &Control) -> Result<Checked> {
        let mut goal = Goal::MIN_WEIGHT;
        goal.cosets = true;
        let counted = counted(code, goal, control)?;
        let distance = Distance::new(code, &counted, control);
        let findings = findings(code, &counted, &self.requirements, &control.cancel());
        Ok(Checked::new(distance, findings, control.is_stopped()))
    }
}
