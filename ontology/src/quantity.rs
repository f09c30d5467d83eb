//! What the name of a measured property says about its quantity.

use crate::text::nfc;

/// Each quantity, and the names that loggers and people give it, as [`words`] leaves them.
///
/// Only whole names count: a dew point, a set point or a temperature rise is something else, and so
/// is the temperature of a battery.
const USUAL_NAMES: &[(&str, &str)] = &[
    (
        "temperature",
        "temp|tmp|temperatur|température|temperatura|temperatuur|teplota|lämpötila|温度|температура|\
         air temperature|air temp|airtemp|airtemperature|air t|airt|airtc|air tc|t air|tair|\
         temp air|temperature air|ambient temperature|ambient temp|lufttemperatur|dry bulb|\
         drybulb|dry bulb temperature|température de l air|température ambiante",
    ),
    (
        "humidity",
        "rh|r h|hum|humid|relative humidity|relativehumidity|rel humidity|rel hum|relhum|relhumid|\
         rhum|air humidity|ambient humidity|humidity rh|feuchte|feuchtigkeit|luftfeuchte|\
         luftfeuchtigkeit|rel feuchte|relative feuchte|rel luftfeuchte|relative luftfeuchte|\
         relative luftfeuchtigkeit|humidité|humidité relative|humedad|humedad relativa|umidità|\
         umidade|luchtvochtigheid|vlhkost|湿度|相对湿度|влажность",
    ),
    (
        "dew point",
        "dewpoint|dewpt|dew pt|dew point temp|dew point temperature|taupunkt|point de rosée",
    ),
    ("pressure", "press|pres|druck|pression|presión|pressione|pressão"),
    ("air pressure", "barometric pressure|atmospheric pressure|baro|barometer|luftdruck"),
    ("acceleration", "accel|beschleunigung|accélération|aceleración"),
    ("shock", "schock|choc"),
    ("illuminance", "light|illumination|light intensity|beleuchtungsstärke|éclairement"),
    ("wind speed", "windspeed|wind spd|wspd|windgeschwindigkeit"),
];

/// Words that tell one probe from another, or a mean from a sample, and leave the quantity as it is.
const QUALIFIERS: [&str; 9] =
    ["ch", "channel", "kanal", "probe", "sensor", "avg", "average", "mean", "smp"];

const DIFFERENCES: &str = "rise|rises|delta|diff|difference|differential|differenz|increase|\
    decrease|change|deviation|stdev|stddev|std|offset|error|spread|swing|superheat|subcooling|dt|\
    deltat|depression|uncertainty|hysteresis|écart|différence|échauffement|erwärmung|abweichung|\
    anstieg";

/// The words of a name in lower case, without punctuation and numbers.
fn words(name: &str) -> Vec<String> {
    let name = nfc(name);
    let words = name.split(|it: char| !it.is_alphabetic()).filter(|it| !it.is_empty());
    words.map(str::to_lowercase).collect()
}

/// The quantity of which this is a usual name.
///
/// ```
/// use stepgraph_ontology::quantity::usual_name;
///
/// assert_eq!(usual_name("Ch:1 - Temp."), Some("temperature"));
/// assert_eq!(usual_name("Dew point temp"), Some("dew point"));
/// assert_eq!(usual_name("Temperature set point"), None);
/// ```
pub fn usual_name(property: &str) -> Option<&'static str> {
    let mut words = words(property);
    words.retain(|word| !QUALIFIERS.contains(&word.as_str()));
    let name = words.join(" ");
    let is_its = |(quantity, names): &&(&str, &str)| {
        *quantity == name || names.split('|').any(|it| it == name)
    };
    USUAL_NAMES.iter().find(is_its).map(|(quantity, _)| *quantity)
}

/// Those of `limits` that readings of `property` meet: the limits of its own name, and only if
/// there are none, those of another usual name of its quantity.
///
/// A limit that singles out a probe (`Temp 2`) is met by its own name alone.
pub fn limit_for<'a>(property: &str, limits: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let own = nfc(property.trim()).to_lowercase();
    let (exact, mut others): (Vec<_>, Vec<_>) =
        limits.into_iter().partition(|limit| nfc(limit.trim()).to_lowercase() == own);
    let quantity = usual_name(property).filter(|_| exact.is_empty());
    let Some(quantity) = quantity else { return exact };
    others.retain(|limit| {
        let is_qualified = limit.contains(char::is_numeric)
            || words(limit).iter().any(|word| QUALIFIERS.contains(&word.as_str()));
        usual_name(limit) == Some(quantity) && !is_qualified
    });
    others
}

/// Whether values of the property are differences, so that 3 °C is 3 K and not 276.15 K.
pub fn is_difference(property: &str) -> bool {
    let is_compound = |word: &str| ["differenz", "anstieg"].iter().any(|it| word.ends_with(it));
    let words = words(property);
    let is_listed =
        |word: &String| DIFFERENCES.split('|').any(|it| it == word) || is_compound(word);
    // A drop is also a delivery, so that word needs its subject.
    let is_fall = |pair: &[String]| pair[0].starts_with("temp") && pair[1] == "drop";
    property.contains(['Δ', '∆', 'δ'])
        || words.iter().any(is_listed)
        || words.windows(2).any(is_fall)
}

/// Whether the sign of a value gives only its direction, so that -40 g is as severe as 40 g.
pub fn is_signed(property: &str) -> bool {
    let property = property.to_lowercase();
    let stems = ["accel", "accél", "shock", "schock", "vibrat", "impact", "beschleunig"];
    stems.iter().any(|stem| property.contains(stem))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_means_something_else_meets_no_limit() {
        for name in ["Temp", "Temperatur", "Air temperature", "AirT_Avg", "2. Temperature"] {
            assert_eq!(limit_for(name, ["temperature", "RH"]), ["temperature"], "{name}");
        }
        for name in ["DewPt", "Set point", "Temp setpoint", "temperature rise", "Battery temp", ""]
        {
            assert!(limit_for(name, ["temperature", "RH"]).is_empty(), "{name}");
        }
        assert_eq!(limit_for("Humidity", ["temperature", "RH"]), ["RH"]);
    }

    #[test]
    fn an_exact_name_goes_first() {
        assert_eq!(limit_for("temp", ["temperature", "Temp"]), ["Temp"]);
        assert_eq!(limit_for("Temp 1", ["temperature", "Temp 2"]), ["temperature"]);
    }

    #[test]
    fn differences_are_told_by_whole_words() {
        for name in ["temperature rise", "delta T", "ΔT", "Temp_Diff", "Temperaturdifferenz"] {
            assert!(is_difference(name), "{name}");
        }
        for name in ["temperature", "sunrise temp", "heat exchanger", "diffuser", "drop box"] {
            assert!(!is_difference(name), "{name}");
        }
    }
}
