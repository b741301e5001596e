//! A way to the coordinator that can be cut while both ends go on running.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, RwLock};
use std::time::Duration;

pub struct Relay {
    address: String,
    /// Held for writing while nothing may pass.
    gate: Arc<RwLock<()>>,
}

impl Relay {
    pub fn to(target: &str) -> Self {
        let (listener, gate) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::default());
        let (address, target, open) =
            (listener.local_addr().unwrap().to_string(), target.to_owned(), Arc::downgrade(&gate));
        std::thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let Some(gate) = open.upgrade() else { return };
                let Ok(far) = TcpStream::connect(&target) else { continue };
                pass(near.try_clone().unwrap(), far.try_clone().unwrap(), Arc::clone(&gate));
                pass(far, near, gate);
            }
        });
        Self { address, gate }
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// What is sent meanwhile arrives afterwards, as TCP would send it again.
    pub fn cut_for(&self, time: Duration) {
        let _closed = self.gate.write().unwrap();
        std::thread::sleep(time);
    }
}

impl Drop for Relay {
    /// Wakes the listener, which then finds the gate gone.
    fn drop(&mut self) {
        self.gate = Arc::default();
        let _ = TcpStream::connect(&self.address);
    }
}

fn pass(mut from: TcpStream, mut to: TcpStream, gate: Arc<RwLock<()>>) {
    std::thread::spawn(move || {
        let (mut bytes, _) = (vec![0; 1 << 16], to.set_nodelay(true));
        while let Ok(count @ 1..) = from.read(&mut bytes) {
            drop(gate.read());
            if to.write_all(&bytes[..count]).is_err() {
                break;
            }
        }
        let _ = to.shutdown(Shutdown::Both);
    });
}
