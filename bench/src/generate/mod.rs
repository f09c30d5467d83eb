//! Seeded data: the same arguments always give the same bytes.

pub mod building;
pub mod cad;
pub mod fleet;
pub mod moves;
pub mod table;

use std::fmt::{self, Write};

/// An instance's number, which prints as a reference.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Ref(usize);

impl fmt::Display for Ref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A Part 21 file that is written as text, so that it owes nothing to the code being measured.
pub struct Part21 {
    pub text: String,
    pub instances: usize,
}

impl Part21 {
    fn new(schema: &str) -> Self {
        let text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('generated'),'2;1');\n\
             FILE_NAME('','2024-01-01T00:00:00',(''),(''),'stepgraph-bench','','');\n\
             FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
        );
        Self { text, instances: 0 }
    }

    fn instance(&mut self, record: fmt::Arguments<'_>) -> Ref {
        self.instances += 1;
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "#{}={record};", self.instances);
        Ref(self.instances)
    }

    fn finish(mut self) -> Self {
        self.text.push_str("ENDSEC;\nEND-ISO-10303-21;\n");
        self
    }
}

/// Adds an instance to a [`Part21`] and gives its reference.
macro_rules! add {
    ($file:expr, $($record:tt)*) => { $file.instance(format_args!($($record)*)) };
}
use add;

fn list<T: ToString>(members: &[T]) -> String {
    format!("({})", members.iter().map(T::to_string).collect::<Vec<_>>().join(","))
}

#[cfg(test)]
mod tests {
    use super::*;
    use stepgraph_loaders::source::{Options, Setup};
    use stepgraph_loaders::validation::validate;

    #[test]
    fn generated_files_are_valid_and_know_their_size() {
        for file in [fleet::depot(7, 0, 30), cad::parts(7, 0..3, 40)] {
            let setup = Setup::compile(&[]).unwrap();
            let verdict = validate("f.stp", file.text.as_bytes(), &Options::default(), &setup);
            assert_eq!(verdict.findings.listed, []);
            assert_eq!(verdict.instances, file.instances);
        }
    }

    #[test]
    fn the_seed_alone_decides_the_bytes() {
        let all = |seed| {
            [
                fleet::depot(seed, 1, 5).text,
                cad::parts(seed, 0..1, 5).text,
                table::log(seed, 0..9, table::Layout::Shuffled).text,
                building::walls(seed, 3).text,
                moves::log(seed, 0, 9),
                moves::stays(seed, 2, 100),
            ]
        };
        assert_eq!(all(1), all(1));
        assert!(all(1).iter().zip(all(2)).all(|(one, other)| *one != other));
    }
}
