//! The timeline as an SVG file of its own, for a document or a slide.

use super::lane::Lane;
use super::parts::{LEGEND, grid, hatching, swatch, tracks, whereabouts};
use super::plot::Plot;
use super::scale::{Scale, in_words};
use crate::data::Judged;
use crate::html::{Links, assets, verdicts::headline};
use maud::{Markup, PreEscaped, html};
use stepgraph_queries::story::Story;

const WIDTH: usize = 900;
const MARGIN: usize = 24;
/// Room for the labels of the value axis.
const GUTTER: usize = 76;
const PLOT_HEIGHT: usize = 190;
const LINE_HEIGHT: usize = 22;

/// Parts, one below the other.
#[derive(Default)]
struct Stack {
    parts: Vec<Markup>,
    height: usize,
}

impl Stack {
    fn text(&mut self, class: &str, content: Markup) {
        self.height += LINE_HEIGHT;
        self.parts.push(html! { text.(class) x=(MARGIN) y=(self.height) { (content) } });
    }

    fn drawing(&mut self, above: usize, height: usize, content: Markup) {
        if height > 0 {
            self.parts.push(html! {
                svg.chart x=(GUTTER) y=(self.height + above) width=(WIDTH - GUTTER - MARGIN)
                    height=(height) { (content) }
            });
            self.height += above + height;
        }
    }
}

/// The `remarks` say what the verdicts leave out.
pub(crate) fn picture(links: &Links, story: &Story, judged: &Judged, remarks: &[String]) -> String {
    let mut stack = Stack { height: 14, ..Stack::default() };
    let verdict = judged.worst.verdict;
    stack
        .text("heading", html! { (judged.id) ": " tspan.(verdict.name()) { (headline(verdict)) } });
    for finding in judged.findings() {
        let (name, mut reason) = (finding.verdict.name(), lines(&finding.reason, 70).into_iter());
        let first = reason.next().unwrap_or_default();
        stack.text("line", html! { (finding.property) " " tspan.(name) { (name) } " · " (first) });
        reason.for_each(|line| stack.text("line", html! { (line) }));
    }
    for line in remarks.iter().flat_map(|remark| lines(remark, 120)) {
        stack.text("quiet", html! { (line) });
    }
    if let Some(window) = story.window {
        let scale = Scale::of(story, window);
        stack.height += 18;
        for lane in whereabouts(story) {
            stack.drawing(0, lane.height(), lane.draw(links, &scale));
        }
        for (track, _) in tracks(story, judged) {
            stack.text("property", html! { (track.property) " " tspan { (track.unit) } });
            let logs = Lane::of_logs(&track.stretches);
            stack.drawing(10, logs.height(), logs.draw(links, &scale));
            if let Some(plot) = Plot::new(track, &scale) {
                stack.drawing(6, PLOT_HEIGHT, html! { (grid(&scale)) (plot.draw()) });
                stack.height += 38;
            }
        }
        stack.drawing(8, 12, legend());
        stack.text("quiet", html! { (in_words(window)) });
    }
    let height = stack.height + MARGIN;
    let svg = html! {
        svg.picture xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height)
            viewBox={ "0 0 " (WIDTH) " " (height) } role="img" {
            title { (judged.id) ": " (headline(verdict)) }
            style { (PreEscaped(assets::CHART_STYLE)) }
            (hatching())
            rect.paper width="100%" height="100%" rx="8" {}
            @for part in &stack.parts { (part) "\n" }
        }
        "\n"
    };
    // XML cannot hold these characters, even escaped.
    svg.0.replace(
        |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// SVG does not wrap text.
fn lines(text: &str, longest: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < longest) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines
}

fn legend() -> Markup {
    html! {
        @for (at, (class, meaning)) in LEGEND.into_iter().enumerate() {
            svg x=(at * 170) width="18" height="12" { (swatch(class)) }
            text.key x=(at * 170 + 25) y="6" { (meaning) }
        }
    }
}
