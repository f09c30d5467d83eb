//! Chooses the proxy for an address from the environment.

use crate::Error;
use std::env;
use ureq::Proxy;
use ureq::http::Uri;

/// Left to itself, ureq takes any of the variables for either scheme.
pub(super) fn for_address(uri: &Uri) -> Result<Option<Proxy>, Error> {
    let is_this_machine = matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]"));
    if is_this_machine || Proxy::try_from_env().is_some_and(|any| any.is_no_proxy(uri)) {
        return Ok(None);
    }
    let setting = setting(uri.scheme_str().unwrap_or_default(), |name| env::var(name).ok());
    // The value is not repeated: it may hold a password.
    let invalid = |name| Error::Invalid(format!("{name} is not the address of a proxy"));
    setting.map(|(name, value)| Proxy::new(&value).map_err(|_| invalid(name))).transpose()
}

/// The name and the value of the variable that holds for a scheme.
fn setting(scheme: &str, value_of: impl Fn(&str) -> Option<String>) -> Option<(String, String)> {
    let names = [scheme, "all"].map(|kind| format!("{kind}_proxy"));
    names.into_iter().flat_map(|name| [name.clone(), name.to_uppercase()]).find_map(|name| {
        let value = value_of(&name).filter(|value| !value.is_empty())?;
        Some((name, value))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_scheme_has_its_own_variables() {
        for (scheme, set, expected) in [
            ("http", &["HTTPS_PROXY", "https_proxy"][..], None),
            ("https", &["HTTP_PROXY", "http_proxy"], None),
            ("http", &["HTTPS_PROXY", "HTTP_PROXY", "all_proxy"], Some("HTTP_PROXY")),
            ("https", &["HTTPS_PROXY", "https_proxy"], Some("https_proxy")),
            ("https", &["http_proxy", "ALL_PROXY"], Some("ALL_PROXY")),
        ] {
            let chosen = super::setting(scheme, |name| set.contains(&name).then(|| "x".into()));
            assert_eq!(chosen.map(|(name, _)| name).as_deref(), expected);
        }
    }
}
