use std::time::Duration;

use dustcart_core::campaign::{Limit, Method, Objective, Parameters, Solution, Status};
use dustcart_core::model::*;

use super::*;

fn window(opens: Time) -> Window {
    Window { opens, closes: opens + 1 }
}

/// Every field is set, and no two alike, so that a swap shows.
fn full_problem(network: Network, protection: Budget, demand: Demand) -> Problem {
    let task = Task {
        id: "007".into(),
        approaches: vec![
            Approach { entry: 1, exit: 2, distance: 3, time: 4, trucks: TruckSet::NONE },
            Approach { trucks: TruckSet::from_iter([1, 200]), ..Approach::point(5, 6) },
            Approach::point(0, 0),
        ],
        load: 7,
        weight: 8,
        stops: 0,
        windows: vec![window(10), window(40)],
        fraction: 1,
        skip_cost: Some(0),
        priority: 42,
        zone: Some(0),
        soft_window: Some(SoftWindow { window: window(12), early_rate: 0.1, late_rate: 0.2 }),
        patterns: vec![5, 10],
        deviation: 0.3,
        spread: 0.1 + 0.2,
    };
    let site = Site {
        unload_distance: 16,
        time_per_load: 0.5,
        hours: vec![window(17), window(43)],
        accepts: Some(0),
        daily_capacity: Some(45),
        opening_cost: Some(0),
        ..Site::new("tip", 14, 15)
    };
    let truck = TruckType {
        count: Some(0),
        weight_capacity: Some(22),
        fixed_cost: 23,
        distance_cost: 0,
        shift: Some(24),
        hours: Some(window(25)),
        day_load: Some(27),
        day_stops: Some(28),
        range: Some(128),
        end_depot: Some(46),
        profile: 47,
        fractions: Some(48),
        compartments: vec![49, 0],
        wage: Wage { rate: 0.6, regular: 50, premium: 0.7 },
        latest_start: Some(51),
        time_out: Some(52),
        ..TruckType::new("large", 20, 21)
    };
    Problem {
        units: Units { distance: 2.0, cost: 3.0, time: 4.0, load: 5.0 },
        sites: vec![site],
        profiles: vec![network.clone()],
        quickest_paths: true,
        fractions: vec!["paper".into(), "glass".into()],
        zones: vec!["Sé".into()],
        shape: Shape { positions: vec![[-53, 54]], compact: true, balance: Some(0.0) },
        earlier: Earlier {
            routes: vec![EarlierRoute {
                vehicle: "north".into(),
                day: 55,
                truck: 56,
                stops: [Lock::Free, Lock::Truck, Lock::Order]
                    .map(|lock| EarlierStop { task: 57, containers: 58, lock })
                    .into(),
            }],
            max_moved: Some(0.8),
        },
        days: 4,
        max_routes: Some(29),
        max_open_sites: Some(30),
        rest: Some(Break { window: window(31), duration: 33 }),
        protection: Some(protection),
        demand: Some(demand),
        ..Problem::new("Évora", network, vec![task], vec![truck])
    }
}

fn plan() -> Plan {
    let stops = vec![Stop::Serve { task: 3, approach: 1 }, Stop::Break, Stop::Unload { site: 0 }];
    Plan { routes: vec![Route { day: 1, truck: 2, stops, stint: None }] }
}

fn sent<M: Message + Default, T: TryFrom<M, Error = Malformed>>(message: M) -> Result<T, Malformed> {
    decode::<M, T>(message.encode_to_vec().into())
}

