//! Lets a thread put an annealing aside between two strides. It is a plain coroutine: nothing is waited for.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

/// Hands control back to whoever called [`resume`].
pub(crate) async fn pause() {
    let mut has_paused = false;
    std::future::poll_fn(|_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending })
        .await
}

/// Runs `work` up to its next pause, or its end.
pub(crate) fn resume<T>(work: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Poll<T> {
    work.poll(&mut Context::from_waker(Waker::noop()))
}
