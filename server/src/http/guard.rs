//! Who may ask: the Host and Origin checks, and tokens.

use super::Failure;
use crate::Settings;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::net::IpAddr;

/// What a request may do, each level including those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    Anyone,
    Read,
    Write,
    Local,
}

pub(super) struct Guard<'a> {
    pub settings: &'a Settings,
    pub base: &'a Uri,
    pub headers: &'a HeaderMap,
}

impl Guard<'_> {
    fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap_or("?"))
    }

    /// A foreign site can point its own name at this machine, and its pages then count as ours.
    /// It cannot do that with an address, or with a name that the operator chose.
    pub fn check_host(&self) -> Result<(), Failure> {
        let Some(written) = self.header("host") else { return Ok(()) };
        let host = host_of(written);
        let is_address = host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        if is_address
            || host == "localhost"
            || self.base.host().is_some_and(|ours| ours.eq_ignore_ascii_case(&host))
            || self.is_allowed_host(&host)
            || self.is_allowed_host("*")
        {
            return Ok(());
        }
        Err(Failure::forbidden(format!(
            "the Host '{written}' is not one of this server's names; --allow-host adds one"
        )))
    }

    fn is_allowed_host(&self, host: &str) -> bool {
        let same = |allowed: &String| allowed == host || host_of(allowed) == host;
        !host.is_empty() && self.settings.allowed_hosts.iter().any(same)
    }

    pub fn check_origin(&self) -> Result<(), Failure> {
        let refusal = |whose: &str| {
            Failure::forbidden(format!("pages of {whose} may not call this server; see --cors"))
        };
        match self.header("origin") {
            Some(origin) if self.is_trusted_origin(origin) => Ok(()),
            Some(origin) => Err(refusal(&format!("the Origin '{origin}'"))),
            // An image or script tag sends no Origin. Following a link from elsewhere is fine.
            None if matches!(self.header("sec-fetch-site"), Some("cross-site" | "same-site"))
                && self.header("sec-fetch-mode") != Some("navigate") =>
            {
                Err(refusal("other sites"))
            }
            None => Ok(()),
        }
    }

    fn is_trusted_origin(&self, origin: &str) -> bool {
        let listed = |listed: &String| listed == "*" || listed.eq_ignore_ascii_case(origin);
        if self.settings.cors_origins.iter().any(listed) {
            return true;
        }
        let Some((_, authority)) = origin.split_once("://") else { return false };
        // A proxy may replace the Host header, but the browser still names the public address.
        let ours = [self.header("host"), self.base.authority().map(Authority::as_str)];
        ours.into_iter().flatten().any(|ours| ours.eq_ignore_ascii_case(authority))
            || self.is_allowed_host(&host_of(authority))
    }

    pub fn check_access(&self, needed: Access, local_token: &str) -> Result<(), Failure> {
        let settings = self.settings;
        let open = !settings.private && settings.read_token.is_none();
        let shown = self.access_shown(local_token);
        if shown >= needed || (open && needed == Access::Read) {
            return Ok(());
        }
        let challenge = |message: &str| {
            let failure = Failure::new(StatusCode::UNAUTHORIZED, message);
            failure.header(header::WWW_AUTHENTICATE, "Bearer realm=\"stepgraph\"")
        };
        Err(match needed {
            Access::Local => Failure::forbidden("this address is for stepgraph's own commands"),
            Access::Write if settings.write_token.is_none() => {
                Failure::forbidden("writes are off; start the server with --token to allow them")
            }
            Access::Write if shown == Access::Read => {
                Failure::forbidden("this token may only read; writes need the bearer write token")
            }
            Access::Write => challenge("writes need the header `Authorization: Bearer TOKEN`"),
            Access::Read | Access::Anyone => challenge(
                "this server is private: send `Authorization: Bearer TOKEN`, or in a browser give \
                 the token as the password",
            )
            .header(header::WWW_AUTHENTICATE, "Basic realm=\"stepgraph\", charset=\"UTF-8\""),
        })
    }

    fn access_shown(&self, local_token: &str) -> Access {
        let authorization = self.header("authorization").unwrap_or_default();
        let (scheme, credentials) = authorization.split_once(' ').unwrap_or_default();
        let level = |token: &[u8]| {
            let known = [
                (Some(local_token), Access::Local),
                (self.settings.write_token.as_deref(), Access::Write),
                (self.settings.read_token.as_deref(), Access::Read),
            ];
            let found = known.iter().find(|(known, _)| known.is_some_and(|it| same(it, token)));
            found.map_or(Access::Anyone, |&(_, access)| access)
        };
        if scheme.eq_ignore_ascii_case("bearer") {
            return level(credentials.trim().as_bytes());
        }
        // A browser repeats a password unasked, so a password never writes.
        let pair = STANDARD.decode(credentials.trim()).unwrap_or_default();
        match pair.iter().position(|&byte| byte == b':') {
            Some(colon) if scheme.eq_ignore_ascii_case("basic") => {
                level(&pair[colon + 1..]).min(Access::Read)
            }
            _ => Access::Anyone,
        }
    }
}

fn host_of(authority: &str) -> String {
    let parsed = authority.parse::<Authority>().ok().filter(|_| !authority.contains('@'));
    parsed.map(|authority| authority.host().to_ascii_lowercase()).unwrap_or_default()
}

/// Takes as long for a nearly right token as for a wholly wrong one.
fn same(known: &str, given: &[u8]) -> bool {
    let difference = known.bytes().zip(given).fold(0, |sum, (a, b)| sum | (a ^ b));
    !known.is_empty() && known.len() == given.len() && std::hint::black_box(difference) == 0
}
