//! External references: the views that are defined in other Part 21 files.

use super::paths::Paths;
use crate::input::is_part21;

/// The number of each such view, with the path that the file gives.
pub(super) fn read(paths: &Paths<'_, '_>) -> Vec<(u64, String)> {
    let mut references = Vec::new();
    for reference in paths.all("applied_document_reference") {
        let documents = paths.targets(reference, "assigned_document");
        for path in documents.flat_map(|it| files(paths, it)).filter_map(|it| path(paths, it)) {
            references.extend(paths.targets(reference, "items").map(|view| (view, path.clone())));
        }
    }
    for view in paths.all("product_definition_with_associated_documents") {
        let files = paths.targets(view, "documentation_ids");
        references.extend(files.filter_map(|file| Some((view, path(paths, file)?))));
    }
    for view in paths.all("product_definition_reference_with_local_representation") {
        let path = Some(paths.text(view, "source.source_id")).filter(|it| is_part21(it));
        references.extend(path.map(|path| (view, path.to_owned())));
    }
    references.retain(|(view, _)| paths.is(*view, "product_definition"));
    references.into_iter().map(|(view, path)| (paths.instances.number(view), path)).collect()
}

/// A document is a file itself, or stands for a version of a document product that has files.
fn files(paths: &Paths<'_, '_>, document: u32) -> Vec<u32> {
    let links = paths.referrers(document, "document_product_association", "relating_document");
    let versions = links.into_iter().flat_map(|link| paths.targets(link, "related_product"));
    let views = versions.flat_map(|it| paths.referrers(it, "product_definition", "formation"));
    views.flat_map(|view| paths.targets(view, "documentation_ids")).chain([document]).collect()
}

/// Exporters put the name in any of three places. Drawings and native models are passed over.
fn path(paths: &Paths<'_, '_>, file: u32) -> Option<String> {
    let places = paths.referrers(file, "applied_external_identification_assignment", "items");
    let located = places.into_iter().find_map(|place| {
        let (name, folder) =
            (paths.text(place, "assigned_id"), paths.text(place, "source.source_id"));
        match (is_part21(name), is_part21(folder)) {
            (true, false) if !folder.is_empty() => Some(format!("{folder}/{name}")),
            (true, _) => Some(name.to_owned()),
            (false, is_file) => is_file.then(|| folder.to_owned()),
        }
    });
    located.or_else(|| Some(paths.text(file, "id")).filter(|it| is_part21(it)).map(str::to_owned))
}
