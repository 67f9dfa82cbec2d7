use super::{Amount, Blend, Connectivity, Flows, Network, Part, Recipe, Routes, SparseVector};
use fastrand::Rng;

fn routes(pools: &[usize], direct: &[usize]) -> Routes {
    Routes {
        pools: pools.to_vec(),
        single_pool: false,
        direct: direct.to_vec(),
    }
}

/// With few arcs, so that it has loops, chains and several components.
fn random_network(random: &mut Rng) -> Network {
    let (materials, pools) = (random.usize(1..140), random.usize(1..12));
    let mut random_routes = |least_direct: usize| {
        let mut some = |count: usize, least: usize| {
            let chosen = random.usize(least..3);
            let mut ids = random.choose_multiple(0..count, chosen);
            ids.sort_unstable();
            ids
        };
        routes(&some(pools, 0), &some(materials, least_direct))
    };
    Network {
        materials,
        pools: (0..pools).map(|_| random_routes(1)).collect(),
        products: (0..4).map(|_| random_routes(1)).collect(),
        ..Network::default()
    }
}

#[test]
fn a_sparse_vector_behaves_as_a_dense_one() {
    let random = &mut Rng::with_seed(1);
    let (mut sparse, mut dense) = (SparseVector::default(), vec![0.0; 12]);
    for _ in 0..2000 {
        let (a, b, value) = (
            random.usize(..12),
            random.usize(..12),
            f64::from(random.i8(-1..2)),
        );
        match random.u8(..3) {
            0 => (sparse[a], dense[a]) = (value, value),
            1 => {
                sparse.swap(a, b);
                dense.swap(a, b);
            }
            _ => {
                let other: Vec<f64> = (0..12)
                    .map(|index| f64::from(index == a || index == b))
                    .collect();
                sparse.add_scaled(value, &other.iter().copied().collect());
                (dense.iter_mut().zip(other)).for_each(|(sum, part)| *sum += value * part);
            }
        }
        assert_eq!(sparse, dense.iter().copied().collect());
        assert_eq!(sparse.with_dense(&mut [0.0; 12], <[f64]>::to_vec), dense);
        assert_eq!((sparse[a], sparse.sum()), (dense[a], dense.iter().sum()));
    }
}

#[test]
fn connectivity_agrees_with_a_search_from_each_blend() {
    for seed in 0..300 {
        let network = random_network(&mut Rng::with_seed(seed));
        let connectivity = Connectivity::of(&network);
        for blend in network.blends() {
            let feeders = network
                .routes(blend)
                .pools
                .iter()
                .map(|&pool| Blend::Pool(pool));
            let upstream = network.pools_behind(feeders);
            let sources = (network.pools.iter().zip(&upstream))
                .filter(|pool| *pool.1)
                .map(|pool| pool.0);
            let sources = sources.chain([network.routes(blend)]);
            let mut materials: Vec<usize> =
                sources.flat_map(|routes| routes.direct.clone()).collect();
            materials.sort_unstable();
            materials.dedup();
            assert_eq!(connectivity.materials(blend).collect::<Vec<_>>(), materials);
            assert_eq!(connectivity.material_count(blend), materials.len());
            if let Blend::Pool(pool) = blend {
                assert_eq!(connectivity.is_on_loop(pool), upstream[pool]);
            }
        }
    }
}

#[test]
fn an_arc_between_pools_concerns_only_its_component() {
    let network = Network {
        materials: 1,
        pools: vec![
            routes(&[], &[0]),
            routes(&[0], &[]),
            routes(&[], &[0]),
            routes(&[], &[0]),
        ],
        products: vec![routes(&[1, 2], &[]), routes(&[3], &[0])],
        ..Network::default()
    };
    let connectivity = Connectivity::of(&network);
    let standard: Vec<Blend> = network
        .blends()
        .filter(|&blend| connectivity.is_standard(blend))
        .collect();
    assert_eq!(standard, [Blend::Pool(3), Blend::Product(1)]);
}

/// Usage is summed at the sinks, and here it is compared with what leaves each material.
#[test]
fn all_that_leaves_a_material_reaches_a_sink_even_if_it_stays_in_a_pool() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let network = random_network(random);
        let mut recipe = Recipe::empty(&network);
        for blend in network.blends() {
            let mix = recipe.mix_mut(blend);
            (network.routes(blend).parts())
                .for_each(|part| *mix.share_mut(part) = 0.1 + random.f64());
            mix.normalise();
        }
        (recipe.products.iter_mut()).for_each(|product| product.volume = f64::from(random.u8(..4)));
        let stock = (Blend::Pool(random.usize(..network.pools.len())), 5.0);
        let flows = Flows::into_sinks(&recipe, recipe.sinks().chain([stock]));
        let delivered: f64 = recipe.sinks().map(|(_, amount)| amount).sum();
        assert!((flows.usages.sum() - delivered - 5.0).abs() < 1e-9);
        for material in 0..network.materials {
            let arcs = network
                .blends()
                .map(|blend| Amount::Flow(Part::Material(material), blend));
            let leaving: f64 = arcs.map(|arc| flows.amount(&recipe, arc)).sum();
            assert!(
                (flows.usages[material] - leaving).abs() < 1e-9,
                "{network:?}"
            );
        }
    }
}

/// Dense, its recipe would have 2.5 billion numbers.
#[test]
fn a_recipe_and_its_flows_are_as_large_as_the_arcs_in_use() {
    let pools = 50_000;
    let link = |pool: usize| match pool {
        0 => routes(&[], &[0]),
        _ => routes(&[pool - 1], &[]),
    };
    let network = Network {
        materials: 1,
        pools: (0..pools).map(link).collect(),
        products: vec![link(pools)],
        ..Network::default()
    };
    let mut recipe = Recipe::empty(&network);
    recipe.ground_pools(&network);
    (
        recipe.products[0].volume,
        recipe.products[0].mix.pools[pools - 1],
    ) = (7.0, 1.0);
    let flows = Flows::of(&recipe);
    assert_eq!(recipe.arcs_in_use(), pools + 1);
    assert_eq!(flows.amount(&recipe, Amount::Volume(Blend::Pool(0))), 7.0);
    assert_eq!(flows.usages[0], 7.0);
}
