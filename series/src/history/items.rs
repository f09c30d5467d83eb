//! Where an item stays, and what it is installed in.

use super::places::Places;
use super::time::{Span, Time, Timeline};

/// An item's time at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stay {
    /// Open where the source gives no start or no end.
    pub span: Span,
    /// Where.
    pub place: usize,
    /// A number that stands for its role.
    pub role: usize,
}

/// An item's time in an assembly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Installation {
    /// Open where the source gives no start or no end.
    pub span: Span,
    /// The item that it is in.
    pub assembly: usize,
}

/// Something that has a history.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// In any order.
    pub stays: Vec<Stay>,
    /// In any order.
    pub installations: Vec<Installation>,
    /// The product groups that it is a member of, at any depth.
    pub groups: Vec<usize>,
    /// The rules that it or its design is given.
    pub rules: Vec<usize>,
}

impl Item {
    /// Ends each open stay and installation when the item is next known to be elsewhere. That is
    /// for individuals: things of one design can be in several places at once.
    pub fn end_open_spans(&mut self, places: &Places) {
        let mut stays = self.stays.clone();
        let mut installed: Vec<Time> = self.installations.iter().map(|it| it.span.start).collect();
        stays.sort_unstable();
        installed.sort_unstable();
        let stays_after = |time| &stays[stays.partition_point(|it| it.span.start <= time)..];
        let next_installed = |time| {
            installed.get(installed.partition_point(|it| *it <= time)).copied().unwrap_or(Time::MAX)
        };
        let start = |stay: Option<&Stay>| stay.map_or(Time::MAX, |it| it.span.start);
        for Stay { span, place, role } in
            self.stays.iter_mut().filter(|it| it.span.end == Time::MAX)
        {
            let is_move = |it: &&Stay| it.role == *role && !places.is_inside(it.place, *place);
            span.end =
                start(stays_after(span.start).iter().find(is_move)).min(next_installed(span.start));
        }
        for Installation { span, .. } in &mut self.installations {
            if span.end == Time::MAX {
                span.end = start(stays_after(span.start).first()).min(next_installed(span.start));
            }
        }
    }

    /// Those of its stays and its installations.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.stays.iter().map(|it| it.span).chain(self.installations.iter().map(|it| it.span))
    }
}

/// What an item's own stays and installations say at each time.
pub(super) struct Moves {
    places: Timeline<usize>,
    assemblies: Timeline<usize>,
}

impl Moves {
    pub fn of(item: &Item) -> Self {
        Self {
            places: Timeline::new(item.stays.iter().map(|it| (it.span, it.place))),
            assemblies: Timeline::new(item.installations.iter().map(|it| (it.span, it.assembly))),
        }
    }
}

/// Where an item is at one time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Whereabouts {
    /// The assemblies that it is in, innermost first, each after its depth: 1 if it is directly in it.
    pub assemblies: Vec<(usize, usize)>,
    /// The places where it is, each with the item whose stay that is.
    pub places: Vec<(usize, usize)>,
    /// One of the assemblies, or the item, is installed in itself.
    pub in_cycle: Option<usize>,
}

impl Whereabouts {
    /// At the start of `span`, which is shortened to the time for which this is sure to last.
    pub(super) fn at(moves: &[Moves], item: usize, span: &mut Span) -> Self {
        let (assemblies, met_again) = above(moves, item, span);
        let is_in_itself = |it: &usize| above(moves, *it, span).1.contains(it);
        let in_cycle = met_again.into_iter().find(is_in_itself);
        let mut places = Vec::new();
        let outermost_first = assemblies.chunk_by(|one, other| one.0 == other.0).rev();
        for level in outermost_first.chain([&[(0, item)][..]]) {
            for &(_, holder) in level {
                places.extend(moves[holder].places.at(span).iter().map(|&place| (place, holder)));
            }
            if !places.is_empty() {
                break;
            }
        }
        Self { assemblies, places, in_cycle }
    }
}

/// The assemblies around an item with their depths, and those that a second way leads to.
fn above(moves: &[Moves], item: usize, span: &mut Span) -> (Vec<(usize, usize)>, Vec<usize>) {
    let (mut found, mut met_again) = (Vec::<(usize, usize)>::new(), Vec::new());
    let (mut next, mut followed) = (Some((0, item)), 0);
    while let Some((depth, inner)) = next {
        for &outer in moves[inner].assemblies.at(span) {
            match outer == item || found.iter().any(|(_, known)| *known == outer) {
                true => met_again.push(outer),
                false => found.push((depth + 1, outer)),
            }
        }
        next = found.get(followed).copied();
        followed += 1;
    }
    (found, met_again)
}
