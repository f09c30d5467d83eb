//! Writes ARM-level Part 21 from short statements.
//!
//! A path names a product (`pump`), a version (`pump/A`) or a view (`pump/A/design`), and creates
//! it. Ids that start with `SN` are individuals, `ENV` observed environments, `DEF` definitions.

use crate::common::part21;
use std::collections::HashMap;

#[derive(Default)]
pub struct Data {
    instances: Vec<String>,
    known: HashMap<String, String>,
}

impl Data {
    pub fn text(&self) -> String {
        part21("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", &self.instances.join("\n"))
    }

    /// Adds an instance, unless an equal one is there, and gives its `#number`.
    pub fn add(&mut self, instance: &str) -> String {
        let number = format!("#{}", self.instances.len() + 1);
        let known = self.known.entry(instance.to_owned()).or_insert_with(|| {
            self.instances.push(format!("{number}={instance};"));
            number
        });
        known.clone()
    }

    pub fn item(&mut self, path: &str) -> String {
        let [product, version, view] = match path {
            _ if path.starts_with("SN") => {
                let planned = path.contains("/planned");
                let version = if planned { "PRODUCT_AS_PLANNED" } else { "PRODUCT_AS_REALIZED" };
                ["PRODUCT_AS_INDIVIDUAL", version, "PRODUCT_AS_INDIVIDUAL_VIEW"].map(String::from)
            }
            _ if path.starts_with("ENV") => family("OBSERVED_ENVIRONMENT"),
            _ if path.starts_with("DEF") => family("ENVIRONMENT_DEFINITION"),
            _ => ["PART", "PART_VERSION", "PART_VIEW_DEFINITION"].map(String::from),
        };
        let Some((owner, id)) = path.rsplit_once('/') else {
            return self.add(&format!("{product}('{path}',$,$)"));
        };
        let parent = self.item(owner);
        if !owner.contains('/') {
            return self.add(&format!("{version}('{id}',$,{parent})"));
        }
        let context = self.add("VIEW_DEFINITION_CONTEXT('product life cycle support','use',$)");
        self.add(&format!("{view}('{id}',$,$,{context},(),{parent})"))
    }

    /// Adds an instance in which each `{path}` stands for that item.
    pub fn state(&mut self, template: &str) -> String {
        let mut pieces = template.split(['{', '}']);
        let mut instance = String::new();
        while let Some(text) = pieces.next() {
            instance += text;
            instance += &pieces.next().map(|path| self.item(path)).unwrap_or_default();
        }
        self.add(&instance)
    }

    /// At the level of products, versions or views, as the paths are.
    pub fn made_from(&mut self, individual: &str, design: &str) {
        let entity = match design.matches('/').count() {
            _ if design.starts_with("SN") => "PRODUCT_PLANNED_TO_REALIZED",
            0 => "PRODUCT_DESIGN_TO_INDIVIDUAL",
            1 => "PRODUCT_DESIGN_VERSION_TO_INDIVIDUAL",
            _ => "PRODUCT_DESIGN_VIEW_TO_INDIVIDUAL",
        };
        self.state(&format!("{entity}({{{design}}},{{{individual}}})"));
    }

    pub fn uses(&mut self, assembly: &str, quantity: &str, component: &str) {
        let (number, unit) = quantity.split_once(' ').unwrap_or((quantity, "each"));
        let (id, quantity) = (self.instances.len(), self.value(number, unit));
        self.state(&format!(
            "NEXT_ASSEMBLY_USAGE('{id}',$,$,{{{assembly}}},{{{component}}},{quantity},$)"
        ));
    }

    pub fn material(&mut self, item: &str, name: &str) -> String {
        self.state(&format!("MATERIAL_IDENTIFICATION('{name}',({{{item}}}))"))
    }

    pub fn assign(&mut self, view: &str, item: &str) {
        self.state(&format!("OBSERVED_ENVIRONMENT_ASSIGNMENT({{{view}}},{{{item}}})"));
    }

    /// At the level of products, versions or views, as the paths are.
    pub fn link(&mut self, observed: &str, defined: &str) {
        let level = ["", "_VERSION", "_VIEW"][observed.matches('/').count()];
        let ends = format!("{{{defined}}},{{{observed}}}");
        self.state(&format!("OBSERVED_ENVIRONMENT_TO_DEFINITION{level}({ends})"));
    }

    pub fn succeeds(&mut self, later: &str, earlier: &str) {
        self.state(&format!(
            "PRODUCT_VERSION_RELATIONSHIP('sequence',$,{{{earlier}}},{{{later}}})"
        ));
    }

    /// A range is written `5..20 degC`, `5.. degC` or `..20 degC`.
    pub fn limit(&mut self, view: &str, property: &str, range: &str) {
        let item = self.range(range);
        self.property("ASSIGNED_PROPERTY", view, property, &item);
    }

