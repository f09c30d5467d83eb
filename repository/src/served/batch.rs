//! Several sources in one request: a line of JSON that lists them, then all their bytes.

use serde::{Deserialize, Serialize};
use std::io::{self, BufRead};
use stepgraph_store::{Attachment, Source};

#[derive(Default, Serialize, Deserialize)]
struct Contents {
    attachments: Vec<(String, usize)>,
    sources: Vec<Listed>,
}

#[derive(Serialize, Deserialize)]
struct Listed {
    name: String,
    size: usize,
    options: serde_json::Value,
    attachments: Vec<usize>,
    is_part_of_whole: bool,
}

/// The body of a request that carries these sources.
pub fn pack(sources: &[Source]) -> io::Result<Vec<u8>> {
    let mut shared: Vec<&Attachment> = Vec::new();
    let mut contents = Contents::default();
    for source in sources {
        let attachments = source.attachments.iter().map(|new| {
            let same = |old: &&Attachment| (old.name(), old.sha256()) == (new.name(), new.sha256());
            shared.iter().position(same).unwrap_or_else(|| {
                shared.push(new);
                shared.len() - 1
            })
        });
        contents.sources.push(Listed {
            name: source.name.clone(),
            size: source.bytes.len(),
            options: source.options.clone(),
            attachments: attachments.collect(),
            is_part_of_whole: source.is_part_of_whole,
        });
    }
    contents.attachments = shared.iter().map(|it| (it.name().into(), it.bytes().len())).collect();
    let mut packed = serde_json::to_vec(&contents)?;
    packed.push(b'\n');
    shared.iter().for_each(|attachment| packed.extend_from_slice(attachment.bytes()));
    sources.iter().for_each(|source| packed.extend_from_slice(&source.bytes));
    Ok(packed)
}

/// The sources that [`pack`] was given.
pub fn unpack(mut packed: &[u8]) -> io::Result<Vec<Source>> {
    let damaged = || io::Error::other("the batch of sources is damaged");
    let mut line = String::new();
    packed.read_line(&mut line)?;
    let contents: Contents = serde_json::from_str(&line)?;
    let mut take = |size: usize| packed.split_off(..size).ok_or_else(damaged);
    let mut shared = Vec::new();
    for (name, size) in contents.attachments {
        shared.push(Attachment::new(name, take(size)?));
    }
    let source = |listed: Listed| {
        let mut source = Source::new(listed.name, take(listed.size)?.to_vec());
        (source.options, source.is_part_of_whole) = (listed.options, listed.is_part_of_whole);
        for place in listed.attachments {
            source.attachments.push(shared.get(place).ok_or_else(damaged)?.clone());
        }
        Ok(source)
    };
    contents.sources.into_iter().map(source).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_sources_with_one_schema() -> Vec<Source> {
        let schema = Attachment::new("schema", b"SCHEMA shared;\n".to_vec());
        let source = |(name, bytes): (&str, &[u8])| {
            let mut source = Source::new(name, bytes.to_vec());
            source.options = serde_json::json!({ "namespace": name });
            source.attachments.push(schema.clone());
            source
        };
        [("a\n.stp", b"\xff\n".as_slice()), ("", b"")].map(source).into()
    }

    #[test]
    fn a_batch_comes_back_as_it_went_with_shared_files_sent_once() {
        let sources = two_sources_with_one_schema();
        let packed = pack(&sources).unwrap();
        assert_eq!(format!("{:?}", unpack(&packed).unwrap()), format!("{sources:?}"));
        assert_eq!(String::from_utf8_lossy(&packed).matches("SCHEMA shared").count(), 1);
    }

    #[test]
    fn every_cut_batch_is_refused() {
        let packed = pack(&two_sources_with_one_schema()).unwrap();
        assert!((0..packed.len()).all(|end| unpack(&packed[..end]).is_err()));
    }
}
