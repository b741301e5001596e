//! Tokens, TLS and mutual TLS.

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::process::{Process, wait_until};
use crate::rig::{ENDLESS_JOB, QUICK_JOB, Rig, listening};

const TOKEN: &str = "made-up-token-for-tests";

/// Writes `NAME-ca.pem`, and `NAME.pem` with `NAME.key` for the host `NAME.test`.
fn certify(rig: &Rig, name: &str) {
    let mut authority = CertificateParams::default();
    authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    authority.distinguished_name.push(DnType::CommonName, format!("{name} authority"));
    let authority = CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap();
    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new([format!("{name}.test")]).unwrap().signed_by(&key, &authority).unwrap();
    rig.write(&format!("{name}-ca.pem"), authority.pem());
    rig.write(&format!("{name}.pem"), certificate.pem());
    rig.write(&format!("{name}.key"), key.serialize_pem());
}

fn over_tls(rig: &Rig, arguments: &str) -> Process {
    rig.spawn(&format!("{arguments} --coordinator https://{}", rig.address))
}

async fn is_serving(address: &str, service: &str) -> bool {
    let channel = tonic::transport::Endpoint::from_shared(format!("http://{address}")).unwrap().connect_lazy();
    let answer = HealthClient::new(channel).check(HealthCheckRequest { service: service.into() }).await;
    answer.unwrap().into_inner().status() == ServingStatus::Serving
}

#[test]
fn an_open_address_needs_a_token_or_insecure() {
    let rig = Rig::new();
    rig.spawn("coordinator --listen 0.0.0.0:0").finish().exits(2, "give a token");
    rig.write("empty", "\n");
    rig.spawn("coordinator --listen 0.0.0.0:0 --token-file empty").finish().exits(2, "empty: a token is");
}

#[test]
fn a_token_admits_clients_workers_and_scrapers_and_is_never_logged() {
    let rig = Rig::new();
    rig.write("token", format!("{TOKEN}\n"));
    rig.write("wrong", &TOKEN[1..]);
    let line = format!("coordinator --listen {} --log debug", rig.address);
    let coordinator = listening(rig.shell(&format!("DUSTCART_TOKEN={TOKEN} exec \"$0\" {line}")));
    for command in ["jobs list", "jobs list --token-file wrong", "worker --token-file wrong", "solve town.dat"] {
        rig.run(command).exits(1, "the token is missing or wrong");
    }
    assert!(rig.scrape("").starts_with("HTTP/1.0 401"));
    assert!(rig.scrape(&format!("Authorization: Bearer {TOKEN}\r\n")).contains("dustcart_workers 0"));

    let worker = rig.client("worker --threads 1 --token-file token --log debug");
    let client = rig.run(&format!("solve {QUICK_JOB} --token-file token")).succeeds();
    for log in [coordinator.stderr(), worker.stderr(), client.stderr] {
        assert!(!log.is_empty() && !log.contains(&TOKEN[1..]), "{log}");
    }
}

#[test]
fn a_worker_s_token_can_only_work_and_a_client_s_cannot() {
    let rig = Rig::new();
    ["client", "worker"].into_iter().for_each(|name| rig.write(name, format!("made-up-{name}")));
    rig.spawn("coordinator --worker-token-file worker").finish().exits(2, "needs a token for clients too");
    let _coordinator = rig.coordinator("--token-file client --worker-token-file worker");
    let _worker = rig.client("worker --threads 1 --token-file worker");
    rig.run(&format!("solve {QUICK_JOB} --token-file client")).succeeds();

    let job = rig.detach(&format!("{ENDLESS_JOB} --token-file client"));
    let about_the_job = ["watch", "fetch", "cancel"].map(|verb| format!("jobs {verb} {job}"));
    for command in about_the_job.iter().map(String::as_str).chain(["jobs list", "solve town.dat"]) {
        rig.run(&format!("{command} --token-file worker")).exits(1, "a worker's token can only work");
    }
    rig.run("worker --token-file client").exits(1, "a client's token cannot work");
    assert!(rig.scrape("Authorization: Bearer made-up-worker\r\n").starts_with("HTTP/1.0 403"));
    assert!(rig.scrape("Authorization: Bearer made-up-client\r\n").contains("dustcart_running_jobs 1"));
}

#[test]
fn tokens_are_replaced_without_a_restart_and_a_withdrawn_one_ends_its_worker_s_stream() {
    let rig = Rig::new();
    ["admitted", "shown"].into_iter().for_each(|name| rig.write(name, "old\n"));
    let coordinator = rig.coordinator("--token-file admitted --lease 2s");
    let page = |token: &str| rig.scrape(&format!("Authorization: Bearer {token}\r\n"));
    let worker = rig.client("worker --threads 1 --token-file shown");
    worker.wait_for_log("\"connected\"");

    rig.write("admitted", "");
    coordinator.wait_for_log("the last usable tokens stay in force");
    assert!(page("").starts_with("HTTP/1.0 401"));
    assert!(page("old").starts_with("HTTP/1.0 200") && !page("old").contains("dustcart_secret_errors_total 0"));

    rig.write("admitted", "new\nold\n");
    wait_until("the new token", || page("new").contains("dustcart_workers 1"));
    assert!(page("old").starts_with("HTTP/1.0 200"));

    rig.write("admitted", "new\n");
    worker.wait_for_log("the token is missing or wrong");
    assert!(page("old").starts_with("HTTP/1.0 401") && page("new").contains("dustcart_workers 0"));
    rig.write("shown", "new\nold\n");
    rig.run(&format!("solve {QUICK_JOB} --token-file shown")).succeeds();
}

