//! One test for each way in which docs/modules.md says that we read the standard's faults.

use crate::layer::{ArmLayer, ENVIRONMENTS, arm, file, mim};
use stepgraph_loaders::export::Form;

const ASSIGNMENT: &str = "#20=OBSERVED_ENVIRONMENT_ASSIGNMENT('',$);";

fn members(numbers: &[u32]) -> String {
    let membership = |n: &u32| format!("#{}=PRODUCT_GROUP_MEMBERSHIP('',$,#20,#{n});", 100 + n);
    numbers.iter().map(membership).collect()
}

#[test]
fn e1_the_view_link_is_read_in_either_order() {
    for ends in ["#12,#15", "#15,#12"] {
        let link = format!("#20=OBSERVED_ENVIRONMENT_TO_DEFINITION_VIEW('','',$,{ends});");
        let layer = mim(&[ENVIRONMENTS, &link]).clean();
        let end =
            |name| layer.ids_at(&format!("arm:Observed_environment_to_definition_view.{name}"));
        assert_eq!(end("defined_environment_view"), ["limits"]);
        assert_eq!(end("observed_environment_view"), ["log"]);
    }
}

#[test]
fn e2_a_definition_view_stands_in_for_a_missing_environment_with_a_warning() {
    let layer = mim(&[ENVIRONMENTS, ASSIGNMENT, &members(&[15, 6])])
        .reporting("is no Observed_environment_view");
    assert_eq!(layer.ids_at("arm:Observed_environment_assignment.environment"), ["limits"]);
    assert_eq!(layer.ids_at("arm:Observed_environment_assignment.item"), ["P"]);
}

#[test]
fn e3_e11_a_view_is_a_member_and_any_product_version_or_view_an_item() {
    let layer = mim(&[ENVIRONMENTS, ASSIGNMENT, &members(&[6, 7, 8, 12])]).clean();
    assert_eq!(layer.ids_at("arm:Observed_environment_assignment.item"), ["A", "P", "design"]);
    let (file, _) = layer.export(Form::Mim);
    assert_eq!(file.matches("=PRODUCT_GROUP_MEMBERSHIP(").count(), 6);
}

#[test]
fn e4_several_environments_and_items_give_every_pair_and_none_a_warning() {
    let second = "#16=OBSERVED_ENVIRONMENT_VIEW('',$,'other',$,#11,#3);";
    let layer = mim(&[ENVIRONMENTS, second, ASSIGNMENT, &members(&[6, 7, 12, 16])]).clean();
    assert_eq!(layer.members("arm:Observed_environment_assignment").len(), 4);
    mim(&[ENVIRONMENTS, ASSIGNMENT, &members(&[6])]).reporting("has no environment");
    mim(&[ENVIRONMENTS, ASSIGNMENT, &members(&[12])]).reporting("has no item");
}

#[test]
fn e5_e6_e7_e10_an_environment_is_a_product_and_its_links_are_relationships() {
    let links = "#20=OBSERVED_ENVIRONMENT_TO_DEFINITION('','',$,#13,#10);
        #21=OBSERVED_ENVIRONMENT_TO_DEFINITION_VERSION('','',$,#14,#11);";
    let layer = mim(&[ENVIRONMENTS, links]).clean();
    assert_eq!(layer.members("arm:Product"), ["product/DEF", "product/LOG", "product/P"]);
    assert_eq!(
        layer.values("arm:Observed_environment_to_definition.defined_environment"),
        ["product/DEF"]
    );
    let observed = "arm:Observed_environment_to_definition_version.observed_environment_version";
    assert_eq!(layer.values(observed), ["version/LOG/1"]);
    assert_eq!(layer.members("arm:Product_version_relationship"), [""; 0]);
}

#[test]
fn e8_a_view_has_six_parameters_or_four() {
    let short = "#16=OBSERVED_ENVIRONMENT_VIEW('short','Four',#11,#3);
        #17=OBSERVED_ENVIRONMENT_VIEW('not','this','long','Six',#11,#3);";
    let layer = mim(&[ENVIRONMENTS, short]).clean();
    assert_eq!(layer.values("arm:Product_view_definition.name"), ["Four", "Six"]);
    assert_eq!(layer.members("arm:Observed_environment_view").len(), 3);
}

