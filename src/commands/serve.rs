//! `stepgraph serve`.

use crate::context::Context;
use anyhow::Context as _;
use std::fs;
use std::io::{self, Write};
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;
use stepgraph_server::{Limits, Server, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// The address to listen on; port 0 takes any free one
    #[arg(long, value_name = "HOST:PORT", value_parser = address)]
    #[arg(default_value_t = Settings::default().bind)]
    bind: SocketAddr,
    /// A folder of further questions, one .rq file each
    #[arg(long, env = "STEPGRAPH_QUESTIONS", value_name = "DIR")]
    questions: Option<PathBuf>,
    /// Write no line for each request to standard error
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    access: AccessArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
struct AccessArgs {
    /// The bearer token that may upload and remove sources; without one, writes are off
    #[arg(long, env = "STEPGRAPH_TOKEN", hide_env_values = true, value_parser = token)]
    token: Option<String>,
    /// Take that token from a file, where other users cannot see it
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Demand the token for reading too
    #[arg(long)]
    private: bool,
    /// A second token that may only read; implies --private
    #[arg(long, env = "STEPGRAPH_READ_TOKEN", hide_env_values = true, value_name = "TOKEN")]
    #[arg(value_parser = token)]
    read_token: Option<String>,
    /// A host name to answer to, beside addresses, localhost and the host of the base
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// Let pages of this origin call the server, such as https://app.example.com, or * for all
    #[arg(long, value_name = "ORIGIN", value_parser = origin)]
    cors: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits (a SIZE is bytes, or has K, M or G)")]
struct LimitArgs {
    /// How long an answer may take
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(default_value = Limits::default().time.as_secs().to_string())]
    timeout: Duration,
    /// The memory that one query may hold
    #[arg(long, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = mebibytes(Limits::default().memory))]
    max_memory: u64,
    /// The size of one answer
    #[arg(long, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = mebibytes(Limits::default().result))]
    max_result: u64,
    /// How many queries run at once; others wait their turn
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    #[arg(default_value = Limits::default().concurrency.to_string())]
    max_concurrent: u16,
    /// The size of one upload
    #[arg(long, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = mebibytes(Limits::default().upload))]
    max_upload: u64,
    /// The size of a query's text
    #[arg(long, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = mebibytes(Limits::default().query.bytes as u64))]
    max_query_size: u64,
    /// How deeply a query's brackets may nest
    #[arg(long, value_name = "N", default_value_t = Limits::default().query.depth)]
    max_query_depth: usize,
    /// How many patterns and operators a query may have
    #[arg(long, value_name = "N", default_value_t = Limits::default().query.operators)]
    max_query_operators: usize,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let mut settings = self.access.settings()?;
        (settings.bind, settings.log_requests) = (self.bind, !self.quiet);
        settings.limits = self.limits.limits();
        if let Some(folder) = &self.questions {
            settings.questions = settings.questions.with_folder(folder)?;
        }
        let exposed = !self.bind.ip().is_loopback() && !settings.private;
        let repository = context.serve()?;
        let server = match repository.store() {
            Ok(store) => Server::for_store(store.clone(), context.folder(), settings)?,
            Err(_) => Server::for_endpoint(repository.sparql().clone(), settings)?,
        };
        drop(repository);
        if exposed {
            eprintln!("note: anyone who can reach {} may read all data; see --private", self.bind);
        }
        writeln!(io::stdout(), "Serving at {}", server.url())?;
        Ok(server.run()?)
    }
}

impl AccessArgs {
    fn settings(self) -> anyhow::Result<Settings> {
        let from_file = |path: PathBuf| {
            let text = fs::read_to_string(&path).map_err(anyhow::Error::from);
            let checked = text.and_then(|text| token(text.trim()).map_err(anyhow::Error::msg));
            checked.with_context(|| path.display().to_string())
        };
        let mut settings = Settings::default();
        settings.write_token = self.token_file.map(from_file).transpose()?.or(self.token);
        settings.private = self.private || self.read_token.is_some();
        settings.read_token = self.read_token;
        settings.allowed_hosts = self.allow_host;
        settings.cors_origins = self.cors;
        if settings.private && settings.write_token.is_none() && settings.read_token.is_none() {
            let message = "--private needs --token, --token-file or --read-token\n";
            return Err(
                clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).into()
            );
        }
        Ok(settings)
    }
}

impl LimitArgs {
    fn limits(self) -> Limits {
        let mut limits = Limits::default();
        limits.time = self.timeout;
        limits.memory = self.max_memory;
        limits.result = self.max_result;
        limits.concurrency = self.max_concurrent.into();
        limits.upload = self.max_upload;
        limits.query.bytes = self.max_query_size.try_into().unwrap_or(usize::MAX);
        limits.query.depth = self.max_query_depth;
        limits.query.operators = self.max_query_operators;
        limits
    }
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| "expected a host and a port, such as 127.0.0.1:10303".into())
}

fn token(text: &str) -> Result<String, &'static str> {
    let fits_a_header = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic());
    fits_a_header.then(|| text.into()).ok_or("a token is printable ASCII without spaces")
}

fn origin(text: &str) -> Result<String, &'static str> {
    let origin = text.trim_end_matches('/').to_ascii_lowercase();
    let plain = |host: &str| host.bytes().all(|it| it.is_ascii_graphic() && !b"/*".contains(&it));
    let valid = origin == "*" || origin.split_once("://").is_some_and(|(_, host)| plain(host));
    valid.then_some(origin).ok_or("expected a scheme and a host, such as https://app.example.com")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let factor = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let bytes =
        digits.parse::<u64>().ok().zip(factor).and_then(|(n, factor)| n.checked_mul(factor));
    bytes.filter(|&bytes| bytes > 0).ok_or("expected a size above 0, such as 65536, 512K or 2G")
}

fn mebibytes(bytes: u64) -> String {
    format!("{}M", bytes >> 20)
}
