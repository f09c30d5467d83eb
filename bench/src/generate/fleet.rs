//! Fleets at MIM level. A depot is one file, and shares no identifier with another.
//!
//! Each design has two versions and two levels of components. Each individual is made to one, has
//! a class, has moved twice within its site, and has a log of temperatures. Designs and sites grow
//! in number with the fleet, so a question about one of them has the same answer at any size.

use super::{Part21, Ref, add, list};
use fastrand::Rng;

const INDIVIDUALS_PER_DESIGN: usize = 20;
const INDIVIDUALS_PER_SITE: usize = 25;
const READINGS: usize = 20;
const MATERIALS: [&str; 4] = ["EN AW-6061", "1.4404", "bronze", "PTFE"];

/// The depot with that number. Its identifiers are like `P-0-12`, `SN-0-345` and `SITE-0-6`.
pub fn depot(seed: u64, number: usize, individuals: usize) -> Part21 {
    let mut file = Part21::new("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF");
    let shared = Shared::write(&mut file);
    let rng = Rng::with_seed(seed ^ ((number as u64) << 20));
    let mut depot = Depot { file, rng, number, shared };
    let (classes, definition) = (depot.classes(), depot.definition());
    let designs = 0..individuals.div_ceil(INDIVIDUALS_PER_DESIGN);
    let designs: Vec<_> = designs.map(|design| depot.design(design)).collect();
    let sites = 0..individuals.div_ceil(INDIVIDUALS_PER_SITE);
    let sites: Vec<_> = sites.map(|site| depot.site(site)).collect();
    for serial in 0..individuals {
        let design = designs[serial / INDIVIDUALS_PER_DESIGN][serial % 2];
        let unit = depot.individual(serial, design, classes[serial % classes.len()]);
        depot.stays(unit.product, sites[serial / INDIVIDUALS_PER_SITE]);
        depot.log(serial, unit.version, definition);
    }
    depot.file.finish()
}

/// The instances that the whole file refers to.
#[derive(Clone, Copy)]
struct Shared {
    discipline: Ref,
    design: Ref,
    physical: Ref,
    environment: Ref,
    values: Ref,
    celsius: Ref,
    degree: Ref,
    utc: Ref,
    observed_at: Ref,
    start: Ref,
    end: Ref,
    kind: Ref,
    stationed: Ref,
    position: Ref,
}

impl Shared {
    fn write(file: &mut Part21) -> Self {
        let application = add!(file, "APPLICATION_CONTEXT('product life cycle support')");
        let [design, physical, environment] =
            ["part definition", "physical occurrence", "environment"].map(|name| {
                add!(file, "PRODUCT_DEFINITION_CONTEXT('{name}',{application},'support')")
            });
        let [observed_at, start, end] = ["observed at", "start date", "end date"]
            .map(|name| add!(file, "DATE_TIME_ROLE('{name}')"));
        let radian = add!(file, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let factor = 1f64.to_radians();
        let factor = add!(file, "MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({factor}),{radian})");
        Self {
            discipline: add!(file, "PRODUCT_CONTEXT('',{application},'mechanical')"),
            design,
            physical,
            environment,
            values: add!(file, "REPRESENTATION_CONTEXT('','')"),
            celsius: add!(
                file,
                "(NAMED_UNIT(*)SI_UNIT($,.DEGREE_CELSIUS.)THERMODYNAMIC_TEMPERATURE_UNIT())"
            ),
            degree: add!(
                file,
                "(CONVERSION_BASED_UNIT('degree',{factor})NAMED_UNIT(*)PLANE_ANGLE_UNIT())"
            ),
            utc: add!(file, "COORDINATED_UNIVERSAL_TIME_OFFSET(0,$,.EXACT.)"),
            observed_at,
            start,
            end,
            kind: add!(file, "CLASSIFICATION_ROLE('','equipment type')"),
            stationed: add!(file, "LOCATION_ROLE('','stationed at',$)"),
            position: add!(file, "LOCATION_REPRESENTATION_ROLE('','position',$)"),
        }
    }
}

#[derive(Clone, Copy)]
struct Item {
    product: Ref,
    version: Ref,
    view: Ref,
}

struct Depot {
    file: Part21,
    rng: Rng,
    number: usize,
    shared: Shared,
}

impl Depot {
    /// Four kinds of pump, under one class.
    fn classes(&mut self) -> [Ref; 4] {
        let (file, depot) = (&mut self.file, self.number);
        let pump = add!(file, "CLASS('pump-{depot}',$)");
        ["piston", "screw", "vane", "gear"].map(|kind| {
            let class = add!(file, "CLASS('{kind} pump-{depot}',$)");
            add!(file, "SUBSET('{kind}','subclass',$,{class},{pump})");
            class
        })
    }

