//! Listening, and stopping cleanly.

use crate::Settings;
use crate::app::App;
use crate::http::router;
use axum::serve::ListenerExt;
use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use stepgraph_store::{Announcement, Repository, ServerNote, Sparql, query};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::oneshot;
use tokio::time::timeout;

/// How long answers under way may go on after the signal to stop. Changes always finish.
const GRACE: Duration = Duration::from_secs(3);

/// A server that has its address and is ready to [`run`](Self::run).
///
/// ```no_run
/// # fn serve(data: std::sync::Arc<dyn stepgraph_store::Sparql>) -> std::io::Result<()> {
/// use stepgraph_server::{Server, Settings};
///
/// let server = Server::for_endpoint(data, Settings::default())?;
/// println!("{}", server.url());
/// server.run()
/// # }
/// ```
pub struct Server {
    app: App,
    listener: TcpListener,
    url: String,
    announcement: Option<Announcement>,
    signals: Signals,
    runtime: Runtime,
}

impl Server {
    /// Serves the store in `folder`, and tells commands on that folder to come through the server.
    pub fn for_store(
        store: Arc<dyn Repository>,
        folder: &Path,
        settings: Settings,
    ) -> io::Result<Self> {
        let mut server = Self::bind(store.clone(), Some(store), settings)?;
        let note = ServerNote::new(&server.url, &server.app.local_token);
        server.announcement = Some(note.announce(folder).map_err(io::Error::other)?);
        Ok(server)
    }

    /// Serves everything but the source files from any back end.
    pub fn for_endpoint(sparql: Arc<dyn Sparql>, settings: Settings) -> io::Result<Self> {
        Self::bind(sparql, None, settings)
    }

    fn bind(
        sparql: Arc<dyn Sparql>,
        repository: Option<Arc<dyn Repository>>,
        settings: Settings,
    ) -> io::Result<Self> {
        let listener = TcpListener::bind(settings.bind).map_err(|cause| {
            let address = settings.bind;
            let message = format!("cannot listen on {address}: {cause}; --bind names another");
            io::Error::new(cause.kind(), message)
        })?;
        listener.set_nonblocking(true)?;
        let url = format!("http://{}/", reachable(listener.local_addr()?));
        let stack = settings.limits.query.stack_size();
        let runtime = (Builder::new_multi_thread().enable_all().thread_stack_size(stack))
            .on_thread_start(move || query::declare_stack(stack))
            .build()?;
        // From here on a signal is a request to stop, even one that comes before `run`.
        let signals = runtime.block_on(async { Signals::listen() })?;
        let app = App::new(sparql, repository, settings, random_token()?);
        Ok(Self { app, listener, url, announcement: None, signals, runtime })
    }

    /// Where this machine reaches the server, such as `http://127.0.0.1:10303/`.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Answers requests until the process is interrupted or terminated.
    pub fn run(self) -> io::Result<()> {
        let Self { app, listener, announcement, mut signals, runtime, .. } = self;
        let app = Arc::new(app);
        let outcome = runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|connection| {
                let _ = connection.set_nodelay(true);
            });
            let service = router(app.clone()).into_make_service_with_connect_info::<SocketAddr>();
            let (stop, stopped) = oneshot::channel::<()>();
            let serving = axum::serve(listener, service).with_graceful_shutdown(async {
                let _ = stopped.await;
            });
            let mut serving = tokio::spawn(serving.into_future());
            signals.next().await;
            drop((announcement, stop));
            let wind_down = async {
                let ended = timeout(GRACE, &mut serving).await.is_ok();
                app.closing.send_replace(true);
                app.working.closed().await;
                if !ended {
                    let _ = timeout(GRACE, serving).await;
                }
            };
            tokio::select! {
                () = wind_down => Ok(()),
                () = signals.next() => Err(io::Error::other("stopped before all work had ended")),
            }
        });
        // After a second signal there may be work left, and dropping the runtime would wait for it.
        runtime.shutdown_timeout(Duration::from_millis(200));
        outcome
    }
}

fn reachable(mut address: SocketAddr) -> SocketAddr {
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    address
}

pub(crate) fn random_token() -> io::Result<String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(unix)]
struct Signals([tokio::signal::unix::Signal; 2]);

#[cfg(unix)]
impl Signals {
    fn listen() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?]))
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(not(unix))]
struct Signals;

#[cfg(not(unix))]
impl Signals {
    fn listen() -> io::Result<Self> {
        Ok(Self)
    }

    async fn next(&mut self) {
        let _ = tokio::signal::ctrl_c().await;
    }
}
