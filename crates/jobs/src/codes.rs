use std::path::{Path, PathBuf};

use wmin_code::formats::read_designs_until;
use wmin_code::{Code, Design, Family, Field, parse_keyword};

use crate::control::Control;
use crate::error::{Error, Result};

/// The codes of a job, as a user names them: design files, or settings as text.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Codes {
    /// Design files.
    pub files: Vec<PathBuf>,
    /// In place of files. A list of families or of dimensions gives a code for each combination.
    pub settings: Vec<(Field, String)>,
}

impl Codes {
    /// Adds a setting.
    pub fn with(mut self, field: Field, text: impl ToString) -> Self {
        self.settings.push((field, text.to_string()));
        self
    }

    /// Reads, checks and builds them.
    pub fn build(&self, control: &Control) -> Result<Vec<Code>> {
        match (&self.files[..], &self.settings[..]) {
            ([], []) => Err(Error::Request(
                "no code is named; give a design file, or ‹family›, ‹n› and ‹k›".into(),
            )),
            ([], _) => self.build_from_settings(control),
            (files, []) => {
                let mut codes = Vec::new();
                for file in files {
                    codes.extend(read_designs_until(file, &|| control.is_overdue())?);
                }
                Ok(codes)
            }
            ([file, ..], [(field, _), ..]) => Err(Error::setting(
                field.into(),
                format!(
                    "it cannot be mixed with a design file ({}); put the field in the file, or \
                     quote a list that has spaces",
                    file.display()
                ),
            )),
        }
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.text(field).is_some()
    }

    /// Sets a field that the user left out, unless the codes come from files.
    pub(crate) fn suggest(&mut self, field: Field, text: impl ToString) {
        if self.files.is_empty() && !self.settings.is_empty() && !self.has(field) {
            self.settings.push((field, text.to_string()));
        }
    }

    fn text(&self, field: Field) -> Option<&str> {
        self.settings.iter().find(|(given, _)| *given == field).map(|(_, text)| text.as_str())
    }

    fn build_from_settings(&self, control: &Control) -> Result<Vec<Code>> {
        let each =
            |field| self.text(field).map_or(vec![None], |list| list.split(',').map(Some).collect());
        let families: Vec<Family> = each(Field::Family)
            .into_iter()
            .flatten()
            .filter_map(|name| parse_keyword(name).ok())
            .collect();
        let (mut codes, cancel) = (Vec::new(), &|| control.is_overdue());
        for family in each(Field::Family) {
            let parsed: Option<Family> = family.and_then(|name| parse_keyword(name).ok());
            // A field that no family uses stays, so that building the code refuses it.
            let is_for_another = |field| {
                parsed.is_some_and(|own| !own.uses(field))
                    && families.iter().any(|other| other.uses(field))
            };
            for k in each(Field::K) {
                let mut settings = self.settings.clone();
                settings.retain(|&(field, _)| {
                    !matches!(field, Field::Family | Field::K) && !is_for_another(field)
                });
                settings.extend(
                    [(Field::Family, family), (Field::K, k)]
                        .into_iter()
                        .filter_map(|(field, text)| Some((field, text?.to_owned()))),
                );
                let design = Design::from_settings_until(&settings, Path::new(""), cancel)?;
                codes.push(design.build_until(cancel)?);
            }
        }
        Ok(codes)
    }
}
