//! Reads a product structure from the top down.

use super::levels::{Step, Structure, cycle_note};
use super::library::{Library, Part, Place, Stated};
use super::references::{References, has_references};
use super::ruling::Judge;
use super::usages::{from_one_source, keep_current};
use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use crate::text::some_of;
use jiff::Timestamp;
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::iri;
use stepgraph_series::history::Span;

/// So many files in a row may pass a reference on.
const LONGEST_CHAIN: usize = 8;
/// So many notes on sources are spelled out.
const NOTES: usize = 12;

/// One line of an assembly.
pub(crate) struct Use {
    /// The component as the assembly names it. [`Reader::ruling`] gives what stands for it.
    pub component: Place,
    pub quantity: f64,
    pub unit: Option<NamedNode>,
    pub description: String,
    pub designators: Vec<String>,
}

pub(crate) struct Reader<'a> {
    pub(super) library: Library<'a>,
    references: References,
    /// Only the uses that hold at this time count.
    at: Option<Timestamp>,
    /// Where given, only these views are followed.
    within: Option<Nodes>,
    /// For each place that was met, the one whose components count for it.
    pub(super) ruling: BTreeMap<Place, Place>,
    /// The lines of the ruling places that have any at some time.
    uses: BTreeMap<Place, Vec<Use>>,
}

impl<'a> Reader<'a> {
    /// If it `is_pinned`, each file's word stands, whatever other exports say.
    pub fn new(session: Session<'a>, at: Option<Timestamp>, is_pinned: bool) -> Self {
        let (references, ruling, uses) = Default::default();
        let library = Library::new(session, is_pinned);
        Self { library, references, at, within: None, ruling, uses }
    }

    /// The places to start from for some views: as the named source has them, or else as the
    /// newest export does.
    pub fn starts(&mut self, views: &Nodes, source: Option<&str>) -> Result<Vec<Place>, Error> {
        self.library.fetch(views)?;
        let asked = source.map(|it| NamedNode::new_unchecked(iri::source(&self.library.base, it)));
        let newest = |view: &NamedNode| {
            let accounts = self.library.accounts(view);
            let mut own = accounts.iter().filter(|it| it.subject == *view);
            own.clone().find(|it| it.stage().is_some()).or(own.next()).map(|it| it.source.clone())
        };
        let place = |view: &NamedNode| Place {
            view: view.clone(),
            source: asked.clone().or_else(|| newest(view)),
        };
        Ok(views.iter().map(place).collect())
    }

    /// Refuses views that the sources use for different products, going by their components, and
    /// if asked by their materials.
    pub fn require_one_product(
        &mut self,
        views: &Nodes,
        with_materials: bool,
    ) -> Result<(), Error> {
        let Some(part) = views
            .iter()
            .find_map(|it| self.library.part(it))
            .cloned()
            .filter(|_| !self.library.is_pinned)
        else {
            return Ok(());
        };
        let versions: BTreeMap<_, _> =
            views.iter().filter_map(|it| Some((&self.library.part(it)?.version, it))).collect();
        let accounts: Vec<Stated> =
            versions.values().flat_map(|it| self.library.accounts(it)).cloned().collect();
        if accounts.iter().all(|it| it.source == accounts[0].source) {
            return Ok(());
        }
        self.library.exports.fetch(&self.library.session, accounts.iter().map(|it| &it.source))?;
        let judge =
            Judge { exports: &self.library.exports, part: &part, notes: &mut self.library.notes };
        judge.require_one_product(&Vec::from_iter(
            accounts.iter().filter(|it| it.stage().is_some()),
        ))?;
        judge.require_one_product(&Vec::from_iter(
            accounts.iter().filter(|it| with_materials && it.materials().is_some()),
        ))
    }

    /// Says so if the assemblies are from several files, whose quantities a list does not keep apart.
    pub fn note_sources_of(&mut self, assemblies: &[Place]) {
        let sources: BTreeSet<_> = assemblies.iter().filter_map(|it| it.source.as_ref()).collect();
        let names =
            sources.iter().filter_map(|it| iri::source_name(&self.library.base, it.as_str()));
        if let Some(part) = assemblies
            .first()
            .and_then(|it| self.library.part(&it.view))
            .filter(|_| sources.len() > 1)
        {
            self.library.notes.insert(format!(
                "'{}' has versions or views in {}, and the greatest quantity of any rules; `version` or `source` chooses one",
                part.id,
                some_of(names)
            ));
        }
    }

