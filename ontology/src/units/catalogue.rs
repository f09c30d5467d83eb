//! The well-known units outside SI, and QUDT's names.

use super::{Definition, Dimension, Scale, Unit};
use std::f64::consts::PI;

const GRAVITY: f64 = 9.806_65;
const POUND: f64 = 0.453_592_37;
const PSI: f64 = POUND * GRAVITY / (0.0254 * 0.0254);

/// A unit that is `factor` times `base`.
pub(super) struct Known {
    pub symbol: &'static str,
    /// Its name, then other spellings, between bars. Case does not matter in these.
    pub names: &'static str,
    factor: f64,
    base: &'static str,
}

const fn known(
    symbol: &'static str,
    names: &'static str,
    factor: f64,
    base: &'static str,
) -> Known {
    Known { symbol, names, factor, base }
}

pub(super) const KNOWN: &[Known] = &[
    known(
        "°F",
        "degree Fahrenheit|fahrenheit|degf|deg f|degree f|°f|° f|℉|*f|?f|â°f",
        5.0 / 9.0,
        "K",
    ),
    known("°R", "degree Rankine|rankine|degr", 5.0 / 9.0, "K"),
    known("%", "percent|per cent|pct|percentage", 0.01, "1"),
    known("%RH", RELATIVE_HUMIDITY, 0.01, "1"),
    known("‰", "per mille|permille", 0.001, "1"),
    known("ppm", "part per million|ppm", 1e-6, "1"),
    known("ppb", "part per billion|ppb", 1e-9, "1"),
    known("°", "degree|deg|arc degree|angular degree", PI / 180.0, "rad"),
    known("′", "arcminute|arcmin|minute of arc", PI / 10_800.0, "rad"),
    known("″", "arcsecond|arcsec|second of arc", PI / 648_000.0, "rad"),
    known("gon", "gon|grad", PI / 200.0, "rad"),
    known("min", "minute|min", 60.0, "s"),
    known("h", "hour|hr", 3600.0, "s"),
    known("d", "day", 86_400.0, "s"),
    known("wk", "week|wk", 604_800.0, "s"),
    known("yr", "year|yr", 31_557_600.0, "s"),
    known("rpm", "revolution per minute|rpm|rev/min|r/min", 1.0 / 60.0, "Hz"),
    known("in", "inch|inches|in|\"", 25.4, "mm"),
    known("thou", "thou|mil", 0.0254, "mm"),
    known("ft", "foot|feet|ft", 0.3048, "m"),
    known("yd", "yard|yd", 0.9144, "m"),
    known("mi", "mile|mi", 1609.344, "m"),
    known("nmi", "nautical mile|nmi", 1852.0, "m"),
    known("mph", "mile per hour|mph", 0.447_04, "m/s"),
    known("kn", "knot|kt|kts", 1852.0 / 3600.0, "m/s"),
    known("L", "litre|l", 1e-3, "m³"),
    known("mL", "millilitre|ml", 1e-6, "m³"),
    known("ML", "megalitre", 1e3, "m³"),
    known("t", "tonne|metric ton", 1000.0, "kg"),
    known("lb", "pound|lb|lbm", POUND, "kg"),
    known("oz", "ounce|oz", POUND / 16.0, "kg"),
    known("lbf", "pound force|lbf", POUND * GRAVITY, "N"),
    known("kgf", "kilogram force|kgf", GRAVITY, "N"),
    known("bar", "bar|bara", 1e5, "Pa"),
    known("mbar", "millibar|mbar", 100.0, "Pa"),
    known("psi", "pound per square inch|pound force per square inch|psi|psia", PSI, "Pa"),
    known("ksi", "kip per square inch|ksi", PSI * 1e3, "Pa"),
    known("atm", "standard atmosphere|atmosphere|atm", 101_325.0, "Pa"),
    known("Torr", "torr", 101_325.0 / 760.0, "Pa"),
    known("mmHg", "millimetre of mercury|mmhg|mm hg", 133.322_387_415, "Pa"),
    known("inHg", "inch of mercury|inches of mercury|inhg|in hg", 3_386.388_640_341, "Pa"),
    known("mmH₂O", "millimetre of water|mmh2o|mm h2o", GRAVITY, "Pa"),
    known("inH₂O", "inch of water|inches of water|inh2o|in h2o|inwc", GRAVITY * 25.4, "Pa"),
    known("Wh", "watt hour|wh", 3600.0, "J"),
    known("kWh", "kilowatt hour|kwh", 3.6e6, "J"),
    known("Ah", "ampere hour|ah", 3600.0, "C"),
    known("mAh", "milliampere hour|mah", 3.6, "C"),
    // The SI symbols g and mg are tried first, so only a name leads to these two.
    known("g", "standard gravity|gravity|g force|gn|g0|g₀|gₙ", GRAVITY, "m/s²"),
    known("mg", "milligravity|milli g", GRAVITY / 1e3, "m/s²"),
];

