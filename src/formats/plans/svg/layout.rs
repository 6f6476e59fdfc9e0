//! Places a layered graph whose edges all join neighbouring rows.
//!
//! Sweeps go down and up the rows, pulling each vertex towards the mean of its neighbours in the
//! row just placed. Sorting a row by that pull untangles the edges, and isotonic regression finds
//! the closest places at which nothing overlaps. A sweep is linear but for the sorting.

/// Enough for the plans of the benchmarks to settle; more changes little.
const SWEEPS: usize = 12;
/// The first sweeps may reorder a row, and the rest only shift it.
const SORTING_SWEEPS: usize = 3;
const HORIZONTAL_GAP: f64 = 14.0;

#[derive(Default)]
pub(super) struct Layered {
    pub vertices: Vec<Vertex>,
    pub rows: Vec<Vec<usize>>,
}

pub(super) struct Vertex {
    pub row: usize,
    pub width: f64,
    /// The centre, once placed.
    pub x: f64,
    /// The vertices that pull on this one from above, and from below.
    pub parents: Vec<usize>,
    pub children: Vec<usize>,
}

impl Layered {
    pub fn add(&mut self, row: usize, width: f64) -> usize {
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        self.rows[row].push(self.vertices.len());
        self.vertices.push(Vertex { row, width, x: 0.0, parents: vec![], children: vec![] });
        self.vertices.len() - 1
    }

    pub fn connect(&mut self, parent: usize, child: usize) {
        debug_assert_eq!(self.vertices[parent].row + 1, self.vertices[child].row);
        self.vertices[parent].children.push(child);
        self.vertices[child].parents.push(parent);
    }

    /// Sets every `x`, with the left edge of the picture at 0, and returns the picture's width.
    pub fn place(&mut self) -> f64 {
        for sweep in 0..SWEEPS {
            for row in 0..self.rows.len() {
                self.pull(row, sweep < SORTING_SWEEPS, |vertex| &vertex.parents);
            }
            for row in (0..self.rows.len()).rev() {
                self.pull(row, false, |vertex| &vertex.children);
            }
        }
        let left = self.vertices.iter().map(|v| v.x - v.width / 2.0).fold(f64::MAX, f64::min);
        self.vertices.iter_mut().for_each(|vertex| vertex.x -= left);
        self.vertices.iter().map(|v| v.x + v.width / 2.0).fold(0.0, f64::max)
    }

    fn pull(&mut self, row: usize, sort: bool, neighbours: impl Fn(&Vertex) -> &[usize]) {
        let wish = |id: usize| match neighbours(&self.vertices[id]) {
            [] => self.vertices[id].x,
            ids => ids.iter().map(|&n| self.vertices[n].x).sum::<f64>() / ids.len() as f64,
        };
        let mut wishes: Vec<_> = self.rows[row].iter().map(|&id| (id, wish(id))).collect();
        if sort {
            wishes.sort_by(|a, b| a.1.total_cmp(&b.1));
        }
        // Measured from its place in a tightly packed row, no vertex may lie left of the one before.
        let mut packed = 0.0;
        for (id, wish) in &mut wishes {
            let vertex = &mut self.vertices[*id];
            vertex.x = packed + vertex.width / 2.0;
            packed += vertex.width + HORIZONTAL_GAP;
            *wish -= vertex.x;
        }
        let shifts = closest_nondecreasing(wishes.iter().map(|&(_, wish)| wish));
        for ((place, &(id, _)), shift) in self.rows[row].iter_mut().zip(&wishes).zip(shifts) {
            *place = id;
            self.vertices[id].x += shift;
        }
    }
}

/// Least-squares isotonic regression, by pooling adjacent violators.
fn closest_nondecreasing(values: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for value in values {
        let (mut mean, mut count) = (value, 1);
        while let Some((other, size)) = pools.pop_if(|pool| pool.0 > mean) {
            mean = (mean * count as f64 + other * size as f64) / (count + size) as f64;
            count += size;
        }
        pools.push((mean, count));
    }
    pools.into_iter().flat_map(|(mean, count)| std::iter::repeat_n(mean, count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_overlaps_in_a_random_graph() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut graph = Layered::default();
        graph.add(0, 50.0);
        for row in 1..40 {
            for _ in 0..random.usize(1..30) {
                let child = graph.add(row, 200.0 * random.f64());
                for _ in 0..random.usize(1..3) {
                    graph.connect(*random.choice(&graph.rows[row - 1]).unwrap(), child);
                }
            }
        }
        let width = graph.place();
        for row in &graph.rows {
            let mut edge = -1e-6;
            for vertex in row.iter().map(|&id| &graph.vertices[id]) {
                assert!(vertex.x - vertex.width / 2.0 >= edge);
                edge = vertex.x + vertex.width / 2.0;
            }
            assert!(edge <= width);
        }
    }
}
