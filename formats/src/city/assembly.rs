//! Builds the model's problem from a scenario whose requests have been placed.

use crate::notation::caseless;
use dustcart_core::model::{
    Approach, Break, Demand, Earlier, Fractions, Port, Problem, Shape, Site, SoftWindow, Task, TruckType, Wage,
};
use dustcart_streets::map::Side;
use dustcart_streets::scale;
use dustcart_streets::snapping::{Target, Way};
use indexmap::IndexMap;

use super::clock::{self, Clock};
use super::demand_table;
use super::placing::{Placed, Visit};
use super::requests::{Intake, Notes};
use super::scale::Scale;
use super::scenario::{RandomDemand, Rules, Scenario, Timing, Truck};
use crate::annotations::{Annotations, Container, Place};
use crate::table::Table;
use crate::{Input, InputError};

struct Assembly<'a> {
    scenario: &'a Scenario,
    scale: Scale,
    clock: Clock,
    fractions: Vec<String>,
}

fn rules(visit: &Visit) -> impl Iterator<Item = &Rules> {
    visit.requests.iter().map(|(request, _)| &request.rules)
}

pub fn assemble(
    scenario: &Scenario,
    placed: Placed,
    loads: Option<Table>,
    mut intake: Intake,
) -> Result<Input, InputError> {
    let Placed { mut networks, visits, yards, annotations } = placed;
    let given = loads.map(|table| demand_table::read(table, &visits, &mut intake)).transpose()?.unwrap_or_default();
    let has_windows = visits.iter().flat_map(rules).any(|rules| rules.timing.has_window());
    let (fleet, scale) = (&scenario.fleet, scale_for(scenario, &visits, &given));
    let assembly = Assembly {
        scenario,
        scale,
        clock: Clock::new(fleet, has_windows)?,
        fractions: intake.sorter.fractions.clone(),
    };
    let mut zones = IndexMap::new();
    let mut zone = |name: &String| {
        let entry = zones.entry(caseless(name));
        let number = entry.index() as u32;
        entry.or_insert_with(|| name.clone());
        number
    };
    let task = |visit: &Visit| assembly.task(visit, visit.requests[0].0.rules.handling.zone.as_ref().map(&mut zone));
    let mut problem = Problem {
        name: scenario.name.clone(),
        units: scale.units,
        network: networks.remove(0),
        profiles: networks,
        quickest_paths: scenario.quickest_paths,
        fractions: assembly.fractions.clone(),
        tasks: visits.iter().map(task).collect(),
        sites: assembly.sites(&yards[fleet.depots.len()..]),
        trucks: assembly.trucks(&yards),
        days: scenario.period.days(),
        max_routes: None,
        max_open_sites: fleet.max_open_sites,
        rest: fleet.rest.map(|(hours, seconds)| Break {
            window: assembly.clock.window(hours),
            duration: scale::time_taken(seconds),
        }),
        protection: scenario.uncertainty.protection,
        demand: assembly.demand(&given),
        zones: zones.into_values().collect(),
        shape: Shape { balance: scenario.balance, ..Shape::default() },
        earlier: Earlier::default(),
    };
    problem.validate().map_err(|error| InputError::in_file(&scenario.path, error.0))?;
    problem.shape.compact = scenario.compact;
    intake.warnings.extend(assembly.cautions(&problem));
    Ok(Input {
        problem,
        annotations: assembly.annotations(annotations, &visits, &intake.notes),
        warnings: intake.warnings,
    })
}

fn scale_for(scenario: &Scenario, visits: &[Visit], given: &[Vec<f64>]) -> Scale {
    let trucks = &scenario.fleet.trucks;
    let demands = visits.iter().flat_map(rules).flat_map(|rules| [rules.demand, rules.weight]);
    let capacities = trucks.iter().flat_map(|truck| [Some(truck.capacity), truck.weight_capacity, truck.daily_load]);
    let compartments = trucks.iter().flat_map(|truck| &truck.compartments).map(|&(_, room)| room);
    let limits =
        capacities.chain(scenario.fleet.sites.iter().map(|site| site.daily_capacity)).flatten().chain(compartments);
    let loads: Vec<f64> = demands.chain(limits).chain(given.iter().flatten().copied()).collect();
    Scale::new(
        &loads,
        &trucks.iter().filter_map(|truck| truck.cost_per_km).collect::<Vec<_>>(),
        scenario.fleet.is_paid(),
    )
}

