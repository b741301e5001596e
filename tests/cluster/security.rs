//! Tokens, TLS and mutual TLS.

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::process::Process;
use crate::rig::{QUICK_JOB, Rig, listening};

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
