//! Which MIM entities the rules read.

use super::{Rules, Source, Step, Test};
use rustc_hash::FxHashSet;
use stepgraph_ontology::schema::EntityId;

impl Rules {
    /// The entities that a rule starts from or passes. No instance of any other is ever read.
    pub fn entities_read(&self) -> FxHashSet<EntityId> {
        let mut read = FxHashSet::default();
        for rule in &self.rules {
            for form in &rule.forms {
                read.insert(form.entity);
                form.tests.iter().for_each(|it| add_test(it, &mut read));
            }
            for choice in rule.attributes.iter().flat_map(|attribute| &attribute.choices) {
                match &choice.source {
                    Source::Path(path) => add_path(path, &mut read),
                    Source::Constant(_, tests) => {
                        tests.iter().for_each(|it| add_test(it, &mut read))
                    }
                    Source::Joined(first, second) | Source::Both(first, second) => {
                        [first, second].into_iter().for_each(|path| add_path(path, &mut read));
                    }
                }
            }
        }
        read
    }
}

fn add_path(path: &[Step], read: &mut FxHashSet<EntityId>) {
    for step in path {
        match step {
            Step::Forward(link) => {
                read.extend(link.target.into_iter().chain([link.attribute.entity]))
            }
            Step::Back(entity, _) => read.extend([*entity]),
            Step::Filter(tests) => tests.iter().for_each(|it| add_test(it, read)),
            Step::Either(paths) => paths.iter().for_each(|it| add_path(it, read)),
            Step::TypeName(_) => {}
        }
    }
}

fn add_test(test: &Test, read: &mut FxHashSet<EntityId>) {
    match test {
        Test::Entity(entity) => read.extend([*entity]),
        Test::Reaches(path) | Test::Equals(path, _) | Test::Is(path, _) => add_path(path, read),
        Test::Any(tests) => tests.iter().for_each(|it| add_test(it, read)),
        Test::Reads(test) => add_test(test, read),
        Test::Not(_) | Test::Writes(_) => {}
    }
}