impl Assembly<'_> {
    fn task(&self, visit: &Visit, zone: Option<u32>) -> Task {
        let (first, scale) = (&visit.requests[0].0, self.scale);
        let total = |of: fn(&Rules) -> f64| rules(visit).map(of).sum::<f64>();
        let approach = |way: &Way| Approach {
            entry: way.entry,
            exit: way.exit,
            distance: scale::distance(way.metres),
            time: scale::time_taken(way.seconds + total(Rules::seconds)),
            trucks: way.trucks,
        };
        let Timing { windows, soft_window, early_penalty, late_penalty, patterns } = &first.rules.timing;
        Task {
            id: first.id.clone(),
            approaches: visit.ways.iter().map(approach).collect(),
            load: rules(visit).map(|rules| scale.load(rules.demand)).sum(),
            weight: rules(visit).map(|rules| scale.load(rules.weight)).sum(),
            fraction: first.fraction,
            stops: rules(visit).map(Rules::containers).sum(),
            windows: self.clock.windows(windows),
            soft_window: soft_window.map(|hours| SoftWindow {
                window: self.clock.window(hours),
                early_rate: scale.time_cost(*early_penalty),
                late_rate: scale.time_cost(*late_penalty),
            }),
            patterns: if self.scenario.period.days() > 1 { patterns.clone() } else { Vec::new() },
            deviation: total(|rules| rules.deviation * rules.demand) * scale.units.load,
            spread: total(|rules| rules.standard_deviation() * rules.standard_deviation()).sqrt() * scale.units.load,
            skip_cost: rules(visit)
                .map(|rules| rules.handling.skip_cost)
                .sum::<Option<f64>>()
                .map(|cost| scale.cost(cost)),
            priority: first.rules.handling.priority,
            zone,
        }
    }

    fn sites(&self, ports: &[Port]) -> Vec<Site> {
        let sites = self.scenario.fleet.sites.iter().zip(ports).map(|(site, &port)| Site {
            time_per_load: self.scale.time_per_load(site.time_per_load),
            hours: self.clock.windows(&site.yard.hours),
            accepts: self.fractions_where(|fraction| site.accepts(fraction)),
            daily_capacity: site.daily_capacity.map(|load| self.scale.capacity(load)),
            opening_cost: site.opening_cost.map(|cost| self.scale.cost(cost)),
            ..Site::new(&site.yard.name, port, scale::time_taken(site.unload_time))
        });
        sites.collect()
    }

    /// `None` if that is all of them.
    fn fractions_where(&self, holds: impl Fn(&str) -> bool) -> Option<Fractions> {
        let set = (0..).zip(&self.fractions).map(|(bit, name)| Fractions::from(holds(name)) << bit).sum();
        (!self.fractions.iter().all(|name| holds(name))).then_some(set)
    }

    fn trucks(&self, depots: &[Port]) -> Vec<TruckType> {
        self.scenario.fleet.trucks.iter().enumerate().map(|(index, truck)| self.truck(index, truck, depots)).collect()
    }

    fn truck(&self, index: usize, truck: &Truck, depots: &[Port]) -> TruckType {
        let (scale, in_metres) = (self.scale, !self.scenario.fleet.is_paid());
        let room = |name: &String| scale.capacity(truck.room_for(Some(name)));
        let compartments: Vec<_> = self.fractions.iter().filter(|_| !truck.compartments.is_empty()).map(room).collect();
        let wage = truck.wage.map(|wage| Wage {
            rate: scale.time_cost(wage.per_hour / 60.0),
            regular: scale::time_allowed(wage.regular),
            premium: scale.time_cost((wage.overtime_per_hour - wage.per_hour) / 60.0),
        });
        // A truck whose compartments are all for waste that nobody holds has no work.
        let is_idle = !compartments.is_empty() && compartments.iter().all(|&room| room == 0);
        let compartments = if is_idle { Vec::new() } else { compartments };
        TruckType {
            name: truck.name.clone(),
            depot: depots[truck.depot],
            end_depot: truck.end_depot.map(|depot| depots[depot]),
            profile: truck.profile as u32,
            count: truck.count,
            capacity: if compartments.is_empty() { scale.capacity(truck.capacity) } else { compartments.iter().sum() },
            weight_capacity: truck.weight_capacity.map(|weight| scale.capacity(weight)),
            fractions: self
                .fractions_where(|name| truck.room_for(Some(name)) > 0.0)
                .filter(|_| compartments.is_empty()),
            compartments,
            fixed_cost: scale.cost(truck.fixed_cost),
            distance_cost: truck.cost_per_km.map_or(in_metres.into(), |per_km| scale.distance_cost(per_km)),
            wage: wage.unwrap_or_default(),
            shift: truck.shift.map(scale::time_allowed),
            hours: self.clock.truck(index),
            latest_start: self.clock.latest_start(index),
            time_out: clock::time_out(truck).map(scale::time_allowed),
            day_load: truck.daily_load.map(|load| scale.capacity(load)),
            day_stops: truck.daily_stops,
            range: truck.range.map(|metres| scale::down(metres * scale::PER_METRE)),
        }
    }

    fn demand(&self, given: &[Vec<f64>]) -> Option<Demand> {
        let stored = |loads: &Vec<f64>| loads.iter().map(|&load| self.scale.load(load)).collect();
        Some(match self.scenario.uncertainty.demand.as_ref()? {
            RandomDemand::Poisson => Demand::Poisson,
            RandomDemand::Normal => Demand::Normal,
            RandomDemand::Scenarios(_) => Demand::Scenarios(given.iter().map(stored).collect()),
        })
    }

    fn annotations(&self, drawn: Annotations, visits: &[Visit], notes: &Notes) -> Annotations {
        let place = |visit: &Visit| {
            let containers =
                visit.requests.iter().filter(|(request, _)| matches!(request.target, Target::Container(_)));
            let containers = containers.map(|(request, position)| Container {
                id: request.id.clone(),
                position: position.unwrap_or_default(),
                load: self.scale.load(request.rules.demand),
                weight: self.scale.load(request.rules.weight),
                skip_cost: request.rules.handling.skip_cost.unwrap_or(0.0),
                notes: notes.of(&request.id),
            });
            Place {
                containers: containers.collect(),
                street: visit.street.clone(),
                is_closed_off: visit.ways.iter().all(|way| way.trucks.is_empty()),
                is_on_right: match visit.requests[0].0.target {
                    Target::Street { side, .. } => side.map(|side| side == Side::Right),
                    Target::Container(_) => None,
                },
            }
        };
        let in_money = self.scenario.fleet.is_paid();
        Annotations {
            places: visits.iter().map(place).collect(),
            note_columns: notes.columns.clone(),
            day_names: self.scenario.period.names.clone(),
            distance_unit: "m".into(),
            cost_unit: if in_money { self.scenario.currency.clone().unwrap_or_default() } else { "m".into() },
            times_are_seconds: true,
            route_layout: self.scenario.route_layout(),
            credit: self.scenario.credit.clone().or(drawn.credit),
            ..drawn
        }
    }

    /// What the scenario says that does not do what one might think.
    fn cautions(&self, problem: &Problem) -> impl Iterator<Item = String> {
        let (scenario, any) = (self.scenario, |has: fn(&Task) -> bool| problem.tasks.iter().any(has));
        let in_metres = !scenario.fleet.is_paid();
        let cautions = [
            (self.scale.rounds_rates, "cost_per_km has been rounded to four or five digits of the dearest truck's"),
            (
                in_metres && scenario.currency.is_some(),
                "no truck has a cost_per_km, so all costs are metres and not money",
            ),
            (
                !in_metres
                    && scenario.fleet.trucks.iter().any(|truck| truck.cost_per_km.is_none() && truck.wage.is_none()),
                "some trucks have neither a cost_per_km nor a cost_per_hour, so their work is free",
            ),
            (scenario.turn_prices.adds_distance(), "the distances under [turns] are counted as driven"),
            (
                any(|task| task.weight > 0) && problem.trucks.iter().all(|truck| truck.weight_capacity.is_none()),
                "no truck has a weight_capacity, so weights limit nothing",
            ),
            (
                any(|task| task.deviation > 0.0) && problem.protection.is_none(),
                "deviations count only with a service level or gamma, under [uncertainty] or on the command line",
            ),
        ];
        cautions.into_iter().filter(|(applies, _)| *applies).map(|(_, caution)| caution.into())
    }
}
