//! Ranking taps, CRCs or shifts.

use serde::Serialize;
use wmin_analysis::search::{self, Space};
use wmin_code::formats::write_designs;
use wmin_code::{Code, Family, Field, Shard};

use crate::codes::Codes;
use crate::control::Control;
use crate::destination::Destination;
use crate::error::{Error, Result};
use crate::record::{Decimal, Record, Results};
use crate::run::{Ended, LongRun, Task};

const MAX_TOP: usize = 100_000;

/// Tries the candidates around a code, and ranks them by d_min and A_dmin.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Search {
    /// What is varied, and how much of it is tried.
    pub space: Space,
    /// The checkpoint and the shard.
    pub long_run: LongRun,
}

/// One of the best candidates. The definition of its record is its code.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// From 1. Ties share a rank.
    pub rank: usize,
    /// Its shift, if that was varied.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<usize>,
    /// Its taps, if they were varied.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taps: Option<String>,
    /// Its CRC, if that was varied.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crc: Option<String>,
    /// Its minimum distance.
    pub d_min: usize,
    /// Its number of words of that weight.
    pub a_dmin: Decimal,
    /// Whether all candidates were tried.
    pub exhaustive: bool,
    /// How many were.
    pub tried: u64,
    /// How many more tie with the last that is ranked.
    pub more_ties: u64,
    /// Whether the search is unfinished, or one shard of several.
    pub partial: bool,
    /// That shard.
    pub shard: Option<Shard>,
}

/// What a search says beside its candidates.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rankings {
    /// What was varied.
    pub space: Space,
    /// One for each code that was searched around.
    pub rankings: Vec<Ranking>,
}

/// The search around one code.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Ranking {
    /// The name of the code, with the dimension that the ranked candidates have.
    pub name: String,
    /// Which of the records are its candidates, best first.
    pub records: std::ops::Range<usize>,
    /// How many candidates were tried.
    pub tried: u64,
    /// How many there are.
    pub size: u64,
    /// Whether some were left out because they keep fewer data bits than the others.
    pub has_smaller_codes: bool,
}

impl Results<Candidate, Rankings> {
    /// Writes the winners as a design file, unless there is none yet.
    pub fn save(&self, file: &Destination) -> Result<()> {
        let firsts =
            self.summary.rankings.iter().filter_map(|ranking| ranking.records.clone().next());
        let designs: Vec<_> = firsts.map(|index| &self.records[index].definition).collect();
        if designs.is_empty() { Ok(()) } else { file.write(write_designs(designs)) }
    }
}

impl Search {
    fn varying(vary: impl FnOnce(&mut Space)) -> Self {
        let mut space = Space::default();
        vary(&mut space);
        Self { space, long_run: LongRun::default() }
    }

    /// Every tap polynomial up to a degree.
    pub fn taps(max_degree: usize) -> Self {
        Self::varying(|space| space.taps_degree = Some(max_degree))
    }

    /// Every CRC of a degree.
    pub fn crc(degree: usize) -> Self {
        Self::varying(|space| space.crc_degree = Some(degree))
    }

    /// Every shift up to `max_alpha` or N − K, and with each all taps up to `max_degree`.
    pub fn alpha(max_alpha: Option<usize>, max_degree: Option<usize>) -> Self {
        Self::varying(|space| {
            (space.max_alpha, space.taps_degree) =
                (max_alpha.or(Some(wmin_code::MAX_LEN)), max_degree)
        })
    }

    /// Builds the codes to search around, of the family that has what is varied unless another is
    /// named.
    pub fn codes(&self, codes: &Codes, control: &Control) -> Result<Vec<Code>> {
        let (space, mut codes) = (&self.space, codes.clone());
        for (field, searched, family) in [
            (Field::Alpha, space.max_alpha, Family::PsPac),
            (Field::Taps, space.taps_degree, Family::Pac),
            (Field::Crc, space.crc_degree, Family::CrcPolar),
        ] {
            if searched.is_some() && codes.has(field) {
                return Err(Error::setting(
                    field.into(),
                    "this is what the search varies; remove it",
                ));
            } else if searched.is_some() {
                codes.suggest(Field::Family, family);
            }
        }
        // The defaults of what is searched must not rule out a code that the candidates fit.
        if let Some(degree) = space.crc_degree {
            codes.suggest(Field::Crc, format!("x^{}+1", degree.clamp(1, 64)));
        } else if space.max_alpha.is_some() && codes.has(Field::K) {
            codes.suggest(Field::Alpha, 0);
        }
        codes.build(control)
    }

    /// Searches around each code.
    pub fn run(&self, codes: &[Code], control: &Control) -> Result<Results<Candidate, Rankings>> {
        if self.space.top > MAX_TOP {
            return Err(Error::setting("top", format!("rank at most {MAX_TOP}")));
        }
        control.install(|| {
            let start = |code, shard| Ok(search::Search::new(code, self.space.clone(), shard)?);
            let task = Task::Search(self.space.clone());
            results(codes, &self.space, self.long_run.run(&task, codes, control, start)?)
        })
    }
}

pub(crate) fn results(
    codes: &[Code],
    space: &Space,
    ended: Ended<search::Search>,
) -> Result<Results<Candidate, Rankings>> {
    let (mut records, mut rankings) = (Vec::<Record<Candidate>>::new(), Vec::new());
    for (code, search) in codes.iter().zip(&ended.jobs) {
        let standings = search.standings();
        // The candidates differ from the winner in nothing that a record tells but the definition.
        let winner = standings.places.first().map(|place| place.design.build()).transpose()?;
        let (model, first) = (winner.as_ref().unwrap_or(code), records.len());
        for (index, place) in standings.places.into_iter().enumerate() {
            let tied = records[first..]
                .last()
                .filter(|last| (last.d_min, &last.a_dmin.0) == (place.d_min, &place.a_dmin));
            let design = place.design;
            let candidate = Candidate {
                rank: tied.map_or(index + 1, |last| last.rank),
                alpha: space.max_alpha.and(design.alpha),
                taps: space.taps_degree.and(design.taps).map(|taps| taps.to_string()),
                crc: space.crc_degree.and(design.crc).map(|crc| crc.to_string()),
                d_min: place.d_min,
                a_dmin: Decimal(place.a_dmin),
                exhaustive: standings.tried == standings.size,
                tried: standings.tried,
                more_ties: standings.more_ties,
                partial: !search.is_done() || ended.ending.shard.is_some(),
                shard: ended.ending.shard,
            };
            records.push(Record { definition: design, ..Record::new(model, candidate) });
        }
        rankings.push(Ranking {
            name: code.definition().name.clone().unwrap_or_else(|| model.name()),
            records: first..records.len(),
            tried: standings.tried,
            size: standings.size,
            has_smaller_codes: standings.has_smaller_codes,
        });
    }
    Ok(Results {
        records,
        summary: Rankings { space: space.clone(), rankings },
        ending: ended.ending,
    })
}
