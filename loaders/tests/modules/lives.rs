//! How a STEP file from elsewhere says whose its readings are, what is allowed, and what is installed.

use crate::layer::{ArmLayer, arm};
use stepgraph_loaders::export::Form;

/// Individuals A to C with their views (#10 to #18), 'LOG' (#20 to #22) with a temperature (#23),
/// 'DEF' (#30 to #32), places #40 and #41, and the first three days of 2024 as #51 to #53.
const COMMON: &str = "
#1=VIEW_DEFINITION_CONTEXT('','',$);#2=NUMERICAL_REPRESENTATION_CONTEXT('','',$,$);
#3=THERMODYNAMIC_TEMPERATURE_UNIT('degree Celsius',.T.);#4=TIME_UNIT('hour',.F.);
#10=PRODUCT_AS_INDIVIDUAL('A',$,$);#11=PRODUCT_AS_REALIZED('1',$,#10);
#12=PRODUCT_AS_INDIVIDUAL_VIEW('',$,$,#1,(),#11);
#13=PRODUCT_AS_INDIVIDUAL('B',$,$);#14=PRODUCT_AS_REALIZED('1',$,#13);
#15=PRODUCT_AS_INDIVIDUAL_VIEW('',$,$,#1,(),#14);
#16=PRODUCT_AS_INDIVIDUAL('C',$,$);#17=PRODUCT_AS_REALIZED('1',$,#16);
#18=PRODUCT_AS_INDIVIDUAL_VIEW('',$,$,#1,(),#17);
#20=OBSERVED_ENVIRONMENT('LOG',$,$);#21=OBSERVED_ENVIRONMENT_VERSION('1',$,#20);
#22=OBSERVED_ENVIRONMENT_VIEW('',$,$,#1,(),#21);#23=ASSIGNED_PROPERTY($,'temperature',$,#22);
#30=ENVIRONMENT_DEFINITION('DEF',$,$);#31=ENVIRONMENT_DEFINITION_VERSION('1',$,#30);
#32=ENVIRONMENT_DEFINITION_VIEW('',$,$,#1,(),#31);
#40=LOCATION('Oslo',$,());#41=LOCATION('Rio',$,());
#51=CALENDAR_DATE(2024,1,1);#52=CALENDAR_DATE(2024,1,2);#53=CALENDAR_DATE(2024,1,3);";

/// A reading on each of the three days, whose value is the day.
fn with_readings(more: &str) -> ArmLayer {
    let readings = (1..=3).map(|day| {
        format!(
            "#10{day}=NUMERICAL_ITEM_WITH_UNIT('',#3,ANY_NUMBER_VALUE({day}.));
             #11{day}=PROPERTY_VALUE_REPRESENTATION($,'',$,#2,(#10{day}));
             #12{day}=PROPERTY_REPRESENTATION($,#23,#11{day},$);
             #13{day}=DATE_OR_DATE_TIME_ASSIGNMENT(#5{day},'observed at',(#11{day}));"
        )
    });
    arm(&format!("{COMMON}{}{more}", readings.collect::<String>())).clean()
}

/// The logs, which must be the same after either export.
#[track_caller]
fn logs(layer: &ArmLayer) -> Vec<String> {
    for form in [Form::Mim, Form::Arm] {
        let again = layer.through(form).clean();
        assert_eq!(again.values("sg:reading"), layer.values("sg:reading"), "{form:?}");
        assert_eq!(sorted(&again), sorted(layer), "{form:?}");
    }
    sorted(layer)
}

fn sorted(layer: &ArmLayer) -> Vec<String> {
    let mut logs: Vec<_> = layer.logs().into_values().collect();
    logs.sort();
    logs
}

#[test]
fn a_log_names_what_its_file_links_to_its_view() {
    let layer = with_readings(
        "#60=OBSERVED_ENVIRONMENT_ASSIGNMENT(#22,#10);#61=LOCATION_ASSIGNMENT($,$,#20,#40);
         #62=OBSERVED_ENVIRONMENT_TO_DEFINITION(#30,#20);
         #63=OBSERVED_ENVIRONMENT_TO_DEFINITION_VERSION(#31,#21);
         #64=IDENTIFICATION_ASSIGNMENT('door','Sensor',$,(#21));",
    );
    assert_eq!(logs(&layer), ["product/A location/Oslo product/DEF version/DEF/1 door: 1 2 3"]);
    assert!(!layer.export(Form::Arm).0.contains("stepgraph log"));
    assert_eq!(logs(&with_readings("")), [": 1 2 3"]);
}