    /// A value is written `20 degC`, or as one word of text. A time is an hour of 2024-01-01.
    pub fn reading(&mut self, view: &str, property: &str, hour: Option<u8>, value: &str) {
        let item = match value.split_once(' ') {
            Some((number, unit)) => self.number(number, unit),
            None => self.add(&format!("STRING_REPRESENTATION_ITEM('','{value}')")),
        };
        let representation = self.property("ASSIGNED_PROPERTY", view, property, &item);
        if let Some(hour) = hour {
            let date = self.add("CALENDAR_DATE(2024,1,1)");
            let zone = self.add("TIME_OFFSET(0,$,.EXACT.)");
            let clock = self.add(&format!("LOCAL_TIME({hour},0,0.,{zone})"));
            let time = self.add(&format!("DATE_TIME({date},{clock})"));
            self.add(&format!(
                "DATE_OR_DATE_TIME_ASSIGNMENT({time},'observed at',({representation}))"
            ));
        }
    }

    /// One reading for each value, an hour apart from midnight on.
    pub fn readings(&mut self, view: &str, property: &str, values: &[&str]) {
        for (hour, value) in (0..).zip(values) {
            self.reading(view, property, Some(hour), value);
        }
    }

    fn property(&mut self, entity: &str, view: &str, name: &str, item: &str) -> String {
        let property = self.state(&format!("{entity}($,'{name}',$,{{{view}}})"));
        let representation = self.representation(item);
        self.add(&format!("PROPERTY_REPRESENTATION($,{property},{representation},$)"));
        representation
    }

    pub fn representation(&mut self, item: &str) -> String {
        let context = self.add("NUMERICAL_REPRESENTATION_CONTEXT('','',$,$)");
        let name = self.instances.len();
        self.add(&format!("PROPERTY_VALUE_REPRESENTATION($,'{name}',$,{context},({item}))"))
    }

    pub fn range(&mut self, range: &str) -> String {
        let (ends, unit) = range.split_once(' ').unwrap();
        let instance = match ends.split_once("..").unwrap() {
            (lower, "") => format!("VALUE_LIMIT('',.MINIMUM.,{})", self.value(lower, unit)),
            ("", upper) => format!("VALUE_LIMIT('',.MAXIMUM.,{})", self.value(upper, unit)),
            (lower, upper) => {
                format!("VALUE_RANGE('',{},{})", self.number(lower, unit), self.number(upper, unit))
            }
        };
        self.add(&instance)
    }

    pub fn number(&mut self, number: &str, unit: &str) -> String {
        let measure = self.measure(number, unit);
        self.add(&format!("NUMERICAL_ITEM_WITH_UNIT('',{measure})"))
    }

    pub fn value(&mut self, number: &str, unit: &str) -> String {
        let measure = self.measure(number, unit);
        self.add(&format!("VALUE_WITH_UNIT({measure})"))
    }

    fn measure(&mut self, number: &str, unit: &str) -> String {
        let point = if number.contains('.') { "" } else { "." };
        format!("{},ANY_NUMBER_VALUE({number}{point})", self.add(&format!("UNIT('{unit}',.F.)")))
    }

    pub fn class(&mut self, name: &str) -> String {
        self.add(&format!("CLASS('C-{name}','{name}',$)"))
    }

    pub fn subclass(&mut self, narrow: &str, wide: &str) {
        let (narrow, wide) = (self.class(narrow), self.class(wide));
        self.add(&format!("SUBSET('','',$,{narrow},{wide})"));
    }

    pub fn classify(&mut self, item: &str, class: &str) {
        let class = self.class(class);
        self.state(&format!("CLASSIFICATION_ASSIGNMENT({class},({{{item}}}),'type')"));
    }

    pub fn location(&mut self, name: &str) -> String {
        self.add(&format!("LOCATION('{name}',$,())"))
    }

    pub fn relate(&mut self, relating: &str, name: &str, related: &str) {
        let (relating, related) = (self.location(relating), self.location(related));
        self.add(&format!("LOCATION_RELATIONSHIP('{name}',$,{relating},{related})"));
    }

    /// A period is written in years: `2020..2022`, `2020..`, `..2022` or `..`.
    pub fn place(&mut self, item: &str, location: &str, period: &str) {
        let location = self.location(location);
        let stay = self.state(&format!("LOCATION_ASSIGNMENT('{period}',$,{{{item}}},{location})"));
        let years = period.split("..").zip(["start date", "end date"]);
        for (year, role) in years.filter(|(year, _)| !year.is_empty()) {
            let date = self.add(&format!("CALENDAR_DATE({year},1,1)"));
            self.add(&format!("DATE_OR_DATE_TIME_ASSIGNMENT({date},'{role}',({stay}))"));
        }
    }
}

fn family(product: &str) -> [String; 3] {
    ["", "_VERSION", "_VIEW"].map(|suffix| format!("{product}{suffix}"))
}
