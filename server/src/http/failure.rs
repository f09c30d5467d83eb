//! Why a request got no answer, told in the form that the client reads.

use super::{Reply, accept};
use crate::html::{Links, error_page};
use axum::http::{HeaderName, StatusCode};
use spareval::QueryEvaluationError;
use std::io;
use stepgraph_queries::Error as QuestionError;
use stepgraph_queries::results::WriteError;
use stepgraph_repository::{Error, Spelling};
use stepgraph_store::Error as StoreError;
use stepgraph_store::query::QueryError;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Failure {
    pub status: StatusCode,
    pub message: String,
    headers: Vec<(HeaderName, String)>,
}

#[derive(Clone, Copy)]
enum Form {
    Text,
    Json,
    Page,
}

impl Failure {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), headers: Vec::new() }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn forbidden(message: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub fn internal(message: impl ToString) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, message.to_string())
    }

    pub fn header(mut self, name: HeaderName, value: impl Into<String>) -> Self {
        self.headers.push((name, value.into()));
        self
    }

    pub fn into_reply(self, accept: &str, links: &Links) -> Reply<'static> {
        let offers = [
            accept::Offer::new(Form::Text, "text", &["text/plain"]),
            accept::json(Form::Json),
            accept::html(Form::Page),
        ];
        let reply = match accept::negotiate(accept, &offers).map_or(Form::Text, |offer| offer.value)
        {
            Form::Text => Reply::whole("text/plain", format!("{}\n", self.message)),
            Form::Json => Reply::json(&serde_json::json!({ "error": self.message })),
            Form::Page => Reply::html(error_page(links, self.status, &self.message)),
        };
        let reply = reply.status(self.status);
        self.headers.into_iter().fold(reply, |reply, (name, value)| reply.header(name, &value))
    }
}

impl From<QueryError> for Failure {
    fn from(error: QueryError) -> Self {
        let status = match error {
            QueryError::TooLong(_) => StatusCode::PAYLOAD_TOO_LARGE,
            QueryError::Update => StatusCode::FORBIDDEN,
            _ => StatusCode::BAD_REQUEST,
        };
        Self::new(status, error.to_string())
    }
}

impl From<QueryEvaluationError> for Failure {
    fn from(error: QueryEvaluationError) -> Self {
        match error {
            QueryEvaluationError::UnsupportedCustomFunction(_)
            | QueryEvaluationError::UnsupportedCustomFunctionArity { .. } => {
                Self::bad_request(error.to_string())
            }
            QueryEvaluationError::Dataset(cause) => match cause.downcast::<StoreError>() {
                Ok(error) => (*error).into(),
                Err(cause) => Self::internal(cause),
            },
            _ => Self::internal(error),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        let status = match error {
            StoreError::Query(error) => return error.into(),
            StoreError::Evaluation(error) => return error.into(),
            StoreError::UnknownSource(_) => StatusCode::NOT_FOUND,
            StoreError::Invalid(_) => StatusCode::BAD_REQUEST,
            StoreError::Remote(_) => StatusCode::BAD_GATEWAY,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self::new(status, error.to_string())
    }
}

impl From<QuestionError> for Failure {
    fn from(error: QuestionError) -> Self {
        match error {
            QuestionError::Store(error) => error.into(),
            QuestionError::UnknownQuestion { .. } | QuestionError::NoMatch { .. } => {
                Self::not_found(error.to_string())
            }
            _ => Self::bad_request(error.to_string()),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Store(error) | Error::Busy(error) => return error.into(),
            Error::Output(error) => return error.into(),
            Error::Input { .. } => StatusCode::UNPROCESSABLE_ENTITY,
            Error::Parameter { .. } => StatusCode::BAD_REQUEST,
            Error::NotFound(_) => StatusCode::NOT_FOUND,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self::new(status, Spelling::Field.apply(&error.to_string()))
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Evaluation(error) => error.into(),
            WriteError::Io(error) => error.into(),
            _ => Self::internal(error),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::internal)
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        Self::other(failure)
    }
}