#[test]
fn dated_assignments_divide_the_readings() {
    let layer = with_readings(
        "#60=OBSERVED_ENVIRONMENT_ASSIGNMENT(#22,#10);#61=OBSERVED_ENVIRONMENT_ASSIGNMENT(#22,#13);
         #62=LOCATION_ASSIGNMENT($,$,#22,#40);#63=LOCATION_ASSIGNMENT($,$,#22,#41);
         #64=DATE_OR_DATE_TIME_ASSIGNMENT(#52,'end date',(#60));
         #65=DATE_OR_DATE_TIME_ASSIGNMENT(#52,'start date',(#61));
         #66=DATE_OR_DATE_TIME_ASSIGNMENT(#53,'end date',(#62));
         #67=DATE_OR_DATE_TIME_ASSIGNMENT(#53,'start date',(#63));",
    );
    let expected =
        ["product/A location/Oslo: 1", "product/B location/Oslo: 2", "product/B location/Rio: 3"];
    assert_eq!(logs(&layer), expected);
}

#[test]
fn readings_outside_all_dates_are_reported() {
    let layer = with_readings(
        "#60=OBSERVED_ENVIRONMENT_ASSIGNMENT(#22,#10);
         #61=DATE_OR_DATE_TIME_ASSIGNMENT(#52,'start date',(#60));",
    );
    let layer = layer.reporting("outside the dates of all their products or places");
    assert_eq!(logs(&layer), [": 1", "product/A: 2 3"]);
}

#[test]
fn a_reading_that_is_kept_whole_stays_in_its_log() {
    let layer = with_readings(
        "#60=OBSERVED_ENVIRONMENT_ASSIGNMENT(#22,#10);#61=OBSERVED_ENVIRONMENT_ASSIGNMENT(#22,#13);
         #62=DATE_OR_DATE_TIME_ASSIGNMENT(#52,'end date',(#60));
         #63=DATE_OR_DATE_TIME_ASSIGNMENT(#52,'start date',(#61));
         #70=NUMERICAL_ITEM_WITH_UNIT('',#3,ANY_NUMBER_VALUE(9.));
         #71=PROPERTY_VALUE_REPRESENTATION($,'',$,#2,(#70));
         #72=PROPERTY_REPRESENTATION('door was open',#23,#71,$);
         #73=DATE_OR_DATE_TIME_ASSIGNMENT(#51,'observed at',(#71));",
    );
    assert_eq!(logs(&layer), ["product/A: 1 9", "product/B: 2 3"]);
    assert_eq!(layer.through(Form::Mim).values("sg:statedBy").len(), 1);
}

#[test]
fn a_unit_that_is_stated_twice_gives_one_log() {
    let layer = with_readings(
        "#60=THERMODYNAMIC_TEMPERATURE_UNIT('degree Celsius',.T.);
         #61=ASSIGNED_PROPERTY($,'temperature',$,#22);
         #70=NUMERICAL_ITEM_WITH_UNIT('',#60,ANY_NUMBER_VALUE(9.));
         #71=PROPERTY_VALUE_REPRESENTATION($,'',$,#2,(#70));#72=PROPERTY_REPRESENTATION($,#61,#71,$);",
    );
    assert_eq!(logs(&layer), [": 1 2 3 9"]);
}

/// An upper limit whose representation #62 also has `items`, and 2 hours as the item #70.
fn limit(items: &str, more: &str) -> ArmLayer {
    arm(&format!(
        "{COMMON}#59=ASSIGNED_PROPERTY($,'temperature',$,#32);
         #60=VALUE_WITH_UNIT(#3,ANY_NUMBER_VALUE(8.));#61=VALUE_LIMIT('',.MAXIMUM.,#60);
         #62=PROPERTY_VALUE_REPRESENTATION($,'',$,#2,(#61{items}));
         #63=PROPERTY_REPRESENTATION($,#59,#62,$);
         #70=NUMERICAL_ITEM_WITH_UNIT('allowance',#4,ANY_NUMBER_VALUE(2.));
         #71=PROPERTY_VALUE_REPRESENTATION($,'',$,#2,(#70));{more}"
    ))
}