#[test]
fn a_token_from_a_pipe_is_read_once() {
    let rig = Rig::new();
    rig.write("token", TOKEN);
    let _coordinator = rig.coordinator("--token-file token");
    let line = format!("worker --threads 1 --token-file pipe --coordinator {}", rig.url());
    let worker = rig.shell(&format!("mkfifo pipe; cat token >pipe & exec \"$0\" {line}"));
    worker.wait_for_log("\"connected\"");
    assert!(!worker.stderr().contains("WARN"));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn health_needs_no_token_and_a_worker_is_alive_before_it_is_ready() {
    let (rig, probe) = (Rig::new(), Rig::new().address);
    rig.write("token", TOKEN);
    let worker = rig.client(&format!("worker --threads 1 --token-file token --health {probe}"));
    worker.wait_for_log("not connected");
    assert!(is_serving(&probe, "").await && !is_serving(&probe, "ready").await);
    let _coordinator = rig.coordinator("--token-file token");
    assert!(is_serving(&rig.address, "").await && is_serving(&rig.address, "dustcart.v1.Coordinator").await);
    worker.wait_for_log("\"connected\"");
    assert!(is_serving(&probe, "ready").await);
}

#[test]
fn tls_checks_the_coordinator() {
    let rig = Rig::new();
    ["server", "other"].into_iter().for_each(|name| certify(&rig, name));
    let _coordinator = rig.coordinator("--tls-cert server.pem --tls-key server.key");
    let list = |options: &str| over_tls(&rig, &format!("jobs list --connect-wait 100ms {options}")).finish();
    list("--tls-ca server-ca.pem --tls-name server.test").succeeds();
    list("--tls-ca other-ca.pem --tls-name server.test").exits(1, "invalid peer certificate");
    list("--tls-ca server-ca.pem --tls-name other.test").exits(1, "invalid peer certificate");
    list("--tls-ca server.key").exits(2, "server.key: holds no CERTIFICATE");
    rig.run("jobs list --connect-wait 100ms").exits(1, "agree on TLS");
    rig.spawn("coordinator --tls-cert server.pem --tls-key other.key").finish().exits(2, "TLS cannot be set up");
}

#[test]
fn mutual_tls_checks_clients_and_workers() {
    let rig = Rig::new();
    ["server", "member", "stranger"].into_iter().for_each(|name| certify(&rig, name));
    let _coordinator = rig.coordinator("--tls-cert server.pem --tls-key server.key --tls-client-ca member-ca.pem");
    let trust = "--tls-ca server-ca.pem --tls-name server.test";
    let named = |name: &str| format!("{trust} --tls-cert {name}.pem --tls-key {name}.key");
    let _worker = over_tls(&rig, &format!("worker --threads 1 {}", named("member")));
    over_tls(&rig, &format!("solve {QUICK_JOB} {}", named("member"))).finish().succeeds();
    for options in [trust.to_owned(), named("stranger")] {
        over_tls(&rig, &format!("jobs list --connect-wait 100ms {options}")).finish().exits(1, "agree on TLS");
    }
}

#[test]
fn certificates_are_replaced_without_a_restart_and_open_connections_go_on() {
    let rig = Rig::new();
    let renew = || ["server", "member"].into_iter().for_each(|name| certify(&rig, name));
    renew();
    let coordinator = rig.coordinator("--tls-cert server.pem --tls-key server.key --tls-client-ca member-ca.pem");
    let options = |age: &str| {
        format!(
            "--tls-name server.test --tls-ca {age}server-ca.pem --tls-cert {age}member.pem --tls-key {age}member.key"
        )
    };
    for name in ["server-ca.pem", "member.pem", "member.key"] {
        rig.write(&format!("old-{name}"), rig.read(name));
    }
    let list = |age: &str| over_tls(&rig, &format!("jobs list --connect-wait 100ms {}", options(age))).finish();
    let worker = over_tls(&rig, &format!("worker --threads 1 {}", options("")));
    worker.wait_for_log("\"connected\"");

    rig.write("server.key", rig.read("member.key"));
    coordinator.wait_for_log("the last usable certificates stay in force");
    over_tls(&rig, &format!("jobs list {}", options("old-"))).finish().succeeds();

    renew();
    wait_until("the new certificates", || list("").code == Some(0));
    list("old-").exits(1, "invalid peer certificate");
    let solve = || over_tls(&rig, &format!("solve {QUICK_JOB} {}", options(""))).finish().succeeds();
    solve();
    assert!(!worker.stderr().contains("not connected"));

    // The worker's next connection needs its new files.
    drop(coordinator);
    let _coordinator = rig.coordinator("--tls-cert server.pem --tls-key server.key --tls-client-ca member-ca.pem");
    solve();
}
