//! A run that async code can await, whatever its runtime.

use std::future::poll_fn;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Poll, Waker};

use relinq_base::Diagnostic;

use crate::{CancelToken, Data, Error, Query, RunOptions, catch_panic, codes};

#[derive(Default)]
struct Progress {
    result: Option<Result<String, Error>>,
    waker: Option<Waker>,
}

struct CancelOnDrop(CancelToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Query {
    /// Its value as compact JSON, computed on a thread of its own so that no async task is blocked.
    ///
    /// Dropping the future cancels the run, and with it a database's statement.
    pub async fn run_async(self, data: &Data) -> Result<String, Error> {
        let (guard, progress) =
            (CancelOnDrop(CancelToken::default()), Arc::<Mutex<Progress>>::default());
        let options = RunOptions { cancel: Some(guard.0.clone()), ..RunOptions::default() };
        let (data, shared) = (data.clone(), Arc::clone(&progress));
        let thread = std::thread::Builder::new().spawn(move || {
            let result = catch_panic(|| self.run_with(&data, &options));
            let mut progress = shared.lock().unwrap_or_else(PoisonError::into_inner);
            progress.result = Some(result);
            if let Some(waker) = progress.waker.take() {
                waker.wake();
            }
        });
        thread.map_err(|cause| {
            Diagnostic::new(codes::INTERNAL_ERROR, format!("no thread can be started: {cause}"))
        })?;
        poll_fn(|context| {
            let mut progress = progress.lock().unwrap_or_else(PoisonError::into_inner);
            progress.waker = Some(context.waker().clone());
            progress.result.take().map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}
