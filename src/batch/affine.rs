//! Affine arithmetic: each node of a graph as a linear function of the unknowns, with a bound on the
//! error of that function over a box. The error is of second order in the box's width, and is 0 for a
//! linear node.

use super::graph::{Graph, Node};
use crate::algebra::{Function, Interval, Polynomial};

/// On the box, the node's value lies within `error` of `constant + Σ slope × unknown`.
#[derive(Clone, Debug, Default)]
pub struct AffineForm {
    /// The value at the centre of the box. It is NaN if the node is undefined on the whole box.
    pub centre: f64,
    pub constant: f64,
    /// By the position of the unknown, in ascending order.
    pub slopes: Vec<(u32, f64)>,
    /// It may be infinite.
    pub error: f64,
    /// The most by which the value differs from `centre`.
    radius: f64,
}

impl AffineForm {
    /// All values on a box that lies within the one for which the form was made.
    pub fn range(&self, bounds: &[Interval]) -> Interval {
        let terms = (self.slopes.iter()).map(|&(id, slope)| bounds[id as usize].scaled(slope));
        let linear = terms.fold(Interval::point(self.constant), |sum, term| sum + term);
        linear.widened(self.error)
    }
}

/// The form of each node over a box. For a box that is one point, these are the tangents there.
pub fn affine_forms(graph: &Graph, bounds: &[Interval]) -> Vec<AffineForm> {
    let mut forms: Vec<AffineForm> = Vec::with_capacity(graph.nodes.len());
    let mut centres = Vec::with_capacity(graph.nodes.len());
    let mut gradient = vec![0.0; graph.nodes.len()];
    for node in &graph.nodes {
        let (centre, slopes, error) = match node {
            &Node::Unknown(id) => (bounds[id].at(0.5), vec![(id as u32, 1.0)], 0.0),
            Node::Polynomial(polynomial) => {
                let (slopes, error) = chain_rule(polynomial, &forms, &centres, &mut gradient);
                let remainder = taylor_remainder(polynomial, &forms);
                (polynomial.value(&centres), slopes, error + remainder)
            }
            &Node::Function(function, operand) => apply(function, &forms[operand as usize]),
        };
        // An infinite radius times 0 gives NaN.
        let error = if error.is_nan() { f64::INFINITY } else { error };
        let (mut constant, mut radius) = (centre, error);
        for &(id, slope) in &slopes {
            constant -= slope * bounds[id as usize].at(0.5);
            radius += 0.5 * slope.abs() * bounds[id as usize].width();
        }
        centres.push(centre);
        forms.push(AffineForm {
            centre,
            constant,
            slopes,
            error,
            radius,
        });
    }
    forms
}

/// The slopes of a polynomial in the unknowns, and the error that it inherits from its operands.
/// `gradient` is all zero before and after.
fn chain_rule(
    polynomial: &Polynomial,
    forms: &[AffineForm],
    centres: &[f64],
    gradient: &mut [f64],
) -> (Vec<(u32, f64)>, f64) {
    polynomial.gradient(centres, |node, slope| gradient[node as usize] += slope);
    let (mut slopes, mut error) = (Vec::new(), 0.0);
    for node in polynomial.variables() {
        let outer = std::mem::take(&mut gradient[node as usize]);
        if outer != 0.0 {
            let form = &forms[node as usize];
            slopes.extend(form.slopes.iter().map(|&(id, inner)| (id, outer * inner)));
            error += outer.abs() * form.error;
        }
    }
    slopes.sort_by_key(|entry| entry.0);
    slopes.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        if is_same {
            earlier.1 += later.1;
        }
        is_same
    });
    slopes.retain(|entry| entry.1 != 0.0);
    (slopes, error)
}

/// A bound on the terms of second and third order in the polynomial's expansion about the centre.
fn taylor_remainder(polynomial: &Polynomial, forms: &[AffineForm]) -> f64 {
    let sizes = |node: u32| {
        (
            forms[node as usize].centre.abs(),
            forms[node as usize].radius,
        )
    };
    let terms = polynomial.terms().iter().map(|(monomial, coefficient)| {
        let remainder = match *monomial.factors() {
            [x, y] => sizes(x).1 * sizes(y).1,
            [x, y, z] => {
                let ((a, r), (b, s), (c, t)) = (sizes(x), sizes(y), sizes(z));
                a * s * t + b * r * t + c * r * s + r * s * t
            }
            _ => 0.0,
        };
        coefficient.abs() * remainder
    });
    terms.sum()
}

/// The centre, slopes and error of a function of a form, by the mean value theorem.
fn apply(function: Function, operand: &AffineForm) -> (f64, Vec<(u32, f64)>, f64) {
    let range = Interval::point(operand.centre).widened(operand.radius);
    let value = function.value(operand.centre);
    // Each branch has one curvature, and branches meet at 0: so the derivative is extreme there or at an end.
    let inner = [-0.0, 0.0]
        .into_iter()
        .filter(|_| range.distance(0.0) == 0.0);
    let derivatives: Vec<f64> = ([range.lower, range.upper].into_iter().chain(inner))
        .map(|x| function.derivative(x))
        .collect();
    let ends = [range.lower, range.upper].map(|x| function.value(x));
    if range.is_finite() && ends.iter().chain(&derivatives).all(|x| x.is_finite()) {
        let slopes = (derivatives.iter().map(|&x| Interval::point(x)))
            .fold(Interval::point(derivatives[0]), Interval::hull);
        let slope = slopes.at(0.5);
        let scaled = operand
            .slopes
            .iter()
            .map(|&(id, inner)| (id, slope * inner));
        let error = slope.abs() * operand.error + 0.5 * slopes.width() * operand.radius;
        return (value, scaled.collect(), error);
    }
    if operand.centre.is_nan() || range.is_point() {
        return (value, Vec::new(), 0.0);
    }
    match function.image(range) {
        None => (f64::NAN, Vec::new(), 0.0),
        Some(image) if image.is_finite() => (image.at(0.5), Vec::new(), 0.5 * image.width()),
        Some(_) => (0.0, Vec::new(), f64::INFINITY),
    }
}
