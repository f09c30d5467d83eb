use crate::{Answer, Cell, Column, ColumnKind, Format};

fn written(rows: Vec<Vec<Cell>>, format: Format) -> String {
    let columns = ["name", "value"].map(|name| Column::new(name, ColumnKind::Value));
    let mut bytes = Vec::new();
    Answer::new(columns.into(), rows).write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn random_texts() -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(3);
    let alphabet: Vec<char> = "=+-@\",;'\\\t\r\n 1a泵\u{1b}".chars().collect();
    let mut text = || (0..random.usize(1..6)).map(|_| *random.choice(&alphabet).unwrap()).collect();
    (0..2000).map(|_| text()).collect()
}

fn rows_of(texts: &[String]) -> Vec<Vec<Cell>> {
    texts.iter().map(|text| vec![text.as_str().into(), (-1.5).into()]).collect()
}

#[test]
fn a_table_aligns_by_display_width_and_escapes_controls() {
    let rows = vec![vec!["泵站".into(), (-4.5).into()], vec!["a\u{1b}\n".into(), 10.0.into()]];
    assert_eq!(
        written(rows, Format::Table),
        "name       value\n---------  -----\n泵站        -4.5\na\\u{1b}\\n     10\n"
    );
}

#[test]
fn csv_reads_back_and_holds_no_formula() {
    let texts = random_texts();
    let csv = written(rows_of(&texts), Format::Csv);
    let records: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().collect();
    assert_eq!(records.len(), texts.len());
    for (record, text) in records.into_iter().map(Result::unwrap).zip(&texts) {
        assert!(record[0] == *text || record[0] == format!("'{text}"), "{text:?}");
        let runs = record[0].trim_start().starts_with(['=', '+', '-', '@']);
        assert!(!runs || record[0].parse::<f64>().is_ok(), "{text:?}");
        assert_eq!(&record[1], "-1.5");
    }
}

#[test]
fn tsv_has_one_line_a_row_and_holds_no_formula() {
    let texts = random_texts();
    let tsv = written(rows_of(&texts), Format::Tsv);
    assert_eq!(tsv.lines().count(), texts.len() + 1);
    for line in tsv.lines().skip(1) {
        let (text, number) = line.split_once('\t').unwrap();
        assert!(!text.starts_with(['=', '+', '-', '@', '"']) || text.parse::<f64>().is_ok());
        assert_eq!(number, "-1.5");
    }
}

#[test]
fn json_keeps_text_and_numbers_as_they_are() {
    let texts = random_texts();
    let json: serde_json::Value = written(rows_of(&texts), Format::Json).parse().unwrap();
    let expected = texts.iter().map(|text| serde_json::json!({ "name": text, "value": -1.5 }));
    assert_eq!(json, expected.collect::<serde_json::Value>());
    assert_eq!(written(Vec::new(), Format::Json), "[]\n");
}
