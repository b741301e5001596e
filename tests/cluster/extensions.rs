//! `jobs extend`.

use dustcart_proto::v1::ExtendJobRequest;
use dustcart_proto::v1::extend_job_request::More;
use tonic::Code;

use crate::rig::{QUICK_JOB, Rig};
use crate::stand_in::dial;

#[test]
fn a_running_job_and_an_ended_one_are_extended_to_the_same_plans() {
    let rig = Rig::new();
    let job = "town.dat --effort 5000 --objectives cost,longest --name 'night shift' --priority -2";
    let coordinator = rig.coordinator("");
    let [running, ended] = [job; 2].map(|job| rig.detach(job));
    assert_eq!(rig.extend(&running, "--effort 20000"), running);
    drop(coordinator);
    let _cluster = [rig.coordinator(""), rig.worker()];
    rig.run(&format!("jobs fetch {ended} --wait --out ended")).succeeds();
    let before = rig.jobs()[1].clone();

    let new = rig.extend(&ended, "--effort 20000");
    for (id, folder) in [(&running, "running"), (&new, "new")] {
        rig.run(&format!("jobs fetch {id} --wait --out {folder}")).succeeds();
    }
    assert!(rig.read("running/front.json") == rig.read("new/front.json"));
    let [_, after, new] = &rig.jobs()[..] else { panic!("only the ended job gets a successor") };
    assert_eq!(*after, before);
    assert!(new["extends"] == *ended && new["name"] == "night shift" && new["priority"] == -2, "{new}");
    assert!(new["cost"].as_f64() <= before["cost"].as_f64() && new["done"] == 1.0);
    assert!(new["iterations"].as_u64().unwrap() > before["iterations"].as_u64().unwrap() + 15_000, "{new}");
}

#[test]
fn time_extends_an_effort_or_a_time() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("");
    let first = rig.detach(QUICK_JOB);
    rig.extend(&first, "--time 300ms");
    let _worker = rig.worker();
    rig.run(&format!("jobs fetch {first} --wait")).succeeds();
    let second = rig.extend(&first, "--time 1min");
    assert_eq!(rig.extend(&second, "--time 1min"), second);
    rig.run(&format!("jobs cancel {second}")).succeeds();
    rig.run(&format!("jobs fetch {second} --out second")).succeeds();
    assert!(rig.json("second/plan.json")["cost"].as_f64() <= rig.json("out/plan.json")["cost"].as_f64());
    rig.run("jobs extend nonsense --effort 1").exits(2, "there is no job");
    rig.run(&format!("jobs extend {first}")).exits(2, "--time");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_repeated_request_extends_once() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator("");
    let id = rig.detach(QUICK_JOB);
    let extend = async |key: &str, effort: u64| {
        let request = ExtendJobRequest { id: id.clone(), request_key: key.into(), more: Some(More::Effort(effort)) };
        dial(&rig).extend_job(request).await.map(|job| job.into_inner().id).map_err(|status| status.code())
    };
    assert_eq!(extend("none", 0).await, Err(Code::InvalidArgument));
    assert_eq!([extend("early", 1000).await, extend("early", 1000).await], [Ok(id.clone()), Ok(id.clone())]);
    let _worker = rig.worker();
    rig.run(&format!("jobs fetch {id} --wait")).succeeds();
    assert_eq!(rig.json("out/run.json")["settings"]["effort"], 6000);
    assert_eq!(extend("early", 1000).await, Ok(id.clone()));
    assert_eq!(extend("late", 1000).await.unwrap(), extend("late", 1000).await.unwrap());
    assert_eq!(rig.jobs().len(), 2);
}
