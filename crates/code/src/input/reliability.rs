//! Reliability orders: AFF3CT's `.pc`, Sionna's `rank;index` table, and plain lists.

use super::text::{Line, Numbers, Source, Text};
use crate::MAX_LEN;
use crate::error::{Error, Result};
use crate::token::{spaced, whole_number};

/// The direction of a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Direction {
    LeastFirst,
    MostFirst,
}

/// The positions `0..n` from least to most reliable. A shorter code keeps those below its length.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reliability {
    pub(crate) source: Source,
    order: Vec<usize>,
    /// The direction of the source, where its content suggests another or none.
    stated: Option<Direction>,
}

/// A position, and the line that it stands on.
type Entry = (usize, usize);

impl Reliability {
    /// Takes a permutation of `0..n`, least reliable first.
    pub fn new(order: Vec<usize>) -> Result<Self> {
        if let Some((_, problem)) = flaw(&order, 0) {
            return Err(Error::new(problem, "list each position once"));
        }
        Ok(Self { source: Source::Inline, order, stated: None })
    }

    /// The positions, least reliable first.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    pub(crate) fn parse(text: &Text, direction: Option<Direction>) -> Result<Self> {
        let first = text.begin()?;
        let is_word =
            |line: Line| line.tokens().all(|token| token.starts_with(char::is_alphabetic));
        let is_aff3ct = first.tokens().count() == 1 && text.data().nth(1).is_some_and(is_word);
        let entries = if is_aff3ct {
            aff3ct(text, first)?
        } else {
            without_ranks(text, entries(text, text.data())?)
        };

        let mut order: Vec<usize> = entries.iter().map(|&(position, _)| position).collect();
        let base = usize::from(!order.contains(&0));
        if let Some((index, problem)) = flaw(&order, base) {
            return Err(text.error(
                entries[index].1,
                format!("it is no permutation: {problem}"),
                "list each position once",
            ));
        }
        if order.len() < 2 || !order.len().is_power_of_two() {
            let problem = format!("it lists {} positions, which is no power of two", order.len());
            return Err(text.error(
                entries.last().map(|&(_, line)| line),
                problem,
                "check that the file is complete",
            ));
        }
        order.iter_mut().for_each(|position| *position -= base);

        let evident = is_aff3ct.then_some(Direction::MostFirst).or(evident_direction(&order));
        let stated = direction.filter(|_| direction != evident);
        let fix = "give ‹reliability_order› least-first or most-first";
        let direction = stated.or(evident).ok_or_else(|| {
            text.error(first.number, "the content does not show which end is the reliable one", fix)
        })?;
        if direction == Direction::MostFirst {
            order.reverse();
        }
        let end = if direction == Direction::MostFirst { "most" } else { "least" };
        text.note(&format!(
            "read as {} positions counted from {base}, {end} reliable first",
            order.len()
        ));
        Ok(Self { source: text.source.clone(), order, stated })
    }

    /// The order up to the greatest length that it serves, as a file must hold it.
    fn usable(&self) -> Vec<usize> {
        let len = 1 << self.order.len().clamp(1, MAX_LEN).ilog2();
        self.order.iter().copied().filter(|&position| position < len).collect()
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        self.usable().chunks(16).map(|chunk| spaced(chunk.iter().copied())).collect()
    }

    /// The direction that must be given beside the file's name, or else beside the lines.
    pub(crate) fn needed_direction(&self) -> Option<Direction> {
        if matches!(self.source, Source::File(_)) {
            return self.stated;
        }
        let written = Some(Direction::LeastFirst);
        written.filter(|_| self.order.len() < 2 || evident_direction(&self.usable()) != written)
    }
}

fn entries<'a>(text: &'a Text, lines: impl Iterator<Item = Line<'a>> + 'a) -> Result<Vec<Entry>> {
    let mut numbers = Numbers::new(text, lines);
    let mut entries = Vec::new();
    while let Some(number) = numbers.next()? {
        if entries.len() == 2 * MAX_LEN {
            return Err(numbers
                .error("the list is too long", format!("an order can have {MAX_LEN} positions")));
        }
        entries.push((number, numbers.line));
    }
    Ok(entries)
}

/// The length, the channel's name, its noise or `*`, and then the positions.
fn aff3ct(text: &Text, first: Line) -> Result<Vec<Entry>> {
    let entries = entries(text, text.data().skip(3))?;
    let claimed = first.tokens().next().unwrap_or_default();
    if whole_number(claimed) != Some(entries.len()) {
        let problem = format!(
            "it announces {} positions, but {} follow",
            crate::error::quoted(claimed),
            entries.len()
        );
        return Err(text.error(first.number, problem, "check that the file is complete"));
    }
    Ok(entries)
}

/// A table of ranks and positions holds each number twice. Sorted by rank, it gives the list.
fn without_ranks(text: &Text, entries: Vec<Entry>) -> Vec<Entry> {
    let (pairs, rest) = entries.as_chunks::<2>();
    let column = |index: usize| pairs.iter().map(|pair| pair[index].0).collect::<Vec<_>>();
    let is_ranking =
        |column: Vec<usize>| flaw(&column, usize::from(!column.contains(&0))).is_none();
    let names_rank = |title: Line| {
        title.tokens().nth(1).is_some_and(|name| name.to_lowercase().contains("rank"))
    };
    let rank = usize::from(text.titles().last().is_some_and(names_rank));
    if !rest.is_empty()
        || pairs.len() < 2
        || text.data().any(|line| line.tokens().count() != 2)
        || !is_ranking(column(rank))
    {
        return entries;
    }
    text.note(&format!(
        "column {} is taken for the rank and column {} for the position",
        rank + 1,
        2 - rank
    ));
    let mut pairs = pairs.to_vec();
    pairs.sort_by_key(|pair| pair[rank].0);
    pairs.into_iter().map(|pair| pair[1 - rank]).collect()
}

/// The first entry that keeps `order` from being a permutation of `base..base + len`.
fn flaw(order: &[usize], base: usize) -> Option<(usize, String)> {
    let mut seen = vec![false; order.len()];
    order.iter().enumerate().find_map(|(index, &position)| match seen.get_mut(position - base) {
        None => Some((index, format!("{position} is out of range for {} positions", order.len()))),
        Some(seen) => {
            std::mem::replace(seen, true).then(|| (index, format!("{position} is listed twice")))
        }
    })
}

/// Reliability grows with row weight, so a true order correlates strongly with it.
fn evident_direction(order: &[usize]) -> Option<Direction> {
    let (len, layers) = (order.len() as f64, f64::from(order.len().ilog2()));
    let centred = |(rank, position): (usize, &usize)| {
        (rank as f64 - (len - 1.0) / 2.0) * (f64::from(position.count_ones()) - layers / 2.0)
    };
    let covariance = order.iter().enumerate().map(centred).sum::<f64>() / len;
    let correlation = covariance / ((len * len - 1.0) / 12.0 * layers / 4.0).sqrt();
    (correlation.abs() > 0.25).then_some(if correlation > 0.0 {
        Direction::LeastFirst
    } else {
        Direction::MostFirst
    })
}
