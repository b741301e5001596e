//! One job, from its submission to its solution.

use std::time::Duration;

use dustcart_core::campaign::{Host, Limit, Solution};
use dustcart_formats::text::printable;
use dustcart_planner::{Failure, Log, Request};
use dustcart_proto::v1::{JobState, Scheduling, Submission, SubmitJobRequest};
use dustcart_proto::{Bytes, Message, unique_key};

use super::follow::{advise_once, follow, has_plan, report};
use super::{Client, Remote, attachment};

/// Kept back from a time limit, to recall the last units, commit the job and fetch it.
const HANDOVER: Duration = Duration::from_millis(100);

impl Remote {
    /// As [`Request::solve`]. If the host is interrupted, the job is cancelled and gives its best plan.
    pub fn solve(&self, mut request: Request<'_>, host: &dyn Host, log: &dyn Log) -> Result<Solution, Failure> {
        if let Limit::Time(limit) = &mut request.settings.limit {
            *limit -= HANDOVER.min(*limit / 10);
        }
        std::thread::scope(|scope| {
            // On a thread of its own, since the caller's may be running a runtime already.
            let solving = scope.spawn(|| self.run(host, log, async |client| self.follow(client, &request).await));
            // Writing the plan will need this, and it can be done while the cluster works.
            request.loaded.engine.prepare();
            solving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Returns the job's id.
    pub async fn submit(&self, client: &Client<'_>, request: &Request<'_>) -> Result<String, Failure> {
        request.settings.validate(request.loaded.engine.problem())?;
        let header = SubmitJobRequest {
            request_key: unique_key(),
            name: self.job_name.clone().unwrap_or_default(),
            scheduling: Some(Scheduling { priority: self.priority, ..Scheduling::default() }),
            ..SubmitJobRequest::default()
        };
        let accepted = client.offer(&submission(request), &header).await?.map_err(Failure::failed)?;
        advise_once(client, &accepted);
        Ok(printable(&accepted.id))
    }

    async fn follow(&self, client: &Client<'_>, request: &Request<'_>) -> Result<Solution, Failure> {
        let id = self.submit(client, request).await?;
        client.log.progress(&format!("job {id} accepted"));
        let not_lost = |failure: Failure| {
            let later = format!("; if the coordinator still has its state, `dustcart jobs fetch {id}` writes the plan");
            Failure::failed(failure.message + &later)
        };
        let ended = follow(client, &id, |status, _| client.host.round_finished(status, &[])).await.map_err(not_lost)?;
        report(client, &ended)?;
        if !has_plan(&ended) {
            return Err(Failure::failed(format!("job {id} was cancelled before a worker had made a plan")));
        }
        if ended.state() == JobState::Cancelled && !client.host.is_interrupted() {
            client.log.warning(&format!("job {id} was cancelled; this is its best plan"));
        }
        client.solution(&id, &request.loaded.engine).await.map_err(not_lost)
    }
}

pub fn submission(request: &Request<'_>) -> Bytes {
    let submission = Submission {
        problem: Some(request.loaded.engine.problem().into()),
        settings: Some((&request.settings).into()),
        start: request.start.map(Into::into),
        attachment: attachment::write(request.loaded),
    };
    submission.encode_to_vec().into()
}
