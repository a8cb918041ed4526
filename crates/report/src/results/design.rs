use wmin_jobs::design::Designed;
use wmin_jobs::simulate::Chart;
use wmin_jobs::{Record, Results};

use super::curves;
use crate::cells::{self, interval, scientific};
use crate::page::Page;
use crate::plot::Panel;
use crate::report::Shown;
use crate::table::Kind::{Number, Text};
use crate::table::{Table, row};

impl Shown for Results<Designed, Chart> {
    fn page(&self) -> Page {
        // The sums of a subcode would fill the screen.
        let mut page = Page::of(self.records.iter().filter(|it| it.definition.family.is_some()));
        for design in &self.records {
            let title = format!("{}, L = {}, at {} dB", design.name, design.list, design.ebn0_db);
            page.tables.push(table(design).titled(title));
            let (d_min, a_dmin) = cells::distance(&design.distance);
            let gap = design.rcu_gap_db.map(|gap| match gap {
                0.0.. => format!(" It needs about {gap:.2} dB more than the RCU bound."),
                _ => format!(" It needs about {:.2} dB less than the RCU bound.", -gap),
            });
            let (name, gap) = (&design.name, gap.unwrap_or_default());
            page.note(format!("{name}: d_min {d_min}, A_dmin {a_dmin}.{gap}"));
            page.notes.extend(design.warnings.iter().map(|it| format!("Warning, {name}: {it}")));
        }
        page.note(
            "The rates are estimates from noise that the search has not seen. The other codes have \
             the paper's defaults. --save writes a design file, which every command takes.",
        );
        page
    }

    fn panels(&self) -> Vec<Panel> {
        let panel = |design: &Record<Designed>| {
            let others = design.baselines.iter().map(|it| (it.name.clone(), &it.points[..]));
            let curves = std::iter::once((design.name.clone(), &design.points[..])).chain(others);
            let size = format!("({},{})", design.n, design.k);
            let mut overlays = self.summary.overlays.clone();
            overlays.retain(|overlay| overlay.label.ends_with(&size));
            let title = format!("Designed for {} dB, L = {}", design.ebn0_db, design.list);
            curves::panel(title, curves, self.summary.axis, &overlays)
        };
        self.records.iter().map(panel).collect()
    }
}

fn table(design: &Record<Designed>) -> Table {
    let columns = [("code", Text), ("BLER", Number), ("95% interval", Number), ("ratio", Number)];
    let mut table = Table::new(columns);
    let (less, more) = if design.bler_is_upper_bound { ("< ", "> ") } else { ("", "") };
    let bler = format!("{less}{}", scientific(design.bler));
    table.push(row![design.name, bler, interval(design.bler_low, design.bler_high), ""]);
    for other in &design.baselines {
        let ratio = format!("{more}{:.1}", other.bler / design.bler);
        let is_unverified =
            other.points.iter().any(|it| it.ebn0_db == design.ebn0_db && it.unverified);
        let remark = cells::remark(is_unverified);
        let interval = interval(other.bler_low, other.bler_high) + remark;
        table.push(row![other.name, scientific(other.bler), interval, ratio]);
    }
    table
}
