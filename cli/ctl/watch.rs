//! `stile ctl watch`.

use std::time::{Duration, Instant};

use stile_control::{Answer, Client, Request};
use stile_project::parse_duration;

use crate::sim::row;
use crate::{Outcome, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// A path; an array or a structure gives all its values [default: the project's live status]
    #[arg(value_name = "VAR")]
    paths: Vec<String>,
    /// How often to look; a shorter pulse may be missed
    #[arg(long, value_name = "TIME", default_value = "100ms", value_parser = parse_duration)]
    every: Duration,
    /// End after this long [default: at Ctrl-C]
    #[arg(long = "for", value_name = "TIME", value_parser = parse_duration)]
    duration: Option<Duration>,
}

pub fn main(client: &mut Client, arguments: &Arguments) -> Outcome {
    let (request, start) = (Request::Get(arguments.paths.clone()), Instant::now());
    let mut last: (Vec<String>, Vec<String>) = Default::default();
    terminal::results(|out| {
        loop {
            let values = match client.ask(&request) {
                Ok(Answer::Values(values)) => values,
                other => return Ok(other.map(drop).map_err(|refusal| terminal::refused(&refusal))),
            };
            let now: (Vec<_>, Vec<_>) = values.into_iter().unzip();
            // An online change may have added or dropped a part.
            if now.0 != last.0 {
                row(out, ["time".to_owned()].iter().chain(&now.0))?;
            }
            if now != last {
                row(out, [jiff::Zoned::now().strftime("%H:%M:%S%.3f").to_string()].iter().chain(&now.1))?;
                out.flush()?;
            }
            last = now;
            match arguments.duration.map(|duration| duration.saturating_sub(start.elapsed())) {
                Some(Duration::ZERO) => return Ok(Ok(())),
                left => std::thread::sleep(arguments.every.min(left.unwrap_or(Duration::MAX))),
            }
        }
    })
}
