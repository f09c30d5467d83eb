//! Stores the files of a `multipart/form-data` request, whose other fields are options.

use super::outcome;
use super::upload::{self, Line};
use crate::http::{Answered, Call, Failure, Params, Reply, accept};
use axum::http::{StatusCode, header};
use futures_util::{FutureExt, stream};
use std::convert::Infallible;
use stepgraph_repository::{Progress, Spelling};

type Named = (String, Vec<u8>);

pub(crate) fn submit<'a>(call: &'a Call) -> Answered<'a> {
    let (files, mut fields) = parts(call)?;
    call.params.iter().for_each(|(name, value)| fields.push(name, value.to_owned()));
    if files.is_empty() {
        return Err(Failure::bad_request("the form has no file"));
    }
    let (options, repository) = (upload::options(&fields)?, call.repository()?);
    let (change, mut receipts) = (call.app.change(), Vec::new());
    repository.add(files.into_iter().collect(), &options, &mut |progress| {
        if let Progress::Done(receipt) = progress {
            receipts.push(*receipt);
        }
    })?;
    drop(change);
    let lines = receipts.iter().map(|receipt| Line::from(receipt.clone().spelled(Spelling::Field)));
    let lines: Vec<Line> = lines.collect();
    if !accept::negotiate(&call.accept(), &[accept::json(false), accept::html(true)])
        .is_ok_and(|it| it.value)
    {
        return Ok(upload::reply(call, &lines));
    }
    let shown = outcome::render(&receipts, &lines, &fields, &repository.sources()?)?;
    Ok(Reply::html(shown).status(upload::worst(&lines)))
}

/// The files, and the fields that were not left empty.
fn parts(call: &Call) -> Result<(Vec<Named>, Params), Failure> {
    let boundary = multer::parse_boundary(call.header(header::CONTENT_TYPE)).map_err(|_| {
        let message = "send a form with files, as `curl -F file=@FILE` does";
        Failure::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message)
    })?;
    let body = stream::iter([Ok::<_, Infallible>(call.body.take())]);
    let (mut files, mut fields) = (Vec::new(), Params::parse(b"")?);
    let read = async {
        let mut form = multer::Multipart::new(body, boundary);
        while let Some(part) = form.next_field().await? {
            let name = part.name().unwrap_or_default().to_owned();
            match part.file_name().map(str::to_owned) {
                Some(file) if file.is_empty() => {}
                Some(file) => files.push((file, part.bytes().await?.into())),
                None => match part.text().await? {
                    value if value.is_empty() => {}
                    value => fields.push(&name, value),
                },
            }
        }
        Ok(())
    };
    // The whole body is at hand, so reading it never waits.
    let read = read.now_or_never().unwrap_or(Err(multer::Error::IncompleteStream));
    read.map_err(|cause| Failure::bad_request(format!("the form cannot be read: {cause}")))?;
    Ok((files, fields))
}
