//! Retries and authentication, against imitations of what servers answer.

mod support;

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use stepgraph_store::*;
use support::local::{Local, message};
use support::stand_in::{Reply, StandIn};
use support::*;

#[test]
fn busy_answers_are_retried_when_the_server_says() {
    let (mut local, server) = (Local::new(), StandIn::start());
    let mut count = 0;
    server.behave(move |_, carry_out| {
        count += 1;
        match count {
            4 => Reply::new(503, "Retry-After: 1\r\n"),
            9 => Reply::new(502, ""),
            12 => Reply::new(429, "Retry-After: Sun, 06 Nov 1994 08:49:37 GMT\r\n"),
            _ => carry_out(),
        }
    });
    local.options.retries = 1;
    let start = Instant::now();
    local.push(&server).unwrap();
    assert!(start.elapsed() >= Duration::from_secs(1));
    assert!(local.is_mirrored_on(&server));
}

#[test]
fn credentials_are_sent_as_asked_and_never_shown() {
    let password = Credentials::Password { user: "ann".into(), password: "hunter2".into() };
    for (credentials, challenge, expected) in [
        (Credentials::Token("hunter2".into()), "Bearer", "Bearer hunter2"),
        (password.clone(), "Basic realm=\"x\"", "Basic YW5uOmh1bnRlcjI="),
        (password, "Digest realm=\"x\", nonce=\"1\", qop=\"auth\"", "Digest username=\"ann\""),
    ] {
        let (mut local, server, seen) =
            (Local::new(), StandIn::start(), Arc::new(Mutex::new(Vec::new())));
        let record = Arc::clone(&seen);
        server.behave(move |request, carry_out| match request.headers.get("authorization") {
            Some(given) => {
                record.lock().unwrap().push(given.clone());
                carry_out()
            }
            None => Reply::new(401, &format!("WWW-Authenticate: {challenge}\r\n")),
        });
        assert!(message(local.push(&server)).contains("STEPGRAPH_REMOTE_USER"));
        local.options.credentials = credentials;
        local.push(&server).unwrap();
        assert!(seen.lock().unwrap().iter().all(|given| given.starts_with(expected)));
        server.behave(|_, _| Reply { body: b"hunter2 is wrong".into(), ..Reply::new(400, "") });
        assert!(message(local.push(&server)).ends_with("*** is wrong"));
    }
    let in_address =
        Endpoint::connect("http://ann:hunter2@127.0.0.1/", None, &RemoteOptions::default());
    assert!(!message(in_address).contains("hunter2"));
}

#[test]
fn the_password_goes_out_only_as_a_401_asks() {
    let digest = r#"Digest realm="a, Basic b", nonce="1", qop="auth,auth-int""#;
    for (status, challenges, expected) in [
        (403, vec![], None),
        (403, vec!["Basic realm=x".to_owned()], None),
        (401, vec![], None),
        (401, vec!["Negotiate YWJj==".into(), r#"Bearer realm="Basic, Basic x""#.into()], None),
        (401, vec![r#"Negotiate, Bearer realm="x", basic realm="y""#.into()], Some("Basic ")),
        (401, vec![format!("Basic realm=\"x\", {digest}")], Some("realm=\"a, Basic b\"")),
        (401, vec![format!("{digest}, Basic realm=\"x\"")], Some("realm=\"a, Basic b\"")),
        (401, vec!["Digest realm=x, nonce=1, algorithm=X".into(), digest.into()], Some("Digest ")),
    ] {
        let (mut local, server, seen) =
            (Local::new(), StandIn::start(), Arc::new(Mutex::new(None)));
        let headers: String =
            challenges.iter().map(|it| format!("WWW-Authenticate: {it}\r\n")).collect();
        let record = Arc::clone(&seen);
        server.behave(move |request, carry_out| match request.headers.get("authorization") {
            Some(given) => {
                *record.lock().unwrap() = Some(given.clone());
                carry_out()
            }
            None => Reply::new(status, &headers),
        });
        let (user, password) = (String::from("ann"), String::from("hunter2"));
        local.options.credentials =
            Credentials::Password { user: user.clone(), password: password.clone() };
        let (outcome, given) = (local.push(&server), seen.lock().unwrap().clone());
        if let Some(expected) = expected {
            assert!(outcome.is_ok() && given.unwrap().contains(expected), "{challenges:?}");
            continue;
        }
        assert_eq!(given, None, "{challenges:?}");
        assert!(message(outcome).contains("STEPGRAPH_REMOTE_SCHEME=basic"));
        local.options.credentials = Credentials::Basic { user, password };
        local.push(&server).unwrap();
    }
}

#[test]
fn a_query_is_repeated_if_its_failure_may_pass_but_not_after_a_timeout() {
    let neptune = |code| {
        format!("{{\n\"requestId\": \"1\",\n\"code\": \"{code}\",\n\"detailedMessage\": \"Why.\"}}")
    };
    for (status, words, runs) in [
        (504, String::new(), 1),
        (503, "Query timed out".into(), 1),
        (503, "Query evaluation took too long".into(), 1),
        (429, r#"{"exception": "Operation timed out."}"#.into(), 1),
        (500, neptune("TimeLimitExceededException"), 1),
        (400, neptune("MalformedQueryException"), 1),
        (500, "A fault".into(), 1),
        (500, neptune("ConcurrentModificationException"), 2),
        (500, neptune("ThrottlingException"), 2),
        (503, "Starting up".into(), 2),
    ] {
        let (mut local, server, count) = (Local::new(), StandIn::start(), Arc::new(Mutex::new(0)));
        local.push(&server).unwrap();
        local.options.retries = 1;
        let (endpoint, counter, body) =
            (local.connect(&server).unwrap(), Arc::clone(&count), words.clone());
        server.behave(move |request, carry_out| {
            if !request.query().contains("?slow") {
                return carry_out();
            }
            *counter.lock().unwrap() += 1;
            Reply { body: body.clone().into(), ..Reply::new(status, "") }
        });
        let error = message(try_ask(&endpoint, "SELECT * { ?slow ?p ?o }"));
        assert_eq!(*count.lock().unwrap(), runs, "{status} {words}");
        assert_eq!(error.ends_with("Exception: Why."), words.contains("Why."), "{error}");
    }
}
