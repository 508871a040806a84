//! Works on inputs on several threads as they come, and hands the outputs on in the order of the inputs.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Bytes of outputs that may wait for a slow input before the other threads do, which keeps memory bounded.
const MAX_WAITING_BYTES: usize = 16 << 20;
const MAX_JOBS: usize = 1024;
const STACK_BYTES: usize = 8 << 20;

/// What there is to work on. An error ends the work.
pub type Inputs<'a, I> = Box<dyn Iterator<Item = io::Result<I>> + Send + 'a>;
/// Makes one thread's function from an input to its output.
pub type Worker<'a, I, O> = dyn Fn() -> Box<dyn FnMut(I) -> O + 'a> + Sync + 'a;
type Receiver<'a, O> = dyn FnMut(O) -> io::Result<()> + Send + 'a;

/// What a thread hands on.
pub trait Output: Send {
    /// The memory that it holds while it waits, beside its own size.
    fn bytes(&self) -> usize;
}

struct Queue<'a, O> {
    /// The number of the input whose output is handed on next.
    next: usize,
    waiting: BTreeMap<usize, O>,
    waiting_bytes: usize,
    receive: &'a mut Receiver<'a, O>,
    failure: Option<io::Error>,
}

impl<O: Output> Queue<'_, O> {
    fn deliver(&mut self, index: usize, output: O) -> io::Result<()> {
        self.waiting_bytes += size_of::<O>() + output.bytes();
        self.waiting.insert(index, output);
        while let Some(output) = self.waiting.remove(&self.next) {
            self.next += 1;
            self.waiting_bytes -= size_of::<O>() + output.bytes();
            (self.receive)(output)?;
        }
        Ok(())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Works until the inputs end, or until reading one or receiving an output fails. By default it uses all cores.
pub fn work_in_order<I, O: Output>(
    jobs: Option<NonZeroUsize>,
    inputs: Inputs<I>,
    worker: &Worker<I, O>,
    receive: &mut Receiver<O>,
) -> io::Result<()> {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let jobs = jobs.min(inputs.size_hint().1.unwrap_or(MAX_JOBS)).min(MAX_JOBS);
    let inputs = Mutex::new(inputs.fuse().enumerate());
    let queue = Mutex::new(Queue { next: 0, waiting: BTreeMap::new(), waiting_bytes: 0, receive, failure: None });
    let room = Condvar::new();
    let work = || {
        let mut output_of = worker();
        loop {
            let Some((index, input)) = lock(&inputs).next() else { return };
            let output = input.map(&mut output_of);
            let mut queue = lock(&queue);
            if let Err(error) = output.and_then(|output| queue.deliver(index, output)) {
                queue.failure.get_or_insert(error);
            }
            room.notify_all();
            let is_full = |queue: &mut Queue<O>| queue.waiting_bytes > MAX_WAITING_BYTES && queue.failure.is_none();
            if room.wait_while(queue, is_full).unwrap_or_else(PoisonError::into_inner).failure.is_some() {
                return;
            }
        }
    };
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        // As many threads as the system allows do the work, and this one only if it allows none.
        if (0..jobs).map(spawn).take_while(Result::is_ok).count() == 0 {
            work();
        }
    });
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).failure.map_or(Ok(()), Err)
}
