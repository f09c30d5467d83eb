//! Starts stepgraph's server or oxigraph's on a free loopback port, and times answers.

use crate::answers;
use crate::lab::{Lab, Program};
use crate::measure::{Run, median};
use crate::report::{Figure, Unit};
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeSet;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};
use ureq::Agent;

/// An answer that takes longer is not waited for.
const PATIENCE: Duration = Duration::from_secs(20);
/// No question is asked again once this much has been spent on it.
const BUDGET: Duration = Duration::from_secs(2);

/// A path and its query parameters.
pub type Request<'a> = (&'a str, &'a [(&'a str, &'a str)]);

/// A running server. It is stopped when this is dropped.
pub struct Server {
    child: Child,
    address: SocketAddr,
}

/// The median time of a request, and the table that came back unless it was cut off.
pub struct Answer {
    pub time: Figure,
    csv: Option<String>,
}

impl Server {
    pub fn stepgraph(lab: &Lab, store: &Path) -> Result<Self> {
        Self::of(&lab.ours, store)
    }

    pub fn of(program: &Program, store: &Path) -> Result<Self> {
        Self::start(program.on(store, &["serve", "--quiet"]))
    }

    pub fn oxigraph(database: &Path) -> Result<Self> {
        let mut command = Command::new("oxigraph");
        command.args(["serve-read-only", "--union-default-graph", "--timeout-s"]);
        command.arg((PATIENCE.as_secs() + 1).to_string()).arg("--location").arg(database);
        Self::start(command)
    }

    fn start(mut command: Command) -> Result<Self> {
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?;
        command.arg("--bind").arg(address.to_string()).stdout(Stdio::null()).stderr(Stdio::null());
        let child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
        let mut server = Self { child, address };
        for _ in 0..6_000 {
            if let Some(status) = server.child.try_wait()? {
                bail!("{command:?} ended with {status}");
            } else if TcpStream::connect(address).is_ok() {
                return Ok(server);
            }
            thread::sleep(Duration::from_millis(20));
        }
        bail!("{command:?} did not start to listen")
    }

    /// A client that keeps its connection open.
    pub fn client() -> Agent {
        let config = Agent::config_builder().http_status_as_error(false).proxy(None);
        config.timeout_global(Some(PATIENCE)).build().into()
    }

    pub fn get(&self, client: &Agent, request: Request<'_>) -> Result<String> {
        self.get_as("text/csv", client, request)
    }

    /// One view of a page.
    pub fn page(&self, path: &str) -> Result<Run> {
        let (client, start) = (Self::client(), Instant::now());
        let printed = self.get_as("text/html", &client, (path, &[]))?;
        Ok(Run { seconds: start.elapsed().as_secs_f64(), peak: None, printed })
    }

    fn get_as(
        &self,
        kind: &str,
        client: &Agent,
        (path, parameters): Request<'_>,
    ) -> Result<String> {
        let request = client.get(format!("http://{}{path}", self.address));
        let request = request.header("Accept", kind).header("Accept-Encoding", "identity");
        let mut response = request.query_pairs(parameters.iter().copied()).call()?;
        let body = response.body_mut().read_to_string()?;
        ensure!(response.status() == 200, "{path} gave {}: {body}", response.status());
        Ok(body)
    }

    pub fn time(&self, request: Request<'_>, repeats: usize) -> Result<Answer> {
        let (client, began) = (Self::client(), Instant::now());
        let (mut seconds, mut csv) = (Vec::new(), None);
        while seconds.len() < repeats && began.elapsed() < BUDGET {
            let start = Instant::now();
            match self.get(&client, request) {
                Err(error) if matches!(error.downcast_ref(), Some(ureq::Error::Timeout(_))) => {
                    let time = Figure::new(PATIENCE.as_secs_f64(), Unit::Seconds);
                    return Ok(Answer { time: Figure { cut_off: true, ..time }, csv: None });
                }
                body => csv = Some(body?),
            }
            seconds.push(start.elapsed().as_secs_f64());
        }
        Ok(Answer { time: Figure::new(median(seconds), Unit::Seconds), csv })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Answer {
    pub fn rows(&self, columns: &[&str]) -> Result<BTreeSet<Vec<String>>> {
        answers::rows(self.csv.as_ref().context("the answer took too long")?, columns)
    }

    /// Whether a cell has this number in its text, as a position has its latitude.
    pub fn mentions(&self, number: &str) -> bool {
        self.csv.as_ref().is_some_and(|csv| csv.contains(number.trim_start_matches('-')))
    }
}
