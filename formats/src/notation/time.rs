//! Durations, times of day and opening hours, all in seconds.

use dustcart_core::model::limits;

use super::{Cell, Fields, Parsed, folded};

pub const DAY: f64 = 86_400.0;

/// Times of day as written; either end may be open. `closes` may lie before `opens`, past midnight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hours {
    pub opens: Option<f64>,
    pub closes: Option<f64>,
}

impl Hours {
    const ALWAYS: Self = Self { opens: None, closes: None };

    /// From one value with both ends, or from a value for each end. `None` if any time will do.
    pub fn read(fields: &impl Fields, keys: [&'static str; 3]) -> Option<Self> {
        Self::read_or(fields, keys, None)
    }

    /// The same, with `usual` where nothing is written.
    pub fn read_or(
        fields: &impl Fields,
        [both, opens, closes]: [&'static str; 3],
        usual: Option<Self>,
    ) -> Option<Self> {
        let one = |cell: &Cell| match cell.spans()?[..] {
            [hours] => Ok(vec![hours]),
            _ => Err("has several spans, which only a hard window or a disposal site may have; give one".into()),
        };
        Self::read_with(fields, [both, opens, closes], usual.as_slice(), one).pop()
    }

    /// The same where there may be several. Empty if any time will do.
    pub fn read_several(fields: &impl Fields, keys: [&'static str; 3], usual: &[Self]) -> Vec<Self> {
        Self::read_with(fields, keys, usual, Cell::spans)
    }

    fn read_with(
        fields: &impl Fields,
        [both, opens, closes]: [&'static str; 3],
        usual: &[Self],
        parse: impl Fn(&Cell) -> Parsed<Vec<Self>>,
    ) -> Vec<Self> {
        let ends = Self { opens: fields.get(opens, Cell::clock), closes: fields.get(closes, Cell::clock) };
        let ends = ends.opens.or(ends.closes).map(|_| vec![ends]);
        let whole = fields.get(both, parse);
        if whole.is_some() && ends.is_some() {
            fields.fault(both, format!("{both} is given twice, also by {opens} or {closes}; keep one"));
        }
        Some(whole.or(ends).unwrap_or_else(|| usual.into()))
            .filter(|all| !all.contains(&Self::ALWAYS))
            .unwrap_or_default()
    }
}

impl Cell {
    /// `75s`, `7h 30min`, `1.5 hours`, `0:01:15`, or a bare number of seconds.
    pub fn duration(&self) -> Parsed<f64> {
        let text = self.text.to_lowercase().replace('\u{a0}', " ");
        let unknown = || "is not a duration; write one such as 75s, 10min or 7h 30min".to_string();
        let seconds = match text.split(':').collect::<Vec<_>>()[..] {
            [hours, minutes, seconds] => sexagesimal(hours, minutes, seconds).ok_or_else(unknown)?,
            [_, _] => return Err("may be hours or minutes; write it like 1h 30min or 1min 30s".into()),
            _ if text.ends_with(char::is_alphabetic) => {
                humantime::parse_duration(&text.replace(',', ".")).map_err(|_| unknown())?.as_secs_f64()
            }
            _ if text.contains('h') => return Err(unknown()),
            _ => {
                self.amount()?
                    * Cell::new(self.unit).one_of(&[("min", 60.0), ("m", 60.0), ("h", 3600.0)]).unwrap_or(1.0)
            }
        };
        if seconds <= 14.0 * DAY { Ok(seconds) } else { Err("is over 14 days; check its unit".into()) }
    }

    /// `06:30`, `6:30 pm`, `6h30`, `6.30`, `0630`, `6`, `noon` or `midnight`.
    pub fn clock(&self) -> Parsed<f64> {
        time_of_day(&self.text).ok_or_else(|| "is not a time of day; write one such as 06:30 or 6:30 pm".into())
    }

    /// The same from a log's `2024-05-06T06:30:00Z` or `6/5/2024 6:30 pm`, whose date and zone are dropped.
    pub fn logged_clock(&self) -> Parsed<f64> {
        let Some((before, _)) = self.text.split_once(':') else { return self.clock() };
        let time = &self.text[before.trim_end_matches(|letter: char| letter.is_ascii_digit()).len()..];
        self.with_text(time.split(['Z', '+', '-']).next().unwrap_or(time)).clock()
    }

    /// One span, or several such as `06:00-07:30, 09:00-14:00`.
    pub fn spans(&self) -> Parsed<Vec<Hours>> {
        self.hours().map(|hours| vec![hours]).or_else(|cause| {
            let parts: Vec<&str> = self.text.split([',', ';', '|', '&']).flat_map(|part| part.split(" and ")).collect();
            if parts.len() > limits::WINDOWS {
                return Err(format!("has over {} spans; join some", limits::WINDOWS));
            }
            parts.into_iter().map(|part| self.with_text(part).hours().map_err(|_| cause.clone())).collect()
        })
    }

    /// `06:00-14:00`, `10pm to 6am`, `before 8:00`, `after 10:00` or `24/7`.
    pub fn hours(&self) -> Parsed<Hours> {
        let text = self.text.to_lowercase();
        let always = ["24h", "24hrs", "24hours", "24x7", "always", "anytime", "allday"];
        if text.replace(' ', "") == "24/7" || always.contains(&folded(&text).as_str()) {
            return Ok(Hours::ALWAYS);
        }
        let after = |words: &[&str]| words.iter().find_map(|word| time_of_day(text.strip_prefix(word)?));
        let both = ["-", "–", "—", " to ", ",", "|"].iter().find_map(|dash| text.split_once(dash));
        // In "2-4pm" the first time may be in either half of the day.
        let half_stated = |(from, to): &(&str, &str)| {
            to.contains('p')
                && !from.contains(['a', 'p', 'n'])
                && time_of_day(from).is_some_and(|time| time < DAY / 2.0)
        };
        // "9-5" is an office day to some and a night to others.
        let turns_back = |(from, to): &(&str, &str)| {
            let plain = |end: &str| {
                time_of_day(end).filter(|&time| {
                    time < 13.0 * 3600.0 && !end.trim().starts_with('0') && !end.contains(['a', 'p', 'n'])
                })
            };
            plain(from).zip(plain(to)).is_some_and(|(from, to)| to < from)
        };
        let (opens, closes) = match both.filter(|ends| !half_stated(ends) && !turns_back(ends)) {
            Some((from, to)) => time_of_day(from).zip(time_of_day(to)).unzip(),
            None => (after(&["after", "from"]), after(&["before", "until", "by"])),
        };
        let hours = opens.or(closes).map(|_| Hours { opens, closes });
        hours.ok_or_else(|| "is not a span of the day; write one such as 06:00-14:00, 2pm-4pm or before 08:00".into())
    }
}

fn sexagesimal(hours: &str, minutes: &str, seconds: &str) -> Option<f64> {
    let hours = f64::from(hours.parse::<u16>().ok()?);
    let minutes = f64::from(minutes.parse::<u8>().ok().filter(|&value| value < 60 && minutes.len() == 2)?);
    let seconds = seconds.parse::<f64>().ok().filter(|value| (0.0..60.0).contains(value))?;
    Some(hours * 3600.0 + minutes * 60.0 + seconds)
}

fn time_of_day(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace(char::is_whitespace, "").replace(".m.", "m");
    let (digits, half) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        _ if text == "noon" => return Some(DAY / 2.0),
        _ if text == "midnight" => return Some(0.0),
        // A spreadsheet's fraction of a day, which would be misread as minutes.
        _ if text.starts_with("0.") => return None,
        (Some(digits), _) => (digits, Some(0.0)),
        (_, Some(digits)) => (digits, Some(DAY / 2.0)),
        _ => (text.trim_end_matches('h'), None),
    };
    let time = match digits.split([':', 'h', '.']).collect::<Vec<_>>()[..] {
        [packed] if matches!(packed.len(), 3 | 4) => {
            let (hours, minutes) = packed.split_at_checked(packed.len() - 2)?;
            sexagesimal(hours, minutes, "0")?
        }
        [hours] => sexagesimal(hours, "00", "0")?,
        [hours, minutes] => sexagesimal(hours, minutes, "0")?,
        [hours, minutes, seconds] => sexagesimal(hours, minutes, seconds)?,
        _ => return None,
    };
    match half {
        Some(half) => (3600.0..13.0 * 3600.0).contains(&time).then_some(time % (DAY / 2.0) + half),
        None => (time < 2.0 * DAY).then_some(time),
    }
}

#[cfg(test)]
mod tests {
    use super::{Cell, Hours};

    #[test]
    fn reads_times_of_day() {
        for text in ["18:30", "6:30 PM", "6.30 p.m.", "18h30", "1830", "18:30:00", "18:30 h"] {
            assert_eq!(Cell::new(text).clock(), Ok(66_600.0), "{text}");
        }
        assert_eq!(Cell::new("12am").clock(), Ok(0.0));
        for text in ["6.5", "0.25", "13pm", "6:60", "soon", "é1"] {
            assert!(Cell::new(text).clock().is_err(), "{text}");
        }
    }

    #[test]
    fn reads_durations() {
        for text in ["90", "90s", "1min 30s", "1,5 min", "1.5M", "0:01:30"] {
            assert_eq!(Cell::new(text).duration(), Ok(90.0), "{text}");
        }
        assert_eq!(Cell { unit: "min", ..Cell::new("2") }.duration(), Ok(120.0));
        assert!(Cell::new("1:30").duration().unwrap_err().contains("hours or minutes"));
    }

    #[test]
    fn reads_spans() {
        let span = |text| Cell::new(text).hours();
        assert_eq!(span("10pm to 6am"), Ok(Hours { opens: Some(79_200.0), closes: Some(21_600.0) }));
        assert_eq!(span("before 8:00"), Ok(Hours { opens: None, closes: Some(28_800.0) }));
        assert!(span("2-4pm").is_err());
        assert!(span("9-5").is_err());
        assert_eq!(span("22-6"), span("10pm to 6am"));
        let both = [span("before 7:30").unwrap(), span("09:00-14:00").unwrap()];
        assert_eq!(Cell::new("before 7:30, 09:00-14:00").spans(), Ok(both.into()));
        assert_eq!(Cell::new("09:00, 14:00").spans(), Ok(both[1..].into()));
        assert!(Cell::new("06:00-07:30, soon").spans().is_err());
    }
}
