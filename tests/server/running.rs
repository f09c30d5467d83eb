//! A server on a free port, and requests to it.

use crate::common::{Sandbox, part21, repository_file, text};
use oxrdf::{Graph, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;
use ureq::http::{HeaderMap, Request};

pub const BASE: &str = "http://localhost:10303/";
pub const TOKEN: (&str, &str) = ("authorization", "Bearer secret");

pub struct Running {
    pub process: Child,
    pub sandbox: Sandbox,
    pub url: String,
}

pub struct Response {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
    /// Whether the body ended as HTTP says that a whole one does.
    pub complete: bool,
}

pub fn fleet() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&["load", &repository_file("examples/fleet.stp")]);
    sandbox
}

/// A file with a product for each id and name, written as Part 21 strings.
pub fn products(products: &[(impl AsRef<str>, &str)]) -> String {
    let mut text =
        "#1=APPLICATION_CONTEXT('design');\n#2=PRODUCT_CONTEXT('',#1,'mechanical');\n".to_owned();
    for (number, (id, name)) in products.iter().enumerate() {
        text += &format!("#{}=PRODUCT('{}','{name}',$,(#2));\n", number + 3, id.as_ref());
    }
    part21("AUTOMOTIVE_DESIGN", &text)
}

pub fn encoded(text: &str) -> String {
    let byte = |byte: u8| {
        if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") }
    };
    text.bytes().map(byte).collect()
}

pub fn graph(text: &str, format: RdfFormat) -> Graph {
    RdfParser::from_format(format).for_slice(text).map(|quad| Triple::from(quad.unwrap())).collect()
}

/// The addresses that a page links to or loads.
pub fn addresses(page: &str) -> Vec<String> {
    let after = |attribute| page.split(attribute).skip(1);
    let values =
        after(" href=\"").chain(after(" src=\"")).map(|rest| rest.split('"').next().unwrap());
    values.map(|address| address.replace("&amp;", "&")).collect()
}

/// The path that a relative address leads to from the page at `from`.
pub fn resolve(from: &str, address: &str) -> String {
    let from = from.split('?').next().unwrap();
    let address = address.split('#').next().unwrap();
    if address.is_empty() || address.starts_with('?') {
        return format!("{from}{address}");
    }
    let mut folder: Vec<_> = from.split('/').collect();
    folder.pop();
    let mut rest = address.strip_prefix("./").unwrap_or(address);
    while let Some(shorter) = rest.strip_prefix("../") {
        assert!(folder.pop().is_some(), "{address} leaves the site from {from}");
        rest = shorter;
    }
    folder.push(rest);
    folder.join("/")
}

impl Running {
    pub fn fleet(flags: &[&str]) -> Self {
        Self::start(fleet(), flags)
    }

    pub fn start(sandbox: Sandbox, flags: &[&str]) -> Self {
        let mut command = sandbox.command(&[&["serve", "--bind", "127.0.0.1:0"], flags].concat());
        let log = File::create(sandbox.path("server.log")).unwrap();
        let mut process = command.stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = line.split_whitespace().last().unwrap_or_default().to_owned();
        let running = Self { process, sandbox, url };
        assert!(running.url.starts_with("http://127.0.0.1:"), "{}", running.log());
        running
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.sandbox.path("server.log")).unwrap()
    }

    pub fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Response {
        let config =
            ureq::Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
        let agent = config.timeout_global(Some(Duration::from_secs(240))).build().new_agent();
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request =
            headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let response = match method {
            "GET" | "HEAD" | "DELETE" | "OPTIONS" => agent.run(request.body(()).unwrap()),
            _ => agent.run(request.body(body).unwrap()),
        };
        let (head, body) = response.unwrap().into_parts();
        let mut bytes = Vec::new();
        let complete = body.into_reader().read_to_end(&mut bytes).is_ok();
        Response {
            status: head.status.as_u16(),
            headers: head.headers,
            body: text(&bytes),
            complete,
        }
    }

    pub fn get(&self, path: &str, accept: &str) -> Response {
        self.send("GET", path, &[("accept", accept)], b"")
    }

    pub fn page(&self, path: &str) -> String {
        self.get(path, "text/html").with_status(200)
    }

    pub fn query(&self, query: &str, accept: &str) -> Response {
        let headers = [("content-type", "application/sparql-query"), ("accept", accept)];
        self.send("POST", "sparql", &headers, query.as_bytes())
    }

    /// The lines of a query's answer as CSV, without the headings.
    pub fn select(&self, query: &str) -> Vec<String> {
        self.query(query, "text/csv").with_status(200).lines().skip(1).map(String::from).collect()
    }

    pub fn put(&self, path: &str, body: impl AsRef<[u8]>) -> Response {
        self.send("PUT", &format!("sources/{path}"), &[TOKEN], body.as_ref())
    }

    /// A connection on which the text has been sent as it is.
    pub fn connect(&self, request: &str) -> TcpStream {
        let address = self.url.trim_start_matches("http://").trim_end_matches('/');
        let mut connection = TcpStream::connect(address).unwrap();
        connection.write_all(request.as_bytes()).unwrap();
        connection
    }

    /// The most memory that the process has had, in MiB, where the system tells.
    pub fn peak_memory(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? >> 10)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Response {
    pub fn header(&self, name: &str) -> String {
        let values = self.headers.get_all(name).iter().map(|value| value.to_str().unwrap());
        values.collect::<Vec<_>>().join(", ")
    }

    #[track_caller]
    pub fn with_status(self, status: u16) -> String {
        assert!(self.status == status && self.complete, "{}: {:.2000}", self.status, self.body);
        self.body
    }

    #[track_caller]
    pub fn refused(self, status: u16, cause: &str) {
        let body = self.with_status(status);
        assert!(body.contains(cause), "{body}");
    }

    #[track_caller]
    pub fn json(self, status: u16) -> serde_json::Value {
        serde_json::from_str(&self.with_status(status)).unwrap()
    }
}
