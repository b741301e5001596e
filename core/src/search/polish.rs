//! Gives changed tours their best directions, unloadings and truck, keeping only what gains.

use super::Search;
use super::directions::unsettled;
use super::instance::Code;
use super::rulebook::Rules;
use super::toil::{self, Toil};
use super::unloading::nearest_site;
use crate::model::Load;

/// Visits for which unloadings are chosen anew after a small change, on average.
const UNLOADING_EFFORT: usize = 20;

impl<R: Rules> Search<'_, R> {
    /// Completes the price of the tentative change.
    pub(crate) fn polish(&mut self) {
        for place in 0..self.state.touched().len() {
            let tour = self.state.touched()[place];
            if self.state.tours[tour].same_as(self.state.before(place)) {
                self.state.tours[tour].facts = self.state.before(place).facts;
            } else if !self.state.tours[tour].is_empty() {
                self.polish_tour(tour, self.state.before(place).facts.standing.overload);
                if self.state.book.trucks.len() > 1 {
                    self.choose_truck(tour);
                }
            }
        }
        self.state.price_sites();
    }

    /// Completes the price of the tentative change, and changes nothing more.
    pub(crate) fn appraise(&mut self) {
        for place in 0..self.state.touched().len() {
            let tour = self.state.touched()[place];
            self.state.tours[tour].appraise::<R>(self.state.book);
        }
        self.state.price_sites();
    }

    fn polish_tour(&mut self, tour: usize, overload_before: Load) {
        let book = self.state.book;
        self.state.tours[tour].appraise::<R>(book);
        if self.has_two_way_jobs {
            self.direct(tour);
        }
        if R::TRIPS && book.has_sites && self.is_worth_unloading_anew(tour, overload_before) {
            self.place_unloadings(tour);
        }
        if R::RICH && book.overflow.is_some() {
            self.face_trips(tour);
        }
    }

    /// Choosing unloadings costs a whole tour, so a small change to a long one seldom asks for it.
    fn is_worth_unloading_anew(&mut self, tour: usize, overload_before: Load) -> bool {
        let (facts, visits) = (&self.state.tours[tour].facts, self.state.tours[tour].visits.len());
        facts.settled == (0, 0)
            || facts.standing.overload > overload_before
            || self.random.below(visits) < UNLOADING_EFFORT
    }

    pub(crate) fn nearest_site(&self, day: usize, from: u16, to: u16) -> (i64, Code) {
        nearest_site(self.state.book.instance, self.state.fleet.open[day], from, to)
    }

    /// The best directions along all of a touched tour, and nothing else.
    pub(crate) fn direct_whole(&mut self, tour: usize) {
        self.state.tours[tour].appraise::<R>(self.state.book);
        if self.has_two_way_jobs && !self.state.tours[tour].is_empty() {
            self.state.tours[tour].facts.settled = (0, 0);
            self.direct(tour);
        }
    }

    fn direct(&mut self, number: usize) {
        let (instance, tour) = (self.state.book.instance, &self.state.tours[number]);
        let places = unsettled(tour.visits.len(), tour.facts.settled);
        let visits = &tour.visits[places.clone()];
        let links: i64 = tour.links[places.start..=places.end].iter().map(|&link| i64::from(link)).sum();
        let now = links + visits.iter().map(|&code| i64::from(instance.way(code).distance)).sum::<i64>();
        let (from, to) = (tour.ends[places.start].exit(), tour.ends[places.end].entry());
        if self.directions.solve(instance, tour.facts.truck, from, visits, to) < now {
            self.rival.visits.clone_from(&tour.visits);
            self.directions.apply(&mut self.rival.visits[places]);
            self.challenge(number);
        }
    }

    fn place_unloadings(&mut self, number: usize) {
        let (book, tour) = (self.state.book, &self.state.tours[number]);
        let last = tour.visits.len() - 1;
        if tour.trips.len() == 1 && tour.facts.standing.overload == 0 && tour.facts.risk == 0.0 {
            let site = self.nearest_site(tour.facts.day, tour.ends[last].exit(), tour.ends[last + 1].entry()).1;
            if site == tour.visits[last] {
                return;
            }
        }
        self.toil += toil::UNLOADING * tour.visits.len() as Toil;
        self.unloading.solve::<R>(book, tour, self.state.fleet.open[tour.facts.day], &mut self.rival.visits);
        if self.rival.visits != tour.visits {
            if self.has_two_way_jobs {
                let depot = book.trucks[tour.facts.truck].depot;
                self.directions.solve(book.instance, tour.facts.truck, depot, &self.rival.visits, depot);
                self.directions.apply(&mut self.rival.visits);
            }
            self.challenge(number);
        }
    }

    /// An overflow is cheaper near the place to unload, so a trip's direction matters.
    fn face_trips(&mut self, number: usize) {
        for trip in 0..self.state.tours[number].trips.len() {
            let (tour, costs) = (&self.state.tours[number], &self.state.book.overflow_costs);
            let span = tour.span::<R>(trip);
            let price = |place: usize| costs[tour.facts.truck][tour.visits[place] as usize];
            if tour.facts.surcharge > 0 && price(span.start) < price(span.end - 1) {
                let mut visits = std::mem::take(&mut self.rival.visits);
                visits.clone_from(&tour.visits);
                self.flip(tour.facts.truck, &mut visits[span]);
                self.rival.visits = visits;
                self.challenge(number);
            }
        }
    }

    /// Lets the rival's visits, which are the same jobs, take the tour's place if they are better.
    fn challenge(&mut self, number: usize) {
        let (book, tour) = (self.state.book, &mut self.state.tours[number]);
        self.rival.facts = tour.facts;
        self.rival.rebuild::<R>(book);
        self.rival.appraise::<R>(book);
        let change = super::tour::Standing::default().exchanging(tour.facts.standing, self.rival.facts.standing);
        if self.penalties.of(&tour.facts).value(change) < 0.0 {
            std::mem::swap(tour, &mut self.rival);
        }
    }
}
