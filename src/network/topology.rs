//! Nodes and arcs. Materials are sources, products are sinks, and every arc leads from a `Part`
//! into a `Blend`: a pool is both.

/// Positions in order of first mention.
pub type MaterialId = usize;
pub type PoolId = usize;
pub type ProductId = usize;
pub type VariableId = usize;

/// A fraction counts as present, and an amount as used, above this.
pub const PRESENCE: f64 = 1e-9;

/// The tail of an arc: one of the things that a pool or product is mixed from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Material(MaterialId),
    Pool(PoolId),
}

/// The head of an arc: something that has a composition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Blend {
    Pool(PoolId),
    Product(ProductId),
}

/// What passes a node or an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Amount {
    Usage(MaterialId),
    Volume(Blend),
    Flow(Part, Blend),
}

/// The arcs into a blend. Both lists ascend.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routes {
    /// `from`.
    pub pools: Vec<PoolId>,
    /// `from one of`: it draws on at most one of `pools`.
    pub single_pool: bool,
    /// `inputs` or `direct`.
    pub direct: Vec<MaterialId>,
}

impl Routes {
    pub fn parts(&self) -> impl Iterator<Item = Part> + '_ {
        let pools = self.pools.iter().map(|&pool| Part::Pool(pool));
        pools.chain(self.direct.iter().map(|&material| Part::Material(material)))
    }

    pub fn has(&self, part: Part) -> bool {
        match part {
            Part::Material(material) => self.direct.binary_search(&material).is_ok(),
            Part::Pool(pool) => self.pools.binary_search(&pool).is_ok(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pools.is_empty() && self.direct.is_empty()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    pub materials: usize,
    pub pools: Vec<Routes>,
    pub products: Vec<Routes>,
    /// The number of decisions that are not flows.
    pub variables: usize,
}

impl Network {
    pub fn routes(&self, blend: Blend) -> &Routes {
        match blend {
            Blend::Pool(pool) => &self.pools[pool],
            Blend::Product(product) => &self.products[product],
        }
    }

    pub fn routes_mut(&mut self, blend: Blend) -> &mut Routes {
        match blend {
            Blend::Pool(pool) => &mut self.pools[pool],
            Blend::Product(product) => &mut self.products[product],
        }
    }

    /// The pools, and then the products.
    pub fn blends(&self) -> impl Iterator<Item = Blend> + use<> {
        let products = (0..self.products.len()).map(Blend::Product);
        (0..self.pools.len()).map(Blend::Pool).chain(products)
    }

    /// Whether any pool may draw on a pool.
    pub fn has_pool_arcs(&self) -> bool {
        self.pools.iter().any(|pool| !pool.pools.is_empty())
    }

    /// For each pool, whether it is one of the blends, or has a path into one.
    pub fn pools_behind(&self, blends: impl IntoIterator<Item = Blend>) -> Vec<bool> {
        let (mut reached, mut open) = (vec![false; self.pools.len()], Vec::new());
        for blend in blends {
            match blend {
                Blend::Pool(pool) => open.push(pool),
                Blend::Product(product) => open.extend(&self.products[product].pools),
            }
        }
        while let Some(pool) = open.pop() {
            if !std::mem::replace(&mut reached[pool], true) {
                open.extend(&self.pools[pool].pools);
            }
        }
        reached
    }
}

/// The strongly connected components of a graph, each after those that its arcs lead to (Tarjan).
/// The stack is on the heap, since a chain of pools may be long.
pub fn components(arcs: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    // Tarjan's low-link of each node: the least position on the stack, from 1, that it is known to reach.
    let mut low = vec![0; arcs.len()];
    let (mut stack, mut found) = (Vec::new(), Vec::new());
    for root in 0..arcs.len() {
        let mut path = vec![(root, 0, 0)];
        while let Some((node, next, mut place)) = path.pop() {
            if next == 0 {
                if low[node] != 0 {
                    continue;
                }
                stack.push(node);
                (place, low[node]) = (stack.len(), stack.len());
            } else {
                low[node] = low[node].min(low[arcs[node][next - 1]]);
            }
            if let Some(&head) = arcs[node].get(next) {
                path.extend([(node, next + 1, place), (head, 0, 0)]);
            } else if low[node] == place {
                let component = stack.split_off(place - 1);
                component.iter().for_each(|&member| low[member] = DONE);
                found.push(component);
            }
        }
    }
    found
}
