//! Materials as CAD systems write them.

use crate::layer::{ArmLayer, mim};
use stepgraph_loaders::export::Form;

const NAME: &str = "arm:Material_identification.material_name";

fn named(item: &str, on: &str) -> String {
    format!(
        "#9=PRODUCT_DEFINITION_SHAPE('','',#8);#10=DESCRIPTIVE_REPRESENTATION_ITEM({item});
        #11=REPRESENTATION('material name',(#10),#4);#12=PROPERTY_DEFINITION('material property','material name',{on});
        #13=PROPERTY_DEFINITION_REPRESENTATION(#12,#11);"
    )
}

fn density(length_exponent: &str, on: &str) -> String {
    format!(
        "#20=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));#21=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));
        #22=DERIVED_UNIT_ELEMENT(#20,1.);#23=DERIVED_UNIT_ELEMENT(#21,{length_exponent});#24=DERIVED_UNIT((#22,#23));
        #25=MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE(7.85),#24);
        #26=REPRESENTATION('density',(#25),#4);#27=PROPERTY_DEFINITION('material property','density of part',{on});
        #28=PROPERTY_DEFINITION_REPRESENTATION(#27,#26);"
    )
}

#[track_caller]
fn assert_is_the_parts_with_its_density(layer: &ArmLayer, name: &str) {
    assert_eq!(layer.values(NAME), [name]);
    assert_eq!(layer.ids_at("arm:Material_identification.items"), ["design"]);
    assert_eq!(layer.values("sg:materialValue").len(), 1);
    assert!(layer.values("rdfs:label").contains(&"density".to_owned()));
    assert_eq!(layer.values("sg:value"), ["7.85"]);
    layer.assert_same(&layer.through(Form::Mim), "as MIM");
    layer.assert_same(&layer.through(Form::Arm), "as ARM");
}

#[test]
fn the_name_is_the_items_description_on_a_view_or_its_shape() {
    for on in ["#8", "#9"] {
        let layer = mim(&[&named("'id 7','Steel'", on), &density("-3.", on)]).clean();
        assert_is_the_parts_with_its_density(&layer, "Steel");
    }
}

#[test]
fn without_a_description_the_name_is_the_items_name() {
    assert_eq!(mim(&[&named("'Steel',''", "#8")]).clean().values(NAME), ["Steel"]);
    assert_eq!(mim(&[&named("'Steel'", "#8")]).values(NAME), ["Steel"]);
}

#[test]
fn a_density_in_a_wrong_unit_is_flagged_and_kept() {
    let layer =
        mim(&[&named("'','Steel'", "#8"), &density("3.", "#8")]).reporting("not a mass per volume");
    assert_is_the_parts_with_its_density(&layer, "Steel");
}

#[test]
fn a_raw_material_that_a_part_is_made_from_is_named_by_its_id() {
    let made_from = |category: &str| {
        let stock = format!(
            "#10=PRODUCT('AMS 1','Alloy',$,(#2));#11=PRODUCT_RELATED_PRODUCT_CATEGORY('{category}',$,(#10));
            #12=PRODUCT_DEFINITION_FORMATION('1',$,#10);#13=PRODUCT_DEFINITION('stock',$,#12,#3);
            #14=MEASURE_WITH_UNIT(COUNT_MEASURE(1),#20);#15=MAKE_FROM_USAGE_OPTION('','make from','',#8,#13,1,'',#14);"
        );
        mim(&[&stock, &density("-3.", "#13")]).clean()
    };
    assert_is_the_parts_with_its_density(&made_from("raw material"), "AMS 1");
    assert_eq!(made_from("part").values(NAME), [""; 0]);
}

#[test]
fn subtypes_of_material_designation_count_and_a_bare_reference_is_a_set() {
    let layer = mim(&["#10=MATERIAL_DESIGNATION_WITH_CONDUCTIVITY_CLASSIFICATION('copper',(#8));
        #11=MATERIAL_DESIGNATION('tin',#8);"]);
    assert_eq!(layer.values(NAME), ["copper", "tin"]);
    assert_eq!(layer.pairs("arm:Material_identification.items").len(), 2);
}

#[test]
fn a_density_beside_two_materials_is_given_to_neither() {
    let second = "#30=MATERIAL_DESIGNATION('Brass',(#8));";
    let layer = mim(&[&named("'','Steel'", "#8"), second, &density("-3.", "#8")]).clean();
    assert_eq!(layer.values("sg:materialValue"), [""; 0]);
}
