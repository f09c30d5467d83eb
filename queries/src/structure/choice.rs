//! Gathers the accounts that compete at a place, and has them judged.

use super::library::{Library, Place, Stated};
use super::ruling::Judge;
use crate::Error;
use std::collections::BTreeSet;

impl Library<'_> {
    /// The account of components that rules at a place.
    pub fn components_at(&mut self, place: &Place) -> Result<Option<Stated>, Error> {
        let accounts = self.accounts(&place.view).iter().filter(|it| it.stage().is_some());
        let of_view = accounts.clone().filter(|it| it.subject == place.view);
        let own = of_view.clone().find(|it| place.is_in(&it.source));
        // Another exporter gives the same view another id or context, and so another IRI.
        let stage = own.map_or(Some("design"), Stated::stage);
        let with_view: BTreeSet<_> = of_view.map(|it| &it.source).chain(&place.source).collect();
        let is_rival = |it: &&Stated| {
            it.subject == place.view
                || place.source.is_some() && it.stage() == stage && !with_view.contains(&it.source)
        };
        let rivals = accounts.filter(is_rival).cloned().collect();
        self.judge(place, own.cloned(), rivals)
    }

    /// The account of materials that rules at a place. One that only stands for another file's
    /// view `borrows` none.
    pub fn materials_at(&mut self, place: &Place, borrows: bool) -> Result<Option<Stated>, Error> {
        let accounts = self.accounts(&place.view).iter().filter(|it| it.materials().is_some());
        let own = accounts.clone().find(|it| place.is_in(&it.source)).cloned();
        let rivals = accounts.filter(|_| borrows || own.is_some()).cloned().collect();
        self.judge(place, own, rivals)
    }

    fn judge(
        &mut self,
        place: &Place,
        own: Option<Stated>,
        rivals: Vec<Stated>,
    ) -> Result<Option<Stated>, Error> {
        if rivals.is_empty() || self.is_pinned && place.source.is_some() {
            return Ok(own);
        } else if own.is_none() {
            self.exports.fetch(&self.session, place.source.iter().chain([&rivals[0].source]))?;
        }
        let Some(part) = self.part(&place.view).cloned() else { return Ok(None) };
        let mut judge = Judge { exports: &self.exports, part: &part, notes: &mut self.notes };
        let rivals = Vec::from_iter(&rivals);
        let ruler = match &own {
            Some(own) => Some(judge.against(own, &rivals)),
            None => place.source.as_ref().and_then(|source| judge.lend(source, &rivals)),
        };
        Ok(ruler.cloned())
    }
}