#[test]
fn e12_the_short_name_of_the_view_link_ends_in_a_zero_or_a_letter() {
    for name in ["OET0", "OETO"] {
        let layer = mim(&[ENVIRONMENTS, &format!("#20={name}('','',$,#15,#12);")]).clean();
        assert_eq!(layer.members("arm:Observed_environment_to_definition_view").len(), 1);
    }
}

const PLACE: &str = "#10=CHARACTERIZED_LOCATION_OBJECT('',$,'L','Yard',$);
    #11=LOCATION_REPRESENTATION_ROLE('','',$);
    #12=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
    #13=MEASURE_REPRESENTATION_ITEM('latitude',PLANE_ANGLE_MEASURE(1.5707963268),#12);
    #14=MEASURE_REPRESENTATION_ITEM('longitude',PLANE_ANGLE_MEASURE(0.),#12);";
const ROUTE_A: &str = "#21=APPLIED_LOCATION_REPRESENTATION_ASSIGNMENT('','',$,#10,#11,(#20));";
const ROUTE_B: &str =
    "#21=PROPERTY_DEFINITION('',$,#10);#22=PROPERTY_DEFINITION_REPRESENTATION(#21,#20);";

#[test]
fn l1_l2_a_position_has_either_name_in_either_spelling_by_either_route() {
    let names = ["global location representation", "geographical_representation"];
    for (name, route) in names.iter().flat_map(|name| [(name, ROUTE_A), (name, ROUTE_B)]) {
        let layer =
            mim(&[PLACE, &format!("#20=REPRESENTATION('{name}',(#13,#14),#4);"), route]).clean();
        assert_eq!(layer.values("geo:asWKT"), ["POINT(0 90)"], "{name} {route}");
        assert_eq!(layer.values("geo:hasGeometry").len(), 1);
        assert_eq!(layer.members("arm:Assigned_property"), [""; 0]);
    }
}

#[test]
fn l3_l7_l8_an_address_an_organization_a_product_or_a_version_represents_a_location() {
    let kinds = [
        (
            "#20=ADDRESS($,$,'Quay Road',$,$,$,$,$,$,$,$,$);",
            "Address_based_location_representation",
        ),
        ("#20=ORGANIZATION($,'Works',$);", "Organization_based_location_representation"),
        ("#20=PRODUCT('SHIP','',$,(#2));", "Product_based_location_identification"),
        ("#20=PRODUCT_DEFINITION_FORMATION('B',$,#6);", "Product_based_location_identification"),
    ];
    for (item, entity) in kinds {
        let layer = mim(&[PLACE, item, ROUTE_A]).clean();
        let representations = layer.values("arm:Location.alternative_location_representations");
        assert_eq!(representations.len(), 1);
        assert_eq!(layer.members(&format!("arm:{entity}")), representations);
    }
}

#[test]
fn l4_l5_l6_an_organizations_identifications_of_one_place_are_merged_in_order() {
    let layer = mim(&[
        PLACE,
        "#20=ORGANIZATION($,'Works',$);
        #21=ALRA('room','12',$,#10,#11,(#20));#22=ALRA('building','5',$,#10,#11,(#20));",
    ])
    .clean();
    assert_eq!(layer.members("arm:Organization_based_location_representation").len(), 1);
    let room = layer.pairs("arm:Organizational_location_identification.identification_type");
    let room = room.iter().find_map(|it| it.strip_suffix(" -> room")).unwrap();
    let order = layer
        .values("arm:Organization_based_location_representation.location_identifications-order");
    assert!(order[0].starts_with(&format!("[\"http://example.com/{room}\",")), "{order:?}");
}

#[test]
fn l9_l10_a_grid_is_reached_by_route_b_and_named_by_its_id() {
    let grid = "#20=REPRESENTATION('regional_grid_location_representation',(#13),#4);
        #23=ID_ATTRIBUTE('harbour',#20);#24=DESCRIPTION_ATTRIBUTE('from the pier',#20);";
    let layer = mim(&[PLACE, grid, ROUTE_B]).clean();
    assert_eq!(layer.values("arm:Regional_grid_location_representation.name"), ["harbour"]);
    assert_eq!(
        layer.values("arm:Regional_grid_location_representation.description"),
        ["from the pier"]
    );
    assert_eq!(layer.values("arm:Regional_coordinate.name"), ["latitude"]);
}

