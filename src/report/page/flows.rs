//! The flows from materials through pools to products, as ribbons as wide as their amounts.

use super::layers::{Link, Role, columns};
use super::markup::note;
use super::palette::Group;
use super::sankey::{Course, Layout};
use super::svg::{chart, label, px};
use crate::model::{Blend, Part};
use crate::report::evaluated::EvaluatedRecipe;
use crate::report::number::{number, significant};
use crate::report::table::cut;
use maud::{Markup, html};

/// From the materials' bars to the products', unless the columns need more.
const SPAN: f64 = 688.0;
/// The least distance of two columns, which leaves room for a name.
const LEAST_PITCH: f64 = 88.0;
const LABEL_WIDTH: f64 = 190.0;
const LINE_HEIGHT: f64 = 14.0;
/// The width of an average character of a label.
const CHARACTER_WIDTH: f64 = 6.8;
const NODE_WIDTH: f64 = 12.0;
/// The length of the piece of ribbon at each end of a flow that runs back.
const STUB: f64 = 8.0;
const BLEND_COLOUR: &str = "#4a5568";
const POOLED_COLOUR: &str = "#8593a8";

struct Picture<'a> {
    names: Vec<&'a str>,
    roles: Vec<Role>,
    groups: &'a [Group],
    links: Vec<Link>,
    layout: Layout,
    /// The distance of two columns.
    pitch: f64,
}

/// `groups` holds the materials in use, of which there is at least one.
pub fn diagram(evaluated: &EvaluatedRecipe, groups: &[Group]) -> Markup {
    let blends = evaluated.in_use(evaluated.model.network.blends());
    let links = links(evaluated, groups, &blends);
    let blend_role = |blend: &Blend| match blend {
        Blend::Pool(_) => Role::Inner,
        Blend::Product(_) => Role::Sink,
    };
    let sources = groups.iter().map(|group| (&*group.name, Role::Source));
    let others =
        (blends.iter()).map(|blend| (evaluated.model.blend_name(*blend), blend_role(blend)));
    let (names, roles): (Vec<_>, Vec<_>) = sources.chain(others).unzip();
    let columns = columns(&roles, &links);
    let gaps = columns.iter().copied().max().unwrap_or(1) as f64;
    let pitch = (SPAN / gaps).max(LEAST_PITCH);
    let headroom = LINE_HEIGHT * if is_narrow(pitch) { 2.0 } else { 1.0 };
    let picture = Picture {
        layout: Layout::new(&roles, &columns, &links, headroom),
        names,
        roles,
        groups,
        links,
        pitch,
    };
    picture.html(2.0 * LABEL_WIDTH + NODE_WIDTH + gaps * pitch)
}

/// The nodes are `groups` and then `blends`, which ascend.
fn links(evaluated: &EvaluatedRecipe, groups: &[Group], blends: &[Blend]) -> Vec<Link> {
    let mut links = Vec::new();
    for (to, &blend) in (groups.len()..).zip(blends) {
        let flow =
            |part| evaluated.volume(blend) * evaluated.route_share(part, blend).unwrap_or(0.0);
        let materials = (groups.iter()).map(|group| group.total(|id| flow(Part::Material(id))));
        let pools = blends.iter().map_while(|&feeder| match feeder {
            Blend::Pool(pool) => Some(flow(Part::Pool(pool))),
            Blend::Product(_) => None,
        });
        let flows = materials.chain(pools).enumerate();
        links.extend(flows.map(|(from, amount)| Link { from, to, amount }));
    }
    links.retain(|link| link.amount > 0.0);
    links
}

/// Whether a pool's volume goes under its name, for want of room beside it.
fn is_narrow(pitch: f64) -> bool {
    pitch < 170.0
}

