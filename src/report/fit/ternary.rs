//! The contours of a fit over three components, with the runs on them.

use super::contours::{Mesh, Spot, convex_hull, is_inside};
use super::scatter::{centre, dot, held_settings, shown_runs};
use crate::fit::{Experiment, Point, ResponseFit, RunCheck};
use crate::report::number::{fraction, significant};
use crate::report::page::axis::Axis;
use crate::report::page::markup::note;
use crate::report::page::svg::{chart, label, px};
use crate::report::table::cut;
use maud::{Markup, html};

const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 480.0;
/// Top, left and right.
const CORNERS: [Spot; 3] = [(280.0, 40.0), (60.0, 421.0), (500.0, 421.0)];
const STEPS: usize = 60;
/// From low to high. All are light enough for black dots and figures.
const SHADES: [[f64; 3]; 4] = [
    [255.0, 247.0, 205.0],
    [178.0, 223.0, 176.0],
    [104.0, 190.0, 200.0],
    [98.0, 138.0, 208.0],
];

/// The three components that vary most, with all else held at the mean of the runs. The triangle is
/// the smallest that holds the runs, so that a narrow region fills the picture.
struct Slice<'a> {
    experiment: &'a Experiment,
    components: [usize; 3],
    centre: Point,
    /// Each component's least fraction, which it has on the side opposite its corner.
    least: [f64; 3],
    /// By how much a component's fraction rises from that side to its corner.
    range: f64,
}

impl<'a> Slice<'a> {
    fn new(experiment: &'a Experiment, fit: &ResponseFit) -> Option<Self> {
        let centre = centre(experiment, fit);
        let spread = |component: usize| -> f64 {
            let values = fit
                .runs
                .iter()
                .map(|it| experiment.points[it.run].fractions[component]);
            values
                .map(|value| (value - centre.fractions[component]).powi(2))
                .sum()
        };
        let mut order: Vec<usize> = (0..experiment.components.len()).collect();
        order.sort_by(|&a, &b| spread(b).total_cmp(&spread(a)));
        let mut components: [usize; 3] = *order.first_chunk()?;
        components.sort_unstable();
        let mut slice = Self {
            experiment,
            components,
            centre,
            least: [f64::INFINITY; 3],
            range: 0.0,
        };
        for run in &fit.runs {
            if let Some(fractions) = slice.projected(run) {
                slice.least = [0, 1, 2].map(|it| slice.least[it].min(fractions[it]));
            }
        }
        slice.range = slice.total() - slice.least.iter().sum::<f64>();
        (slice.range > 0.0).then_some(slice)
    }

    fn total(&self) -> f64 {
        self.components
            .iter()
            .map(|&it| self.centre.fractions[it])
            .sum()
    }

    /// The run's three components in their own ratio, scaled to the slice's total.
    fn projected(&self, run: &RunCheck) -> Option<[f64; 3]> {
        let fractions = self
            .components
            .map(|it| self.experiment.points[run.run].fractions[it]);
        let sum: f64 = fractions.iter().sum();
        (sum > 0.0).then(|| fractions.map(|value| value * self.total() / sum))
    }

    fn spot_of(&self, run: &RunCheck) -> Option<Spot> {
        let fractions = self.projected(run)?;
        Some(spot(
            [0, 1, 2].map(|it| (fractions[it] - self.least[it]) / self.range),
        ))
    }

    fn point(&self, shares: [f64; 3]) -> Point {
        let mut point = self.centre.clone();
        for (corner, share) in shares.into_iter().enumerate() {
            point.fractions[self.components[corner]] = self.least[corner] + share * self.range;
        }
        point
    }

    /// Each component's name at its corner, and its scale along the side that ends there.
    fn axes(&self, corner: usize) -> Markup {
        const NAMES: [(&str, Spot); 3] = [
            ("corner middle", (0.0, -22.0)),
            ("corner", (-40.0, 38.0)),
            ("corner end", (40.0, 38.0)),
        ];
        const TICK_OFFSETS: [(&str, Spot); 3] = [
            ("tick end", (-8.0, 0.0)),
            ("tick middle", (-6.0, 14.0)),
            ("tick", (6.0, -7.0)),
        ];
        let (least, most) = (self.least[corner], self.least[corner] + self.range);
        let ticks =
            Axis::around([least, most].into_iter(), false).map_or(Vec::new(), |it| it.ticks);
        let shares = ticks
            .iter()
            .map(|tick| (*tick, (tick - least) / self.range));
        let end = |share: f64, other: usize| {
            let mut shares = [0.0; 3];
            (shares[corner], shares[(corner + other) % 3]) = (share, 1.0 - share);
            spot(shares)
        };
        let name = cut(&self.experiment.components[self.components[corner]], 24);
        let ((x, y), (anchor, offset)) = (CORNERS[corner], NAMES[corner]);
        html! {
            @for (tick, share) in shares.filter(|it| (0.02..0.98).contains(&it.1)) {
                @let (from, to) = (end(share, 1), end(share, 2));
                @let (class, (right, down)) = TICK_OFFSETS[corner];
                path.lattice d=(path([from, to].into_iter())) {}
                (label(class, from.0 + right, from.1 + down, &fraction(tick)))
            }
            (label(anchor, x + offset.0, y + offset.1, &format!("{name} {}", fraction(most))))
        }
    }

