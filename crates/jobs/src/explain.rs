//! Cosets, core rows, balancing rows, and what the precoder removed.

use serde::{Serialize, Serializer};
use wmin_analysis::coset::{self, Coset, Fate};
use wmin_code::{Code, Positions};

use crate::control::Control;
use crate::error::{Error, Result};
use crate::record::{Decimal, Ending, Record, Results};

/// Explains why a count is what it is.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Explain {
    /// Only the coset of this position; by default those of the lightest rows.
    pub leader: Option<usize>,
    /// The core rows J of one word of that coset to follow.
    pub core: Option<Positions>,
}

/// The result of an [`Explain`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Explained {
    /// The cosets, whose leaders all have one weight.
    pub cosets: Vec<CosetRows>,
    /// Whether the run was stopped before they were counted.
    pub partial: bool,
    /// The word that was followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub word: Option<Word>,
    /// Whether the words are sent with other weights than these.
    #[serde(skip)]
    pub punctured: bool,
}

/// The words of one coset that weigh as much as its leader's row.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CosetRows {
    /// The position of the first nonzero u bit.
    pub leader: usize,
    /// The weight of its row.
    pub weight: usize,
    /// K_i.
    #[serde(serialize_with = "as_list")]
    pub core_rows: Positions,
    /// Whether no precoder changes their number, by Lemma 1.
    pub incapable: bool,
    /// 2^|K_i|.
    pub candidates: Decimal,
    /// How many of those the constraints remove.
    pub removed: Option<Decimal>,
    /// How many are left.
    pub count: Option<Decimal>,
    /// Whether the leader carries data.
    #[serde(skip)]
    pub is_free: bool,
}

/// What the code makes of the word g_i + Σ_J + Σ_M(J).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Word {
    /// i.
    pub leader: usize,
    /// J.
    #[serde(serialize_with = "as_list")]
    pub core: Positions,
    /// M(J).
    #[serde(serialize_with = "as_list")]
    pub balancing_rows: Positions,
    /// The first position that is forced to another value than the word needs.
    pub killed_at: Option<usize>,
    /// The ones of the u that the code gives for the same data positions.
    #[serde(serialize_with = "as_list")]
    pub precoded: Positions,
    /// The weight of that codeword, as sent.
    pub weight: usize,
}

fn as_list<S: Serializer>(set: &Positions, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    set.as_slice().serialize(serializer)
}

fn blame(error: wmin_analysis::Error) -> Error {
    let is_leader = matches!(error, wmin_analysis::Error::NoLeader(_));
    Error::setting(if is_leader { "leader" } else { "core" }, error)
}

impl Explain {
    /// Explains each code.
    pub fn run(&self, codes: &[Code], control: &Control) -> Result<Results<Explained>> {
        if self.core.is_some() && self.leader.is_none() {
            return Err(Error::setting("core", "core rows belong to a coset; give ‹leader›"));
        }
        let record = |code| Ok(Record::new(code, self.explain(code, control)?));
        let records = control.install(|| codes.iter().map(record).collect::<Result<Vec<_>>>())?;
        let ending = Ending::stopped_if(records.iter().any(|record| record.partial));
        Ok(Results::new(records, ending))
    }

    /// The graph of the leader's coset in each code, in Graphviz's DOT language.
    pub fn graphs(&self, codes: &[Code]) -> Result<String> {
        let missing = || Error::Request("the graph is of one coset; give ‹leader›".into());
        let leader = self.leader.ok_or_else(missing)?;
        codes
            .iter()
            .map(|code| coset::dot(code, leader, self.core.as_ref()).map_err(blame))
            .collect()
    }

    fn explain(&self, code: &Code, control: &Control) -> Result<Explained> {
        let cosets = match self.leader {
            Some(leader) => vec![Coset::new(code, leader).map_err(blame)?],
            None => Coset::lightest(code),
        };
        let follow = |(leader, core): (usize, &Positions)| {
            Fate::new(code, leader, core).map_err(blame).map(|fate| Word {
                leader,
                core: core.clone(),
                balancing_rows: fate.balancing_rows,
                killed_at: fate.killed_at.map(|(position, _)| position),
                precoded: fate.precoded,
                weight: fate.weight,
            })
        };
        let word = self.leader.zip(self.core.as_ref()).map(follow).transpose()?;
        let counts = coset::counts(code, &cosets, &control.cancel());
        let rows = |(index, coset): (usize, Coset)| {
            let count = counts.as_ref().map(|counts| &counts[index]);
            CosetRows {
                leader: coset.leader,
                weight: coset.weight,
                incapable: coset.incapable,
                candidates: Decimal(coset.candidates()),
                removed: count.map(|count| Decimal(coset.candidates() - count)),
                count: count.map(Decimal::from),
                is_free: code.is_free(coset.leader),
                core_rows: coset.core_rows,
            }
        };
        Ok(Explained {
            cosets: cosets.into_iter().enumerate().map(rows).collect(),
            partial: counts.is_none(),
            word,
            punctured: code.is_punctured() || code.has_repeats(),
        })
    }
}
