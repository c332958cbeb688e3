//! `stile run --watch`.

use std::sync::Arc;
use std::time::Duration;

use stile_control::{Answer, Change, Console, Refusal, Runtime};
use stile_project::{Stamps, stamps};

use super::screen::Printer;
use crate::terminal::Paths;

/// The files are loaded once they have stayed as they are for this long, since an editor may save in several steps.
const PAUSE: Duration = Duration::from_millis(100);

pub async fn follow(runtime: Arc<Runtime>, paths: Paths, mut loaded: Stamps, may_lose_values: bool, printer: Printer) {
    let (how, mut last) = (Change { may_lose_values, ..Change::default() }, loaded.clone());
    loop {
        tokio::time::sleep(PAUSE).await;
        let own = paths.clone();
        let Ok(now) = tokio::task::spawn_blocking(move || stamps(&own.paths)).await else { continue };
        if std::mem::replace(&mut last, now) != last || last == loaded {
            continue;
        }
        loaded = last.clone();
        let own = paths.clone();
        let Ok(request) = tokio::task::spawn_blocking(move || own.load_request(how)).await else { continue };
        let reply = match request {
            Ok(request) => runtime.answer(request, "--watch").await,
            Err(refusal) => Err(refusal),
        };
        if let Ok(Answer::Done { warnings: passages, .. }) | Err(Refusal(passages)) = reply {
            passages.iter().for_each(|passage| printer.print(passage));
        }
    }
}
