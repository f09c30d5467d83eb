//! The OpenAPI description: the fixed routes from a file, and a path for each question.

use crate::http::{Answered, Call, Failure, Reply};
use crate::questions::XLSX;
use serde_json::{Map, Value, json};
use stepgraph_queries::{Column, ColumnKind, Kind, Parameter, Question};

pub(crate) fn document<'a>(call: &'a Call) -> Answered<'a> {
    let mut document: Value =
        serde_json::from_str(include_str!("openapi.json")).map_err(Failure::internal)?;
    document["info"]["version"] = env!("CARGO_PKG_VERSION").into();
    for question in call.app.settings.questions.iter() {
        document["paths"][format!("/questions/{}", question.name())] =
            json!({ "get": operation(question) });
    }
    Ok(Reply::json(&document))
}

fn operation(question: &Question) -> Value {
    let format = json!({
        "name": "format",
        "in": "query",
        "description": "Overrules the Accept header. `sparql` gives the query itself.",
        "schema": { "enum": ["json", "csv", "tsv", "xlsx", "html", "sparql"] },
    });
    let parameters: Vec<_> = question.parameters().iter().map(parameter).chain([format]).collect();
    let columns: Map<_, _> =
        question.columns().iter().map(|it| (it.name.clone(), column(it))).collect();
    let text = json!({ "schema": { "type": "string" } });
    json!({
        "operationId": question.name(),
        "tags": ["questions"],
        "summary": question.title(),
        "description": question.description(),
        "parameters": parameters,
        "responses": {
            "200": {
                "description": "The rows. `Stepgraph-Note` headers tell what they leave out.",
                "content": {
                    "application/json": {
                        "schema": {
                            "type": "array", "items": { "type": "object", "properties": columns }
                        },
                    },
                    "text/csv": text,
                    "text/tab-separated-values": text,
                    XLSX: {},
                    "text/html": text,
                    "application/sparql-query": text,
                },
            },
            "default": { "$ref": "#/components/responses/Failure" },
        },
    })
}

fn parameter(parameter: &Parameter) -> Value {
    json!({
        "name": parameter.name,
        "in": "query",
        "required": parameter.required,
        "description": parameter.description,
        "schema": { "type": match parameter.kind {
            Kind::Number => "number",
            Kind::Switch => "boolean",
            _ => "string",
        } },
    })
}

fn column(column: &Column) -> Value {
    let types: &[_] = match column.kind {
        ColumnKind::Integer => &["integer", "null"],
        ColumnKind::Number | ColumnKind::Duration => &["number", "null"],
        ColumnKind::Value => &["number", "string", "null"],
        _ => &["string", "null"],
    };
    json!({ "type": types, "description": column.description })
}