#[test]
fn an_allowance_is_beside_its_limit_or_in_a_property_of_its_own() {
    let property = |name: &str| {
        format!("#72=ASSIGNED_PROPERTY($,'{name}',$,#32);#73=PROPERTY_REPRESENTATION($,#72,#71,$);")
    };
    let beside = "#72=PROPERTY_REPRESENTATION($,#59,#71,$);".to_owned();
    for (items, more) in [
        (",#70", String::new()),
        ("", beside),
        ("", property("Temperature allowance")),
        ("", property("allowance")),
    ] {
        let layer = limit(items, &more).clean();
        assert!(!layer.report.contains("no range or limit"), "{}", layer.report);
        for layer in [layer.through(Form::Mim), layer.through(Form::Arm), layer] {
            assert_eq!(layer.values("sg:allowance"), ["7200"], "{items}{more}");
        }
    }
    assert_eq!(limit("", &property("humidity allowance")).values("sg:allowance"), [""; 0]);
    let in_degrees = "#72=NUMERICAL_ITEM_WITH_UNIT('allowance',#3,ANY_NUMBER_VALUE(2.));";
    let layer = limit(",#72", in_degrees).reporting("the allowance is not a length of time");
    assert_eq!(layer.values("sg:allowance"), [""; 0]);
}

#[test]
fn a_version_of_limits_starts_at_its_own_date_or_at_its_views() {
    for dated in ["#31", "#32"] {
        let layer =
            limit("", &format!("#80=DATE_OR_DATE_TIME_ASSIGNMENT(#52,'start date',({dated}));"));
        assert_eq!(layer.clean().pairs("sg:start"), ["version/DEF/1 -> 2024-01-02T00:00:00Z"]);
    }
}

/// Each installation is its item's view, its assembly's view, and its start and end as days.
fn installed(all: &[(u8, u8, u8, u8)]) -> ArmLayer {
    let one = |(at, (item, assembly, start, end)): (usize, &(u8, u8, u8, u8))| {
        let date = |number, day: u8, role| match day {
            0 => String::new(),
            _ => format!(
                "#{number}{at}=DATE_OR_DATE_TIME_ASSIGNMENT(#5{day},'{role} date',(#6{at}));"
            ),
        };
        let usage = format!("#6{at}=NEXT_ASSEMBLY_USAGE($,$,$,#{assembly},#{item},$,$);");
        usage + &date(7, *start, "start") + &date(8, *end, "end")
    };
    arm(&(COMMON.to_owned() + &all.iter().enumerate().map(one).collect::<String>()))
}

#[test]
fn an_item_can_be_installed_in_one_assembly_twice() {
    let layer = installed(&[(12, 15, 1, 2), (12, 15, 3, 0)]).clean();
    let usages = layer.members("arm:Next_assembly_usage");
    assert!(usages.len() == 2 && usages.iter().all(|it| it.starts_with("usage/")), "{usages:?}");
    assert_eq!(
        [layer.values("sg:installed"), layer.values("sg:installedIn")],
        [["product/A"], ["product/B"]]
    );
    layer.assert_same(&layer.through(Form::Arm), "as ARM");
    assert_eq!(layer.through(Form::Mim).pairs("sg:start"), layer.pairs("sg:start"));
}

#[test]
fn only_installations_that_hold_at_one_time_form_a_cycle() {
    installed(&[(12, 15, 1, 2), (15, 12, 2, 3)]).clean();
    installed(&[(12, 15, 1, 0), (12, 18, 2, 0), (15, 12, 3, 0)]).clean();
    installed(&[(12, 15, 1, 0), (15, 18, 0, 0), (18, 12, 2, 3)]).reporting(
        "the installations form a cycle at 2024-01-02T00:00:00Z: 'C' is in 'A' is in 'B' is in 'C'",
    );
    installed(&[(12, 12, 0, 0)]).reporting("the installations form a cycle: 'A' is in 'A'");
    installed(&[(12, 15, 2, 1)]).reporting("ends at 2024-01-01T00:00:00Z, before its start");
}
