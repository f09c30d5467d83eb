//! Versions and views: those that the store has, or else the ones that all tables share.

use super::registry::{Thing, Things};
use crate::arm::{ObjectId, Origin};
use crate::tables::error::Fault;
use crate::tables::known::{Family, OWN_VERSION, Sort, View};
use crate::tables::report::{listed, quoted};
use crate::tables::rows::Row;
use std::collections::{BTreeMap, BTreeSet};

impl Things<'_> {
    /// What the table or the store says that a product is.
    pub fn sort(&mut self, product: &Thing<'_>) -> Sort {
        self.mention(product).in_depth = true;
        let sorts = [Sort::Design, Sort::Individual, Sort::Environment, Sort::Definition];
        let own = sorts.into_iter().find(|sort| self.model[product.object].is(sort.entities()[0]));
        own.or(product.stored.map(|stored| stored.sort)).unwrap_or_default()
    }

    pub fn make(&mut self, product: &Thing<'_>, sort: Sort) {
        self.model[product.object].also(sort.entities()[0]);
    }

    /// The ids of a product's versions, in the store and in the rows so far.
    pub fn version_ids(&mut self, product: &Thing<'_>) -> Vec<String> {
        self.mention(product).in_depth = true;
        let own = self.products.versions.get(&product.object).into_iter().flat_map(BTreeMap::keys);
        let stored = product.stored.into_iter().flat_map(|stored| stored.versions.keys());
        own.chain(stored).cloned().collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The version that a field names, or else the only one that there is.
    pub fn version_id(
        &mut self,
        product: &Thing<'_>,
        row: &Row<'_>,
        field: &str,
    ) -> Result<String, Fault> {
        if let Some(id) = row.text(field) {
            return Ok(id.to_owned());
        }
        match self.version_ids(product).as_slice() {
            [] => Ok(OWN_VERSION.to_owned()),
            [only] => Ok(only.clone()),
            several => Err(row.blame(field, Fault::Invalid(format!(
                "{} has the versions {}; say which in a column '{field}', or with `set: {field}=ID`",
                quoted(&product.text),
                listed(several)
            )))),
        }
    }

    pub fn version(&mut self, product: &Thing<'_>, id: &str, row: &Row<'_>) -> ObjectId {
        if let Some(version) = self.products.versions.get(&product.object).and_then(|it| it.get(id))
        {
            return *version;
        }
        let sort = self.sort(product);
        let mention = self.mention(product);
        mention.versions.insert(id.to_owned());
        // A stored version is only referred to: an individual's may be a planned one.
        let is_stored = product.stored.is_some_and(|stored| stored.versions.contains_key(id));
        let is_reference = is_stored && product.family == Family::Product;
        let entity = if is_reference { Sort::Plain } else { sort }.entities()[1];
        if !is_reference {
            self.make(product, sort);
        }
        let attributes = [("id", id.into()), ("of_product", product.object.into())];
        let version = self.model.add(entity, Origin::Row(row.number), attributes);
        self.products.versions.entry(product.object).or_default().insert(id.to_owned(), version);
        version
    }

    /// The product, or its version if the row names one.
    pub fn item(&mut self, product: &Thing<'_>, row: &Row<'_>) -> ObjectId {
        row.text("version").map_or(product.object, |id| self.version(product, id, row))
    }

    /// Makes the item an individual, and returns its version as built.
    pub fn realize(&mut self, item: &Thing<'_>, row: &Row<'_>) -> ObjectId {
        self.make(item, Sort::Individual);
        let id = self.realized_id(item);
        let version = self.version(item, &id, row);
        self.model[version].also("Product_as_individual_version");
        version
    }

    /// Makes the item an individual, and returns a view of it as built.
    pub fn realized_view(&mut self, item: &Thing<'_>, row: &Row<'_>) -> ObjectId {
        self.realize(item, row);
        let id = self.realized_id(item);
        let stored = item.stored.and_then(|stored| stored.versions.get(&id)?.first());
        self.view(item, &id, stored.unwrap_or(&View::own()), row)
    }

    fn realized_id(&mut self, item: &Thing<'_>) -> String {
        match self.version_ids(item).as_slice() {
            [only] => only.clone(),
            _ => OWN_VERSION.to_owned(),
        }
    }

    /// All stored views of a version that are not for one product alone, or else the one that tables make.
    pub fn views(&mut self, product: &Thing<'_>, version: &str, row: &Row<'_>) -> Vec<ObjectId> {
        let stored = product.stored.and_then(|stored| stored.versions.get(version));
        let mut views: Vec<_> =
            stored.into_iter().flatten().filter(|it| !it.is_for_a_product()).cloned().collect();
        views.extend(views.is_empty().then(View::own));
        views.iter().map(|view| self.view(product, version, view, row)).collect()
    }

    pub fn view(
        &mut self,
        product: &Thing<'_>,
        version: &str,
        view: &View,
        row: &Row<'_>,
    ) -> ObjectId {
        let version = self.version(product, version, row);
        if let Some(object) = self.products.views.get(&(version, view.clone())) {
            return *object;
        }
        let (origin, sort) = (Origin::Row(row.number), self.sort(product));
        if sort == Sort::Design {
            self.make(product, sort);
            self.model[version].also(sort.entities()[1]);
        }
        let context = [("application_domain", &view.domain), ("life_cycle_stage", &view.stage)];
        let context =
            context.into_iter().chain(view.description.iter().map(|it| ("description", it)));
        let context = context.map(|(name, text)| (name, text.as_str().into()));
        let context = self.model.add("View_definition_context", Origin::Source, context);
        let attributes = [
            ("id", view.id.as_str().into()),
            ("initial_context", context.into()),
            ("defined_version", version.into()),
        ];
        let object = self.model.add(sort.entities()[2], origin, attributes);
        self.products.views.insert((version, view.clone()), object);
        object
    }
}
