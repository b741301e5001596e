//! Combines rules at compile time, so that a rule outside a set costs nothing.

/// Declares a struct of rules that is itself a [`Rule`](super::Rule): it asks each of them that is in use, and
/// adds up their answers.
macro_rules! rule_set {
    ($(#[$doc:meta])* $set:ident { $($name:ident: $type:ty),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub(crate) struct $set<'a> {
            $(pub $name: Option<$type>),*
        }

        impl<'a> $set<'a> {
            pub fn new(scope: Scope<'a>) -> Self {
                Self { $($name: <$type>::new(scope)),* }
            }

            pub fn in_use(&self) -> usize {
                0 $(+ usize::from(self.$name.is_some()))*
            }
        }

        const _: () = {
            use std::ops::Range;

            use $crate::model::{Cost, Load, Stop, Time};
            use $crate::travel::Node;

            #[allow(non_camel_case_types)]
            #[derive(Clone, Default)]
            pub(crate) struct Summaries<$($name),*> {
                $(pub $name: $name),*
            }

            impl<'a> Rule for $set<'a> {
                type Summary = Summaries<$(<$type as Rule>::Summary),*>;

                fn advise(&self, advice: &mut Advice) {
                    $(if let Some(rule) = &self.$name { rule.advise(advice) })*
                }

                #[inline(always)]
                fn copy(&self, from: &Self::Summary, to: &mut Self::Summary) {
                    $(if let Some(rule) = &self.$name { rule.copy(&from.$name, &mut to.$name) })*
                }

                #[inline(always)]
                fn reset(&self, path: &Path, all: &mut Self::Summary) {
                    $(if let Some(rule) = &self.$name { rule.reset(path, &mut all.$name) })*
                }

                #[inline(always)]
                fn count(&self, all: &mut Self::Summary, fill: usize, visit: usize, sign: i64) {
                    $(if let Some(rule) = &self.$name { rule.count(&mut all.$name, fill, visit, sign) })*
                }

                #[inline(always)]
                fn price(&self, path: &Path, changed: Range<usize>, all: &mut Self::Summary, totals: &mut RouteTotals) {
                    $(if let Some(rule) = &self.$name { rule.price(path, changed.clone(), &mut all.$name, totals) })*
                }

                #[inline(always)]
                fn surcharge(&self, path: &Path, all: &mut Self::Summary, totals: &mut RouteTotals) -> f64 {
                    rule_set!(@sum $(&self.$name, |rule| rule.surcharge(path, &mut all.$name, totals));*)
                }

                #[inline(always)]
                fn price_trip(&self, path: &Path, all: &Self::Summary, hold: Option<Hold>, visit: usize, weights: Weights) -> f64 {
                    rule_set!(@sum $(&self.$name, |rule| rule.price_trip(path, &all.$name, hold, visit, weights));*)
                }

                #[inline(always)]
                fn price_gap(&self, path: &Path, all: &mut Self::Summary, insertion: Insertion, weights: Weights) -> f64 {
                    rule_set!(@sum $(&self.$name, |rule| rule.price_gap(path, &mut all.$name, insertion, weights));*)
                }

                #[inline(always)]
                fn least_for_trip(&self, all: &Self::Summary, visit: usize, weights: Weights) -> f64 {
                    rule_set!(@sum $(&self.$name, |rule| rule.least_for_trip(&all.$name, visit, weights));*)
                }

                #[inline(always)]
                fn least_for_gap(&self, path: &Path, all: &Self::Summary, visit: usize, weights: Weights) -> f64 {
                    rule_set!(@sum $(&self.$name, |rule| rule.least_for_gap(path, &all.$name, visit, weights));*)
                }

                #[inline(always)]
                fn affinity(&self, all: &Self::Summary, visit: usize) -> f64 {
                    rule_set!(@sum $(&self.$name, |rule| rule.affinity(&all.$name, visit));*)
                }

                #[inline(always)]
                fn hours(&self, path: &Path, all: &Self::Summary, gaps: [usize; 2], lot: f64) -> Option<[Time; 2]> {
                    None $(.or(self.$name.as_ref().and_then(|rule| rule.hours(path, &all.$name, gaps, lot))))*
                }

                #[inline(always)]
                fn volume(&self, all: &Self::Summary, fill: usize) -> Option<Load> {
                    None $(.or(self.$name.as_ref().and_then(|rule| rule.volume(&all.$name, fill))))*
                }

                #[inline(always)]
                fn foresee(
                    &self,
                    paths: [&Path; 2],
                    [one, other]: [&Self::Summary; 2],
                    splice: &Splice,
                    enough: PerMeasure<i64>,
                    excess: &mut PerMeasure<i64>,
                ) {
                    $(if let Some(rule) = &self.$name { rule.foresee(paths, [&one.$name, &other.$name], splice, enough, excess) })*
                }

                fn room_to_grow(&self, path: &Path, all: &Self::Summary) -> f64 {
                    f64::INFINITY $(.min(self.$name.as_ref().map_or(f64::INFINITY, |rule| rule.room_to_grow(path, &all.$name))))*
                }

                fn limit_trips(&self, truck: usize, visits: &[Node], firsts: &mut [usize]) {
                    $(if let Some(rule) = &self.$name { rule.limit_trips(truck, visits, firsts) })*
                }

                fn price_trips(&self, truck: usize, visits: &[Node], costs: &mut [Cost]) {
                    $(if let Some(rule) = &self.$name { rule.price_trips(truck, visits, costs) })*
                }

                fn finish(&self, path: &Path, all: &mut Self::Summary, stops: &mut Vec<Stop>) {
                    $(if let Some(rule) = &self.$name { rule.finish(path, &mut all.$name, stops) })*
                }
            }
        };
    };
    (@sum $($field:expr, |$rule:ident| $answer:expr);*) => {{
        let mut sum = $crate::rules::rule::FREE;
        $(if let Some($rule) = $field { sum += $answer })*
        sum
    }};
}
