//! Readings, limits, stays, containment and units: what the standard leaves open.

use crate::layer::{ArmLayer, ENVIRONMENTS, arm, file, mim};
use stepgraph_loaders::export::Form;
use stepgraph_loaders::source::Options;

const READING: &str = "#20=PROPERTY_DEFINITION('temperature',$,#12);
    #21=MEASURE_REPRESENTATION_ITEM('temperature',CELSIUS_TEMPERATURE_MEASURE(20.),#5);
    #22=REPRESENTATION('reading',(#21),#4);#23=PROPERTY_DEFINITION_REPRESENTATION(#20,#22);
    #24=DATE_TIME_ROLE('observed at');#25=COORDINATED_UNIVERSAL_TIME_OFFSET(8,30,.BEHIND.);";

/// Dates `item` at an hour of 31 December 2023 in the zone -08:30.
fn observed(item: u32, hour: u32) -> String {
    let n = 100 * item;
    format!(
        "#{n}1=CALENDAR_DATE(2023,31,12);#{n}2=LOCAL_TIME({hour},$,$,#25);#{n}3=DATE_AND_TIME(#{n}1,#{n}2);
        #{n}4=APPLIED_DATE_AND_TIME_ASSIGNMENT(#{n}3,#24,(#{item}));"
    )
}

#[test]
fn a_readings_time_is_that_of_its_representation_else_its_property_else_its_view() {
    let (view, property, representation) = (observed(12, 1), observed(20, 2), observed(22, 24));
    let time = |dates: &[&str]| {
        let layer = mim(&[&[ENVIRONMENTS, READING], dates].concat()).clean();
        layer.assert_same(&layer.through(Form::Mim), "exported");
        layer.values("sosa:resultTime")
    };
    assert_eq!(time(&[&view, &property, &representation]), ["2024-01-01T08:30:00Z"]);
    assert_eq!(time(&[&view, &property]), ["2023-12-31T10:30:00Z"]);
    assert_eq!(time(&[&view]), ["2023-12-31T09:30:00Z"]);
    assert_eq!(time(&[]), [""; 0]);
}

#[test]
fn a_reading_takes_eight_triples_and_keeps_its_own_value_beside_the_si_value() {
    let first = mim(&[ENVIRONMENTS, READING, &observed(22, 1)]).clean();
    assert_eq!(first.values("sosa:hasSimpleResult"), ["20"]);
    assert_eq!(first.values("sg:siValue"), ["293.15"]);
    assert_eq!(first.values("qudt:hasUnit"), ["unit:DEG_C"]);
    let another =
        "#31=REPRESENTATION('',(#21),#4);#32=PROPERTY_DEFINITION_REPRESENTATION(#20,#31);";
    let second = mim(&[ENVIRONMENTS, READING, &observed(22, 1), another, &observed(31, 2)]);
    // The ninth leads to it from its log.
    assert_eq!(second.len() - first.len(), 8 + 1);
}

#[test]
fn what_cannot_be_read_as_a_reading_is_reported() {
    mim(&[ENVIRONMENTS, READING]).clean().reporting("no 'observed at' time: 'temperature'");
    let impossible = observed(22, 1).replace("31,12", "30,2");
    let layer =
        mim(&[ENVIRONMENTS, READING, &impossible, &observed(12, 1)]).reporting("does not exist");
    assert_eq!(layer.values("sosa:resultTime"), [""; 0]);
    let point = "#20=PROPERTY_DEFINITION('where',$,#12);#21=CARTESIAN_POINT('',(0.,0.));
        #22=REPRESENTATION('',(#21),#4);#23=PROPERTY_DEFINITION_REPRESENTATION(#20,#22);";
    mim(&[ENVIRONMENTS, point]).reporting("no value to read");
}

#[test]
fn a_value_takes_its_unit_from_the_context_by_its_type_of_measure() {
    let layer = mim(&[
        ENVIRONMENTS,
        "#20=PROPERTY_DEFINITION('temperature',$,#12);#21=VALUE_REPRESENTATION_ITEM('',CELSIUS_TEMPERATURE_MEASURE(1.));
        #22=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));#23=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#22,#5));
        #24=REPRESENTATION('',(#21),#23);#25=PROPERTY_DEFINITION_REPRESENTATION(#20,#24);",
    ]);
    assert_eq!(layer.clean().values("sg:siValue"), ["274.15"]);
}

const ARM_LIMITS: &str = "#1=VIEW_DEFINITION_CONTEXT('','',$);#2=ENVIRONMENT_DEFINITION('DEF',$,$);
    #3=ENVIRONMENT_DEFINITION_VERSION('1',$,#2);#4=ENVIRONMENT_DEFINITION_VIEW('',$,$,#1,(),#3);
    #5=ASSIGNED_PROPERTY($,'temperature',$,#4);#6=NUMERICAL_REPRESENTATION_CONTEXT('','',$,$);
    #7=PROPERTY_VALUE_REPRESENTATION($,'',$,#6,(#9));#8=PROPERTY_REPRESENTATION($,#5,#7,$);
    #9=VALUE_RANGE('',#10,#11);#10=NUMERICAL_ITEM_WITH_UNIT('',#12,ANY_NUMBER_VALUE(32.));
    #11=NUMERICAL_ITEM_WITH_UNIT('',#13,ANY_NUMBER_VALUE(100.));#12=THERMODYNAMIC_TEMPERATURE_UNIT('F',.F.);";

