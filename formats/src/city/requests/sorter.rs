//! Matches a request's fraction and the trucks that it names with the fleet, and refuses what contradicts that.

use std::collections::HashMap;

use dustcart_core::model::{TruckSet, limits};

use crate::city::scenario::{Fleet, Handling};
use crate::notation::{Parsed, caseless, closest, shortened};

pub struct Sorter<'a> {
    fleet: &'a Fleet,
    /// As each was first written.
    pub fractions: Vec<String>,
    /// For each spelling met: its number, and the trucks that carry it.
    known: HashMap<String, (u8, TruckSet)>,
    /// Whether every request must name its fraction.
    is_sorting: bool,
}

impl<'a> Sorter<'a> {
    pub fn new(fleet: &'a Fleet, is_sorting: bool) -> Self {
        Self { fleet, fractions: Vec::new(), known: HashMap::new(), is_sorting }
    }

    /// The number of its fraction, and the trucks that may serve it.
    pub fn sort(&mut self, handling: &Handling) -> Parsed<(u8, TruckSet)> {
        let (fraction, carriers) = match &handling.fraction {
            Some(name) => self.fraction(name)?,
            None if self.is_sorting => {
                return Err(
                    "it has no fraction; give it one, or set fraction = \"NAME\" at the top for all such".into()
                );
            }
            None => (0, TruckSet::ALL),
        };
        let trucks = handling.trucks.as_deref().map_or(Ok(TruckSet::ALL), |names| self.trucks(names))? & carriers;
        if trucks.is_empty() {
            let name = shortened(&self.fractions[usize::from(fraction)]);
            return Err(format!("none of the trucks that it names carries \"{name}\"; name one that does"));
        }
        Ok((fraction, trucks))
    }

    fn fraction(&mut self, name: &str) -> Parsed<(u8, TruckSet)> {
        if let Some(&known) = self.known.get(name) {
            return Ok(known);
        }
        let (fleet, shown) = (self.fleet, shortened(name));
        let carriers = fleet.trucks_where(|truck| truck.room_for(Some(name)) > 0.0);
        if carriers.is_empty() {
            return Err(format!(
                "no truck carries its fraction \"{shown}\"; add that to a truck's fractions or compartments"
            ));
        }
        if !fleet.sites.is_empty() && !fleet.sites.iter().any(|site| site.accepts(name)) {
            return Err(format!("no disposal site accepts its fraction \"{shown}\"; add that to what a site accepts"));
        }
        let number = self.fractions.iter().take_while(|other| caseless(other) != caseless(name)).count();
        if number == limits::FRACTIONS {
            return Err(format!("its fraction \"{shown}\" is one more than the limit of {number}; check the column"));
        }
        self.fractions.extend((number == self.fractions.len()).then(|| name.into()));
        Ok(*self.known.entry(name.into()).or_insert((number as u8, carriers)))
    }

    fn trucks(&self, names: &str) -> Parsed<TruckSet> {
        let all = || self.fleet.trucks.iter().map(|truck| truck.name.as_str());
        let find = |name: &str| {
            all().position(|own| own == name).or_else(|| all().position(|own| caseless(own) == caseless(name)))
        };
        // A type's name may hold a comma.
        if let Some(truck) = find(names) {
            return Ok(TruckSet::from_iter([truck]));
        }
        let one = |name: &str| {
            let remedy = || {
                closest(name, all())
                    .map_or("write the name of one".into(), |meant| format!("did you mean \"{meant}\"?"))
            };
            find(name).ok_or_else(|| format!("trucks \"{}\" is no truck type; {}", shortened(name), remedy()))
        };
        let listed = names.split([',', ';', '|']).map(str::trim).filter(|name| !name.is_empty());
        Ok(Some(listed.map(one).collect::<Parsed<TruckSet>>()?).filter(|set| !set.is_empty()).unwrap_or(TruckSet::ALL))
    }
}
