//! Line plots.

use super::axis::Axis;
use super::markup::legend;
use super::svg::{chart, label, px};
use crate::algebra::Interval;
use crate::report::number::{number, significant};
use maud::{Markup, html};

pub const BEST: &str = "#2563a8";
pub const BOUND: &str = "#e08a2e";

pub const WIDTH: f64 = 520.0;
pub const HEIGHT: f64 = 280.0;
const ACROSS: Interval = Interval::new(70.0, WIDTH - 20.0);
/// From the bottom up, against the direction of SVG's y.
const UP: Interval = Interval::new(HEIGHT - 44.0, 24.0);

pub struct Series {
    pub name: String,
    pub colour: &'static str,
    /// A point without a value breaks the line.
    pub points: Vec<(f64, Option<f64>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Line {
    /// Each value holds until the next.
    Steps,
    /// Marked points, joined straight.
    Points,
}

pub struct Plot<'a> {
    pub x_name: &'a str,
    pub y_name: &'a str,
    pub line: Line,
    /// For positive values only.
    pub logarithmic: bool,
    pub series: Vec<Series>,
}

impl Plot<'_> {
    /// The plot is left out if no series has a value.
    pub fn html(&self) -> Markup {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let xs = Axis::around(points().map(|point| point.0), false);
        let ys = Axis::around(points().filter_map(|point| point.1), self.logarithmic);
        let (Some(xs), Some(ys)) = (xs, ys) else {
            return Markup::default();
        };
        let content = html! {
            (frame(self.x_name, &xs, self.y_name, &ys))
            @for series in &self.series { (self.curve(series, &xs, &ys)) }
        };
        let description = format!("{} against {}", self.y_name, self.x_name);
        let names = self.series.iter().map(|s| (s.colour, s.name.as_str()));
        html! { figure { (chart(WIDTH, HEIGHT, &description, content)) (legend(names)) } }
    }

    fn curve(&self, series: &Series, xs: &Axis, ys: &Axis) -> Markup {
        let (mut path, mut marks, mut joined) = (String::new(), Vec::new(), false);
        for &(at, value) in &series.points {
            let Some(value) = value else {
                joined = false;
                continue;
            };
            let (x, y) = position(xs, at, ys, value);
            path += &match (joined, self.line) {
                (false, _) => format!("M{x} {y}h0"),
                (true, Line::Steps) => format!("H{x}V{y}"),
                (true, Line::Points) => format!("L{x} {y}"),
            };
            joined = true;
            if self.line == Line::Points {
                marks.push(html! {
                    circle cx=(x) cy=(y) r="3" fill=(series.colour) {
                        title { (series.name) " at " (number(at)) ": " (number(value)) }
                    }
                });
            }
        }
        html! { path.curve stroke=(series.colour) d=(path) {} @for mark in marks { (mark) } }
    }
}

/// Where a pair of values lies in a `frame`.
pub fn position(xs: &Axis, x: f64, ys: &Axis, y: f64) -> (f64, f64) {
    (px(ACROSS.at(xs.share(x))), px(UP.at(ys.share(y))))
}

/// The grid, ticks and names of a chart of `WIDTH` by `HEIGHT`.
pub fn frame(x_name: &str, xs: &Axis, y_name: &str, ys: &Axis) -> Markup {
    let (left, right, bottom) = (ACROSS.lower, ACROSS.upper, UP.lower);
    html! {
        @for &tick in &ys.ticks {
            @let y = px(UP.at(ys.share(tick)));
            path.grid d=(format!("M{left} {y}H{right}")) {}
            (label("tick end", left - 6.0, y, &significant(tick, 9)))
        }
        @for &tick in &xs.ticks {
            @let x = px(ACROSS.at(xs.share(tick)));
            path.grid d=(format!("M{x} {bottom}v5")) {}
            (label("tick middle", x, bottom + 14.0, &significant(tick, 9)))
        }
        (label("middle", ACROSS.at(0.5), HEIGHT - 10.0, x_name))
        (label("start", left, 8.0, y_name))
    }
}
