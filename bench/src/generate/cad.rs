//! Files shaped like CAD exports: a little product data around much boundary geometry.

use super::{Part21, Ref, add, list};
use fastrand::Rng;
use std::ops::Range;

/// What one face takes on average, for those who want a file of some size.
pub const BYTES_PER_FACE: usize = 2_570;

/// One file with these parts, each a solid of so many faces. A part is the same in any file.
pub fn parts(seed: u64, numbers: Range<usize>, faces: usize) -> Part21 {
    let mut file = Part21::new("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }");
    for number in numbers {
        let rng = Rng::with_seed(seed ^ ((number as u64) << 20));
        Part { file: &mut file, rng }.write(number, faces);
    }
    file.finish()
}

struct Part<'a> {
    file: &'a mut Part21,
    rng: Rng,
}

impl Part<'_> {
    fn write(&mut self, number: usize, faces: usize) {
        let shape = self.product(number);
        let faces: Vec<Ref> = (0..faces).map(|_| self.face()).collect();
        let file = &mut *self.file;
        let length = add!(file, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
        let angle = add!(file, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let context = add!(
            file,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))\
             REPRESENTATION_CONTEXT('','3D'))"
        );
        let shell = add!(file, "CLOSED_SHELL('',{})", list(&faces));
        let solid = add!(file, r"MANIFOLD_SOLID_BREP('K\X2\00F6\X0\rper',{shell})");
        let body = add!(file, "ADVANCED_BREP_SHAPE_REPRESENTATION('',({solid}),{context})");
        add!(file, "SHAPE_DEFINITION_REPRESENTATION({shape},{body})");
    }

    fn product(&mut self, number: usize) -> Ref {
        let file = &mut *self.file;
        let application = add!(file, "APPLICATION_CONTEXT('automotive design')");
        let discipline = add!(file, "PRODUCT_CONTEXT('',{application},'mechanical')");
        let stage =
            add!(file, "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')");
        let product = add!(file, r"PRODUCT('CAD-{number}','Geh\X2\00E4\X0\use',$,({discipline}))");
        add!(file, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))");
        let version = add!(file, "PRODUCT_DEFINITION_FORMATION('A',$,{product})");
        let view = add!(file, "PRODUCT_DEFINITION('design',$,{version},{stage})");
        add!(file, "PRODUCT_DEFINITION_SHAPE('',$,{view})")
    }

    fn face(&mut self) -> Ref {
        let surface = match self.rng.u8(..10) {
            0 => self.spline_surface(),
            kind => {
                let (origin, axis, across) = (self.point(), self.direction(), self.direction());
                let place = add!(self.file, "AXIS2_PLACEMENT_3D('',{origin},{axis},{across})");
                match kind {
                    1..4 => add!(self.file, "CYLINDRICAL_SURFACE('',{place},{kind}.5)"),
                    _ => add!(self.file, "PLANE('',{place})"),
                }
            }
        };
        let corners = [(); 4].map(|()| {
            let point = self.point();
            add!(self.file, "VERTEX_POINT('',{point})")
        });
        let edges = [0, 1, 2, 3].map(|side| self.edge(corners[side], corners[(side + 1) % 4]));
        let outline = add!(self.file, "EDGE_LOOP('',{})", list(&edges));
        let bound = add!(self.file, "FACE_OUTER_BOUND('',{outline},.T.)");
        add!(self.file, "ADVANCED_FACE('',({bound}),{surface},.T.)")
    }

    fn edge(&mut self, start: Ref, end: Ref) -> Ref {
        let curve = if self.rng.u8(..4) == 0 {
            let points = self.points(6);
            add!(
                self.file,
                "B_SPLINE_CURVE_WITH_KNOTS('',3,{points},.UNSPECIFIED.,.F.,.F.,(4,2,4),\
                 (0.,0.5,1.),.UNSPECIFIED.)"
            )
        } else {
            let (point, direction) = (self.point(), self.direction());
            let vector = add!(self.file, "VECTOR('',{direction},1.)");
            add!(self.file, "LINE('',{point},{vector})")
        };
        let edge = add!(self.file, "EDGE_CURVE('',{start},{end},{curve},.T.)");
        add!(self.file, "ORIENTED_EDGE('',*,*,{edge},.T.)")
    }

    fn spline_surface(&mut self) -> Ref {
        let grid = list(&[(); 4].map(|()| self.points(4)));
        let weights = list(&["(1.,0.804737854124365,0.804737854124365,1.)"; 4]);
        add!(
            self.file,
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE(3,3,{grid},.UNSPECIFIED.,.F.,.F.,.F.)\
             B_SPLINE_SURFACE_WITH_KNOTS((4,4),(4,4),(0.,1.),(0.,1.),.UNSPECIFIED.)\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({weights})\
             REPRESENTATION_ITEM('')SURFACE())"
        )
    }

    fn points(&mut self, count: usize) -> String {
        list(&(0..count).map(|_| self.point()).collect::<Vec<_>>())
    }

    fn point(&mut self) -> Ref {
        let [x, y, z] = [(); 3].map(|()| self.rng.f64() * 400.0 - 200.0);
        add!(self.file, "CARTESIAN_POINT('',({x:.12},{y:.12},{z:.12}))")
    }

    fn direction(&mut self) -> Ref {
        let (sine, cosine) = (self.rng.f64() * 6.0).sin_cos();
        match self.rng.bool() {
            true => add!(self.file, "DIRECTION('',(0.,0.,1.))"),
            false => add!(self.file, "DIRECTION('',({cosine:.14},{sine:.14},0.))"),
        }
    }
}
