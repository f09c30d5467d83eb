//! Style and scripts, embedded in the binary.

use crate::http::{Answered, Call, Failure, Reply};

/// The colours and the charts, which is all that a picture needs.
pub(crate) const CHART_STYLE: &str = include_str!("../../assets/chart.css");
pub(crate) const STYLE: &str =
    concat!(include_str!("../../assets/chart.css"), include_str!("../../assets/style.css"));

/// What a published site needs too: each file's name, media type and text.
pub(crate) const STATIC: [(&str, &str, &str); 3] = [
    ("style.css", "text/css", STYLE),
    ("icon.svg", "image/svg+xml", include_str!("../../assets/icon.svg")),
    ("chart.js", "text/javascript", include_str!("../../assets/chart.js")),
];

const SERVED: [(&str, &str, &str); 4] = [
    ("counts.js", "text/javascript", include_str!("../../assets/counts.js")),
    ("editor.js", "text/javascript", include_str!("../../assets/editor.js")),
    ("suggest.js", "text/javascript", include_str!("../../assets/suggest.js")),
    ("sources.js", "text/javascript", include_str!("../../assets/sources.js")),
];

pub(crate) fn file<'a>(call: &'a Call) -> Answered<'a> {
    let found = STATIC.iter().chain(&SERVED).find(|(name, ..)| *name == call.subpath());
    let (_, media_type, text) = found.ok_or_else(|| Failure::not_found("there is no such file"))?;
    Ok(Reply::whole(media_type, *text))
}
