//! A validator's HTTP API. `docs/devnet.md` lists the requests.

use std::{fmt::Display, num::NonZeroU32, sync::Arc, time::Duration};

use axum::{
    Json, Router,
    body::{Body, to_bytes},
    extract::{
        Path, Query, Request, State,
        rejection::{PathRejection, QueryRejection},
    },
    http::StatusCode,
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use serde::Deserialize;
use tokio::sync::Semaphore;
use tollscript::{
    lang::decode_hex,
    transaction::{Address, CoinFile},
};

use crate::{
    answers::{COINS_A_PAGE, ChainState, Id, MempoolSize, Problem, Progress, Submitted},
    genesis::CHAIN,
    node::{Admission, Node, Status},
};

/// The hex of the largest transaction, and some line ends.
const MAX_BODY_BYTES: usize = 2_100_000;
/// With the limit above, this bounds the memory of the requests in progress.
const MAX_IN_PROGRESS: usize = 64;
const BODY_TIMEOUT: Duration = Duration::from_secs(10);

type Answer<T> = Result<Json<T>, Refused>;

pub fn router(node: Arc<Node>, requests_a_second: NonZeroU32) -> Router {
    let limits = Arc::new(Limits {
        rate: RateLimiter::direct(Quota::per_second(requests_a_second)),
        in_progress: Semaphore::new(MAX_IN_PROGRESS),
    });
    let not_found = async || refused(StatusCode::NOT_FOUND, "not_found", "there is no such path");
    let wrong_method = async || {
        let message = "POST is for /transactions, and GET for the rest";
        refused(StatusCode::METHOD_NOT_ALLOWED, "wrong_method", message)
    };
    Router::new()
        .route("/state", get(state))
        .route("/mempool", get(mempool))
        .route("/transactions", post(submit))
        .route("/transactions/{id}", get(progress))
        .route("/addresses/{address}/coins", get(coins))
        .fallback(not_found)
        .method_not_allowed_fallback(wrong_method)
        .layer(middleware::from_fn_with_state(limits, limit))
        .with_state(node)
}

/// All clients are on this machine, so they share the limits.
struct Limits {
    rate: DefaultDirectRateLimiter,
    in_progress: Semaphore,
}

async fn limit(State(limits): State<Arc<Limits>>, request: Request, next: Next) -> Response {
    match (limits.rate.check(), limits.in_progress.try_acquire()) {
        (Ok(()), Ok(_place)) => next.run(request).await,
        _ => {
            let message = "there are too many requests: try again in a second";
            let refusal = refused(StatusCode::TOO_MANY_REQUESTS, "too_many_requests", message);
            ([("retry-after", "1")], refusal).into_response()
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AtHeight {
    height: Option<u32>,
}

async fn state(
    State(node): State<Arc<Node>>,
    query: Result<Query<AtHeight>, QueryRejection>,
) -> Answer<ChainState> {
    let height = query.map_err(bad_request)?.height;
    let checkpoint = ask(move || match height {
        Some(height) => node.snapshot()?.at(height),
        None => node.snapshot()?.tip().map(Some),
    });
    let Some(checkpoint) = checkpoint.await? else {
        let message = "this validator has not reached that height";
        return Err(refused(StatusCode::NOT_FOUND, "not_reached", message));
    };
    Ok(Json(ChainState {
        chain: Id(CHAIN.id),
        height: checkpoint.height,
        block: Id(checkpoint.block.0),
        state: Id(checkpoint.state),
    }))
}

async fn mempool(State(node): State<Arc<Node>>) -> Answer<MempoolSize> {
    let transactions = ask(move || Ok(node.pending())).await?;
    Ok(Json(MempoolSize { transactions }))
}

async fn submit(State(node): State<Arc<Node>>, body: Body) -> Answer<Submitted> {
    let Ok(text) = tokio::time::timeout(BODY_TIMEOUT, to_bytes(body, MAX_BODY_BYTES)).await else {
        let message = "the body did not arrive in time";
        return Err(refused(StatusCode::REQUEST_TIMEOUT, "timeout", message));
    };
    let text = text.map_err(|_| {
        let message = format!("the body is cut short, or has over {MAX_BODY_BYTES} bytes");
        refused(StatusCode::PAYLOAD_TOO_LARGE, "too_large", message)
    })?;
    let bytes = decode_hex(&String::from_utf8_lossy(&text))
        .map_err(|cause| bad_request(format!("the body must be a transaction's hex: {cause}")))?;
    Err(match ask(move || node.submit(&bytes)).await? {
        Admission::Pending(id) => return Ok(Json(Submitted { id: Id(id) })),
        Admission::Invalid(why) => refused(StatusCode::UNPROCESSABLE_ENTITY, why.kind.name(), why),
        Admission::Conflict(other) => {
            let message = format!("the waiting transaction {} spends its coin", Id(other));
            refused(StatusCode::CONFLICT, "conflict", message)
        }
        Admission::Full => {
            let message = "the mempool is full: pay more for the gas, or try later";
            refused(StatusCode::SERVICE_UNAVAILABLE, "mempool_full", message)
        }
    })
}

async fn progress(
    State(node): State<Arc<Node>>,
    id: Result<Path<Id>, PathRejection>,
) -> Answer<Progress> {
    let Path(Id(id)) = id.map_err(|_| bad_request("an id is 64 digits of hex"))?;
    Ok(Json(match ask(move || node.status(&id)).await? {
        Status::Unknown => Progress::Unknown,
        Status::Pending => Progress::Pending,
        Status::Applied { height } => Progress::Applied { height },
        Status::Dropped { reason } => Progress::Dropped {
            reason: reason.into(),
        },
    }))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Page {
    after: Option<Id>,
}

async fn coins(
    State(node): State<Arc<Node>>,
    address: Result<Path<String>, PathRejection>,
    page: Result<Query<Page>, QueryRejection>,
) -> Answer<CoinFile> {
    let address = Address::parse(&address.map_err(bad_request)?, &CHAIN).map_err(bad_request)?;
    let after = page.map_err(bad_request)?.after.map(|id| id.0);
    let file = ask(move || {
        let snapshot = node.snapshot()?;
        let coins = snapshot.coins_of(address, after, COINS_A_PAGE)?;
        Ok(CoinFile::new(
            CHAIN.clone(),
            snapshot.tip()?.height + 1,
            coins,
        ))
    });
    Ok(Json(file.await?))
}

/// Asks the node on a thread that may block.
async fn ask<T: Send + 'static>(
    question: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
) -> Result<T, Refused> {
    let answer = tokio::task::spawn_blocking(question).await;
    answer.map_err(Into::into).flatten().map_err(|cause| {
        let message = format!("this validator has failed, which is no verdict: {cause:#}");
        refused(StatusCode::INTERNAL_SERVER_ERROR, "node_failure", message)
    })
}

type Refused = (StatusCode, Json<Problem>);

fn refused(status: StatusCode, error: &str, message: impl Display) -> Refused {
    let (error, message) = (error.into(), message.to_string());
    (status, Json(Problem { error, message }))
}

fn bad_request(message: impl Display) -> Refused {
    refused(StatusCode::BAD_REQUEST, "bad_request", message)
}