#[test]
fn a_range_is_stated_in_the_unit_of_its_lower_end() {
    let layer = arm(&format!("{ARM_LIMITS}#13=UNIT('degC',.F.);")).clean();
    assert_eq!(
        (layer.values("sg:lower"), layer.values("sg:upper")),
        (vec!["32".into()], vec!["212".into()])
    );
    assert_eq!(layer.values("sg:limit").len(), 1);
    arm(&format!("{ARM_LIMITS}#13=UNIT('bar',.F.);")).reporting("cannot be compared");
    arm(&format!("{ARM_LIMITS}#13=UNIT('K',.T.);")).reporting("is above the upper limit");
}

#[test]
fn fahrenheit_is_exported_to_the_mim_as_kelvin_and_to_the_arm_as_it_is() {
    let layer = arm(&format!("{ARM_LIMITS}#13=UNIT('degF',.F.);")).clean();
    let in_mim = layer.through(Form::Mim).clean();
    assert_eq!(in_mim.values("sg:symbol"), ["K"]);
    assert_eq!(in_mim.values("sg:lower"), ["273.15"]);
    layer.assert_same(&layer.through(Form::Arm), "as ARM");
}

#[test]
fn free_text_units_survive_both_exports() {
    let names =
        ["psi", "%RH", "g", "m/s²", "hPa", "inch", "deg", "kg/m³", "%", "dB", "furlongs per flask"];
    for name in names {
        let name = name.replace('²', "^2").replace('³', "^3");
        let limits =
            ARM_LIMITS.replace("THERMODYNAMIC_TEMPERATURE_UNIT('F'", &format!("UNIT('{name}'"));
        let layer = arm(&limits.replace("#13", "#12")).clean();
        layer.assert_same(&layer.through(Form::Mim).clean(), &name);
        layer.assert_same(&layer.through(Form::Arm).clean(), &name);
    }
}

#[test]
fn a_unit_that_is_defined_by_itself_compares_with_nothing_else() {
    let layer = arm(&format!(
        "{ARM_LIMITS}#13=CONVERSION_BASED_UNIT('loop',.F.,#14);#14=VALUE_WITH_UNIT(#13,ANY_NUMBER_VALUE(2.));"
    ));
    assert!(
        layer.reporting("cannot be compared").values("sg:dimension").contains(&"[loop]".into())
    );
}

const RELATED: &str = "#1=LOCATION('A','',$);#2=LOCATION('B','',$);#3=LOCATION('C','',$);
    #4=LOCATION_RELATIONSHIP('','Hierarchy',$,#1,#2);#5=LOCATION_RELATIONSHIP('','also known as',$,#2,#3);
    #6=LOCATION_RELATIONSHIP('','houses',$,#3,#1);";

#[test]
fn containment_follows_the_usual_names_and_those_that_the_user_adds() {
    let file = file("MIM", RELATED);
    let usual =
        ["location/B -> location/A", "location/B -> location/C", "location/C -> location/B"];
    assert_eq!(
        ArmLayer::of(file.as_bytes()).clean().reporting("'houses'").pairs("sg:within"),
        usual
    );
    let mut options = Options::default();
    options.containment.push("houses".into());
    let pairs = ArmLayer::with(file.as_bytes(), &options).pairs("sg:within");
    assert_eq!(pairs, [&["location/A -> location/C"], &usual[..]].concat());
}

#[test]
fn impossible_positions_and_periods_are_faults() {
    let position = |latitude: &str, longitude: &str| {
        arm(&format!(
            "#1=PLANE_ANGLE_UNIT('degree',.F.);#2=VALUE_WITH_UNIT(#1,PLANE_ANGLE_MEASURE({latitude}));
            #3=VALUE_WITH_UNIT(#1,PLANE_ANGLE_MEASURE({longitude}));
            #4=GLOBAL_LOCATION_REPRESENTATION($,$,#2,#3);#5=LOCATION('Yard',$,(#4));"
        ))
    };
    assert_eq!(position("95.", "0.").reporting("latitude of 95").values("geo:asWKT"), [""; 0]);
    assert_eq!(position("-1.5", "350.").clean().values("geo:asWKT"), ["POINT(-10 -1.5)"]);
    arm("#1=LOCATION('Yard',$,());#2=PRODUCT('P',$,$);#3=LOCATION_ASSIGNMENT($,$,#2,#1);
        #4=CALENDAR_DATE(2024,2,1);#5=DATE_OR_DATE_TIME_ASSIGNMENT(#4,'start date',(#3));
        #6=CALENDAR_DATE(2024,1,2);#7=DATE_OR_DATE_TIME_ASSIGNMENT(#6,'end date',(#3));")
    .reporting("before its start");
}

#[test]
fn a_week_date_is_a_calendar_date() {
    let layer = mim(&["#10=WEEK_OF_YEAR_AND_DAY_DATE(2021,1,2);#11=DATE_ROLE('made');
        #12=APPLIED_DATE_ASSIGNMENT(#10,#11,(#7));"]);
    assert_eq!(layer.clean().values("sg:time"), ["2021-01-05T00:00:00Z"]);
}

#[test]
fn a_class_hierarchy_of_unknown_direction_is_not_followed_in_silence() {
    let layer = mim(&[
        "#10=CLASS('a',$);#11=CLASS('b',$);#12=GROUP_RELATIONSHIP('class hierarchy',$,#10,#11);",
    ]);
    assert_eq!(layer.clean().reporting("(first at #12)").values("sg:subclassOf"), [""; 0]);
}
