//! Changes of a tour's truck, day and sites, and of the sites that are open.

use super::Search;
use super::rulebook::Rules;
use crate::bits::members;

impl<R: Rules> Search<'_, R> {
    /// Gives the tour another type of truck, by exchange with a tour that has one if need be.
    pub(super) fn change_truck(&mut self, tour: usize) {
        let facts = self.state.tours[tour].facts;
        let truck =
            (facts.truck + 1 + self.random.below(self.state.book.trucks.len() - 1)) % self.state.book.trucks.len();
        if !self.state.fleet.has_truck(self.state.grant, facts.day, truck) || self.random.chance(0.3) {
            let (count, offset) = (self.state.tours.len(), self.random.below(self.state.tours.len()));
            let has_one = |&other: &usize| {
                let other = &self.state.tours[other];
                !other.is_empty() && (other.facts.truck, other.facts.day) == (truck, facts.day)
            };
            let Some(other) = (0..count).map(|step| (step + offset) % count).find(has_one) else { return };
            self.hand_over(other, facts.truck);
        }
        self.hand_over(tour, truck);
    }

    /// Jobs that the new truck cannot serve or hold become loose.
    fn hand_over(&mut self, tour: usize, truck: usize) {
        for place in (0..self.state.tours[tour].visits.len()).rev() {
            if self.state.tours[tour].visits.get(place).is_some_and(|&code| !self.suits(truck, &[code])) {
                self.state.cut(tour, place..place + 1);
            }
        }
        self.state.rewrite(tour, |tour| tour.facts.truck = truck);
        let from_front = self.random.chance(0.5);
        while !self.state.book.has_sites
            && self.state.tours[tour].facts.standing.overload > 0
            && self.state.loose.len() < 30
        {
            let place = if from_front { 0 } else { self.state.tours[tour].visits.len() - 1 };
            self.state.cut(tour, place..place + 1);
        }
    }

    /// Moves the tour to another day, without the jobs that cannot follow.
    pub(super) fn change_day(&mut self, tour: usize) {
        let (facts, grant) = (self.state.tours[tour].facts, self.state.grant);
        let day = self.random.below(self.state.fleet.open.len());
        let jobs = self.state.tours[tour]
            .visits
            .iter()
            .map(|code| code / 2)
            .filter(|&job| (job as usize) < self.state.tour_of.len());
        let staying: Vec<u32> = jobs.filter(|&job| self.state.days_for(job) >> day & 1 == 0).take(11).collect();
        if day != facts.day
            && staying.len() <= 10
            && self.state.fleet.has_route(grant, day)
            && self.state.fleet.has_truck(grant, day, facts.truck)
        {
            staying.into_iter().for_each(|job| self.state.cut_job(job));
            self.state.rewrite(tour, |tour| tour.facts.day = day);
            self.move_unloadings(tour, 0);
        }
    }

    /// Sends one trip to a site at random, since the nearest may be shut or slow.
    pub(super) fn change_site(&mut self, tour: usize) {
        let open = self.state.fleet.open[self.state.tours[tour].facts.day];
        let site = self.state.book.instance.site_code(self.random.member(open));
        let place = self.random.pick(&self.state.tours[tour].trips).end;
        self.state.rewrite(tour, |tour| tour.visits[place] = site);
    }

    /// Ends a trip early at the job, since the clock may favour that over the shortest way.
    pub(super) fn split_trip(&mut self, tour: usize, job: u32) {
        let open = self.state.fleet.open[self.state.tours[tour].facts.day];
        let mut visits = std::mem::take(&mut self.drafts[0]);
        visits.clone_from(&self.state.tours[tour].visits);
        let place = self.state.tours[tour].place_of(job);
        if self.random.chance(0.5) {
            visits.remove(self.state.tours[tour].trips[self.state.tours[tour].trip_at::<R>(place)].end);
        }
        visits.insert(place + 1, self.state.book.instance.site_code(self.random.member(open)));
        self.adopt(tour, &mut visits);
        self.drafts[0] = visits;
    }

    /// A set of sites for the day, drawn at random within the limit.
    pub(crate) fn draw_sites(&mut self, day: usize) -> u64 {
        let granted = self.state.grant.sites[day];
        let (mut open, mut closed) = (granted & !self.state.candidate_sites, granted & self.state.candidate_sites);
        let most = closed.count_ones().min(self.state.book.problem.max_open_sites.unwrap_or(u32::MAX)) as usize;
        for _ in 0..self.random.below(most + 1).max(usize::from(open == 0)).min(most) {
            let site = 1 << self.random.member(closed);
            (open, closed) = (open | site, closed & !site);
        }
        open
    }

    /// Opens a candidate site, closes one, or both, and sends the day's trips accordingly.
    pub(super) fn change_open_sites(&mut self, day: usize) {
        let (candidates, before) =
            (self.state.candidate_sites & self.state.grant.sites[day], self.state.fleet.open[day]);
        if candidates == 0 {
            return;
        }
        let mut open = before ^ 1 << self.random.member(candidates);
        let limit = self.state.book.problem.max_open_sites.unwrap_or(u32::MAX);
        if open > before
            && before & candidates != 0
            && ((open & candidates).count_ones() > limit || self.random.chance(0.5))
        {
            open &= !(1 << self.random.member(before & candidates));
        }
        if open != 0 {
            self.state.fleet_mut().open[day] = open;
            for tour in 0..self.state.tours.len() {
                if self.state.tours[tour].facts.day == day {
                    self.move_unloadings(tour, open & !before);
                }
            }
        }
    }

    /// Replaces unloadings at closed sites, and those for which one of `opened` is nearer.
    fn move_unloadings(&mut self, tour: usize, opened: u64) {
        let (instance, day) = (self.state.book.instance, self.state.tours[tour].facts.day);
        for trip in (0..self.state.tours[tour].trips.len()).filter(|_| self.state.book.has_sites) {
            let (current, ends) = (&self.state.tours[tour], &self.state.tours[tour].ends);
            let place = current.trips[trip].end;
            let nearest = self.nearest_site(day, ends[place].exit(), ends[place + 1].entry()).1;
            let closed = self.state.open_sites(day).all(|site| site != current.visits[place]);
            if closed || members(opened).any(|site| instance.site_code(site) == nearest) {
                self.state.rewrite(tour, |tour| tour.visits[place] = nearest);
            }
        }
    }

    /// Takes any free truck that makes the tour cheaper.
    pub(super) fn choose_truck(&mut self, tour: usize) {
        let (book, grant) = (self.state.book, self.state.grant);
        for truck in 0..book.trucks.len() {
            let (facts, other) = (self.state.tours[tour].facts, &book.trucks[truck]);
            if truck == facts.truck || !self.state.fleet.has_truck(grant, facts.day, truck) {
                continue;
            }
            let outlay = self.state.fleet.cost_to_add(book.problem, grant, facts.day, truck)
                - book.problem.trucks[facts.truck].fixed_cost;
            let overload = if book.has_sites { 0 } else { (facts.load - other.capacity).max(0) };
            let hope = (outlay + other.rate * facts.distance) as f64 + self.penalties.load * overload as f64;
            let elsewhere = other.depot != book.trucks[facts.truck].depot;
            if (hope < self.penalties.value(facts.standing) || elsewhere)
                && self.suits(truck, &self.state.tours[tour].visits)
            {
                let before = self.change();
                let assign = |search: &mut Self, truck: usize| {
                    search.state.rewrite(tour, |tour| tour.facts.truck = truck);
                    search.state.tours[tour].appraise::<R>(book);
                };
                assign(self, truck);
                if self.change() >= before {
                    assign(self, facts.truck);
                }
            }
        }
    }
}