    /// Reads the places and all that is below them.
    pub fn read(&mut self, starts: &[Place]) -> Result<(), Error> {
        let mut level: BTreeSet<Place> = starts.iter().cloned().collect();
        let mut expanded: BTreeSet<Place> = self.ruling.values().cloned().collect();
        loop {
            level.retain(|place| !self.ruling.contains_key(place));
            if level.is_empty() {
                return Ok(());
            }
            let (mut next, mut unaccounted, mut views) = (BTreeSet::new(), Vec::new(), Vec::new());
            for (place, referred) in self.follow_references(level)? {
                let account = self.library.components_at(&referred)?;
                let ruling = account.as_ref().map_or(referred, |it| Place {
                    view: it.subject.clone(),
                    source: Some(it.source.clone()),
                });
                views.push(ruling.view.clone());
                self.ruling.insert(place, ruling.clone());
                match account {
                    _ if !expanded.insert(ruling.clone()) => {}
                    Some(account) => next.extend(self.list(ruling, &account)),
                    None => unaccounted.push(ruling),
                }
            }
            self.library.fetch(&views)?;
            next.extend(self.list_from_usages(unaccounted)?);
            level = next;
        }
    }

    /// Reads all that may have one of the views below it, and gives the places that it starts from.
    pub fn read_above(&mut self, views: Nodes) -> Result<Vec<Place>, Error> {
        let (mut above, mut level) = (views.clone(), views);
        let session = self.library.session;
        let has_references = has_references(&session)?;
        while !level.is_empty() {
            let views = vec![Values::list("view", level)];
            level = session.nodes(step!("users"), views.clone(), "user")?;
            if has_references {
                level.extend(session.nodes(step!("referrers", in_both_layers), views, "user")?);
            }
            level.retain(|user| above.insert(user.clone()));
        }
        self.library.fetch(&above)?;
        let mut starts = Vec::new();
        for view in &above {
            let own = self
                .library
                .accounts(view)
                .iter()
                .filter(|it| it.subject == *view && it.stage().is_some());
            let mut sources: Vec<_> = own.map(|it| Some(it.source.clone())).collect();
            sources.extend(sources.is_empty().then_some(None));
            starts.extend(sources.into_iter().map(|source| Place { view: view.clone(), source }));
        }
        self.within = Some(above);
        self.read(&starts).map(|()| starts)
    }

    /// Each place with the one that its file refers to for it, or else with itself.
    fn follow_references(&mut self, places: BTreeSet<Place>) -> Result<Vec<(Place, Place)>, Error> {
        self.library.fetch(places.iter().map(|place| &place.view))?;
        let mut pairs: Vec<_> = places.into_iter().map(|place| (place.clone(), place)).collect();
        let mut open: Vec<usize> = (0..pairs.len()).collect();
        for _ in 0..LONGEST_CHAIN {
            let referring = open.drain(..).filter_map(|at| Some((at, self.file_of(&pairs[at].1)?)));
            let (referring, paths): (Vec<_>, Vec<_>) = referring.unzip();
            self.references.fetch(&mut self.library, &paths)?;
            for (at, path) in referring.into_iter().zip(&paths) {
                let id = self
                    .library
                    .part(&pairs[at].1.view)
                    .map(|part| part.id.clone())
                    .unwrap_or_default();
                if let Some((view, source)) = self.references.follow(&mut self.library, path, &id) {
                    pairs[at].1 = Place { view, source: Some(source) };
                    open.push(at);
                }
            }
        }
        Ok(pairs)
    }

    /// The file that a place's source refers to, unless it gives the components itself.
    fn file_of(&self, place: &Place) -> Option<String> {
        let accounts = self.library.accounts(&place.view).iter();
        let mut own = accounts
            .filter(|it| it.subject == place.view && Some(&it.source) == place.source.as_ref());
        let has_components = own.clone().any(|it| it.stage().is_some());
        own.by_ref().filter_map(Stated::file).min().filter(|_| !has_components).map(str::to_owned)
    }

    /// Enters an account's lines, and gives their components.
    fn list(&mut self, place: Place, stated: &Stated) -> Vec<Place> {
        let base = &self.library.base;
        let current = stated.lines().iter().filter(|line| {
            let span = Span::between(line.start.parse().ok(), line.end.parse().ok());
            self.at.is_none_or(|at| span.contains(at.into()))
        });
        let uses = current.map(|line| Use {
            component: Place {
                view: stated.view_of(line, base),
                source: Some(stated.source.clone()),
            },
            quantity: line.quantity,
            unit: (!line.unit.is_empty())
                .then(|| NamedNode::new_unchecked([&**base, &line.unit].concat())),
            description: line.description.clone(),
            designators: line.designators.clone(),
        });
        let uses = uses.collect();
        self.enter(place, uses)
    }

