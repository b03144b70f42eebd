// Requests to the server. The token goes in a header: a cookie would reach every port of this host.

const TOKEN_KEY = "camdrop-token";

export class ApiError extends Error {
  /** @param {number} status @param {{ kind: string, message: string, field: string | null }} body */
  constructor(status, body) {
    super(body.message);
    this.status = status;
    this.kind = body.kind;
    this.field = body.field;
  }
}

/** @param {unknown} error */
export const isNotFound = (error) => error instanceof ApiError && error.status === 404;

let token = "";

/** Takes the token out of the address bar, or recalls it. True if the address had one. */
export function adoptToken() {
  const given = /^#token=(\w+)/.exec(location.hash)?.[1];
  if (given) history.replaceState(null, "", "#home");
  token = given ?? token;
  try {
    if (given) localStorage.setItem(TOKEN_KEY, given);
    token ||= localStorage.getItem(TOKEN_KEY) ?? "";
  } catch (error) {
    console.warn("The token lasts only until this page is closed:", error);
  }
  return given !== undefined;
}

/** @param {string} route below `/api/` @param {RequestInit} [options] */
export async function request(route, options = {}) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  const response = await fetch(`/api/${route}`, { ...options, headers }).catch((cause) => {
    throw new Error("the server cannot be reached", { cause });
  });
  if (!response.ok) throw new ApiError(response.status, await response.json());
  return response;
}

/** @template T @param {string} method @param {string} route @param {Values} [body] @returns {Promise<T>} */
export async function call(method, route, body) {
  return (await request(route, { method, body: body && JSON.stringify(body) })).json();
}

/** @template T @param {string} route @param {Record<string, string>} [query] @returns {Promise<T>} */
export const get = (route, query) => call("GET", query ? `${route}?${new URLSearchParams(query)}` : route);

/** @param {"users" | "hosts" | "profiles"} collection @param {string} name */
export const routeOf = (collection, name) => `${collection}/${encodeURIComponent(name)}`;
