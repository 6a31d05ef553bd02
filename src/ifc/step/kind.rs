//! The entity types that the reader knows, and their look-up by name.

macro_rules! kinds {
    (listed: $($listed:ident)*; referenced: $($referenced:ident)*;) => {
        /// An entity type, named as in the schema without the leading `Ifc`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind { $($listed,)* $($referenced,)* Other }

        const KINDS: &[(Kind, &str)] =
            &[$((Kind::$listed, stringify!($listed)),)* $((Kind::$referenced, stringify!($referenced)),)*];

        /// How many kinds, from the first, the index lists.
        pub(super) const LISTED: usize = [$(Kind::$listed),*].len();
    };
}

kinds! {
    // The index lists every instance of these, since no reference from a wall leads to them.
    listed:
        Wall WallStandardCase WallElementedCase Project UnitAssignment Grid ShapeAspect StyledItem TrimmedCurve
        RelAggregates RelAssociatesMaterial RelConnectsPathElements RelContainedInSpatialStructure RelContains
        RelDefinesByProperties RelDefinesByType RelProjectsElement RelVoidsElement
        MaterialLayer MaterialLayerWithOffsets MaterialDefinitionRepresentation
        MaterialProperties GeneralMaterialProperties ExtendedMaterialProperties
        Site BuildingStorey MapConversion MapConversionScaled RigidOperation WellKnownText
        GeometricRepresentationContext GeometricRepresentationSubContext OwnerHistory;
    referenced:
        OpeningElement OpeningStandardCase Opening VoidingFeature ChamferEdgeFeature RoundedEdgeFeature
        RelFillsElement PropertySet ProjectedCRS GeographicCRS BuildingElementPart
        SIUnit ConversionBasedUnit ConversionBasedUnitWithOffset MeasureWithUnit DerivedUnit DerivedUnitElement

        CartesianPoint CartesianPointList2D CartesianPointList3D Direction Vector
        Axis1Placement Axis2Placement2D Axis2Placement3D LocalPlacement LinearPlacement
        GridPlacement GridAxis VirtualGridIntersection
        CartesianTransformationOperator2D CartesianTransformationOperator2DnonUniform
        CartesianTransformationOperator3D CartesianTransformationOperator3DnonUniform

        ProductDefinitionShape ProductRepresentation ProductDefinitionTopology
        ShapeRepresentation TopologyRepresentation StyledRepresentation Representation RepresentationMap MappedItem

        Line Polyline IndexedPolyCurve Circle Ellipse CompositeCurve CompositeCurve2D CompositeCurveOnSurface
        CompositeCurveSegment ReparametrisedCompositeCurveSegment OffsetCurve2D SurfaceCurve SeamCurve
        IntersectionCurve BSplineCurveWithKnots RationalBSplineCurveWithKnots BezierCurve RationalBezierCurve
        GeometricSet GeometricCurveSet TextLiteral TextLiteralWithExtent AnnotationFillArea

        ArbitraryClosedProfileDef ArbitraryProfileDefWithVoids ArbitraryOpenProfileDef ArbitraryProfileDef
        CenterLineProfileDef CompositeProfileDef DerivedProfileDef MirroredProfileDef
        RectangleProfileDef RectangleHollowProfileDef RoundedRectangleProfileDef TrapeziumProfileDef
        CircleProfileDef CircleHollowProfileDef EllipseProfileDef AsymmetricIShapeProfileDef
        IShapeProfileDef LShapeProfileDef UShapeProfileDef CShapeProfileDef TShapeProfileDef ZShapeProfileDef

        ExtrudedAreaSolid ExtrudedAreaSolidTapered RevolvedAreaSolid RevolvedAreaSolidTapered
        SurfaceCurveSweptAreaSolid FixedReferenceSweptAreaSolid SweptDiskSolid SweptDiskSolidPolygonal
        AttDrivenExtrudedSolid AttDrivenClippedExtrudedSolid AttDrivenExtrudedSegment
        AttDrivenRevolvedSolid AttDrivenClippedRevolvedSolid AttDrivenRevolvedSegment
        BooleanResult BooleanClippingResult HalfSpaceSolid BoxedHalfSpace PolygonalBoundedHalfSpace
        CsgSolid Block BoundingBox RectangularPyramid RightCircularCone RightCircularCylinder Sphere

        FacetedBrep FacetedBrepWithVoids AdvancedBrep AdvancedBrepWithVoids
        ShellBasedSurfaceModel FaceBasedSurfaceModel ClosedShell OpenShell ConnectedFaceSet
        Face FaceSurface AdvancedFace FaceBound FaceOuterBound PolyLoop EdgeLoop VertexLoop
        Edge EdgeCurve OrientedEdge VertexPoint
        TriangulatedFaceSet TriangulatedIrregularNetwork
        PolygonalFaceSet IndexedPolygonalFace IndexedPolygonalFaceWithVoids
        Plane CurveBoundedPlane RectangularTrimmedSurface CylindricalSurface SphericalSurface ToroidalSurface
        SurfaceOfLinearExtrusion SurfaceOfRevolution BSplineSurfaceWithKnots RationalBSplineSurfaceWithKnots

        Material MaterialList MaterialLayerSet MaterialLayerSetUsage MaterialConstituent MaterialConstituentSet
        MaterialProfile MaterialProfileSet MaterialProfileSetUsage MaterialProfileSetUsageTapering
        PresentationStyleAssignment SurfaceStyle SurfaceStyleShading SurfaceStyleRendering ColourRgb
        PresentationLayerAssignment PresentationLayerWithStyle
        IndexedColourMap IndexedTriangleTextureMap IndexedPolygonalTextureMap TextureMap
        PropertySingleValue WallType ElementQuantity QuantityLength QuantityArea QuantityVolume QuantityWeight;
}