    /// Individuals have no accounts: their installations add up from all sources.
    fn list_from_usages(&mut self, mut places: Vec<Place>) -> Result<Vec<Place>, Error> {
        places.retain(|place| {
            self.library.accounts(&place.view).iter().all(|it| it.stage().is_none())
        });
        let views: Nodes = places.iter().map(|place| place.view.clone()).collect();
        let mut rows =
            self.library.session.rows(step!("uses"), vec![Values::list("assembly", views)])?;
        let assemblies: Nodes =
            rows.iter().filter_map(|row| row.iri("assembly")).cloned().collect();
        if let Some(at) = self.at.filter(|_| !rows.is_empty()) {
            keep_current(&self.library.session, at.into(), &mut rows)?;
        }
        let mut by_assembly = BTreeMap::<_, Vec<_>>::new();
        from_one_source(&rows)
            .for_each(|row| by_assembly.entry(row.iri("assembly")).or_default().push(row));
        let mut components = Vec::new();
        for place in places.into_iter().filter(|place| assemblies.contains(&place.view)) {
            let uses =
                by_assembly.get(&Some(&place.view)).into_iter().flatten().filter_map(|row| {
                    Some(Use {
                        component: Place { view: row.iri("component")?.clone(), source: None },
                        quantity: row.number("quantity").unwrap_or(1.0),
                        unit: row.iri("unit").cloned(),
                        description: String::new(),
                        designators: row
                            .get("designator")
                            .map(|_| row.text("designator").into())
                            .into_iter()
                            .collect(),
                    })
                });
            let uses = uses.collect();
            components.extend(self.enter(place, uses));
        }
        Ok(components)
    }

    fn enter(&mut self, place: Place, mut uses: Vec<Use>) -> Vec<Place> {
        uses.retain(|it| {
            self.within.as_ref().is_none_or(|views| views.contains(&it.component.view))
        });
        let components = uses.iter().map(|it| it.component.clone()).collect();
        self.uses.insert(place, uses);
        components
    }

    pub fn ruling<'p>(&'p self, place: &'p Place) -> &'p Place {
        self.ruling.get(place).unwrap_or(place)
    }

    /// Whether a ruling place has components at any time.
    pub fn is_assembly(&self, place: &Place) -> bool {
        self.uses.contains_key(place)
    }

    /// What a place is of: the product of the file that is referred to, if that has the same id.
    pub fn part(&self, place: &Place) -> Option<&Part> {
        let named = self.library.part(&place.view);
        let ruling = self.library.part(&self.ruling(place).view);
        ruling.filter(|ruling| named.is_none_or(|named| named.id == ruling.id)).or(named)
    }

    /// Whether a place is one of the named source, or of no source in particular.
    pub fn is_in(&self, place: &Place, source: &str) -> bool {
        place
            .source
            .as_ref()
            .is_none_or(|it| it.as_str() == iri::source(&self.library.base, source))
    }

    /// All that were met, and those that rule for them.
    pub fn places(&self) -> impl Iterator<Item = (&Place, &Part)> {
        let places = self.ruling.iter().flat_map(|(met, ruling)| [met, ruling]);
        places.filter_map(|place| Some((place, self.library.part(&place.view)?)))
    }

    /// Each use, with the ruling place that has it.
    pub fn uses(&self) -> impl Iterator<Item = (&Place, &Use)> {
        self.uses.iter().flat_map(|(place, uses)| uses.iter().map(move |it| (place, it)))
    }

    /// The ruling places, each with the steps down to its components. A step's detail is the
    /// assembly and the use.
    pub fn downwards(&self) -> Structure<'_, Place, (&Place, &Use)> {
        Structure::new(self.uses().map(|(place, it)| {
            (
                place,
                Step { to: self.ruling(&it.component), quantity: it.quantity, detail: (place, it) },
            )
        }))
    }

    /// What the asker should know. `cycles` are the places where a walk was cut.
    pub fn notes<'p>(&self, cycles: impl IntoIterator<Item = &'p Place>) -> Vec<String> {
        let cycles = cycles.into_iter().filter_map(|place| Some(self.part(place)?.id.clone()));
        let mut notes: Vec<String> = self.library.notes.iter().take(NOTES).cloned().collect();
        if self.library.notes.len() > NOTES {
            notes.push(format!(
                "and {} more notes on what comes from which source",
                self.library.notes.len() - NOTES
            ));
        }
        self.references
            .note()
            .into_iter()
            .chain(notes)
            .chain(cycle_note(cycles.collect()))
            .collect()
    }
}
