//! `/questions`, and its OpenAPI description.

use crate::running::Running;

#[test]
fn an_answer_is_what_ask_prints() {
    let server = Running::fleet(&[]);
    for (format, accept) in [
        ("csv", "text/csv"),
        ("json", "application/json"),
        ("json", "*/*"),
        ("tsv", "text/tab-separated-values"),
    ] {
        let printed =
            server.sandbox.ok(&["ask", "exceedances", "--product", "P-200", "--format", format]);
        assert!(printed.contains("WINTER-101"));
        assert_eq!(
            server.get("questions/exceedances?product=P-200&from=&to=", accept).with_status(200),
            printed
        );
        let by_name = server
            .get(&format!("questions/exceedances?product=P-200&format={format}"), "text/html");
        assert_eq!(by_name.with_status(200), printed);
    }
    let query =
        server.get("questions/materials-of?product=P-200&format=sparql", "*/*").with_status(200);
    assert!(server.select(&query).join("\n").contains("bronze"));
}

#[test]
fn wrong_parameters_are_errors_and_never_empty_tables() {
    let server = Running::fleet(&[]);
    server.get("questions/bom?product=P-20", "text/csv").refused(404, "P-200");
    server.get("questions/bom", "text/csv").refused(400, "product");
    server.get("questions/exceedances?prodcut=P-200", "text/csv").refused(400, "prodcut");
    server.get("questions/exceedances?from=yesterday", "text/csv").refused(400, "yesterday");
    server.get("questions/bomb", "*/*").refused(404, "bom");
    let page = server.get("questions/bom?product=P-20", "text/html").with_status(404);
    assert!(page.contains("value=\"P-20\"") && page.contains("did you mean"));
}

#[test]
fn every_question_has_a_form_and_an_openapi_path() {
    let server = Running::fleet(&[]);
    let (list, api) =
        (server.get("questions", "*/*").json(200), server.get("openapi.json", "*/*").json(200));
    assert!(list.as_array().unwrap().len() >= 16);
    for question in list.as_array().unwrap() {
        let path = format!("questions/{}", question["name"].as_str().unwrap());
        let (form, described) =
            (server.page(&path), &api["paths"][format!("/{path}")]["get"]["parameters"]);
        for (at, parameter) in question["parameters"].as_array().unwrap().iter().enumerate() {
            assert!(form.contains(&format!("name={}", parameter["name"])), "{path}");
            assert_eq!(described[at]["name"], parameter["name"]);
        }
    }
    assert!(server.get("questions", "text/csv").with_status(200).contains("\nbom,"));
    assert_eq!(
        server.get("suggestions?kind=location&q=jetty", "*/*").json(200).as_array().unwrap().len(),
        1
    );
}