const RELATIVE_HUMIDITY: &str = "percent relative humidity|% relative humidity|percent rh|%rh|% rh|\
    rh%|rh %|rh|%r.h.|% r.h.|%rf|% rf|%r.f.|% r.f.|%hr|% hr";

/// Other spellings of SI units and products, in any case. Those that case decides (mPa, MPa) are
/// left out.
pub(super) const SPELLINGS: &[(&str, &str)] = &[
    (
        "°C",
        "degree celsius|celsius|centigrade|degree centigrade|degc|deg c|degree c|°c|° c|℃|*c|oc|?c|â°c|grad c",
    ),
    ("K", "degree kelvin|degk|deg k|°k"),
    ("1", "ratio|one|unitless|dimensionless|fraction|count|each|ea|piece|pcs"),
    ("mm", "mm"),
    ("cm", "cm"),
    ("km", "km"),
    ("µm", "micron"),
    ("kg", "kg"),
    ("s", "sec"),
    ("A", "amp"),
    ("V", "vdc|vac"),
    ("Pa", "pa"),
    ("hPa", "hpa"),
    ("kPa", "kpa"),
    ("GPa", "gpa"),
    ("lm", "lum"),
    ("Hz", "hz"),
    ("kHz", "khz"),
    ("kΩ", "kohm|kilohm"),
    ("km/h", "kph|kmh"),
];

impl Known {
    pub fn unit(&self) -> Option<Unit> {
        let name = self.names.split('|').next()?;
        let base = Unit::parse(self.base)?;
        let mut unit = Unit::multiple(self.symbol, name, self.factor, &base);
        match self.symbol {
            "°F" => {
                unit.scale = Some(Scale::new(self.factor, 459.67 * self.factor));
                unit.definition = Definition::Shifted { factor: self.factor, base: Box::new(base) };
            }
            // Moisture is given in ppm too, and that is no relative humidity.
            "ppm" | "ppb" => unit.dimension = Dimension::own("parts"),
            _ => {}
        }
        Some(unit)
    }
}

const QUDT: &str = "m=M mm=MilliM cm=CentiM km=KiloM µm=MicroM nm=NanoM in=IN ft=FT yd=YD mi=MI \
    nmi=MI_N m²=M2 mm²=MilliM2 cm²=CentiM2 in²=IN2 m³=M3 mm³=MilliM3 cm³=CentiM3 in³=IN3 L=L mL=MilliL \
    kg=KiloGM g=GM mg=MilliGM t=TONNE lb=LB oz=OZ s=SEC ms=MilliSEC min=MIN h=HR d=DAY wk=WK yr=YR \
    A=A mA=MilliA V=V mV=MilliV kV=KiloV Ω=OHM kΩ=KiloOHM S=S F=FARAD C=C H=H Wb=WB T=T Ah=A-HR \
    K=K °C=DEG_C °F=DEG_F °R=DEG_R mol=MOL cd=CD lm=LM lx=LUX Bq=BQ Gy=GRAY Sv=SV \
    rad=RAD sr=SR °=DEG ′=ARCMIN ″=ARCSEC gon=GON Hz=HZ kHz=KiloHZ MHz=MegaHZ \
    N=N kN=KiloN lbf=LB_F N·m=N-M J=J kJ=KiloJ Wh=W-HR kWh=KiloW-HR W=W mW=MilliW kW=KiloW \
    Pa=PA hPa=HectoPA kPa=KiloPA MPa=MegaPA GPa=GigaPA bar=BAR mbar=MilliBAR psi=PSI atm=ATM \
    Torr=TORR mmHg=MilliM_HG inHg=IN_HG N/mm²=N-PER-MilliM2 Pa·s=PA-SEC \
    1=UNITLESS %=PERCENT %RH=PERCENT_RH ppm=PPM ppb=PPB \
    m/s=M-PER-SEC mm/s=MilliM-PER-SEC km/h=KiloM-PER-HR mph=MI-PER-HR kn=KN m/s²=M-PER-SEC2 \
    rad/s=RAD-PER-SEC kg/m³=KiloGM-PER-M3 g/cm³=GM-PER-CentiM3 W/m²=W-PER-M2 \
    W/(m·K)=W-PER-M-K J/(kg·K)=J-PER-KiloGM-K";

/// A file may give a well-known symbol to something else, so the exponents must agree too.
pub(super) fn qudt(symbol: &str, exponents: [f64; 7]) -> Option<&'static str> {
    if symbol == "g" && Unit::parse("m/s²")?.exponents() == exponents {
        return Some("G");
    }
    let mut pairs = QUDT.split(' ').filter_map(|pair| pair.split_once('='));
    let (_, name) = pairs.find(|(known, _)| *known == symbol)?;
    (Unit::parse(symbol)?.exponents() == exponents).then_some(name)
}
