// The page: its status line, the choice of view and theme, and the loops that keep it current.
import { showCards } from "./cards.js";
import { badge, element, link, patch } from "./dom.js";
import { Feed } from "./feed.js";
import { judge, judgeSite, lostDaemons } from "./verdict.js";
import { airspace } from "./views/airspace.js";
import { disturbances, ionosphere } from "./views/ionosphere.js";
import { alarms, overview } from "./views/overview.js";
import { radars } from "./views/radars.js";
import { rovers } from "./views/rovers.js";
import { stations } from "./views/stations.js";
import { tracks } from "./views/tracks.js";

const POLL_MS = 400;
const PLOT_MS = 1000;
const LIVE_WITHIN_MS = 120000;
const VIEWS = [overview, alarms, rovers, stations, ionosphere, radars, tracks, airspace];

const root = document.documentElement;
const feed = new Feed();
let plottedAt = -Infinity;

/** @param {string} id */
function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {import("./cards.js").View} view */
function sectionsOf(view) {
  return feed.site.sections.filter(({ kind }) => view.kinds?.includes(kind));
}

function offered() {
  return VIEWS.filter((view) => !view.kinds || sectionsOf(view).length);
}

/** The address ends in #VIEW or #VIEW/NAME. */
function chosen() {
  const [id, name] = location.hash.slice(1).split("/");
  const view = offered().find((one) => one.id === id) ?? overview;
  const sections = sectionsOf(view);
  const usual = view === airspace ? sections.find((one) => one.transmitters) : undefined;
  return {
    view,
    section: sections.find((one) => encodeURIComponent(one.name) === name) ?? usual ?? sections[0],
  };
}

function showStatus() {
  const { tone, word, why, cautions } = judgeSite(feed);
  part("status").className = tone;
  root.classList.toggle("degraded", !feed.connected || lostDaemons(feed).length > 0);
  patch(part("headline"), [word]);
  patch(part("reason"), [
    element("span", "", why),
    ...cautions.map((text) => badge("caution", text)),
  ]);
  document.title = `${word} – ${feed.site.title}`;

  const time = feed.dataTime;
  const past = Math.abs(Date.parse(time) - Date.now()) > LIVE_WITHIN_MS;
  patch(part("clock"), [
    feed.site.title,
    element("b", "", time ? `${time.slice(11, 19)} UTC` : "No data"),
    past ? badge("caution", `Not live: data of ${time.slice(0, 10)}`) : time.slice(0, 10),
  ]);
}

/** @param {HTMLElement} anchor @param {boolean} current */
function marked(anchor, current) {
  if (current) anchor.setAttribute("aria-current", "page");
  return anchor;
}

function showChoices() {
  const { view, section } = chosen();
  patch(
    part("views"),
    offered().map((one) => marked(link(`#${one.id}`, "", one.title), one === view)),
  );
  patch(
    part("choices"),
    (sectionsOf(view).length > 1 ? sectionsOf(view) : []).map((one) => {
      const { tone, word } = judge(feed, one);
      const state = view === ionosphere ? (disturbances(feed, one)[0] ?? "") : badge(tone, word);
      return marked(
        link(`#${view.id}/${encodeURIComponent(one.name)}`, "", one.name, state),
        one === section,
      );
    }),
  );
}

/** After an error, what was drawn before must not be left to look current. @param {boolean} withPlots */
function show(withPlots) {
  try {
    showStatus();
  } catch (error) {
    part("status").className = "stale";
    root.classList.add("degraded");
    document.title = "The page has failed: trust nothing shown here";
    patch(part("headline"), [document.title]);
    patch(part("reason"), [String(error)]);
  }
  try {
    showChoices();
    const { view, section } = chosen();
    showCards(part("cards"), view.cards(feed, section), feed, withPlots);
  } catch (error) {
    showCards(
      part("cards"),
      [{ title: "This view cannot be drawn", body: [String(error)] }],
      feed,
      false,
    );
    console.error(error);
  }
  if (withPlots) plottedAt = performance.now();
}

async function poll() {
  const { view, section } = chosen();
  await feed.refresh(view.needs?.(section, feed) ?? {});
  setTimeout(poll, POLL_MS);
  show(performance.now() - plottedAt > PLOT_MS);
}

/** @param {string} theme */
function setTheme(theme) {
  root.dataset.theme = theme;
  part("theme").textContent = theme === "night" ? "☀\ufe0e Day" : "☾ Night";
}

/** A browser may refuse storage; the theme then lasts until the page is closed. @param {string} [theme] */
function keptTheme(theme) {
  try {
    if (theme) localStorage.setItem("theme", theme);
    return localStorage.getItem("theme");
  } catch {
    return null;
  }
}

setTheme(keptTheme() ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day"));
part("theme").addEventListener("click", () => {
  setTheme(root.dataset.theme === "night" ? "day" : "night");
  keptTheme(root.dataset.theme);
  show(true);
});
addEventListener("hashchange", () => {
  show(true);
  plottedAt = -Infinity;
});
document.addEventListener("visibilitychange", () => show(false));
setInterval(() => show(false), 500); // things go stale whether or not webd answers
poll();
