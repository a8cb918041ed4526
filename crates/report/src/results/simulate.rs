use wmin_jobs::simulate::{Chart, Curve};
use wmin_jobs::{Point, Record, Results};

use super::curves;
use crate::aff3ct;
use crate::cells::{or_unknown, scientific};
use crate::format::Format;
use crate::page::Page;
use crate::plot::Panel;
use crate::report::Shown;
use crate::table::Kind::Number;
use crate::table::Table;

impl Shown for Results<Curve, Chart> {
    const ROWS: &'static str = "points";

    fn page(&self) -> Page {
        let mut page = Page::of(&self.records);
        for curve in &self.records {
            page.tables
                .push(table(&curve.points).titled(format!("{}, L = {}", curve.name, curve.list)));
        }
        let Some(settings) = self.records.first().map(|curve| &curve.settings) else { return page };
        let limits = [(settings.errors, "errors"), (settings.frames, "frames")]
            .into_iter()
            .filter_map(|(limit, unit)| Some(format!("{} {unit}", limit?)));
        page.note(format!(
            "Each point ends at {}; seed {}{}. Type I: the sent word is not in the final list. \
             Type II: it is, and another is chosen. ML bound: the share of frames in which a \
             likelier codeword was found, below which no decoder gets.",
            limits.collect::<Vec<_>>().join(" or "),
            settings.seed,
            if settings.adaptive { "; adaptive" } else { "" },
        ));
        page
    }

    fn panels(&self) -> Vec<Panel> {
        let list = self.records.first().map(|first| first.list);
        let list = list.filter(|&list| self.records.iter().all(|curve| curve.list == list));
        let title =
            list.map_or("List decoding".into(), |list| format!("List decoding, L = {list}"));
        let label = |curve: &Record<Curve>| match list {
            Some(_) => curve.name.clone(),
            None => format!("{}, L = {}", curve.name, curve.list),
        };
        let curves = self.records.iter().map(|curve| (label(curve), &curve.points[..]));
        vec![curves::panel(title, curves, self.summary.axis, &self.summary.overlays)]
    }

    fn special(&self, format: Format) -> Option<String> {
        let (Format::Aff3ct, [curve]) = (format, &self.records[..]) else { return None };
        Some(aff3ct::layout(curve, &self.page().ended(&self.ending).notes))
    }
}

/// One line that keeps a point, for a log.
pub fn point_line(code: &str, list: usize, point: &Point) -> String {
    let (ebn0_db, Point { errors, frames, .. }) = (decibels(point.ebn0_db), point);
    let (bler, interval) = (bler(point), interval(point));
    format!(
        "{code}, L = {list}, {ebn0_db} dB: BLER {bler} ({interval}), {errors} errors in {frames} frames"
    )
}

/// As it was typed, or rounded if it follows from an Es/N0.
fn decibels(value: f64) -> String {
    let typed = value.to_string();
    if typed.len() > 8 { format!("{value:.3}") } else { typed }
}

fn bler(point: &Point) -> String {
    format!("{}{}", if point.bler_is_upper_bound { "< " } else { "" }, scientific(point.bler))
}

fn interval(point: &Point) -> String {
    let low = if point.bler_low == 0.0 { "0".into() } else { scientific(point.bler_low) };
    format!("{low} to {}", scientific(point.bler_high))
}

fn table(points: &[Point]) -> Table {
    Table::of(points, |point| {
        [
            ("Eb/N0", Some(decibels(point.ebn0_db))),
            ("Es/N0", Some(format!("{:.2}", point.esn0_db))),
            ("frames", Some(point.frames.to_string())),
            ("errors", Some(point.errors.to_string())),
            ("BLER", Some(bler(point))),
            ("95% interval", Some(interval(point))),
            ("BER", Some(or_unknown(point.ber.map(scientific)))),
            ("type I", Some(point.type_i.to_string())),
            ("type II", Some(point.type_ii.to_string())),
            ("undetected", point.undetected.map(|errors| errors.to_string())),
            (
                "ML bound",
                Some(or_unknown((point.ml_errors > 0).then(|| scientific(point.ml_lower_bound)))),
            ),
            ("frames/s", Some(point.frames_per_second.to_string())),
        ]
        .map(|(header, cell)| (header, Number, cell))
    })
}
