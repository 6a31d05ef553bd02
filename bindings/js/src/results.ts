// What a model gives, as plain data. Each is a copy, which later edits leave as it is.

export type Point = [x: number, y: number];
export type Point3 = [x: number, y: number, z: number];
export type Status = "ok" | "partial" | "failed" | "no_body";

/** What the numbers in `Solid.roles` stand for. Later versions may add to it. */
export const FACE_ROLES = ["side", "top", "bottom", "end", "reveal"] as const;
export type FaceRole = (typeof FACE_ROLES)[number];

/** The solids of one wall, and what there is to say about them. */
export interface BuiltWall {
  /** From IFC it is the GlobalId. */
  id: string;
  name: string | null;
  type: string | null;
  storey: string | null;
  /** The `#` number of a wall from IFC. */
  stepId: number | null;
  status: Status;
  /** What was assumed or left out, and for a failed wall the reason. */
  warnings: string[];
  /** Of all closed solids. */
  volume: number;
  solids: Solid[];
}

/** One layer, one part or the whole of a wall. */
export interface Solid {
  /** x, y and z of each vertex, in the model's coordinates. */
  vertices: Float64Array;
  /** Three indices for each triangle, anticlockwise seen from outside. */
  triangles: Uint32Array;
  /** For each triangle, an index into `FACE_ROLES`. */
  roles: Uint8Array;
  material: string | null;
  /** sRGB red, green and blue and the opacity, each from 0 to 1. */
  color: [number, number, number, number] | null;
  /** It is null if the mesh is not closed. */
  volume: number | null;
  /** The index in the wall's layers. */
  layer: number | null;
  /** The id of the part that the solid comes from. */
  part: string | null;
  /** The index in the wall's sweeps. */
  sweep: number | null;
  ventilated: boolean;
  closed: boolean;
  /** Makes the solid ready to draw. Call it before the wall is rebuilt or the model freed; what it gives stays valid. */
  renderMesh(): RenderMesh;
}

/** A solid as a renderer takes it. Vertices are split wherever the normal or the texture jumps. */
export interface RenderMesh {
  /** The point of the model that the positions are measured from. The solids of one wall share it. */
  origin: Point3;
  positions: Float32Array;
  /** Smooth on arcs. */
  normals: Float32Array;
  /** In metres, running on along the wall. */
  uvs: Float32Array;
  triangles: Uint32Array;
  /** Two indices for each crease. Diagonals and an arc's facets are left out. */
  edges: Uint32Array;
}

/** IFC's Qto_WallBaseQuantities, in metres and kilograms. One that varies or is not known is null. */
export interface Quantities {
  length: number | null;
  width: number | null;
  height: number | null;
  grossFootprintArea: number | null;
  netFootprintArea: number | null;
  grossSideArea: number | null;
  netSideArea: number | null;
  grossVolume: number | null;
  netVolume: number | null;
  grossWeight: number | null;
  netWeight: number | null;
  layers: { volume: number | null; sideArea: number | null; weight: number | null }[];
  /** `area` is what an opening or a void takes from the gross side area. */
  openings: { id: string | null; area: number; revealArea: number | null }[];
}

/** An area that walls enclose. */
export interface Room {
  z: number;
  /** On the finished faces, anticlockwise. */
  outline: Point[];
  /** Of what stands within it. */
  holes: Point[][];
  area: number;
  perimeter: number;
  faces: RoomFace[];
}

/** One side of a wall, as far as it bounds a room. */
export interface RoomFace {
  wall: string;
  /** It is null for an end. */
  side: "left" | "right" | null;
  length: number;
  /** Over the wall's whole height. */
  grossArea: number;
  /** That less its openings. */
  netArea: number;
}

/** Where a ray first meets a model. */
export interface Hit {
  wallId: string;
  layer: number | null;
  part: string | null;
  sweep: number | null;
  triangle: number;
  role: FaceRole;
  point: Point3;
  normal: Point3;
  distance: number;
  /** The side of the wall that the face looks to, if its role is that of a side. */
  side: "left" | "right" | null;
  /** That of the opening which the face belongs to. */
  openingId: string | null;
}

/** Where a wall joins another. */
export interface Junction {
  other: string;
  at: "start" | "end" | "path";
  otherAt: "start" | "end" | "path";
  /** On the wall's own axis, in the model's plan. */
  point: Point;
}

/** An area in which a plane cuts a solid. */
export interface Polygon {
  wallId: string;
  layer: number | null;
  part: string | null;
  sweep: number | null;
  material: string | null;
  area: number;
  /** Anticlockwise. */
  outline: Point[];
  holes: Point[][];
}
