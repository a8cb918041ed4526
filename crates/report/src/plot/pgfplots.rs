//! Plots for LaTeX's pgfplots.

use super::panel::{COLOURS, Panel, Point, Series, Stroke};
use crate::escape;

const MARKERS: [&str; 5] = ["square*", "triangle*", "diamond*", "*", "pentagon*"];

/// Inside a document, `\documentclass` is an error and the preamble is skipped.
const HEAD: &str = r"% Compile this file, or \input it in a document that has \usepackage{pgfplots}.
\expandafter\ifx\csname @twoclasseserror\endcsname\documentclass\def\wminend{}\else
\expandafter\ifx\csname @notprerr\endcsname\usepackage\def\wminend{}\else
\csname documentclass\endcsname{article}\usepackage{pgfplots}\pagestyle{empty}
\def\wminend{\end{document}}\begin{document}
\fi\fi
";

pub fn tex(panels: &[Panel]) -> String {
    let colours = COLOURS.iter().enumerate().map(|(index, (red, green, blue))| {
        format!("\\definecolor{{wmin{index}}}{{RGB}}{{{red},{green},{blue}}}%\n")
    });
    let pictures = panels.iter().map(picture);
    std::iter::once(HEAD.into()).chain(colours).chain(pictures).collect::<String>() + "\\wminend\n"
}

fn picture(panel: &Panel) -> String {
    let ((left, right), (low, high)) = panel.ranges();
    let label = |text: &str| {
        escape::latex(text).replace("Eb/N0", "$E_b/N_0$").replace("Es/N0", "$E_s/N_0$")
    };
    let series: String = panel.series.iter().map(|series| plots(series, low, high)).collect();
    format!(
        r"\begin{{tikzpicture}}
\begin{{semilogyaxis}}[
  width=\linewidth, height=0.75\linewidth, grid=major,
  title={{{}}}, xlabel={{{}}}, ylabel={{{}}},
  xmin={left:.4}, xmax={right:.4}, ymin=1e{low}, ymax=1e{high},
  legend style={{at={{(0.5,-0.18)}}, anchor=north, draw=none, font=\footnotesize}},
  legend cell align=left, legend columns={},
]
{series}\end{{semilogyaxis}}
\end{{tikzpicture}}

",
        label(&panel.title),
        label(panel.x_label),
        label(panel.y_label),
        if panel.series.iter().all(|series| series.label.len() <= 28) { 2 } else { 1 },
    )
}

/// The line of a series, and then its intervals and the arrows of its upper bounds.
fn plots(series: &Series, low: f64, high: f64) -> String {
    let colour =
        series.colour.map_or("black".into(), |index| format!("wmin{}", index % COLOURS.len()));
    let mut points: Vec<&Point> =
        series.points.iter().filter(|point| (low..=high).contains(&point.height)).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let style = match series.stroke {
        Stroke::Measured => format!("mark={}", MARKERS[series.colour.unwrap_or(0) % MARKERS.len()]),
        Stroke::Dashed => "dashed".into(),
        Stroke::Dotted => "dotted".into(),
    };
    let line = points.iter().filter(|point| !point.is_bound);
    let line: Vec<String> = line.map(|point| coordinate(point.x, point.height)).collect();
    // An empty plot would hand its legend entry on to the next.
    let mut text = format!(
        "\\addlegendimage{{{colour}, thick, {style}}}\\addlegendentry{{{}}}\n",
        escape::latex(&series.label)
    );
    let mut add = |style: &str, coordinates: &[String]| {
        let coordinates = coordinates.join(" ");
        text +=
            &format!("\\addplot[{colour}, {style}, forget plot] coordinates {{{coordinates}}};\n");
    };
    if !line.is_empty() {
        add(&format!("thick, {style}"), &line);
    }
    for point in points {
        let span =
            |from: f64, to: f64| [from, to].map(|height| coordinate(point.x, height.max(low)));
        match point.interval {
            _ if point.is_bound => {
                add("|->", &span(point.height, point.height - (high - low) / 30.0))
            }
            Some((lower, upper)) => add("mark=-", &span(lower, upper)),
            None => {}
        }
    }
    text
}

/// The mantissa and the exponent are found apart, since counts outgrow floating point.
fn coordinate(x: f64, height: f64) -> String {
    format!("({x:.4},{:.4}e{})", 10f64.powf(height - height.floor()), height.floor())
}
