//! Moves described as replacements of stretches of tours.

use std::ops::Range;

use super::Working;
use crate::search::instance::Code;
use crate::search::rulebook::AllRules;
use crate::search::tour::Standing;

#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub tour: usize,
    pub places: Range<usize>,
    pub codes: Vec<Code>,
}

impl Edit {
    pub fn new(tour: usize, places: Range<usize>, codes: &[Code]) -> Self {
        Self { tour, places, codes: codes.to_vec() }
    }
}

impl Working<'_> {
    /// Makes the edits tentatively and returns what they add, or `None` if a job would get a truck or
    /// a day that it cannot have. Edits of one tour must not overlap.
    pub(super) fn edit(&mut self, edits: &[Edit]) -> Option<Standing> {
        let mut order: Vec<&Edit> = edits.iter().collect();
        order.sort_by_key(|edit| std::cmp::Reverse((edit.tour, edit.places.start, edit.places.end)));
        for group in order.chunk_by(|a, b| a.tour == b.tour) {
            let tour = group[0].tour;
            let (mut visits, facts) = (self.state.tours[tour].visits.clone(), self.state.tours[tour].facts);
            for edit in group {
                let instance = self.state.book.instance;
                let on_its_day =
                    |&code: &Code| instance.is_site(code) || self.state.days_for(code / 2) >> facts.day & 1 == 1;
                let open =
                    |&code: &Code| !instance.is_site(code) || self.state.open_sites(facts.day).any(|site| site == code);
                if !self.suits(facts.truck, &edit.codes)
                    || !edit.codes.iter().all(|code| on_its_day(code) && open(code))
                {
                    return None;
                }
                visits.splice(edit.places.clone(), edit.codes.iter().copied());
            }
            self.adopt(tour, &mut visits);
            self.state.tours[tour].appraise::<AllRules>(self.state.book);
        }
        self.state.price_sites();
        Some(self.state.change().0)
    }

    /// The codes in reverse, each street from its other end.
    pub(super) fn reversed(&self, tour: usize, codes: &[Code]) -> Vec<Code> {
        let mut codes = codes.to_vec();
        self.flip(self.state.tours[tour].facts.truck, &mut codes);
        codes
    }

    /// The tours that serve something.
    pub(super) fn used_tours(&self) -> Vec<usize> {
        (0..self.state.tours.len()).filter(|&tour| !self.state.tours[tour].is_empty()).collect()
    }
}
