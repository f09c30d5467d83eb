//! Which folder of a site each record gets.

use percent_encoding::percent_decode_str;
use std::collections::HashMap;
use stepgraph_ontology::iri;
use xxhash_rust::xxh3::xxh3_64;

/// In bytes: what most file systems allow a name, and what leaves the site's own path room.
const LONGEST_NAME: usize = 255;
const LONGEST_PATH: usize = 700;
/// What a record's folder holds. No id may take their place.
const OWN_FILES: [&str; 4] = ["index.html", "index.ttl", "index.jsonld", "readings.csv"];

pub(super) struct Place {
    /// Under the site's folder, with `/` between names.
    pub folder: String,
    /// Whether a web server that has the site at the base finds it by the record's IRI.
    pub answers_at_iri: bool,
    /// Whether the id has a slash, so that the folder lies deeper than the IRI's path.
    pub is_nested: bool,
}

impl Place {
    pub fn file(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    /// The address of its page, from the top of the site.
    pub fn page(&self) -> String {
        self.file("index.html").split('/').map(iri::segment).collect::<Vec<_>>().join("/")
    }
}

/// A web server decodes a path before it looks for the file, so a record's folder is the decoded
/// path of its IRI. Where that is no safe name, or is another's but for case, it is under `record/`.
pub(super) fn places(base: &str, iris: &[&str]) -> Vec<Place> {
    let paths = || iris.iter().map(|iri| iri.strip_prefix(base).unwrap_or(iri));
    let decoded = |path| percent_decode_str(path).decode_utf8_lossy().into_owned();
    let mut uses = HashMap::<_, usize>::new();
    paths().for_each(|path| *uses.entry(decoded(path).to_lowercase()).or_default() += 1);
    let place = |path| {
        let folder = decoded(path);
        if uses[&folder.to_lowercase()] == 1
            && folder.len() <= LONGEST_PATH
            && !folder.starts_with("source/")
            && folder.split('/').all(is_safe)
        {
            return Place { folder, answers_at_iri: true, is_nested: path.contains("%2F") };
        }
        let name = iri::key(path.rsplit('/').next().unwrap_or_default());
        let letters = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' });
        let letters: String = letters.take(40).collect();
        let folder = format!("record/{:016x}-{letters}", xxh3_64(path.as_bytes()));
        Place { folder, answers_at_iri: false, is_nested: false }
    };
    paths().map(place).collect()
}

/// Web servers hide or obey names that start with a dot, and Windows takes some for devices.
fn is_safe(name: &str) -> bool {
    let lower = name.to_lowercase();
    let stem = lower.split('.').next().unwrap_or_default();
    let is_device = ["con", "prn", "aux", "nul"].contains(&stem)
        || stem
            .strip_suffix(|c: char| c.is_ascii_digit())
            .is_some_and(|it| ["com", "lpt"].contains(&it));
    let forbidden = if cfg!(windows) { r#"\<>":|?*"# } else { r#"\<>""# };
    (1..=LONGEST_NAME).contains(&name.len())
        && !name.contains(|c: char| c.is_control() || forbidden.contains(c))
        && !name.starts_with('.')
        && !name.ends_with(['.', ' '])
        && !OWN_FILES.contains(&&*lower)
        && !is_device
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_ids(ids: &[&str]) -> Vec<Place> {
        let iris: Vec<_> = ids.iter().map(|id| format!("product/{}", iri::segment(id))).collect();
        places("http://example.com/", &iris.iter().map(String::as_str).collect::<Vec<_>>())
    }

    #[test]
    fn a_folder_is_the_decoded_path() {
        let places = of_ids(&["Kühlraum 3", "50%", "2024/07", "CON-1", "AUX7"]);
        let folders: Vec<_> = places.iter().map(|it| &it.folder["product/".len()..]).collect();
        assert_eq!(folders, ["Kühlraum 3", "50%", "2024/07", "CON-1", "AUX7"]);
        assert_eq!(places[1].page(), "product/50%25/index.html");
    }

    #[test]
    fn an_unsafe_or_ambiguous_id_gets_a_plain_folder() {
        let ids =
            ["a", "A", "..", "x/../y", "/x", "x/", r"x\y", "NUL", ".git", "x/index.html", "x\n"];
        let places = of_ids(&ids);
        for Place { folder, answers_at_iri, .. } in &places {
            assert!(folder.starts_with("record/") && !answers_at_iri, "{folder}");
            assert_eq!(folder.matches(['/', '.']).count(), 1, "{folder}");
        }
        assert_ne!(places[0].folder.to_lowercase(), places[1].folder.to_lowercase());
    }
}