#[test]
fn every_field_of_a_problem_arrives() {
    let geometry = |metric, rounding| {
        Network::Geometry(Geometry { points: vec![[-0.0, 1e-300]], metric, factor: 0.0, rounding, pace: 1.3 })
    };
    let networks = [
        Network::Graph { ports: 9, links: vec![Link { from: 1, to: 2, distance: 3, time: 4 }] },
        Network::Matrix { ports: 2, distances: vec![0, 1, 2, 0], times: vec![0, 3, 4, 0] },
        geometry(Metric::Euclidean, Rounding::Nearest),
        geometry(Metric::Manhattan, Rounding::None),
        geometry(Metric::Sphere, Rounding::Dimacs),
        geometry(Metric::Sphere, Rounding::Up),
    ];
    let budgets = [Budget::Gamma(0.0), Budget::ServiceLevel(0.95)];
    let demands = [Demand::Poisson, Demand::Normal, Demand::Scenarios(vec![vec![1], vec![2]])];
    for (number, network) in networks.into_iter().enumerate() {
        let problem = full_problem(network, budgets[number % 2], demands[number % 3].clone());
        let arrived: Problem = sent(v1::Problem::from(&problem)).unwrap();
        // Printed, so that the sign of a zero counts.
        assert_eq!(format!("{arrived:?}"), format!("{problem:?}"));
    }
}

#[test]
fn every_method_objective_and_part_of_a_solution_arrives() {
    let parameters = Parameters { cooling: Some(0.98), alpha: Some(0.0), chain: Some(3), ..Parameters::default() };
    let status = Status { rounds: 1, iterations: 2, seconds: 0.3, done: 0.4, cost: 5, unserved: 6, plans: 7 };
    let limits = [Limit::Effort(9), Limit::Time(Duration::new(29, 987_654_321))];
    for (&method, &limit) in Method::ALL.iter().zip(limits.iter().cycle()) {
        let (parameters, objectives) = (parameters.clone(), Objective::ALL.to_vec());
        let settings = Settings { limit, seed: 0, width: Some(3), method, parameters, objectives };
        let solution = Solution {
            settings,
            plans: vec![plan(), Plan::default()],
            baseline: Some(plan()),
            history: vec![status],
            warning: None,
        };
        assert_eq!(sent(v1::Solution::from(&solution)), Ok(solution));
    }
}

#[test]
fn fields_left_out_take_the_stated_defaults() {
    let problem = v1::Problem {
        network: Some(v1::problem::Network::Matrix(v1::Matrix { ports: 1, distances: vec![0], times: Vec::new() })),
        tasks: vec![v1::Task { approaches: vec![v1::Approach::default()], ..Default::default() }],
        trucks: vec![v1::TruckType::default()],
        ..Default::default()
    };
    let (tasks, trucks) = (vec![Task::new("", vec![Approach::point(0, 0)], 0)], vec![TruckType::new("", 0, 0)]);
    assert_eq!(
        sent(problem),
        Ok(Problem::new("", Network::Matrix { ports: 1, distances: vec![0], times: Vec::new() }, tasks, trucks))
    );
    let settings = v1::Settings { limit: Some(v1::settings::Limit::Effort(5)), ..Default::default() };
    assert_eq!(sent(settings), Ok(Settings::new(Limit::Effort(5))));
}

#[test]
fn what_makes_no_sense_is_refused_with_a_reason() {
    use v1::settings::Limit::{Effort, Seconds};
    let refusal = |limit, method, objectives| {
        Settings::try_from(v1::Settings { limit, method, objectives, ..Default::default() }).unwrap_err().0
    };
    assert!(refusal(None, 0, vec![]).contains("Settings.limit is missing"));
    for limit in [Effort(0), Effort(u64::MAX), Seconds(f64::NAN), Seconds(-1.0), Seconds(1e300)] {
        assert!(refusal(Some(limit), 0, vec![]).contains("give an effort"));
    }
    assert!(refusal(Some(Effort(1)), 99, vec![]).contains("99 is no method"));
    assert!(refusal(Some(Effort(1)), 0, vec![0]).contains("is no objective"));
    assert!(Problem::try_from(v1::Problem::default()).unwrap_err().0.contains("Problem.network"));
    let kind = Some(v1::stop::Kind::Serve(v1::Serve { task: 0, approach: 256 }));
    assert!(Stop::try_from(v1::Stop { kind }).unwrap_err().0.contains("256 is no approach"));
    let scenarios = vec![v1::Scenario::default()];
    assert!(Demand::try_from(v1::Demand { law: v1::Law::Normal.into(), scenarios }).is_err());
}