    /// An environment's version and view. `kind` begins the names of its entities.
    fn environment(&mut self, kind: &str, id: &str) -> (Ref, Ref) {
        let Shared { discipline, environment, .. } = self.shared;
        let product = add!(self.file, "{kind}('{id}','Conditions {id}',$,({discipline}))");
        let version = add!(self.file, "{kind}_VERSION('1',$,{product})");
        let view = add!(self.file, "{kind}_VIEW('',$,'main',$,{version},{environment})");
        (version, view)
    }

    fn definition(&mut self) -> Ref {
        let id = format!("TEMPERATE-{}", self.number);
        let (version, view) = self.environment("ENVIRONMENT_DEFINITION", &id);
        let property = add!(self.file, "PROPERTY_DEFINITION('temperature',$,{view})");
        let limits =
            [self.temperature("lower limit", -20.0), self.temperature("upper limit", 40.0)];
        let range = add!(self.file, "VALUE_RANGE('',SET_REPRESENTATION_ITEM({}))", list(&limits));
        self.value_of(property, range);
        version
    }

    fn temperature(&mut self, name: &str, value: f64) -> Ref {
        let (value, unit) =
            (format!("CELSIUS_TEMPERATURE_MEASURE({value:.2})"), self.shared.celsius);
        add!(self.file, "MEASURE_REPRESENTATION_ITEM('{name}',{value},{unit})")
    }

    fn value_of(&mut self, property: Ref, item: Ref) -> Ref {
        let representation = add!(self.file, "REPRESENTATION('',({item}),{})", self.shared.values);
        add!(self.file, "PROPERTY_DEFINITION_REPRESENTATION({property},{representation})");
        representation
    }

    fn item(&mut self, id: &str, context: Ref) -> Item {
        let discipline = self.shared.discipline;
        let product = add!(self.file, "PRODUCT('{id}','Item {id}',$,({discipline}))");
        self.version(product, "A", context)
    }

    fn version(&mut self, product: Ref, id: &str, context: Ref) -> Item {
        let version = add!(self.file, "PRODUCT_DEFINITION_FORMATION('{id}',$,{product})");
        let view = add!(self.file, "PRODUCT_DEFINITION('main',$,{version},{context})");
        Item { product, version, view }
    }

    /// The versions A and B of an assembly of three modules, each with two parts.
    fn design(&mut self, number: usize) -> [Ref; 2] {
        let (id, context) = (format!("P-{}-{number}", self.number), self.shared.design);
        let first = self.item(&id, context);
        let second = self.version(first.product, "B", context);
        let mut products = vec![first.product];
        for module in 0..3 {
            let assembly = self.item(&format!("{id}-{module}"), context);
            self.usage(first, assembly);
            self.usage(second, assembly);
            products.push(assembly.product);
            for part in 0..2 {
                let part = self.item(&format!("{id}-{module}-{part}"), context);
                self.usage(assembly, part);
                let material = MATERIALS[self.rng.usize(..MATERIALS.len())];
                add!(self.file, "MATERIAL_DESIGNATION('{material}',({}))", part.view);
                products.push(part.product);
            }
        }
        add!(self.file, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,{})", list(&products));
        [first.version, second.version]
    }

    fn usage(&mut self, Item { view: whole, .. }: Item, Item { view: part, .. }: Item) {
        add!(self.file, "NEXT_ASSEMBLY_USAGE_OCCURRENCE('U{}','',$,{whole},{part},$)", part.0);
    }

