//! An IFC4 file of walls, each with a placement, a solid and properties.

use super::{Part21, Ref, add, list};
use fastrand::Rng;

/// About how many bytes a wall takes.
pub const BYTES_PER_WALL: usize = 1_000;

/// One wall in so many has a negative height, which breaks one rule.
pub const WALLS_PER_BREACH: usize = 100;

pub fn walls(seed: u64, count: usize) -> Part21 {
    let (mut file, mut rng) = (Part21::new("IFC4"), Rng::with_seed(seed));
    let id = |file: &Part21| format!("'{:022}'", file.instances);
    let origin = add!(file, "IFCCARTESIANPOINT((0.,0.,0.))");
    let world = add!(file, "IFCAXIS2PLACEMENT3D({origin},$,$)");
    let context = add!(file, "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{world},$)");
    let metre = add!(file, "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
    let units = add!(file, "IFCUNITASSIGNMENT(({metre}))");
    let person = add!(file, "IFCPERSON($,'Surveyor',$,$,$,$,$,$)");
    let firm = add!(file, "IFCORGANIZATION($,'Depot',$,$,$)");
    let user = add!(file, "IFCPERSONANDORGANIZATION({person},{firm},$)");
    let tool = add!(file, "IFCAPPLICATION({firm},'1','stepgraph-bench','bench')");
    let owner = add!(file, "IFCOWNERHISTORY({user},{tool},$,.NOCHANGE.,$,$,$,0)");
    let project =
        add!(file, "IFCPROJECT({},{owner},'Depot',$,$,$,$,({context}),{units})", id(&file));
    let ground = add!(file, "IFCLOCALPLACEMENT($,{world})");
    let hall = add!(file, "IFCBUILDING({},$,'Hall',$,$,{ground},$,$,.ELEMENT.,$,$,$)", id(&file));
    add!(file, "IFCRELAGGREGATES({},$,$,$,{project},({hall}))", id(&file));
    let up = add!(file, "IFCDIRECTION((0.,0.,1.))");
    let wall = |number: usize| {
        let [x, y, length, angle] = [200.0, 200.0, 8.0, 6.0].map(|most| 0.5 + rng.f64() * most);
        let height = if number.is_multiple_of(WALLS_PER_BREACH) { "-3." } else { "3." };
        let point = add!(file, "IFCCARTESIANPOINT(({x:.3},{y:.3},0.))");
        let along = add!(file, "IFCDIRECTION(({:.6},{:.6},0.))", angle.cos(), angle.sin());
        let axes = add!(file, "IFCAXIS2PLACEMENT3D({point},{up},{along})");
        let placement = add!(file, "IFCLOCALPLACEMENT({ground},{axes})");
        let mut corners: Vec<Ref> = [(0.0, 0.0), (length, 0.0), (length, 0.2), (0.0, 0.2)]
            .map(|(u, v)| add!(file, "IFCCARTESIANPOINT(({u:.3},{v:.3}))"))
            .into();
        corners.push(corners[0]);
        let outline = add!(file, "IFCPOLYLINE({})", list(&corners));
        let profile = add!(file, "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})");
        let solid = add!(file, "IFCEXTRUDEDAREASOLID({profile},{world},{up},{height})");
        let body = add!(file, "IFCSHAPEREPRESENTATION({context},'Body','SweptSolid',({solid}))");
        let shape = add!(file, "IFCPRODUCTDEFINITIONSHAPE($,$,({body}))");
        let wall = add!(
            file,
            "IFCWALL({},$,'Wall {number}',$,$,{placement},{shape},$,.SOLIDWALL.)",
            id(&file)
        );
        let outer = add!(file, "IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$)");
        let long =
            add!(file, "IFCPROPERTYSINGLEVALUE('Span',$,IFCPOSITIVELENGTHMEASURE({length:.3}),$)");
        let set = add!(file, "IFCPROPERTYSET({},$,'Survey',$,({outer},{long}))", id(&file));
        add!(file, "IFCRELDEFINESBYPROPERTIES({},$,$,$,({wall}),{set})", id(&file));
        wall
    };
    let walls: Vec<Ref> = (0..count).map(wall).collect();
    add!(file, "IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,$,{},{hall})", id(&file), list(&walls));
    file.finish()
}
