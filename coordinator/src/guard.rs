//! Which token admits which call.

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use dustcart_proto::Token;
use tokio::sync::watch;
use tokio_stream::StreamExt;
use tonic::{Code, Status};

use crate::Tokens;

/// Every other call is a client's, so a new one is closed to workers until it is named here.
const WORKERS_CALLS: [&str; 2] = ["/dustcart.v1.Coordinator/Work", "/dustcart.v1.Coordinator/FetchProblem"];

pub async fn guard(State(tokens): State<watch::Receiver<Option<Tokens>>>, request: Request, next: Next) -> Response {
    let shown = request.headers().get(header::AUTHORIZATION).cloned().unwrap_or(HeaderValue::from_static(""));
    let is_work = WORKERS_CALLS.contains(&request.uri().path());
    let check = move || tokens.borrow().as_ref().map_or(Ok(()), |tokens| tokens.check(shown.as_bytes(), is_work));
    match check() {
        // A worker's stream lasts for days, so each of its messages is checked: a withdrawn token ends it.
        Ok(()) if is_work => {
            let checked = move |part| check().map_err(axum::Error::new).and(part);
            next.run(request.map(|body| Body::from_stream(body.into_data_stream().map(checked)))).await
        }
        Ok(()) => next.run(request).await,
        Err(refusal) if request.uri().path() == "/metrics" => {
            let status =
                if refusal.code() == Code::Unauthenticated { StatusCode::UNAUTHORIZED } else { StatusCode::FORBIDDEN };
            (status, [(header::WWW_AUTHENTICATE, "Bearer")], refusal.message().to_owned()).into_response()
        }
        Err(refusal) => refusal.into_http(),
    }
}

impl Tokens {
    fn check(&self, shown: &[u8], is_work: bool) -> Result<(), Status> {
        let holds = |tokens: &[Token]| tokens.iter().any(|token| token.admits(shown));
        let (fitting, other, mix_up) = if is_work {
            (&self.workers, &self.clients, "a client's token cannot work; give one of --worker-token-file")
        } else {
            (&self.clients, &self.workers, "a worker's token can only work; give a client's")
        };
        if holds(fitting) {
            Ok(())
        } else if holds(other) {
            Err(Status::permission_denied(mix_up))
        } else {
            Err(Status::unauthenticated(
                "the token is missing or wrong; give the coordinator's with --token-file or DUSTCART_TOKEN",
            ))
        }
    }
}