    /// The three bays of a site that has a position.
    fn site(&mut self, number: usize) -> [Ref; 3] {
        let Shared { degree, values, position, .. } = self.shared;
        let (file, id) = (&mut self.file, format!("SITE-{}-{number}", self.number));
        let site = add!(file, "LOCATION('{id}','{id}',$)");
        let angles = list(&[("latitude", 70.0), ("longitude", 180.0)].map(|(name, most)| {
            let angle = (self.rng.f64() * 2.0 - 1.0) * most;
            add!(
                file,
                "MEASURE_REPRESENTATION_ITEM('{name}',PLANE_ANGLE_MEASURE({angle:.4}),{degree})"
            )
        }));
        let spot = add!(file, "REPRESENTATION('global location representation',{angles},{values})");
        add!(
            file,
            "APPLIED_LOCATION_REPRESENTATION_ASSIGNMENT('','',$,{site},{position},({spot}))"
        );
        [1, 2, 3].map(|bay| {
            let bay = add!(file, "LOCATION('{id}-{bay}','{id} bay {bay}',$)");
            add!(file, "LOCATION_RELATIONSHIP('','contains',$,{site},{bay})");
            bay
        })
    }

    fn individual(&mut self, serial: usize, design: Ref, class: Ref) -> Item {
        let unit = self.item(&format!("SN-{}-{serial}", self.number), self.shared.physical);
        let (Item { product, version, .. }, file, role) = (unit, &mut self.file, self.shared.kind);
        add!(file, "PRODUCT_RELATED_PRODUCT_CATEGORY('physically realized product',$,({product}))");
        add!(file, "PRODUCT_DESIGN_VERSION_TO_INDIVIDUAL('','',$,{design},{version})");
        add!(file, "APPLIED_CLASSIFICATION_ASSIGNMENT({class},{role},({product}))");
        unit
    }

    /// Three stays, one after the other. The last is open.
    fn stays(&mut self, product: Ref, mut bays: [Ref; 3]) {
        let Shared { stationed, start, end, .. } = self.shared;
        self.rng.shuffle(&mut bays);
        let mut previous = None;
        for (bay, month) in bays.into_iter().zip([1, 5, 9]) {
            let stay = add!(
                self.file,
                "APPLIED_LOCATION_ASSIGNMENT('','',$,{bay},{stationed},({product}))"
            );
            let day = self.rng.usize(1..=28);
            self.date(stay, start, month, day);
            if let Some(earlier) = previous.replace(stay) {
                self.date(earlier, end, month, day);
            }
        }
    }

    fn date(&mut self, item: Ref, role: Ref, month: usize, day: usize) {
        let date = add!(self.file, "CALENDAR_DATE(2024,{day},{month})");
        let time = add!(self.file, "LOCAL_TIME(12,0,0.,{})", self.shared.utc);
        let moment = add!(self.file, "DATE_AND_TIME({date},{time})");
        add!(self.file, "APPLIED_DATE_AND_TIME_ASSIGNMENT({moment},{role},({item}))");
    }

    /// A reading a day. The first is too hot, and one in twenty of the others.
    fn log(&mut self, serial: usize, item: Ref, definition: Ref) {
        let id = format!("ENV-{}-{serial}", self.number);
        let (version, view) = self.environment("OBSERVED_ENVIRONMENT", &id);
        let group = add!(self.file, "OBSERVED_ENVIRONMENT_ASSIGNMENT('',$)");
        for member in [view, item] {
            add!(self.file, "PRODUCT_GROUP_MEMBERSHIP('',$,{group},{member})");
        }
        add!(
            self.file,
            "OBSERVED_ENVIRONMENT_TO_DEFINITION_VERSION('','',$,{definition},{version})"
        );
        let property = add!(self.file, "PROPERTY_DEFINITION('temperature',$,{view})");
        for day in 1..=READINGS {
            let value = if day == 1 { 45.0 } else { self.rng.f64() * 50.0 - 7.5 };
            let item = self.temperature("temperature", value);
            let reading = self.value_of(property, item);
            self.date(reading, self.shared.observed_at, 6, day);
        }
    }
}
