//! Plots as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::panel::{COLOURS, Panel, Point, Series, Stroke};
use crate::escape;

const FONT: &str = "Helvetica, Arial, sans-serif";
const PANEL: (u32, u32) = (760, 560);
const LEGEND_ROW: u32 = 22;

const MARKERS: [&[(i32, i32)]; 5] = [
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2), (-5, -2)],
    &[(0, 6), (5, -4), (-5, -4)],
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The panels two to a row, each with its legend below, where it hides nothing.
pub fn svg(panels: &[Panel]) -> String {
    let legend_rows = panels
        .iter()
        .map(|panel| panel.series.len().div_ceil(panel.legend_columns()))
        .max()
        .unwrap_or(0) as u32;
    let (rows, columns) = (panels.len().div_ceil(2), panels.len().min(2));
    let size = (PANEL.0 * columns as u32, (PANEL.1 + LEGEND_ROW * legend_rows + 10) * rows as u32);
    let mut text = String::new();
    let root = SVGBackend::with_string(&mut text, size).into_drawing_area();
    let areas = root.split_evenly((rows, columns));
    let drawn = root
        .fill(&WHITE)
        .and_then(|()| panels.iter().zip(areas).try_for_each(|(panel, area)| panel.draw(&area)));
    drawn.and_then(|()| root.present()).expect("drawing to memory succeeds");
    drop(root);
    text
}

impl Series {
    fn style(&self) -> ShapeStyle {
        let (red, green, blue) =
            self.colour.map_or((0, 0, 0), |index| COLOURS[index % COLOURS.len()]);
        RGBColor(red, green, blue).stroke_width(2)
    }

    fn line(&self, area: &Area, path: Vec<(i32, i32)>) -> Drawn {
        match self.stroke {
            Stroke::Measured => area.draw(&PathElement::new(path, self.style())),
            Stroke::Dashed => {
                area.draw(&plotters::element::DashedPathElement::new(path, 9, 5, self.style()))
            }
            Stroke::Dotted => {
                area.draw(&plotters::element::DashedPathElement::new(path, 2, 4, self.style()))
            }
        }
    }

    fn marker(&self, area: &Area, (x, y): (i32, i32)) -> Drawn {
        let outline = MARKERS[self.colour.unwrap_or(0) % MARKERS.len()]
            .iter()
            .map(|(dx, dy)| (x + dx, y + dy));
        area.draw(&Polygon::new(outline.collect::<Vec<_>>(), self.style().filled()))
    }
}

impl Panel {
    fn legend_columns(&self) -> usize {
        let longest =
            self.series.iter().map(|series| series.label.chars().count()).max().unwrap_or(0);
        (660 / (50 + 7 * longest)).clamp(1, 3)
    }

    fn draw(&self, area: &Area) -> Drawn {
        let ((left, right), (low, high)) = self.ranges();
        let (top, bottom) = area.split_vertically(PANEL.1);
        let mut chart = ChartBuilder::on(&top)
            .caption(escape::terminal(&self.title), (FONT, 22))
            .margin(14)
            .margin_right(24)
            .x_label_area_size(52)
            .y_label_area_size(78)
            .build_cartesian_2d(left..right, low..high)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .y_labels(0)
            .x_max_light_lines(0)
            .x_label_formatter(&|x| format!("{}", (x * 1e6).round() / 1e6 + 0.0))
            .bold_line_style(BLACK.mix(0.15))
            .label_style((FONT, 19))
            .axis_desc_style((FONT, 21))
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .draw()?;
        let origin = area.get_base_pixel();
        let pixel = |x: f64, height: f64| {
            let (x, y) = chart.backend_coord(&(x, height.clamp(low, high)));
            (x - origin.0, y - origin.1)
        };

        let decades = (high - low) as usize;
        for decade in (low as i64..=high as i64).step_by(decades.div_ceil(12)) {
            let minor = (2..10)
                .filter(|_| decades <= 8 && (decade as f64) < high)
                .map(|digit| (f64::from(digit).log10(), 0.05));
            for (offset, opacity) in minor.chain([(0.0, 0.2)]) {
                area.draw(&PathElement::new(
                    [left, right].map(|x| pixel(x, decade as f64 + offset)),
                    BLACK.mix(opacity),
                ))?;
            }
            let (x, y) = pixel(left, decade as f64);
            let exponent = decade.to_string().replace('-', "−");
            let joint = x - 6 - 7 * exponent.chars().count() as i32;
            let font = |size, side| TextStyle::from((FONT, size)).pos(Pos::new(side, VPos::Center));
            area.draw_text("10", &font(19, HPos::Right), (joint, y))?;
            area.draw_text(&exponent, &font(14, HPos::Left), (joint, y - 7))?;
        }
        area.draw(&Rectangle::new([pixel(left, high), pixel(right, low)], BLACK))?;

        for series in &self.series {
            let mut points: Vec<&Point> =
                series.points.iter().filter(|point| (low..=high).contains(&point.height)).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            series.line(
                area,
                points
                    .iter()
                    .filter(|point| !point.is_bound)
                    .map(|point| pixel(point.x, point.height))
                    .collect(),
            )?;
            for point in
                points.iter().filter(|_| series.stroke == Stroke::Measured && points.len() <= 100)
            {
                let ((x, y), thin) = (pixel(point.x, point.height), series.style().stroke_width(1));
                if point.is_bound {
                    area.draw(&PathElement::new(
                        [
                            (x - 5, y),
                            (x + 5, y),
                            (x, y),
                            (x, y + 16),
                            (x - 4, y + 10),
                            (x, y + 16),
                            (x + 4, y + 10),
                        ],
                        series.style(),
                    ))?;
                    continue;
                }
                if let Some((lower, upper)) = point.interval {
                    let (a, b) = (pixel(point.x, lower).1, pixel(point.x, upper).1);
                    area.draw(&PathElement::new(
                        [(x - 5, a), (x + 5, a), (x, a), (x, b), (x - 5, b), (x + 5, b)],
                        thin,
                    ))?;
                }
                series.marker(area, (x, y))?;
            }
        }
        self.draw_legend(&bottom)
    }

    fn draw_legend(&self, area: &Area) -> Drawn {
        let columns = self.legend_columns();
        for (index, series) in self.series.iter().enumerate() {
            let (x, y) = (
                92 + (index % columns * 660 / columns) as i32,
                10 + (index / columns) as i32 * LEGEND_ROW as i32,
            );
            series.line(area, vec![(x, y), (x + 34, y)])?;
            if series.stroke == Stroke::Measured {
                series.marker(area, (x + 17, y))?;
            }
            let style = TextStyle::from((FONT, 17)).pos(Pos::new(HPos::Left, VPos::Center));
            area.draw_text(&escape::terminal(&series.label), &style, (x + 42, y))?;
        }
        Ok(())
    }
}
