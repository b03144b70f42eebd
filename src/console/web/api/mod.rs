//! The routes. Each is one call of the public API, and answers with the JSON that the command line prints.

mod call;
mod history;
mod hosts;
mod jobs;
mod pictures;
mod profiles;
mod server;
mod settings;
mod sharing;
mod users;

use super::access::Caller;
use super::request::{Request, decode};
use super::response::{Refusal, Response};
use crate::Server;
use call::Call;

type Answer = Result<Response, Refusal>;
/// The method, the path with at most one `{NAME}`, and what answers.
type Route = (&'static str, &'static str, fn(&Call<'_>) -> Answer);

const ROUTES: &[Route] = &[
    ("GET", "/api/status", server::status),
    ("POST", "/api/start", server::start),
    ("POST", "/api/stop", server::stop),
    ("POST", "/api/shutdown", server::shutdown),
    ("POST", "/api/reset-failover", server::reset_failover),
    ("GET", "/api/sessions", server::sessions),
    ("POST", "/api/sessions/{serial}/drop", server::drop_session),
    ("GET", "/api/warnings", server::warnings),
    ("DELETE", "/api/warnings", server::clear_warnings),
    ("GET", "/api/events", server::events),
    ("GET", "/api/users", users::list),
    ("POST", "/api/users", users::add),
    ("GET", "/api/users/{name}", users::show),
    ("PATCH", "/api/users/{name}", users::edit),
    ("DELETE", "/api/users/{name}", users::remove),
    ("POST", "/api/users/{name}/clone", users::clone),
    ("GET", "/api/users/{name}/transcript", users::transcript),
    ("POST", "/api/preview", users::preview),
    ("GET", "/api/hosts", hosts::list),
    ("POST", "/api/hosts", hosts::add),
    ("PATCH", "/api/hosts/{host}", hosts::edit),
    ("DELETE", "/api/hosts/{host}", hosts::remove),
    ("GET", "/api/profiles", profiles::list),
    ("POST", "/api/profiles", profiles::add),
    ("GET", "/api/profiles/{name}", profiles::show),
    ("PATCH", "/api/profiles/{name}", profiles::edit),
    ("DELETE", "/api/profiles/{name}", profiles::remove),
    ("POST", "/api/profiles/{name}/clone", profiles::clone),
    ("POST", "/api/profiles/{name}/send", profiles::send),
    ("GET", "/api/draft-profile", profiles::draft),
    ("GET", "/api/adapters", profiles::adapters),
    ("GET", "/api/removable-volumes", profiles::removable_volumes),
    ("GET", "/api/certificate", profiles::certificate),
    ("GET", "/api/settings", settings::show),
    ("PATCH", "/api/settings", settings::change),
    ("GET", "/api/fields", settings::fields),
    ("GET", "/api/check", settings::check),
    ("POST", "/api/doctor", settings::doctor),
    ("GET", "/api/jobs", jobs::list),
    ("POST", "/api/jobs", jobs::start),
    ("POST", "/api/end-job", jobs::end),
    ("GET", "/api/sharing", sharing::show),
    ("POST", "/api/sharing", sharing::open),
    ("DELETE", "/api/sharing", sharing::close),
    ("GET", "/api/history", history::history),
    ("GET", "/api/recent", history::recent),
    ("GET", "/api/gaps", history::gaps),
    ("GET", "/api/records/{id}", history::record),
    ("GET", "/api/records/{id}/picture", pictures::picture),
    ("GET", "/api/records/{id}/thumbnail", pictures::thumbnail),
];

/// What stands in the place of the pattern's `{NAME}`; empty if it has none.
fn fit<'a>(pattern: &str, path: &'a str) -> Option<&'a str> {
    let Some((before, rest)) = pattern.split_once('{') else { return (pattern == path).then_some("") };
    let subject = path.strip_prefix(before)?.strip_suffix(rest.split_once('}')?.1)?;
    (!subject.is_empty() && !subject.contains('/')).then_some(subject)
}

pub(super) fn answer(server: &Server, caller: &Caller, method: &str, request: &Request, body: &[u8]) -> Answer {
    let mut others = Vec::new();
    for (route_method, pattern, handler) in ROUTES {
        match fit(pattern, &request.path) {
            Some(subject) if *route_method == method => {
                return handler(&Call::new(server, caller, decode(subject)?, &request.query, body));
            }
            Some(_) => others.push(*route_method),
            None => {}
        }
    }
    Err(if others.is_empty() {
        Refusal::new(404, "there is no such route")
    } else {
        Refusal::wrong_method(others.join(", "))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_exactly_the_routes() {
        let cells = include_str!("../../../../docs/console.md").lines().filter_map(|line| line.strip_prefix("| `"));
        let listed: Vec<_> =
            cells.filter_map(|cell| cell.split('`').next()).filter(|cell| cell.contains(" /api/")).collect();
        let routes: Vec<_> = super::ROUTES.iter().map(|(method, path, _)| format!("{method} {path}")).collect();
        assert_eq!(listed, routes);
    }
}
