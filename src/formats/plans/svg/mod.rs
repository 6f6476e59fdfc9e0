//! The `svg` format: the plan as a picture that reads from top to bottom.
//!
//! General graph layout is too slow for plans of thousands of nodes, so [`figure`] and [`layout`]
//! do a simple layered one.

mod figure;
mod layout;

use std::fmt::Write;

use crate::model::plan::Plan;
use crate::model::theory::Theory;
use figure::{Figure, Kind};
use layout::Layered;

const MARGIN: f64 = 12.0;
const BOX_HEIGHT: f64 = 24.0;
/// From the top of a box to the baseline of its text.
const BASELINE: f64 = 16.0;
const SMALLEST_ROW_GAP: f64 = 22.0;
const LARGEST_ROW_GAP: f64 = 160.0;
/// Rows move apart until no edge between them is flatter than this.
const FLATTEST_SLOPE: f64 = 0.12;
/// The length of the arrowhead in [`DEFINITIONS`].
const ARROW_LENGTH: f64 = 7.0;

/// How far above and below its rows an edge that closes a loop swings.
const RETURN_SWING: f64 = 16.0;

const DEFINITIONS: &str = r##"<defs><marker id="arrow" markerUnits="userSpaceOnUse" markerWidth="8" markerHeight="7" refX="4" refY="0" orient="0"><path d="M0.5 0h7l-3.5 7z" fill="#59636e"/></marker></defs>
<rect width="100%" height="100%" fill="#fff"/>"##;

pub(super) fn write(plan: &Plan, theory: &Theory) -> String {
    let mut figure = Figure::of(plan, theory);
    let width = figure.graph.place() + 2.0 * MARGIN;
    figure.graph.vertices.iter_mut().for_each(|vertex| vertex.x += MARGIN);
    let margin = MARGIN + if figure.returns.is_empty() { 0.0 } else { RETURN_SWING };
    let tops = row_tops(&figure.graph, margin);
    let height = tops.last().unwrap_or(&margin) + BOX_HEIGHT + margin;

    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\">\n{DEFINITIONS}\n"
    );
    out += "<g fill=\"none\" stroke=\"#59636e\" stroke-width=\"1.2\">\n";
    draw_edges(&figure, &tops, &mut out);
    draw_returns(&figure, &tops, &mut out);
    out += "</g>\n<g font-family=\"monospace\" font-size=\"12\" text-anchor=\"middle\">\n";
    draw_vertices(&figure, &tops, &mut out);
    out + "</g>\n</svg>\n"
}

fn row_tops(graph: &Layered, mut top: f64) -> Vec<f64> {
    let row_top = |row: &Vec<usize>| {
        let runs = row.iter().map(|&id| &graph.vertices[id]).flat_map(|vertex| {
            vertex.children.iter().map(|&child| (graph.vertices[child].x - vertex.x).abs())
        });
        let gap = (runs.fold(0.0, f64::max) * FLATTEST_SLOPE).round();
        let below = top + BOX_HEIGHT + gap.clamp(SMALLEST_ROW_GAP, LARGEST_ROW_GAP);
        std::mem::replace(&mut top, below)
    };
    graph.rows.iter().map(row_top).collect()
}

fn draw_edges(figure: &Figure, tops: &[f64], out: &mut String) {
    let vertices = figure.graph.vertices.iter().zip(&figure.contents);
    for (parent, _) in vertices.filter(|(_, (kind, _))| *kind != Kind::Return) {
        for &child in &parent.children {
            let (from_x, from_y) = (parent.x, tops[parent.row] + BOX_HEIGHT);
            let (to_x, top) = (figure.graph.vertices[child].x, tops[parent.row + 1]);
            let (to_y, ending) = match figure.contents[child].0 {
                Kind::Bend => (top, format!("v{BOX_HEIGHT}\"")),
                Kind::Condition => (top, "\"".into()),
                _ => (top - ARROW_LENGTH, "\" marker-end=\"url(#arrow)\"".into()),
            };
            let middle = (from_y + to_y) / 2.0;
            let _ = writeln!(
                out,
                "<path d=\"M{from_x:.0} {from_y}C{from_x:.0} {middle} {to_x:.0} {middle} \
                 {to_x:.0} {to_y}{ending}/>"
            );
        }
    }
}

/// A dashed line leaves the bottom of its start, climbs through its bends, and enters from above.
fn draw_returns(figure: &Figure, tops: &[f64], out: &mut String) {
    let place = |id: usize| (figure.graph.vertices[id].x, tops[figure.graph.vertices[id].row]);
    for way in &figure.returns {
        let (mut x, top) = place(way[0]);
        let (mut y, mut swing) = (top + BOX_HEIGHT, Some(top + BOX_HEIGHT + RETURN_SWING));
        let _ = write!(out, "<path stroke-dasharray=\"5 3\" d=\"M{x:.0} {y}");
        for (to_x, top) in way[1..way.len() - 1].iter().map(|&bend| place(bend)) {
            let bottom = top + BOX_HEIGHT;
            let middle = swing.take().unwrap_or((y + bottom) / 2.0);
            let _ = write!(out, "C{x:.0} {middle} {to_x:.0} {middle} {to_x:.0} {bottom}V{top}");
            (x, y) = (to_x, top);
        }
        let end = &figure.graph.vertices[way[way.len() - 1]];
        let to_x = end.x + (end.width / 4.0).copysign(x - end.x);
        let (above, to_y) = (y - RETURN_SWING - ARROW_LENGTH / 2.0, y - ARROW_LENGTH);
        let _ = writeln!(
            out,
            "C{x:.0} {above} {to_x:.0} {above} {to_x:.0} {to_y}\" marker-end=\"url(#arrow)\"/>"
        );
    }
}

fn draw_vertices(figure: &Figure, tops: &[f64], out: &mut String) {
    for (vertex, (kind, text)) in figure.graph.vertices.iter().zip(&figure.contents) {
        let (fill, stroke, corner) = match kind {
            Kind::Action => ("#ddf4ff", "#0969da", 3),
            Kind::Sensing => ("#fff8c5", "#9a6700", 12),
            Kind::Condition => ("#f6f8fa", "none", 3),
            Kind::Goal => ("#dafbe1", "#1a7f37", 12),
            Kind::Jump => ("#fff", "#59636e", 12),
            Kind::Bend | Kind::Return => continue,
        };
        let (x, top, width) = (vertex.x, tops[vertex.row], vertex.width);
        let (left, baseline, text) = (x - width / 2.0, top + BASELINE, escaped(text));
        let _ = writeln!(
            out,
            "<rect x=\"{left:.0}\" y=\"{top}\" width=\"{width:.0}\" height=\"{BOX_HEIGHT}\" \
             rx=\"{corner}\" fill=\"{fill}\" stroke=\"{stroke}\"/>\
             <text x=\"{x:.0}\" y=\"{baseline}\">{text}</text>"
        );
    }
}

/// Text as XML content. XML has no way at all to write most control characters.
fn escaped(text: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(forbidden, "\u{fffd}")
}
