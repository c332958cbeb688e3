// Addresses within the page, such as `#/ladder/FC6?at=420`.

/** @import { Place } from "./types.js" */
import { withQuery } from "./api.js";

/** @typedef {{ page: string, part: string, query: URLSearchParams }} Route */

/**
 * @param {string} page
 * @param {string} [part]
 * @param {import("./api.js").Query} [query]
 */
export const href = (page, part = "", query = {}) =>
  withQuery(`#/${page}${part && "/"}${encodeURIComponent(part)}`, query);

/** @param {Place} place */
export const placeHref = ({ block, at }) => href("ladder", block, { at });

/** @returns {Route} */
export function route() {
  const [, page = "", part = "", query = ""] = /^#\/([^/?]*)\/?([^?]*)\??(.*)/.exec(location.hash) ?? [];
  try {
    return { page, part: decodeURIComponent(part), query: new URLSearchParams(query) };
  } catch {
    return { page, part, query: new URLSearchParams(query) };
  }
}

/** @param {string} address */
export function go(address) {
  location.hash = address;
}

/** The address that the page knows of. It hears of a new one a little after that is set. */
let known = location.hash;
addEventListener("hashchange", () => (known = location.hash));

/**
 * Notes in the address what the page shows by now, for a link, a reload or the way back, unless the user has left it.
 * @param {string} address
 */
export function note(address) {
  if (location.hash !== known || address === known) return;
  history.replaceState(null, "", address);
  known = location.hash;
}