#[test]
fn l11_empty_texts_that_the_mim_demands_are_unset() {
    let position = "#20=REPRESENTATION('global location representation',(#13,#14),#4);
        #30=LOCATION('','Shed',$);#31=ALRA('f40','',$,#30,#11,(#6));";
    let layer = mim(&[PLACE, position, ROUTE_A]).clean();
    assert_eq!(layer.members("arm:Location"), ["location/L", "location/Shed"]);
    assert_eq!(layer.values("arm:Global_location_representation.geographical_area"), [""; 0]);
    assert_eq!(layer.values("arm:Product_based_location_identification.location_name"), [""; 0]);
}

#[test]
fn m1_a_material_goes_up_to_the_individual_on_any_evidence() {
    let context = "#10=PRODUCT_DEFINITION_CONTEXT('physical occurrence',#1,'use');";
    let evidence = [
        ("PRODUCT", "#10", ""),
        (
            "PRODUCT",
            "#3",
            "#15=PRODUCT_RELATED_PRODUCT_CATEGORY('physically realized product',$,(#11));",
        ),
        ("PRODUCT_AS_INDIVIDUAL", "#3", ""),
    ];
    for (entity, frame, category) in evidence {
        let individual = format!(
            "#11={entity}('SN','',$,(#2));#12=PRODUCT_DEFINITION_FORMATION('1',$,#11);
            #13=PRODUCT_DEFINITION('unit',$,#12,{frame});#14=MATERIAL_DESIGNATION('steel',(#13));"
        );
        let layer = mim(&[context, &individual, category]).clean();
        assert_eq!(layer.values("arm:Material_identification.items"), ["product/SN"]);
        assert_eq!(layer.members("arm:Product_as_realized"), ["version/SN/1"]);
    }
}

#[test]
fn m1_an_individual_without_a_view_gets_one_to_carry_its_material() {
    let layer = arm("#1=PRODUCT_AS_INDIVIDUAL('SN',$,$);#2=MATERIAL_IDENTIFICATION('steel',(#1));");
    let again = layer.through(Form::Mim).clean();
    assert_eq!(again.values("arm:Material_identification.items"), ["product/SN"]);
}

#[test]
fn m2_m3_m4_a_file_of_either_kind_and_a_part_view_keep_their_material() {
    for (kind, entity) in [("physical", "arm:Hardcopy"), ("digital", "arm:Digital_file")] {
        let layer = mim(&[&format!(
            "#10=DOCUMENT_TYPE('');#11=DOCUMENT_FILE('D','',$,#10,'',$);
            #12=DOCUMENT_REPRESENTATION_TYPE('{kind}',#11);#13=MATERIAL_DESIGNATION('film',(#11,#8));"
        )])
        .clean();
        let items = [layer.members(entity), layer.members("arm:Part_view_definition")].concat();
        assert_eq!(items.len(), 2);
        assert_eq!(layer.values("arm:Material_identification.items"), items);
    }
}

#[test]
fn m5_the_version_in_a_schemas_object_identifier_does_not_matter() {
    let file = file("MIM", "#1=LOCATION('L','Yard',$);");
    let file = file.replace("_LF'", "_LF { 1 0 10303 1116 9 1 2 }'");
    assert_eq!(ArmLayer::of(file.as_bytes()).clean().members("arm:Location"), ["location/L"]);
}

#[test]
fn c1_c2_the_role_is_the_description_or_else_the_name() {
    for (role, expected) in
        [("'a','reference'", "reference"), ("'reference',$", "reference"), ("'b',''", "b")]
    {
        let layer = mim(&[&format!(
            "#10=CLASS('pump',$);#11=CLASSIFICATION_ROLE({role});#12=APCLAS(#10,#11,(#6));"
        )]);
        assert_eq!(layer.clean().values("arm:Classification_assignment.role"), [expected]);
    }
}

