//! Who we are to another server. Nothing here is ever printed.

use crate::error::{At, Error};
use std::path::Path;
use std::{env, fmt, fs};

/// What to show a server that asks.
#[derive(Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Credentials {
    /// Nothing.
    #[default]
    Anonymous,
    /// A bearer token.
    Token(String),
    /// For basic or digest authentication, whichever the server asks for.
    Password {
        /// The user's name.
        user: String,
        /// The user's password.
        password: String,
    },
    /// For basic authentication with a server that does not ask for it: sent with every request.
    Basic {
        /// The user's name.
        user: String,
        /// The user's password.
        password: String,
    },
}

impl Credentials {
    /// From `STEPGRAPH_REMOTE_TOKEN`, or `STEPGRAPH_REMOTE_USER` and `STEPGRAPH_REMOTE_PASSWORD`,
    /// which `STEPGRAPH_REMOTE_SCHEME=basic` makes [`Basic`](Self::Basic).
    pub fn from_environment() -> Result<Self, Error> {
        let value = |name| env::var(format!("STEPGRAPH_REMOTE_{name}")).ok();
        Self::of(["TOKEN", "USER", "PASSWORD", "SCHEME"].map(value)).ok_or_else(|| {
            Error::Invalid(
                "set either STEPGRAPH_REMOTE_TOKEN (printable ASCII), or STEPGRAPH_REMOTE_USER and \
                 STEPGRAPH_REMOTE_PASSWORD; with those, STEPGRAPH_REMOTE_SCHEME can be `basic`"
                    .into(),
            )
        })
    }

    /// From a file with the line `token = ...`, or the lines `user = ...` and `password = ...`
    /// and perhaps `scheme = basic`.
    pub fn from_file(path: &Path) -> Result<Self, Error> {
        let text = fs::read_to_string(path).at(path)?;
        let settings =
            || text.trim_start_matches('\u{feff}').lines().filter_map(|line| line.split_once('='));
        let value = |name| {
            let setting = settings().find(|(key, _)| key.trim().eq_ignore_ascii_case(name));
            setting.map(|(_, value)| value.trim().to_owned())
        };
        let found = Self::of(["token", "user", "password", "scheme"].map(value));
        found.filter(|found| *found != Self::Anonymous).ok_or_else(|| {
            Error::Invalid(format!(
                "{} needs the line `token = ...`, or the lines `user = ...` and `password = ...` \
                 and perhaps `scheme = basic`",
                path.display()
            ))
        })
    }

    fn of(values: [Option<String>; 4]) -> Option<Self> {
        match values.map(|value| value.filter(|value| !value.is_empty())) {
            [None, None, None, _] => Some(Self::Anonymous),
            [Some(token), None, None, None] => {
                let token = token.trim();
                token.bytes().all(|byte| byte.is_ascii_graphic()).then(|| Self::Token(token.into()))
            }
            [None, Some(user), password, Some(scheme)] if scheme.eq_ignore_ascii_case("basic") => {
                Some(Self::Basic { user, password: password.unwrap_or_default() })
            }
            [None, Some(user), password, None] => {
                Some(Self::Password { user, password: password.unwrap_or_default() })
            }
            _ => None,
        }
    }

    /// A server's words, without any secret that it repeats.
    pub(super) fn redact(&self, text: &str) -> String {
        match self {
            Self::Token(token) => text.replace(token, "***"),
            Self::Password { password, .. } | Self::Basic { password, .. }
                if !password.is_empty() =>
            {
                text.replace(&self.basic().unwrap_or_default(), "***").replace(password, "***")
            }
            _ => text.to_owned(),
        }
    }

    pub(super) fn basic(&self) -> Option<String> {
        use base64::prelude::{BASE64_STANDARD, Engine};
        let (Self::Password { user, password } | Self::Basic { user, password }) = self else {
            return None;
        };
        Some(BASE64_STANDARD.encode(format!("{user}:{password}")))
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Credentials(..)")
    }
}
