//! Questions about one product, class or place.

use super::amount;
use crate::lab::Lab;
use crate::measure::{Run, agree, in_turn};
use crate::report::{Figure, Line, Unit};
use crate::server::{Answer, Server};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{fs, thread};
use walkdir::WalkDir;

pub struct Question {
    pub name: &'static str,
    parameters: &'static [(&'static str, &'static str)],
    /// Those that the baseline has too.
    pub columns: &'static [&'static str],
    /// The plainest SPARQL over the file layer that answers it for a generated fleet.
    baseline: &'static str,
}

macro_rules! questions {
    ($($name:literal $($parameter:ident = $value:literal)* => $($column:ident)*;)*) => {
        &[$(Question {
            name: $name,
            parameters: &[$((stringify!($parameter), $value)),*],
            columns: &[$(stringify!($column)),*],
            baseline: include_str!(concat!("../../baselines/", $name, ".rq")),
        }),*]
    };
}

pub const QUESTIONS: &[Question] = questions! {
    "environments-for-version" product = "P-0-0" version = "A" => environment;
    "items-in-class-at-location" class = "pump-0" location = "SITE-0-0" => item location;
    "exceedances" product = "SN-0-0" => environment property value lower upper;
    "readings" environment = "ENV-0-0" => property value;
    "exposure" product = "SN-0-0" => environment property count min max;
    "materials-of" product = "P-0-0" => product material;
    "location-history" product = "SN-0-0" => location;
    "describe-location" location = "SITE-0-0" => ;
    "classes-of" product = "SN-0-0" => class role;
    "bom" product = "P-0-0" => product;
    "where-used" product = "P-0-0-0-0" => product;
};

impl Question {
    fn path(&self) -> String {
        format!("/questions/{}", self.name)
    }

    pub fn ask(&self, server: &Server, repeats: usize) -> Result<Answer> {
        server.time((&self.path(), self.parameters), repeats)
    }

    fn ask_oxigraph(&self, server: &Server, repeats: usize) -> Result<Answer> {
        let query = format!("PREFIX mim: <https://w3id.org/stepgraph/mim#>\n{}", self.baseline);
        server.time(("/query", &[("query", &query)]), repeats)
    }

    fn check(&self, ours: &Answer, theirs: &Answer) -> Result<()> {
        let rows = ours.rows(self.columns)?;
        if theirs.time.cut_off {
            eprintln!("note: oxigraph gave no answer to {} to compare ours with", self.name);
        } else if self.columns.is_empty() {
            let position = theirs.rows(&["latitude", "longitude"])?;
            ensure!(
                position.iter().flatten().all(|angle| ours.mentions(angle)),
                "not {position:?}"
            );
        } else {
            agree("our answer", &rows, &theirs.rows(self.columns)?)?;
        }
        Ok(())
    }
}

/// A store's graphs are an ordinary oxigraph database, so the peer gets a compacted copy of them.
fn stock_database(lab: &Lab, store: &Path) -> Result<PathBuf> {
    let mut files = WalkDir::new(store).into_iter().flatten();
    let marker = files.find(|entry| entry.file_name() == "CURRENT");
    let marker = marker.context("the store has no RocksDB database")?;
    let copy = lab.copy(marker.path().parent().unwrap_or(store))?;
    Run::of(Command::new("oxigraph").args(["optimize", "--location"]).arg(&copy))?;
    Ok(copy)
}

pub fn against_oxigraph(lab: &Lab) -> Result<Vec<Line>> {
    let (fleet, repeats) = (lab.tenfold()?, lab.scale.requests);
    let database = stock_database(lab, &fleet.store)?;
    let server = Server::stepgraph(lab, &fleet.store)?;
    let size = amount(fleet.load.total("triples")?);
    let compare = |question: &Question| -> Result<Line> {
        let ours = question.ask(&server, repeats)?;
        // A query that is given up on must not run on beside the next.
        let theirs = question.ask_oxigraph(&Server::oxigraph(&database)?, repeats)?;
        question.check(&ours, &theirs)?;
        let line = Line::new(format!("`{}`, {size} triples", question.name), ours.time);
        Ok(line.against("oxigraph, file layer", theirs.time).ratio_at_most(0.1).at_most(0.02))
    };
    let lines = QUESTIONS.iter().map(|question| compare(question).context(question.name)).collect();
    fs::remove_dir_all(&database)?;
    lines
}

pub fn whole_process(lab: &Lab) -> Result<Vec<Line>> {
    let fleet = lab.fleet(1, 20)?;
    let ask = || {
        let question = ["ask", "environments-for-version", "--product", "P-0-0", "--version", "A"];
        let run = Run::of(lab.stepgraph(&fleet.store, &question).args(["--format", "csv"]))?;
        agree("the number of environments", &run.printed.lines().skip(1).count(), &10)?;
        Ok(run)
    };
    let [time] = in_turn(lab.scale.requests, [&ask])?;
    Ok(vec![Line::new("`ask` on a small store, whole process", time).at_most(0.1)])
}

/// Each client asks all the questions in turn, again and again.
pub fn throughput(lab: &Lab) -> Result<Vec<Line>> {
    let server = Server::stepgraph(lab, &lab.tenfold()?.store)?;
    let rounds = lab.scale.requests / 2;
    let client = || -> Result<()> {
        let agent = Server::client();
        let mut all = (0..rounds).flat_map(|_| QUESTIONS);
        all.try_for_each(|one| server.get(&agent, (&one.path(), one.parameters)).map(drop))
    };
    let measure = |(clients, who): (usize, &str)| {
        let start = Instant::now();
        thread::scope(|scope| {
            let threads: Vec<_> = (0..clients).map(|_| scope.spawn(client)).collect();
            threads.into_iter().try_for_each(|one| one.join().ok().context("a client panicked")?)
        })?;
        let rate = (clients * rounds * QUESTIONS.len()) as f64 / start.elapsed().as_secs_f64();
        Ok(Line::new(format!("Questions a second, {who}"), Figure::new(rate, Unit::Count)))
    };
    [(1, "1 client"), (8, "8 clients")].into_iter().map(measure).collect()
}