#[test]
fn c3_c4_any_group_that_is_assigned_is_a_class() {
    let layer =
        mim(&["#10=GROUP('plain',$);#11=CHARACTERIZED_CLASS('',$,'rich',$);#12=GROUP('unused',$);
        #13=CLASSIFICATION_ROLE('',$);#14=APCLAS(#10,#13,(#6,#7));#15=APCLAS(#11,#13,(#6));"])
        .clean();
    assert_eq!(layer.members("arm:Class"), ["class/plain", "class/rich"]);
    assert_eq!(layer.values("arm:Classification_assignment.items"), ["product/P", "version/P/A"]);
}

#[test]
fn i1_a_groups_purpose_is_not_its_context() {
    let layer = mim(&["#10=PRODUCT_GROUP('',$);#11=PRODUCT_GROUP_ATTRIBUTES('',$);
        #12=PRODUCT_GROUP_ATTRIBUTE_SET(#10,(#11));#13=PRODUCT_GROUP_CONTEXT('','fleet');
        #14=PRODUCT_GROUP_PURPOSE('recall','');#15=PRODUCT_GROUP_ATTRIBUTE_ASSIGNMENT(#11,(#13,#14));"])
    .clean();
    assert_eq!(layer.values("arm:Product_group.purpose"), ["recall"]);
    assert_eq!(layer.values("arm:Product_group.product_group_context"), ["fleet"]);
}

#[test]
fn i2_both_forms_of_individuals_link_versions_and_views() {
    let layer =
        mim(&["#10=PRODUCT_AS_INDIVIDUAL('SN','',$,(#2));#11=PRODUCT_AS_REALIZED('1',$,#10);
        #12=PRODUCT_AS_INDIVIDUAL_VIEW('unit',$,#11,#3);#13=PDV0('','',$,#8,#12);"])
        .clean();
    assert_eq!(layer.pairs("sg:madeFrom"), ["version/SN/1 -> version/P/A"]);
}

#[test]
fn i3_a_location_assignment_gives_one_stay_for_each_item_with_its_dates() {
    let layer = mim(&["#10=LOCATION('L','Yard',$);#11=LOCATION_ROLE('','',$);
        #12=APLCAS('','',$,#10,#11,(#6,#7));#13=CALENDAR_DATE(1999,10,2);#14=DATE_ROLE('start date');
        #15=APPLIED_DATE_ASSIGNMENT(#13,#14,(#12));"])
    .clean();
    assert_eq!(layer.pairs("arm:Location_assignment.entity_for_location").len(), 2);
    assert_eq!(layer.pairs("sg:start").len(), 2);
    assert_eq!(layer.values("sg:start"), ["1999-02-10T00:00:00Z"]);
}

#[test]
fn i4_i5_one_representation_under_two_conditions_is_two_material_values() {
    let layer = mim(&["#10=MATERIAL_PROPERTY('melting point',$,#8);
        #11=MEASURE_REPRESENTATION_ITEM('',CELSIUS_TEMPERATURE_MEASURE(900.),#5);#12=REPRESENTATION('',(#11),#4);
        #13=GENERAL_PROPERTY('','air',$);#14=PROPERTY_DEFINITION_REPRESENTATION(#13,#12);
        #15=DATA_ENVIRONMENT('dry','',(#14));#16=DATA_ENVIRONMENT('wet','',(#14));
        #17=MATERIAL_PROPERTY_REPRESENTATION(#10,#12,#15);#18=MATERIAL_PROPERTY_REPRESENTATION(#10,#12,#16);
        #19=NAME_ATTRIBUTE('typical',#17);"])
    .clean();
    assert_eq!(layer.members("arm:Material_property_value_representation").len(), 2);
    assert_eq!(layer.values("arm:Property_definition_representation.role"), ["typical"]);
}

#[test]
fn i6_i7_tolerances_are_standard_uncertainties_and_a_unit_keeps_its_prefix() {
    let layer = mim(&["#10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #11=STANDARD_UNCERTAINTY('upper limit','',0.2);#12=STANDARD_UNCERTAINTY('lower limit','',-0.1);
        #13=(MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE(20.),#10)
          QUALIFIED_REPRESENTATION_ITEM((#11,#12))REPRESENTATION_ITEM('bore'));
        #14=REPRESENTATION('',(#13),#4);#15=PROPERTY_DEFINITION('size',$,#8);
        #16=PROPERTY_DEFINITION_REPRESENTATION(#15,#14);"])
    .clean();
    assert_eq!(layer.values("arm:Value_with_tolerances.lower_limit"), ["-0.1"]);
    assert_eq!(layer.values("arm:Unit.name"), ["millimetre"]);
    assert_eq!(layer.values("sg:factor"), ["0.001"]);
}
