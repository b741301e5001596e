//! Puts a job anywhere at all.
//!
//! On a handful of jobs the best plan may need a choice that no greedy step makes, such as the
//! longer but quicker way round. Chance finds those in a few thousand tries.

use super::Search;
use super::placement::Place;
use super::rulebook::Rules;

impl<R: Rules> Search<'_, R> {
    /// Leaves the job loose if the place drawn is not open to it.
    pub(super) fn scatter(&mut self) {
        self.random.shuffle(&mut self.state.loose);
        let Some(&job) = self.state.loose.last() else { return };
        if let Some(place) = self.any_place(job) {
            self.state.loose.pop();
            self.put(job, place);
        }
    }

    fn any_place(&mut self, job: u32) -> Option<Place> {
        let (book, grant, days) = (self.state.book, self.state.grant, self.state.days_for(job));
        let code = if self.random.chance(0.5) { 2 * job } else { book.instance.flipped(2 * job) };
        let number = self.random.below(self.state.tours.len() + 1);
        let tour = self.state.tours.get(number).filter(|tour| !tour.is_empty());
        let (truck, day) = match tour {
            Some(tour) => (tour.facts.truck, tour.facts.day),
            None => (self.random.below(book.trucks.len()), self.random.member(days.into())),
        };
        let usable = days >> day & 1 == 1 && book.instance.way(code).trucks >> truck & 1 == 1;
        let site = book.has_sites.then(|| book.instance.site_code(self.random.member(self.state.fleet.open[day])));
        let Some(tour) = tour else {
            let is_free = self.state.fleet.has_route(grant, day) && self.state.fleet.has_truck(grant, day, truck);
            return (usable && is_free).then_some(Place::Route { truck, day, code, site });
        };
        let gap = self.random.below(tour.ends.len());
        let between_trips = gap == 0 || book.instance.is_site(tour.visits[gap - 1]);
        usable.then_some(match site {
            Some(site) if gap == tour.visits.len() || between_trips && self.random.chance(0.5) => {
                Place::Trip { tour: number, gap, code, site }
            }
            _ => Place::Gap { tour: number, gap, code },
        })
    }
}
