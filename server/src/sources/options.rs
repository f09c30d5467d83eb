//! The flags of `load` and `import`, as the parameters of an upload.

use crate::http::{Failure, Params};
use stepgraph_loaders::source::Options;
use stepgraph_loaders::tables;

/// The options, and the value of `replace` if it was given.
pub(super) fn read(params: &Params) -> Result<(Options, Option<bool>), Failure> {
    let (mut options, mut replace) = (Options::default(), None);
    let kind = params
        .get("kind")?
        .map(str::parse)
        .transpose()
        .map_err(|cause: String| Failure::bad_request(cause))?;
    let mut table = kind.map(tables::Options::new);
    for (name, value) in params.iter() {
        let text = || Some(value.to_owned()).filter(|text| !text.is_empty());
        match name.replace('_', "-").as_str() {
            "kind" => {}
            "replace" => replace = Some(switch(name, value)?),
            "namespace" => options.namespace = text(),
            flag if let Some(table) = &mut table => {
                table.set(flag, value).map_err(Failure::bad_request)?
            }
            "encoding" => options.encoding = text(),
            "containment" => options.containment.extend(text()),
            "no-geometry" => options.no_geometry = switch(name, value)?,
            "strict" => options.strict = switch(name, value)?,
            "skip-invalid" => options.skip_invalid = switch(name, value)?,
            "level" => {
                let wrong = |_| Failure::bad_request("'level' takes mim or arm");
                options.level = Some(serde_json::from_value(value.into()).map_err(wrong)?);
            }
            _ => {
                let message = format!("'{name}' is not a load option; a table needs 'kind' too");
                return Err(Failure::bad_request(message));
            }
        }
    }
    options.table = table;
    Ok((options, replace))
}

fn switch(name: &str, value: &str) -> Result<bool, Failure> {
    match value {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(Failure::bad_request(format!("'{name}' takes true or false, not '{value}'"))),
    }
}
