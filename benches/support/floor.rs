//! The baseline that walls and buildings are timed against.

/// The least that any kernel must do: allocate and fill a list of vertices and one of triangles for each solid.
pub fn floor(sizes: &[[usize; 2]]) -> Vec<Buffers> {
    sizes
        .iter()
        .map(|&[vertices, triangles]| (vec![[1.0; 3]; vertices], vec![[1; 3]; triangles]))
        .collect()
}

type Buffers = (Vec<[f64; 3]>, Vec<[u32; 3]>);
