//! Part 21 as exporters write it: each irregular form, loaded by the real binary and read back.

mod common;

use common::{Sandbox, part21};

const SOURCE: &str = "http://localhost:10303/source/a.stp";

/// A store with one file, `a.stp`, and what loading it printed.
struct Loaded {
    sandbox: Sandbox,
    report: String,
}

impl Loaded {
    fn file(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("a.stp", bytes);
        let report = sandbox.report(&[&["load", "a.stp"], flags].concat());
        Self { sandbox, report }
    }

    /// Instances that must load without a warning.
    fn clean(schema: &str, instances: &str) -> Self {
        Self::file(part21(schema, instances), &["--strict"])
    }

    /// Instances that must load with these words in a warning, and be refused under `--strict`.
    fn warned(file: impl AsRef<[u8]>, words: &[&str]) -> Self {
        let strict = refusal(&file, &["--strict"]);
        let loaded = Self::file(file, &[]);
        for text in [&loaded.report, &strict] {
            assert!(words.iter().all(|word| text.contains(word)), "{words:?} in {text}");
        }
        loaded
    }

    /// The values of a property path from an instance, in order, with the source's IRI as `#`.
    fn values(&self, number: u64, path: &str) -> Vec<String> {
        let query = format!("SELECT ?v {{ <{SOURCE}/{number}> {path} ?v }} ORDER BY ?v");
        let rows = self.sandbox.select(&query);
        rows.iter().map(|row| row.replace(&format!("{SOURCE}/"), "#")).collect()
    }

    /// The first parameter of each instance of an unknown entity.
    fn firsts(&self) -> Vec<String> {
        self.sandbox.select("SELECT ?v { ?instance sg:p1 ?v } ORDER BY ?instance")
    }

    fn written_back(&self) -> String {
        self.sandbox.ok(&["export", "--format", "step-source", "--source", "a.stp"])
    }
}

fn refusal(bytes: impl AsRef<[u8]>, flags: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", bytes);
    sandbox.refused(&[&["load", "a.stp"], flags].concat())
}

fn with_raw_text(raw: &[u8]) -> Vec<u8> {
    let file = part21("S", "#1=A('@');");
    file.as_bytes().split(|&byte| byte == b'@').collect::<Vec<_>>().join(raw)
}

