//! Work on many functions at once.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// Less code than this, in weight, is done before threads would have started.
const LEAST_WEIGHT: usize = 4000;
const MOST_THREADS: usize = 8;
/// Room for the deepest nesting that the parser allows. Only the pages that are used take memory.
const STACK_BYTES: usize = 256 << 20;

/// The results of `work`, in order. If `weight`, that of all the code, makes it worthwhile, several threads share the
/// items. They end with the call, so none is left beside a running PLC.
pub fn in_parallel<T: Send, R: Send>(items: Vec<T>, weight: usize, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    let threads = match weight >= LEAST_WEIGHT {
        true => std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_THREADS).min(items.len())),
        false => 1,
    };
    let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build());
    match pool {
        Some(Ok(pool)) => pool.install(|| items.into_par_iter().with_max_len(1).map(work).collect()),
        _ => items.into_iter().map(work).collect(),
    }
}
