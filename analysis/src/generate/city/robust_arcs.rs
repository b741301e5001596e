//! The robust arc routing paper's problems, with what a CARPLIB file cannot hold.

use dustcart_core::random::Random;

use super::Files;
use crate::generate::benchmark::robust_network;
use crate::generate::uniform;

/// The trucks of the paper's ten problems.
const FLEETS: [usize; 10] = [2, 3, 4, 5, 6, 7, 8, 9, 9, 10];

/// The streets and loads are those of the CARPLIB file with the same seed.
pub fn files(problem: usize, one_way_costs: bool, truck_cost: u32, fleet_limit: bool, random: &mut Random) -> Files {
    let (network, trucks) = (robust_network(problem, random), FLEETS[problem - 1]);
    let mut table = String::from("from,to,length,oneway,demand\n");
    for street in &network.streets {
        let (from, to, cost, demand) = (street.from, street.to, street.cost, street.demand.unwrap_or(0));
        if one_way_costs {
            // With equal lengths, the two rows would be read as one street.
            let more = (cost as f64 * uniform(random, 0.0, 0.5)) as usize + 1;
            let (there, back) = if random.chance(0.5) { (cost, cost + more) } else { (cost + more, cost) };
            table += &format!("{from},{to},{there},yes,{demand}\n{to},{from},{back},yes,0\n");
        } else {
            table += &format!("{from},{to},{cost},no,{demand}\n");
        }
    }
    // A limited fleet keeps a quarter in hand, for deviations.
    let load: usize = network.streets.iter().filter_map(|street| street.demand).sum();
    let (capacity, count) = match fleet_limit {
        true => (network.capacity.max((5 * load).div_ceil(4 * trucks)), format!("count = {trucks}\n")),
        false => (network.capacity, String::new()),
    };
    let scenario = format!(
        r#"# The paper gives only the numbers of streets and trucks; lengths, loads and the capacity are drawn here.
name = "Made-up robust arcs problem {problem}"
streets = "links.csv"

[turns]
u_turn_time = 0

[depot]
node = 1

[[trucks]]
{count}capacity = {capacity}
fixed_cost = {truck_cost}
cost_per_km = 1000
"#
    );
    vec![("scenario.toml", scenario), ("links.csv", table)]
}
