//! What people open a STEP file for.

use crate::export::{Export, assert_says, refusal, rows, store};

#[test]
fn properties_have_plain_names_and_their_units() {
    let volume = |value: u32, of: &str| {
        format!(
            "PRODUCT_DEFINITION_SHAPE('','',#V); SHAPE_ASPECT('','solid',#a,.F.);
            (LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); DERIVED_UNIT_ELEMENT(#c,3.); DERIVED_UNIT((#d));
            MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE({value}.),#e); REPRESENTATION('volume',(#f),#4);
            PROPERTY_DEFINITION('geometric_validation_property','volume of it',{of}); PROPERTY_DEFINITION_REPRESENTATION(#h,#g)"
        )
    };
    let attribute = |name: &str, item: &str| {
        format!(
            "{item}; REPRESENTATION('',(#a),#4); PROPERTY_DEFINITION('{name}',$,#V); PROPERTY_DEFINITION_REPRESENTATION(#c,#b)"
        )
    };
    let one_solid = "; MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE(400.),#e); REPRESENTATION('volume',(#j),#4);
        PROPERTY_DEFINITION('geometric validation property','',#b); PROPERTY_DEFINITION_REPRESENTATION(#l,#k)";
    let file = Export::new("block.stp")
        .schema("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF")
        .mass("BLOCK@A", 2.5, "kg")
        .with("BLOCK@A", &(volume(1000, "#a") + one_solid))
        .with("BLOCK@A", &attribute("Vendor", "DESCRIPTIVE_REPRESENTATION_ITEM('','Acme')"))
        .with("BLOCK@A", &attribute("Holes", "INTEGER_REPRESENTATION_ITEM('',4)"))
        .with("PIN", &volume(30, "#b"));
    let sandbox = store(&[&file]);
    let found = rows(&sandbox, "properties-of --product BLOCK", "property value unit version");
    assert_eq!(found, ["Holes|4||A", "mass|2.5|kg|A", "Vendor|Acme||A", "volume|1000|mm³|A"]);
    assert_eq!(rows(&sandbox, "properties-of --product PIN", "property value"), ["volume|30"]);
}

#[test]
fn records_are_read_from_ap203_and_from_later_protocols() {
    for (schema, prefix, approval, security) in [
        ("CONFIG_CONTROL_DESIGN", "CC_DESIGN", "APPROVAL", "SECURITY_CLASSIFICATION"),
        (
            "AUTOMOTIVE_DESIGN",
            "APPLIED",
            "APPROVAL_ASSIGNMENT",
            "SECURITY_CLASSIFICATION_ASSIGNMENT",
        ),
    ] {
        let instances = format!(
            "APPROVAL_STATUS('approved'); APPROVAL(#a,'release'); {prefix}_{approval}(#b,(#F));
            SECURITY_CLASSIFICATION_LEVEL('secret'); SECURITY_CLASSIFICATION('','',#d); {prefix}_{security}(#e,(#F));
            PERSON('7','Checker','Second',$,$,$); ORGANIZATION($,'Acme',''); PERSON_AND_ORGANIZATION(#g,#h);
            PERSON_AND_ORGANIZATION_ROLE('creator'); {prefix}_PERSON_AND_ORGANIZATION_ASSIGNMENT(#i,#j,(#V));
            CALENDAR_DATE(2020,3,2); COORDINATED_UNIVERSAL_TIME_OFFSET(5,$,.BEHIND.); LOCAL_TIME(12,0,0.,#m);
            DATE_AND_TIME(#l,#n); DATE_TIME_ROLE('creation_date'); {prefix}_DATE_AND_TIME_ASSIGNMENT(#o,#p,(#V));
            APPROVAL_DATE_TIME(#l,#b); APPROVAL_ROLE('approver'); APPROVAL_PERSON_ORGANIZATION(#h,#b,#s)"
        );
        let sandbox =
            store(&[&Export::new("shaft.stp").schema(schema).with("SHAFT@C", &instances)]);
        let expected = [
            "approval|release|approved||Acme|2020-02-03T00:00:00Z|C",
            "date|creation_date||||2020-02-03T17:00:00Z|C",
            "person|creator||Second Checker|Acme||C",
            "security class||secret||||C",
        ];
        assert_eq!(
            rows(
                &sandbox,
                "records-of --product SHAFT",
                "kind role status person organization time version"
            ),
            expected
        );
    }
}

#[test]
fn changes_between_versions_and_between_sources() {
    let old = |top: &str| {
        let file = Export::new("old.stp")
            .uses(top, 6, "Bolt@1")
            .uses(top, 1, "Shim")
            .uses(top, 2, "Cover");
        file.uses("Cover", 1, "Clip")
            .material("Cover", "Steel")
            .mass(top, 2.0, "kg")
            .mass("Clip", 0.02, "kg")
    };
    let new = |top: &str| {
        let file = Export::new("new.stp")
            .written("2025-01-01T00:00:00")
            .uses(top, 6, "Bolt@2")
            .uses(top, 1, "Seal");
        let file = file
            .uses(top, 2, "Cover")
            .uses("Cover", 3, "Clip")
            .material("Cover", "Nylon")
            .material("Seal", "Rubber");
        file.mass(top, 1800.0, "g").mass("Clip", 20.0, "g")
    };
    for (tops, sides) in [
        (["GEAR@A", "GEAR@B"], "GEAR --old A --new B"),
        (["GEAR", "GEAR"], "GEAR --old old.stp --new new.stp"),
        (["Assem1", "Assem1"], "Assem1 --old old.stp --new new.stp"),
    ] {
        let (sandbox, id) =
            (store(&[&new(tops[1]), &old(tops[0])]), sides.split(' ').next().unwrap());
        let line = format!("changes --product {sides}");
        let expected = [
            "material|Cover||Steel|Nylon|".to_owned(),
            format!("property|{id}||2000|1800|g"),
            "quantity|Clip|Cover|2|6|".to_owned(),
            format!("quantity|Seal|{id}|0|1|"),
            format!("quantity|Shim|{id}|1|0|"),
            format!("version|Bolt|{id}|1|2|"),
        ];
        assert_eq!(rows(&sandbox, &line, "change product assembly before after unit"), expected);
        assert_eq!(rows(&sandbox, &format!("{line} --only material"), "product"), ["Cover"]);
    }
    let sandbox = store(&[&old("GEAR@A")]);
    assert_eq!(rows(&sandbox, "changes --product GEAR --old A --new old.stp", "product"), [""; 0]);
    assert_says(
        &refusal(&sandbox, "changes --product GEAR --old A --new C"),
        &["'C'", "'A'", "'old.stp'"],
    );
}

#[test]
fn a_parts_list_has_descriptions_and_designators_and_can_be_a_tree() {
    let placed = "PRODUCT('C_0603','','Capacitor',(#2)); PRODUCT_DEFINITION_FORMATION('','',#a); PRODUCT_DEFINITION('design','',#b,#3);
        NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#V,#c,'C10'); NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','C2','',#V,#c,$)";
    let file = Export::new("radio.stp")
        .uses("RADIO", 2, "Board")
        .uses("RADIO", 1, "Case")
        .uses("Case", 4, "Screw")
        .with("Board", placed);
    let sandbox = store(&[&file]);
    assert_eq!(
        rows(&sandbox, "bom --product Board", "product quantity description designators"),
        ["C_0603|2|Capacitor|C2, C10"]
    );
    let tree = rows(&sandbox, "bom --tree --product RADIO", "level product quantity");
    assert_eq!(tree, ["1|Board|2", "2|  C_0603|4", "1|Case|1", "2|  Screw|4"]);
}

#[test]
fn a_tree_that_sharing_makes_endless_is_refused() {
    let mut file = Export::new("deep.stp");
    for level in 0..40 {
        let [top, left, right, next] = [("T", 0), ("L", 0), ("R", 0), ("T", 1)]
            .map(|(it, below)| format!("{it}-{}", level + below));
        file = file
            .uses(&top, 1, &left)
            .uses(&top, 1, &right)
            .uses(&left, 1, &next)
            .uses(&right, 1, &next);
    }
    let output = store(&[&file]).run(&["ask", "bom", "--product", "T-0", "--tree"]);
    assert!(!output.status.success());
    assert_says(&crate::common::text(&output.stderr), &["more than 200000 rows"]);
}
