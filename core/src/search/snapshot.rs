//! Between the working form and stored routes, and copies of a plan that cost what changed.

use super::Search;
use super::instance::Code;
use super::rulebook::Rules;
use super::state::{ABSENT, State};
use super::tour::Tour;
use crate::model::{Cost, Plan, Route, Stop};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Snapshot {
    /// Day, truck type and visits of each tour.
    tours: Vec<(usize, usize, Vec<Code>)>,
}

/// Follows a state, copying only the tours that changed since the last copy.
#[derive(Default)]
pub(crate) struct Keeper {
    snapshot: Snapshot,
    /// Jobs left out, and cost, of the copy.
    pub rank: Option<(usize, Cost)>,
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl<R: Rules> State<'_, R> {
    /// Serving more comes before costing less.
    #[inline]
    pub fn rank(&self) -> (usize, Cost) {
        (self.absent.len(), self.standing.cost)
    }

    pub fn snapshot(&self) -> Snapshot {
        let used = self.tours.iter().filter(|tour| !tour.is_empty());
        Snapshot { tours: used.map(|tour| (tour.facts.day, tour.facts.truck, tour.visits.clone())).collect() }
    }
}

impl Keeper {
    /// Holds a copy already if the plan is legal.
    pub fn of<R: Rules>(state: &State<R>) -> Self {
        let mut keeper = Self::default();
        keeper.note(0..state.tours.len());
        keeper.copy_if_legal(state);
        keeper
    }

    #[inline]
    pub fn note(&mut self, changed: impl Iterator<Item = usize>) {
        for tour in changed {
            if self.is_stale.len() <= tour {
                self.is_stale.resize(tour + 1, false);
                self.snapshot.tours.resize(tour + 1, Default::default());
            }
            if !std::mem::replace(&mut self.is_stale[tour], true) {
                self.stale.push(tour);
            }
        }
    }

    #[inline]
    pub fn copy_if_legal<R: Rules>(&mut self, state: &State<R>) {
        if !state.standing.is_feasible() {
            return;
        }
        self.rank = Some(state.rank());
        for number in self.stale.drain(..) {
            let (tour, (day, truck, visits)) = (&state.tours[number], &mut self.snapshot.tours[number]);
            (*day, *truck) = (tour.facts.day, tour.facts.truck);
            visits.clone_from(&tour.visits);
            self.is_stale[number] = false;
        }
    }

    pub fn snapshot(&self) -> Option<&Snapshot> {
        self.rank.map(|_| &self.snapshot)
    }
}

impl<R: Rules> Search<'_, R> {
    /// Takes up the routes, the longest first, as far as the unit's trucks go.
    pub(crate) fn import(&mut self, routes: &[Route]) {
        let (instance, grant) = (self.state.book.instance, self.state.grant);
        for day in 0..self.state.fleet.open.len() {
            let sites = routes.iter().filter(|route| route.day as usize == day).flat_map(Route::sites);
            let used = sites.fold(0, |set, site| set | 1 << site);
            let drawn = self.draw_sites(day);
            self.state.fleet.open[day] = if used == 0 { drawn } else { used | drawn & !self.state.candidate_sites };
        }
        let mut routes: Vec<&Route> = routes.iter().collect();
        routes.sort_by_key(|route| std::cmp::Reverse(route.stops.len()));
        for route in routes {
            let (day, truck) = (route.day as usize, route.truck as usize);
            if !self.state.fleet.has_route(grant, day) || !self.state.fleet.has_truck(grant, day, truck) {
                continue;
            }
            let code_of = |stop: &Stop| match *stop {
                Stop::Serve { task, approach } => {
                    let free = |&job: &u32| {
                        self.state.tour_of[job as usize] == ABSENT && instance.jobs[job as usize].days >> day & 1 == 1
                    };
                    let job = instance.jobs_of(task).find(free)?;
                    self.state.revive(job);
                    Some(2 * job + Code::from(instance.details[job as usize].approaches[0] != approach))
                }
                Stop::Unload { site } => Some(instance.site_code(site as usize)),
                Stop::Break => None,
            };
            let mut visits: Vec<Code> = route.stops.iter().filter_map(code_of).collect();
            let tour = self.state.spare_tour();
            (self.state.tours[tour].facts.day, self.state.tours[tour].facts.truck) = (day, truck);
            self.adopt(tour, &mut visits);
            self.state.tours[tour].appraise::<R>(self.state.book);
        }
        self.state.price_sites();
        self.state.keep();
    }

    pub(crate) fn export(&mut self, snapshot: &Snapshot) -> Plan {
        let book = self.state.book;
        let routes = snapshot.tours.iter().filter(|(.., visits)| !visits.is_empty()).map(|(day, truck, visits)| {
            let stop_of = |&code: &Code| match book.instance.detail(code) {
                site if book.instance.is_site(code) => Stop::Unload { site: site.origin },
                job => Stop::Serve { task: job.origin, approach: job.approaches[code as usize % 2] },
            };
            let mut stops: Vec<Stop> = visits.iter().map(stop_of).collect();
            if book.rest.is_some() {
                let mut tour = Tour::default();
                (tour.facts.truck, tour.visits) = (*truck, visits.clone());
                tour.rebuild::<R>(book);
                tour.timetable(book).rest.into_iter().for_each(|gap| stops.insert(gap, Stop::Break));
            }
            Route { day: *day as u32, truck: *truck as u32, stops }
        });
        Plan { routes: routes.collect() }
    }
}
