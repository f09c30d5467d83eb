//! The four questions, each a table made of the same gathered fleet.

use super::gather::{Gathered, Whose};
use super::{items, rows, verdicts};
use crate::algebra::Values;
use crate::asking::{Asking, Finisher, instant};
use crate::session::step;
use crate::{Answer, Error};
use oxrdf::Literal;
use spargebra::term::GroundTerm;

#[derive(Clone, Copy)]
pub(crate) enum Table {
    Stretches,
    Excursions,
    Compliance,
    Dose,
}

impl Table {
    pub(crate) fn fill(
        self,
        asking: &Asking<'_>,
        all: &Gathered,
        answer: &mut Answer,
    ) -> Result<(), Error> {
        answer.notes.extend(all.notes(&asking.arguments)?);
        if let Some(product) = asking.arguments.iri("product").filter(|_| all.ruling().is_empty()) {
            let values = vec![Values::one("product", product.clone())];
            if !asking.session.first(1, step!("logs-of-designs"), values)?.is_empty() {
                answer.notes.push(
                    "the readings that name its design do not count for an individual".into(),
                );
            }
        }
        match self {
            Self::Stretches => rows::stretches(asking, all, answer),
            Self::Excursions => rows::excursions(asking, all, answer).map(drop),
            Self::Compliance => verdicts::fill(asking, all, answer),
            Self::Dose => rows::doses(asking, all, answer),
        }
    }
}

fn gather(Asking { session, arguments, .. }: &Asking<'_>) -> Result<Gathered, Error> {
    let products = items::asked(session, arguments)?;
    let whose = match (&products, arguments.iri("environment")) {
        (Some(products), _) => Whose::Products(products),
        (None, Some(environment)) => Whose::Environment(environment),
        (None, None) => Whose::All,
    };
    Gathered::fetch(session, arguments, &whose)
}

impl Finisher for Table {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        let (all, mut rows) = (gather(asking)?, Vec::new());
        let stretches = all.work(&asking.session, |it| {
            stepgraph_series::history::stretches(&all.fleet, &all.lives, it)
        })?;
        for (life, stretches) in all.lives.iter().zip(stretches) {
            for stretch in
                stretches.into_iter().filter(|it| rows::is_asked(asking, &all, it.ruling.series))
            {
                for &log in &all.logs_of[stretch.ruling.series] {
                    let terms: [GroundTerm; 5] = [
                        Literal::from(all.item(life).map_or("", |it| &it.name)).into(),
                        all.logs[log].iri.clone().into(),
                        Literal::from(stretch.ruling.via.name()).into(),
                        instant(stretch.span.start),
                        instant(stretch.span.end),
                    ];
                    rows.push(terms.map(Some).to_vec());
                }
            }
        }
        Ok(vec![Values::table(&["item", "log", "via", "from", "to"], rows)])
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        self.fill(asking, &gather(asking)?, answer)
    }
}
