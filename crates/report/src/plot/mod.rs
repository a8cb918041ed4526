//! Plots with a logarithmic vertical axis.

mod panel;
mod svg;

pub(crate) use self::panel::{Panel, Point, Series, Stroke};

/// One or more panels of curves.
pub struct Plot(Vec<Panel>);

impl Plot {
    pub(crate) fn new(panels: Vec<Panel>) -> Option<Self> {
        (!panels.is_empty()).then_some(Self(panels))
    }

    /// The plot as an SVG document.
    pub fn svg(&self) -> String {
        svg::svg(&self.0)
    }
}