    fn caption(&self) -> String {
        let names = self.experiment.components.iter().enumerate();
        let others = names.filter(|(index, _)| !self.components.contains(index));
        let mut held: Vec<String> = others
            .map(|(index, name)| format!("{name} = {}", fraction(self.centre.fractions[index])))
            .collect();
        let runs = match held.is_empty() {
            true => "The fit is veiled outside the runs, where it is a guess.",
            false => {
                "The runs are placed by the ratio of these three alone, so a recipe among them may yet lie outside the runs."
            }
        };
        held.extend(held_settings(self.experiment, &self.centre));
        match held.is_empty() {
            true => runs.to_owned(),
            false => format!(
                "At the mean of the runs for the rest: {}. {runs}",
                held.join(", ")
            ),
        }
    }
}

fn spot(shares: [f64; 3]) -> Spot {
    let along = |of: fn(Spot) -> f64| (0..3).map(|it| shares[it] * of(CORNERS[it])).sum();
    (along(|it| it.0), along(|it| it.1))
}

fn path(spots: impl Iterator<Item = Spot>) -> String {
    let pairs: Vec<String> = spots.map(|(x, y)| format!("{} {}", px(x), px(y))).collect();
    format!("M{}Z", pairs.join(" "))
}

/// `share` runs from 0 to 1.
fn shade(share: f64) -> String {
    let place = share * (SHADES.len() - 1) as f64;
    let below = (place as usize).min(SHADES.len() - 2);
    let (low, high, along) = (SHADES[below], SHADES[below + 1], place - below as f64);
    let [red, green, blue] = [0, 1, 2].map(|it| (low[it] + along * (high[it] - low[it])) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Round values, about a dozen of them, that span the values.
fn levels(values: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    let ticks = Axis::around(values, false)?.ticks;
    let halves = ticks
        .windows(2)
        .flat_map(|pair| [(pair[0] + pair[1]) / 2.0, pair[1]]);
    let mut levels: Vec<f64> = halves.collect();
    levels.pop();
    Some(levels)
}

/// `None` with fewer than three components.
pub fn contour_plot(experiment: &Experiment, fit: &ResponseFit) -> Option<Markup> {
    let slice = Slice::new(experiment, fit)?;
    let mesh = Mesh::new(STEPS, |shares| {
        (spot(shares), fit.regression.value(&slice.point(shares)))
    });
    let hull = convex_hull(
        fit.runs
            .iter()
            .filter_map(|run| slice.spot_of(run))
            .collect(),
    );
    let tested = mesh
        .samples
        .iter()
        .filter(|it| is_inside(&hull, it.0, -4.0));
    let levels = levels(tested.map(|it| it.1))?;
    let dots: Vec<(&RunCheck, Spot)> =
        (shown_runs(fit).filter_map(|run| Some((run, slice.spot_of(run)?)))).collect();
    let (mut bands, mut figures) = (Vec::new(), Vec::<(Spot, f64)>::new());
    for (&level, index) in levels.iter().zip(1..) {
        let outlines = mesh.above(level);
        let on_contour = outlines.iter().flatten().filter(|it| it.1).map(|it| it.0);
        // A contour's label goes where the contour is farthest from the dots and from the other labels.
        let room = |spot: &Spot| {
            let taken = dots
                .iter()
                .take(150)
                .map(|it| it.1)
                .chain(figures.iter().map(|it| it.0));
            taken
                .map(|it| (it.0 - spot.0).hypot(it.1 - spot.1))
                .fold(f64::MAX, f64::min)
        };
        let inner = on_contour.filter(|&it| is_inside(&hull, it, 12.0));
        let best = inner.max_by(|a, b| room(a).total_cmp(&room(b)));
        figures.extend(best.map(|spot| (spot, level)));
        let outlines = outlines
            .iter()
            .map(|outline| path(outline.iter().map(|it| it.0)));
        bands.push((
            shade(f64::from(index) / levels.len() as f64),
            outlines.collect::<String>(),
        ));
    }
    let (triangle, region) = (path(CORNERS.into_iter()), path(hull.into_iter()));
    let content = html! {
        path fill=(shade(0.0)) d=(triangle) {}
        @for (colour, outline) in &bands { path.band fill=(colour) d=(outline) {} }
        path.veil d={ (triangle) (region) } {}
        @for corner in 0..3 { (slice.axes(corner)) }
        path.outline d=(triangle) {}
        path.reference d=(region) {}
        @for &(run, spot) in &dots { (dot(experiment, fit, run, spot)) }
        @for &((x, y), level) in &figures { (label("middle halo", x, y, &significant(level, 6))) }
        (label("corner", 20.0, 18.0, &cut(&fit.name, 24)))
    };
    let description = format!("contours of {}", fit.name);
    Some(
        html! { figure { (chart(WIDTH, HEIGHT, &description, content)) (note(&slice.caption())) } },
    )
}
