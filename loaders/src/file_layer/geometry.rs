//! Tells shapes, topology and presentation from product data.

use crate::population::{Combination, Level, Part};
use std::sync::LazyLock;

/// An entity is geometry when it or a supertype has one of these names. `*` stands for any text.
const STEP: &str = "
    geometric_representation_item topological_representation_item founded_item mapped_item
    representation_map shape_representation definitional_representation
    constructive_geometry_representation* shape_definition_representation
    context_dependent_shape_representation shape_representation_relationship
    representation_relationship_with_transformation item_defined_transformation
    functionally_defined_transformation geometric_item_specific_usage composite_curve_segment
    surface_patch styled_item presentation_representation presentation_layer_* presentation_style_*
    presentation_size presentation_set area_in_set invisibility colour pre_defined_colour
    curve_style* fill_area_style* point_style surface_side_style surface_style_* symbol_style
    symbol_colour text_style* text_font* pre_defined_*_font character_glyph_* view_volume
    draughting_model draughting_model_item_association draughting_callout_relationship
    annotation_occurrence_relationship mechanical_design_*_presentation_*";

/// These names count too where no schema at hand declares the entity.
const UNDECLARED_STEP: &str = "
    *_shape_representation *b_spline_* *_brep tessellated_* *triangulated_* annotation_*
    camera_* light_source* *_styled_item";

/// IFC has no built-in schema, so its usual subtypes are named as well.
const IFC: &str = "
    ifcrepresentationitem ifcrepresentation ifcproductrepresentation ifcobjectplacement
    ifcpresentation* ifc*profiledef ifcrepresentationmap ifcshaperepresentation
    ifcstyledrepresentation ifctopologyrepresentation ifcproductdefinitionshape
    ifcmaterialdefinitionrepresentation ifclocalplacement ifcgridplacement ifcaxis*placement*
    ifccartesian* ifcdirection ifcvector ifcline ifccircle ifcellipse ifcplane ifcpolyline
    ifcpolyloop ifcpolygonal* ifcindexed* ifctriangulated* ifc*bspline* ifccompositecurve*
    ifctrimmedcurve ifcpcurve ifcseamcurve ifcoffsetcurve* ifcsurfacecurve* ifcsurfaceof*
    ifccylindricalsurface ifcsphericalsurface ifctoroidalsurface ifcrectangulartrimmedsurface
    ifccurvebounded* ifcpointon* ifcvertex* ifcedge* ifcorientededge ifcface* ifcadvanced*
    ifcclosedshell ifcopenshell ifcconnectedfaceset ifcshellbasedsurfacemodel ifc*solid
    ifc*solidtapered ifcboolean*result ifcboxedhalfspace ifcboundingbox ifcblock ifcsphere
    ifcgeometricset ifcgeometriccurveset ifcmappeditem ifcstyleditem ifcconnection*geometry
    ifccolour* ifccurvestyle* ifcsurfacestyle* ifcfillareastyle* ifctextstyle* ifctextliteral*
    ifctexture* ifcdraughtingpredefined* ifcannotationfillarea ifcplanarextent ifcplanarbox";

/// Whether `--no-geometry` leaves its instances out. What is in doubt stays.
pub(crate) fn is_geometry(combination: &Combination<'_>) -> bool {
    static PATTERNS: LazyLock<[Vec<&str>; 3]> =
        LazyLock::new(|| [STEP, UNDECLARED_STEP, IFC].map(|it| it.split_whitespace().collect()));
    let [step, undeclared, ifc] = &*PATTERNS;
    let is_ifc = combination.schema_name.starts_with("IFC");
    combination.parts.iter().any(|part| match combination.level {
        Level::Mim => fits(part, step) || part.declared.is_none() && fits(part, undeclared),
        Level::Other => is_ifc && fits(part, ifc),
        Level::Arm => false,
    })
}

fn fits(part: &Part<'_>, patterns: &[&str]) -> bool {
    let is_listed = |name: &str| patterns.iter().any(|it| matches(it.as_bytes(), name.as_bytes()));
    match part.declared {
        Some((schema, entity)) => {
            entity.ancestors.iter().any(|&id| is_listed(&schema.entity(id).name))
        }
        None => is_listed(&part.name),
    }
}

fn matches(pattern: &[u8], name: &[u8]) -> bool {
    match (pattern, name) {
        ([b'*', rest @ ..], _) => (0..=name.len()).any(|at| matches(rest, &name[at..])),
        ([wanted, rest @ ..], [found, tail @ ..]) => {
            wanted.eq_ignore_ascii_case(found) && matches(rest, tail)
        }
        _ => pattern.is_empty() && name.is_empty(),
    }
}
