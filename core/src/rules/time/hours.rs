//! The windows of one stop.

use crate::model::{Time, Window};

#[derive(Clone, Copy)]
pub(super) struct Hours<'a> {
    /// From the first opening to the last closing.
    pub span: Window,
    /// In order. It may be empty if the span is the only one.
    pub windows: &'a [Window],
}

impl From<Window> for Hours<'_> {
    #[inline(always)]
    fn from(span: Window) -> Self {
        Self { span, windows: &[] }
    }
}

impl<'a> Hours<'a> {
    pub fn of(windows: &'a [Window]) -> Self {
        Self { span: Window::spanning(windows), windows }
    }

    /// The first window that has not closed by then. After the last, the span says as much.
    #[inline(always)]
    pub fn next(self, time: Time) -> Window {
        self.windows.iter().copied().find(|window| time <= window.closes).unwrap_or(self.span)
    }

    /// The last window that has opened by then. Before the first, the span says as much.
    #[inline(always)]
    pub fn latest(self, time: Time) -> Window {
        self.windows.iter().copied().rfind(|window| window.opens <= time).unwrap_or(self.span)
    }
}
