//! Real servers, started on loopback for one test.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{fs, thread};
use tempfile::TempDir;

pub struct RealServer {
    pub graph_store: String,
    pub query: String,
    process: Child,
    _folder: TempDir,
}

impl RealServer {
    pub fn oxigraph() -> Self {
        let address = free_address();
        let arguments = ["serve", "--location", ".", "--bind", &address];
        Self::start(
            "oxigraph",
            &arguments,
            tempfile::tempdir().unwrap(),
            &address,
            ["store", "query"],
        )
    }

    /// With a low cap on rows.
    pub fn virtuoso() -> Self {
        let (folder, sql, http) = (tempfile::tempdir().unwrap(), free_address(), free_address());
        let settings = format!(
            "[Database]\nDatabaseFile = data.db\n[Parameters]\nServerPort = {sql}\nDisableUnixSocket = 1\n\
             [HTTPServer]\nServerPort = {http}\nServerThreads = 4\n[SPARQL]\nResultSetMaxRows = 50\n"
        );
        fs::write(folder.path().join("virtuoso.ini"), settings).unwrap();
        Self::start("virtuoso-t", &["-f"], folder, &http, ["sparql-graph-crud-auth", "sparql"])
    }

    fn start(
        program: &str,
        arguments: &[&str],
        folder: TempDir,
        address: &str,
        paths: [&str; 2],
    ) -> Self {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&folder).stdout(Stdio::null()).stderr(Stdio::null());
        let process = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
        let [graph_store, query] = paths.map(|path| format!("http://{address}/{path}"));
        let server = Self { graph_store, query, process, _folder: folder };
        let listens = (0..1200).any(|_| {
            thread::sleep(Duration::from_millis(100));
            TcpStream::connect(address).is_ok()
        });
        assert!(listens, "{program} did not start");
        server
    }
}

impl Drop for RealServer {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn free_address() -> String {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string()
}
