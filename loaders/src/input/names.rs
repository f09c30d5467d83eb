//! Which files are taken from a folder or an archive, and what they are called.

pub(super) const WANTED: &str = ".stp, .step, .p21 or .ifc";
const PLAIN: [&str; 4] = [".stp", ".step", ".p21", ".ifc"];
const COMPRESSED: [&str; 5] = [".stpz", ".stepz", ".p21z", ".ifcz", ".ifczip"];

const TABLES: [&str; 10] =
    [".csv", ".tsv", ".txt", ".dat", ".lvm", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"];

/// Which files are taken from a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// Part 21 files and archives.
    Part21,
    /// Tables. Hidden files and the lock files of spreadsheet programs are none.
    Tables,
}

impl Wanted {
    pub(super) fn has(self, name: &str) -> bool {
        match self {
            Self::Part21 => is_part21(name) || is_archive(name),
            Self::Tables => ends_with_any(name, &TABLES) && !is_hidden(name),
        }
    }

    pub(super) fn endings(self) -> String {
        if self == Self::Part21 { WANTED.into() } else { TABLES.join(", ") }
    }
}

pub(super) fn is_hidden(name: &str) -> bool {
    name.split('/').any(|part| part.starts_with('.') || part.starts_with("~$"))
}

fn ends_with_any(name: &str, endings: &[&str]) -> bool {
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    endings.iter().any(|ending| name.ends_with(ending))
}

/// Whether the name is that of one Part 21 file, compressed or not.
pub(crate) fn is_part21(name: &str) -> bool {
    ends_with_any(name, &PLAIN) || ends_with_any(name, &COMPRESSED)
}

pub(super) fn is_archive(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".zip")
}

/// What version control and macOS leave beside the real files, often under the same endings.
pub(super) fn is_litter(part: &str) -> bool {
    matches!(part, ".git" | ".svn" | ".hg" | "__MACOSX") || part.starts_with("._")
}

/// A path within an archive as plain parts between slashes: no root, drive, `..` or control character.
pub(super) fn relative(path: &str) -> String {
    let is_plain = |part: &&str| !matches!(*part, "" | "." | "..") && !part.ends_with(':');
    let parts: Vec<&str> = path.split(['/', '\\']).filter(is_plain).collect();
    printable(&parts.join("/"))
}

pub(super) fn printable(name: &str) -> String {
    name.replace(char::is_control, "_")
}
