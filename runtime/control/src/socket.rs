//! The answering end of the control socket.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nix::unistd::{Uid, User};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::Semaphore;

use crate::Runtime;
use crate::client::mismatch;

/// More could use up the descriptors that the devices need.
const MOST_CLIENTS: usize = 64;
const MOST_REQUEST_BYTES: u64 = 256 << 20;

pub(crate) async fn serve(listener: UnixListener, runtime: Arc<Runtime>) {
    let places = Arc::new(Semaphore::new(MOST_CLIENTS));
    while let Ok(place) = places.clone().acquire_owned().await {
        match listener.accept().await {
            Ok((stream, _)) => {
                let served = converse(stream, runtime.clone());
                // However a client leaves, that is its own affair.
                tokio::spawn(async move { drop((served.await, place)) });
            }
            Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

/// A request that has been read is carried out, even if its client has left.
async fn converse(stream: UnixStream, runtime: Arc<Runtime>) -> io::Result<()> {
    let uid = stream.peer_cred()?.uid();
    let name = tokio::task::spawn_blocking(move || User::from_uid(Uid::from_raw(uid))).await?;
    let user = name.ok().flatten().map_or(format!("uid {uid}"), |user| user.name);
    let mut stream = BufReader::new(stream);
    loop {
        let mut line = Vec::new();
        if (&mut stream).take(MOST_REQUEST_BYTES).read_until(b'\n', &mut line).await? == 0 {
            return Ok(());
        }
        // A large project must not hold up the drivers.
        let reply = match tokio::task::spawn_blocking(move || serde_json::from_slice(&line)).await? {
            Ok(request) => runtime.answer(request, &user).await,
            Err(_) => Err(mismatch()),
        };
        stream.write_all((serde_json::to_string(&reply)? + "\n").as_bytes()).await?;
    }
}
