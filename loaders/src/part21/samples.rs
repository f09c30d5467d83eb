//! Seeded random files for property tests. Their entities are real and their values are anything.

use super::Parameter;
use fastrand::Rng;

const ENTITIES: [(&str, usize); 9] = [
    ("PRODUCT", 4),
    ("PRDCT", 4),
    ("CARTESIAN_POINT", 2),
    ("SI_UNIT", 3),
    ("SI_UNIT", 2),
    ("MEASURE_WITH_UNIT", 2),
    ("OBSERVED_ENVIRONMENT_VIEW", 4),
    ("UNHEARD_OF", 2),
    ("!VENDOR", 1),
];

fn pick(random: &mut Rng, choices: &[&str]) -> String {
    (*random.choice(choices).unwrap()).to_owned()
}

fn value(random: &mut Rng, depth: usize) -> Parameter {
    let list = |random: &mut Rng, member: &dyn Fn(&mut Rng) -> Parameter| {
        Parameter::List((0..random.usize(..4)).map(|_| member(random)).collect())
    };
    let real = |random: &mut Rng| {
        let any = Some(f64::from_bits(random.u64(..))).filter(|real| real.is_finite());
        let choices = [any.unwrap_or(0.1), -0.0, 2.0, 1e16, 1e-7, random.f64()];
        Parameter::Real(random.choice(choices).unwrap())
    };
    match random.usize(..if depth < 3 { 15 } else { 11 }) {
        0 => Parameter::Unset,
        1 => Parameter::Derived,
        2 => Parameter::Integer(random.i64(..) >> random.u32(..64)),
        3 => real(random),
        4 => Parameter::Text(pick(random, &["", "metre", "it's", r"a\S\", "é\n😀", "#1=A();/*"])),
        5 => Parameter::Enumeration(pick(random, &["T", "F", "U", "METRE"])),
        6 => Parameter::Binary(pick(random, &["0", "1FF"])),
        7 | 8 => Parameter::Reference(random.u64(..12)),
        9 => Parameter::Resource(pick(random, &["#top", "b.stp#bolt", "http://example.com/a"])),
        10 => Parameter::Name(pick(random, &["@12", "#ORIGIN"])),
        11 => list(random, &|random| value(random, depth + 1)),
        12 => list(random, &|random| Parameter::Reference(random.u64(..12))),
        13 => list(random, &real),
        _ => {
            let name = pick(random, &["LENGTH_MEASURE", "LNGMSR", "IDENTIFIER", "!OWN"]);
            Parameter::typed(&name, value(random, depth + 1))
        }
    }
}

fn record(random: &mut Rng) -> String {
    let (name, count) = random.choice(ENTITIES).unwrap();
    format!("{name}{}", Parameter::List((0..count).map(|_| value(random, 0)).collect()))
}

/// A file as the writer spells it.
pub(crate) fn file(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let schema = pick(random, &["AUTOMOTIVE_DESIGN", "AP239_ARM_LF", "PRIVATE"]);
    let mut file = format!("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n");
    for number in (1..40).chain([u64::MAX].into_iter().take(random.usize(..2))) {
        let body = match random.usize(..10) {
            parts @ 1..=3 => {
                format!("({})", (0..parts).map(|_| record(random)).collect::<String>())
            }
            _ => record(random),
        };
        file += &format!("#{number}={body};\n");
    }
    file + "ENDSEC;\nEND-ISO-10303-21;\n"
}
