//! Answers a server's challenges (RFC 9110, section 11).

use super::Credentials;
use digest_auth::{AuthContext, HttpMethod, WwwAuthenticateHeader};
use ureq::http::{HeaderMap, Method, Uri, header};

/// The kind of authentication that the server has asked for.
pub(super) enum Scheme {
    Unasked,
    Basic,
    Digest(WwwAuthenticateHeader),
}

impl Scheme {
    /// Takes up the best challenge of a 401 answer, and tells whether there was one to take up.
    pub fn accept(&mut self, headers: &HeaderMap) -> bool {
        let values = headers.get_all(header::WWW_AUTHENTICATE).iter();
        let offered: Vec<_> = values
            .flat_map(|value| challenges(&String::from_utf8_lossy(value.as_bytes())))
            .collect();
        let of = |scheme| offered.iter().filter(move |challenge| challenge.scheme == scheme);
        let digest = of("digest").find_map(|it| digest_auth::parse(&it.parameters.join(", ")).ok());
        *self = match (digest, &*self) {
            (Some(challenge), _) => Self::Digest(challenge),
            // A server that has asked for digest is never sent the password itself.
            (None, Self::Unasked | Self::Basic) if of("basic").next().is_some() => Self::Basic,
            _ => return false,
        };
        true
    }

    /// The value of the `Authorization` header.
    pub fn authorization(
        &mut self,
        credentials: &Credentials,
        method: &Method,
        uri: &Uri,
    ) -> Option<String> {
        match (credentials, self) {
            (Credentials::Token(token), _) => Some(format!("Bearer {token}")),
            (Credentials::Basic { .. }, _) | (_, Self::Basic) => {
                Some(format!("Basic {}", credentials.basic()?))
            }
            (Credentials::Password { user, password }, Self::Digest(challenge)) => {
                let (target, method) =
                    (uri.path_and_query()?.as_str(), HttpMethod::from(method.as_str()));
                let context =
                    AuthContext::new_with_method(user, password, target, None::<&[u8]>, method);
                challenge.respond(&context).ok().map(|answer| answer.to_header_string())
            }
            _ => None,
        }
    }
}

#[derive(Debug, PartialEq)]
struct Challenge {
    /// In lower case.
    scheme: String,
    /// Each as `name=value`, with the name in lower case.
    parameters: Vec<String>,
}

/// Commas part both challenges and their parameters. A challenge starts with a word that no `=` follows.
fn challenges(header: &str) -> Vec<Challenge> {
    let mut found: Vec<Challenge> = Vec::new();
    for element in list_elements(header) {
        let (word, rest) =
            element.split_at(element.find([' ', '\t', '=']).unwrap_or(element.len()));
        let mut parameter = element;
        if !rest.trim_start().starts_with('=') {
            found.push(Challenge { scheme: word.to_ascii_lowercase(), parameters: Vec::new() });
            parameter = rest;
        }
        if let (Some(challenge), Some((name, value))) =
            (found.last_mut(), parameter.split_once('='))
        {
            let name = name.trim().to_ascii_lowercase();
            challenge.parameters.push(format!("{name}={}", value.trim()));
        }
    }
    found
}

/// Splits at the commas that are not inside quotes.
fn list_elements(header: &str) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let is_separator = move |letter| {
        match letter {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = is_quoted,
            '"' => is_quoted = !is_quoted,
            _ => {}
        }
        letter == ',' && !is_quoted
    };
    header.split(is_separator).map(str::trim).filter(|element| !element.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn challenges_come_back_however_they_are_listed() {
        let mut random = fastrand::Rng::with_seed(18);
        let values = ["MD5", "\"\"", "\"a, Basic b\"", r#""\", Digest realm=\\""#, "\"=\""];
        for _ in 0..2000 {
            let (mut elements, mut expected) = (Vec::new(), Vec::new());
            for _ in 0..random.usize(1..4) {
                let scheme = ["Basic", "DIGEST", "Negotiate"][random.usize(..3)];
                let mut parameters = Vec::new();
                elements.push(scheme.to_owned());
                for place in 0..random.usize(..4) {
                    let value = values[random.usize(..values.len())];
                    let written = format!("Name{place}{}{value}", ["=", " = "][random.usize(..2)]);
                    match (place, elements.last_mut()) {
                        (0, Some(first)) => *first += &format!(" {written}"),
                        _ => elements.push(written),
                    }
                    parameters.push(format!("name{place}={value}"));
                }
                expected.push(Challenge { scheme: scheme.to_lowercase(), parameters });
            }
            let header = elements.join([",", ", ", " ,, "][random.usize(..3)]);
            assert_eq!(challenges(&header), expected, "{header}");
        }
    }
}
