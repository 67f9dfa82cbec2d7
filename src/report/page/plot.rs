//! Line plots.

use super::markup::{escaped, legend, svg};
use crate::algebra::Interval;
use crate::report::number::{number, significant};

pub const BEST: &str = "#2563a8";
pub const BOUND: &str = "#e08a2e";

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 280.0;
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
    /// Nothing, if no series has a value.
    pub fn html(&self) -> String {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let xs = Axis::around(points().map(|point| point.0), false);
        let ys = Axis::around(points().filter_map(|point| point.1), self.logarithmic);
        let (Some(xs), Some(ys)) = (xs, ys) else {
            return String::new();
        };
        let mut content = self.frame(&xs, &ys);
        for series in &self.series {
            content += &self.curve(series, &xs, &ys);
        }
        let description = format!("{} against {}", self.y_name, self.x_name);
        let names = self.series.iter().map(|s| (s.colour, s.name.as_str()));
        let chart = svg(WIDTH, HEIGHT, &description, &content);
        format!("<figure>{chart}{}</figure>\n", legend(names))
    }

    fn frame(&self, xs: &Axis, ys: &Axis) -> String {
        let (left, right, bottom) = (ACROSS.lower, ACROSS.upper, UP.lower);
        let mut content = String::new();
        for &tick in &ys.ticks {
            let (y, text) = (UP.at(ys.share(tick)), significant(tick, 9));
            content += &format!(
                "<path class=\"grid\" d=\"M{left} {y:.1}H{right}\"/>\
                 <text class=\"tick end\" x=\"{}\" y=\"{y:.1}\">{text}</text>\n",
                left - 6.0
            );
        }
        for &tick in &xs.ticks {
            let (x, text) = (ACROSS.at(xs.share(tick)), significant(tick, 9));
            content += &format!(
                "<path class=\"grid\" d=\"M{x:.1} {bottom}v5\"/>\
                 <text class=\"tick middle\" x=\"{x:.1}\" y=\"{}\">{text}</text>\n",
                bottom + 14.0
            );
        }
        content
            + &format!(
                "<text class=\"middle\" x=\"{}\" y=\"{}\">{}</text>\
                 <text x=\"{left}\" y=\"8\">{}</text>\n",
                ACROSS.at(0.5),
                HEIGHT - 10.0,
                escaped(self.x_name),
                escaped(self.y_name)
            )
    }

    fn curve(&self, series: &Series, xs: &Axis, ys: &Axis) -> String {
        let (colour, name) = (series.colour, escaped(&series.name));
        let (mut path, mut marks, mut joined) = (String::new(), String::new(), false);
        for &(at, value) in &series.points {
            let Some(value) = value else {
                joined = false;
                continue;
            };
            let (x, y) = (ACROSS.at(xs.share(at)), UP.at(ys.share(value)));
            path += &match (joined, self.line) {
                (false, _) => format!("M{x:.1} {y:.1}h0"),
                (true, Line::Steps) => format!("H{x:.1}V{y:.1}"),
                (true, Line::Points) => format!("L{x:.1} {y:.1}"),
            };
            joined = true;
            if self.line == Line::Points {
                marks += &format!(
                    "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"{colour}\">\
                     <title>{name} at {}: {}</title></circle>",
                    number(at),
                    number(value)
                );
            }
        }
        format!("<path class=\"curve\" stroke=\"{colour}\" d=\"{path}\"/>{marks}\n")
    }
}

/// A range that ends on round numbers.
struct Axis {
    ticks: Vec<f64>,
    logarithmic: bool,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, logarithmic: bool) -> Option<Self> {
        let scaled = values.map(|value| if logarithmic { value.log10() } else { value });
        let (mut low, mut high) = scaled
            .filter(|value| value.is_finite())
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let size = low.abs().max(high.abs());
        if high - low <= 1e-6 * size {
            let margin = if size > 0.0 { 0.05 * size } else { 1.0 };
            (low, high) = (low - margin, high + margin);
        }
        let rough = high / 6.0 - low / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        let round = [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= rough);
        let step = (round.unwrap_or(10.0) * power).max(if logarithmic { 1.0 } else { 0.0 });
        let (first, last) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
        let ticks = (0..=((last - first) as usize).clamp(1, 12)).map(|index| {
            let tick = (first + index as f64) * step;
            if logarithmic { 10f64.powf(tick) } else { tick }
        });
        Some(Self {
            ticks: ticks.collect(),
            logarithmic,
        })
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| {
            if self.logarithmic {
                value.log10()
            } else {
                value
            }
        };
        let (low, high) = (
            scaled(self.ticks[0]),
            scaled(self.ticks[self.ticks.len() - 1]),
        );
        Interval::UNIT.clamp((scaled(value) - low) / (high - low))
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    #[test]
    fn an_axis_ends_on_round_numbers_around_its_values() {
        let ticks = |values: &[f64], log| Axis::around(values.iter().copied(), log).unwrap().ticks;
        assert_eq!(
            ticks(&[3.0, 47.0], false),
            [0.0, 10.0, 20.0, 30.0, 40.0, 50.0]
        );
        assert_eq!(ticks(&[0.0], false), [-1.0, -0.5, 0.0, 0.5, 1.0]);
        assert_eq!(ticks(&[2.0, 30.0], true), [1.0, 10.0, 100.0]);
        assert!(Axis::around(std::iter::empty(), false).is_none());
    }
}