const SLOTS: usize = 1024;
const EMPTY: u8 = u8::MAX;

/// An open-addressed table of positions in [`KINDS`].
const TABLE: [u8; SLOTS] = {
    assert!(KINDS.len() < EMPTY as usize);
    let mut table = [EMPTY; SLOTS];
    let mut index = 0;
    while index < KINDS.len() {
        let mut slot = slot_of(KINDS[index].1.as_bytes());
        while table[slot] != EMPTY {
            slot = (slot + 1) % SLOTS;
        }
        table[slot] = index as u8;
        index += 1;
    }
    table
};

/// Which first four letters a listed kind may have.
const LISTED_STARTS: [bool; SLOTS] = {
    let mut starts = [false; SLOTS];
    let mut index = 0;
    while index < LISTED {
        starts[spread(four_letters(KINDS[index].1.as_bytes(), 0))] = true;
        index += 1;
    }
    starts
};

/// Four bytes as one number, in lower case: the bit 0x20 is all that tells the two cases apart.
#[inline(always)]
const fn four_letters(name: &[u8], at: usize) -> u32 {
    match name.split_at(at).1.first_chunk() {
        Some(&letters) => u32::from_le_bytes(letters) | 0x2020_2020,
        None => 0,
    }
}

/// Fibonacci hashing: the top ten bits of the product pick one of the [`SLOTS`].
#[inline(always)]
const fn spread(bits: u32) -> usize {
    (bits.wrapping_mul(0x9E37_79B1) >> 22) as usize
}

/// The name must have four letters or more.
#[inline(always)]
const fn slot_of(name: &[u8]) -> usize {
    spread(
        four_letters(name, 0)
            ^ four_letters(name, name.len() - 4).rotate_left(13)
            ^ name.len() as u32,
    )
}

/// Compares names of four letters or more, four at a time and in any case.
#[inline(always)]
fn same_letters(a: &[u8], b: &[u8]) -> bool {
    let same_at = |at| four_letters(a, at) == four_letters(b, at);
    a.len() == b.len() && same_at(a.len() - 4) && (0..a.len() / 4).all(|word| same_at(4 * word))
}

impl Kind {
    /// The kind with this keyword, such as `IFCWALL`, in any letter case.
    #[inline]
    pub(super) fn named(keyword: &[u8]) -> Self {
        let Some((prefix, name)) = keyword.split_at_checked(3) else {
            return Self::Other;
        };
        if name.len() < 4 || !matches!(prefix, [b'I' | b'i', b'F' | b'f', b'C' | b'c']) {
            return Self::Other;
        }

        let mut slot = slot_of(name);
        while let Some(&(kind, known)) = KINDS.get(usize::from(TABLE[slot])) {
            if same_letters(known.as_bytes(), name) {
                return kind;
            }
            slot = (slot + 1) % SLOTS;
        }

        // No identifier starts with a digit, so this one has another name in the list.
        if name.eq_ignore_ascii_case(b"2DCompositeCurve") {
            Self::CompositeCurve2D
        } else {
            Self::Other
        }
    }

    /// A quick test that is false for most text that does not start with the keyword of a listed kind.
    #[inline]
    pub(super) fn may_be_listed(text: &[u8]) -> bool {
        text.len() >= 7 && LISTED_STARTS[spread(four_letters(text, 3))]
    }

    /// The name without `Ifc`, or `None` for a type that the reader does not know.
    pub(super) fn name(self) -> Option<&'static str> {
        KINDS.get(self as usize).map(|&(_, name)| name)
    }

    /// Whether an element of this kind takes volume away from another.
    pub fn is_void(self) -> bool {
        matches!(
            self,
            Self::OpeningElement | Self::OpeningStandardCase | Self::Opening | Self::VoidingFeature
        ) || matches!(self, Self::ChamferEdgeFeature | Self::RoundedEdgeFeature)
    }

    pub fn is_wall(self) -> bool {
        matches!(
            self,
            Self::Wall | Self::WallStandardCase | Self::WallElementedCase
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_is_found_in_any_letter_case() {
        for (index, &(kind, name)) in KINDS.iter().enumerate() {
            for keyword in [format!("Ifc{name}"), format!("Ifc{name}").to_uppercase()] {
                assert_eq!(Kind::named(keyword.as_bytes()), kind);
                assert!(index >= LISTED || Kind::may_be_listed(keyword.as_bytes()));
            }
        }
        assert_eq!(Kind::named(b"IFCSLABTYPE"), Kind::Other);
    }
}
