//! The options that are one word out of a few. The words are stored, and so permanent.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Declares an enumeration whose members go by a word in flags and in stored options.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $member:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[$about])* #[serde(rename = $word)] $member,)+ }

        impl FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                match word.to_lowercase().as_str() {
                    $($word => Ok(Self::$member),)+
                    _ => Err(format!("'{word}' is not one of {}", [$($word),+].join(", "))),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(match self { $(Self::$member => $word,)+ })
            }
        }
    };
}

words! {
    /// What the rows of a table are.
    Kind {
        /// What was observed, and when.
        Readings = "readings",
        /// The ranges that environment definitions allow.
        Limits = "limits",
        /// Places, and what they lie in.
        Locations = "locations",
        /// Where items were, and when.
        Placements = "placements",
        /// Classes, their parents and their members.
        Classes = "classes",
        /// Individuals, and the designs that they were made from.
        Items = "items",
        /// What products are made of, and the materials' properties.
        Materials = "materials",
        /// Which item was installed in which, and when.
        Installations = "installations",
    }
}

words! {
    DateOrder { Dmy = "dmy", Mdy = "mdy", Ymd = "ymd", }
}

words! {
    Decimal { Point = "point", Comma = "comma", }
}

words! {
    /// Which instant a time means in the hour that occurs twice when clocks go back.
    RepeatedHour { Earlier = "earlier", Later = "later", InOrder = "in-order", }
}
