//! One bar for each target, on a logarithmic scale with the target in the middle.

use crate::report::{Line, digits};

const WIDTH: f64 = 960.0;
const TARGET_X: f64 = 720.0;
/// The width of a factor of ten. The scale reaches from a hundredth to a hundred.
const DECADE: f64 = 90.0;
const ROW_HEIGHT: f64 = 20.0;
const TOP: f64 = 56.0;
/// These differ for the colour-blind too, and the side of the line says the same.
const MET: &str = "#0072b2";
const MISSED: &str = "#d55e00";

pub fn draw(lines: &[Line]) -> String {
    let bars: Vec<_> =
        lines.iter().filter_map(|line| Some((line, line.share_of_target()?))).collect();
    let height = TOP + ROW_HEIGHT * bars.len() as f64 + 12.0;
    let title = "Time or memory as a multiple of its target; left of the line is better";
    let mut parts = vec![format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' role='img' \
         font-family='sans-serif' font-size='12'>\n<title>{title}</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='12' y='22' font-size='14' font-weight='bold'>{title}</text>"
    )];
    for (tick, share) in
        [("1/100", 0.01), ("1/10", 0.1), ("target", 1.0), ("10", 10.0), ("100", 100.0)]
    {
        let (x, colour) = (position(share), if tick == "target" { "black" } else { "#ddd" });
        parts.push(format!("<path d='M{x:.1} 50V{height}' stroke='{colour}'/>"));
        parts.push(format!("<text x='{x:.1}' y='44' text-anchor='middle'>{tick}</text>"));
    }
    for (row, (line, share)) in bars.into_iter().enumerate() {
        parts.push(bar(line, share, TOP + ROW_HEIGHT * row as f64));
    }
    parts.join("\n") + "\n</svg>\n"
}

fn position(share: f64) -> f64 {
    TARGET_X + DECADE * share.log10().clamp(-2.0, 2.0)
}

fn bar(line: &Line, share: f64, y: f64) -> String {
    let against = line.baseline.as_ref().map(|(name, _)| format!(" / {name}")).unwrap_or_default();
    let label = format!("{}{against}", line.work).replace('`', "");
    let label = label.replace('&', "&amp;").replace('<', "&lt;");
    let end = position(share);
    let (left, width, text_y) = (end.min(TARGET_X), (end - TARGET_X).abs(), y + 11.0);
    let (colour, anchor, value_x) = match share <= 1.0 {
        true => (MET, "start", TARGET_X + 4.0),
        false => (MISSED, "end", TARGET_X - 4.0),
    };
    format!(
        "<text x='12' y='{text_y}'>{label}</text>\
         <rect x='{left:.1}' y='{y}' width='{width:.1}' height='14' fill='{colour}'/>\
         <text x='{value_x}' y='{text_y}' text-anchor='{anchor}'>{}</text>",
        digits(share)
    )
}
