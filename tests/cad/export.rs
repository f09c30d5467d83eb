//! Writes files as CAD systems do, and asks about them.

use crate::common::{Sandbox, part21};
use std::collections::BTreeMap;

/// One file. Products are written `ID` or `ID@VERSION`, and are made when they are first named.
#[derive(Clone)]
pub struct Export {
    name: String,
    time: String,
    schema: &'static str,
    instances: Vec<String>,
    views: BTreeMap<String, usize>,
}

impl Export {
    pub fn new(name: &str) -> Self {
        let instances = [
            "APPLICATION_CONTEXT('mechanical design')",
            "PRODUCT_CONTEXT('',#1,'mechanical')",
            "PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')",
            "REPRESENTATION_CONTEXT('','')",
            "(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.))",
            "(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.))",
        ];
        let (time, schema) = ("2024-01-01T00:00:00".into(), "AUTOMOTIVE_DESIGN");
        Self {
            name: name.into(),
            time,
            schema,
            instances: instances.map(Into::into).into(),
            views: BTreeMap::new(),
        }
    }

    pub fn written(self, time: &str) -> Self {
        Self { time: time.into(), ..self }
    }

    pub fn schema(self, schema: &'static str) -> Self {
        Self { schema, ..self }
    }

    /// Gives all views another context, and so other IRIs.
    pub fn by_another_exporter(mut self) -> Self {
        self.instances[0] = "APPLICATION_CONTEXT('managed model based 3d engineering')".into();
        self
    }

    fn push(&mut self, instance: String) -> usize {
        self.instances.push(instance);
        self.instances.len()
    }

    /// What follows a `~` tells apart two products with one id.
    fn view(&mut self, product: &str) -> usize {
        if !self.views.contains_key(product) {
            let named = product.split('~').next().unwrap();
            let (id, version) = named.split_once('@').unwrap_or((named, ""));
            let at = self.push(format!("PRODUCT('{id}','{id}','',(#2))"));
            let at = self.push(format!("PRODUCT_DEFINITION_FORMATION('{version}','',#{at})"));
            let at = self.push(format!("PRODUCT_DEFINITION('design','',#{at},#3)"));
            self.views.insert(product.into(), at);
        }
        self.views[product]
    }

    pub fn uses(mut self, assembly: &str, count: usize, component: &str) -> Self {
        let (whole, part) = (self.view(assembly), self.view(component));
        for _ in 0..count {
            let id = self.instances.len();
            self.push(format!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('NAUO{id}','','',#{whole},#{part},$)"
            ));
        }
        self
    }

    /// Adds instances. `#V` is the product's view, `#F` its version, and `#a` to `#z` are the new ones.
    pub fn with(mut self, product: &str, instances: &str) -> Self {
        let (view, first) = (self.view(product), self.instances.len() + 1);
        let mut text =
            instances.replace("#V", &format!("#{view}")).replace("#F", &format!("#{}", view - 1));
        for (number, letter) in (first..).zip('a'..='z') {
            text = text.replace(&format!("#{letter}"), &format!("#{number}"));
        }
        self.instances.extend(text.split(';').map(|instance| instance.trim().to_owned()));
        self
    }

    pub fn material(self, product: &str, name: &str) -> Self {
        self.material_item(product, &format!("'{name}','{name}'"))
    }

    pub fn material_item(self, product: &str, texts: &str) -> Self {
        let instances = format!(
            "DESCRIPTIVE_REPRESENTATION_ITEM({texts}); REPRESENTATION('material name',(#a),#4);
            PROPERTY_DEFINITION('material property','material name',#V); PROPERTY_DEFINITION_REPRESENTATION(#c,#b)"
        );
        self.with(product, &instances)
    }

    pub fn mass(self, product: &str, value: f64, unit: &str) -> Self {
        let unit = if unit == "kg" { 5 } else { 6 };
        let instances = format!(
            "MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE({value:.3}),#{unit}); REPRESENTATION('',(#a),#4);
            PROPERTY_DEFINITION('mass','',#V); PROPERTY_DEFINITION_REPRESENTATION(#c,#b)"
        );
        self.with(product, &instances)
    }

    pub fn refers(self, product: &str, path: &str) -> Self {
        let instances = format!(
            "DOCUMENT_TYPE(''); DOCUMENT_FILE('{path}','','',#a,'',''); APPLIED_DOCUMENT_REFERENCE(#b,'',(#V))"
        );
        self.with(product, &instances)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> String {
        let lines: Vec<_> =
            (1..).zip(&self.instances).map(|(at, it)| format!("#{at}={it};")).collect();
        part21(self.schema, &lines.join("\n")).replace("2024-01-01T00:00:00", &self.time)
    }
}

/// A store with a command for each file.
pub fn store(files: &[&Export]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|file| drop(load(&sandbox, file)));
    sandbox
}

/// Gives the load report.
pub fn load(sandbox: &Sandbox, file: &Export) -> String {
    sandbox.write(&file.name, file.text());
    sandbox.report(&["load", &file.name, "--name", &file.name])
}

pub fn in_both_orders(one: &Export, other: &Export) -> [Sandbox; 2] {
    [store(&[one, other]), store(&[other, one])]
}

/// Both the command line and the columns are split at spaces.
pub fn rows(sandbox: &Sandbox, line: &str, columns: &str) -> Vec<String> {
    sandbox.ask(&Vec::from_iter(line.split(' ')), &Vec::from_iter(columns.split(' ')))
}

pub fn parts(sandbox: &Sandbox, product: &str) -> Vec<String> {
    rows(sandbox, &format!("bom --product {product}"), "product quantity")
}

pub fn materials(sandbox: &Sandbox, product: &str) -> Vec<String> {
    rows(sandbox, &format!("materials-of --product {product}"), "material")
}

pub fn notes(sandbox: &Sandbox, line: &str) -> String {
    sandbox.report(&Vec::from_iter(["ask"].into_iter().chain(line.split(' '))))
}

pub fn refusal(sandbox: &Sandbox, line: &str) -> String {
    sandbox.refused(&Vec::from_iter(["ask"].into_iter().chain(line.split(' '))))
}

#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{phrases:?} in: {text}");
}
