//! Properties of the reader and the writer together.

use super::{Exchange, ReadOptions, samples};

fn rewritten(bytes: &[u8], options: &ReadOptions) -> Result<String, super::Diagnostic> {
    let mut out = Vec::new();
    Exchange::read("a.stp", bytes, options)?.write(&mut out).unwrap();
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn what_is_written_reads_back_without_a_warning() {
    for seed in 0..100 {
        let file = samples::file(seed);
        let exchange = Exchange::read("a.stp", file.as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!(exchange.warnings(), []);
        assert_eq!(exchange.get(3).unwrap().line(), 8);
        assert_eq!(rewritten(file.as_bytes(), &ReadOptions::default()).unwrap(), file);
    }
}

#[test]
fn wrapping_at_any_width_changes_nothing() {
    for width in 5..90 {
        let file = samples::file(width as u64);
        let unbroken = file.replace('\n', "");
        let wrapped = unbroken.as_bytes().chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..]);
        assert_eq!(rewritten(&wrapped, &ReadOptions::default()).unwrap(), file, "width {width}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_as_truncated() {
    let file = samples::file(7);
    for skip_invalid in [false, true] {
        let options = ReadOptions { skip_invalid, ..ReadOptions::default() };
        for length in (1..file.len() - 1).filter(|at| at % 5 == 0 || file.len() - at < 40) {
            let error = rewritten(&file.as_bytes()[..length], &options).unwrap_err();
            assert!(error.message.contains("truncated"), "{length}: {error}");
        }
    }
}

#[test]
fn damage_is_refused_or_gives_a_file_that_reads_back() {
    let mut random = fastrand::Rng::with_seed(6);
    let files: Vec<_> = (0..10).map(samples::file).collect();
    for _ in 0..1000 {
        let mut bytes = random.choice(&files).unwrap().clone().into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            bytes[at] = *random.choice(b"'\\();#/*\"<.,\n\0\xE4\xFFS1").unwrap();
        }
        let options = ReadOptions { skip_invalid: random.bool(), ..ReadOptions::default() };
        if let Ok(once) = rewritten(&bytes, &options) {
            assert_eq!(rewritten(once.as_bytes(), &ReadOptions::default()).unwrap(), once);
        }
    }
}

#[test]
fn skipping_loses_only_the_broken_instance() {
    let options = ReadOptions { skip_invalid: true, ..ReadOptions::default() };
    for broken in ["A('open);", "A(1", "A(1)", "A(,);", "(A(1);", "A(1));", "A(\"0F);", "A(/* x);"]
    {
        let data = format!("#1=A('a');\n#2={broken}\n#3=A('b');\n#4=A('c');");
        let file = format!("ISO-10303-21;HEADER;ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;");
        let exchange = Exchange::read("a.stp", file.as_bytes(), &options).unwrap();
        let numbers: Vec<_> = exchange.instances().map(super::Instance::number).collect();
        assert_eq!(numbers, [1, 3, 4], "{broken}");
        let skipped: Vec<_> = exchange.skipped().iter().map(|it| (it.instance, it.line)).collect();
        assert_eq!(skipped, [(Some(2), Some(3))], "{broken}");
    }
}

#[test]
fn second_chances_are_not_given_without_end() {
    let options = ReadOptions { skip_invalid: true, ..ReadOptions::default() };
    let instances: String = (1..50_000).map(|n| format!("#{n}=A(/*);\n")).collect();
    let file = format!("ISO-10303-21;HEADER;ENDSEC;DATA;\n{instances}ENDSEC;END-ISO-10303-21;");
    let error = Exchange::read("a.stp", file.as_bytes(), &options).unwrap_err();
    assert!(error.message.contains("too much of the file is broken"), "{error}");
}
