// Work in the browser's storage. A tab reads its own copy first, so two tabs do not disturb each other.
import { byId } from "./dom.js";

/**
 * @typedef {Record<string, string>} Work the text of a view's fields
 * @typedef {{ link: string, title: string, time: number }} Earlier
 */

const PREFIX = "bigstep.1.";
const MAX_EARLIER = 20;
/** What the page falls back on where storage is full or forbidden. @type {Map<string, Work>} */
const held = new Map();

/** @type {(store: () => Storage, key: string) => unknown} */
function read(store, key) {
  try {
    return JSON.parse(store().getItem(PREFIX + key) ?? "null");
  } catch {
    return null;
  }
}

/** @type {(store: () => Storage, key: string, value: unknown) => boolean} */
function write(store, key, value) {
  try {
    store().setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** @type {(value: unknown) => value is Work} */
const isWork = (value) => typeof value === "object" && value !== null && Object.values(value).every((field) => typeof field === "string");

/** The work that the last tab to write it left. @param {string} key */
export const loadShared = (key) => [read(() => localStorage, key)].find(isWork);

/** @param {string} key */
export const load = (key) => held.get(key) ?? [read(() => sessionStorage, key)].find(isWork) ?? loadShared(key);

/** @type {(key: string, work: Work) => void} */
export function store(key, work) {
  held.set(key, work);
  write(() => sessionStorage, key, work);
  byId("unsaved").hidden = write(() => localStorage, key, work);
}

/** Work that something else took the place of, newest first. @returns {Earlier[]} */
export function earlier() {
  const list = read(() => localStorage, "earlier");
  return Array.isArray(list) ? list.filter((one) => typeof one?.link === "string" && typeof one.title === "string") : [];
}

/** @type {(link: string, title: string) => void} */
export function setAside(link, title) {
  const list = [{ link, title, time: Date.now() }, ...earlier().filter((one) => one.link !== link)].slice(0, MAX_EARLIER);
  while (list.length > 0 && !write(() => localStorage, "earlier", list)) list.pop();
}
