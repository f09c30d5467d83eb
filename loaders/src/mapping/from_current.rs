//! Completes the objects of an ARM-level file of the current AP239, where that edition says a thing
//! with other attributes or entities than the modules do.

use crate::arm::{self, MATERIAL_NAME, Model, ObjectId, Origin, USAGE_ID_ROLE};
use crate::part21::Value;
use crate::population::{Level, Population};
use rustc_hash::{FxHashMap, FxHashSet};

/// The file as written, by the names of its own edition.
struct File<'a> {
    population: &'a Population<'a>,
    objects: &'a FxHashMap<u32, ObjectId>,
}

impl<'a> File<'a> {
    fn value(&self, instance: usize, name: &str) -> Option<Value<'a>> {
        self.population.parts(instance).find_map(|(part, record)| {
            record.parameters().get(part.parameters.iter().position(|it| it.is_named(name))?)
        })
    }

    fn text(&self, instance: usize, name: &str) -> Option<String> {
        match self.value(instance, name)?.untyped() {
            Value::Text(text) => Some(text.into()),
            Value::Enumeration(item) => Some(item.to_ascii_lowercase()),
            _ => None,
        }
    }

    /// The instance that an attribute refers to, or the first of them.
    fn target(&self, instance: usize, name: &str) -> Option<usize> {
        self.population.target(self.value(instance, name)?.members().next()?)
    }

    fn object(&self, instance: usize, name: &str) -> Option<ObjectId> {
        self.objects.get(&(self.target(instance, name)? as u32)).copied()
    }
}

pub(super) fn complete(
    population: &Population<'_>,
    objects: &FxHashMap<u32, ObjectId>,
    model: &mut Model,
) {
    let file = File { population, objects };
    let mut occurrences = Vec::new();
    for instance in
        (0..population.len()).filter(|&it| population.combination(it).level == Level::Arm)
    {
        let Some(&id) = objects.get(&(instance as u32)) else {
            add_subset(&file, instance, model);
            continue;
        };
        let object = &mut model[id];
        if object.is("View_definition_context") {
            object.remove("application_domain");
            object.extend("application_domain", file.text(instance, "application_domain"));
        } else if object.is("Property_definition_representation") {
            statement(&file, instance, id, model);
        } else if object.is("Assembly_component_relationship") {
            usage(&file, instance, id, model);
        } else if object.is("Value_limit") {
            limit(&file, instance, id, model);
        } else if object.is("File") {
            let kind = file.target(instance, "contained_data_type");
            object.extend(
                "contained_data_type",
                kind.and_then(|it| file.text(it, "product_data_type")),
            );
        } else if file.object(instance, "derived_from").is_some() {
            occurrences.push(id);
        }
    }
    if !occurrences.is_empty() {
        model.remarks.push("an occurrence of a part counts as a use of the view that it is derived from; what is assigned to the occurrence itself is in the file layer only".into());
    }
    occurrences.into_iter().for_each(|id| drop(model[id].take()));
    take_ids_of_usages(model);
    unlist_parts_of_values(model);
    read_materials(model);
}

fn add_subset(file: &File<'_>, instance: usize, model: &mut Model) {
    if let Some((subset, superset)) =
        file.object(instance, "sub_class").zip(file.object(instance, "super_class"))
    {
        let origin = Origin::Instance(file.population.instance(instance).number());
        model.add("Subset", origin, [("subset", subset.into()), ("superset", superset.into())]);
    }
}

fn statement(file: &File<'_>, instance: usize, id: ObjectId, model: &mut Model) {
    let Some(representation) = file.object(instance, "used_representation") else { return };
    let object = &mut model[id];
    let is_independent = object.is("Independent_property_representation");
    if is_independent {
        object.entities.retain(|entity| *entity != "Property_definition_representation");
    }
    object.attributes.clear();
    object.extend("description", file.text(instance, "description"));
    object.extend(
        if is_independent { "property" } else { "definition" },
        file.object(instance, "definition"),
    );
    object.push("rep", representation);
    object.extend("role", file.text(instance, "name"));
}

fn usage(file: &File<'_>, instance: usize, id: ObjectId, model: &mut Model) {
    let object = &mut model[id];
    if file.value(instance, "shape_type").is_some() {
        object
            .attributes
            .retain(|(name, _)| !["id", "relation_type", "description"].contains(name));
    }
    let Some(occurrence) = file.target(instance, "related_view") else { return };
    if let Some(view) = file.object(occurrence, "derived_from") {
        object.set("related_view", view);
        object.extend("id", file.text(occurrence, "id"));
        if object.get("quantity").is_none() {
            object.extend("quantity", file.object(occurrence, "occurrence_quantity"));
        }
    }
}

/// A limit is a value with a qualifier, where the modules have it refer to a value.
fn limit(file: &File<'_>, instance: usize, id: ObjectId, model: &mut Model) {
    let Some(qualifier) = file.target(instance, "qualifiers") else { return };
    let (value, rest): (Vec<_>, _) =
        model[id].attributes.drain(..).partition(|it| ["unit", "value_component"].contains(&it.0));
    let value = model.add("Value_with_unit", model[id].origin, value);
    let object = &mut model[id];
    object.attributes = rest;
    object
        .entities
        .retain(|entity| !["Numerical_item_with_unit", "Value_with_unit"].contains(entity));
    object.set("limit", value);
    object.extend("limit_qualifier", file.text(qualifier, "name"));
}

/// A use of a component has no id of its own, so one is assigned to it.
fn take_ids_of_usages(model: &mut Model) {
    for assignment in model.all("Identification_assignment") {
        let items: Vec<ObjectId> = model[assignment].links("items").collect();
        if let ([usage], Some(id)) = (&items[..], model[assignment].get("identifier").cloned())
            && model[assignment].says("role", USAGE_ID_ROLE)
            && model[*usage].is("Assembly_component_relationship")
        {
            model[*usage].set("id", id);
            model[assignment].take();
        }
    }
}

/// A rule has a representation list the ends of a range beside the range. They are no further values.
fn unlist_parts_of_values(model: &mut Model) {
    for id in model.all("Representation") {
        let parts: FxHashSet<ObjectId> = model.parts_of_items(id).into_iter().collect();
        let is_part = |value: &arm::Value| value.object().is_some_and(|it| parts.contains(&it));
        model[id].attributes.retain(|(name, value)| *name != "items" || !is_part(value));
    }
}

/// The edition has no materials, so their names are properties, as CAD systems write them.
fn read_materials(model: &mut Model) {
    for statement in model.all("Property_representation") {
        let Some(property) = model[statement].link("definition") else { continue };
        let item = model.follow(statement, "rep").and_then(|it| it.link("items"));
        let name = item.and_then(|item| model[item].get("string_value")).cloned();
        if let Some((name, element)) = name.zip(model[property].link("described_element"))
            && model[property].says("description", MATERIAL_NAME)
        {
            let origin = model[property].take().origin;
            model[statement].take();
            model.add(
                "Material_identification",
                origin,
                [("material_name", name), ("items", element.into())],
            );
        }
    }
}
