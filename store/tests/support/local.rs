//! A small store to push to a stand-in.

use super::stand_in::{Reply, StandIn};
use super::{all_quads, open, put};
use stepgraph_store::*;
use tempfile::TempDir;

pub struct Local {
    pub store: Embedded,
    pub folder: TempDir,
    pub options: RemoteOptions,
    pub take_over: bool,
}

impl Local {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().expect("a scratch folder");
        let store = open(&folder, Access::Create, Engine::Memory);
        put(&store, "a", "many 12; line 1 p o");
        put(&store, "b", "fact s p o; line 1 p o");
        let mut options = RemoteOptions::default();
        options.retries = 0;
        Self { store, folder, options, take_over: false }
    }

    pub fn push(&self, server: &StandIn) -> Result<PushReport, Error> {
        let mut push = Push::new(&self.store, self.folder.path(), "1");
        (push.chunk_bytes, push.take_over) = (400, self.take_over);
        push.run(&server.url, &self.options, &mut |_| ())
    }

    pub fn connect(&self, server: &StandIn) -> Result<Endpoint, Error> {
        Endpoint::connect(&server.url, None, &self.options)
    }

    pub fn is_mirrored_on(&self, server: &StandIn) -> bool {
        all_quads(&self.connect(server).expect("our data")) == all_quads(&self.store)
    }
}

pub fn message<T>(result: Result<T, Error>) -> String {
    result.err().expect("it should fail").to_string()
}

/// Carries out `count` requests, and loses the answer to the last.
pub fn fail_after(server: &StandIn, mut count: i32) {
    server.behave(move |_, carry_out| {
        count -= 1;
        let reply = (count >= 0).then(carry_out);
        reply.filter(|_| count > 0).unwrap_or(Reply::new(500, ""))
    });
}