impl Picture<'_> {
    fn html(&self, width: f64) -> Markup {
        let (returns, depth) = self.returns();
        let content = html! {
            @for (link, course) in self.links.iter().zip(&self.layout.courses) {
                @if let Course::Forward(tops) = course { (self.ribbon(link, tops)) "\n" }
            }
            (returns)
            @for node in 0..self.names.len() { (self.bar(node)) "\n" }
        };
        let description = "Flows from materials through pools to products";
        html! {
            // A long chain scrolls, rather than shrink until it cannot be read.
            div.scroll { div style={ "min-width:" (px(0.8 * width)) "px" } {
                (chart(width, self.layout.height + depth, description, content))
            } }
            @if depth > 0.0 { (note("A dashed arrow is a flow that runs back, round a loop.")) }
        }
    }

    fn left(&self, column: usize) -> f64 {
        px(LABEL_WIDTH + self.pitch * column as f64)
    }

    fn column(&self, node: usize) -> usize {
        self.layout.places[node].column
    }

    fn tip(&self, link: &Link) -> Markup {
        let (from, to) = (self.names[link.from], self.names[link.to]);
        html! { title { (from) " → " (to) ": " (number(link.amount)) } }
    }

    /// Curved between columns and level through them: out along its upper edge, and back along its lower.
    fn ribbon(&self, link: &Link, tops: &[f64]) -> Markup {
        let thickness = (link.amount * self.layout.scale).max(0.4);
        let lefts = (self.column(link.from)..).map(|column| self.left(column));
        let sides = lefts
            .zip(tops)
            .flat_map(|(x, &y)| [(x, y), (x + NODE_WIDTH, y)]);
        let upper: Vec<(f64, f64)> = sides.skip(1).take(2 * tops.len() - 2).collect();
        let lower = upper.iter().rev().map(|&(x, y)| (x, y + thickness));
        let outline: Vec<(f64, f64)> = upper.iter().copied().chain(lower).collect();
        let mut path = String::new();
        for (index, curve) in outline.chunks(2).enumerate() {
            let [x0, y0, x1, y1] = [curve[0].0, curve[0].1, curve[1].0, curve[1].1].map(px);
            let (verb, middle) = (if index == 0 { 'M' } else { 'L' }, px((x0 + x1) / 2.0));
            path += &format!("{verb}{x0} {y0}C{middle} {y0} {middle} {y1} {x1} {y1}");
        }
        let colour = (self.groups.get(link.from)).map_or(POOLED_COLOUR, |group| group.colour);
        html! { path.ribbon fill=(colour) d={ (path) "Z" } { (self.tip(link)) } }
    }

    /// The flows that close loops, and the height that they take beneath the rest. They are thin
    /// arrows, since a loop may carry many times what the plant makes. Short ones lie innermost.
    fn returns(&self) -> (Markup, f64) {
        let mut returns: Vec<(&Link, f64, f64)> = (self.links.iter().zip(&self.layout.courses))
            .filter_map(|(link, course)| match *course {
                Course::Back { leaves, arrives } => Some((link, leaves, arrives)),
                Course::Forward(_) => None,
            })
            .collect();
        returns.sort_by_key(|(link, ..)| self.column(link.from) - self.column(link.to));
        // For each column: the tracks beneath it that are taken, and the arrows on its two sides.
        let mut taken = vec![0; self.layout.places.len()];
        let mut beside = vec![[0.0f64; 2]; taken.len()];
        let mut arrows = Vec::new();
        for (link, leaves, arrives) in returns {
            let (first, last) = (self.column(link.to), self.column(link.from));
            let track = taken[first..=last].iter().max().map_or(1, |most| most + 1);
            taken[first..=last].fill(track);
            let mut reach = |column: usize, side: usize| {
                beside[column][side] += 4.0;
                (STUB + 6.0 + beside[column][side]).min(self.pitch / 2.0 - NODE_WIDTH / 2.0 - 1.0)
            };
            let (start, end) = (px(self.left(last) + NODE_WIDTH), self.left(first));
            let (down, up) = (px(start + reach(last, 1)), px(end - reach(first, 0)));
            let thickness = (link.amount * self.layout.scale).max(0.4);
            let [from, to] = [leaves, arrives].map(|top| px(top + thickness / 2.0));
            let floor = px(self.layout.height + (LINE_HEIGHT + 2.0) * f64::from(track));
            arrows.push(html! {
                g.return {
                    (self.tip(link))
                    @for (x, y) in [(start, leaves), (end - STUB, arrives)] {
                        rect x=(px(x)) y=(px(y)) width=(STUB) height=(px(thickness)) {}
                    }
                    path.line d=(format!("M{start} {from}H{down}V{floor}H{up}V{to}H{end}")) {}
                    path d=(format!("M{end} {to}l-7 -4v8Z")) {}
                    (label("tick middle halo", (up + down) / 2.0, floor - 7.0, &significant(link.amount, 4)))
                }
                "\n"
            });
        }
        let depth = match taken.into_iter().max() {
            None | Some(0) => 0.0,
            Some(tracks) => (LINE_HEIGHT + 2.0) * f64::from(tracks) + 4.0,
        };
        (html! { @for arrow in arrows { (arrow) } }, depth)
    }

    fn bar(&self, node: usize) -> Markup {
        let (place, name) = (self.layout.places[node], self.names[node]);
        let (left, height) = (
            self.left(place.column),
            self.layout.thickness(node).max(1.0),
        );
        let (centre, level) = (left + NODE_WIDTH / 2.0, place.top + height / 2.0);
        let (amount, above) = (significant(place.amount, 4), place.top - LINE_HEIGHT / 2.0);
        let one_line = |class: &str, x: f64, y: f64| {
            html! {
                text class=(class) x=(px(x)) y=(px(y)) { (cut(name, 18)) " " tspan { "(" (amount) ")" } }
            }
        };
        let colour = (self.groups.get(node)).map_or(BLEND_COLOUR, |group| group.colour);
        html! {
            g {
                title { (name) ": " (number(place.amount)) }
                rect x=(left) y=(px(place.top)) width=(NODE_WIDTH) height=(px(height)) fill=(colour) {}
                @match self.roles[node] {
                    Role::Source => (one_line("end", left - 6.0, level)),
                    Role::Sink => (one_line("start", left + NODE_WIDTH + 6.0, level)),
                    Role::Inner if is_narrow(self.pitch) => {
                        @let name = cut(name, (self.pitch / CHARACTER_WIDTH) as usize);
                        (label("middle halo", centre, above - LINE_HEIGHT, &name))
                        (label("tick middle halo", centre, above, &amount))
                    }
                    Role::Inner => (one_line("middle halo", centre, above)),
                }
            }
        }
    }
}