#[test]
fn every_escape_decodes() {
    let cases = [
        (r"5'''' pipe", "5'' pipe"),
        (r"p\S\'4", "p§4"),
        (r"J\S\D\S\D", "JÄÄ"),
        (r"\PE\\S\P", "\u{430}"),
        (r"\X2\00C4\X0\S\X2\00D6\X0\", "ÄSÖ"),
        (r"x\X\0Ay\X2\00E9\X0\", "x\nyé"),
        (r"\X4\0001F600\X0\", "😀"),
        (r"\X2\D83DDE00\X0\", "😀"),
        (r"dir\\", r"dir\"),
        ("pu\nmp", "pump"),
        ("\\X2\\00\r\nE9\\X\n0\\ it'\n's", "é it's"),
        ("零件 ø", "零件 ø"),
        ("a;b)#3=/*", "a;b)#3=/*"),
    ];
    let instance =
        |(at, (written, _)): (usize, &(&str, &str))| format!("#{}=A('{written}');\n", at + 10);
    let instances: String = cases.iter().enumerate().map(instance).collect();
    assert_eq!(Loaded::clean("S", &instances).firsts(), cases.map(|case| case.1));
}

#[test]
fn strings_are_opaque_and_links_survive() {
    let loaded = Loaded::clean("S", "#1=A('GAS',#2);#2=B();");
    assert_eq!(loaded.values(1, "sg:p2"), ["#2"]);
    assert_eq!(loaded.values(1, "sg:p2/a"), ["https://w3id.org/stepgraph/schema/S#B"]);
}

#[test]
fn windows_paths_are_kept_as_written() {
    for path in [r"D:\jobs\a.stp", r"D:\S\"] {
        let file =
            part21("S", "#1=A('x');").replace("FILE_NAME(''", &format!("FILE_NAME('{path}'"));
        let loaded = Loaded::warned(file, &["a.stp:4:11", "backslash"]);
        assert_eq!(loaded.sandbox.select("SELECT ?n { ?source sg:fileName ?n }"), [path]);
    }
    let file = part21("S", "#1=A('D:\\S\\');\n#2=A('p\\S\\'4');\n#3=A('D:\\a\\X\\E9');");
    assert_eq!(Loaded::warned(file, &["#1", "#3"]).firsts(), [r"D:\S\", "p§4", r"D:\aé"]);
}

#[test]
fn a_bad_escape_does_not_spoil_the_next() {
    let loaded = Loaded::warned(part21("S", r"#1=A('\X\G1');#2=A('\X\E9');"), &["a.stp:8:6: #1"]);
    assert_eq!(loaded.firsts(), [r"\X\G1", "é"]);
    assert!(!loaded.report.contains(": #2"), "{}", loaded.report);
}

#[test]
fn legacy_encodings_are_guessed_aloud_or_told() {
    for (encoding, text) in [
        (encoding_rs::WINDOWS_1251, "Корпус насоса"),
        (encoding_rs::WINDOWS_1252, "Gehäuse"),
        (encoding_rs::GBK, "水泵外壳"),
        // The second byte of ソ and of 表 is a backslash.
        (encoding_rs::SHIFT_JIS, "ソケット部品表"),
    ] {
        let file = with_raw_text(&encoding.encode(text).0);
        assert_eq!(Loaded::warned(&file, &[encoding.name(), "--encoding"]).firsts(), [text]);
        assert_eq!(
            Loaded::file(file, &["--strict", "--encoding", encoding.name()]).firsts(),
            [text]
        );
    }
}

#[test]
fn undecodable_text_is_never_silent() {
    let cut = Loaded::warned(with_raw_text(&"零件".as_bytes()[..5]), &["#1", "cut off"]);
    assert_eq!(cut.firsts(), ["零\u{FFFD}"]);
    let told = refusal(with_raw_text(b"Geh\xE4use"), &["--encoding", "utf-8", "--strict"]);
    assert!(told.contains("not UTF-8"), "{told}");
}

#[test]
fn marks_line_ends_and_padding_change_nothing() {
    let clean = part21("AUTOMOTIVE_DESIGN", "#1=ORGANIZATION($,\n'Müller',$);");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{clean}");
    let variants: [Vec<u8>; 8] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\r\n").into(),
        format!("\n \t\n{clean}").into(),
        format!("{clean}  \0\0\x1A").into(),
    ];
    let sandbox = Sandbox::new();
    let quads = |bytes: &[u8]| {
        sandbox.write("a.stp", bytes);
        sandbox.ok(&["convert", "a.stp", "--strict", "--format", "nquads"])
    };
    let expected = quads(clean.as_bytes());
    assert!(expected.contains("\"Müller\""));
    variants.iter().for_each(|variant| assert_eq!(quads(variant), expected));
}

#[test]
fn comments_stand_anywhere_and_hide_anything() {
    let loaded = Loaded::clean("S", "#1/*a*/=A(/* it's; */2);/*#3=A(3);*/#2=A/**/(5/***/)/*;*/;");
    assert_eq!(loaded.firsts(), ["2", "5"]);
}

#[test]
fn empty_unset_false_and_unknown_all_differ() {
    let loaded = Loaded::clean("S", "#1=A((),$,.U.,.F.);");
    assert_eq!(loaded.values(1, "sg:p1"), ["http://www.w3.org/1999/02/22-rdf-syntax-ns#nil"]);
    assert_eq!(loaded.values(1, "sg:p2"), [""; 0]);
    assert_eq!(loaded.values(1, "sg:p3"), ["https://w3id.org/stepgraph/core#unknown"]);
    assert_eq!(loaded.values(1, "sg:p4"), ["false"]);
    assert!(loaded.written_back().contains("#1=A((),$,.U.,.F.);"));
}

#[test]
fn an_error_names_its_line_column_and_instance() {
    for line_end in ["\n", "\r\n", "\r"] {
        let file = "ISO-10303-21;HEADER;ENDSEC;DATA;\n#1=A();\n#2=A(,);\nENDSEC;END-ISO-10303-21;";
        let message = refusal(file.replace('\n', line_end), &[]);
        assert!(message.contains("a.stp:3:6: #2: expected a value, found ','"), "{message}");
        assert!(message.contains("| #2=A(,);"), "{message}");
    }
}

#[test]
fn irregular_reals_are_read_with_a_warning() {
    let file = part21("S", "#1=A(4E-2,4.e-2,.04,+0.04);");
    let loaded = Loaded::warned(file, &["a.stp:8:6:", "a.stp:8:11:", "a.stp:8:17:"]);
    assert_eq!(loaded.values(1, "(sg:p1|sg:p2|sg:p3|sg:p4)").concat().replace("0.04", ""), "");
    assert!(loaded.written_back().contains("#1=A(0.04,0.04,0.04,0.04);"));
    assert_eq!(loaded.report.matches("irregular real").count(), 3);
}

#[test]
fn integers_where_the_schema_has_reals_are_doubles() {
    let instances = "#1=CARTESIAN_POINT('',(0,2));#2=DIMENSIONAL_EXPONENTS(1,0,0,0,0,0,0);";
    let loaded = Loaded::clean("AUTOMOTIVE_DESIGN", instances);
    assert_eq!(loaded.values(1, "mim:cartesian_point.coordinates"), ["[0.0,2.0]"]);
    let query = "SELECT (DATATYPE(?v) AS ?t) { ?s mim:dimensional_exponents.length_exponent ?v }";
    assert_eq!(loaded.sandbox.select(query), ["http://www.w3.org/2001/XMLSchema#double"]);
}

#[test]
fn case_is_folded() {
    let loaded =
        Loaded::file(part21("S", "#1=a(.red.);#2=A(.RED.);").to_lowercase(), &["--strict"]);
    assert!(loaded.written_back().contains("#1=A(.RED.);\n#2=A(.RED.);"));
}

#[test]
fn a_repeated_number_names_both_lines() {
    for flags in [&[][..], &["--skip-invalid"]] {
        let message = refusal(part21("S", "#1=A();\n#2=A();\n#001=B();"), flags);
        assert!(message.contains("#1: this number is used twice, on line 8 and on line 10"));
    }
}

#[test]
fn all_schema_names_are_kept_without_their_object_identifiers() {
    let loaded = Loaded::clean("S1','AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "#1=A();");
    let names = loaded.sandbox.select("SELECT ?n { ?source sg:schema ?n } ORDER BY ?n");
    assert_eq!(names, ["AUTOMOTIVE_DESIGN", "S1"]);
    assert!(loaded.written_back().contains("{ 1 0 10303 214 1 1 1 1 }"));
}

#[test]
fn a_complex_instance_is_one_node_in_any_order() {
    let instances = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
        #2=(SI_UNIT($,.METRE.)LENGTH_UNIT()NAMED_UNIT(*));";
    let loaded = Loaded::clean("AUTOMOTIVE_DESIGN", instances);
    for number in [1, 2] {
        let mim = |name| format!("https://w3id.org/stepgraph/mim#{name}");
        assert_eq!(loaded.values(number, "a"), ["length_unit", "named_unit", "si_unit"].map(mim));
        assert_eq!(loaded.values(number, "mim:si_unit.name"), ["metre"]);
        assert_eq!(loaded.values(number, "mim:named_unit.dimensions"), [""; 0]);
    }
}

#[test]
fn a_dangling_reference_names_both_ends_and_the_attribute() {
    let file = part21("AUTOMOTIVE_DESIGN", "#1=PRODUCT_DEFINITION_FORMATION('A',$,#9);");
    Loaded::warned(file, &["a.stp:8: #1", "of_product", "#9"]);
    Loaded::warned(part21("S", "#1=A(#9);"), &["a.stp:8: #1", "parameter 1", "#9"]);
}

#[test]
fn a_wrong_count_puts_no_value_under_a_name() {
    let file = part21("AUTOMOTIVE_DESIGN", "#1=PRODUCT('p');");
    let loaded = Loaded::warned(file, &["#1", "expected 4 parameters, found 1"]);
    let properties = loaded.sandbox.select("SELECT ?property { ?s ?property 'p' }");
    assert_eq!(properties, ["https://w3id.org/stepgraph/core#p1"]);
}

#[test]
fn a_bare_reference_is_a_set_of_one() {
    let instances = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');
        #3=PRODUCT('p','',$,#2);#4=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,#3);";
    let loaded =
        Loaded::warned(part21("AUTOMOTIVE_DESIGN", instances), &["#3", "frame_of_reference"]);
    assert_eq!(loaded.values(3, "mim:product.frame_of_reference"), ["#2"]);
    assert_eq!(loaded.sandbox.select("SELECT ?id { ?p a arm:Part; arm:Product.id ?id }"), ["p"]);
}

#[test]
fn an_untyped_measure_is_kept_and_no_type_is_guessed() {
    let instances = "#1=MEASURE_WITH_UNIT(2.5,#2);#3=MEASURE_WITH_UNIT(LENGTH_MEASURE(3.5),#2);
        #2=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));";
    let loaded = Loaded::warned(part21("AUTOMOTIVE_DESIGN", instances), &["#1", "value_component"]);
    let kind = "mim:measure_with_unit.value_component-type";
    assert_eq!(loaded.values(1, "mim:measure_with_unit.value_component"), ["2.5"]);
    assert_eq!(loaded.values(1, kind), [""; 0]);
    assert_eq!(loaded.values(3, kind), ["https://w3id.org/stepgraph/mim#length_measure"]);
}

#[test]
fn edition_3_sections_become_iris() {
    let file = "ISO-10303-21;HEADER;FILE_SCHEMA(('S','AP242'));ENDSEC;
        ANCHOR;<top>=#1{note:'x'};ENDSEC;
        REFERENCE;#100=<https://example.invalid/bolt>;#101=<b.stp#nut>;@7=<b.stp#size>;ENDSEC;
        DATA('one',('S'));#1=ORGANIZATION(#100,<#top>,@7);ENDSEC;
        DATA('two',('AP242'));#2=ORGANIZATION($,'Acme',$);ENDSEC;
        END-ISO-10303-21;SIGNATURE\nTUlO\nRQ==\nENDSEC;";
    let loaded = Loaded::file(file, &["--strict"]);
    assert_eq!(loaded.values(1, "sg:p1/sg:refersTo"), ["https://example.invalid/bolt"]);
    assert_eq!(
        loaded.values(101, "sg:refersTo"),
        ["http://localhost:10303/source/b.stp/anchor/nut"]
    );
    assert_eq!(loaded.values(1, "sg:p2/sg:refersTo"), ["#1"]);
    assert_eq!(loaded.values(2, "sg:section/rdfs:label"), ["two"]);
    assert_eq!(loaded.sandbox.select("SELECT ?s { ?source sg:signature ?s }"), ["TUlORQ=="]);
    let names = loaded.sandbox.select("SELECT ?n { ?o a arm:Organization; rdfs:label ?n }");
    assert_eq!(names, ["Acme"]);
    let written = loaded.written_back();
    for line in ["<top>=#1{note:'x'};", "@7=<b.stp#size>;", "DATA('two',('AP242'));\n#2="] {
        assert!(written.contains(line), "{written}");
    }
}

#[test]
fn user_defined_entities_and_binaries_are_kept() {
    let loaded = Loaded::clean("S", "#1=!VENDOR_TAG('x');#2=A(\"0FF\");");
    assert_eq!(loaded.firsts(), ["x", "0FF"]);
    assert!(loaded.written_back().contains("#1=!VENDOR_TAG('x');\n#2=A(\"0FF\");"));
}

#[test]
fn a_broken_instance_refuses_the_file_unless_it_may_be_skipped() {
    let file = part21("S", "#1=A('a');\n#2=A('b' 'c');\n#3=A('d');");
    let message = refusal(&file, &[]);
    assert!(message.contains("a.stp:9:10: #2") && message.contains("--skip-invalid"), "{message}");
    let loaded = Loaded::file(file, &["--skip-invalid"]);
    assert_eq!(loaded.firsts(), ["a", "d"]);
    assert!(loaded.report.contains("a.stp:9:10: #2: left out"), "{}", loaded.report);
}

#[test]
fn a_truncated_file_leaves_the_store_unchanged() {
    let loaded = Loaded::clean("S", "#1=A('old');");
    let whole = part21("S", "#1=A('new');\n#2=A('more');");
    for end in ["'mo", "'more');", "'more');\nENDSEC;\n"] {
        loaded.sandbox.write("a.stp", &whole[..whole.find(end).unwrap() + end.len()]);
        let message = loaded.sandbox.refused(&["load", "a.stp", "--replace", "--skip-invalid"]);
        assert!(message.contains("truncated"), "{message}");
    }
    assert_eq!(loaded.firsts(), ["old"]);
}

#[test]
fn numbers_order_and_repeats_survive() {
    let instances = "#40=A((2,1,2),(#7,#40,#7));\n#18446744073709551615=A(#007);\n#007=B();";
    let loaded = Loaded::clean("S", instances);
    assert!(loaded.written_back().contains(&instances.replace("#007", "#7")));
    assert_eq!(loaded.values(40, "sg:p1"), ["[2,1,2]"]);
    assert_eq!(loaded.values(40, "sg:p2-written"), ["(#7,#40,#7)"]);
    assert_eq!(loaded.values(u64::MAX, "sg:p1"), ["#7"]);
    assert!(refusal(part21("S", "#18446744073709551616=A();"), &[]).contains("below 2^64"));
}

#[test]
fn other_kinds_of_file_are_named() {
    for (content, kind) in [
        ("<?xml version=\"1.0\"?>\n<iso_10303_28 version=\"2.0\"/>", "Part 28"),
        ("<!DOCTYPE html>\n<html><body>404</body></html>", "HTML"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS pointer"),
        ("time,temp\n2024-01-01,3\n", "stepgraph import"),
        ("", "empty"),
    ] {
        let message = refusal(content, &["--skip-invalid"]);
        assert!(message.contains(kind), "{message}");
    }
}

#[test]
fn text_before_the_start_is_quoted_or_skipped() {
    for line in ["<<<<<<< HEAD", "Subject: the pump", "<someone@example.com> wrote:", "{pump}"] {
        let file = format!("{line}\n{}", part21("S", "#1=A('a');"));
        assert!(refusal(&file, &[]).contains(&format!("| {line}")));
        assert_eq!(Loaded::file(file, &["--skip-invalid"]).firsts(), ["a"]);
    }
}

#[test]
fn a_second_exchange_structure_is_not_dropped_in_silence() {
    let message = refusal(part21("S", "#1=A();").repeat(2), &[]);
    assert!(message.contains("a.stp:11:1: a second exchange structure"), "{message}");
    Loaded::warned(part21("S", "#1=A();") + "Sent from my phone", &["a.stp:11:1", "ignored"]);
}

#[test]
fn many_warnings_make_a_short_report() {
    let instances: String = (1..=30_000).map(|n| format!("#{n}=A(1E3);\n")).collect();
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", part21("S", &instances));
    let report = sandbox.refused(&["load", "a.stp", "--strict"]);
    assert!(report.contains("30000 warnings") && report.lines().count() < 8, "{report}");
}
