//! Many small sets of numbers in one allocation, and their closure under a relation.

/// One set of column numbers for each row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BitRows {
    width: usize,
    words: Vec<u64>,
}

impl BitRows {
    pub fn new(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(64).max(1);
        BitRows { width, words: vec![0; rows * width] }
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    pub fn push(&mut self, bits: &[u64]) {
        self.words.extend_from_slice(bits);
    }

    pub fn clear(&mut self, row: usize) {
        self.words[row * self.width..][..self.width].fill(0);
    }

    pub fn insert(&mut self, row: usize, column: usize) {
        self.words[row * self.width + column / 64] |= 1 << (column % 64);
    }

    pub fn contains(&self, row: usize, column: usize) -> bool {
        self.words[row * self.width + column / 64] & (1 << (column % 64)) != 0
    }

    /// Adds `bits` to a row, and says whether the row grew.
    pub fn extend(&mut self, row: usize, bits: &[u64]) -> bool {
        let mut grew = false;
        for (word, more) in self.words[row * self.width..].iter_mut().zip(bits) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    /// Adds one row to another, and says whether that one grew.
    pub fn merge(&mut self, into: usize, from: usize) -> bool {
        let mut grew = false;
        for offset in 0..self.width {
            let more = self.words[from * self.width + offset];
            let word = &mut self.words[into * self.width + offset];
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    pub fn iter(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        self.row(row).iter().enumerate().flat_map(|(index, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
                Some(index * 64 + bit)
            })
        })
    }

    /// Makes each row include every row that it reaches in `graph`: the "digraph" algorithm of
    /// DeRemer and Pennello, *Efficient Computation of LALR(1) Look-Ahead Sets* (1982).
    pub fn close(&mut self, graph: &Graph) {
        graph.components(|members| {
            let leader = members[0] as usize;
            for &member in members {
                self.merge(leader, member as usize);
                for &next in graph.successors(member as usize) {
                    self.merge(leader, next as usize);
                }
            }
            for &member in &members[1..] {
                self.merge(member as usize, leader);
            }
        });
    }
}

/// A directed graph on the numbers below some bound.
pub(crate) struct Graph {
    offsets: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Self {
        let mut offsets = vec![0; nodes + 2];
        for &(from, _) in edges {
            offsets[from as usize + 2] += 1;
        }
        for node in 2..offsets.len() {
            offsets[node] += offsets[node - 1];
        }
        let mut targets = vec![0; edges.len()];
        for &(from, to) in edges {
            let slot = &mut offsets[from as usize + 1];
            targets[*slot as usize] = to;
            *slot += 1;
        }
        offsets.pop();
        Graph { offsets, targets }
    }

    pub fn successors(&self, node: usize) -> &[u32] {
        &self.targets[self.offsets[node] as usize..self.offsets[node + 1] as usize]
    }

    /// Visits the strongly connected components, each after all that it reaches (Tarjan).
    pub fn components(&self, mut visit: impl FnMut(&[u32])) {
        const DONE: usize = usize::MAX;
        let nodes = self.offsets.len() - 1;
        // The lowest height on `open` that a node is known to reach; 0 before its visit.
        let mut low = vec![0; nodes];
        let mut open: Vec<u32> = Vec::new();
        let mut calls: Vec<(usize, usize, usize)> = Vec::new();
        for root in 0..nodes {
            if low[root] != 0 {
                continue;
            }
            open.push(root as u32);
            low[root] = open.len();
            calls.push((root, open.len(), 0));
            while let Some(&mut (node, height, ref mut edge)) = calls.last_mut() {
                if let Some(&next) = self.successors(node).get(*edge) {
                    let next = next as usize;
                    if low[next] == 0 {
                        open.push(next as u32);
                        low[next] = open.len();
                        calls.push((next, open.len(), 0));
                    } else {
                        low[node] = low[node].min(low[next]);
                        *edge += 1;
                    }
                    continue;
                }
                calls.pop();
                if low[node] == height {
                    visit(&open[height - 1..]);
                    for member in open.drain(height - 1..) {
                        low[member as usize] = DONE;
                    }
                }
            }
        }
    }
}
